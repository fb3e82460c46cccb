% Big integers, rationals and strings come back the same, alone and inside terms, and repeats are seen.
% Prints: 14 14 same
:- table value/1, echo/2.
value(X) :- sample(X).
value(X) :- sample(X).
echo(X, X).

sample(X) :- constant(C), ( X = C ; X = f([C], 2.5, 9223372036854775807) ).
constant(X) :- X is 1 << 200.
constant(X) :- X is -(3 << 64).
constant(X) :- X is 1 rdiv (3 << 70).
constant(X) :- string_to_atom(X, '').
constant(X) :- string_to_atom(X, plain).
constant(X) :- atom_codes(A, [233, 116, 233]), string_to_atom(X, A).
constant(X) :- atom_codes(A, [955, 8364, 128512, 97]), string_to_atom(X, A).

go :-
    findall(X, value(X), First), garbage_collect, findall(X, value(X), Loaded),
    length(First, N), length(Loaded, M), write(N), write(' '), write(M), write(' '),
    (   First == Loaded, forall(sample(X), (echo(X, _), echo(X, Y), Y == X)) -> write(same) ; write(differ) ), nl.
