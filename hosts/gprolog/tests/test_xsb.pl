% The graph cases of XSB's subsumption tests, read where SWI-Prolog's test suite is installed.
% Their driver is written for other Prologs, so only its queries are taken.

:- include('../../common/test_runner').
:- dynamic(p/2).
:- dynamic(printed/1).
:- dynamic(driver/2).

% Each line of a stored result is a term without a full stop.
file_term(File, End, Result) :-
    open(File, read, Stream, [eof_action(eof_code)]),
    repeat,
    (   End == line
    ->  read_line(Stream, Codes),
        (   Codes == []
        ->  Term = end_of_file
        ;   read_term_from_codes(Codes, Term, [end_of_term(eof)])
        )
    ;   read_term(Stream, Term, [syntax_error(fail)])
    ),
    (   Term == end_of_file
    ->  !,
        close(Stream),
        fail
    ;   Result = Term
    ).

read_line(Stream, Codes) :-
    get_code(Stream, Code),
    (   memberchk(Code, [-1, 10])
    ->  Codes = []
    ;   Codes = [Code|Rest],
        read_line(Stream, Rest)
    ).

drive((First, Second)) :-
    !,
    drive(First),
    drive(Second).
drive(load_data(Name)) :-
    !,
    atom_concat(Name, '.P', File),
    retractall(p(_, _)),
    forall(file_term(File, dot, Fact), assertz(Fact)).
drive(backtrack_and_print(Query)) :-
    !,
    forall(Query, assertz(printed(Query))).
drive(Goal) :-
    once(driver(Goal, Body)),
    drive(Body).

agrees(Case) :-
    format_to_atom(Program, '~w.P', [Case]),
    format_to_atom(Stored, '~w_old', [Case]),
    findall(Term, file_term(Program, dot, Term), Terms),
    memberchk((go :- Goal), Terms),
    drive(Goal),
    findall(Result, retract(printed(Result)), Found),
    findall(Result, file_term(Stored, line, Result), Expected),
    same_results(Found, Expected).

graph_case(Case) :-
    member(Family-Count, [lrtc-8, rrtc-8, drtc-8, sg-8, genome-3]),
    between(1, Count, N),
    format_to_atom(Case, '~w~d', [Family, N]).

run_xsb(Root) :-
    change_directory(Root),
    change_directory(sub_tests),
    consult('Programs/traversal.P'),
    forall(file_term('Driver.P', dot, (Head :- Body)), assertz(driver(Head, Body))),
    forall(member(Declare, [use_variant_tabling, use_subsumptive_tabling, use_retroactive_tabling]),
           ( call(Declare, [anc_l/2, anc_r/2, anc_d/2, same_gen/2]),
             forall(graph_case(Case), check(Case-Declare, agrees(Case))) )),
    summary('gprolog xsb suites').
