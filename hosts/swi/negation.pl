% Well-founded negation, included by stst.pl. A delay is the library's name for a condition that an
% answer rests on. Those of the running clause are a list in a backtrackable global variable, beside
% the list that SWI-Prolog keeps for its own tables. Both stay untouched until a first delay exists.

%   negate(+Module, +Goal, +Original): tnot/1. Original is SWI-Prolog's.

negate(Module, Goal, _) :-
    nonvar(Goal),
    negatable(Goal, Module, Call, Clauses),
    !,
    tabled_call(Call, Goal, Clauses).
negate(Module, Goal, Original) :-
    negation(Module, Goal, Original, Negation),
    call(Negation).

negation(Module, Goal, _, Negation) :-
    goal_declaration(Module:Goal, Home, Id),
    !,
    (   meta_spec(Id, Spec),
        declared_mode(Id, _, [])
    ->  Negation = meta_call(not(Id), Spec, Module, Goal)
    ;   negatable(Goal, Home, Call, Clauses)
    ->  Negation = tabled_call(Call, Goal, Clauses)
    ;   Negation = none(Module:Goal)
    ).
negation(Module, _, Original, Module:Original) :-
    expect_delays.

% One look-up serves a table with neither argument modes nor meta-arguments.
:- dynamic negatable/4.                 % Head, Module, not(Id), Clauses
:- volatile negatable/4.

note_negatable(Head, Module, Id, Clauses) :-
    retractall(negatable(Head, Module, _, _)),
    (   declared_mode(Id, _, []),
        \+ meta_spec(Id, _)
    ->  assertz(negatable(Head, Module, not(Id), Clauses))
    ;   true
    ).

%   not_exists(+Module, +Goal, +Original): a recursion must stay within one kind of table.

not_exists(Module, Goal, Original) :-
    (   goal_declaration(Module:Goal, _, _)
    ->  negate(Module, Goal, Original)
    ;   running_table(_),
        \+ predicate_property(Module:Goal, tabled)
    ->  none(Module:Goal)
    ;   call(Module:Original)
    ).

%   A goal that has no plain table is negated as the argument of some/1.

none(Goal) :-
    negate(stst, some(Goal), false).

some(Goal) :-
    call(Goal).

ensure_delay_list :-
    (   nb_current(stst_delays, _)
    ->  true
    ;   nb_setval(stst_delays, [])
    ).

%   A condition passes between the two kinds of table as the argument of an undefined answer: of
%   our inherited/1, or of SWI-Prolog's undefined_answer/1.

inherited(_) :- tnot(unsettled).

unsettled :- tnot(unsettled).

:- table undefined_answer/1.

undefined_answer(_) :- undefined.

declare_helpers :-
    forall(( member(Helper-Options, [some/1-[incremental], inherited/1-[], unsettled/0-[]]),
             \+ declaration(stst:Helper, _)
           ),
           declare(stst:Helper, variant, [], Options)).

% SWI-Prolog's tables may have undefined answers from before this library was loaded.
expect_earlier_delays :-
    (   has_own_tables
    ->  expect_delays
    ;   true
    ).

add_delay(Delay) :-
    b_getval(stst_delays, Delays),
    b_setval(stst_delays, [Delay|Delays]),
    live_delays(Live),
    b_setval(stst_live_delays, [Delay|Live]),
    (   in_own_evaluation
    ->  delay_goal(Delay, Goal),
        undefined_answer(Goal)
    ;   true
    ).

% Each tabled clause starts with no conditions.
clear_delays :-
    b_setval(stst_delays, []),
    clear_own_delays.

%   clause_delays(-Delays): those of the running clause, with one for SWI-Prolog's conditions.

clause_delays(Delays) :-
    (   own_delays(Own)
    ->  exclude(passed_on, Own, Literals),
        maplist(inherited, Literals)
    ;   true
    ),
    b_getval(stst_delays, Delays).

% What is no condition of SWI-Prolog's own.
passed_on(true).
passed_on(Literal) :-
    subsumes_term(stst:undefined_answer(_), Literal).

% The first goal of a continuation that was suspended with delays.
restore_delays(Saved) :-
    b_getval(stst_delays, Delays),
    append(Delays, Saved, All),
    b_setval(stst_delays, All).

%   call_with_delays(+Original, +Module): '$wfs_call'/2, under call_delays/2 and the top level.

call_with_delays(call(Original), Module) :-
    compound_name_arguments(Original, Closure, [Goal, Result]),
    strip_module(Module:Result, Context, Qualified),
    (   subsumes_term(0:_, Qualified)   % library(wfs) asks so for every module to be written
    ->  Qualified = Viewer:Condition
    ;   Viewer = Context,
        Condition = Qualified
    ),
    compound_name_arguments(Call, Closure, [Module:Goal, Viewer:Own]),
    ensure_delay_list,
    b_getval(stst_delays, Outer),
    b_setval(stst_delays, []),
    call(Call),
    b_getval(stst_delays, Inner),
    restore_delays(Outer),
    (   Inner == []
    ->  Condition = Own
    ;   condition(Inner, Own, Viewer, Condition)
    ).

condition(Delays, Own, Viewer, Condition) :-
    list_to_set(Delays, Distinct),
    maplist(delay_goal, Distinct, Ours),
    note_delays(Ours, Distinct),
    maplist(seen_from(Viewer), Ours, Seen),
    comma_list(Own, All),
    exclude(passed_on, All, Theirs),
    append(Seen, Theirs, Literals),
    comma_list(Conjunction, Literals),
    Condition = Conjunction.

seen_from(Viewer, Literal, Seen) :-
    (   Literal = tnot(Goal)
    ->  seen_from(Viewer, Goal, Inner),
        Seen = tnot(Inner)
    ;   Literal = Module:Goal,
        ( Module == Viewer ; Module == system, Viewer \== 0 )
    ->  Seen = Goal
    ;   Seen = Literal
    ).
