% Well-founded negation. A delay is the library's name for a condition that an answer rests on. Those
% of the running clause are a list in the backtrackable variable stst_delays, and stst_outer_delays
% has such a list for each clause that waits for it to end.

:- foreign(stst_residual(+integer, -term), [fct_name(gprolog_residual)]).
:- foreign(stst_residual_program(+term, -term), [fct_name(gprolog_residual_program)]).

tnot(Goal) :-
    stst_negated_call(Goal, native).

stst_negated_call(Goal, Continuation) :-
    (   \+ callable(Goal)
    ->  call(Goal)
    ;   clause(stst_table(Goal, Key, Clauses), _)
    ->  (   ground(Goal)
        ->  stst_call_table(true, Key, Clauses, Goal, Continuation)
        ;   throw(error(instantiation_error, tnot(Goal)))
        )
    ;   Goal == undefined
    ->  undefined
    ;   functor(Goal, Name, Arity),
        throw(error(permission_error(tnot, non_tabled_procedure, Name/Arity), tnot/1))
    ).

%   stst_not_provable(+Goal, +Continuation)
%
%   \+ Goal. That of a ground recursive call is tnot/1. Any ground tabled call in a tabled clause
%   starts so, but waits only if it must.

stst_not_provable(Goal, Continuation) :-
    (   var(Goal)
    ->  \+ Goal
    ;   functor(Goal, call, _),
        stst_meta_call(call, Goal, Called)
    ->  stst_not_provable(Called, Continuation)
    ;   callable(Goal),
        clause(stst_table(Goal, Key, Clauses), _),
        stst_depth(Depth),
        Depth > 0,
        ground(Goal),
        \+ stst_is_moded(Key)
    ->  stst_call_table(true, Key, Clauses, Goal, reluctant(Continuation))
    ;   \+ Goal
    ).

%   stst_calls_back(+Goal, +Continuation)
%
%   Goal is undefined. Which subgoals of a recursion are complete by now depends on the order of
%   calls, so for \+ it is enough that the predicates are recursive. An update counts as recursive.

:- dynamic(stst_known_to_call/3).       % Name, Name, Boolean

stst_calls_back(Goal, insert(Frame, _, _)) :-
    !,
    (   Frame == 0
    ->  true
    ;   functor(Goal, Name, _),
        stst_subgoal(Frame, Table, _, _),
        stst_table_entry(Table, Running, _, _),
        stst_may_call(Name, Running)
    ).
stst_calls_back(Goal, Continuation) :-
    compound(Continuation),
    functor(Continuation, _, Last),
    arg(Last, Continuation, Outer),
    stst_calls_back(Goal, Outer).

stst_may_call(Caller, Callee) :-
    (   stst_known_to_call(Caller, Callee, Calls)
    ->  true
    ;   stst_reached_digests([Caller], _),
        ( stst_reached(Callee) -> Calls = true ; Calls = false ),
        assertz(stst_known_to_call(Caller, Callee, Calls))
    ),
    Calls == true.

undefined :-
    (   clause(stst_table('$undefined', _, _), _)
    ->  true
    ;   stst_link_table('$undefined', compiled(stst_undefined)),
        stst_new_entry('$undefined', variant, apart([]))
    ),
    stst_table('$undefined', Key, Clauses),
    stst_tabled_call(Key, Clauses, '$undefined', native).

stst_undefined(Continuation) :-
    stst_negated_call('$undefined', Continuation).

stst_add_delay(0) :-
    !.
stst_add_delay(Delay) :-
    g_read(stst_delays, Delays),
    g_link(stst_delays, [Delay|Delays]).

stst_set_delays(Delays) :-
    g_read(stst_delays, Callers),
    (   Callers == Delays
    ->  true
    ;   g_read(stst_outer_delays, Outer),
        g_link(stst_outer_delays, [Callers|Outer]),
        g_link(stst_delays, Delays)
    ).

call_delays(Goal, Condition) :-
    stst_new_delays(Goal, Delays),
    stst_delay_goals(Delays, Literals),
    stst_operands(Literals, ',', Condition).

% They stay in the list, since the caller's answer rests on them too.
stst_new_delays(Goal, Distinct) :-
    stst_unwind,
    g_read(stst_delays, Before),
    stst_set_delays([]),
    call(Goal),
    g_read(stst_delays, New),
    append(New, Before, All),
    g_link(stst_delays, All),
    ( Before == [] -> true ; g_read(stst_outer_delays, [_|Outer]), g_link(stst_outer_delays, Outer) ),
    stst_distinct(New, Distinct).

% Keeps the last of each, and their order.
stst_distinct([], []) :-
    !.
stst_distinct(Delays, Distinct) :-
    findall(Delay-Place, nth(Place, Delays, Delay), Numbered),
    keysort(Numbered, Sorted),
    findall(Place-Delay, ( append(_, [Delay-Place|Rest], Sorted), Rest \= [Delay-_|_] ), Firsts),
    keysort(Firsts, Ordered),
    findall(Delay, member(_-Delay, Ordered), Distinct).

stst_delay_goals([], []).
stst_delay_goals([Delay|Delays], [Goal|Goals]) :-
    ( stst_residual(Delay, [Literal|_]) -> stst_literal_goal(Literal, Goal) ; Goal = undefined ),
    stst_delay_goals(Delays, Goals).

% An answer from a file may have no frame.
stst_literal_goal(literal(_, _, 0, _), undefined) :-
    !.
stst_literal_goal(literal(_, Negated, Frame, Cursor), Literal) :-
    stst_subgoal(Frame, Table, Arguments, Answer),
    stst_table_goal(Table, Arguments, Goal),
    (   Goal == '$undefined'
    ->  Literal = undefined
    ;   Negated == true
    ->  Literal = tnot(Goal)
    ;   stst_read_answer(Cursor, Answer, _)
    ->  Literal = Goal
    ).

stst_operands([], _, true).
stst_operands([First|Rest], Operator, Term) :-
    (   Rest == []
    ->  Term = First
    ;   Term =.. [Operator, First, Others],
        stst_operands(Rest, Operator, Others)
    ).

call_residual_program(Goal, Clauses) :-
    stst_new_delays(Goal, Delays),
    stst_residual_program(Delays, Literals),
    stst_residual_clauses(Literals, Found),
    Clauses = Found.

stst_residual_clauses([], []).
stst_residual_clauses([Own|Literals], Clauses) :-
    stst_literal_goal(Own, Literal),
    ( Literal = tnot(Head) -> true ; Head = Literal ),
    stst_residual_bodies(Literals, Bodies, Others),
    ( Bodies == [] -> Body = undefined ; stst_operands(Bodies, (;), Body) ),
    ( Head == undefined -> Clauses = Rest ; Clauses = [(Head :- Body)|Rest] ),
    stst_residual_clauses(Others, Rest).

stst_residual_bodies(Literals, [Body|Bodies], Others) :-
    Literals = [literal(Clause, _, _, _)|_],
    Clause > 0,
    !,
    stst_residual_body(Literals, Clause, Goals, Later),
    stst_operands(Goals, ',', Body),
    stst_residual_bodies(Later, Bodies, Others).
stst_residual_bodies(Others, [], Others).

stst_residual_body([Literal|Literals], Clause, [Goal|Goals], Others) :-
    arg(1, Literal, Clause),
    !,
    stst_literal_goal(Literal, Goal),
    stst_residual_body(Literals, Clause, Goals, Others).
stst_residual_body(Others, _, [], Others).
