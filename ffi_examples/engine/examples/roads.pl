% The mode min keeps only the shortest distance between two places, so the cycle does no harm.
:- table distance(_, _, min).

distance(X, Y, D) :- road(X, Y, D).
distance(X, Z, D) :- distance(X, Y, E), road(Y, Z, F), D is E + F.

road(a, b, 4).
road(a, c, 1).
road(c, b, 1).
road(b, a, 1).
