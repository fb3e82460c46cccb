% Runs test cases on either Prolog.

:- dynamic(outcome/1).

%   check(+Name, :Goal): Goal must succeed, on empty tables.

check(Name, Goal) :-
    abolish_all_tables,
    (   catch(\+ \+ Goal, Error, ( format('~q raised ~q~n', [Name, Error]), fail ))
    ->  assertz(outcome(passed))
    ;   format('FAILED ~q~n', [Name]),
        assertz(outcome(failed))
    ).

summary(Suite) :-
    findall(x, outcome(passed), Passed),
    findall(x, outcome(failed), Failed),
    length(Passed, P),
    length(Failed, F),
    format('~w: ~d passed, ~d failed~n', [Suite, P, F]),
    ( P > 0, F =:= 0 -> halt ; halt(1) ).

run_cases(Suite) :-
    forall(case(Name, Goal), check(Name, Goal)),
    summary(Suite).

%   answers(+Template, :Goal, +Expected): in any order, and each as often as Expected has it.

answers(Template, Goal, Expected) :-
    findall(Template, Goal, Found),
    msort(Found, Sorted),
    msort(Expected, Sorted).

raises(Goal, Expected) :-
    catch(( Goal, fail ), Error, true),
    subsumes_term(Expected, Error).

statistic(Indicator, Statistic) :-
    stst_statistics(Indicator, Statistics),
    memberchk(Statistic, Statistics).

%   same_results(+Found, +Stored): equal as sets, up to subsumption.

same_results(Found, Stored) :-
    covered(Found, Stored),
    covered(Stored, Found).

covered(Terms, Others) :-
    sort(Terms, Sorted),
    sort(Others, SortedOthers),
    (   Sorted == SortedOthers
    ->  true
    ;   forall(member(Term, Sorted), covered_term(Term, SortedOthers))
    ).

covered_term(Term, Others) :-
    (   member(Other, Others),
        subsumes_term(Other, Term)
    ->  true
    ;   format('only one side has ~q~n', [Term]),
        fail
    ).
