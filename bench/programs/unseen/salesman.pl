% The travelling salesman by subsets, held as bits: each day's shortest round from a depot through nine stops.
:- table trip(index, index, index, min).

% From a place, through all the stops that are left, and back to the depot.
trip(Day, At, 0, D) :- road(Day, At, 9, D).
trip(Day, At, Left, D) :-
    between(0, 8, To), Bit is 1 << To, Left /\ Bit =\= 0, Rest is Left-Bit,
    trip(Day, To, Rest, Onward), road(Day, At, To, Leg), D is Leg+Onward.

road(Day, A, B, D) :- place(Day, A, X, Y), place(Day, B, U, V), D is abs(X-U) + abs(Y-V).
place(Day, I, X, Y) :- X is (I*I*17 + Day*I*5) mod 101, Y is (I*43 + Day*I*I) mod 103.

query(N, Day-D) :- between(1, N, Day), trip(Day, 9, 511, D).
