% Declaring, abolishing and measuring tables.

:- foreign(stst_new_table(+atom, +integer, +string, -integer), [fct_name(gprolog_new_table)]).
:- foreign(stst_abolish(+term), [fct_name(gprolog_abolish)]).
:- foreign(stst_table_statistics(+term, +term), [fct_name(gprolog_statistics)]).
:- foreign(stst_set_memory_limit(+positive), [fct_name(gprolog_set_memory_limit)]).

:- dynamic(stst_table/3).               % Goal, Key and Clauses, as stst_tabled_call/4 takes them
:- dynamic(stst_table_clauses/3).       % Table, the arguments of a goal, Clauses
:- dynamic(stst_table_mode/2).          % Table, Mode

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
    ;   Declaration = other(_:as(_, Option))
    ->  stst_unsupported('the tabling option', Option)
    ;   arg(1, Declaration, Culprit),
        throw(error(type_error(predicate_indicator, Culprit), _))
    ).

% A plain `:- table` does not undo the mode that another directive chose.
stst_declare(Head, default) :-
    !,
    (   stst_table(Head, _, _)
    ->  true
    ;   g_read(stst_table_mode, Mode),
        stst_declare(Head, Mode)
    ).
stst_declare(Head, Mode) :-
    (   stst_table_of(Head, Old)
    ->  functor(Head, Name, Arity),
        stst_must_abolish(Old, Name/Arity)
    ;   stst_renamed('$tabled ', Head, Call),
        stst_move_clauses(Head, Call),
        stst_link_table(Head, interpreted(Call)),
        stst_table(Head, Key, Clauses),
        stst_replace_predicate((Head :- stst_tabled_call(Key, Clauses, Head, native)))
    ),
    stst_new_entry(Head, Mode).

stst_link_table(Head, Clauses) :-
    functor(Head, Name, Arity),
    format_to_atom(Key, '$table ~a/~d', [Name, Arity]),
    assertz(stst_table(Head, Key, Clauses)).

stst_new_entry(Head, Mode) :-
    stst_table(Head, Key, Clauses),
    Head =.. [Name|Arguments],
    length(Arguments, Arity),
    stst_new_table(Name, Arity, Mode, Table),
    assertz(stst_table_clauses(Table, Arguments, Clauses)),
    assertz(stst_table_mode(Table, Mode)),
    g_assign(Key, Table).

stst_table_of(Head, Table) :-
    stst_table(Head, Key, _),
    g_read(Key, Table).

% Clauses may come before the directive.
stst_move_clauses(Head, Call) :-
    (   predicate_property(Head, dynamic)
    ->  stst_refuse_dynamic_table(Head)
    ;   stst_claim_name(Head)
    ),
    stst_define(Call, static),
    forall(clause(Head, Body),
           ( stst_clause_place((Head :- Body), Place), stst_add_clause((Call :- Body), Place) )).

stst_refuse_dynamic_table(Head) :-
    functor(Head, Name, Arity),
    throw(error(permission_error(table, dynamic_procedure, Name/Arity), _)).

abolish_all_tables :-
    stst_must_abolish(all, all).

stst_abolish_table(Spec) :-
    forall(stst_named_table(Spec, Table, Indicator), stst_must_abolish(Table, Indicator)).

stst_must_abolish(Table, Culprit) :-
    stst_unwind,
    (   stst_abolish(Table)
    ->  true
    ;   throw(error(permission_error(abolish, incomplete_table, Culprit), _))
    ).

stst_statistics(Statistics) :-
    stst_unwind,
    stst_table_statistics(all, Statistics).

stst_statistics(Spec, Statistics) :-
    stst_unwind,
    (   findall(Found, stst_named_table(Spec, Found, _), [Table])
    ->  stst_table_statistics(Table, Statistics)
    ;   throw(error(type_error(predicate_indicator, Spec), _))
    ).

stst_named_table(Spec, Table, Name/Arity) :-
    stst_named_predicate(Spec, _, Head, _),
    functor(Head, Name, Arity),
    (   stst_table_of(Head, Table)
    ->  true
    ;   throw(error(existence_error(table, Name/Arity), _))
    ).
