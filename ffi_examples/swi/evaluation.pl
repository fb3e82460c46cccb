% Tabled evaluation, included by stst.pl: the steps of ../common/host.h, on reset/3 and shift/1.

:- thread_local
    space/1,
    entry/3.                            % Id, Space, Table
:- volatile
    space/1,
    entry/3.

thread_space(Space) :-
    space(Found),
    !,
    Space = Found.
thread_space(Space) :-
    sig_atomic(open_thread_space(Space)).

% The main thread's space goes with the process.
open_thread_space(Space) :-
    open_space(Space),
    assertz(space(Space)),
    (   thread_self(main)
    ->  true
    ;   prolog_listen(this_thread_exit, close_thread_space)
    ).

close_thread_space :-
    retractall(entry(_, _, _)),
    forall(retract(space(Space)), close_space(Space)).

table_entry(Id, Space, Table) :-
    entry(Id, Space, Table),
    !.
table_entry(Id, Space, Table) :-
    thread_space(Space),
    declared_mode(Id, Mode),
    once(definition(Id, Head, _)),
    functor(Head, Name, Arity),
    new_table(Space, Name, Arity, Mode, Id, Table),
    assertz(entry(Id, Space, Table)).

%!  tabled_call(+Id, +Goal, +Clauses)
%
%   The body of a tabled predicate. Calling Clauses runs its clauses for Goal.

:- public tabled_call/3.

tabled_call(Id, Goal, Clauses) :-
    table_entry(Id, Space, Table),
    answer_template(Goal, Answer),
    call_step(Space, Table, Goal, Step),
    step(Step, Space, Table, Goal, Answer, Clauses).

answer_template(Goal, Answer) :-
    term_variables(Goal, Variables),
    Answer =.. [answer|Variables].

step(run(Frame), Space, _, _, Answer, Clauses) :-
    produce(Clauses, Space, Frame, Answer).
step(restart(Frame, Id), Space, _, _, _, _) :-
    once(definition(Id, Goal, Clauses)),
    frame_subgoal(Space, Frame, Goal),
    answer_template(Goal, Answer),
    produce(Clauses, Space, Frame, Answer).
step(resume(Consumer, saved(Wanted, Frames, Frame, Answer)), Space, _, _, _, _) :-
    produce(resume(Space, Consumer, Wanted, Frames), Space, Frame, Answer).
step(load(Cursor), Space, Table, _, Answer, _) :-
    read_answer(Space, Table, Cursor, Answer).
step(wait(Cursor), _, _, Goal, Answer, _) :-
    wait(Cursor, Answer, Goal, refusal(opaque)).
step(pruned(Step), Space, Table, Goal, Answer, Clauses) :-
    (   try_shift(stst_pruned)
    ;   step(Step, Space, Table, Goal, Answer, Clauses)
    ).

% The shift is a last call, so that no frame of ours is in the continuation.
wait(Cursor, Answer, _, Refusal) :-
    try_shift(stst_wait(Cursor, Answer, Refusal)).
wait(_, _, Goal, refusal(Hazard)) :-
    Hazard \== none,
    stst_incomplete(Goal, Hazard).

% Fails where findall/3 or foreign code stands between here and produce/4.
try_shift(Ball) :-
    catch(shift_for_copy(Ball), error(existence_error(_, _), _), fail).

% The continuation is restored once, and backtracking runs it for every answer that is there.
resume(Space, Consumer, Wanted, Frames) :-
    read_answer(Space, 0, Consumer, Wanted),
    call_continuation(Frames).

%   produce(:Goal, +Space, +Frame, ?Answer)
%
%   Inserts Answer for each solution of Goal, suspends the calls in it that wait, and fails.

produce(Goal, Space, Frame, Answer) :-
    reset(Goal, Ball, Continuation),
    (   Continuation == 0
    ->  insert_stops(Space, Frame, Answer)
    ;   shift_stops(Ball, Continuation, Space, Frame, Answer)
    ),
    !,
    fail.

% A refusal is left for the waiting call to raise, within the catch/3 calls around it.
shift_stops(Ball, call_continuation(Captured), Space, Frame, Answer) :-
    nonvar(Ball),
    Ball = stst_wait(Cursor, Wanted, Refusal),
    !,
    without_try_shift(Captured, Frames),
    (   continuation_hazard(Frames, Hazard)
    ->  nb_setarg(1, Refusal, Hazard),
        fail
    ;   nb_setarg(1, Refusal, none),
        suspend_stops(Space, Cursor, saved(Wanted, Frames, Frame, Answer))
    ).
shift_stops(Ball, _, _, _, _) :-
    (   Ball == stst_pruned
    ->  true
    ;   permission_error(shift_through, tabled_call, Ball)
    ).

% Saves entering an empty catch/3 for each answer.
without_try_shift([call(catch(call_continuation([]), _, _))|Frames], Frames) :-
    !.
without_try_shift(Frames, Frames).
