% Monotonic tables, included by stst.pl: awaiting answers, as in updates.h, and hearing of new ones.

offered_option(monotonic).
offered_option(lazy).

% To the library a sum is a lattice, in which a fact that is there twice would count once.
served_option(Id, Served) :-
    declared_option(Id, Option),
    (   Option == monotonic,
        declared_mode(Id, _, Modes),
        memberchk(sum, Modes)
    ->  Served = incremental
    ;   Served = Option
    ).

%   await(+Id, +Goal, +Otherwise)
%
%   Leaves the continuation to await the answers of Goal. Otherwise is the ordinary call, for a
%   continuation that cannot be kept.

await(Id, Goal, _) :-
    try_shift(stst_await(Id, Goal)).
await(_, _, Otherwise) :-
    not_awaited,
    call(Otherwise).

%   awaiting(+Id, +Goal, +Frames, +Resume): the side of work/2, after await_harmless/4. It always fails.

awaiting(Id, Goal, Frames, Resume) :-
    (   known_harmless(Frames)
    ->  true
    ;   \+ unlimited(is_scoped(Frames)),
        sound_to_suspend(Frames, stst_wait(_, _))
    ),
    clause_delays([]),
    await_checked(Id, Goal, Resume).

%   extended(+Stored, +Resume): the work for an answer that may have constraints.

extended(Stored, Resume) :-
    arg(1, Resume, Wanted),
    unmarked(Stored, Wanted),
    work(single(Resume), _).

%   prolog_listen/2 on a monotonic table

:- dynamic answer_listener/2.           % Module:Name/Arity, Closure
:- volatile answer_listener/2.

watch_listeners :-
    is_wrapped(system:prolog_listen/2),
    !.
watch_listeners :-
    forall(member(Head-Action, [ prolog_listen(_, _)-add, prolog_listen(_, _, _)-add,
                                 prolog_unlisten(_, _)-remove ]),
           wrap_unseen(system:Head, Original,
                       ( context_module(M), stst:listening(Action, M, Original) ))).

% In version 10 the wrapper is not told the caller's module, but the closure has been given it.
listening(Action, Context, call(Original)) :-
    compound_name_arguments(Original, Wrapped, [Channel, Qualified|Options]),
    strip_module(Context:Qualified, Home, Closure),
    ( Context == system -> Module = Home ; Module = Context ),
    compound_name_arguments(Call, Wrapped, [Channel, Home:Closure|Options]),
    call(Module:Call),
    note_listener(Action, Module:Channel, Home:Closure).

note_listener(Action, Channel, Context:Closure) :-
    strip_module(Channel, Module, Indicator),
    (   Context \== stst,
        Indicator = Name/Arity,
        functor(Head, Name, Arity),
        goal_declaration(Module:Head, Home, Id),
        declared_option(Id, monotonic)
    ->  (   Action == add
        ->  assertz(answer_listener(Home:Name/Arity, Context:Closure)),
            hear_answers
        ;   retractall(answer_listener(Home:Name/Arity, Context:Closure))
        )
    ;   true
    ).

announce(Answer) :-
    running_table(Id),
    declaration(Predicate, Id),
    \+ \+ answer_listener(Predicate, _),
    Predicate = Module:Name/Arity,
    functor(Goal, Name, Arity),
    running_subgoal(Goal),
    answer_template(Goal, Answer),
    forall(answer_listener(Predicate, Closure), ignore(call(Closure, new_answer, Module:Goal))).

extension('$tabling':abolish_monotonic_tables, Original, ( stst:abolish_monotonic, Original )).

abolish_monotonic :-
    forall(( declared_option(Id, monotonic), declaration(Predicate, Id) ),
           stst_abolish_table(Predicate)).
