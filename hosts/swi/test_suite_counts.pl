% What is expected of the suites of SWI-Prolog 9.0.4. Included by test_suites.pl.

% suite(?File, ?PassOnOurTables, ?UseNoTable)
suite('tabling/test_tabling', 34, 0).
suite('tabling/test_answer_subsumption', 2, 0).
suite('tabling/test_trie', 0, 19).
suite('tabling/test_wfs', 7, 0).
suite('tabling/test_shared1', 1, 0).
suite('tabling/test_shared_reeval', 1, 0).
suite('tabling/test_shared_units', 1, 0).
suite('tabling/test_abolish_active_table', 1, 0).
suite('tabling/test_reeval', 8, 0).
suite('tabling/test_incr_answer_subsumption', 9, 0).
suite('tabling/test_monotonic', 10, 0).
suite('tabling/test_monotonic_lazy', 12, 0).
suite('tabling/test_transact_incr', 6, 0).
suite('tabling/test_transact_mono', 7, 0).
suite('tabling/test_transact_mono_lazy', 13, 0).
suite('tabling/test_reeval_exceptions', 0, 0).
suite('transaction/test_transaction_tabling', 3, 0).
suite('xsb/incremental_tests/xsb_test_incremental', 13, 0).
suite('xsb/nonmt_tests/xsb_test_nonmt', 8, 0).
suite('xsb/ai_tests/xsb_test_ai', 11, 0).
suite('xsb/basic_tests/xsb_test_basics', 26, 0).
suite('xsb/neg_tests/xsb_test_neg', 24, 0).
suite('xsb/table_tests/xsb_test_tables', 31, 0).
suite('xsb/wfs_tests/xsb_test_wfs', 72, 0).
suite('xsb/ptq/xsb_test_ptq', 25, 0).
suite('xsb/sub_tests/xsb_test_sub', 31, 0).
suite('xsb/delay_tests/xsb_test_delay', 85, 0).

% left_out(?Unit:Test, ?Reason)
left_out(tabling_clpfd:fib_error,
         'it expects a constraint to be refused, where we table it as version 10 does').
left_out(delay_misc:Test, 'our conditions show answers as stored, without later bindings') :-
    member(Test, [delay_var, ac_tests]).
left_out(xsb_sub:Test, 'it lists p(1) beside p(_), where a subsumptive table of ours keeps only p(_)') :-
    member(Test, [sg1, sg4, sg7, sg8, test_answer_abstraction]).
left_out(xsb_test_incremental:test_incr_depends, 'it lists a read that a change has overtaken').
left_out(xsb_test_incremental:test_wfs_update,
         'our conditions show answers as stored, without later bindings').
left_out(xsb_test_nonmt:test_iso_undef, 'it reads the private delay list of SWI-Prolog').
left_out(wfs_delays:(as), 'the literals of our conditions share no variables').
left_out(xsb_test_tables:test_3vwfs_1, 'of the undefined answers under a lattice we keep only the join').

% answers_only(?Unit:Test, ?Reason): it runs and must pass, but without the checks of bookkeeping/1.
answers_only(Test, 'it expects a lazy table to be invalid, where ours was updated with an eager one') :-
    member(Test, [tabling_monotonic_lazy_4:lazy_on_eager, tabling_monotonic_lazy_5:_]).
answers_only(Test, 'it reads the private queues and flags of the tables of SWI-Prolog') :-
    member(Test, [tabling_monotonic_lazy_2:mon_and_lazy, tabling_monotonic_lazy_8:_]).
answers_only(tabling_monotonic_lazy_3:intermediate,
             'it inspects a monotonic subgoal that only monotonic clauses have called').
answers_only(test_reeval_exceptions,
             'after an exception we evaluate again not only the subgoal that raised it, but its callers').

bookkeeping(test_monotonic_lazy:Check) :-
    member(Check, [expect_invalid(_), expect_forced(_), expect_queued_answers(_, _)]).
bookkeeping(test_reeval_exceptions:expected(reeval, _, _)).
