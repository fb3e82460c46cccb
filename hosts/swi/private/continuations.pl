:- module(stst_continuations,
          [ continuation_hazard/2,      % +Frames, -Hazard
            ends_clause/2,              % +Frame, +Caller
            enclosing_negation/2,       % +Choice, -Negation
            after_negation/3,           % +Negation, +Frames, -Later
            harmless_frame/1,           % +Frame
            is_scoped/1,                % +Frames
            forget_continuations/0
          ]).

/** <module> Which continuations may be suspended

A suspended call fails for now. That is sound only if nothing takes the failure for the end of
the call's answers. So, before suspending, we ask what each frame of the continuation has left to
do. That costs nothing where tables are complete.
*/

:- set_prolog_flag(generate_debug_info, false).

:- use_module(library(lists), [append/3, member/2]).
:- use_module(instructions).
:- use_module('../source', [stst_body_goal/2, stst_body_hazard/2]).

:- dynamic
    known_effects/3,                    % Clause, PC, Effects
    known_acting/3,                     % Clause, PC, Boolean
    known_negation/3,                   % Clause, the PC of a choice, none or that of the return
    known_rest/3.                       % Clause, PC, nothing or reset or something
:- volatile
    known_effects/3,
    known_acting/3,
    known_negation/3,
    known_rest/3.

%!  forget_continuations is det.
%
%   Empties the caches, which keep erased clauses alive.

forget_continuations :-
    retractall(known_effects(_, _, _)),
    retractall(known_acting(_, _, _)),
    retractall(known_negation(_, _, _)),
    retractall(known_rest(_, _, _)).

% Asserted rules may come and go for ever, so the caches start again now and then.
remember(Fact) :-
    flag(stst_known_places, Count, (Count + 1) mod 10000),
    (   Count =:= 0
    ->  forget_continuations
    ;   true
    ),
    assertz(Fact).

%!  ends_clause(+Frame, +Caller) is semidet.
%
%   Nothing is left to do between the running Frame and a reset/3 that the predicate Caller called.
%   Looks at a few frames only.

ends_clause(Frame, Caller) :-
    ends_clause(Frame, Caller, 6).

ends_clause(Frame, Caller, Left) :-
    prolog_frame_attribute(Frame, pc, PC),
    prolog_frame_attribute(Frame, parent, Parent),
    prolog_frame_attribute(Parent, clause, Clause),
    place_rest(Clause, PC, Rest),
    (   Rest == nothing
    ->  succ(Fewer, Left),
        ends_clause(Parent, Caller, Fewer)
    ;   Rest == reset,
        prolog_frame_attribute(Parent, parent, Outer),
        prolog_frame_attribute(Outer, predicate_indicator, Caller)
    ).

place_rest(Clause, PC, Rest) :-
    (   known_rest(Clause, PC, Known)
    ->  true
    ;   code_rest(Clause, PC, Known),
        remember(known_rest(Clause, PC, Known))
    ),
    Rest = Known.

%!  enclosing_negation(+Choice, -Negation) is semidet.
%
%   The newest choice point is that of a `\+` around one call: of a tabled predicate, or of a goal
%   that is passed as a term. Negation is negation(Older, Clause, PC, Else), with the choice point
%   before it, where the call returns to, and where the clause goes on if the call fails.

enclosing_negation(Choice, Negation) :-
    prolog_choice_attribute(Choice, type, Type),
    prolog_choice_attribute(Choice, parent, Older),
    (   Type == debug
    ->  enclosing_negation(Older, Negation)
    ;   Type == jump,
        prolog_choice_attribute(Choice, pc, Else),
        prolog_choice_attribute(Choice, frame, Frame),
        prolog_frame_attribute(Frame, clause, Clause),
        (   known_negation(Clause, Else, PC)
        ->  true
        ;   ( code_negation(Clause, Else, PC, Callee), may_be_tabled(Callee) -> true ; PC = none ),
            remember(known_negation(Clause, Else, PC))
        ),
        PC \== none,
        Negation = negation(Older, Clause, PC, Else)
    ).

may_be_tabled(Module:Name/Arity) :-
    (   memberchk(Name, [call, '$meta_call'])
    ->  true
    ;   functor(Head, Name, Arity),
        predicate_property(Module:Head, tabled)
    ).

%!  after_negation(+Negation, +Frames, -Later) is semidet.
%
%   Frames is the continuation of the negated call, and Later that of the `\+`. A continuation keeps
%   the variables of all the code that follows its place, so moving the place is enough.

