% A parser generator: the nullable symbols, FIRST sets and FOLLOW sets of a made-up grammar.
:- table nullable/2, first/3, follow/3.

nullable(N, nt(A)) :- production(N, A, Body), vanish(Body, N).
vanish([], _).
vanish([S|Ss], N) :- nullable(N, S), vanish(Ss, N).

first(_, token(T), T).
first(N, nt(A), T) :- production(N, A, Body), starts(Body, N, T).
starts([S|_], N, T) :- first(N, S, T).
starts([S|Ss], N, T) :- nullable(N, S), starts(Ss, N, T).

follow(_, 0, 0).
follow(N, B, T) :-
    production(N, A, Body), behind(Body, nt(B), Rest), ( starts(Rest, N, T) ; vanish(Rest, N), follow(N, A, T) ).
behind([S|Rest], S, Rest).
behind([_|Ss], S, Rest) :- behind(Ss, S, Rest).

production(N, A, Body) :- ( var(A) -> Last is N-1, between(0, Last, A) ; true ), body(N, A, Body).
body(N, A, [token(T), nt(B)]) :- T is A*A mod 97 + 1, B is (A + 1) mod N.
body(N, A, [nt(B), nt(C), token(T)]) :- A mod 3 > 0, B is (A*5 + 2) mod N, C is A // 2, T is A mod 89 + 1.
body(N, A, [nt(B), nt(C)]) :- A mod 4 =:= 1, B is A // 3, C is (A*7 + 3) mod N.
body(_, A, []) :- A mod 5 =:= 0.

query(N, A-T) :- Last is N-1, between(0, Last, A), follow(N, A, T).
