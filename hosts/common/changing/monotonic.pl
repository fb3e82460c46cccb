% Only what a new fact leads to is run, and a retract runs nothing. A cycle does not keep itself.
:- table(reached/1 as monotonic).
:- dynamic(link/2 as monotonic).
link(1, 2).
link(2, 3).
link(3, 2).
reached(1).
reached(To) :- reached(From), link(From, To), write('.').
show :- findall(X, reached(X), L), msort(L, S), writeln(S).
go :- show, assertz(link(3, 4)), show, retract(link(1, 2)), show, assertz(link(1, 4)), show.
%> ...[1,2,3]
%> .[1,2,3,4]
%> [1]
%> .[1,4]