after_negation(Negation, [Frame|Frames], Later) :-
    (   Frame = call(Scope)
    ->  Scope =.. [Name, call_continuation(Inner)|Rest],
        (   Inner == []
        ->  after_negation(Negation, Frames, Later)
        ;   after_negation(Negation, Inner, Moved),
            Rescoped =.. [Name, call_continuation(Moved)|Rest],
            Later = [call(Rescoped)|Frames]
        )
    ;   compound_name_arguments(Frame, '$cont$', [Context, Clause, PC|Slots]),
        (   Negation = negation(_, Clause, PC, Else)
        ->  compound_name_arguments(Moved, '$cont$', [Context, Clause, Else|Slots]),
            Later = [Moved|Frames]
        ;   ( clause_property(Clause, module(stst)) -> true ; place_rest(Clause, PC, nothing) ),
            after_negation(Negation, Frames, Later)
        )
    ).

%!  harmless_frame(+Frame) is semidet.
%
%   Frames at this place in this clause are no hazard, unless others are.

harmless_frame(Frame) :-
    frame_place(Frame, Clause, PC),
    \+ interpreter(Clause),
    place_effects(Clause, PC, []).

%!  is_scoped(+Frames) is semidet.
%
%   The call stands under catch/3, reset/3 or setup_call_cleanup/3, which would apply to each
%   resumption separately.

is_scoped(Frames) :-
    member(Frame, Frames),
    (   frame_place(Frame, Clause, PC)
    ->  place_effects(Clause, PC, Effects),
        memberchk(cleanup, Effects)
    ;   true
    ),
    !.

%!  continuation_hazard(+Frames, -Hazard) is semidet.
%
%   Hazard is `condition`, `loop` or `opaque` if suspending would give wrong answers. Failing that,
%   it is cut(Clauses) if a cut would prune less than it should. Clauses has the clause with the
%   cut, and then its callers.

continuation_hazard(Frames, Hazard) :-
    phrase(steps(Frames, uncaught), Steps),
    (   unsound(Steps, Found)
    ->  Hazard = Found
    ;   append(_, Rest, Steps),
        Rest = [Step|_],
        has(cut, Step)
    ->  findall(Clause, ( member(step(Frame, _, _), Rest), frame_place(Frame, Clause, _) ),
                Clauses),
        Hazard = cut(Clauses)
    ).

steps([], _) -->
    [].
steps([Frame|Frames], Caught) -->
    (   { Frame = call(Scope), arg(1, Scope, call_continuation(Inner)) }    % catch/3 or reset/3
    ->  steps(Inner, caught)
    ;   { frame_effects(Frame, Effects) },
        [step(Frame, Effects, Caught)]
    ),
    steps(Frames, Caught).

has(Effect, step(_, Effects, _)) :-
    memberchk(Effect, Effects).

% A failure is harmless if nothing can tell that it came early.
unsound(Steps, Hazard) :-
    append(Before, [Step|_], Steps),
    (   member(Hazard, [condition, loop, opaque]),
        has(Hazard, Step)
    ;   has(throws, Step),
        Step = step(_, _, caught),
        Hazard = condition
    ;   has(fails, Step),
        member(Earlier, [Step|Before]),
        (   has(cut, Earlier)
        ->  Hazard = condition
        ;   acts(Earlier),
            Hazard = loop
        )
    ).

frame_place(Frame, Clause, PC) :-
    compound_name_arguments(Frame, '$cont$', [_, Clause, PC|_]).

frame_effects(Frame, Effects) :-
    (   frame_place(Frame, Clause, PC)
    ->  place_effects(Clause, PC, Compiled),
        findall(Effect, ( interpreter(Clause), arg(_, Frame, Body), body_effect(Body, Effect) ),
                Effects, Compiled)
    ;   Effects = [opaque]
    ).

place_effects(Clause, PC, Effects) :-
    (   known_effects(Clause, PC, Known)
    ->  true
    ;   code_effects(Clause, PC, Known),
        remember(known_effects(Clause, PC, Known))
    ),
    Effects = Known.

acts(step(Frame, _, _)) :-
    frame_place(Frame, Clause, PC),
    (   known_acting(Clause, PC, Acts)
    ->  true
    ;   ( code_acts(Clause, PC) -> Acts = true ; Acts = false ),
        remember(known_acting(Clause, PC, Acts))
    ),
    Acts == true.

% Under reset/3, call/1 interprets control structures, so what is left to run is a term.
interpreter(Clause) :-
    clause_property(Clause, predicate(system:'$meta_call'/3)).

body_effect(Body, Effect) :-
    stst_body_hazard(Body, Hazard),
    memberchk(Hazard-Effect, [cut-condition, loop-fails, fail-fails, throw-throws]).
body_effect(Body, Effect) :-
    body_calls(Body, Indicator),
    (   updates(Indicator)
    ->  body_calls(Body, arg/3),
        Effect = loop
    ;   Indicator = add_nb_set/_
    ->  Effect = loop
    ;   goal_effect(Indicator, Effect)
    ).

body_calls(Body, Name/Arity) :-
    stst_body_goal(Body, Goal),
    callable(Goal),
    functor(Goal, Name, Arity, _).
