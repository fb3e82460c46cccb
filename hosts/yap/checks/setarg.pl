% A program that changes terms gets what stock YAP gives, whatever their size.
% Prints: [1,1,1,1,c(1),new,c(1)]
% Prints: [1,1,1,1,c(1),new,c(1)]
% Prints: [1,1,1,1,c(1),new,c(1)]
% Prints: walked
:- table bump/2, made/2, open_made/2, state/2, items/2.
bump(S, V) :- setarg(1, S, 1), arg(1, S, V).
made(N, s(c(0), L)) :- list(N, L).
open_made(N, f(_, c(0), L)) :- list(N, L).
state(_, X) :- nb_getval(k, X), two.
two.
two.
items([], []).
items([_|S0], S) :- items(S0, S).
list(0, []) :- !.
list(N, [N|T]) :- M is N-1, list(M, T).

changed(C, V) :- setarg(1, C, 1), arg(1, C, V).
case(N, V) :- list(N, L), bump(s(0, L), V).
case(N, V) :- made(N, s(C, _)), changed(C, V).
case(N, V) :- made(N, s(C, _)), made(N, s(D, _)), changed(C, V), D == c(0).
case(N, V) :- \+ \+ open_made(N, _), open_made(N, f(_, C, _)), changed(C, V).
case(N, V) :- start(N, S), arg(1, S, C), once(state(1-N, _)), setarg(1, C, 1), arg(1, S, V).
case(N, V) :- start(N, S), ( state(2-N, _), nb_setarg(1, S, new), fail ; nb_getval(k, s(V, _)) ).
case(N, V) :- start(N, S), once(state(3-N, _)), arg(1, S, V), nb_setarg(1, V, 1).
start(N, S) :- list(N, L), nb_setval(k, s(c(0), L)), nb_getval(k, S).

go :-
    (   lists:member(N, [5, 50, 200000]), findall(V, case(N, V), Vs), write(Vs), nl, fail
    ;   list(100000, Long), items(Long, []), write(walked), nl
    ).
