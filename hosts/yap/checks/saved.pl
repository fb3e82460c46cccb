% Saved tables answer without a clause.
% Prints: same [2] 1
% Prints: [a-2] [1,2]
% Prints: [system_error,system_error,domain_error(table,user:none/1)]
% Prints: [1] existence_error(procedure,bare/2)
:- use_subsumptive_tabling value/2.
:- table least(index, min).
:- dynamic ran/0.
value(K, V) :- assertz(ran), sample(K, V).
sample(1, f([a], 2.5, _)).
sample(2, Big) :- Big is 1 << 100.
sample(3, Wide) :- atom_codes(Wide, [955, 233]).
sample(4, String) :- atom_codes(Atom, [233, 955, 97]), string_to_atom(String, Atom).
sample(5, Long) :- findall(0'x, between(1, 1000, _), Codes), atom_codes(A, Codes), string_to_atom(Long, A).
least(a, 3).
least(a, 2).

error_of(Goal, Error) :- catch((Goal, Error = none), error(Error, _), true).
go :-
    findall(K-V, value(K, V), Before), findall(x, least(_, _), _),
    stst_save_tables('all.stst'), abolish_all_tables, stst_load_tables('all.stst'),
    findall(K-V, value(K, V), Loaded), msort(Loaded, After), numbervars(Before, 0, _), numbervars(After, 0, _),
    ( Before == After -> write(same) ; write(After) ),
    findall(K, (K = 2, value(K, _)), Ks), findall(x, ran, Runs), length(Runs, N), format(' ~w ~w~n', [Ks, N]),

    findall(K-V, least(K, V), Least), table(other:only/1), assertz_static(other:only(1)), assertz_static(other:only(2)),
    findall(x, other:only(_), _), stst_save_tables('one.stst', [other:only/1]), stst_load_tables('one.stst'),
    findall(X, other:only(X), Only), format('~w ~w~n', [Least, Only]),

    error_of(stst_load_tables('check.pl'), A), error_of(stst_load_tables('missing.stst'), B),
    error_of(stst_save_tables('none.stst', none/1), C), write([A, B, C]), nl,

    table(bare/2), assertz_static(bare(a, 1)), findall(x, bare(a, _), _), stst_save_tables('bare.stst', bare/2),
    abolish(bare/2), stst_load_tables('bare.stst'),
    findall(1, bare(a, 1), Covered), error_of(bare(b, _), D), format('~w ~w~n', [Covered, D]).
