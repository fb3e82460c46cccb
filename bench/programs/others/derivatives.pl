% Symbolic computation: repeated derivatives of an expression, whose subterms come back often.
:- table d/2, size/2.
d(x, 1).
d(K, 0) :- integer(K).
d(A+B, S) :- d(A, DA), d(B, DB), sum(DA, DB, S).
d(A*B, S) :- d(A, DA), d(B, DB), product(DA, B, L), product(A, DB, R), sum(L, R, S).
d(sin(A), P) :- d(A, DA), product(cos(A), DA, P).
d(cos(A), P) :- d(A, DA), product(-1*sin(A), DA, P).

sum(A, B, S) :- ( A == 0 -> S = B ; B == 0 -> S = A ; S = A+B ).
product(A, B, P) :- ( ( A == 0 ; B == 0 ) -> P = 0 ; A == 1 -> P = B ; B == 1 -> P = A ; P = A*B ).

size(E, 1) :- atomic(E).
size(A+B, S) :- size(A, L), size(B, R), S is L+R+1.
size(A*B, S) :- size(A, L), size(B, R), S is L+R+1.
size(sin(A), S) :- size(A, L), S is L+1.
size(cos(A), S) :- size(A, L), S is L+1.

nth_derivative(0, E, E).
nth_derivative(N, E, D) :- N > 0, d(E, F), M is N-1, nth_derivative(M, F, D).

upto(L, H, L) :- L < H.
upto(L, H, X) :- L < H, M is L+1, upto(M, H, X).

query(N, S) :- upto(2, N, K), nth_derivative(5, sin(K*x*x) * cos(x+K), D), size(D, S).
