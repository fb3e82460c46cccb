% The squares on which a knight can stand after each number of moves: layers of small compound answers.
:- table after/3.

after(_, 0, at(1, 1)).
after(N, K, To) :- K > 0, J is K-1, after(N, J, From), jump(N, From, To).

jump(N, at(X, Y), at(U, V)) :- delta(A, B), U is X+A, U >= 1, U =< N, V is Y+B, V >= 1, V =< N.
delta(1, 2).   delta(2, 1).   delta(-1, 2).  delta(-2, 1).
delta(1, -2).  delta(2, -1).  delta(-1, -2). delta(-2, -1).

query(N, X-Y) :- Moves is 2*N, after(N, Moves, at(X, Y)).
