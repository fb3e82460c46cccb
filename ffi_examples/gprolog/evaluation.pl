% Tabled evaluation: the steps of ../common/host.h.
%
% GNU Prolog cannot capture a continuation, so the clauses under a tabled call are interpreted, and
% the interpreter carries the continuation as a term, innermost part first:
%
%   then(Goal, Outer)                 Goal is still to run
%   catching(Ball, Recovery, Outer)   all so far is within catch/3
%   insert(Frame, Answer, Barrier)    the end: a generator's answer, and the cut of its clauses
%   native                            the end: GNU Prolog's own code, which cannot be suspended

:- foreign(stst_open, [fct_name(gprolog_open)]).
:- foreign(stst_new_table(+atom, +integer, +string, -integer), [fct_name(gprolog_new_table)]).
:- foreign(stst_first_step(+integer, +term, -term, -term), [fct_name(gprolog_first_step)]).
:- foreign(stst_next_step(-term), [fct_name(gprolog_next_step)]).
:- foreign(stst_cut(+integer), [fct_name(gprolog_cut)]).
:- foreign(stst_read_answer(+integer, +term), [fct_name(gprolog_read_answer), choice_size(1)]).
:- foreign(stst_insert_stops(+integer, +term), [fct_name(gprolog_insert_stops)]).
:- foreign(stst_suspend(+integer, +term), [fct_name(gprolog_suspend)]).
:- foreign(stst_abolish(+term), [fct_name(gprolog_abolish)]).
:- foreign(stst_table_statistics(+term, +term), [fct_name(gprolog_statistics)]).
:- foreign(stst_set_memory_limit(+positive), [fct_name(gprolog_set_memory_limit)]).

% The depth of loops is kept in a backtrackable variable. An exception or an abort restores it,
% and the loops that it left are cut before the space is next used.
stst_unwind(Depth) :-
    g_read(stst_depth, Depth),
    stst_cut(Depth).

%   stst_tabled_call(+Table, +Clauses, +Goal, +Continuation)
%
%   Clauses is Goal under the name that holds its clauses.

stst_tabled_call(Table, Clauses, Goal, Continuation) :-
    stst_unwind(Depth),
    Goal =.. [_|Arguments],
    stst_first_step(Table, Arguments, Answer, First),
    Inner is Depth + 1,
    stst_loop(First, Inner, Clauses, Answer, Last),
    stst_last_step(Last, Goal, Answer, Continuation).

stst_loop(First, Depth, Clauses, Answer, Last) :-
    (   Step = First
    ;   repeat,
        stst_cut(Depth),
        stst_next_step(Step)
    ),
    (   Step = last(Last)
    ->  !
    ;   g_assignb(stst_depth, Depth),
        stst_step(Step, Clauses, Answer)
    ).

% Each step fails when it is done.
stst_step(run(Frame), Clauses, Answer) :-
    stst_produce(Clauses, Frame, Answer).
stst_step(restart(Frame, Table, Arguments, Answer), _, _) :-
    stst_table_clauses(Table, Name),
    Clauses =.. [Name|Arguments],
    stst_produce(Clauses, Frame, Answer).
stst_step(resume(Consumer, [Wanted, Goal, Frame, Answer]), _, _) :-
    stst_produce((stst_read_answer(Consumer, Wanted), Goal), Frame, Answer).

stst_produce(Goal, Frame, Answer) :-
    '$get_current_B'(Barrier),
    stst_solve(Goal, Barrier, insert(Frame, Answer, Barrier)),
    stst_insert_stops(Frame, Answer),
    !,
    fail.

stst_last_step(load(Cursor), _, Answer, _) :-
    stst_read_answer(Cursor, Answer).
stst_last_step(wait(Cursor), Goal, Answer, Continuation) :-
    stst_save(Continuation, Goal, true, Saved),
    stst_suspend(Cursor, [Answer|Saved]),
    fail.
stst_last_step(pruned(Step), Goal, Answer, Continuation) :-
    (   stst_clauses_barrier(Continuation, Barrier)
    ->  '$set_current_B'(Barrier),
        fail
    ;   stst_last_step(Step, Goal, Answer, Continuation)
    ).

% Cutting through catch/3 would leave its handler in place.
stst_clauses_barrier(then(_, Outer), Barrier) :-
    stst_clauses_barrier(Outer, Barrier).
stst_clauses_barrier(insert(_, _, Barrier), Barrier).

%   stst_save(+Continuation, +Waiting, +Inner, -Saved): makes one goal of a continuation.

