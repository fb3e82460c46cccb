% Saving tables to a file, and attaching them again.

:- foreign(stst_write_tables(+string, +term, +string, -integer), [fct_name(gprolog_save_tables)]).
:- foreign(stst_open_tables(+string, -integer, -integer, -term), [fct_name(gprolog_open_tables)]).
:- foreign(stst_saved_table(+integer, +integer, -term), [fct_name(gprolog_saved_table)]).
:- foreign(stst_attach(+integer, +integer, +integer), [fct_name(gprolog_attach_table)]).
:- foreign(stst_close_tables(+integer), [fct_name(gprolog_close_tables)]).
:- foreign(stst_digest(+term, -integer), [fct_name(gprolog_digest)]).

:- dynamic(stst_compiled_digest/4).     % Name, Arity and what stst_predicate_digest/4 gave
:- dynamic(stst_reached/1).             % Name

stst_save_tables(File) :-
    findall(Indicator, stst_each_table(Indicator, _), Indicators),
    stst_save_tables(File, Indicators).

stst_save_tables(File, Spec) :-
    stst_unwind,
    absolute_file_name(File, Path),
    setof(Table, Indicator^stst_named_table(Spec, Table, Indicator), Tables),
    !,
    findall(Name, stst_named_table(Spec, _, Name/_), Names),
    stst_fingerprint(Names, with_joins, Fingerprint),
    stst_write_tables(Path, Tables, Fingerprint, LeftOut),
    (   LeftOut > 0
    ->  format(user_error, '~a: warning: incomplete subgoals were left out: ~d~n', [File, LeftOut])
    ;   true
    ).
stst_save_tables(File, _) :-
    absolute_file_name(File, Path),
    stst_write_tables(Path, [], '', _).

stst_load_tables(File) :-
    stst_unwind,
    absolute_file_name(File, Path),
    stst_open_tables(Path, Handle, Count, Fingerprint),
    catch(stst_attach_all(Handle, Count, Tables), Error, true),
    stst_close_tables(Handle),
    ( var(Error) -> true ; throw(Error) ),
    findall(Name, stst_member(_-saved(Name, _, _), Tables), Names),
    (   Fingerprint \== '',
        member(_-saved(Some, Arity, _), Tables),
        stst_predicate_digest(Some, Arity, _, _)
    ->  (   stst_member(Kind, [with_joins, without_joins]),     % release 0.2 wrote the second
            stst_fingerprint(Names, Kind, Fingerprint)
        ->  true
        ;   format(user_error, '~a: warning: these tables were saved from other clauses~n', [File])
        )
    ;   true
    ).

% Every table is checked before the first is attached.
stst_attach_all(Handle, Count, Tables) :-
    findall(Table, stst_numbered_table(Handle, Count, Table), Tables),
    findall(Name/Arity, stst_member(_-saved(Name, Arity, _), Tables), Indicators),
    msort(Indicators, Sorted),
    (   append(_, [Name/Arity, Name/Arity|_], Sorted)
    ->  functor(Head, Name, Arity),
        stst_refuse_saved(Head, 'two modules of the file have it')
    ;   forall(stst_member(_-Saved, Tables), stst_must_take(Saved))
    ),
    forall(stst_member(Index-Saved, Tables), stst_attach_saved(Saved, Handle, Index)).

stst_numbered_table(Handle, Count, Index-Saved) :-
    Last is Count - 1,
    between(0, Last, Index),
    stst_saved_table(Handle, Index, Saved).

stst_must_take(saved(Name, Arity, Meaning)) :-
    functor(Head, Name, Arity),
    (   stst_table_of(Head, Table)
    ->  stst_table_modes(Table, Modes),
        findall(Word, ( stst_member(Mode, Modes), stst_library_mode(Mode, Word) ), Words),
        (   ( arg(1, Meaning, Words) ; \+ stst_predicate_digest(Name, Arity, _, _) )
        ->  true
        ;   stst_refuse_saved(Head, 'it is declared with other argument modes')
        )
    ;   predicate_property(Head, _)
    ->  stst_refuse_saved(Head, 'it is not tabled')
    ;   true
    ).

stst_refuse_saved(Head, Why) :-
    functor(Head, Name, Arity),
    throw(error(permission_error(load, table, Name/Arity), context(stst_load_tables/1, Why))).

% A predicate without clauses answers every call that the file can.
stst_attach_saved(saved(Name, Arity, Meaning), Handle, Index) :-
    functor(Head, Name, Arity),
    ( stst_predicate_digest(Name, Arity, _, _) -> true ; stst_declare(Head, subsumptive, Meaning) ),
    stst_table_of(Head, Table),
    stst_must_abolish(Table, all, Name/Arity),
    stst_attach(Table, Handle, Index).

%   stst_fingerprint(+Names, +Kind, ?Fingerprint)
%
%   The program that saves tables and the one that loads them usually differ elsewhere, so only
%   the predicates count whose names can be reached from Names, through bodies and joins.

stst_fingerprint(Names, Kind, Fingerprint) :-
    findall(Name-Join, ( Kind == with_joins, stst_member(Name, Names), stst_table_join(Name, Join) ), Joins),
    findall(Name, ( stst_member(_-Join, Joins), arg(1, Join, _:Name) ), Joiners),
    append(Names, Joiners, Roots),
    stst_reached_digests(Roots, Digests),
    append(Digests, Joins, All),
    msort(All, Sorted),
    stst_digest(Sorted, Whole),
    number_atom(Whole, Text),
    Fingerprint = Text.

% Leaves the names in stst_reached/1.
stst_reached_digests(Names, Digests) :-
    retractall(stst_reached(_)),
    findall(Digest, ( stst_member(Name, Names), stst_reached_digest(Name, Digest) ), Digests).

stst_reached_digest(Name, Digest) :-
    \+ stst_reached(Name),
    \+ sub_atom(Name, 0, _, _, stst_),
    assertz(stst_reached(Name)),
    between(0, 255, Arity),             % with no arity, current_predicate/1 visits every predicate
    current_predicate(Name/Arity),
    stst_predicate_digest(Name, Arity, Own, Callees),
    (   Digest = Own
    ;   member(Callee, Callees),
        stst_reached_digest(Callee, Digest)
    ).

%   stst_predicate_digest(+Name, +Arity, -Digest, -Names): fails if the program gives it no clause.

stst_predicate_digest(Name, Arity, Digest, Names) :-
    stst_compiled_digest(Name, Arity, Digest, Names),
    !.
stst_predicate_digest(Name, Arity, Digest, Names) :-
    functor(Head, Name, Arity),
    ( stst_table(Head, _, interpreted(Call)) -> true ; Call = Head ),
    predicate_property(Call, public),
    findall(Part, ( clause(Call, Body), stst_digest([Head, Body], Part) ), [First|Parts]),
    stst_digest([First|Parts], Digest),
    findall(Callee,
            ( clause(Call, Body), Body \== true, stst_subterm(Body, Term), callable(Term),
              functor(Term, Callee, _) ),
            Callees),
    sort(Callees, Names).

stst_table_join(Name, Join) :-
    stst_each_table(Name/_, Table),
    stst_table_modes(Table, Modes),
    member(Join, Modes),
    compound(Join).
