% What SWI-Prolog keeps of incremental predicates, and its own tables' part in their changes.
% Included by stst.pl.

% The clause may be erased.
clause_parts(Clause, Head, Body) :-
    '$clause'(Qualified, Body, Clause, _),
    strip_module(Qualified, _, Head).

% Head, its options, and whether it commits if it succeeds.
transaction_head('$transaction'(_, Options), Options, true).
transaction_head('$transaction'(_, _, _), [], true).
transaction_head('$snapshot'(_), [], false).

loading_head(system:'$load_file'(_, _, _)).

unloading_head('$syspreds':unload_file(_)).

attribute(Head, Name) :-
    '$get_predicate_attribute'(Head, Name, 1).

%   dynamic_options(+Predicate, -Options): fails unless it is dynamic, and tables should follow it.

dynamic_options(Module:Name/Arity, Options) :-
    functor(Head, Name, Arity),
    '$c_current_predicate'(_, Module:Head),
    attribute(Module:Head, dynamic),
    changing_options(Module:Head, Options).

changing_options(Head, [First|Options]) :-
    findall(Option, ( member(Option, [incremental, monotonic]), attribute(Head, Option) ),
            [First|Rest]),
    (   '$get_predicate_attribute'(Head, abstract, _)
    ->  append(Rest, [abstract(0)], Options)
    ;   Options = Rest
    ).

is_wrapped(Module:Name/Arity) :-
    functor(Head, Name, Arity),
    '$wrapped_implementation'(Module:Head, stst, _).

%   Thread-local predicates need the repairs of definitions.c.

:- thread_local local_sample/0.
:- dynamic plain_sample/0, incremental_sample/0.

ready_to_wrap(Module:Head) :-
    remove_own_listeners(Module:Head),
    (   attribute(Module:Head, thread_local)
    ->  functor(Head, Name, Arity),
        ignore(unwrap_predicate(Module:Name/Arity, stst)),
        (   watch_thread_exits,
            share_listeners(Module:Head, true),
            (   '$wrapped_predicate'(Module:Head, _)
            ->  true
            ;   enter_like(Module:Head, stst:local_sample)
            )
        ->  true
        ;   current_prolog_flag(version, Version),
            throw(error(stst_unsupported(Version, thread_local(Module:Name/Arity)), _))
        )
    ;   true
    ).

:- dynamic watching_thread_exits/0.
:- volatile watching_thread_exits/0.

watch_thread_exits :-
    watching_thread_exits,
    !.
watch_thread_exits :-
    '$set_predicate_attribute'(incremental_sample, opaque, true),
    prolog_listen(stst:incremental_sample/0, thread_ends),
    find_listeners(stst:plain_sample, stst:incremental_sample),
    prolog_listen(thread_exit, thread_ends(_)),
    assertz(watching_thread_exits).

thread_ends(_, _) :-
    forall(( followed(_, Module:Name/Arity, _),
             functor(Head, Name, Arity),
             attribute(Module:Head, thread_local)
           ),
           share_listeners(Module:Head, false)).

% For predicate_property/2.
note_table_options(Module:Name/Arity, Id) :-
    functor(Head, Name, Arity),
    forall(member(Option, [incremental, monotonic, lazy, opaque]),
           (   declared_option(Id, Option)
           ->  '$set_predicate_attribute'(Module:Head, Option, true)
           ;   attribute(Module:Head, Option)
           ->  '$set_predicate_attribute'(Module:Head, Option, false)
           ;   true
           )).

%   changing_predicate(-Predicate): each incremental or monotonic one that has no table of ours.

:- dynamic changing_temporary/1.        % a module, which current_module/1 does not list

changing_predicate(Module:Name/Arity) :-
    ( current_module(Module) ; changing_temporary(Module) ),
    \+ module_property(Module, class(system)),
    '$c_current_predicate'(_, Module:Head),
    ( attribute(Module:Head, incremental) -> true ; attribute(Module:Head, monotonic) ),
    \+ '$get_predicate_attribute'(Module:Head, imported, _),
    functor(Head, Name, Arity),
    \+ declaration(Module:Name/Arity, _).

extension('$tabling':'$set_table_wrappers'(Head), Original,
          in(Head, M, Plain, ( Original, stst:attributes_set(M:Plain) ))).
extension('$tabling':set_pattributes(Head, _), Original, ( Original, stst:attributes_set(Head) )).

attributes_set(Qualified) :-
    strip_module(Qualified, Module, Head),
    functor(Head, Name, Arity),
    forall(( module_property(Module, class(temporary)), \+ changing_temporary(Module) ),
           assertz(changing_temporary(Module))),
    (   '$get_predicate_attribute'(Module:Head, imported, Home)
    ->  options_changed(Home:Name/Arity)
    ;   options_changed(Module:Name/Arity)
    ).

%   SWI-Prolog's own listeners cost more than ours, so they go unless it has an incremental table of
%   its own. Then each kind of table may call the other, and cannot see what that one read. So such
%   a call counts as reading every fact.

:- dynamic has_own_incremental/0.

is_own_table(Module:Name/Arity) :-
    functor(Head, Name, Arity),
    attribute(Module:Head, tabled),
    \+ declaration(Module:Name/Arity, _).

follow_own_table(Module:Name/Arity) :-
    functor(Head, Name, Arity),
    (   changing_options(Module:Head, _)
    ->  wrap_as(stst_crossing, Module:Head, Wrapped, ( stst:read_all_facts, Wrapped )),
        (   has_own_incremental
        ->  true
        ;   assertz(has_own_incremental),
            follow_again,
            forall(( declaration(Predicate, Id), follows_changes(Id) ), listen(Predicate, Id))
        )
    ;   true
    ).

remove_own_listeners(Module:Head) :-
    functor(Head, Name, Arity),
    (   '$wrapped_implementation'(Module:Head, monotonic, Closure)
    ->  keep_closure(Module, call(Closure)),
        pin_wrapper(Module:Head),
        '$tabling':unwrap_monotonic(Module:Head)
    ;   true
    ),
    '$tabling':prolog_unlisten(Module:Name/Arity, dyn_update),
    '$tabling':prolog_unlisten(Module:Name/Arity, dyn_update(_)).

serve_own_tables(Module:Head) :-
    functor(Head, Name, Arity),
    (   \+ has_own_incremental
    ->  true
    ;   declaration(Module:Name/Arity, _)
    ->  wrap_as(stst_crossing, Module:Head, Wrapped, ( stst:read_all_own_facts, Wrapped ))
    ;   '$tabling':wrap_incremental(Module:Head),
        forall(attribute(Module:Head, monotonic), '$tabling':wrap_monotonic(Module:Head)),
        pin_wrapper(Module:Head)
    ).

read_all_facts :-
    forall(( recording_reads, followed(_, _, Id) ), read_facts(Id, _)).

read_all_own_facts :-
    forall(( in_own_evaluation, followed(_, Module:Name/Arity, _), functor(Head, Name, Arity) ),
           ignore('$idg_add_dyncall'(Module:Head))).
