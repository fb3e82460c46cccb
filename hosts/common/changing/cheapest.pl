:- dynamic(fare/3 as incremental).
:- table(cheapest(_, _, min) as incremental).
fare(home, port, 4).
fare(port, isle, 5).
fare(isle, home, 1).
cheapest(A, B, C) :- fare(A, B, C).
cheapest(A, B, C) :- cheapest(A, M, C1), fare(M, B, C2), C is C1 + C2.
show :- cheapest(home, isle, C), writeln(C).
go :- show, assertz(fare(port, isle, 1)), show, retract(fare(port, isle, 1)), show.
%> 9
%> 5
%> 9
