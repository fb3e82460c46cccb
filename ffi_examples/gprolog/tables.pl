% Declaring, abolishing and measuring tables.

:- dynamic(stst_table/3).               % Goal, Table, Goal under the name that holds its clauses
:- dynamic(stst_table_clauses/2).       % Table, that name

table(Spec) :- stst_declare_all(Spec, default).
use_variant_tabling(Spec) :- stst_declare_all(Spec, variant).
use_subsumptive_tabling(Spec) :- stst_declare_all(Spec, subsumptive).
use_retroactive_tabling(Spec) :- stst_declare_all(Spec, retroactive).
use_retrosubsumptive_tabling(Spec) :- stst_declare_all(Spec, retroactive).

stst_declare_all(Spec, Default) :-
    forall(stst_named_predicate(Spec, Default, Head, Mode), stst_declare(Head, Mode)).

stst_named_predicate(Spec, Default, Head, Mode) :-
    stst_declarations(Spec, user, Default, Declarations),
    member(Declaration, Declarations),
    (   Declaration = table(user:Name/Arity, Mode)
    ->  functor(Head, Name, Arity)
    ;   arg(1, Declaration, Culprit),
        throw(error(type_error(predicate_indicator, Culprit), _))
    ).

% A plain `:- table` does not undo the mode that another directive chose.
stst_declare(Head, default) :-
    !,
    (   stst_table(Head, _, _)
    ->  true
    ;   g_read(stst_default_mode, Mode),
        stst_declare(Head, Mode)
    ).
stst_declare(Head, Mode) :-
    functor(Head, Name, Arity),
    atom_concat('$tabled ', Name, ClausesName),
    Head =.. [_|Arguments],
    Clauses =.. [ClausesName|Arguments],
    (   stst_table(Head, Old, _)
    ->  stst_must_abolish(Old, Name/Arity),
        retractall(stst_table(Head, _, _))
    ;   stst_move_clauses(Head, Clauses)
    ),
    stst_new_table(Name, Arity, Mode, Table),
    assertz(stst_table(Head, Table, Clauses)),
    assertz(stst_table_clauses(Table, ClausesName)),
    stst_replace_predicate((Head :- stst_tabled_call(Table, Clauses, Head, native))).

% Clauses may come before the directive.
stst_move_clauses(Head, Clauses) :-
    (   predicate_property(Head, dynamic)
    ->  stst_refuse_dynamic_table(Head)
    ;   stst_claim_name(Head)
    ),
    stst_define(Clauses, static),
    forall(clause(Head, Body), stst_add_clause((Clauses :- Body))).

stst_refuse_dynamic_table(Head) :-
    functor(Head, Name, Arity),
    throw(error(permission_error(table, dynamic_procedure, Name/Arity), _)).

abolish_all_tables :-
    stst_must_abolish(all, all).

stst_abolish_table(Spec) :-
    forall(stst_named_table(Spec, Table, Indicator), stst_must_abolish(Table, Indicator)).

stst_must_abolish(Table, Culprit) :-
    stst_unwind(_),
    (   stst_abolish(Table)
    ->  true
    ;   throw(error(permission_error(abolish, incomplete_table, Culprit), _))
    ).

stst_statistics(Statistics) :-
    stst_unwind(_),
    stst_table_statistics(all, Statistics).

stst_statistics(Spec, Statistics) :-
    stst_unwind(_),
    (   findall(Found, stst_named_table(Spec, Found, _), [Table])
    ->  stst_table_statistics(Table, Statistics)
    ;   throw(error(type_error(predicate_indicator, Spec), _))
    ).

stst_named_table(Spec, Table, Name/Arity) :-
    stst_named_predicate(Spec, _, Head, _),
    functor(Head, Name, Arity),
    (   stst_table(Head, Table, _)
    ->  true
    ;   throw(error(existence_error(table, Name/Arity), _))
    ).
