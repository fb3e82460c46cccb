% What current_table/2, library(tables) and library(wfs) see of our tables. Included by stst.pl.
% They expect a trie of SWI-Prolog's for each subgoal, so they get a copy of its answers in one.

:- thread_local
    snapshot/4.                         % Trie, Subgoal, Status, Module:Goal
:- volatile
    snapshot/4.

%   subgoal(?Id, -Goal, -Subgoal)
%
%   Subgoal is a frame, or compiled(Id) for a table that has only its most general subgoal left.

subgoal(Id, Goal, Subgoal) :-
    ensure_table(Id),
    (   compiled_subgoal(Id, Goal, Subgoal)
    ;   findall(Frame, frame_after(Id, 0, Frame), Frames),
        member(Subgoal, Frames),
        frame_goal(Subgoal, _:Goal)
    ).

variant_subgoal(Id, Goal, Subgoal) :-
    ensure_table(Id),
    (   compiled_subgoal(Id, General, Subgoal)
    ->  General =@= Goal
    ;   variant_frame(Id, Goal, Subgoal)
    ).

compiled_subgoal(Id, Goal, compiled(Id)) :-
    space_statistics(Id, Statistics),
    memberchk(compiled(1), Statistics),
    once(definition(Goal, _, Id, _)).

frame_after(Id, Frame, Later) :-
    next_frame(Id, Frame, Next),
    (   Later = Next
    ;   frame_after(Id, Next, Later)
    ).

frame_goal(Frame, Qualified) :-
    frame_facts(Frame, Id, _, _),
    once(definition(Goal, Module, Id, _)),
    frame_subgoal(Frame, Goal),
    Qualified = Module:Goal.

%   subgoal_answer(+Subgoal, ?Goal, -Delay): binds Goal, as subgoal/3 gave it, to each answer.

subgoal_answer(compiled(Id), Goal, Delay) :-
    !,
    findall(Goal-Delays,
            ( clear_delays, tabled_call(Id, Goal, fail), b_getval(stst_delays, Delays) ),
            Answers),
    member(Goal-Delays, Answers),
    (   Delays = [Delay]
    ->  true
    ;   Delay = 0
    ).
subgoal_answer(Frame, Goal, Delay) :-
    frame_facts(Frame, _, _, Cursor),
    answer_template(Goal, Template),
    answers_from(Cursor, Template, Answers),
    member(Template-Delay, Answers).

answers_from(Cursor, Template, Answers) :-
    copy_term(Template, Answer),
    (   answer_at(Cursor, Answer, Delay, Next)
    ->  Answers = [Answer-Delay|Rest],
        answers_from(Next, Template, Rest)
    ;   Answers = []
    ).

%   subgoal_trie(+Subgoal, +Module:Goal, -Trie): a trie of the answers, with their delays as values.

subgoal_trie(Subgoal, Module:Goal, Trie) :-
    (   integer(Subgoal),
        frame_facts(Subgoal, _, false, _)
    ->  Status = incomplete
    ;   Status = complete
    ),
    (   Status == complete,
        integer(Subgoal),
        snapshot(Known, Subgoal, complete, Same),
        Same =@= Module:Goal
    ->  Trie = Known
    ;   trie_new(New),
        answer_template(Goal, Answer),
        forall(subgoal_answer(Subgoal, Goal, Delay), trie_update(New, Answer, Delay)),
        retractall(snapshot(_, Subgoal, _, _)),
        assertz(snapshot(New, Subgoal, Status, Module:Goal)),
        Trie = New
    ).

forget_snapshots :-
    retractall(snapshot(_, _, _, _)).

%   our_table(?Module:Goal, -Trie): as current_table/2.

our_table(Module:Goal, Trie) :-
    (   ( var(Goal) ; var(Module) )
    ->  user_declaration(Module:_, Id),
        unifying_table(Id, Module:Goal, Trie)
    ;   goal_declaration(Module:Goal, Home, Id),
        variant_subgoal(Id, Goal, Subgoal),
        subgoal_trie(Subgoal, Home:Goal, Trie)
    ).

unifying_table(Id, Module:Pattern, Trie) :-
    subgoal(Id, Goal, Subgoal),
    \+ Goal \= Pattern,
    subgoal_trie(Subgoal, Module:Goal, Trie),
    Goal = Pattern.

%   table_status(+Trie, -Status, -Goal, -Template): fails for a trie that is not ours.

table_status(Trie, Status, Goal, Template) :-
    blob(Trie, trie),
    snapshot(Trie, _, Status0, Goal0),
    !,
    answer_template(Goal0, Template0),
    Status-Goal-Template = Status0-Goal0-Template0.

is_snapshot(Trie) :-
    table_status(Trie, _, _, _).

%   The predicates of the two libraries that reach past current_table/2.

get_call(Goal, Trie, Template) :-
    our_table(Goal, Trie),
    Goal = _:Plain,
    table_status(Trie, _, _:Plain, Template).

get_calls(Module:Goal, Trie, Template) :-
    goal_declaration(Module:Goal, Home, Id),
    unifying_table(Id, Home:Goal, Trie),
    table_status(Trie, _, Home:Goal, Template).

trie_answer(Trie, Answer, Condition) :-
    trie_gen(Trie, Answer, Delay),
    delay_condition(Delay, Condition).

get_truth(Trie, Answer, Truth) :-
    trie_gen(Trie, Answer, Delay),
    (   Delay =:= 0
    ->  Truth = t
    ;   Truth = u
    ).

get_returns_for_call(Goal, Viewer:Answer) :-
    our_table(Goal, Trie),
    table_status(Trie, _, Qualified, Template),
    trie_gen(Trie, Template, Delay),
    (   Delay =:= 0
    ->  true
    ;   add_delay(Delay)
    ),
    seen_from(Viewer, Qualified, Answer).

%   stored_answer(+Module:Goal, -Home, -Condition): from each subgoal that Goal unifies with.

stored_answer(Module:Goal, Home, Condition) :-
    goal_declaration(Module:Goal, Home, Id),
    subgoal(Id, Answer, Subgoal),
    \+ Answer \= Goal,
    subgoal_answer(Subgoal, Answer, Delay),
    Answer = Goal,
    delay_condition(Delay, Condition).
