% Declaring tabled predicates, included by stst.pl.

% Each declaration gets a new Id, which names its table entry in every thread. The next number is
% for its companion in constraints.pl.
:- dynamic
    declared/4,                         % Name, Module:Name/Arity, Id, File
    declared_mode/3,                    % Id, Mode, ArgumentModes
    declared_option/2,                  % Id, an option of `as` other than the mode
    meta_spec/2,                        % Id, its meta_predicate declaration
    definition/4,                       % Head, Module, Id, a goal that runs its clauses
    reloading/2,                        % Id, File: not declared again yet
    unfinished/2.                       % File, what to do when it is loaded
:- volatile
    definition/4.

%   The file of each feature says which options it serves, and what it does when a predicate gets
%   one: option_declared(+Option, +Module:Name/Arity, +Id).

:- discontiguous
    offered_option/1,
    option_declared/3,
    extension/3.

offered_option(dynamic).
offered_option(shared).

option_declared(dynamic, Predicate, _) :-
    dynamic(Predicate).

%   declare(+Table, +Options)
%
%   Directives add up. A plain `:- table` does not undo the mode or the options that another chose,
%   nor does an indicator undo argument modes in a directive that chooses a mode.

declare(table(Predicate, Asked, Written), Added) :-
    warn_if_unpaired(Predicate, Written),
    (   declaration(Predicate, Id),
        \+ reloading(Id, _)
    ->  declared_mode(Id, Earlier, EarlierModes),
        findall(Option, declared_option(Id, Option), EarlierOptions),
        foldl(add_option, Added, EarlierOptions, Options),
        (   Asked \== default
        ->  ( Written == [] -> Modes = EarlierModes ; Modes = Written ),
            declare(Predicate, Asked, Modes, Options)
        ;   Written-Options == EarlierModes-EarlierOptions
        ->  wrap_after_loading(Predicate, _)
        ;   declare(Predicate, Earlier, Written, Options)
        )
    ;   Asked == default
    ->  default_mode(Default),
        declare(Predicate, Default, Written, Added)
    ;   declare(Predicate, Asked, Written, Added)
    ).

% As quick load files of release 0.2 have it.
declare(Table) :-
    declare(Table, []).

declare(Predicate, Asked, Modes, Options) :-
    Predicate = _:Name/_,
    (   subsumable(Modes)
    ->  Mode = Asked
    ;   Mode = variant
    ),
    (   declaration(Predicate, _)
    ->  forget(Predicate)
    ;   remove_own_table(Predicate)
    ),
    new_id(Id),
    assertz(declared_mode(Id, Mode, Modes)),
    forall(member(Option, Options), assertz(declared_option(Id, Option))),
    note_joins(Id, Name, Modes),
    note_sandbox(Id),
    wrap_after_loading(Predicate, File),
    assertz(declared(Name, Predicate, Id, File)),
    forall(( member(Option, Options), option_declared(Option, Predicate, Id) ), true),
    wrap(Predicate),
    despite_rollback(declare(Predicate, Mode, Modes, Options)).

new_id(Id) :-
    flag(stst_declarations, Id, Id + 2).

% A meta_predicate directive may follow, and reloading removes wrappers.
wrap_after_loading(Predicate, File) :-
    (   prolog_load_context(source, File)
    ->  after_loading(File, wrap(Predicate))
    ;   File = []
    ).

after_loading(File, Goal) :-
    assertz(unfinished(File, Goal)),
    initialization(stst:finish_loading(File)).

finish_loading(File) :-
    forall(retract(unfinished(File, Goal)), Goal).

wrap(Predicate) :-
    Predicate = Module:Name/Arity,
    functor(Head, Name, Arity),
    forall(declaration(Predicate, Id),
           ( clauses_goal(Predicate, Module:Closure, Unrestrained),
             with_restraints(Module:Head, Id, clauses, Unrestrained, Clauses),
             wrapper(Module:Head, Id, Clauses, Plain),
             with_restraints(Module:Head, Id, call, Plain, Call),
             declared_mode(Id, _, Modes),
             Head =.. [_|Arguments],
             with_mode_checks(Modes, Arguments, Call, Body),
             wrap_unseen(Module:Head, call(Closure), Body),
             asserta(definition(Head, Module, Id, Clauses), New),
             forall(( clause(definition(_, _, Id, _), true, Old), Old \== New ), erase(Old)),
             note_negatable(Head, Module, Id, Clauses),
             mark_tabled(Module:Head, Modes),
             follow_table(Predicate, Id)
           )).

wrap_all :-
    forall(declared(_, Predicate, _, _), wrap(Predicate)),
    follow_again.

