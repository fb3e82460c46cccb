% Which predicates incremental tables follow, included by stst.pl. Each gets a listener for its
% changes. One that is not tabled also gets an Id, and a wrapper that records who calls it.

offered_option(incremental).
offered_option(opaque).

:- dynamic
    followed/3,                         % Name, Module:Name/Arity, Id: dynamic, and not tabled
    following/0.                        % there is an incremental table, so all this is in use
:- volatile following/0.
:- discontiguous changing_extension/3.

follows_changes(Id) :-
    (   declared_option(Id, incremental)
    ->  true
    ;   declared_option(Id, monotonic)
    ).

%   follow_table(+Predicate, +Id): after it was wrapped.

follow_table(stst:_, _) :-
    !.
follow_table(Predicate, Id) :-
    (   follows_changes(Id)
    ->  drop_followed(Predicate),
        note_table_options(Predicate, Id),
        start_following,
        forall(declared_option(Id, monotonic), watch_listeners),
        listen(Predicate, Id)
    ;   \+ declared_option(Id, opaque),
        dynamic_options(Predicate, Options)
    ->  declared_mode(Id, Mode, Modes),
        findall(Option, ( declared_option(Id, Option) ; member(Option, Options) ), All),
        declare(Predicate, Mode, Modes, All)
    ;   drop_followed(Predicate),
        note_table_options(Predicate, Id),
        stop_listening(Predicate)
    ).

unfollow_table(Predicate) :-
    stop_listening(Predicate),
    (   dynamic_options(Predicate, _)
    ->  options_changed(Predicate)
    ;   note_table_options(Predicate, none)
    ).

%   changing_extension(?Head, ?Original, ?Body): as extension/3, once there is an incremental table.

start_following :-
    following,
    !.
start_following :-
    assertz(following),
    use_module(library(increval), []),
    forall(changing_extension(Head, Original, Body),
           wrap_as(stst_changes, Head, Original, Body)),
    forall(followed(_, Saved, Id), note_table_options(Saved, Id)),  % a saved state drops them
    forall(changing_predicate(Predicate), follow_facts(Predicate)).

% `dynamic` has given it options, or `untable` has left it with some.
options_changed(Predicate) :-
    (   declaration(Predicate, Id),
        \+ reloading(Id, _)
    ->  (   dynamic_options(Predicate, Options),
            member(Option, Options),
            \+ declared_option(Id, Option)
        ->  declared_mode(Id, _, Modes),
            declare(table(Predicate, default, Modes), Options)
        ;   follow_table(Predicate, Id)
        )
    ;   following
    ->  follow_facts(Predicate)
    ;   true
    ).

follow_facts(Predicate) :-
    Predicate = Module:Name/Arity,
    (   is_own_table(Predicate)
    ->  drop_followed(Predicate),
        follow_own_table(Predicate)
    ;   dynamic_options(Predicate, Options)
    ->  facts_id(Predicate, Options, Id),
        functor(Head, Name, Arity),
        reading_body(Options, Id, Closure, Body),
        ready_to_wrap(Module:Head),
        wrap_unseen(Module:Head, call(Closure), Body),
        retractall(definition(_, _, Id, _)),
        assertz(definition(Head, Module, Id, Module:Closure)),
        listen(Predicate, Id),
        despite_rollback(follow_facts(Predicate))
    ;   followed(Name, Predicate, _)
    ->  stop_listening(Predicate),
        drop_followed(Predicate),
        ignore(unwrap_predicate(Predicate, stst))
    ;   true
    ).

facts_id(Predicate, Options, Id) :-
    Predicate = _:Name/_,
    (   followed(Name, Predicate, Id),
        findall(Option, declared_option(Id, Option), [facts|Options])
    ->  true
    ;   drop_followed(Predicate),
        new_id(Id),
        assertz(declared_mode(Id, variant, [])),
        forall(member(Option, [facts|Options]), assertz(declared_option(Id, Option))),
        assertz(followed(Name, Predicate, Id))
    ).

drop_followed(Predicate) :-
    Predicate = _:Name/_,
    forall(retract(followed(Name, Predicate, Id)),
           ( all_changed(Id), retractall(definition(_, _, Id, _)) )).

% The goal is built once, for the library and for the call.
reading_body(Options, Id, Closure, ( Goal = Closure, Read )) :-
    (   memberchk(abstract(_), Options)
    ->  Read = ( stst:read_facts(Id, _), call(Goal) )
    ;   memberchk(monotonic, Options)
    ->  Read = (   stst:read_unless_awaited(Id, Goal)
               ->  call(Goal)
               ;   stst:await(Id, Goal, stst:read_and_call(Id, Goal))
               )
    ;   Read = ( stst:read_facts(Id, Goal), call(Goal) )
    ).

read_and_call(Id, Goal) :-
    read_facts(Id, Goal),
    call(Goal).

forget_followed(Module) :-
    forall(retract(followed(_, Module:_, Id)), forget_facts(Id)).

% Reloading removes wrappers.
follow_again :-
    forall(( following, followed(_, Predicate, _) ), follow_facts(Predicate)).

%   followed_goal(+Module:Goal, -Predicate, -Id): the dynamic predicate that Goal would call.

followed_goal(Qualified, Home:Name/Arity, Id) :-
    strip_module(Qualified, Module, Goal),
    callable(Goal),
    functor(Goal, Name, Arity, _),
    followed(Name, Home:Name/Arity, Id),
    (   Home == Module
    ->  true
    ;   predicate_property(Module:Goal, implementation_module(Home))
    ).

changing_extension(system:Head, Original,
                   ( context_module(M), stst:reading_clauses(M:Goal), Original )) :-
    member(Head, [clause(Goal, _), clause(Goal, _, _), nth_clause(Goal, _, _)]).
% These do not unify their head with the rule's.
changing_extension(system:Head, Original,
                   ( context_module(M), stst:reading_rules(M:Goal), Original )) :-
    member(Head, ['$rule'(Goal, _), '$rule'(Goal, _, _)]).

reading_rules(Qualified) :-
    strip_module(Qualified, Module, Goal),
    (   callable(Goal)
    ->  functor(Goal, Name, Arity),
        functor(Any, Name, Arity),
        reading_clauses(Module:Any)
    ;   true
    ).

reading_clauses(Qualified) :-
    (   recording_reads,
        followed_goal(Qualified, _, Id)
    ->  strip_module(Qualified, _, Goal),
        read_facts(Id, Goal)
    ;   true
    ).

abolish_nonincremental :-
    forall(nonincremental(Predicate, Id), must_abolish(Id, Predicate)).

nonincremental(Predicate, Entry) :-
    declaration(Predicate, Id),
    ( Predicate = stst:_ -> true ; \+ follows_changes(Id) ),
    table_entry(Id, Entry).
