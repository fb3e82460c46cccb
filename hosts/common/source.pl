% What both bindings need to know about Prolog source. GNU Prolog has no modules, hence the prefix.

%!  stst_table_specs(+Spec, +Module, +Mode, -Tables)
%
%   Tables has table(Module:Name/Arity, Mode, ArgumentModes) for each predicate of a tabling
%   directive, and other(Module:Spec) for each part that asks for something else. ArgumentModes is
%   [] for a plain table. Otherwise it has, for each argument, one of index, min, max, first, last,
%   sum, all, lattice(Module:Name) and po(Module:Name).

stst_table_specs(Spec, Module, Mode, Tables) :-
    stst_table_specs(Spec, Module, Mode, Tables, []).

stst_table_specs(Spec, _, _, _, _) :-
    var(Spec),
    !,
    throw(error(instantiation_error, _)).
stst_table_specs([], _, _, Rest, Rest) :-
    !.
stst_table_specs(Spec, Module, Mode, List, Rest) :-
    ( Spec = [First|Second] ; Spec = (First, Second) ),
    !,
    stst_table_specs(First, Module, Mode, List, Middle),
    stst_table_specs(Second, Module, Mode, Middle, Rest).
stst_table_specs(Module:Spec, _, Mode, List, Rest) :-
    atom(Module),
    !,
    stst_table_specs(Spec, Module, Mode, List, Rest).
stst_table_specs(as(Spec, Mode), Module, _, List, Rest) :-
    stst_mode(Mode),
    !,
    stst_table_specs(Spec, Module, Mode, List, Rest).
stst_table_specs(Spec, Module, Mode, [table(Module:Indicator, Mode, Modes)|Rest], Rest) :-
    (   stst_indicator(Spec, Indicator)
    ->  Modes = []
    ;   stst_moded_head(Spec, Module, Indicator, Modes)
    ),
    !.
stst_table_specs(Spec, Module, _, [other(Module:Spec)|Rest], Rest).

stst_moded_head(Head, Module, Name/Arity, Modes) :-
    compound(Head),
    Head =.. [Name|Arguments],
    length(Arguments, Arity),
    stst_argument_modes(Arguments, Module, Written),
    (   member(Mode, Written),
        Mode \== index
    ->  Modes = Written
    ;   Modes = []
    ).

stst_argument_modes([], _, []).
stst_argument_modes([Argument|Arguments], Module, [Mode|Modes]) :-
    stst_argument_mode(Argument, Module, Mode),
    !,
    stst_argument_modes(Arguments, Module, Modes).

stst_argument_mode(Variable, _, index) :-
    var(Variable).
stst_argument_mode(Mode, _, Mode) :-
    memberchk(Mode, [index, min, max, first, last, sum, all]).
stst_argument_mode(+, _, index).
stst_argument_mode(-, _, first).
stst_argument_mode(lattice(Join), Module, lattice(Closure)) :-
    stst_closure(Join, Module, 3, Closure).
stst_argument_mode(po(Order), Module, po(Closure)) :-
    stst_closure(Order, Module, 2, Closure).

% A name, an indicator or a head.
stst_closure(Spec, Module, Arity, Closure) :-
    callable(Spec),
    (   Spec = Other:Inner
    ->  atom(Other),
        stst_closure(Inner, Other, Arity, Closure)
    ;   atom(Spec)
    ->  Closure = Module:Spec
    ;   Spec = Name/Written
    ->  Written == Arity,
        stst_closure(Name, Module, Arity, Closure)
    ;   functor(Spec, Name, Arity),
        Closure = Module:Name
    ).

%!  stst_unpaired_modes(+ArgumentModes, -Text)
%
%   The modes read as "the route of the least cost", which is what B-Prolog and Picat make of
%   trip(+,+,-,min). Here each argument is combined on its own. Text is the warning.

stst_unpaired_modes(Modes, Text) :-
    once(( member(Kept, Modes), memberchk(Kept, [first, last]) )),
    once(( member(Best, Modes), memberchk(Best, [min, max]) )),
    stst_joined_atoms([ 'each argument is combined on its own, so the ', Kept,
                        ' value need not belong with the ', Best,
                        '; to keep them together, make them one argument Cost-Value with the mode ', Best ],
                      Text).

stst_joined_atoms([], '').
stst_joined_atoms([Atom|Atoms], Joined) :-
    stst_joined_atoms(Atoms, Rest),
    atom_concat(Atom, Rest, Joined).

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

%!  stst_incomplete(+Goal, +Hazard)
%
%   Refuses to suspend Goal.

stst_incomplete(Goal, Hazard) :-
    stst_hazard_text(Hazard, Text),
    throw(error(permission_error(suspend, incomplete_table, Goal), context(_, Text))).

stst_hazard_text(cut, 'a cut, a negation or a condition needs it complete').
stst_hazard_text(condition,
                 'a negation or a condition needs it complete; table the goal that is tested, and use tnot/1').
stst_hazard_text(loop,
                 'a loop over its answers needs it complete; an argument mode such as min may serve instead').
stst_hazard_text(native,
                 'a negation, a condition or a built-in predicate needs it complete; tnot/1 or an argument mode may serve instead').
stst_hazard_text(opaque,
                 'the built-in predicate that calls it needs it complete; an argument mode such as min may serve instead').
