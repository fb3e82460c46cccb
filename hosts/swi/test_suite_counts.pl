% What is expected of the suites of SWI-Prolog 9.0.4. Included by test_suites.pl.

% suite(?File, ?PassOnOurTables, ?UseNoTable)
suite('tabling/test_tabling', 34, 0).
suite('tabling/test_answer_subsumption', 2, 0).
suite('tabling/test_trie', 0, 19).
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
