% XSB's test programs, read where SWI-Prolog's test suite is installed, on our tables in each mode.

:- use_module(library(stst)).
:- if(exists_source(library(dialect/xsb/source))).
:- use_module(library(dialect/xsb/source)).
:- endif.
:- include('../common/test_runner').

% left_out(?Program, ?Mode, ?Reason)
left_out(test_answer_abstraction, _, 'it lists the answers that a more general one subsumes').
left_out(hirc, _, 'HiLog syntax, which SWI-Prolog does not read').
left_out(xpp_on_test, _, 'tests the preprocessor of XSB, and has no table').
left_out(press1, _, 'SWI-Prolog does not get the stored result on its own tables either').
left_out(pilegaard, variant, 'its calls grow for ever unless they are subsumed').
left_out(read, Mode, 'it sorts terms with variables, so it needs subsumed answers too') :-
    subsuming(Mode).

subsuming(subsumptive).
subsuming(retroactive).

% flora declares dynamic predicates by their heads.
user:term_expansion((:- dynamic(Head)), (:- dynamic(Name/Arity))) :-
    prolog_load_context(dialect, xsb),
    Head =.. [Name|Arguments],
    maplist(var, Arguments),
    length(Arguments, Arity).

% program(+Root, -Program, -File, -Stored, -Goal): one for each stored result.
program(Root, Program, File, Stored, Goal) :-
    member(Suite, [sub_tests, basic_tests, ai_tests]),
    atomic_list_concat([Root, Suite, '*_old'], /, Pattern),
    expand_file_name(Pattern, Results),
    member(Stored, Results),
    atom_concat(Stem, '_old', Stored),
    file_base_name(Stem, Program),
    (   Program == (index)
    ->  atom_concat(Stem, '_test.P', File)
    ;   atom_concat(Stem, '.P', File)
    ),
    once(goal(Suite, Root, Program, Goal)).

goal(sub_tests, _, pilegaard, test).
goal(sub_tests, _, _, go).
goal(basic_tests, Root, Program, Goal) :-
    directory_file_path(Root, 'basic_tests/xsb_test_basics.pl', Listing),
    read_file_to_terms(Listing, Terms, []),
    memberchk((test(Program) :- xsb_test(_, Goal)), Terms).
goal(_, _, _, test).

% Lines that are not terms are compared as text, but for headings.
results(Text, Terms) :-
    split_string(Text, "\n", " ", Lines),
    exclude(heading, Lines, Kept),
    maplist(result, Kept, Terms).

heading(Line) :-
    (   memberchk(Line, ["", "Compiling finished", "Test results"])
    ;   string_concat("=====", _, Line)
    ).

result(Line, Term) :-
    catch(term_string(Term, Line), error(syntax_error(_), _), Term = line(Line)).

% The library of ai_tests, set_unify/2, tests variables, so it stays variant in every mode.
agrees(Module, Goal, Stored, Mode) :-
    findall(Module:Indicator, stst:declaration(Module:Indicator, _), Tables),
    atomic_list_concat([use, Mode, tabling], '_', Directive),
    call(Directive, Tables),
    set_prolog_flag(stst_table_mode, Mode),     % for what Goal loads
    with_output_to(string(Output), ignore(@(Module:Goal, Module))),
    stst_statistics(Statistics),
    \+ memberchk(answers(0), Statistics),
    \+ ( current_table(_:_, Own), blob(Own, trie) ),
    read_file_to_string(Stored, Text, []),
    results(Output, Found),
    results(Text, Expected),
    same_results(Found, Expected).

run_program(Program, _, _, _) :-
    left_out(Program, Mode, _),
    var(Mode),
    !.
run_program(Program, File, Stored, Goal) :-
    atom_concat(program_, Program, Module),
    file_directory_name(File, Directory),
    working_directory(_, Directory),
    set_prolog_flag(stst_table_mode, variant),
    load_files(Module:File, [dialect(xsb)]),
    forall(( member(Mode, [variant, subsumptive, retroactive]), \+ left_out(Program, Mode, _) ),
           check(Program-Mode, agrees(Module, Goal, Stored, Mode))).

run_xsb(_) :-
    \+ exists_source(library(dialect/xsb/source)),
    !,
    writeln('skipped: the programs of XSB, as this SWI-Prolog was built without their dialect'),
    halt(0).
run_xsb(Root) :-
    set_prolog_flag(encoding, iso_latin_1),
    forall(program(Root, Program, File, Stored, Goal), run_program(Program, File, Stored, Goal)),
    forall(left_out(Program, Mode, Reason),
           ( ignore(Mode = 'every mode'),
             format('left out: ~w in ~w: ~w~n', [Program, Mode, Reason]) )),
    aggregate_all(count, program(Root, _, _, _, _), Programs),
    aggregate_all(count, ( left_out(_, Mode, _), var(Mode) ), Omitted),
    format('~d of ~d programs left out~n', [Omitted, Programs]),
    summary('swi xsb suites').
