% Declaring, abolishing and measuring tables.

:- foreign(stst_new_table(+atom, +integer, +string, -integer), [fct_name(gprolog_new_table)]).
:- foreign(stst_abolish(+term, +term, +boolean), [fct_name(gprolog_abolish)]).
:- foreign(stst_collect(+term), [fct_name(gprolog_collect), choice_size(1)]).
:- foreign(stst_collection_due, [fct_name(gprolog_collection_due)]).
:- foreign(stst_table_statistics(+term, +term), [fct_name(gprolog_statistics)]).
:- foreign(stst_print_report(+boolean), [fct_name(gprolog_print_report)]).
:- foreign(stst_report_rows(-term), [fct_name(gprolog_report_rows)]).
:- foreign(stst_set_memory_limit(+positive), [fct_name(gprolog_set_memory_limit)]).
:- foreign(stst_set_memory_budget(+positive), [fct_name(gprolog_set_memory_budget)]).

:- dynamic(stst_table/3).               % Goal, Key and Clauses, as stst_tabled_call/4 takes them
:- dynamic(stst_table_clauses/3).       % Table, the arguments of a goal, Clauses
:- dynamic(stst_table_entry/4).         % Table, Name, Mode, its argument modes as in modes.pl

table(Spec) :- stst_declare_all(Spec, default).
use_variant_tabling(Spec) :- stst_declare_all(Spec, variant).
use_subsumptive_tabling(Spec) :- stst_declare_all(Spec, subsumptive).
use_retroactive_tabling(Spec) :- stst_declare_all(Spec, retroactive).
use_retrosubsumptive_tabling(Spec) :- stst_declare_all(Spec, retroactive).

% A plain `:- table` does not undo the mode that another directive chose, and that other directive
% does not undo argument modes.
stst_declare_all(Spec, Default) :-
    stst_spec_table(Spec, Default-default, Head, Given-Changes, Modes),
    (   stst_table_of(Head, Table)
    ->  stst_table_entry(Table, _, OldMode, OldMeaning)
    ;   g_read(stst_table_mode, OldMode),
        OldMeaning = apart([])
    ),
    ( Given == default -> Mode = OldMode ; Mode = Given ),
    (   Modes \== []
    ->  stst_argument_meaning(Spec, Head, Modes, Meaning)
    ;   Default == default
    ->  Meaning = apart([])
    ;   Meaning = OldMeaning
    ),
    (   \+ stst_set_follows(Head, Changes),
        stst_table_of(Head, _),
        Given-Meaning == default-OldMeaning
    ->  true
    ;   stst_declare(Head, Mode, Meaning)
    ),
    fail.
stst_declare_all(_, _).

stst_spec_table(Spec, Default-Changes, Head, Options, Modes) :-
    stst_table_specs(Spec, user, Default, Tables),
    member(Table, Tables),
    (   Table = table(user:Name/Arity, Mode, Modes)
    ->  functor(Head, Name, Arity),
        Options = Mode-Changes
    ;   Table = other(_:as(Inner, Words))
    ->  stst_option(Words, Default-Changes, Chosen),
        stst_spec_table(Inner, Chosen, Head, Options, Modes)
    ;   Table = other(_:Culprit),
        compound(Culprit),
        Culprit \= _/_,
        Culprit \= _//_
    ->  throw(error(domain_error(argument_modes, Culprit), _))
    ;   arg(1, Table, Culprit),
        throw(error(type_error(predicate_indicator, Culprit), _))
    ).

stst_named_predicate(Spec, Head) :-
    stst_spec_table(Spec, default-default, Head, _, _).

stst_declare(Head, Mode, Meaning) :-
    (   stst_table_of(Head, Old)
    ->  functor(Head, Name, Arity),
        stst_must_abolish(Old, all, Name/Arity)
    ;   stst_renamed('$tabled ', Head, Call),
        stst_move_clauses(Head, Call),
        stst_link_table(Head, interpreted(Call))
    ),
    stst_new_entry(Head, Mode, Meaning),
    (   predicate_property(Head, native_code)
    ->  true
    ;   stst_table(Head, _, Clauses),
        stst_table_body(Head, Clauses, native, Body),
        stst_replace_predicate((Head :- Body))
    ).

