:- module(stst_continuations,
          [ continuation_hazard/2,      % +Frames, -Hazard
            forget_continuations/0
          ]).

/** <module> Which continuations may be suspended

A suspended call fails for now. That is sound only if nothing takes the failure for the end of
the call's answers. So, before suspending, we read the virtual machine code that each frame of the
continuation has left to run. This covers every construct that is built on a cut or on failure,
in any library, and costs nothing where tables are complete.
*/

:- use_module(library(lists), [member/2]).
:- use_module(library(ordsets), [ord_union/3]).
:- use_module(source, [stst_body_goal/2, stst_body_hazard/2, stst_hazard_applies/4]).

:- dynamic verdict/3.                   % Clause, PC, Verdict
:- volatile verdict/3.

%!  forget_continuations is det.
%
%   Empties the cache, which keeps erased clauses alive.

forget_continuations :-
    retractall(verdict(_, _, _)).

%!  continuation_hazard(+Frames, -Hazard) is semidet.

continuation_hazard(Frames, Hazard) :-
    frames_hazard(Frames, first, false, Hazard),
    !.

frames_hazard([Frame|Frames], Position, Caught, Hazard) :-
    (   Frame = call(Scope)             % catch/3 or reset/3, around more frames
    ->  arg(1, Scope, call_continuation(Inner)),
        (   frames_hazard(Inner, Position, true, Hazard)
        ;   frames_hazard(Frames, later, Caught, Hazard)
        )
    ;   frame_hazard(Frame, Found),
        stst_hazard_applies(Found, Position, Caught, Hazard)
    ;   frames_hazard(Frames, later, Caught, Hazard)
    ).

frame_hazard(Frame, Hazard) :-
    arg(2, Frame, Clause),
    arg(3, Frame, PC),
    (   verdict(Clause, PC, Verdict)
    ->  true
    ;   code_verdict(Clause, PC, Verdict),
        assertz(verdict(Clause, PC, Verdict))
    ),
    (   Verdict == interpreter
    ->  arg(_, Frame, Body),
        body_hazard(Body, Hazard)
    ;   Verdict = hazard(Hazard)
    ).

% Under reset/3, call/1 interprets control structures, so what is left to run is a term.
body_hazard(Body, Hazard) :-
    stst_body_hazard(Body, Hazard).
body_hazard(Body, Hazard) :-
    stst_body_goal(Body, Goal),
    callable(Goal),
    functor(Goal, Name, Arity, _),
    predicate_hazard(Name/Arity, Hazard).

code_verdict(Clause, PC, Verdict) :-
    (   reachable([PC], Clause, Code)
    ->  (   code_hazard(Code, Hazard)
        ->  Verdict = hazard(Hazard)
        ;   clause_property(Clause, predicate(system:'$meta_call'/3))
        ->  Verdict = interpreter
        ;   Verdict = safe
        )
    ;   Verdict = hazard(opaque)
    ).

%   reachable(+PCs, +Clause, -Code): every jump is forward, so each instruction comes once.

reachable([], _, []).
reachable([PC|PCs], Clause, [Instruction|Code]) :-
    '$fetch_vm'(Clause, PC, Next, Fetched),
    (   Fetched = break(Instruction)
    ->  true
    ;   Instruction = Fetched
    ),
    successors(Instruction, Next, Successors),
    ord_union(PCs, Successors, Pending),
    reachable(Pending, Clause, Code).

successors(Instruction, _, []) :-
    ( exit(Instruction) ; memberchk(Instruction, [i_fail, c_fail]) ; calls(Instruction, throw/1) ),
    !.
successors(c_jmp(Offset), Next, [Target]) :-
    !,
    Target is Next + Offset.
successors(Instruction, Next, Successors) :-
    ( Instruction = c_or(Offset) ; opens(Instruction, _, Offset) ),
    !,
    Target is Next + Offset,
    sort([Next, Target], Successors).
successors(_, Next, [Next]).

exit(i_exit).
exit(i_exitfact).

%   opens(?Instruction, ?Slot, ?Offset): starts a construct whose choice point is kept in Slot.

opens(c_ifthenelse(Slot, Offset), Slot, Offset).
opens(c_fastcond(Slot, Offset), Slot, Offset).
opens(c_softif(Slot, Offset), Slot, Offset).
opens(c_not(Slot, Offset), Slot, Offset).
opens(c_det(Slot, Offset), Slot, Offset).
opens(c_ifthen(Slot), Slot, 0).
opens(c_softifthen(Slot), Slot, 0).

closes(c_cut(Slot), Slot).
closes(c_softcut(Slot), Slot).
closes(c_lcut(Slot), Slot).
closes(c_lscut(Slot), Slot).
closes(c_lcutifthen(Slot), Slot).
closes(c_dettrue(Slot), Slot).

code_hazard(Code, Hazard) :-
    member(Instruction, Code),
    instruction_hazard(Instruction, Code, Hazard).
code_hazard(Code, Hazard) :-
    \+ ( exit(Exit), memberchk(Exit, Code) ),
    (   code_calls(Code, throw/1)
    ->  Hazard = throw
    ;   code_calls(Code, _)
    ->  Hazard = loop
    ;   Hazard = fail
    ).

code_calls(Code, Indicator) :-
    member(Instruction, Code),
    calls(Instruction, Indicator).

instruction_hazard(i_cut, _, cut).
instruction_hazard(i_det, _, cut).
instruction_hazard(i_ssu_commit, _, cut).
instruction_hazard(i_exitcleanup, _, opaque).
instruction_hazard(Instruction, Code, cut) :-
    closes(Instruction, Slot),
    \+ ( opens(Opening, Slot, _), memberchk(Opening, Code) ).
instruction_hazard(Instruction, _, Hazard) :-
    calls(Instruction, Indicator),
    predicate_hazard(Indicator, Hazard).

calls(i_usercall0, call/1).
calls(i_usercalln(_), call/1).
calls(Instruction, Name/Arity) :-
    compound(Instruction),
    arg(_, Instruction, Argument),
    subsumes_term(_:_/_, Argument),
    Argument = _:Name/Arity.

% A suspended continuation is a copy, so its updates would miss the original.
predicate_hazard(nb_setarg/3, loop).
predicate_hazard(nb_linkarg/3, loop).
predicate_hazard(add_nb_set/_, loop).
predicate_hazard(prolog_cut_to/1, cut).
