% What current_table/2 and SWI-Prolog's libraries see of our tables. Included by stst.pl.
%
% They expect a trie of all subgoals, whose values are tries of answers. They get *views*: terms that
% the predicates for tries are made to take, and that copy nothing. '$stst_subgoals'(Own) shows ours
% after those of SWI-Prolog's trie Own, or `none`. '$stst_answers'(Id, Goal) shows one of them.

extension('$tabling':current_table(Goal, Trie), Original,
          in(Goal, M, Plain, stst:current_table(M, Plain, Trie, Original))).
extension(system:'$tbl_variant_table'(Trie), Original,
          ( stst:shows_subgoals -> ( Original ; Trie = '$stst_subgoals'(none) ) ; Original )).
extension(system:'$tbl_local_variant_table'(Trie), Original,
          ( stst:shows_subgoals -> stst:all_subgoals(Original, Trie) ; Original )).

% With an unbound module, Goal is still Module:Goal.
current_table(Module, Goal, Trie, Original) :-
    (   goal_declaration(Module:Goal, _, Id)
    ->  stored_call(Id, Goal, Entry, Stored),
        variant_subgoal(Entry, Stored, _),
        view(Entry, Stored, Trie)
    ;   var(Goal),
        subgoal_view(Module:Goal, Trie)
    ;   subsumes_term(_:_, Goal),
        subgoal_view(Goal, Trie)
    ;   call(Module:Original)
    ).

% SWI-Prolog's own tabling must see only its own tables.
shows_subgoals :-
    prolog_current_frame(Frame),
    \+ called_by_tabling(Frame),
    generator_count(Count),
    ( Count > 0 ; \+ table_statistic(all, subgoals(0)) ),
    !,
    accept_views.

called_by_tabling(Frame) :-
    prolog_frame_attribute(Frame, parent, Parent),
    prolog_frame_attribute(Parent, predicate_indicator, Predicate),
    strip_module(stst:Predicate, Module, Name/_),
    (   Module == system,
        sub_atom(Name, _, _, _, variant_table)
    ->  called_by_tabling(Parent)
    ;   memberchk(Module, ['$tabling', increval])
    ).

all_subgoals(call(Original), '$stst_subgoals'(Own)) :-
    compound_name_arity(Original, Closure, 1),
    (   call_closure(Closure, [Trie])
    ->  Own = Trie
    ;   Own = none
    ).

%   subgoal_view(?Module:Goal, -View): for each subgoal of ours that unifies.

subgoal_view(Module:Pattern, View) :-
    ( callable(Pattern) -> functor(Pattern, Name, Arity) ; var(Pattern) ),
    user_declaration(Module:Name/Arity, Id),
    functor(Pattern, Name, Arity),
    table_entry(Id, Entry),
    copy_term_nat(Pattern, Plain),
    entry_pattern(Entry, Plain, Wanted),
    unifying_subgoal(Entry, Wanted, Stored, _),
    view(Entry, Stored, View),
    restored_call(Entry, Stored, Goal),
    replace_attributes(Pattern, Goal).

view(Id, Goal, View) :-
    accept_views,
    copy_term(Goal, Copy),
    View = '$stst_answers'(Id, Copy).

frame_view(Frame, View) :-
    frame_facts(Frame, Id, _, _, _),
    frame_goal(Frame, _:Goal),
    view(Id, Goal, View).

%   The predicates for tries are slower once they take views, so that waits for the first view.

:- dynamic accepting_views/0.
:- volatile accepting_views/0.

accept_views :-
    (   accepting_views
    ->  true
    ;   with_mutex(stst, forall(on_view(Head, View, Goal),
                                wrap_unseen(system:Head, Original,
                                            ( stst:is_view(View) -> stst:Goal ; Original )))),
        assertz(accepting_views)
    ).

is_view(View) :-
    compound(View),
    compound_name_arity(View, Name, _),
    memberchk(Name, ['$stst_subgoals', '$stst_answers']).

