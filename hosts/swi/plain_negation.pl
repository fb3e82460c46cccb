% `\+` over a ground recursive call means tnot/1. Included by stst.pl.
%
% The call finds the choice point of its `\+`, and has the generator run tnot/1 and then the code
% after the `\+`. It then fails past that choice point, as the code has been seen to.

%   negate_instead(+Negation, +Id, +Goal, +Clauses)
%
%   Never succeeds in place of the `\+`: it succeeds, having done nothing, only if it cannot serve.

negate_instead(Negation, Id, Goal, Clauses) :-
    Ball = stst_negated(Negation, tabled_call(not(Id), Goal, Clauses), refused),
    (   try_shift(Ball)
    ;   arg(3, Ball, served)
    ->  arg(1, Negation, Older),
        prolog_cut_to(Older),
        fail
    ;   true
    ).

%   The side of the generator. Succeeds if it should stop early.

shifted_negation(Ball, Frames, Answer) :-
    Ball = stst_negated(Negation, Negated, _),
    after_negation(Negation, Frames, Later),
    unlimited(judge(Later, Hazard)),
    (   Hazard = cut(Cutting)
    ->  arg(2, Negated, Goal),
        may_cut(Cutting, Goal)
    ;   Hazard == none
    ),
    nb_setarg(3, Ball, served),
    work(run(Answer), negation_then(Negated, Later)).

negation_then(Negated, Frames) :-
    call(Negated),
    call_continuation(Frames).

%   delayed(+Delay, +Call, +Goal, +Clauses)
%
%   An undefined answer. Which subgoals of a recursion are complete by now depends on the order of
%   calls, so under `\+` it is enough that the predicates are recursive.

delayed(Delay, Call, Goal, Clauses) :-
    prolog_current_choice(Choice),
    (   nonvar(Call),
        ( Call = demanded(Id) -> true ; Id = Call ),
        integer(Id),
        running_table(Running),
        enclosing_negation(Choice, Negation),
        ground(Goal),
        calls_back(Id, Running)
    ->  negate_instead(Negation, Id, Goal, Clauses)
    ;   true
    ),
    add_delay(Delay).

:- dynamic known_to_call/3.             % Id, Id, Boolean
:- volatile known_to_call/3.

calls_back(Id, Id) :-
    !.
calls_back(Id, Running) :-
    (   known_to_call(Id, Running, Calls)
    ->  true
    ;   (   declared(_, Caller, Id, _),
            declared(_, Callee, Running, _),
            notrace(may_call(Caller, Callee))
        ->  Calls = true
        ;   Calls = false
        ),
        assertz(known_to_call(Id, Running, Calls))
    ),
    Calls == true.
