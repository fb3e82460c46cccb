% One of SWI-Prolog's own suites for tabling, read where it is installed, with library(stst) loaded.
% Each runs in a process of its own, as the suites leave flags and threads behind.

:- use_module(library(stst)).
:- use_module(library(plunit)).
:- use_module(library(prolog_wrap)).
:- include(test_suite_counts).

:- dynamic outcome/1.                   % ours, untabled, answers_only, left_out or failed

% Tells whether a test has used our tables, in any thread, and whether a predicate did not get them.
watch_tables :-
    wrap_predicate(stst:ensure_table(_), suites, New,
                   ( ( thread_self(main) -> true ; flag(in_a_thread, _, 1) ), New )),
    forall(member(Head, ['$wrap_tabled'(Own, _), '$moded_wrap_tabled'(Own, _, _, _, _)]),
           wrap_predicate('$tabling':Head, suites, Wrap, ( user:handed_back(Own), Wrap ))).

handed_back(Module:Head) :-
    functor(Head, Name, Arity),
    (   stst:own_table_reason(Module:Name/Arity, Reason),
        memberchk(Reason, [library, private])
    ->  true
    ;   format('FAILED: ~q is on the tables of SWI-Prolog~n', [Module:Name/Arity]),
        assertz(outcome(failed))
    ).

run_test(Test, Goal) :-
    abolish_all_tables,
    flag(in_a_thread, _, 0),
    stst:generator_count(Before),
    (   left_out(Test, Reason)
    ->  format('left out: ~w: ~w~n', [Test, Reason]),
        Outcome = left_out
    ;   \+ catch(as_expected(Test, Goal), Error, ( print_message(error, Error), fail ))
    ->  format('FAILED ~w~n', [Test]),
        Outcome = failed
    ;   answers_only(Test, Reason)
    ->  format('answers only: ~w: ~w~n', [Test, Reason]),
        Outcome = answers_only
    ;   stst:generator_count(Before),
        flag(in_a_thread, 0, 0)
    ->  Outcome = untabled
    ;   Outcome = ours
    ),
    assertz(outcome(Outcome)).

as_expected(Test, Goal) :-
    findall(Check, ( answers_only(Test, _), bookkeeping(Check), current_predicate(_, Check) ), Checks),
    setup_call_cleanup(maplist(skip_check, Checks), Goal, maplist(restore_check, Checks)).

skip_check(Module:Check) :-
    functor(Check, Name, Arity),
    functor(Head, Name, Arity),
    wrap_predicate(Module:Head, suites, Original, ( Head = Check -> true ; Original )).

restore_check(Module:Check) :-
    functor(Check, Name, Arity),
    unwrap_predicate(Module:Name/Arity, suites).

% A suite without units is one test, named as its file.
run_tests_of(File) :-
    load_files(File, [imports([])]),
    (   current_test_unit(_, _)
    ->  forall(current_test(Unit, Name, _, _, _), run_test(Unit:Name, run_tests(Unit:Name)))
    ;   file_base_name(File, Name),
        run_test(Name, Name:Name)
    ).

% Progress is noise here; failures are still printed.
user:message_hook(plunit(_), Kind, _) :-
    memberchk(Kind, [informational, information, help]).

list_suites :-
    forall(suite(Suite, _, _), writeln(Suite)).

run_suite(Root, Suite) :-
    watch_tables,
    atomic_list_concat([Root, Suite], /, File),
    run_tests_of(File),
    findall(Count,
            ( member(Outcome, [ours, untabled, answers_only, left_out, failed]),
              aggregate_all(count, outcome(Outcome), Count) ),
            Counts),
    format('~N~w: ~d passed on our tables, ~d use no table, ~d for answers only, ~d left out, ~d failed~n',
           [Suite|Counts]),
    (   Counts = [Ours, Untabled, _, _, 0],
        suite(Suite, Ours, Untabled)
    ->  halt(0)
    ;   format('FAILED ~w: those are not the counts of test_suite_counts.pl~n', [Suite]),
        halt(1)
    ).
