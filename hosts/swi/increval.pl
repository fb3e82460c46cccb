% library(increval), on our tables too. Included by stst.pl.

changing_extension(increval:Head, Original, ( context_module(M), ( stst:Ours ; Original ) )) :-
    member(Head-Ours,
           [ is_incremental_subgoal(Goal)-changing_subgoal(M:Goal, _),
             incr_directly_depends(Goal, Other)-depends(read_by, M:Goal, M:Other),
             incr_trans_depends(Goal, Other)-depends(reached_from, M:Goal, M:Other)
           ]).
changing_extension(increval:Head, Original,
                   ( context_module(M), stst:invalidate(M:Goal), Original )) :-
    member(Head, [incr_invalidate_calls(Goal), incr_propagate_calls(Goal)]).
changing_extension(increval:incr_invalid_subgoals(Goals), Original,
                   stst:with_stale_subgoals(Original, Goals)).
changing_extension(increval:incr_table_update, Original, ( stst:refresh_tables, Original )).

%   changing_table(?Module:Goal, -Home:Goal, -Id): of an incremental table or a followed predicate.

changing_table(Qualified, Home:Goal, Id) :-
    strip_module(Qualified, Context, Plain),
    (   subsumes_term(_:_, Plain)       % its module is unbound
    ->  Plain = Module:Goal
    ;   Context:Plain = Module:Goal
    ),
    (   ( var(Module) ; var(Goal) )
    ->  Home = Module,
        ( declaration(Home:Name/Arity, Id) ; followed(_, Home:Name/Arity, Id) ),
        functor(Goal, Name, Arity)
    ;   goal_declaration(Module:Goal, Home, Id)
    ->  true
    ;   followed_goal(Module:Goal, Home:_, Id)
    ),
    follows_changes(Id).

changing_subgoal(Qualified, Frame) :-
    changing_table(Qualified, _:Goal, Id),
    subgoal(Id, Subgoal, Frame),
    integer(Frame),
    Subgoal = Goal.

stale_subgoal(Qualified) :-
    changing_subgoal(Qualified, Frame),
    is_invalid(Frame),
    frame_goal(Frame, Goal),
    \+ followed_goal(Goal, _, _).

% What the updates have found for a monotonic subgoal reaches its frame at the next call.
is_invalid(Frame) :-
    integer(Frame),
    is_stale(Frame),
    \+ only_lags(Frame).

only_lags(Frame) :-
    \+ updates_wait,
    frame_facts(Frame, Id, _, _, _),
    served_option(Id, monotonic),
    declared_mode(Id, variant, Modes),
    \+ ( member(Mode, Modes), memberchk(Mode, [first, last]) ).

%   catch_up(+Id, +Goal): before the answers of that subgoal are looked at.

catch_up(Id, Goal) :-
    (   declared_option(Id, monotonic),
        variant_subgoal(Id, Goal, Frame),
        integer(Frame),
        is_stale(Frame),
        only_lags(Frame)
    ->  \+ \+ ( once(definition(Goal, _, Id, Clauses)), ignore(tabled_call(Id, Goal, Clauses)) )
    ;   true
    ).

depends(Relation, Reader, Read) :-
    changing_subgoal(Reader, Frame),
    call(Relation, Frame, Frames),
    member(Other, Frames),
    frame_goal(Other, Module:Goal),
    changing_table(Read, Module:Goal, _).

read_by(Frame, Frames) :-
    dependencies(Frame, false, Frames).

reached_from(Frame, Frames) :-
    empty_nb_set(Reached),
    reach([Frame], Reached),
    nb_set_to_list(Reached, Frames).

reach([], _).
reach([Frame|Frames], Reached) :-
    findall(New, ( read_by(Frame, Read), member(New, Read), add_nb_set(New, Reached, true) ),
            Pending, Frames),
    reach(Pending, Reached).

invalidate(Qualified) :-
    forall(changing_table(Qualified, _:Goal, Id), mark(Id, Goal)).

with_stale_subgoals(call(Original), Goals) :-
    compound_name_arity(Original, Closure, 1),
    call_closure(Closure, [Own]),
    findall(Module:Goal, stale_subgoal(Module:Goal), All, Own),
    sort(All, Goals).

refresh_tables :-
    findall(Module:Goal, stale_subgoal(Module:Goal), Goals),
    forall(member(Goal, Goals), ignore(Goal)).
