% Abolishing and the memory limit, included by stst.pl.
%
% abolish_in(+Entry, ?Pattern, +Running) takes the subgoals that unify with Pattern, or all if that is
% unbound. Running says what becomes of one that is being evaluated: it is abolished `later`, it
% `stays`, or the call fails as `refused`.

stst_abolish_table(Spec) :-
    tables(Spec, Predicates),
    forall(( member(Predicate, Predicates), visible_declaration(Predicate, Id), table_entry(Id, Entry) ),
           abolish_in(Entry, _, later)).

stst_set_memory_limit(Bytes) :-
    set_memory_limit(Bytes).

visible_table(Predicate, Id) :-
    visible_declaration(Predicate, Id),
    ensure_table(Id).

visible_declaration(Module:Name/Arity, Id) :-
    functor(Head, Name, Arity),
    (   goal_declaration(Module:Head, _, Id)
    ->  true
    ;   existence_error(table, Module:Name/Arity)
    ).

must_abolish(Entry, Culprit) :-
    (   abolish_in(Entry, _, refused)
    ->  true
    ;   permission_error(abolish, incomplete_table, Culprit)
    ).

abolish_all :-
    abolish_pool,
    abolish_in(all, _, later).

abolish_complete :-
    forall(nonincremental(_, Entry), abolish_in(Entry, _, stays)).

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
    ->  must_be(acyclic, Goal),
        copy_term_nat(Goal, Plain),
        forall(( table_entry(Id, Entry), entry_pattern(Entry, Plain, Pattern) ),
               abolish_in(Entry, Pattern, later))
    ;   callable(Goal),
        acyclic_term(Goal),
        own_home(Module:Goal, Home)
    ->  copy_term_nat(Home:Goal, Plain),
        abolish_inherited(Plain)
    ;   true
    ).

% Our undefined answers that rest on a subgoal of SWI-Prolog's own go with it.
abolish_inherited(Goal) :-
    visible_declaration(stst:inherited/1, Id),
    forall(( has_entry(Id), member(Literal, [Goal, tnot(Goal)]) ),
           abolish_in(Id, inherited(Literal), later)).
