% stst-gprolog: GNU Prolog with tabling. The manual is docs/gprolog.md.

:- include('translation.pl').

:- initialization(stst_main).

% Without a goal it returns, and GNU Prolog starts its top level.
stst_main :-
    stst_start,
    argument_list(Arguments),
    (   stst_arguments(Arguments, Files, Goals),
        ( Goals = [] ; Goals = [_] )
    ->  forall(stst_member(File, Files), stst_guard('stst-gprolog', stst_consult(File))),
        forall(stst_member(Text, Goals), stst_run('-g', stst_run_text(Text))),
        (   g_read(stst_translating, true)
        ->  stst_run_and_halt('stst-gprolog', stst_write_translation)
        ;   true
        )
    ;   memberchk('--help', Arguments)
    ->  stst_usage(user_output),
        halt
    ;   stst_usage(user_error),
        halt(2)
    ).

stst_usage(Stream) :-
    format(Stream, 'usage: stst-gprolog ~a~n',
           ['[--mode variant|subsumptive|retroactive] [--translate] FILE... [-g GOAL]']).

stst_arguments([], [], []).
stst_arguments(['-g', Goal|Arguments], Files, [Goal|Goals]) :-
    stst_arguments(Arguments, Files, Goals).
stst_arguments(['--mode', Mode|Arguments], Files, Goals) :-
    stst_mode(Mode),
    stst_set_flag(stst_table_mode, Mode),
    stst_arguments(Arguments, Files, Goals).
stst_arguments(['--translate'|Arguments], Files, Goals) :-
    g_assign(stst_translating, true),
    stst_arguments(Arguments, Files, Goals).
stst_arguments([File|Arguments], [File|Files], Goals) :-
    \+ sub_atom(File, 0, _, _, -),
    stst_arguments(Arguments, Files, Goals).
