% Looking into tables without calling them. Included by stst.pl.
%
% A Subgoal is a frame, or called(Id, Goal) for one that has none: a compiled table's, or a shared one.

%   subgoal(+Id, -Goal, -Subgoal)

subgoal(Id, Goal, Subgoal) :-
    once(definition(Pattern, _, Id, _)),
    unifying_subgoal(Id, Pattern, Goal, Subgoal).

%   unifying_subgoal(+Id, +Pattern, -Goal, -Subgoal): binds nothing in Pattern.

unifying_subgoal(Id, Pattern, Goal, Subgoal) :-
    ensure_table(Id),
    (   compiled_subgoal(Id, Goal, Subgoal)
    ;   find_frames(Id, Pattern, false, Frames),
        member(Subgoal, Frames),
        subgoal_status(Subgoal, _),
        frame_goal(Subgoal, _:Goal)
    ).

variant_subgoal(Id, Goal, Subgoal) :-
    ensure_table(Id),
    (   compiled_subgoal(Id, General, Subgoal)
    ->  General =@= Goal
    ;   term_attvars(Goal, []),
        find_frames(Id, Goal, true, [Frame]),
        subgoal_status(Frame, _)
    ->  Subgoal = Frame
    ;   shared_subgoal(Id, Goal, Subgoal)
    ).

% Only a call asks the pool. One that would run clauses is given up.
shared_subgoal(Id, Goal, called(Id, Copy)) :-
    declared_option(Id, shared),
    \+ running_table(_),
    copy_term(Goal, Copy),
    catch(\+ \+ ignore(tabled_call(Id, Copy, throw(stst_absent))), stst_absent, fail).

compiled_subgoal(Id, Goal, called(Id, General)) :-
    declared_mode(Id, retroactive, _),
    table_statistic(Id, compiled(1)),
    once(definition(Goal, _, Id, _)),
    copy_term(Goal, General).

table_statistic(Id, Statistic) :-
    space_statistics(Id, Statistics),
    memberchk(Statistic, Statistics).

frame_goal(Frame, Qualified) :-
    frame_facts(Frame, Id, _, _, _),
    once(definition(Goal, Module, Id, _)),
    frame_subgoal(Frame, Goal),
    Qualified = Module:Goal.

%   subgoal_status(+Subgoal, -Status): fails for one that an exception has left unfinished.

subgoal_status(called(_, _), Status) :-
    !,
    Status = complete.
subgoal_status(Frame, Status) :-
    frame_facts(Frame, _, State, _, _),
    State \== abandoned,
    ( State == complete, is_invalid(Frame) -> Status = invalid ; Status = State ).

answer_count(Subgoal, Count) :-
    (   integer(Subgoal)
    ->  frame_facts(Subgoal, _, _, _, Count)
    ;   aggregate_all(count, subgoal_answer(Subgoal, _, _), Count)
    ).

%   subgoal_answer(+Subgoal, ?Template, -Delay): Delay is 0 for an answer that is true.

subgoal_answer(called(Id, Goal), Template, Delay) :-
    !,
    once(definition(Goal, _, Id, Clauses)),
    answer_template(Goal, Answer),
    findall(Answer-Delays,
            ( clear_delays, tabled_call(Id, Goal, Clauses), b_getval(stst_delays, Delays) ),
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