% on_view(?Head, ?View, ?Goal)
on_view(is_trie(View), View, true).
on_view(trie_gen(View, Key), View, view_entry(View, Key, _)).
on_view(trie_gen(View, Key, Value), View, view_entry(View, Key, Value)).
on_view(trie_lookup(View, Key, Value), View, view_lookup(View, Key, Value)).
on_view('$trie_gen_node'(View, Key, Node), View, call_nth(view_entry(View, Key, _), Node)).
on_view('$trie_property'(View, Property), View, view_property(View, Property)).
on_view('$is_answer_trie'(View, Kind), View, ( View = '$stst_answers'(_, _), Kind = answer )).
on_view('$tbl_table_status'(View, Status), View, view_status(View, Status, _, _)).
on_view('$tbl_table_status'(View, Status, Goal, Template), View,
        view_status(View, Status, Goal, Template)).
on_view('$idg_falsecount'(View, Count), View,
        ( view_status(View, invalid, _, _) -> Count = 1 ; Count = 0 )).
on_view('$tbl_answer'(View, Answer, Condition), View, view_condition(View, Answer, Condition)).
on_view('$tbl_answer_dl'(View, Answer, Condition), View, view_condition(View, Answer, Condition)).
on_view('$tbl_answer_update_dl'(View, Answer), View, view_delaying(View, Answer)).

extension('$syspreds':trie_property(Trie, Property), Original,
          (   stst:is_view(Trie)
          ->  '$syspreds':trie_property(Property),
              stst:view_property(Trie, Property)
          ;   Original
          )).

view_entry('$stst_subgoals'(Own), Key, Value) :-
    (   Own \== none,
        trie_gen(Own, Key, Value)
    ;   subgoal_view(Key, Value)
    ).
view_entry('$stst_answers'(Id, Goal), Answer, Value) :-
    view_answer('$stst_answers'(Id, Goal), Answer, _),
    '$tbl_trienode'(Value).

view_lookup(View, Key, Value) :-
    view_entry(View, Stored, Entry),
    Stored =@= Key,
    !,
    Value = Entry.

view_answer('$stst_answers'(Id, Goal), Answer, Delay) :-
    catch_up(Id, Goal),
    variant_subgoal(Id, Goal, Subgoal),
    subgoal_answer(Subgoal, Found, Delay),
    replace_attributes(Answer, Found).

view_condition(View, Answer, Condition) :-
    view_answer(View, Answer, Delay),
    delay_condition(Delay, Condition).

view_delaying(View, Answer) :-
    view_answer(View, Answer, Delay),
    (   Delay =:= 0
    ->  true
    ;   add_delay(Delay)
    ).

view_status('$stst_answers'(Id, Goal), Status, Qualified, Template) :-
    (   variant_subgoal(Id, Goal, Subgoal)
    ->  subgoal_status(Subgoal, Status)
    ;   Status = fresh
    ),
    once(definition(_, Module, Id, _)),
    copy_term(Goal, Copy),
    answer_template(Copy, Fresh),
    restored_call(Id, Copy, Restored),
    replace_attributes(Qualified-Template, (Module:Restored)-Fresh).

view_property('$stst_subgoals'(Own), value_count(Count)) :-
    aggregate_all(count, view_entry('$stst_subgoals'(Own), _, _), Count).
view_property('$stst_answers'(Id, Goal), Property) :-
    variant_subgoal(Id, Goal, Subgoal),
    (   Property = value_count(Count)
    ->  answer_count(Subgoal, Count)
    ;   Property =.. [Name, Share],
        shared_out(Name, Statistic, Total),
        table_statistic(Id, Statistic),
        table_statistic(Id, subgoals(Subgoals)),
        Share is round(Total / max(1, Subgoals))
    ).

% These are counted by predicate, so each subgoal gets an equal share.
shared_out(size, bytes(Total), Total).
shared_out(reevaluated, reevaluations(Total), Total).
