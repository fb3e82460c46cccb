% Looking into tables without calling them. Included by stst.pl.
%
% A Subgoal is a frame, or compiled(Id) for a table that has only its most general subgoal left.

%   subgoal(+Id, -Goal, -Subgoal)

subgoal(Id, Goal, Subgoal) :-
    once(definition(Pattern, _, Id, _)),
    unifying_subgoal(Id, Pattern, Goal, Subgoal).

%   unifying_subgoal(+Id, +Pattern, -Goal, -Subgoal): binds nothing in Pattern.

unifying_subgoal(Id, Pattern, Goal, Subgoal) :-
    ensure_table(Id),
    (   compiled_subgoal(Id, Goal, Subgoal)
    ;   findall(Frame, frame_after(Id, 0, Frame), Frames),
        member(Subgoal, Frames),
        subgoal_state(Subgoal, _, _),
        frame_goal(Subgoal, _:Goal),
        \+ Goal \= Pattern
    ).

variant_subgoal(Id, Goal, Subgoal) :-
    ensure_table(Id),
    (   compiled_subgoal(Id, General, Subgoal)
    ->  General =@= Goal
    ;   term_attvars(Goal, []),
        variant_frame(Id, Goal, Subgoal),
        subgoal_state(Subgoal, _, _)
    ).

compiled_subgoal(Id, Goal, compiled(Id)) :-
    declared_mode(Id, retroactive, _),
    table_statistic(Id, compiled(1)),
    once(definition(Goal, _, Id, _)).

table_statistic(Id, Statistic) :-
    space_statistics(Id, Statistics),
    memberchk(Statistic, Statistics).

frame_after(Id, Frame, Later) :-
    next_frame(Id, Frame, Next),
    (   Later = Next
    ;   frame_after(Id, Next, Later)
    ).

frame_goal(Frame, Qualified) :-
    frame_facts(Frame, Id, _, _, _),
    once(definition(Goal, Module, Id, _)),
    frame_subgoal(Frame, Goal),
    Qualified = Module:Goal.

%   subgoal_state(+Subgoal, -Status, -Answers): fails for one that an exception has left unfinished.

subgoal_state(compiled(Id), Status, Answers) :-
    !,
    Status = complete,
    table_statistic(Id, answers(Answers)).
subgoal_state(Frame, Status, Answers) :-
    frame_facts(Frame, _, State, _, Answers),
    State \== abandoned,
    ( State == complete, is_invalid(Frame) -> Status = invalid ; Status = State ).

%   subgoal_answer(+Subgoal, ?Template, -Delay): Delay is 0 for an answer that is true.

subgoal_answer(compiled(Id), Template, Delay) :-
    !,
    once(definition(Goal, _, Id, _)),
    answer_template(Goal, Answer),
    findall(Answer-Delays,
            ( clear_delays, tabled_call(Id, Goal, fail), b_getval(stst_delays, Delays) ),
            Answers),
    member(Template-Delays, Answers),
    (   Delays = [First]
    ->  Delay = First
    ;   Delay = 0
    ).
subgoal_answer(Frame, Template, Delay) :-
    frame_facts(Frame, _, _, Cursor, _),
    frame_goal(Frame, _:Goal),
    answer_template(Goal, Fresh),
    answers_from(Cursor, Fresh, Answers),
    member(Stored-Delay, Answers),
    unmarked(Stored, Template).

% All are read at once, as nothing would keep the cursor good while the caller abolishes.
answers_from(Cursor, Template, Answers) :-
    copy_term(Template, Answer),
    (   answer_at(Cursor, Answer, Delay, Next)
    ->  Answers = [Answer-Delay|Rest],
        answers_from(Next, Template, Rest)
    ;   Answers = []
    ).

has_answer(Subgoal, Answer) :-
    subgoal_answer(Subgoal, Stored, _),
    Stored =@= Answer,
    !.