% A wrapper sees meta-arguments before they get their module, which is part of the subgoal.
wrapper(Module:Head, Id, _, ( context_module(Caller), stst:meta_call(Id, Spec, Caller, Head) )) :-
    defined_here(Module:Head),
    predicate_property(Module:Head, meta_predicate(Spec)),
    !,
    retractall(meta_spec(Id, _)),
    assertz(meta_spec(Id, Spec)).
wrapper(_:Head, Id, Clauses, Body) :-
    call_body(call_table(Id, Head), Id, Head, Clauses, Body).

meta_call(Call, Spec, Caller, Head) :-
    called_table(Call, Id),
    Spec =.. [Name|Kinds],
    Head =.. [Name|Arguments],
    maplist(qualify(Caller), Kinds, Arguments, Qualified),
    Goal =.. [Name|Qualified],
    once(definition(Goal, _, Id, Clauses)),
    tabled_call(Call, Goal, Clauses).

qualify(Caller, Kind, Argument, Qualified) :-
    (   ( integer(Kind) ; memberchk(Kind, [:, ^, //]) )
    ->  strip_module(Caller:Argument, Module, Plain),
        Qualified = Module:Plain
    ;   Qualified = Argument
    ).

default_mode(subsumptive) :-
    current_prolog_flag(table_subsumptive, true),
    !.
default_mode(Mode) :-
    current_prolog_flag(stst_table_mode, Mode),
    (   stst_mode(Mode)
    ->  true
    ;   domain_error(stst_table_mode, Mode)
    ).

declaration(Module:Name/Arity, Id) :-
    declared(Name, Module:Name/Arity, Id, _).

user_declaration(Module:Indicator, Id) :-
    declaration(Module:Indicator, Id),
    Module \== stst.

%   goal_declaration(+Module:Goal, -Home, -Id): Goal, called in Module, has a table of ours in Home.

goal_declaration(Module:Goal, Home, Id) :-
    callable(Goal),
    functor(Goal, Name, Arity),
    \+ \+ declared(Name, _:Name/Arity, _, _),
    (   declaration(Module:Name/Arity, Id)
    ->  Home = Module
    ;   predicate_property(Module:Goal, implementation_module(Home)),
        once(declaration(Home:Name/Arity, Id))
    ).

forget(Predicate) :-
    Predicate = _:Name/_,
    forall(retract(declared(Name, Predicate, _, _)), program_changed).

undeclare(Predicate) :-
    (   declaration(Predicate, _)
    ->  Predicate = Module:Name/Arity,
        functor(Head, Name, Arity),
        forget(Predicate),
        retractall(negatable(Head, Module, _, _)),
        unmark_tabled(Module:Head),
        unfollow_table(Predicate),
        despite_rollback(undeclare(Predicate))
    ;   true
    ).

% A temporary module is about to go. No other module can have called it, so their tables stay.
forget_module(Module) :-
    forget_followed(Module),
    forall(retract(declared(_, Module:_, Id, _)),
           forall(table_entry(Id, Entry), ( abolish_in(Entry, _, later), forget_facts(Entry) ))),
    retractall(definition(_, Module, _, _)),
    retractall(negatable(_, Module, _, _)),
    retractall(opted_out(Module:_)),
    retractall(changing_temporary(Module)),
    retractall(warned_of_modes(Module:_, _)),
    forget_closures(Module).

forget_facts(Id) :-
    forall(member(Fact, [ declared_mode(Id, _, _), declared_option(Id, _), joins(Id, _),
                          meta_spec(Id, _), sandboxed(Id), known_to_call(Id, _, _) ]),
           retractall(Fact)).

%   table_entry(+Id, -Entry)
%
%   The table itself and then its companion, if they may hold anything. It makes no other entry, as
%   memory may be full.

table_entry(Id, Entry) :-
    (   Entry = Id
    ;   companion(Id, Entry),
        \+ \+ definition(_, _, Entry, _)
    ),
    (   has_entry(Entry)
    ->  true
    ;   declared_option(Entry, shared),
        ensure_table(Entry)
    ).

%   Any table may depend on any clause of a file, so reloading one outdates them all.

start_reload :-
    prolog_load_context(reloading, true),
    prolog_load_context(source, File),
    forall(declared(_, _, Id, File), assertz(reloading(Id, File))),
    program_changed,
    after_loading(File, finish_reload(File)).

declared_again(Predicate) :-
    strip_module(user:Predicate, Module, Indicator),
    declaration(Module:Indicator, Id),
    \+ reloading(Id, _).

finish_reload(File) :-
    forall(( retract(reloading(Id, File)), declared(_, Predicate, Id, _) ), undeclare(Predicate)),
    wrap_all,                           % reloading removes wrappers
    forget_continuations,
    retractall(known_to_call(_, _, _)),
    program_changed.
