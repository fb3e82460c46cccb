% A table that is not declared incremental keeps its answers.
:- table(top/1 as incremental).
:- table(frozen/1 as opaque).
:- dynamic(d/1 as incremental).
d(1).
frozen(X) :- d(X).
top(old(X)) :- frozen(X).
top(new(X)) :- d(X).
show :- findall(X, top(X), L), msort(L, S), writeln(S).
go :- show, assertz(d(2)), show.
%> [new(1),old(1)]
%> [new(1),new(2),old(1)]
