% What cannot be kept up is evaluated again: a negation, findall/3, a cut, and a plain recursion.
:- table((free/1, count/1, some/1, even/1) as monotonic).
:- table(odd/1 as incremental).
:- dynamic((seat/1, taken/1, next/2) as monotonic).
seat(1).
seat(2).
free(S) :- seat(S), \+ taken(S).
count(N) :- findall(S, free(S), L), length(L, N).
some(S) :- taken(S), !.
even(0).
even(Y) :- odd(X), next(X, Y).
odd(Y) :- even(X), next(X, Y).
show :- count(N), findall(S, some(S), L), findall(E, even(E), Es), msort(Es, Even), writeln(N-L-Even).
go :-
    show, assertz(taken(2)), assertz(next(0, 1)), show, assertz(taken(1)), assertz(next(1, 2)), show,
    retract(taken(2)), retract(next(0, 1)), show.
%> 2-[]-[0]
%> 1-[2]-[0]
%> 0-[2]-[0,2]
%> 1-[1]-[0]
