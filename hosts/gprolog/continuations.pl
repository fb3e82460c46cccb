% What is left to do after a goal. GNU Prolog cannot capture that, so both the interpreter and
% translated code pass it along as a term, innermost part first:
%
%   then(Goal, Clause, Outer)         Goal, a part of Clause, is still to be interpreted
%   compiled(Hazard, Clause, Outer)   compiled code is still to run; only its hazard is known
%   catching(Ball, Recovery, Outer)   all so far is within catch/3
%   reluctant(Outer)                  the goal should be completed at once if it can be
%   insert(Frame, Answer, Barrier)    the end: a generator's answer, and the cut of its clauses
%   native                            the end: the query, a negation or a built-in predicate
%
% A call that waits for answers fails for now. A hazard is code that could tell.

%   stst_save(+Continuation, +Inner, -Hazards, -Saved)
%
%   Saved is suspend(Goal, Frame, Answer), with the whole continuation as one goal, or
%   run_again(Frame) if some of it is compiled. Inner is the goal so far, or `compiled`.

stst_save(then(Part, Around, Outer), Inner, Hazards, Saved) :-
    ( Part = at(Known):Goal -> Clause = at(Known) ; Goal = Part, Clause = Around ),
    stst_hazard(Goal, Inner, Hazard),
    stst_add_hazard(Hazard, Clause, Outer, Hazards, Others),
    (   stst_commits(Goal)
    ->  stst_clause_place(Clause, Place),
        stst_join_goals(Inner, at(Place):Goal, Both)
    ;   stst_join_goals(Inner, Goal, Both)
    ),
    stst_save(Outer, Both, Others, Saved).
stst_save(compiled(Hazard, Clause, Outer), _, Hazards, Saved) :-
    stst_add_hazard(Hazard, Clause, Outer, Hazards, Others),
    stst_save(Outer, '$compiled', Others, Saved).
stst_save(catching(Ball, Recovery, Outer), Inner, Hazards, Saved) :-
    (   Inner == '$compiled'
    ->  stst_save(Outer, Inner, Hazards, Saved)
    ;   stst_save(Outer, catch(Inner, Ball, Recovery), Hazards, Saved)
    ).
stst_save(reluctant(Outer), Inner, [reluctant|Hazards], Saved) :-
    stst_save(Outer, Inner, Hazards, Saved).
stst_save(insert(Frame, Answer, _), Inner, [], Saved) :-
    (   Inner == '$compiled'
    ->  Saved = run_again(Frame)
    ;   Saved = suspend(Inner, Frame, Answer)
    ).
stst_save(native, _, [refused(native)], none).

stst_join_goals(true, Goal, Goal) :-
    !.
stst_join_goals('$compiled', _, '$compiled') :-
    !.
stst_join_goals(Inner, Goal, (Inner, Goal)).

% Such a goal may yet cause a warning, so it is saved with the place of its clause.
stst_commits((First, Second)) :-
    ( stst_commits(First) -> true ; stst_commits(Second) ).
stst_commits((Left ; Right)) :-
    (   ( Left = (_ -> Then) -> stst_commits(Then) ; stst_commits(Left) )
    ->  true
    ;   stst_commits(Right)
    ).
stst_commits((_ -> _)).
stst_commits(once(_)).
stst_commits(!).

%   stst_hazard(+Rest, +Inner, -Hazard): of the goal Rest, when Inner runs before it.

stst_hazard(Rest, Inner, Hazard) :-
    (   stst_never_exits(Rest)
    ->  (   stst_body_goal(Rest, throw(_))
        ->  Hazard = throw
        ;   stst_leaves_no_trace((Inner, Rest))
        ->  Hazard = none
        ;   stst_body_goal(Rest, !)
        ->  Hazard = negation
        ;   Hazard = loop
        )
    ;   stst_body_goal(Rest, !)
    ->  ( stst_cuts_and_fails(Rest) -> Hazard = negation ; Hazard = cut )
    ;   Hazard = none
    ).

stst_cuts_and_fails(Body) :-
    nonvar(Body),
    (   Body = (First, Second),
        stst_body_goal(First, !),
        stst_never_exits(Second),
        \+ stst_body_goal(Second, throw(_))
    ->  true
    ;   memberchk(Body, [(Left, Right), (Left ; Right), (Left -> Right), (Left *-> Right)]),
        ( stst_cuts_and_fails(Left) ; stst_cuts_and_fails(Right) )
    ).

stst_leaves_no_trace(Goal) :-
    nonvar(Goal),
    (   ( Goal = (Left, Right) ; Goal = (Left ; Right) )
    ->  stst_leaves_no_trace(Left),
        stst_leaves_no_trace(Right)
    ;   Goal = (\+ Negated)
    ->  stst_leaves_no_trace(Negated)
    ;   memberchk(Goal, [ true, fail, false, undefined, tnot(_), _ = _, _ \= _, _ == _, _ \== _,
                          _ is _, _ =:= _, _ =\= _, _ < _, _ =< _, _ > _, _ >= _ ])
    ->  true
    ;   \+ \+ stst_table(Goal, _, _)
    ).

stst_add_hazard(none, _, _, Hazards, Hazards).
stst_add_hazard(cut, Clause, _, [cut(Clause)|Hazards], Hazards).
stst_add_hazard(negation, _, _, [refused(condition)|Hazards], Hazards).
stst_add_hazard(loop, _, _, [refused(loop)|Hazards], Hazards).
stst_add_hazard(throw, _, Outer, Hazards, Others) :-
    (   stst_within_catch(Outer)
    ->  Hazards = [refused(cut)|Others]
    ;   Hazards = Others
    ).

stst_within_catch(catching(_, _, _)).
stst_within_catch(then(_, _, Outer)) :-
    stst_within_catch(Outer).
stst_within_catch(compiled(_, _, Outer)) :-
    stst_within_catch(Outer).

%   stst_accept_hazards(+Hazards, +Goal): lets the recursive call Goal wait, or raises an error.

stst_accept_hazards([], _) :-
    !.
stst_accept_hazards([reluctant|Hazards], Goal) :-
    !,
    stst_accept_hazards(Hazards, Goal).
stst_accept_hazards(Hazards, Goal) :-
    (   memberchk(refused(Why), Hazards)
    ->  stst_incomplete(Goal, Why)
    ;   g_read(stst_recursive_cut, error)
    ->  stst_incomplete(Goal, cut)
    ;   stst_warn_of_cuts(Hazards, Goal)
    ).

stst_warn_of_cuts([], _).
stst_warn_of_cuts([cut(Clause)|Hazards], Goal) :-
    stst_clause_place(Clause, Place),
    functor(Goal, Name, Arity),
    stst_warn_once(Place, cut(Name/Arity)),
    stst_warn_of_cuts(Hazards, Goal).

% Cutting through catch/3 would leave its handler in place.
stst_clauses_barrier(then(_, _, Outer), Barrier) :-
    stst_clauses_barrier(Outer, Barrier).
stst_clauses_barrier(compiled(_, _, Outer), Barrier) :-
    stst_clauses_barrier(Outer, Barrier).
stst_clauses_barrier(reluctant(Outer), Barrier) :-
    stst_clauses_barrier(Outer, Barrier).
stst_clauses_barrier(insert(_, _, Barrier), Barrier).
