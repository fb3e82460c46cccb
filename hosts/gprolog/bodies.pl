% Translates the body of a clause. It passes the continuation where interpreter.pl would.

%   stst_body(+Body, +After, +Clause, ?K, -Code)//
%
%   After has the goals of Clause that follow Body, nearest first, and K is the continuation of
%   those, or `native`. The list has the head of each predicate that Body may pass it to.

stst_body(Goal, After, Clause, K, Code) -->
    { var(Goal) },
    !,
    stst_body(call(Goal), After, Clause, K, Code).
stst_body((First, Second), After, Clause, K, (FirstCode, SecondCode)) -->
    !,
    stst_body(First, [Second|After], Clause, K, FirstCode),
    stst_body(Second, After, Clause, K, SecondCode).
stst_body((Left ; Right), After, Clause, K, (LeftCode ; RightCode)) -->
    !,
    stst_branch_body(Left, After, Clause, K, LeftCode),
    stst_body(Right, After, Clause, K, RightCode).
stst_body((If -> Then), After, Clause, K, (IfCode -> ThenCode)) -->
    !,
    stst_body(If, [(!, Then)|After], Clause, K, IfCode),
    stst_body(Then, After, Clause, K, ThenCode).
stst_body((If *-> Then), After, Clause, K, (IfCode *-> ThenCode)) -->
    !,
    stst_body(If, [Then|After], Clause, K, IfCode),
    stst_body(Then, After, Clause, K, ThenCode).
stst_body(\+ Goal, After, Clause, K, stst_not_provable(Goal, Continuation)) -->
    { K \== native, ( var(Goal) -> true ; functor(Goal, call, _) -> true ; stst_table(Goal, _, _) ) },
    !,
    ['$unknown'],
    { stst_compiled_continuation(After, true, Clause, K, Continuation) }.
stst_body(catch(Goal, Ball, Recovery), After, Clause, K, catch(GoalCode, Ball, RecoveryCode)) -->
    { K \== native },
    !,
    { stst_compiled_continuation(After, '$compiled', Clause, K, Outer) },
    stst_body(Goal, [], Clause, catching(_, _, Outer), GoalCode),
    stst_body(Recovery, After, Clause, K, RecoveryCode).
stst_body(Goal, After, Clause, K, Code) -->
    { functor(Goal, Name, _), \+ stst_unit(Goal, _), \+ stst_table(Goal, _, _) },
    { K \== native, Name \== (\+), stst_passes_continuation(Name), predicate_property(Goal, native_code) },
    !,
    stst_meta_body(Name, Goal, After, Clause, K, Code).
stst_body(Goal, After, Clause, K, Code) -->
    { stst_table(Goal, _, _) -> Before = true ; Before = '$compiled' },
    (   { stst_table(Goal, _, _) ; stst_unit(Goal, static) }
    ->  { functor(Goal, Name, Arity), functor(Head, Name, Arity) },
        [Head],
        {   K \== native,
            stst_takes_continuation(Head)
        ->  stst_compiled_continuation(After, Before, Clause, K, Continuation),
            stst_inner(Goal, Continuation, Code)
        ;   stst_entry(Goal, Code)
        }
    ;   { stst_is_linked(Goal) }
    ->  { Code = Goal }
    ;   { stst_unit(Goal, facts) }
    ->  { Code = clause(Goal, true) }
    ;   { K == native ; \+ callable(Goal) }
    ->  { Code = call(Goal) }
    ;   ['$unknown'],
        { stst_compiled_continuation(After, Before, Clause, K, Continuation) },
        { Code = stst_dynamic_call(Goal, Continuation) }
    ).

% A condition with an else branch needs complete answers.
stst_branch_body(Branch, After, Clause, K, Code) -->
    (   { nonvar(Branch), Branch =.. [Arrow, If, Then], memberchk(Arrow, [->, *->]) }
    ->  { stst_body(If, [], Clause, native, IfCode, _, []) },
        stst_body(Then, After, Clause, K, ThenCode),
        { Code =.. [Arrow, IfCode, ThenCode] }
    ;   stst_body(Branch, After, Clause, K, Inner),
        % once/1, say, became a condition, which must not take the other branch for its else.
        { ( Inner = (_ -> _) ; Inner = (_ *-> _) ) -> Code = (Inner, true) ; Code = Inner }
    ).

stst_meta_body(tnot, tnot(Goal), After, Clause, K, stst_negated_call(Goal, Continuation)) -->
    !,
    ['$unknown'],
    { stst_compiled_continuation(After, true, Clause, K, Continuation) }.
stst_meta_body(once, once(Goal), After, Clause, K, Code) -->
    !,
    stst_body((Goal -> true), After, Clause, K, Code).
stst_meta_body(Name, Goal, After, Clause, K, Code) -->
    { Name \== maplist, catch(stst_meta_call(Name, Goal, Called), error(_, _), fail) },
    { \+ ( stst_body_goal(Called, Part), \+ callable(Part) ) },
    !,
    stst_body(Called, After, Clause, K, Inner),
    { stst_body_goal(Called, !) -> Code = call(Inner) ; Code = Inner }.
stst_meta_body(Name, Goal, After, Clause, K, Code) -->
    ['$unknown'],
    { Goal =.. [_, Closure|Extra], ( Name == phrase -> Count = 2 ; length(Extra, Count) ) },
    { stst_compiled_continuation(After, '$compiled', Clause, K, Continuation) },
    { stst_clause_place(Clause, Place) },
    { Code = ( stst_plain_closure(Closure, Count, K) -> Goal ; stst_call(Goal, at(Place), Continuation) ) }.

stst_is_linked(Goal) :-
    callable(Goal),
    \+ stst_unit(Goal, _),
    (   predicate_property(Goal, native_code)
    ;   predicate_property(Goal, control_construct)
    ;   stst_for_gplc(foreign(Template, _)),
        functor(Template, Name, Arity),
        functor(Goal, Name, Arity)
    ).

% Compiled code is never saved, so only the parts that have a hazard show in its continuation.
stst_compiled_continuation([], _, _, K, K).
stst_compiled_continuation([Rest|After], Before, Clause, K, Continuation) :-
    stst_hazard(Rest, Before, Hazard),
    (   Hazard == none
    ->  Continuation = Outer
    ;   stst_clause_place(Clause, Place),
        Continuation = compiled(Hazard, at(Place), Outer)
    ),
    stst_compiled_continuation(After, (Before, Rest), Clause, K, Outer).
