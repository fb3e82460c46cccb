% A player wins by moving to a position where the other does not. Here c wins, and d loses.
% Between a and b the players can move for ever, so neither wins nor loses: both are undefined.
:- table win/1.

win(X) :- move(X, Y), tnot(win(Y)).

move(a, b).
move(b, a).
move(b, c).
move(c, d).
