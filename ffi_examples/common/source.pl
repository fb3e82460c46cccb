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
    \+ ( member(Argument, Arguments), nonvar(Argument) ),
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
%   A call that Body follows cannot be suspended. Suspending makes the call fail for now, and the
%   alternatives that a cut would have removed, or that expect a loop to be over, would run.

stst_body_hazard(Body, cut) :-
    stst_body_goal(Body, !),
    !.
stst_body_hazard(Body, loop) :-
    stst_ends_in_failure(Body),
    Body = (_, _).

stst_ends_in_failure(Body) :-
    nonvar(Body),
    (   Body = (_, Rest)
    ->  stst_ends_in_failure(Rest)
    ;   memberchk(Body, [fail, false])
    ).

%!  stst_incomplete(+Goal, +Hazard)
%
%   Refuses to suspend Goal.

stst_incomplete(Goal, Hazard) :-
    stst_hazard_text(Hazard, Text),
    throw(error(permission_error(suspend, incomplete_table, Goal), context(_, Text))).

stst_hazard_text(cut, 'a cut, a negation or a condition needs it complete').
stst_hazard_text(loop, 'a loop over its answers needs it complete').
stst_hazard_text(native, 'a negation, a condition or a built-in predicate needs it complete').
stst_hazard_text(opaque, 'the built-in predicate that calls it needs it complete').
