:- module(stst,
          [ (use_variant_tabling)/1,            % :Indicators
            (use_subsumptive_tabling)/1,
            (use_retroactive_tabling)/1,
            (use_retrosubsumptive_tabling)/1,
            stst_abolish_table/1,               % :Indicators
            stst_statistics/1,                  % -List
            stst_statistics/2,                  % :Indicator, -List
            stst_set_memory_limit/1,            % +Bytes
            op(1150, fx, use_variant_tabling),
            op(1150, fx, use_subsumptive_tabling),
            op(1150, fx, use_retroactive_tabling),
            op(1150, fx, use_retrosubsumptive_tabling)
          ]).

/** <module> Variant, subsumptive and retroactive tabling on libstst

Where this library is visible, `:- table` uses it too. The manual is docs/hosts.md. This file
declares and manages tables; evaluation.pl runs them.
*/

:- use_module(library(apply), [maplist/2, maplist/3, maplist/4]).
:- use_module(library(error)).
:- use_module(library(lists), [append/2, member/2]).
:- use_module(library(prolog_wrap)).
:- use_module(stst/continuations).
:- use_module(stst/source).

:- prolog_load_context(directory, Directory),
   directory_file_path(Directory, stst4pl, Library),
   use_foreign_library(Library).

:- meta_predicate
    use_variant_tabling(:),
    use_subsumptive_tabling(:),
    use_retroactive_tabling(:),
    use_retrosubsumptive_tabling(:),
    stst_abolish_table(:),
    stst_statistics(:, -).

:- create_prolog_flag(stst_table_mode, variant, [type(atom), keep(true)]).

% Each declaration gets a new Id, which names its table entry in every thread.
:- dynamic
    declared/4,                         % Name, Module:Name/Arity, Id, File
    declared_mode/2,                    % Id, Mode
    definition/3,                       % Id, Head, a goal that runs its clauses
    reloading/2.                        % Id, File: not declared again yet

:- include(stst/evaluation).


                 /*******************************
                 *         DECLARATIONS         *
                 *******************************/

use_variant_tabling(Spec) :- declare_all(Spec, variant).
use_subsumptive_tabling(Spec) :- declare_all(Spec, subsumptive).
use_retroactive_tabling(Spec) :- declare_all(Spec, retroactive).
use_retrosubsumptive_tabling(Spec) :- declare_all(Spec, retroactive).

declare_all(Spec, Mode) :-
    tables(Spec, Mode, Tables),
    maplist(declare, Tables).

tables(Module:Spec, Mode, Tables) :-
    stst_declarations(Spec, Module, Mode, Tables),
    (   memberchk(other(_:Other), Tables)
    ->  type_error(predicate_indicator, Other)
    ;   true
    ).

% A plain `:- table` does not undo the mode that another directive chose.
declare(table(Predicate, default)) :-
    !,
    (   declaration(Predicate, Id),
        \+ reloading(Id, _)
    ->  true
    ;   default_mode(Mode),
        declare(table(Predicate, Mode))
    ).
declare(table(Predicate, Mode)) :-
    Predicate = Module:Name/Arity,
    functor(Head, Name, Arity),
    (   '$get_predicate_attribute'(Module:Head, tabled, 1)
    ->  untable(Predicate)
    ;   true
    ),
    flag(stst_declarations, Id, Id + 1),
    assertz(declared_mode(Id, Mode)),
    forget(Predicate),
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
           ( discontiguous(Predicate),  % also defines it, so that it may have no clause
             wrapper(Module:Head, Id, Module:Clauses, Body),
             wrap_predicate(Module:Head, stst, Clauses, Body),
             asserta(definition(Id, Head, Module:Clauses), New),
             forall(( clause(definition(Id, _, _), true, Old), Old \== New ), erase(Old))
           )).

% A wrapper sees meta-arguments before they get their module, which is part of the subgoal.
wrapper(Module:Head, Id, _, ( context_module(Caller), stst:meta_call(Id, Spec, Caller, Head) )) :-
    predicate_property(Module:Head, meta_predicate(Spec)),
    !.
wrapper(_:Head, Id, Clauses, stst:tabled_call(Id, Head, Clauses)).

:- public meta_call/4.

meta_call(Id, Spec, Caller, Head) :-
    Spec =.. [Name|Kinds],
    Head =.. [Name|Arguments],
    maplist(qualify(Caller), Kinds, Arguments, Qualified),
    Goal =.. [Name|Qualified],
    once(definition(Id, Goal, Clauses)),
    tabled_call(Id, Goal, Clauses).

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

