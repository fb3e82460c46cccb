% Succeeds if library(stst) loads, and holds the answers of a tabled predicate.
:- use_module(library(stst)).
:- table path/2.

path(X, Z) :- path(X, Y), edge(Y, Z).
path(X, Z) :- edge(X, Z).
edge(a, b).
edge(b, a).

main :-
    setof(X, path(a, X), [a, b]),
    stst_statistics(Statistics),
    memberchk(answers(2), Statistics).
