% Datalog's same-generation query on a tree: a join on both sides of the recursive call.
:- table same/3.
same(_, X, X).
same(N, X, Y) :- X > 0, P is (X-1) // 3, same(N, P, Q), upto(1, 4, K), Y is 3*Q + K, Y < N.

upto(L, H, L) :- L < H.
upto(L, H, X) :- L < H, M is L+1, upto(M, H, X).

query(N, X-Y) :- upto(0, N, X), same(N, X, Y).
