% Sets as sorted lists: the states of the automaton that looks for an `a` at the Nth place from the end.
:- table state/2, after/4.
state(_, [0]).
state(N, T) :- state(N, S), letter(C), after(N, C, S, T).

after(_, _, [], []).
after(N, C, [Q|Qs], T) :- after(N, C, Qs, Rest), step(N, C, Q, Rest, T).

letter(a).
letter(b).
step(_, a, 0, Rest, [0, 1|Rest]).
step(_, b, 0, Rest, [0|Rest]).
step(N, _, Q, Rest, T) :- Q > 0, ( Q < N -> R is Q+1, T = [R|Rest] ; T = Rest ).

query(N, S) :- state(N, S).
