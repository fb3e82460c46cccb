:- module(stst,
          [ (use_variant_tabling)/1,            % :Indicators
            (use_subsumptive_tabling)/1,
            (use_retroactive_tabling)/1,
            (use_retrosubsumptive_tabling)/1,
            stst_abolish_table/1,               % :Indicators
            stst_statistics/1,                  % -List
            stst_statistics/2,                  % :Indicator, -List
            stst_report/0,
            stst_report/1,                      % ?What
            stst_set_memory_limit/1,            % +Bytes
            stst_set_memory_budget/1,           % +Bytes
            stst_save_tables/1,                 % +File
            stst_save_tables/2,                 % +File, :Indicators
            stst_load_tables/1,                 % +File
            op(1150, fx, use_variant_tabling),
            op(1150, fx, use_subsumptive_tabling),
            op(1150, fx, use_retroactive_tabling),
            op(1150, fx, use_retrosubsumptive_tabling)
          ]).

/** <module> Variant, subsumptive and retroactive tabling on libstst

Where this library is visible, `:- table` uses it too. The manual is docs/swi.md.
*/

:- set_prolog_flag(generate_debug_info, false).

:- use_module(library(apply), [exclude/3, foldl/4, maplist/2, maplist/3, maplist/4, maplist/5]).
:- use_module(library(error)).
:- use_module(library(lists),
              [append/2, append/3, last/2, list_to_set/2, member/2, reverse/2, same_length/2, select/3]).
:- autoload(library(aggregate), [aggregate_all/3]).
:- autoload(library(solution_sequences), [call_nth/2]).
:- autoload(library(nb_set), [add_nb_set/3, empty_nb_set/1, nb_set_to_list/2]).
:- autoload(library(ordsets), [ord_symdiff/3]).
:- autoload(library(occurs), [sub_term/2]).
:- autoload(library(pairs), [group_pairs_by_key/2, pairs_keys_values/3, pairs_values/2]).
:- autoload(library(prolog_code), [comma_list/2, semicolon_list/2]).
:- use_module(library(prolog_wrap)).
:- use_module(library(tables), []).
:- use_module(library(wfs), []).
:- use_module(stst/private/continuations).
:- use_module(stst/cuts).
:- use_module(stst/fingerprint).
:- use_module(stst/private/self_test).
:- use_module(stst/source).

:- meta_predicate
    use_variant_tabling(:),
    use_subsumptive_tabling(:),
    use_retroactive_tabling(:),
    use_retrosubsumptive_tabling(:),
    stst_abolish_table(:),
    stst_statistics(:, -),
    stst_save_tables(+, :).

:- create_prolog_flag(stst_table_mode, variant, [type(atom), keep(true)]).
:- create_prolog_flag(stst_inherited_budget, 0, [type(integer), keep(true)]).
:- create_prolog_flag(stst_exit, 0, [type(integer), keep(true)]).
:- create_prolog_flag(stst_recursive_cut, warning, [type(atom), keep(true)]).

:- include(stst/declarations).
:- include(stst/evaluation).
:- include(stst/suspending).
:- include(stst/moded).
:- include(stst/negation).
:- include(stst/plain_negation).
:- include(stst/constraints).
:- include(stst/mixing).
:- include(stst/restraints).
:- include(stst/residual).
:- include(stst/directives).
:- include(stst/sandbox).
:- include(stst/tables).
:- include(stst/report).
:- include(stst/inspection).
:- include(stst/saving).
:- include(stst/collecting).
:- include(stst/following).
:- include(stst/changes).
:- include(stst/monotonic).
:- include(stst/increval).
:- include(stst/private/dynamics).
:- include(stst/private/system).
:- include(stst/private/builtins).
:- include(stst/private/views).

% The foreign library is beside this file, or where a pack keeps it. A saved state can carry it
% only under the name foreign(stst4pl).
:- prolog_load_context(directory, Directory),
   absolute_file_name(stst4pl, _, [ relative_to(Directory), file_type(executable), access(read),
                                    file_errors(fail) ])
-> asserta(user:file_search_path(foreign, Directory))
;  true.

:- use_foreign_library(foreign(stst4pl)).

:- dynamic started/0.
:- volatile started/0.

% Also runs in a saved state, which keeps no wrapper.
start :-
    current_prolog_flag(version, Version),
    built_for(Built),
    (   Built // 100 =:= Version // 100
    ->  true
    ;   throw(error(stst_unsupported(Version, built_for(Built)), _))
    ),
    self_test,
    (   started
    ->  true
    ;   install_foreign,
        assertz(started)
    ),
    maplist(hide_internals, [stst, stst_continuations, stst_cuts]),
    extend_builtins,
    watch_transactions,
    expect_earlier_delays,
    declare_helpers,
    follow_restraints,
    ignore(flag_changed(shared_table_space)),
    wrap_all.

:- initialization(start, now).

% These must come before SWI-Prolog's own expansion of the directive.
:- started
-> asserta((system:term_expansion((:- table(Spec)), Expansion) :-
                stst:expand_table(Spec, Expansion))),
   asserta((system:term_expansion(begin_of_file, _) :-
                stst:start_reload,
                fail))
;  true.