forget(Predicate) :-
    Predicate = _:Name/_,
    forall(retract(declared(Name, Predicate, _, _)), program_changed).

undeclare(Predicate) :-
    forget(Predicate),
    ignore(unwrap_predicate(Predicate, stst)).

%   What we do not offer, such as answer subsumption, is left to SWI-Prolog's own tables.

expand_table(Spec, Expansion) :-
    \+ current_prolog_flag(xref, true),
    \+ current_prolog_flag(table_incremental, true),
    prolog_load_context(module, Module),
    current_predicate(use_variant_tabling, Module:use_variant_tabling(_)),
    predicate_property(Module:use_variant_tabling(_), imported_from(stst)),
    stst_declarations(Spec, Module, default, Declarations),
    memberchk(table(_, _), Declarations),
    maplist(expand_declaration, Declarations, Expansions),
    append(Expansions, Expansion).

expand_declaration(other(Spec), Expansion) :-
    !,
    expand_term((:- table Spec), Expansion).
expand_declaration(Table, [(:- initialization(stst:declare(Table), now))]).

%   Any table may depend on any clause of a file, so reloading one outdates them all.

start_reload :-
    prolog_load_context(reloading, true),
    prolog_load_context(source, File),
    forall(declared(_, _, Id, File), assertz(reloading(Id, File))),
    program_changed,
    initialization(stst:finish_reload(File)).

finish_reload(File) :-
    forall(( retract(reloading(Id, File)), declared(_, Predicate, Id, _) ), undeclare(Predicate)),
    forall(declared(_, Predicate, _, _), wrap(Predicate)),  % reloading removes wrappers
    forget_continuations,
    program_changed.


                 /*******************************
                 *    ABOLISHING, STATISTICS    *
                 *******************************/

stst_abolish_table(Spec) :-
    tables(Spec, _, Tables),
    forall(member(table(Predicate, _), Tables),
           ( visible_table(Predicate, Space, Table),
             must_abolish(Space, Table, Predicate)
           )).

stst_statistics(Statistics) :-
    thread_space(Space),
    space_statistics(Space, all, Statistics).

stst_statistics(Spec, Statistics) :-
    (   tables(Spec, _, [table(Predicate, _)])
    ->  visible_table(Predicate, Space, Table),
        space_statistics(Space, Table, Statistics)
    ;   type_error(predicate_indicator, Spec)
    ).

stst_set_memory_limit(Bytes) :-
    thread_space(Space),
    set_memory_limit(Space, Bytes).

visible_table(Predicate, Space, Table) :-
    (   visible_declaration(Predicate, _, Id)
    ->  table_entry(Id, Space, Table)
    ;   existence_error(table, Predicate)
    ).

visible_declaration(Module:Name/Arity, Home:Name/Arity, Id) :-
    functor(Head, Name, Arity),
    predicate_property(Module:Head, implementation_module(Home)),
    declaration(Home:Name/Arity, Id).

must_abolish(Space, Table, Culprit) :-
    (   abolish_table(Space, Table)
    ->  true
    ;   permission_error(abolish, incomplete_table, Culprit)
    ).

%   also(+Goal): our part of one of SWI-Prolog's predicates.

also(abolish_all_tables) :-
    forall(space(Space), must_abolish(Space, all, all)),
    forget_continuations.
also(abolish_private_tables) :-
    also(abolish_all_tables).
also(abolish_module_tables(Module)) :-
    must_be(atom, Module),
    forall(declaration(Module:Indicator, _), stst_abolish_table(Module:Indicator)).
also(abolish_table_subgoals(Subgoal)) :-
    strip_module(Subgoal, Module, Head),
    forall(( callable(Head),
             functor(Head, Name, Arity),
             visible_declaration(Module:Name/Arity, Predicate, _)
           ),
           stst_abolish_table(Predicate)).
also(untable(Module:Spec)) :-
    stst_declarations(Spec, Module, _, Tables),
    forall(( member(table(Predicate, _), Tables), declaration(Predicate, _) ),
           undeclare(Predicate)).

extend(Head) :-
    wrap_predicate('$tabling':Head, stst, Original, (stst:also(Head), Original)).

:- maplist(extend, [ abolish_all_tables, abolish_private_tables, abolish_module_tables(_),
                     abolish_table_subgoals(_), untable(_)
                   ]).

% These must come before SWI-Prolog's own expansion of the directive.
:- asserta((system:term_expansion((:- table(Spec)), Expansion) :-
                stst:expand_table(Spec, Expansion))).
:- asserta((system:term_expansion(begin_of_file, _) :-
                stst:start_reload,
                fail)).
