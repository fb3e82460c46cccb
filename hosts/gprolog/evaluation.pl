% A tabled call: it follows the steps of ../common/host.h.

:- foreign(stst_first_step(+integer, +boolean, +integer, +term, -term, -term),
           [fct_name(gprolog_first_step)]).
:- foreign(stst_next_step(+integer, -term), [fct_name(gprolog_next_step)]).
:- foreign(stst_was_aborted, [fct_name(gprolog_was_aborted)]).
:- foreign(stst_cut(+integer), [fct_name(gprolog_cut)]).
:- foreign(stst_subgoal(+integer, -integer, -term, -term), [fct_name(gprolog_subgoal)]).
:- foreign(stst_demand(+integer, +integer, -term), [fct_name(gprolog_demand)]).
:- foreign(stst_read_answer(+integer, +term, -integer),
           [fct_name(gprolog_read_answer), choice_size(1)]).
:- foreign(stst_forward(+integer, +integer, +term, +term, -integer), [fct_name(gprolog_forward)]).
:- foreign(stst_run_again(+integer, -integer), [fct_name(gprolog_run_again)]).
:- foreign(stst_insert(+integer, +term, +term, -boolean), [fct_name(gprolog_insert)]).
:- foreign(stst_suspend(+integer, +term, +term), [fct_name(gprolog_suspend)]).

% The depth of loops is kept in a backtrackable variable. An exception restores it, and the loops
% that it left are cut before the space is next used. An abort after Ctrl-C restores nothing.
stst_depth(Depth) :-
    ( stst_was_aborted -> stst_reset_state ; true ),
    g_read(stst_depth, Depth).

stst_reset_state :-
    g_assign(stst_depth, 0),
    g_assign(stst_delays, []),
    g_assign(stst_outer_delays, []),
    g_assign(stst_file, 0),
    g_assign(stst_reading, 0).

stst_unwind :-
    stst_depth(Depth),
    stst_cut(Depth).

%   stst_tabled_call(+Key, +Clauses, +Goal, +Continuation)
%
%   The global variable Key holds the table. Clauses is interpreted(Call) or compiled(Call), where
%   Call is Goal under the name that holds its clauses.

stst_tabled_call(Key, Clauses, Goal, Continuation) :-
    stst_call_table(false, Key, Clauses, Goal, Continuation).

stst_call_table(Negated, Key, Clauses, Goal, Continuation) :-
    g_read(Key, Table),
    stst_depth(Depth),
    stst_first_step(Depth, Negated, Table, Goal, Answer, First),
    stst_loop(First, Depth, Clauses, Answer, Last),
    (   Last == repeat
    ->  stst_call_table(Negated, Key, Clauses, Goal, Continuation)
    ;   stst_last_step(Last, Clauses, Goal, Answer, Continuation)
    ).

stst_loop(last(Last), _, _, _, Last) :-
    !.
% The repeated call raises an exception again, inside the clauses that may catch it.
stst_loop(refresh(First), Outer, Clauses, Answer, repeat) :-
    !,
    catch(stst_loop(First, Outer, Clauses, Answer, _), Ball, true),
    ( subsumes_term(error(resource_error(_), _), Ball) -> throw(Ball) ; true ).
stst_loop(First, Outer, Clauses, Answer, Last) :-
    Depth is Outer + 1,
    stst_collect_if_due,
    (   Step = First
    ;   repeat,
        stst_next_step(Depth, Step)
    ),
    (   Step = last(Last)
    ->  !
    ;   g_assignb(stst_depth, Depth),
        stst_step(Step, Clauses, Answer)
    ).

% Each step fails when it is done.
stst_step(run(Frame), Clauses, Answer) :-
    stst_produce(Clauses, Frame, Answer, []).
stst_step(restart(Frame), _, _) :-
    stst_subgoal(Frame, Table, Arguments, Answer),
    clause(stst_table_clauses(Table, Arguments, Clauses), _),
    stst_produce(Clauses, Frame, Answer, []).
stst_step(resume(Consumer, [Wanted, Goal, Frame, Answer, Delays]), _, _) :-
    stst_produce(resumed(Consumer, Wanted, Goal), Frame, Answer, Delays).
stst_step(derive(Table, Arguments, Answer), _, _) :-
    stst_update_frame(Frame),
    clause(stst_table_clauses(Table, Arguments, Clauses), _),
    stst_produce(Clauses, Frame, Answer, []).
stst_step(extend(Wanted, [Wanted, Goal, Frame, Answer, Delays]), _, _) :-
    stst_produce(extended(Goal), Frame, Answer, Delays).

stst_update_frame(4).                   % STST_UPDATE_RUN

