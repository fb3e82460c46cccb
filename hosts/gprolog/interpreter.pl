% Runs the clauses under a tabled call that are not compiled, and keeps their continuation.

%   stst_solve(+Goal, +Barrier, +Clause, +Continuation)
%
%   Succeeds as Goal does. A cut in it goes to the choice point Barrier. Clause is the clause that
%   it is a part of, or that clause's place.

stst_solve(true, _, _, _) :-
    !.
stst_solve(!, Barrier, _, _) :-
    !,
    '$set_current_B'(Barrier).
stst_solve((First, Second), Barrier, Clause, Continuation) :-
    !,
    stst_solve(First, Barrier, Clause, then(Second, Clause, Continuation)),
    stst_solve(Second, Barrier, Clause, Continuation).
stst_solve((Left ; Right), Barrier, Clause, Continuation) :-
    !,
    stst_solve_either(Left, Right, Barrier, Clause, Continuation).
stst_solve((If -> Then), Barrier, Clause, Continuation) :-
    !,
    stst_call(If, Clause, then((!, Then), Clause, Continuation)),
    !,
    stst_solve(Then, Barrier, Clause, Continuation).
stst_solve((If *-> Then), Barrier, Clause, Continuation) :-
    !,
    stst_solve((call(If), Then), Barrier, Clause, Continuation).
stst_solve(\+ Goal, _, _, Continuation) :-
    !,
    stst_not_provable(Goal, Continuation).
stst_solve(catch(Goal, Ball, Recovery), _, Clause, Continuation) :-
    !,
    catch(stst_call(Goal, Clause, catching(Ball, Recovery, Continuation)),
          Ball,
          stst_call(Recovery, Clause, Continuation)).
stst_solve(Place:Goal, Barrier, _, Continuation) :-
    nonvar(Place),
    Place = at(_),
    !,
    stst_solve(Goal, Barrier, Place, Continuation).
stst_solve(stst_tabled_call(Key, Clauses, Goal, _), _, _, Continuation) :-
    !,
    stst_tabled_call(Key, Clauses, Goal, Continuation).
stst_solve(Goal, _, Clause, Continuation) :-
    functor(Goal, Name, Arity),
    (   stst_awaitable(Name, Arity, Table),
        stst_awaits(Table, Goal, Continuation)
    ->  fail
    ;   '$predicate_property2'(public, Name, Arity)
    ->  stst_solve_clauses(Goal, Continuation)
    ;   Goal = tnot(Negated)
    ->  stst_negated_call(Negated, Continuation)
    ;   stst_meta_call(Name, Goal, Called)
    ->  stst_call(Called, Clause, Continuation)
    ;   clause(stst_compiled(Goal, Inner), _)
    ->  call(Inner, compiled(none, none, Continuation))
    ;   call(Goal)
    ).

stst_solve_clauses(Goal, Continuation) :-
    '$get_current_B'(Barrier),
    clause(Goal, Body),
    stst_solve(Body, Barrier, (Goal :- Body), Continuation).

stst_solve_either((If -> Then), Else, Barrier, Clause, Continuation) :-
    !,
    (   call(If)
    ->  stst_solve(Then, Barrier, Clause, Continuation)
    ;   stst_solve(Else, Barrier, Clause, Continuation)
    ).
stst_solve_either((If *-> Then), Else, Barrier, Clause, Continuation) :-
    !,
    (   call(If)
    *-> stst_solve(Then, Barrier, Clause, Continuation)
    ;   stst_solve(Else, Barrier, Clause, Continuation)
    ).
stst_solve_either(Left, Right, Barrier, Clause, Continuation) :-
    (   stst_solve(Left, Barrier, Clause, Continuation)
    ;   stst_solve(Right, Barrier, Clause, Continuation)
    ).

stst_call(Term, Clause, Continuation) :-
    (   callable(Term)
    ->  '$term_to_goal'(Term, none, Goal),
        '$get_current_B'(Barrier),
        stst_solve(Goal, Barrier, Clause, Continuation)
    ;   call(Term)
    ).

%   stst_meta_call(+Name, +Goal, -Called): the built-in predicates that recursion may pass through.
%   If the arguments are wrong it fails, and GNU Prolog raises its own error.

stst_meta_call(once, once(Goal), (call(Goal) -> true)).
stst_meta_call(call, Goal, Called) :-
    Goal =.. [_, Closure|Extra],
    callable(Closure),
    Closure =.. Parts,
    append(Parts, Extra, All),
    Called =.. All.
stst_meta_call(call_with_args, Goal, Called) :-
    stst_meta_call(call, Goal, Called).
stst_meta_call(phrase, Goal, (Called, Left = Rest)) :-
    ( Goal = phrase(Body, List), Rest = [] ; Goal = phrase(Body, List, Rest) ),
    nonvar(Body),
    expand_term((phrase --> Body), (phrase(List, Left) :- Called)).
stst_meta_call(maplist, Goal, (Lists = Nils ; Lists = Cells, First, Others)) :-
    Goal =.. [_, Closure|Lists],
    Lists \== [],
    stst_list_shapes(Lists, Nils, Cells, Heads, Tails),
    First =.. [call, Closure|Heads],
    Others =.. [maplist, Closure|Tails].

stst_list_shapes([], [], [], [], []).
stst_list_shapes([_|Lists], [[]|Nils], [[Head|Tail]|Cells], [Head|Heads], [Tail|Tails]) :-
    stst_list_shapes(Lists, Nils, Cells, Heads, Tails).
