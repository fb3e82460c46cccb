% The conditions of undefined answers, as goals and as clauses. Included by stst.pl.
% A literal of the library's is literal(Clause, Negated, Frame, Cursor, Delay), as in stst.h.

%   delay_goal(+Delay, -Literal): Module:Goal or tnot(Module:Goal), or `undefined` if it is gone.

delay_goal(Delay, Literal) :-
    (   delay_literals(Delay, [First|_])
    ->  literal_goal(First, Literal)
    ;   Literal = system:undefined
    ).

literal_goal(Literal, Shown) :-
    (   literal_atom(Literal, Atom)
    ->  shown_goal(Atom, Goal),
        ( arg(2, Literal, true) -> Shown = tnot(Goal) ; Shown = Goal )
    ;   Shown = system:undefined        % a saved table keeps no residual program
    ).

literal_atom(literal(_, _, Frame, Cursor, _), Module:Atom) :-
    Frame =\= 0,
    frame_goal(Frame, Module:Goal),
    (   Cursor =:= 0
    ->  true
    ;   answer_template(Goal, Answer),
        copy_term(Answer, Stored),
        answer_at(Cursor, Stored, _, _),
        unmarked(Stored, Answer)
    ),
    frame_facts(Frame, Id, _, _, _),
    without_store(Id, Goal, Atom, _).

% The helpers of negation.pl are shown as what they stand for.
shown_goal(Goal, Shown) :-
    (   Goal = stst:inherited(Literal)
    ->  Shown = Literal
    ;   Goal = stst:some(Called)
    ->  Shown = system:tabled_call(Called)
    ;   Shown = Goal
    ).

%   delay_condition(+Delay, -Condition): as a disjunction of conjunctions.

delay_condition(0, true) :-
    !.
delay_condition(Delay, Condition) :-
    (   delay_literals(Delay, [_|Literals])
    ->  literals_condition(Literals, Condition)
    ;   Condition = system:undefined
    ).

literals_condition([], system:undefined).
literals_condition([First|Rest], Condition) :-
    maplist(numbered_goal, [First|Rest], Numbered),
    group_pairs_by_key(Numbered, Grouped),
    pairs_values(Grouped, Bodies),
    maplist(comma_list, Conjunctions, Bodies),
    semicolon_list(Condition, Conjunctions).

numbered_goal(Literal, Clause-Goal) :-
    arg(1, Literal, Clause),
    literal_goal(Literal, Goal).

%   note_delays(+Literals, +Delays): saves looking for the delays of a condition that was just given.

note_delays(Literals, Delays) :-
    pairs_keys_values(Pairs, Literals, Delays),
    b_setval(stst_named, Pairs).

%   answer_delay(+Module:Goal, -Qualified, -Delay): Goal is an undefined answer of ours.

answer_delay(_:tabled_call(Goal), system:tabled_call(Goal), Delay) :-
    !,
    answer_delay(stst:some(Goal), _, Delay).
answer_delay(Module:Goal, Home:Goal, Delay) :-
    goal_declaration(Module:Goal, Home, Id),
    (   nb_current(stst_named, Pairs),
        member(Literal-Delay, Pairs),
        ( Literal =@= Home:Goal ; Literal =@= tnot(Home:Goal) ),
        delay_literals(Delay, _)
    ;   (   variant_subgoal(Id, Goal, Subgoal),
            copy_term(Goal, Answer)
        ;   copy_term_nat(Goal, Pattern),
            unifying_subgoal(Id, Pattern, Answer, Subgoal)
        ),
        answer_template(Answer, Template),
        subgoal_answer(Subgoal, Template, Delay),
        Answer =@= Goal,
        Delay =\= 0
    ),
    !.

%   residual_clauses(+Goal, +Delay, +Done0, -Done)//
%
%   Our part of the residual program of library(wfs). Done has the goals whose clauses are there.

residual_clauses(Goal, Delay, Done0, Done) -->
    (   { is_done(Goal, Done0) }
    ->  { Done = Done0 }
    ;   { program_literals(Delay, [_|Literals]) }
    ->  goal_clauses(Goal, Literals, Done0, Done0, Done)
    ;   goal_clauses(Goal, [], Done0, Done0, Done)
    ).

is_done(Goal, Done) :-
    member(Earlier, Done),
    Earlier =@= Goal,
    !.

% The library gives each goal once, so only those from Before can be repeats.
goal_clauses(Goal, Literals, Before, Done0, Done) -->
    { body_literals(Literals, Body, Rest) },
    (   { Goal == stst:unsettled ; is_done(Goal, Before) }
    ->  { Done1 = Done0 }
    ;   { Goal = stst:inherited(Own) }
    ->  own_residual_clauses(Own, Done0, Done1)
    ;   { shown_goal(Goal, Head), literals_condition(Body, Condition) },
        [(Head :- Condition)],
        { Done1 = [Head|Done0] }
    ),
    (   { Rest = [Next|More], literal_atom(Next, Atom) }
    ->  goal_clauses(Atom, More, Before, Done1, Done)
    ;   { Done = Done1 }
    ).

body_literals([Literal|Literals], [Literal|Body], Rest) :-
    \+ arg(1, Literal, 0),
    !,
    body_literals(Literals, Body, Rest).
body_literals(Rest, [], Rest).