% What a tabled predicate does when it is called.
stst_table_body(Head, Clauses, Continuation, Body) :-
    stst_table(Head, Key, _),
    g_read(Key, Table),
    stst_table_modes(Table, Modes),
    Head =.. [_|Arguments],
    stst_checked_call(Modes, Arguments, stst_tabled_call(Key, Clauses, Head, Continuation), Body).

stst_link_table(Head, Clauses) :-
    functor(Head, Name, Arity),
    format_to_atom(Key, '$table ~a/~d', [Name, Arity]),
    assertz(stst_table(Head, Key, Clauses)).

stst_new_entry(Head, Wanted, Meaning) :-
    stst_table(Head, Key, Clauses),
    Head =.. [Name|Arguments],
    length(Arguments, Arity),
    stst_allowed_mode(Wanted, Meaning, Mode),
    ( Mode == variant -> true ; g_assign(stst_subsuming, true) ),
    stst_new_table(Name, Arity, Mode, Table),
    stst_changes_of(Head, Changes),
    stst_apply_modes(Table, Meaning, Changes),
    ( stst_follows(Head, _) -> stst_note_changes(Head, Table, false, Changes) ; true ),
    assertz(stst_table_clauses(Table, Arguments, Clauses)),
    assertz(stst_table_entry(Table, Name, Mode, Meaning)),
    g_assign(Key, Table).

stst_table_goal(Table, Arguments, Goal) :-
    stst_table_entry(Table, Name, _, _),
    Goal =.. [Name|Arguments].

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
    stst_abolish_soon(all, all).

stst_abolish_table(Spec) :-
    forall(stst_named_table(Spec, Table, _), stst_abolish_soon(Table, all)).

abolish_table_subgoals(Goal) :-
    (   \+ callable(Goal)
    ->  call(Goal)
    ;   stst_table_of(Goal, Table)
    ->  Goal =.. [_|Arguments],
        stst_abolish_soon(Table, Arguments)
    ;   true
    ).

stst_abolish_soon(Table, Which) :-
    stst_unwind,
    stst_abolish(Table, Which, true),
    stst_collect_if_due.

stst_must_abolish(Table, Which, Culprit) :-
    stst_unwind,
    (   stst_abolish(Table, Which, false)
    ->  stst_collect_if_due
    ;   throw(error(permission_error(abolish, incomplete_table, Culprit), _))
    ).

% Frees what is abolished, outdated or past the budget. What a caller is still reading stays.
stst_collect :-
    g_read(stst_delays, Delays),
    g_read(stst_outer_delays, Outer),
    stst_collect(Delays-Outer).

stst_collect_if_due :-
    ( stst_collection_due -> stst_collect ; true ).

stst_statistics(Statistics) :-
    stst_unwind,
    stst_collect,
    stst_table_statistics(all, Statistics).

stst_statistics(Spec, Statistics) :-
    stst_unwind,
    stst_collect,
    (   \+ ground(Spec),
        Spec = _/_
    ->  stst_each_table(Spec, Table),
        stst_table_statistics(Table, Statistics)
    ;   findall(Found, stst_named_table(Spec, Found, _), [Table])
    ->  stst_table_statistics(Table, Statistics)
    ;   throw(error(type_error(predicate_indicator, Spec), _))
    ).

stst_report :-
    stst_report(text).

stst_report(What) :-
    stst_unwind,
    (   ( \+ atom(What) ; What == [] )
    ->  stst_report_rows(Rows),
        What = Rows
    ;   memberchk(What-AsPicture, [text-false, dot-true])
    ->  stst_print_report(AsPicture)
    ;   throw(error(domain_error(report_format, What), stst_report/1))
    ).

stst_each_table(Name/Arity, Table) :-
    stst_table_of(Head, Table),
    Head \== '$undefined',
    functor(Head, Name, Arity).

stst_named_table(Spec, Table, Name/Arity) :-
    stst_named_predicate(Spec, Head),
    functor(Head, Name, Arity),
    (   stst_table_of(Head, Table)
    ->  true
    ;   throw(error(existence_error(table, Name/Arity), _))
    ).