stst_produce(Code, Frame, Answer, Before) :-
    stst_set_delays(Before),
    '$get_current_B'(Barrier),
    stst_run_code(Code, insert(Frame, Answer, Barrier)),
    g_read(stst_delays, Delays),
    stst_insert(Frame, Answer, Delays, Join),
    ( Join == true -> stst_join_stops(Frame, Answer) ; true ),
    !,
    fail.

stst_run_code(interpreted(Call), End) :-
    ( stst_solve_clauses(Call, End) ; stst_check_defined(Call) ).
stst_run_code(facts(Head), End) :-
    stst_derives_facts,
    stst_solve_clauses(Head, End).
stst_run_code(compiled(Call), End) :-
    call(Call, compiled(none, none, End)).
stst_run_code(resumed(Consumer, Wanted, Goal), End) :-
    ( Goal == true -> Continuation = End ; Continuation = native ),
    stst_read_for(Continuation, Consumer, Wanted),
    stst_run_code(extended(Goal), End).
stst_run_code(extended(Goal), End) :-
    '$get_current_B'(Barrier),
    stst_solve(Goal, Barrier, none, End).

% Fails, or treats a tabled predicate without clauses as any unknown one.
stst_check_defined(Call) :-
    functor(Call, Holder, Arity),
    functor(Any, Holder, Arity),
    ( clause(Any, _) -> fail ; true ),
    current_prolog_flag(unknown, error),
    atom_concat('$tabled ', Name, Holder),
    \+ stst_multifile(Name, Arity),
    throw(error(existence_error(procedure, Name/Arity), (table)/1)).

% If the call ends its clause, the library passes on as many of its answers as it can.
stst_read_for(Continuation, Cursor, Wanted) :-
    (   Continuation = insert(Frame, Answer, _),
        \+ stst_update_frame(Frame),
        Wanted \== [],
        Answer \== []
    ->  append(Wanted, Answer, Pattern),
        g_read(stst_delays, Delays),
        stst_forward(Cursor, Frame, Pattern, Delays, Rest)
    ;   Rest = Cursor
    ),
    stst_read_answer(Rest, Wanted, Delay),
    stst_add_delay(Delay).

stst_last_step(load(Cursor), _, Goal, Answer, Continuation) :-
    (   Continuation = reluctant(Outer)
    ->  stst_read_answer(Cursor, Answer, Delay),
        ( Delay =:= 0 -> true ; stst_calls_back(Goal, Outer), stst_add_delay(Delay) )
    ;   stst_read_for(Continuation, Cursor, Answer)
    ).
stst_last_step(wait(Cursor, Frame), Clauses, Goal, Answer, Continuation) :-
    stst_save(Continuation, true, Hazards, Saved),
    (   stst_needs_complete(Hazards)
    ->  stst_depth(Depth),
        stst_demand(Frame, Cursor, First),
        stst_loop(First, Depth, Clauses, Answer, Last)
    ;   Last = wait(Cursor, Frame)
    ),
    (   Last = wait(_, _)
    ->  stst_accept_hazards(Hazards, Goal),
        stst_wait(Saved, Cursor, Answer)
    ;   stst_last_step(Last, Clauses, Goal, Answer, Continuation)
    ).
% Nothing that a pruned generator finds is wanted. Its clauses stop, if their cut is within reach.
stst_last_step(pruned(Step), Clauses, Goal, Answer, Continuation) :-
    (   stst_clauses_barrier(Continuation, Barrier)
    ->  '$set_current_B'(Barrier),
        fail
    ;   Step = load(_),
        stst_last_step(Step, Clauses, Goal, Answer, Continuation)
    ).

% A call may wait only because a more general one is running, and then it can be evaluated apart.
% With variant tables alone it is truly recursive, so for a mere cut that is not worth trying.
stst_needs_complete([Hazard|Hazards]) :-
    ( Hazard == reluctant ; g_read(stst_subsuming, true) ; memberchk(refused(_), [Hazard|Hazards]) ).

stst_wait(suspend(Goal, Frame, Answer), Cursor, Wanted) :-
    g_read(stst_delays, Delays),
    stst_suspend(Cursor, saved(Wanted, Goal, Frame, Answer, Delays), Delays),
    fail.
% An update cannot wait at all. Trying tells the library so.
stst_wait(run_again(0), Cursor, Wanted) :-
    !,
    stst_wait(suspend(fail, 0, []), Cursor, Wanted).
stst_wait(run_again(Frame), Cursor, Wanted) :-
    stst_run_again(Cursor, Reader),
    ( g_read(stst_has_joins, true) -> stst_note_running_again(Frame) ; true ),
    stst_read_answer(Reader, Wanted, Delay),
    stst_add_delay(Delay).
