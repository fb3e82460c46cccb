% A puzzle's search space: the amounts that pouring between three jugs can reach.
:- table reached/2.
reached(_, jugs(0, 0, 0)).
reached(N, T) :- reached(N, S), B is N+3, C is 2*N+1, act(jugs(N, B, C), S, T).

act(jugs(A, _, _), jugs(_, Y, Z), jugs(A, Y, Z)).
act(_, jugs(X, Y, _), jugs(X, Y, 0)).
act(jugs(_, B, _), jugs(X, Y, Z), jugs(U, V, Z)) :- pour(X, Y, B, U, V).
act(jugs(_, _, C), jugs(X, Y, Z), jugs(X, V, W)) :- pour(Y, Z, C, V, W).
act(jugs(A, _, _), jugs(X, Y, Z), jugs(U, Y, W)) :- pour(Z, X, A, W, U).
pour(From, To, Room, Left, Filled) :- Moved is min(From, Room-To), Left is From-Moved, Filled is To+Moved.

query(N, X-Y-Z) :- reached(N, jugs(X, Y, Z)).
