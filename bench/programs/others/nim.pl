% A game without cycles, solved by negating complete tables: take from one heap, or equally from both.
:- table wins/2.
wins(A, B) :- move(A, B, C, D), \+ wins(C, D).

move(A, B, C, B) :- upto(1, 4, K), C is A - K*K, C >= 0.
move(A, B, A, D) :- upto(1, 4, K), D is B - K, D >= 0.
move(A, B, C, D) :- C is A-2, D is B-2, C >= 0, D >= 0.

upto(L, H, L) :- L < H.
upto(L, H, X) :- L < H, M is L+1, upto(M, H, X).

query(N, A-B) :- upto(0, N, A), upto(0, N, B), wins(A, B).
