% The conditions of undefined answers, as goals and as clauses. Included by stst.pl.

%   delay_goal(+Delay, -Literal): Module:Goal or tnot(Module:Goal), or `undefined` if it is gone.

delay_goal(Delay, Literal) :-
    (   delay_literals(Delay, [First|_]),
        literal_goal(First, Found)
    ->  Literal = Found
    ;   Literal = system:undefined
    ).

literal_goal(literal(_, Negated, Frame, Cursor, _), Literal) :-
    Frame =\= 0,
    frame_goal(Frame, Goal),
    (   Cursor =:= 0
    ->  true
    ;   answer_template(Goal, Answer),
        answer_at(Cursor, Answer, _, _)
    ),
    shown_goal(Goal, Shown),
    (   Negated == true
    ->  Literal = tnot(Shown)
    ;   Literal = Shown
    ).

% The helpers of negation.pl are shown as what they stand for.
shown_goal(Goal, Shown) :-
    (   Goal = stst:inherited(Literal)
    ->  Shown = Literal
    ;   Goal = stst:some(Called)
    ->  Shown = system:tabled_call(Called)
    ;   Shown = Goal
    ).

%   delay_bodies(+Delay, -Bodies): the residual clauses of its answer, as lists of Literal-Delay.

delay_bodies(Delay, Bodies) :-
    (   delay_literals(Delay, [_|Literals]),
        maplist(numbered_literal, Literals, [First|Rest])
    ->  group_pairs_by_key([First|Rest], Numbered),
        pairs_values(Numbered, Bodies)
    ;   Bodies = [[(system:undefined)-0]]       % a saved table keeps no residual program
    ).

numbered_literal(Literal, Clause-(Goal-Delay)) :-
    Literal = literal(Clause, _, _, _, Delay),
    literal_goal(Literal, Goal).

%   delay_condition(+Delay, -Condition): as a disjunction of conjunctions.

delay_condition(0, true) :-
    !.
delay_condition(Delay, Condition) :-
    delay_bodies(Delay, Bodies),
    bodies_condition(Bodies, Condition).

bodies_condition(Bodies, Condition) :-
    maplist(body_conjunction, Bodies, Conjunctions),
    semicolon_list(Condition, Conjunctions).

body_conjunction(Body, Conjunction) :-
    pairs_keys(Body, Literals),
    comma_list(Conjunction, Literals).

%   answer_delay(+Module:Goal, -Qualified, -Delay): Goal is an undefined answer of ours.

answer_delay(_:tabled_call(Goal), system:tabled_call(Goal), Delay) :-
    !,
    answer_delay(stst:some(Goal), _, Delay).
answer_delay(Module:Goal, Home:Goal, Delay) :-
    goal_declaration(Module:Goal, Home, Id),
    (   variant_subgoal(Id, Goal, Subgoal),
        copy_term(Goal, Answer)
    ;   subgoal(Id, Answer, Subgoal),
        subsumes_term(Answer, Goal)
    ),
    subgoal_answer(Subgoal, Answer, Delay),
    Answer =@= Goal,
    Delay =\= 0,
    !.

%   residual_clauses(+Goal, +Delay, +Done0, -Done)//
%
%   Our part of wfs:residual_program//4. Done has the goals whose clauses are there.

residual_clauses(Goal, _, Done, Done) -->
    { member(Earlier, Done), Earlier =@= Goal },
    !.
residual_clauses(Goal, Delay, Done0, Done) -->
    { delay_bodies(Delay, Bodies),
      bodies_condition(Bodies, Condition),
      append(Bodies, Literals)
    },
    [(Goal :- Condition)],
    residual_literals(Literals, [Goal|Done0], Done).

residual_literals([], Done, Done) -->
    [].
residual_literals([Literal-Delay|Literals], Done0, Done) -->
    { Literal = tnot(Goal) -> true ; Goal = Literal },
    (   { Delay =\= 0, \+ is_inherited(Delay) }
    ->  residual_clauses(Goal, Delay, Done0, Done1)
    ;   own_residual_clauses(Goal, Done0, Done1)
    ),
    residual_literals(Literals, Done1, Done).

is_inherited(Delay) :-
    delay_literals(Delay, [literal(_, _, Frame, _, _)|_]),
    frame_goal(Frame, stst:inherited(_)).
