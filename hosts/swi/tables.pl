% Abolishing, statistics and the memory limit, included by stst.pl.

stst_abolish_table(Spec) :-
    tables(Spec, Predicates),
    forall(member(Predicate, Predicates),
           ( visible_table(Predicate, Id),
             forall(table_entry(Id, Entry), must_abolish(Entry, Predicate))
           )).

stst_statistics(Statistics) :-
    space_statistics(all, Statistics).

stst_statistics(Spec, Statistics) :-
    (   tables(Spec, [Predicate])
    ->  visible_table(Predicate, Id),
        space_statistics(Id, Statistics)
    ;   type_error(predicate_indicator, Spec)
    ).

stst_set_memory_limit(Bytes) :-
    set_memory_limit(Bytes).

visible_table(Module:Name/Arity, Id) :-
    functor(Head, Name, Arity),
    (   goal_declaration(Module:Head, _, Id)
    ->  ensure_table(Id)
    ;   existence_error(table, Module:Name/Arity)
    ).

must_abolish(Table, Culprit) :-
    (   abolish_table(Table)
    ->  true
    ;   permission_error(abolish, incomplete_table, Culprit)
    ).

abolish_all :-
    must_abolish(all, all).

abolish_complete :-
    forall(nonincremental(_, Id), ignore(abolish_table(Id))).

abolish_in_module(Module) :-
    must_be(atom, Module),
    forall(declaration(Module:Indicator, _), stst_abolish_table(Module:Indicator)).

abolish_subgoals(Module:Goal) :-
    (   subsumes_term(_:_, Goal)
    ->  abolish_subgoals(Goal)
    ;   ( var(Module) ; var(Goal) )
    ->  forall(( user_declaration(Module:Name/Arity, _), functor(Goal, Name, Arity) ),
               abolish_subgoals(Module:Goal))
    ;   goal_declaration(Module:Goal, _, Id)
    ->  ensure_table(Id),
        must_be(acyclic, Goal),
        copy_term_nat(Goal, Pattern),
        (   forall(table_entry(Id, Entry),
                   (   Entry == Id
                   ->  abolish_matching(Id, Pattern)
                   ;   with_store(Pattern, _, Extended),
                       abolish_matching(Entry, Extended)
                   ))
        ->  true
        ;   permission_error(abolish, incomplete_table, Module:Goal)
        )
    ;   true
    ).
