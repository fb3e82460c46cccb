% Incremental and monotonic tables. facts.c sees the calls of dynamic predicates, and the changes.

:- foreign(stst_note_followed(+atom, +integer, +integer, +boolean, +boolean),
           [fct_name(gprolog_note_followed)]).
:- foreign(stst_awaitable(+atom, +integer, -integer), [fct_name(gprolog_awaitable)]).
:- foreign(stst_goal_variables(+term, -term), [fct_name(gprolog_goal_variables)]).
:- foreign(stst_await(+integer, +term, +term), [fct_name(gprolog_await)]).
:- foreign(stst_derives_facts, [fct_name(gprolog_derives_facts)]).

:- dynamic(stst_follows/2).             % Head of a table, incremental or monotonic
:- dynamic(stst_followed/2).            % the same for a dynamic predicate

%   stst_option(+Option, +Options0, -Options): what the words after `as` make of Mode-Changes.

stst_option(Option, _, _) :-
    var(Option),
    !,
    throw(error(instantiation_error, (as)/2)).
stst_option((First, Second), Options0, Options) :-
    !,
    stst_option(First, Options0, Options1),
    stst_option(Second, Options1, Options).
stst_option(Option, Mode-Changes, Options) :-
    (   stst_mode(Option)
    ->  Options = Option-Changes
    ;   memberchk(Option, [monotonic, lazy])
    ->  Options = Mode-monotonic
    ;   memberchk(Option, [incremental, opaque]),
        Changes \== monotonic
    ->  Options = Mode-Option
    ;   memberchk(Option, [incremental, abstract(0), private, shared, local])
    ->  Options = Mode-Changes
    ;   stst_unsupported('the tabling option', Option)
    ).

% Fails if that is what the table does already.
stst_set_follows(Head, Changes) :-
    Changes \== default,
    \+ ( stst_changes_of(Head, Old), Old == Changes ),
    retractall(stst_follows(Head, _)),
    assertz(stst_follows(Head, Changes)).

stst_changes_of(Head, Changes) :-
    ( stst_follows(Head, Found) -> Changes = Found ; Changes = opaque ).

stst_declare_dynamic(Spec) :-
    stst_spec_table(Spec, default-default, Head, _-Changes, _),
    stst_define(Head, dynamic),
    memberchk(Changes, [incremental, monotonic]),
    \+ stst_followed(Head, Changes),
    stst_follow(Head, Changes),
    fail.
stst_declare_dynamic(_).

% SWI-Prolog's dynamic/2.
stst_declare_dynamic(Spec, Options) :-
    (   member(Changes, [monotonic, incremental]),
        Option =.. [Changes, true],
        memberchk(Option, Options)
    ->  stst_declare_dynamic(as(Spec, Changes))
    ;   stst_declare_dynamic(Spec)
    ).

stst_follow(Head, Changes) :-
    ( retract(stst_followed(Head, _)) -> stst_must_abolish(all, all, all) ; true ),
    assertz(stst_followed(Head, Changes)),
    Head =.. [Name|Arguments],
    length(Arguments, Arity),
    stst_new_table(Name, Arity, variant, Table),
    stst_configure_table(Table, [], [(dynamic), Changes]),
    assertz(stst_table_clauses(Table, Arguments, facts(Head))),
    stst_note_changes(Head, Table, true, Changes).

stst_note_changes(Head, Table, IsDynamic, Changes) :-
    functor(Head, Name, Arity),
    ( Changes == monotonic -> IsMonotonic = true ; IsMonotonic = false ),
    stst_note_followed(Name, Arity, Table, IsDynamic, IsMonotonic).

%   stst_awaits(+Table, +Goal, +Continuation)
%
%   The library has taken the continuation, to run it with each answer that Goal has or will get.

stst_awaits(Table, Goal, Continuation) :-
    \+ stst_within_catch(Continuation),
    stst_save(Continuation, true, Hazards, Saved),
    Hazards-Saved = []-suspend(Rest, Frame, Answer),
    g_read(stst_delays, Delays),
    stst_goal_variables(Goal, Wanted),
    stst_await(Table, saved(Wanted, Rest, Frame, Answer, Delays), Delays).
