% The number of ways to write each integer as a sum, modulo a prime: by whether the largest part allowed is used.
:- table ways/3.

ways(0, _, 1).
ways(N, 0, 0) :- N > 0.
ways(N, Most, W) :-
    N > 0, Most > 0, Less is Most-1, ways(N, Less, Without),
    Left is N-Most, Next is min(Most, Left), ways(Left, Next, With), W is (Without + With) mod 1000003.

query(N, W) :- between(1, N, K), ways(K, K, W).
