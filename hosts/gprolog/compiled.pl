% What the code that translation.pl writes needs at run time.

:- foreign(stst_open_program_data(-term), [fct_name(gprolog_open_program_data)]).

:- dynamic(stst_compiled/2).            % Goal, the same goal as a closure over a continuation

% The data of a program are the clauses that were not compiled, and the goals that it starts with.
stst_start_program :-
    stst_start,
    stst_open_program_data(Stream),
    repeat,
    read(Stream, Item),
    (   Item = clause(Head, Body, Place)
    ->  stst_add_clause((Head :- Body), Place),
        fail
    ;   Item = run(Place, Goal)
    ->  stst_guard(Place, stst_directive(Goal)),
        fail
    ;   !,
        close(Stream)
    ).

stst_link_predicate(Goal, Inner) :-
    assertz(stst_compiled(Goal, Inner)).

% The program's own append/3, say, is compiled under another name.
stst_link_replacement(Head, Own) :-
    stst_claim_name(Head),
    stst_replace_predicate((Head :- Own)).

%   stst_plain_closure(+Closure, +Extra, +Continuation)
%
%   With Extra more arguments, Closure has no use for the continuation, so call/N may run it.

stst_plain_closure(_, _, native) :-
    !.
stst_plain_closure(Closure, Extra, _) :-
    callable(Closure),
    functor(Closure, Name, Given),
    Arity is Given + Extra,
    '$predicate_property2'(native_code, Name, Arity),
    '$predicate_property2'(private, Name, Arity),
    \+ stst_passes_continuation(Name),
    functor(Goal, Name, Arity),
    \+ clause(stst_compiled(Goal, _), _).

stst_passes_continuation(',').
stst_passes_continuation(;).
stst_passes_continuation(->).
stst_passes_continuation(*->).
stst_passes_continuation(\+).
stst_passes_continuation(call).
stst_passes_continuation(call_with_args).
stst_passes_continuation(catch).
stst_passes_continuation(maplist).
stst_passes_continuation(once).
stst_passes_continuation(phrase).
stst_passes_continuation(tnot).

% The goal's clauses were not known to the translation.
stst_dynamic_call(Goal, native) :-
    !,
    call(Goal).
stst_dynamic_call(Goal, Continuation) :-
    stst_solve(Goal, _, none, Continuation).