stst_save(then(Goal, Outer), Waiting, Inner, Saved) :-
    (   stst_body_hazard(Goal, Found),
        ( Inner == true -> Position = first ; Position = later ),
        ( stst_within_catch(Outer) -> Caught = true ; Caught = false ),
        stst_hazard_applies(Found, Position, Caught, Hazard)
    ->  stst_incomplete(Waiting, Hazard)
    ;   Inner == true
    ->  stst_save(Outer, Waiting, Goal, Saved)
    ;   stst_save(Outer, Waiting, (Inner, Goal), Saved)
    ).
stst_save(catching(Ball, Recovery, Outer), Waiting, Inner, Saved) :-
    stst_save(Outer, Waiting, catch(Inner, Ball, Recovery), Saved).
stst_save(insert(Frame, Answer, _), _, Goal, [Goal, Frame, Answer]).
stst_save(native, Waiting, _, _) :-
    stst_incomplete(Waiting, native).

stst_within_catch(catching(_, _, _)).
stst_within_catch(then(_, Outer)) :-
    stst_within_catch(Outer).

%   stst_solve(+Goal, +Barrier, +Continuation)
%
%   Succeeds as Goal does. A cut in it goes to the choice point Barrier.

stst_solve(true, _, _) :-
    !.
stst_solve(!, Barrier, _) :-
    !,
    '$set_current_B'(Barrier).
stst_solve((First, Second), Barrier, Continuation) :-
    !,
    stst_solve(First, Barrier, then(Second, Continuation)),
    stst_solve(Second, Barrier, Continuation).
stst_solve((Left ; Right), Barrier, Continuation) :-
    !,
    stst_solve_either(Left, Right, Barrier, Continuation).
stst_solve((If -> Then), Barrier, Continuation) :-
    !,
    stst_solve_either((If -> Then), fail, Barrier, Continuation).
stst_solve((If *-> Then), Barrier, Continuation) :-
    !,
    stst_solve((call(If), Then), Barrier, Continuation).
stst_solve(catch(Goal, Ball, Recovery), _, Continuation) :-
    !,
    catch(stst_call(Goal, catching(Ball, Recovery, Continuation)),
          Ball,
          stst_call(Recovery, Continuation)).
stst_solve(Goal, _, Continuation) :-
    (   stst_table(Goal, Table, Clauses)
    ->  stst_tabled_call(Table, Clauses, Goal, Continuation)
    ;   predicate_property(Goal, public)
    ->  '$get_current_B'(Barrier),
        clause(Goal, Body),
        stst_solve(Body, Barrier, Continuation)
    ;   functor(Goal, Name, _),
        stst_meta_call(Name, Goal, Called)
    ->  stst_call(Called, Continuation)
    ;   call(Goal)
    ).

stst_solve_either((If -> Then), Else, Barrier, Continuation) :-
    !,
    (   call(If)
    ->  stst_solve(Then, Barrier, Continuation)
    ;   stst_solve(Else, Barrier, Continuation)
    ).
stst_solve_either((If *-> Then), Else, Barrier, Continuation) :-
    !,
    (   call(If)
    *-> stst_solve(Then, Barrier, Continuation)
    ;   stst_solve(Else, Barrier, Continuation)
    ).
stst_solve_either(Left, Right, Barrier, Continuation) :-
    (   stst_solve(Left, Barrier, Continuation)
    ;   stst_solve(Right, Barrier, Continuation)
    ).

stst_call(Term, Continuation) :-
    (   callable(Term)
    ->  '$term_to_goal'(Term, none, Goal),
        '$get_current_B'(Barrier),
        stst_solve(Goal, Barrier, Continuation)
    ;   call(Term)
    ).

%   stst_meta_call(+Name, +Goal, -Called): the built-in predicates that recursion may pass through.
%   If the arguments are wrong it fails, and GNU Prolog raises its own error.

stst_meta_call(call, Goal, Called) :-
    Goal =.. [_, Closure|Extra],
    callable(Closure),
    Closure =.. Parts,
    append(Parts, Extra, All),
    Called =.. All.
stst_meta_call(call_with_args, Goal, Called) :-
    stst_meta_call(call, Goal, Called).
stst_meta_call(phrase, Goal, (Called, Left = Rest)) :-
    ( Goal = phrase(Body, List), Rest = [] ; Goal = phrase(Body, List, Rest) ),
    nonvar(Body),
    expand_term((phrase --> Body), (phrase(List, Left) :- Called)).
stst_meta_call(maplist, Goal, (Lists = Nils ; Lists = Cells, First, Others)) :-
    Goal =.. [_, Closure|Lists],
    Lists \== [],
    stst_list_shapes(Lists, Nils, Cells, Heads, Tails),
    First =.. [call, Closure|Heads],
    Others =.. [maplist, Closure|Tails].

stst_list_shapes([], [], [], [], []).
stst_list_shapes([_|Lists], [[]|Nils], [[Head|Tail]|Cells], [Head|Heads], [Tail|Tails]) :-
    stst_list_shapes(Lists, Nils, Cells, Heads, Tails).
