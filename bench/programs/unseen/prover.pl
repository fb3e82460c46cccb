% A theorem prover: which of some made-up formulas a one-sided sequent calculus proves. Sequents are sorted lists.
:- table provable/1.

provable(Sequent) :-
    (   pick(Sequent, not(P), _), pick(Sequent, P, _) -> true
    ;   pick(Sequent, F, Rest), premises(F, Branches) -> each_provable(Branches, Rest)
    ).
each_provable([], _).
each_provable([[A, B]|Branches], Rest) :- sort([A, B|Rest], Sequent), provable(Sequent), each_provable(Branches, Rest).

premises(not(not(A)), [[A, A]]).
premises(or(A, B), [[A, B]]).
premises(not(or(A, B)), [[not(A), not(A)], [not(B), not(B)]]).
premises(implies(A, B), [[not(A), B]]).
premises(not(implies(A, B)), [[A, A], [not(B), not(B)]]).
premises(iff(A, B), [[not(A), B], [A, not(B)]]).
premises(not(iff(A, B)), [[A, B], [not(A), not(B)]]).

pick([X|Xs], X, Xs).
pick([X|Xs], Y, [X|Ys]) :- pick(Xs, Y, Ys).

formula(0, Seed, P) :- I is Seed mod 4 + 1, arg(I, s(p, q, r, s), P).
formula(Depth, Seed, F) :-
    Depth > 0, D is Depth-1, L is (Seed*7919 + 13) mod 1000003, R is (Seed*4801 + 77) mod 1000003,
    formula(D, L, A), formula(D, R, B), I is Seed mod 3 + 1, arg(I, s(or(A, B), implies(A, B), iff(A, B)), F).

query(N, K) :- between(1, N, K), formula(4, K, F), provable([F]).
