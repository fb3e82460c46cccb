% A journey planner: the earliest arrival at each airport from each of ten, by a timetable that repeats daily.
:- table arrival(index, index, index, min).

arrival(_, From, From, 0).
arrival(N, From, To, T) :-
    arrival(N, From, Via, Landed), flight(N, Via, To, Leaves, Takes),
    Ready is Landed + 45, T is Ready + (Leaves + 1440 - Ready mod 1440) mod 1440 + Takes.

flight(N, From, To, Leaves, Takes) :-
    between(1, 5, K), To is (From*(K+1) + K*K) mod N, Leaves is (From*97 + K*283) mod 1440, Takes is 50 + (From + K*To) mod 400.

query(N, To-T) :- between(0, 9, From), arrival(N, From, To, T).
