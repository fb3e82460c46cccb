% A monotonic table calls a plain one, which reads monotonic facts.
:- dynamic d/1 as monotonic.
:- table top/1 as monotonic.
:- table mid/1.
top(X) :- mid(X).
mid(X) :- d(X).
go :- assertz(d(1)), findall(X,top(X),A), assertz(d(2)), findall(X,top(X),B), writeln(A/B).
%> [1]/[1]
