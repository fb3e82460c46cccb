% CTL model checking: the states of a two-stage buffer that satisfy each of three nested formulas.
:- table sat/3.

sat(_, s(0, _), idle).
sat(N, s(_, N), full).
sat(_, s(A, B), calm) :- (A*A + 3*B) mod 7 > 0.
sat(N, S, and(F, G)) :- sat(N, S, F), sat(N, S, G).
sat(N, S, ex(F)) :- transition(N, S, T), sat(N, T, F).
sat(N, S, eu(_, G)) :- sat(N, S, G).
sat(N, S, eu(F, G)) :- sat(N, S, F), transition(N, S, T), sat(N, T, eu(F, G)).
sat(N, S, af(F)) :- sat(N, S, F).
sat(N, S, af(F)) :- findall(T, transition(N, S, T), [T1|Ts]), everywhere([T1|Ts], N, af(F)).
everywhere([], _, _).
everywhere([S|Ss], N, F) :- sat(N, S, F), everywhere(Ss, N, F).

transition(N, s(A, B), s(C, B)) :- A < N, A mod 8 < 7, C is A+1.
transition(N, s(A, B), s(C, D)) :- A > 0, B < N, C is A-1, D is B+1.
transition(_, s(A, B), s(A, D)) :- B mod 16 =:= 15, D is B-5.

property(1, eu(calm, full)).
property(2, af(ex(full))).
property(3, eu(calm, and(idle, ex(calm)))).

query(N, K-A-B) :- property(K, F), between(0, N, A), between(0, N, B), sat(N, s(A, B), F).
