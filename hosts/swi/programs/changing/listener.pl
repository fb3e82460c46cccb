% A monotonic table takes each new fact as it comes, and tells a listener of the new answer.
:- dynamic heard/2 as monotonic.
:- table knows/2 as monotonic.
heard(a, b).
knows(X, Y) :- heard(X, Y).
knows(X, Z) :- knows(X, Y), heard(Y, Z).
tell_of(_, _:knows(_, Y)) :- writeln(new(Y)).
show :- setof(Y, knows(a, Y), L), writeln(L).
go :- show, prolog_listen(knows/2, tell_of), assertz(heard(b, c)), show.
%> [b]
%> new(c)
%> [b,c]
