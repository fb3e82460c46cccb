% The game of Chomp on four rows: ground calls that hold a short list, and succeed or fail.
:- table wins/1.

wins(Rows) :- bite(Rows, Left), Left \== [0, 0, 0, 0], \+ wins(Left).

bite([Row|Rows], [Kept|Rest]) :- Most is Row-1, between(0, Most, Kept), trim(Rows, Kept, Rest).
bite([Row|Rows], [Row|Rest]) :- bite(Rows, Rest).
trim([], _, []).
trim([Row|Rows], Most, [Kept|Rest]) :- Kept is min(Row, Most), trim(Rows, Most, Rest).

query(N, A-B-C-D) :- between(1, N, A), between(0, A, B), between(0, B, C), between(0, C, D), \+ wins([A, B, C, D]).
