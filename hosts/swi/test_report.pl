% The report, and statistics by predicate. Included by test_swi.pl.

reported(Format, Parts) :-
    with_output_to(string(Text), stst_report(Format)),
    forall(member(Part, Parts), sub_string(Text, _, _, _, Part)).

case(report_as_data,
     ( countdown(1000), countdown(1000), north:place(_), stst_report([Largest-Figures|Rows]),
       Largest == countdown/1, memberchk(hits(Hits), Figures), Hits > 0,
       memberchk((north:place/1)-_, Rows) )).
case(report_as_text,
     ( north:place(_),
       reported(text, ["north:place/1", "theirs/1 is on the tables of SWI-Prolog, as it is"]) )).
case(report_as_picture, ( odd(_), reported(dot, ["digraph", "odd/1", "even/1"]) )).
case(report_after_the_memory_error,
     in_thread(( stst_set_memory_limit(500000), catch(natural(_), error(_, context(_, Message)), true),
                 sub_atom(Message, _, _, _, 'natural/1'), reported(text, ["natural/1"]) ))).
case(report_in_no_such_format, raises(stst_report(pie), error(domain_error(report_format, pie), _))).
case(statistics_enumerate,
     ( closure(left), once(( stst_statistics(P, S), P == left/2 )), memberchk(subgoals(_), S),
       answers(A, stst_statistics(left/A, _), [2]),
       answers(M, stst_statistics(M:place/1, _), [north, south]) )).
case(tableutil,
     ( use_module(library(tableutil)), listed(1, _), listed(3, _), !,
       tableutil:table_statistics(user:listed(_, _), tables, 2),
       tableutil:table_statistics(user:listed(_, _), answers, 3),
       with_output_to(string(Text), ( tableutil:tdump(user:listed(_, _)), tableutil:table_statistics,
                                      tableutil:table_statistics_by_predicate )),
       sub_string(Text, _, _, _, "listed(3,4)") )) :-
    exists_source(library(tableutil)).
