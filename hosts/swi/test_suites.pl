% SWI-Prolog's own tests of tabling, read where they are installed, with library(stst) loaded.

:- use_module(library(stst)).
:- if(exists_source(library(plunit))).
:- use_module(library(plunit)).
:- endif.
:- use_module(library(prolog_wrap)).

suite('tabling/test_tabling').
suite('tabling/test_answer_subsumption').
suite('tabling/test_wfs').
suite('xsb/wfs_tests/xsb_test_wfs').
suite('xsb/neg_tests/xsb_test_neg').
suite('xsb/delay_tests/xsb_test_delay').
suite('tabling/test_incr_answer_subsumption').
suite('tabling/test_monotonic').
suite('tabling/test_monotonic_lazy').
suite('tabling/test_reeval').
suite('tabling/test_transact_incr').
suite('tabling/test_transact_mono').
suite('tabling/test_transact_mono_lazy').

% left_out(?Unit:Test, ?Reason)
left_out(wfs_delays:(as), 'a table with argument modes cannot hold an undefined answer').
left_out(wfs_dwin:dwin, 'a table with argument modes cannot hold an undefined answer').
left_out(delay_misc:delay_var, 'our conditions are answers as stored, without later bindings').
left_out(delay_misc:ac_tests, 'the same, and it reads the private delay list of SWI-Prolog').

:- dynamic outcome/2.                   % Suite, ours or own or left_out or failed

% The suite counts tables in a place that is private to SWI-Prolog's own.
count_tables_in_public :-
    (   current_predicate(tabling_testlib:num_tables/1)
    ->  wrap_predicate(tabling_testlib:num_tables(Count), stst, _,
                       aggregate_all(count, current_table(_:_, _), Count))
    ;   true
    ).

run_test(Suite, Test) :-
    abolish_all_tables,
    stst:generator_count(Before),
    (   left_out(Test, Reason)
    ->  format('left out: ~w: ~w~n', [Test, Reason]),
        Outcome = left_out
    ;   \+ run_tests(Test)
    ->  format('FAILED ~w~n', [Test]),
        Outcome = failed
    ;   stst:generator_count(Before)
    ->  Outcome = own
    ;   Outcome = ours
    ),
    assertz(outcome(Suite, Outcome)).

run_suite(Root, Suite) :-
    findall(Unit, current_test_unit(Unit, _), Earlier),
    directory_file_path(Root, Suite, File),
    load_files(File, [imports([])]),
    count_tables_in_public,
    forall(( current_test(Unit, Name, _, _, _), \+ memberchk(Unit, Earlier) ),
           run_test(Suite, Unit:Name)),
    findall(Count,
            ( member(Outcome, [ours, own, left_out, failed]),
              aggregate_all(count, outcome(Suite, Outcome), Count) ),
            Counts),
    format('~w: ~d passed on our tables, ~d without them, ~d left out, ~d failed~n',
           [Suite|Counts]).

% Progress is noise here; failures are still printed.
user:message_hook(plunit(_), Kind, _) :-
    memberchk(Kind, [informational, information, help]).

run_suites(_) :-
    \+ exists_source(library(plunit)),
    !,
    writeln('skipped: the suites of SWI-Prolog, as this one was built without the package plunit'),
    halt(0).
run_suites(Root) :-
    forall(suite(Suite), run_suite(Root, Suite)),
    (   outcome(_, ours),
        \+ outcome(_, failed)
    ->  halt(0)
    ;   halt(1)
    ).
