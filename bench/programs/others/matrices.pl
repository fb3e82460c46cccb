% The cheapest order in which to multiply a chain of matrices: dynamic programming over intervals, with `min`.
:- table cost(index, index, min).

cost(I, I, 0).
cost(I, J, C) :-
    Last is J-1, between(I, Last, K), Next is K+1, cost(I, K, Left), cost(Next, J, Right),
    side(I, A), side(Next, B), End is J+1, side(End, D), C is Left + Right + A*B*D.

side(I, S) :- S is 5 + (I*I*13 + I*7) mod 41.

query(N, C) :- cost(1, N, C).
