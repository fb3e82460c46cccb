:- module(stst_self_test, [self_test/0]).

/** <module> What library(stst) assumes of SWI-Prolog beyond its manual

Checked each time the library starts, so that a release that differs is refused, and gives no wrong
answers.
*/

:- use_module(library(lists), [member/2]).
:- use_module(continuations).

%!  self_test is det.
%
%   Raises an error that names the first assumption that does not hold.

self_test :-
    forall(assumption(What, Check),
           (   catch(Check, error(_, _), fail)
           ->  true
           ;   current_prolog_flag(version, Version),
               throw(error(stst_unsupported(Version, What), _))
           )),
    forget_continuations.

assumption(defines(Name/Arity), current_predicate(system:Name/Arity)) :-
    member(Name/Arity, [ '$fetch_vm'/4, '$set_predicate_attribute'/3, '$tbl_trienode'/1,
                         '$tbl_table_status'/4, '$tbl_answer'/3, '$tbl_scc'/1, '$tbl_delay_list'/1,
                         '$tbl_set_delay_list'/1, '$wfs_call'/2 ]).
assumption(shape_of_continuations,
           ( reset(catch(pause, ball, true), _, Continuation),
             Continuation = call_continuation([call(catch(call_continuation([]), ball, _))]) )).
assumption(code_of(Sample), hazard(Sample, Expected)) :-
    \+ current_prolog_flag(protect_static_code, true),
    member(Sample-Expected,
           [ conjunction-none, cut-cut, once-cut, if_then-cut, negation-condition,
             else-condition, cut_fail-condition, built-condition, loop-loop, counter-loop ]).
assumption(going_on_after_a_negation,
           ( reset(negates(Result), Negation, call_continuation(Frames)),
             after_negation(Negation, Frames, Later),
             call_continuation(Later),
             Result == f(kept) )) :-
    \+ current_prolog_flag(protect_static_code, true).

negates(Result) :- Term = f(kept), Goal = negated, \+ Goal, Result = Term.

negated :-
    prolog_current_choice(Choice),
    enclosing_negation(Choice, Negation),
    shift_for_copy(Negation).

hazard(Sample, Expected) :-
    once(reset(sample(Sample), _, Continuation)),
    Continuation = call_continuation(Frames),
    (   continuation_hazard(Frames, Hazard)
    ->  functor(Hazard, Expected, _)
    ;   Expected == none
    ).

pause :-
    shift_for_copy(paused).

sample(conjunction) :- pause, ( flag(stst, N, N), N > 0 -> true ; \+ pause ).
sample(cut) :- pause, !.
sample(once) :- once(pause).
sample(if_then) :- ( pause -> true ).
sample(negation) :- \+ pause.
sample(else) :- ( pause -> true ; pause ).
sample(cut_fail) :- pause, !, false.
sample(built) :- Goal = ( pause, ! ), call(Goal).
sample(loop) :- pause, flag(stst, N, N), false.
sample(counter) :- State = count(0), pause, arg(1, State, N), nb_setarg(1, State, N).

:- multifile prolog:error_message//1.

prolog:error_message(stst_unsupported(Version, What)) -->
    { release(Version, Release) },
    ['library(stst) does not support SWI-Prolog ~w: '-[Release]],
    (   { What = built_for(Other), release(Other, Built) }
    ->  ['it was built for ~w. Build it again with this swipl'-[Built]]
    ;   ['its self-test failed at ~q'-[What]]
    ).

release(Version, Release) :-
    Major is Version // 10000,
    Minor is Version // 100 mod 100,
    Patch is Version mod 100,
    atomic_list_concat([Major, Minor, Patch], '.', Release).
