% stst-gprolog: GNU Prolog with tabling. The manual is docs/hosts.md.

:- include('../common/source.pl').
:- include('evaluation.pl').
:- include('tables.pl').
:- include('loading.pl').

:- initialization(stst_main).

% Without a goal it returns, and GNU Prolog starts its top level.
stst_main :-
    stst_open,
    stst_take_over_consult,
    g_assign(stst_default_mode, variant),
    argument_list(Arguments),
    (   stst_arguments(Arguments, Files, Goals),
        ( Goals = [] ; Goals = [_] )
    ->  forall(member(File, Files), stst_guard('stst-gprolog', stst_consult(File))),
        maplist(stst_run, Goals)
    ;   memberchk('--help', Arguments)
    ->  stst_usage(user_output),
        halt
    ;   stst_usage(user_error),
        halt(2)
    ).

stst_usage(Stream) :-
    write(Stream, 'usage: stst-gprolog [--mode variant|subsumptive|retroactive] FILE... [-g GOAL]'),
    nl(Stream).

stst_arguments([], [], []).
stst_arguments(['-g', Goal|Arguments], Files, [Goal|Goals]) :-
    stst_arguments(Arguments, Files, Goals).
stst_arguments(['--mode', Mode|Arguments], Files, Goals) :-
    stst_mode(Mode),
    g_assign(stst_default_mode, Mode),
    stst_arguments(Arguments, Files, Goals).
stst_arguments([File|Arguments], [File|Files], Goals) :-
    \+ sub_atom(File, 0, _, _, -),
    stst_arguments(Arguments, Files, Goals).

% A program that loaded only in part could give wrong answers, so it is not run.
stst_run(Text) :-
    (   g_read(stst_errors, 0)
    ->  stst_guard('stst-gprolog',
                   ( read_term_from_atom(Text, Goal, [end_of_term(eof)]), stst_directive(Goal) ))
    ;   true
    ),
    ( g_read(stst_errors, 0) -> halt ; halt(1) ).
