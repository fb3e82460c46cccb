% A predicate is followed while it has no clauses, through clause/2, and after retractall/1.
:- table((seen/1, listed/1) as incremental).
:- dynamic(d/1 as incremental).
seen(X) :- helper(X).
helper(X) :- G = d(X), call(G).
listed(X) :- clause(d(X), true).
show :- findall(X, (seen(X) ; listed(X)), L), writeln(L).
go :- show, assertz(d(1)), show, retractall(d(_)), show, assertz((d(X) :- X = 2)), show.
%> []
%> [1,1]
%> []
%> [2]
