% Tabled evaluation, included by stst.pl: the steps of calls.c, on reset/3 and shift/1.

ensure_table(Id) :-
    declared_mode(Id, Mode),
    once(definition(Head, _, Id, _)),
    functor(Head, Name, Arity),
    new_table(Id, Name, Arity, Mode).

%   call_body(?Call, ?Id, ?Goal, ?Clauses, -Body)
%
%   Body runs Call, a foreign predicate, and follows the steps that it gives. It is written out in
%   each wrapper, so that an answer costs no Prolog call. Work is never a last call, or det/1 would
%   take its failure for the caller's. No branch on the way to a shift has variables of its own,
%   which would keep its frame in the continuation.

call_body(Call, Id, Goal, Clauses,
          (   stst:Foreign,
              (   nonvar(Work)
              ->  stst:work(Work, Clauses),
                  fail
              ;   var(Step)
              ->  true
              ;   stst:last_step(Step, Id, Goal, Clauses)
              )
          )) :-
    Call =.. Parts,
    append(Parts, [Work, Step], All),
    Foreign =.. All.

term_expansion((Head :- follow(Call, Id, Goal, Clauses)), (Head :- Body)) :-
    call_body(Call, Id, Goal, Clauses, Body).

%   tabled_call(+Id, ?Goal, +Clauses): calling Clauses runs the predicate's clauses for Goal.

tabled_call(Id, Goal, Clauses) :-
    follow(call_table(Id, Goal), Id, Goal, Clauses).

template_call(Id, Goal, Template, Clauses) :-
    follow(call_table(Id, Goal, Template), Id, Goal, Clauses).

answer_template(Goal, Answer) :-
    term_variables(Goal, Variables),
    Answer =.. [ret|Variables].

% The shift is a last call, so that no frame of ours is in the continuation.
last_step(wait(Answer), _, Goal, _) :-
    wait(stst_wait(Answer, opaque), Goal).
last_step(offer(Wanted), _, _, _) :-
    prolog_current_frame(Frame),
    ends_clause(Frame, stst:work/2),
    shift_for_copy(stst_offer(Wanted)).
last_step(no_template, Id, Goal, Clauses) :-
    answer_template(Goal, Template),
    template_call(Id, Goal, Template, Clauses).
last_step(no_table, Id, Goal, Clauses) :-
    ensure_table(Id),
    tabled_call(Id, Goal, Clauses).
last_step(pruned, Id, Goal, Clauses) :-
    (   try_shift(stst_pruned)
    ;   tabled_call(Id, Goal, Clauses)
    ).

% The second argument of the ball is why the call was not suspended, if it was not.
wait(Ball, _) :-
    try_shift(Ball).
wait(stst_wait(Answer, Hazard), Goal) :-
    still_waiting,
    wait_despite(Hazard, Goal, Answer).

% Fails where findall/3 or foreign code stands between here and work/2.
try_shift(Ball) :-
    catch(shift_for_copy(Ball), error(existence_error(_, _), _), fail).

wait_despite(cut(Clauses), Goal, Answer) :-
    \+ current_prolog_flag(stst_recursive_cut, error),
    !,
    warn_of_cut(Clauses, Goal),
    shift_for_copy(stst_checked(Answer)).
wait_despite(Hazard, Goal, _) :-
    functor(Hazard, Kind, _),
    stst_incomplete(Goal, Kind).

%   Forwarding, as in forward.h. Succeeds if the generator should stop early.

forward(Forward, Templates) :-
    call(Forward, Templates, Outcome),
    (   Outcome == more
    ->  forward(Forward, Templates)
    ;   true
    ).

% The continuation is restored once, and backtracking runs it for every answer that is there.
resume(Wanted, Frames) :-
    consume(Wanted),
    call_continuation(Frames).

%   work(+Work, +Clauses)
%
%   Inserts Answer for each solution of a goal, and suspends the calls in it that wait. Succeeds if
%   the generator should stop early.

work(run(Answer), Goal) :-
    reset(Goal, Ball, Continuation),
    (   Continuation == 0
    ->  insert(Answer, _)
    ;   shifted(Ball, Continuation, Answer)
    ),
    !.
work(resume(Wanted, Frames, Answer), _) :-
    work(run(Answer), resume(Wanted, Frames)).
work(forward(Wanted, Answer), _) :-
    forward(forward_resumed, forward(Wanted, Answer)).
work(restart(Id), _) :-
    once(definition(Goal, _, Id, Clauses)),
    running_subgoal(Goal),
    answer_template(Goal, Answer),
    work(run(Answer), Clauses).

shifted(Ball, _, _) :-
    var(Ball),
    !,
    permission_error(shift_through, tabled_call, Ball).
shifted(Ball, call_continuation(Captured), Answer) :-
    Ball = stst_wait(Wanted, _),
    !,
    (   Captured = [call(catch(call_continuation([]), _, _))|Frames]    % of try_shift/1
    ->  true
    ;   Frames = Captured
    ),
    (   Frames == []
    ->  suspend(forward(Wanted, Answer), _)
    ;   Resume = resume(Wanted, Frames, Answer),
        suspend_harmless(Frames, Resume, Outcome),
        (   Outcome == unknown
        ->  suspend_if_sound(Frames, Resume, Ball)
        ;   true
        )
    ).
shifted(stst_offer(Wanted), call_continuation(Frames), Answer) :-
    !,
    Frames == [],
    forward(forward_offered, forward(Wanted, Answer)).
shifted(stst_checked(Wanted), call_continuation(Frames), Answer) :-
    !,
    suspend(resume(Wanted, Frames, Answer), _).
shifted(stst_pruned, _, _) :-
    !.
shifted(Ball, _, _) :-
    permission_error(shift_through, tabled_call, Ball).

% A refusal is left for the waiting call to raise, within the catch/3 calls around it. The
% verdicts are cached, so a depth limit of the program's must not cut them short.
suspend_if_sound(Frames, Resume, Ball) :-
    call_with_depth_limit(judge(Frames, Hazard), 1_000_000_000, _),
    (   Hazard == none
    ->  suspend(Resume, _)
    ;   nb_setarg(2, Ball, Hazard),
        fail
    ).

judge(Frames, Hazard) :-
    (   continuation_hazard(Frames, Found)
    ->  Hazard = Found
    ;   Hazard = none,
        forall(( member(Frame, Frames), harmless_frame(Frame) ), remember_harmless(Frame))
    ).
