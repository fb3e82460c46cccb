% Declaring tabled predicates, included by stst.pl.

% Each declaration gets a new Id, which names its table entry in every thread.
:- dynamic
    declared/4,                         % Name, Module:Name/Arity, Id, File
    declared_mode/3,                    % Id, Mode, ArgumentModes
    meta_spec/2,                        % Id, its meta_predicate declaration
    definition/4,                       % Head, Module, Id, a goal that runs its clauses
    reloading/2.                        % Id, File: not declared again yet
:- volatile
    definition/4.

use_variant_tabling(Spec) :- declare_all(Spec, variant).
use_subsumptive_tabling(Spec) :- declare_all(Spec, subsumptive).
use_retroactive_tabling(Spec) :- declare_all(Spec, retroactive).
use_retrosubsumptive_tabling(Spec) :- declare_all(Spec, retroactive).

declare_all(Spec, Mode) :-
    ( started -> true ; start ),        % raises again what refused this SWI-Prolog
    tables(Spec, Mode, Tables),
    maplist(declare, Tables),
    follow_restraints.

tables(Module:Spec, Mode, Tables) :-
    stst_table_specs(Spec, Module, Mode, Parts),
    maplist(offered, Parts, Tables),
    (   memberchk(other(_:Other), Tables)
    ->  type_error(predicate_indicator, Other)
    ;   true
    ).

% A plain `:- table` does not undo the mode that another directive chose, nor does an indicator
% undo argument modes in a directive that chooses a mode.
declare(table(Predicate, Mode, Modes)) :-
    (   declaration(Predicate, Id),
        \+ reloading(Id, _)
    ->  declared_mode(Id, Earlier, EarlierModes),
        (   Mode \== default
        ->  (   Modes == []
            ->  declare(Predicate, Mode, EarlierModes)
            ;   declare(Predicate, Mode, Modes)
            )
        ;   Modes == EarlierModes
        ->  true
        ;   declare(Predicate, Earlier, Modes)
        )
    ;   Mode == default
    ->  default_mode(Default),
        declare(Predicate, Default, Modes)
    ;   declare(Predicate, Mode, Modes)
    ).

declare(Predicate, Asked, Modes) :-
    Predicate = _:Name/_,
    (   subsumable(Modes)
    ->  Mode = Asked
    ;   Mode = variant
    ),
    (   declaration(Predicate, _)
    ->  forget(Predicate)
    ;   untable(Predicate)
    ),
    flag(stst_declarations, Id, Id + 1),
    assertz(declared_mode(Id, Mode, Modes)),
    note_joins(Id, Name, Modes),
    (   prolog_load_context(source, File)
    ->  initialization(stst:wrap(Predicate))    % a meta_predicate directive may follow
    ;   File = []
    ),
    assertz(declared(Name, Predicate, Id, File)),
    wrap(Predicate).

wrap(Predicate) :-
    Predicate = Module:Name/Arity,
    functor(Head, Name, Arity),
    forall(declaration(Predicate, Id),
           ( clauses_goal(Predicate, Module:Closure, Clauses),
             wrapper(Module:Head, Id, Clauses, Call),
             declared_mode(Id, _, Modes),
             Head =.. [_|Arguments],
             with_mode_checks(Modes, Arguments, Call, Body),
             wrap_unseen(Module:Head, call(Closure), Body),
             asserta(definition(Head, Module, Id, Clauses), New),
             forall(( clause(definition(_, _, Id, _), true, Old), Old \== New ), erase(Old)),
             note_negatable(Head, Module, Id, Clauses),
             set_tabled(Module:Head, true)
           )).

wrap_all :-
    forall(declared(_, Predicate, _, _), wrap(Predicate)).

% A wrapper sees meta-arguments before they get their module, which is part of the subgoal.
wrapper(Module:Head, Id, _, ( context_module(Caller), stst:meta_call(Id, Spec, Caller, Head) )) :-
    functor(Head, Name, Arity),
    current_predicate(Module:Name/Arity),       % or the next goal would autoload it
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
        ignore(unwrap_predicate(Predicate, stst)),
        set_tabled(Module:Head, false)
    ;   true
    ).

%   table_declarations(+Module:Spec, -Declarations)
%
%   Fails if all of Spec is for SWI-Prolog's own tables, which keep what we do not offer.

table_declarations(Module:Spec, Declarations) :-
    \+ flag_for_own_tables,
    current_predicate(use_variant_tabling, Module:use_variant_tabling(_)),
    predicate_property(Module:use_variant_tabling(_), imported_from(stst)),
    stst_table_specs(Spec, Module, default, Parts),
    maplist(offered, Parts, Declarations),
    memberchk(table(_, _, _), Declarations).

% SWI-Prolog has no mode `all`, and says so.
offered(Part, Declaration) :-
    (   Part = table(Module:Name/_, _, Modes),
        memberchk(all, Modes)
    ->  Head =.. [Name|Modes],
        Declaration = other(Module:Head)
    ;   Declaration = Part
    ).

flag_for_own_tables :-
    member(Flag, [table_incremental, table_shared]),
    current_prolog_flag(Flag, true).
flag_for_own_tables :-
    restrained.

restraint_flag(max_answers_for_subgoal).
restraint_flag(max_table_answer_size).
restraint_flag(max_table_subgoal_size).

restrained :-
    restraint_flag(Flag),
    current_prolog_flag(Flag, _),
    !.

% A restraint holds for every table, and only SWI-Prolog's own have any.
follow_restraints :-
    (   restrained
    ->  abolish_all,
        forall(user_declaration(Predicate, Id),
               ( own_spec(Predicate, Id, Spec), undeclare(Predicate), table(Spec) ))
    ;   true
    ).

own_spec(Module:Name/Arity, Id, Module:(Spec as Own)) :-
    declared_mode(Id, Mode, Modes),
    own_mode(Mode, Own),
    (   Modes == []
    ->  Spec = Name/Arity
    ;   Spec =.. [Name|Modes]
    ).

own_mode(variant, variant).
own_mode(subsumptive, subsumptive).
own_mode(retroactive, subsumptive).

expand_table(Spec, Expansion) :-
    \+ current_prolog_flag(xref, true),
    prolog_load_context(module, Module),
    stst_table_specs(Spec, Module, default, Parts),
    (   table_declarations(Module:Spec, Declarations)
    ->  maplist(expand_declaration, Declarations, Expansions),
        append(Expansions, Expansion)
    ;   maplist(give_up, Parts),
        fail
    ).

% SWI-Prolog is about to table this itself, or to stop tabling it.
give_up(table(Predicate, _, _)) :-
    undeclare(Predicate).
give_up(other(Module:Spec)) :-
    (   Spec = (Inner as _)
    ->  stst_table_specs(Inner, Module, _, Parts),
        maplist(give_up, Parts)
    ;   callable(Spec)
    ->  functor(Spec, Name, Arity),
        undeclare(Module:Name/Arity)
    ;   true
    ).

expand_declaration(other(Spec), Expansion) :-
    !,
    expand_term((:- table Spec), Expansion).
expand_declaration(Table, [(:- stst:declare(Table))]).

%   Any table may depend on any clause of a file, so reloading one outdates them all.

start_reload :-
    prolog_load_context(reloading, true),
    prolog_load_context(source, File),
    forall(declared(_, _, Id, File), assertz(reloading(Id, File))),
    program_changed,
    initialization(stst:finish_reload(File)).

finish_reload(File) :-
    forall(( retract(reloading(Id, File)), declared(_, Predicate, Id, _) ), undeclare(Predicate)),
    wrap_all,                           % reloading removes wrappers
    forget_continuations,
    program_changed.
