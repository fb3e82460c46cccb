% An incremental table rests on an undefined answer of a plain one.
:- use_module(library(tables)).
:- table u/0.
:- table p/0 as incremental.
u :- tnot(u).
p :- u.
go :- call_residual_program(p,R), print(R), nl, get_residual(p,D), print(D), nl.
%> [(p:-u),(u:-tnot u)]
%> [u]
