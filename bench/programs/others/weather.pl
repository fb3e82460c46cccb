% A hidden Markov model: float answers, each summed by findall/3 from the day before.
:- table chance/3.
chance(0, State, P) :- P is (State+1) / 36.
chance(Day, State, P) :- Day > 0, Before is Day-1, findall(Q, arrival(Before, State, Q), Qs), add(Qs, 0.0, P).

arrival(Day, State, Q) :- upto(0, 8, From), chance(Day, From, P), Q is P * (1 + (From + State + Day) mod 8) / 36.
add([], S, S).
add([X|Xs], S0, S) :- S1 is S0+X, add(Xs, S1, S).

upto(L, H, L) :- L < H.
upto(L, H, X) :- L < H, M is L+1, upto(M, H, X).

query(N, Millionths) :- upto(0, N, Day), chance(Day, 0, P), Millionths is truncate(P * 1000000 + 0.5).
