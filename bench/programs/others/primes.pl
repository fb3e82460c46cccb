% Goldbach's conjecture: a memoised test, of which most calls are hits, and most fail.
:- table prime/1.

prime(N) :- N > 1, \+ divisible(N, 2).
divisible(N, D) :- D*D =< N, ( prime(D), N mod D =:= 0 -> true ; E is D+1, divisible(N, E) ).

least(Even, P, Least) :- ( prime(P), Q is Even-P, prime(Q) -> Least = P ; Next is P+1, least(Even, Next, Least) ).

query(N, P) :- between(2, N, Half), Even is 2*Half, least(Even, 2, P).
