% A change at the bottom of a long chain.
:- table(depth/2 as incremental).
:- dynamic(base/1 as incremental).
base(0).
depth(0, D) :- base(D).
depth(N, D) :- N > 0, M is N - 1, depth(M, E), D is E + 1.
show :- depth(20000, D), writeln(D).
go :- show, retract(base(0)), assertz(base(5)), show.
%> 20000
%> 20005
