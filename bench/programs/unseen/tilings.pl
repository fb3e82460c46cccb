% Domino tilings of a strip eight squares wide, modulo a prime: column by column, by the squares that stick out.
:- table tilings/3, fill/2.

tilings(0, Taken, Count) :- ( flat(Taken) -> Count = 1 ; Count = 0 ).
tilings(Columns, Taken, Count) :-
    Columns > 0, Left is Columns-1, findall(C, ( fill(Taken, Next), tilings(Left, Next, C) ), Cs), total(Cs, 0, Count).

fill([], []).
fill([taken|Squares], [free|Next]) :- fill(Squares, Next).
fill([free|Squares], [taken|Next]) :- fill(Squares, Next).
fill([free, free|Squares], [free, free|Next]) :- fill(Squares, Next).

flat([free, free, free, free, free, free, free, free]).
total([], Sum, Sum).
total([C|Cs], Before, Sum) :- After is (Before + C) mod 1000003, total(Cs, After, Sum).

query(N, Count) :- flat(Edge), between(1, N, Columns), tilings(Columns, Edge, Count).
