% A call that must wait for answers, included by stst.pl. It shifts to the reset/3 of work/2, which
% suspends its continuation or leaves it to find another way.

%   The side of the call. The second argument of the ball says why it was not suspended.

wait(Ball, _, _, _) :-
    try_shift(Ball).
wait(stst_wait(Answer, Hazard), Call, Goal, Clauses) :-
    prolog_current_choice(Choice),
    still_waiting,
    (   Call = demanded(Id),
        integer(Id),
        enclosing_negation(Choice, Negation),
        ground(Goal)
    ->  negate_instead(Negation, Id, Goal, Clauses)
    ;   true
    ),
    wait_despite(Hazard, Answer, Call, Goal, Clauses).

% Fails where findall/3 or foreign code stands between here and work/2.
try_shift(Ball) :-
    catch(shift_for_copy(Ball), error(existence_error(_, _), _), fail).

% First the library tries to complete the call where it stands. That is in vain for a variant
% table, where only true recursion waits, so a cut does not pay for it there.
wait_despite(Hazard, _, Call, Goal, Clauses) :-
    Call \= demanded(_),
    \+ ( Hazard = cut(_), called_table(Call, Id), declared_mode(Id, variant, _) ),
    !,
    answer_template(Goal, Template),
    template_call(demanded(Call), Goal, Template, Clauses).
wait_despite(cut(Cutting), Answer, _, Goal, _) :-
    may_cut(Cutting, Goal),
    !,
    shift_for_copy(stst_checked(Answer)).
wait_despite(opaque, _, Call, Goal, _) :-
    own_table_between(Theirs),
    called_table(Call, Id),
    table_indicator(Id, Ours),
    mixed_recursion(Goal, Ours, Theirs).
wait_despite(Hazard, _, _, Goal, _) :-
    functor(Hazard, Kind, _),
    stst_incomplete(Goal, Kind).

may_cut(Cutting, Goal) :-
    \+ current_prolog_flag(stst_recursive_cut, error),
    notrace(warn_of_cut(Cutting, Goal)).

%   shifted(+Ball, +Continuation, +Answer)
%
%   The side of the generator. Succeeds if it should stop early.

shifted(Ball, _, _) :-
    var(Ball),
    !,
    permission_error(shift_through, tabled_call, Ball).
shifted(Ball, call_continuation(Captured), Answer) :-
    Ball = stst_wait(Wanted, _),
    !,
    without_try_shift(Captured, Frames),
    resumption(Frames, Wanted, Answer, Resume),
    suspend_harmless(Frames, Resume, Outcome),
    (   Outcome == stop
    ->  true
    ;   ( Outcome == unknown -> sound_to_suspend(Frames, Ball) ; true ),
        suspend_with_delays(Frames, Wanted, Answer)
    ).
shifted(stst_await(Id, Goal), call_continuation(Captured), Answer) :-
    !,
    without_try_shift(Captured, Frames),
    resumption(Frames, _, Answer, Resume),
    await_harmless(Id, Goal, Frames, Resume),
    awaiting(Id, Goal, Frames, Resume).
shifted(stst_offer(Wanted), call_continuation(Frames), Answer) :-
    !,
    Frames == [],
    term_attvars(Answer, []),
    clause_delays([]),
    forward(forward(Wanted, Answer)).
shifted(stst_checked(Wanted), call_continuation(Frames), Answer) :-
    !,
    suspend_with_delays(Frames, Wanted, Answer).
shifted(stst_pruned, _, _) :-
    !.
shifted(Ball, call_continuation(Frames), Answer) :-
    Ball = stst_negated(_, _, _),
    !,
    shifted_negation(Ball, Frames, Answer).
shifted(Ball, _, _) :-
    own_suspension(Ball, Goal, Theirs),
    running_table(Id),
    table_indicator(Id, Ours),
    mixed_recursion(Goal, Ours, Theirs).
shifted(Ball, _, _) :-
    permission_error(shift_through, tabled_call, Ball).

without_try_shift(Captured, Frames) :-
    (   Captured = [call(catch(call_continuation([]), _, _))|Rest]
    ->  Frames = Rest
    ;   Frames = Captured
    ).

% The work that resuming will be.
resumption([], Wanted, Answer, forward(Wanted, Answer)).
resumption([Frame|Frames], Wanted, Answer, resume(Wanted, [Frame|Frames], Answer)).

suspend_with_delays(Frames, Wanted, Answer) :-
    clause_delays(Delays),
    (   Delays == []
    ->  All = Frames
    ;   keep_delays(Delays),
        All = [call(stst:restore_delays(Delays))|Frames]
    ),
    resumption(All, Wanted, Answer, Resume),
    suspend(Resume).

% A refusal is left for the waiting call to raise, within the catch/3 calls around it.
sound_to_suspend(Frames, Ball) :-
    unlimited(judge(Frames, Hazard)),
    (   Hazard == none
    ->  true
    ;   nb_setarg(2, Ball, Hazard),
        fail
    ).

% The verdicts are cached, so a depth limit of the program's must not cut them short.
unlimited(Goal) :-
    notrace(call_with_depth_limit(Goal, 1_000_000_000, _)).

judge(Frames, Hazard) :-
    (   continuation_hazard(Frames, Found)
    ->  Hazard = Found
    ;   Hazard = none,
        forall(( member(Frame, Frames), harmless_frame(Frame) ), remember_harmless(Frame))
    ).
