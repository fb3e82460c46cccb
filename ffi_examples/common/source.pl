% What both bindings need to know about Prolog source. GNU Prolog has no modules, hence the prefix.

%!  stst_declarations(+Spec, +Module, +Mode, -Declarations)
%
%   Declarations has table(Module:Name/Arity, Mode) for each predicate of a tabling directive, and
%   other(Module:Spec) for each part that asks for something else.

stst_declarations(Spec, Module, Mode, Declarations) :-
    stst_declarations(Spec, Module, Mode, Declarations, []).

stst_declarations(Spec, _, _, _, _) :-
    var(Spec),
    !,
    throw(error(instantiation_error, _)).
stst_declarations([], _, _, Rest, Rest) :-
    !.
stst_declarations(Spec, Module, Mode, List, Rest) :-
    ( Spec = [First|Second] ; Spec = (First, Second) ),
    !,
    stst_declarations(First, Module, Mode, List, Middle),
    stst_declarations(Second, Module, Mode, Middle, Rest).
stst_declarations(Module:Spec, _, Mode, List, Rest) :-
    atom(Module),
    !,
    stst_declarations(Spec, Module, Mode, List, Rest).
stst_declarations(as(Spec, Mode), Module, _, List, Rest) :-
    stst_mode(Mode),
    !,
    stst_declarations(Spec, Module, Mode, List, Rest).
stst_declarations(Spec, Module, Mode, [table(Module:Indicator, Mode)|Rest], Rest) :-
    stst_indicator(Spec, Indicator),
    !.
stst_declarations(Spec, Module, _, [other(Module:Spec)|Rest], Rest).

stst_mode(Mode) :-
    atom(Mode),
    memberchk(Mode, [variant, subsumptive, retroactive]).

stst_indicator(Name/Arity, Name/Arity) :-
    !,
    atom(Name),
    integer(Arity),
    Arity >= 0.
stst_indicator(Name//Written, Name/Arity) :-
    !,
    stst_indicator(Name/Written, _),
    Arity is Written + 2.
stst_indicator(Head, Name/Arity) :-
    callable(Head),
    Head =.. [Name|Arguments],
    ( member(Argument, Arguments), nonvar(Argument) -> fail ; true ),
    length(Arguments, Arity).

%!  stst_body_goal(+Body, -Goal)
%
%   Goal stands in Body where a cut would cut the whole clause.

stst_body_goal(Body, _) :-
    var(Body),
    !,
    fail.
stst_body_goal(Body, Goal) :-
    ( Body = (Left, Right) ; Body = (Left ; Right) ),
    !,
    (   stst_body_goal(Left, Goal)
    ;   stst_body_goal(Right, Goal)
    ).
stst_body_goal(Body, Goal) :-
    ( Body = (_ -> Inner) ; Body = (_ *-> Inner) ; Body = _:Inner ),
    !,
    stst_body_goal(Inner, Goal).
stst_body_goal(Goal, Goal).

%!  stst_body_hazard(+Body, -Hazard)
%
%   Why a call that Body follows may not be suspended. Suspending makes the call fail for now, so
%   alternatives would run that a `cut` was to remove, or that expect a `loop` to be over. Two
%   hazards depend on the rest of the continuation: a bare `fail` ends a loop if anything runs
%   before it, and a sure `throw` is a cut if it is within catch/3.

stst_body_hazard(Body, Hazard) :-
    (   stst_body_goal(Body, !)
    ->  Hazard = cut
    ;   stst_never_exits(Body)
    ->  (   stst_body_goal(Body, throw(_))
        ->  Hazard = throw
        ;   atom(Body)
        ->  Hazard = fail
        ;   Hazard = loop
        )
    ).

stst_never_exits(Body) :-
    nonvar(Body),
    (   ( Body = (_, Last) ; Body = (_ -> Last) )
    ->  stst_never_exits(Last)
    ;   Body = (Left ; Right)
    ->  stst_never_exits(Left),
        stst_never_exits(Right)
    ;   memberchk(Body, [fail, false, throw(_)])
    ).

%!  stst_hazard_applies(+Found, +Position, +Caught, -Hazard)
%
%   Position is `first` or `later` in the continuation; Caught is whether catch/3 is around it.

stst_hazard_applies(cut, _, _, cut).
stst_hazard_applies(loop, _, _, loop).
stst_hazard_applies(opaque, _, _, opaque).
stst_hazard_applies(fail, later, _, loop).
stst_hazard_applies(throw, _, true, cut).

%!  stst_incomplete(+Goal, +Hazard)
%
%   Refuses to suspend Goal.

stst_incomplete(Goal, Hazard) :-
    stst_hazard_text(Hazard, Text),
    throw(error(permission_error(suspend, incomplete_table, Goal), context(_, Text))).

stst_hazard_text(cut, 'a cut, a negation or a condition needs it complete').
stst_hazard_text(condition, 'a negation or a condition needs it complete').
stst_hazard_text(loop, 'a loop over its answers needs it complete').
stst_hazard_text(native, 'a negation, a condition or a built-in predicate needs it complete').
stst_hazard_text(opaque, 'the built-in predicate that calls it needs it complete').
