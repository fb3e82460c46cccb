:- module(stst_instructions,
          [ code_effects/3,             % +Clause, +PC, -Effects
            code_acts/2,                % +Clause, +PC
            code_rest/3,                % +Clause, +PC, -Rest
            code_negation/4,            % +Clause, +Else, -PC, -Callee
            code_calls/2,               % +Clause, ?Name/Arity
            goal_effect/2,              % +Name/Arity, -Effect
            updates/1                   % +Name/Arity
          ]).

/** <module> What the rest of a clause does

Reads the virtual machine code that a clause has left to run, which covers every construct that is
built on a cut or on failure, in any library. No documented interface gives that code, so
self_test.pl checks what is read here. An instruction that is not listed is `opaque`.
*/

:- set_prolog_flag(generate_debug_info, false).

:- use_module(library(lists), [append/3, last/2, member/2]).
:- use_module(library(ordsets), [ord_union/3]).

%!  code_effects(+Clause, +PC, -Effects) is det.
%
%   Effects is the set of those that the code from PC on has:
%
%     - cut: it commits to the first answer of the call before it
%     - condition: it commits, and does something else if there is no answer
%     - loop: it counts answers in a term, which it updates in place
%     - fails, throws: it never succeeds
%     - cleanup: it ends setup_call_cleanup/3, whose cleanup runs when the call is suspended
%     - opaque: it cannot be understood

code_effects(Clause, PC, Effects) :-
    (   reachable(Clause, PC, Code)
    ->  findall(Effect, effect(Code, Clause, Effect), Found),
        sort(Found, Effects)
    ;   Effects = [opaque]
    ).

effect(Code, Clause, Effect) :-
    member(PC-Instruction, Code),
    commit(Instruction, PC, Code, Clause, Commit),
    (   reachable(Clause, PC, Rest),
        ending(Rest, fails)
    ->  Effect = condition
    ;   Effect = Commit
    ).
effect(Code, _, Effect) :-
    member(_-call(_:Indicator), Code),
    goal_effect(Indicator, Effect).
effect(Code, _, loop) :-
    member(Update-call(_:Indicator), Code),
    updates(Indicator),
    reads_argument(Code, Read, Slot),
    Read < Update,
    \+ ( member(_-plain(Fetched), Code), sets_slot(Fetched, Slot) ).
effect(Code, _, loop) :-
    memberchk(_-call(_:add_nb_set/_), Code),
    \+ memberchk(_-call(_:empty_nb_set/1), Code).
effect(Code, _, cleanup) :-
    memberchk(_-plain(i_exitcleanup), Code).
effect(Code, _, Effect) :-
    ending(Code, Effect).

% A suspended continuation is a copy, so a count in a term from before the call would start again.
updates(nb_setarg/3).
updates(nb_linkarg/3).

reads_argument(Code, PC, Slot) :-
    member(PC-plain(Fetched), Code),
    ( Fetched = b_arg_cf(_, Slot, _) ; Fetched = b_arg_vf(_, Slot, _) ).
reads_argument(Code, PC, Slot) :-
    append(_, [_-plain(Term), _, PC-call(_:arg/3)|_], Code),
    memberchk(Term-Slot, [b_var0-0, b_var1-1, b_var2-2, b_var(Slot)-Slot]).

sets_slot(Fetched, Slot) :-
    memberchk(Fetched, [b_firstvar(Slot), b_argfirstvar(Slot), b_unify_firstvar(Slot)]).

ending(Code, Ending) :-
    \+ memberchk(_-exit, Code),
    (   memberchk(_-throw, Code)
    ->  Ending = throws
    ;   Ending = fails
    ).

commit(commit(Commit), PC, _, Clause, Effect) :-
    (   Commit == cut,
        has_else(Clause, PC)
    ->  Effect = condition
    ;   Effect = Commit
    ).
commit(close(Slot), PC, Code, Clause, Effect) :-
    \+ memberchk(_-open(Slot, _, _), Code),
    findall(Commit, ( instruction(Clause, 0, At, open(Slot, _, Commit)), At < PC ), Commits),
    (   last(Commits, Last)
    ->  Effect = Last
    ;   Effect = opaque
    ).

% Two cuts are conditions in all but name: that of ignore/1, and the one that ends a guard of =>/2.
has_else(Clause, _) :-
    clause_property(Clause, predicate(system:ignore/1)).
has_else(Clause, PC) :-
    instruction(Clause, 0, _, guard),
    once(instruction(Clause, 0, First, commit(cut))),
    First == PC.

% The choice points of a suspended continuation are gone.
goal_effect(prolog_cut_to/1, condition).
goal_effect('$depth_limit_true'/_, opaque).
goal_effect('$inference_limit_true'/_, opaque).

%!  code_acts(+Clause, +PC) is semidet.
%
%   The code from PC on may leave a trace when it fails, as assertz/1 does.

code_acts(Clause, PC) :-
    acts([Clause-PC], []).

acts([Clause-PC|Places], Seen) :-
    (   reachable(Clause, PC, Code),
        findall(Callee, ( member(_-call(Callee), Code), \+ memberchk(Callee, Seen) ), Found),
        sort(Found, Callees),
        callee_places(Callees, Places, More)
    ->  ord_union(Seen, Callees, Visited),
        acts(More, Visited)
    ;   true
    ).

% Fails for a built-in predicate that is not known to be pure.
callee_places([], Places, Places).
callee_places([Module:Name/Arity|Callees], Places0, Places) :-
    functor(Head, Name, Arity),
    (   ( pure(Name/Arity) ; predicate_property(Module:Head, tabled) )
    ->  Places1 = Places0
    ;   \+ predicate_property(Module:Head, system),
        predicate_property(Module:Head, number_of_rules(Rules)),
        findall(Rule-0, ( Rules > 0, nth_clause(Module:Head, _, Rule) ), Places1, Places0)
    ),
    callee_places(Callees, Places1, Places).

% Output comes late, but the program cannot read it back.
pure(Indicator) :-
    memberchk(Indicator,
              [ true/0, (=)/2, (\=)/2, (==)/2, (\==)/2, (@<)/2, (@>)/2, (@=<)/2, (@>=)/2, compare/3,
                (is)/2, (<)/2, (>)/2, (=<)/2, (>=)/2, (=:=)/2, (=\=)/2, succ/2, between/3, var/1,
                nonvar/1, atom/1, atomic/1, number/1, integer/1, compound/1, ground/1, functor/3,
                arg/3, (=..)/2, length/2, sort/2, msort/2, memberchk/2, (tnot)/1, not_exists/1,
                write/1, writeln/1, writeq/1, print/1, nl/0 ]).

%!  code_rest(+Clause, +PC, -Rest) is semidet.
%
%   From PC on the clause does `nothing` but exit, ends a `reset`, or does `something`.

code_rest(Clause, PC, Rest) :-
    fetch(Clause, PC, Next, Instruction),
    (   Instruction = jump(Offset)
    ->  Target is Next + Offset,
        code_rest(Clause, Target, Rest)
    ;   Instruction == exit
    ->  Rest = nothing
    ;   Instruction == end_reset
    ->  Rest = reset
    ;   Rest = something
    ).

%!  code_negation(+Clause, +Else, -PC, -Callee) is semidet.
%
%   The code that goes on at Else is `\+` of a single call, which returns to PC.

code_negation(Clause, Else, PC, Callee) :-
    instruction(Clause, 0, Start, open(Slot, Offset, condition)),
    fetch(Clause, Start, First, _),
    Else =:= First + Offset,
    !,
    only_call(Clause, First, PC, Callee),
    fetch(Clause, PC, Last, close(Slot)),
    fetch(Clause, Last, Else, fail),
    '$fetch_vm'(Clause, Start, _, c_not(_, _)).

only_call(Clause, From, PC, Callee) :-
    fetch(Clause, From, Next, Instruction),
    (   Instruction = call(Callee)
    ->  PC = Next
    ;   Instruction = plain(Fetched),
        functor(Fetched, Name, _),
        sub_atom(Name, 0, _, _, b_),
        \+ ( member(Binds, [b_unify_, b_arg_]), sub_atom(Name, 0, _, _, Binds) ),
        only_call(Clause, Next, PC, Callee)
    ).

%!  code_calls(+Clause, ?Indicator) is semidet.

code_calls(Clause, Indicator) :-
    instruction(Clause, 0, _, call(_:Indicator)),
    !.

%   reachable(+Clause, +PC, -Code): every jump is forward, so each instruction comes once.

reachable(Clause, PC, Code) :-
    reachable([PC], Clause, deep, Code).

reachable([], _, _, []).
reachable([PC|PCs], Clause, Depth, [PC-Instruction|Code]) :-
    fetch(Clause, PC, Next, Instruction),
    (   Depth == deep,
        Instruction = call(Callee),
        always_fails(Callee)
    ->  Successors = []
    ;   successors(Instruction, Next, Successors)
    ),
    ord_union(PCs, Successors, Pending),
    reachable(Pending, Clause, Depth, Code).

always_fails(Module:Name/Arity) :-
    functor(Head, Name, Arity),
    current_predicate(_, Module:Head),
    \+ ( member(Property, [system, dynamic, tabled, foreign]),
         predicate_property(Module:Head, Property) ),
    \+ ( nth_clause(Module:Head, _, Clause),
         \+ ( reachable([0], Clause, shallow, Code), ending(Code, fails) ) ).

successors(Instruction, Next, Successors) :-
    (   memberchk(Instruction, [exit, fail, throw])
    ->  Successors = []
    ;   Instruction = jump(Offset)
    ->  Target is Next + Offset,
        Successors = [Target]
    ;   ( Instruction = branch(Offset) ; Instruction = open(_, Offset, _) )
    ->  Target is Next + Offset,
        sort([Next, Target], Successors)
    ;   Successors = [Next]
    ).

%   instruction(+Clause, +From, -PC, ?Instruction): each one from there on, reachable or not.

instruction(Clause, From, PC, Instruction) :-
    fetch(Clause, From, Next, Fetched),
    (   PC = From,
        Instruction = Fetched
    ;   instruction(Clause, Next, PC, Instruction)
    ).

fetch(Clause, PC, Next, Instruction) :-
    catch('$fetch_vm'(Clause, PC, Next, Fetched), error(permission_error(_, _, _), _), fail),
    (   Fetched = break(Plain)
    ->  true
    ;   Plain = Fetched
    ),
    (   meaning(Plain, Clause, Known)
    ->  Instruction = Known
    ;   Instruction = commit(opaque)
    ).

meaning(Fetched, _, Instruction) :-
    control(Fetched, Instruction).
meaning(Fetched, Clause, Instruction) :-
    callee(Fetched, Callee),
    (   Callee = Module:Name/Arity
    ->  true
    ;   Callee = Name/Arity,
        clause_property(Clause, module(Module))
    ),
    (   control(Name/Arity, Control)
    ->  Instruction = Control
    ;   Instruction = call(Module:Name/Arity)
    ).
meaning(Fetched, _, plain(Fetched)) :-
    functor(Fetched, Name, _),
    plain(Names),
    memberchk(Name, Names).

% A construct keeps its choice point in a slot, from `open` to `close`.
control(i_exit, exit).
control(i_exitfact, exit).
control(i_exitreset, end_reset).
control(i_ssu_choice, guard).
control(i_fail, fail).
control(c_fail, fail).
control(fail/0, fail).
control(false/0, fail).
control(b_throw, throw).
control(throw/1, throw).
control(c_jmp(Offset), jump(Offset)).
control(l_nolco(Offset), jump(Offset)).         % to the same call, written the ordinary way
control(c_or(Offset), branch(Offset)).
control(c_ifthen(Slot), open(Slot, 0, cut)).
control(c_softifthen(Slot), open(Slot, 0, cut)).
control(c_ifthenelse(Slot, Offset), open(Slot, Offset, condition)).
control(c_fastcond(Slot, Offset), open(Slot, Offset, condition)).
control(c_softif(Slot, Offset), open(Slot, Offset, condition)).
control(c_not(Slot, Offset), open(Slot, Offset, condition)).
control(c_det(Slot, Offset), open(Slot, Offset, condition)).
control(c_cut(Slot), close(Slot)).
control(c_fastcut(Slot), close(Slot)).
control(c_softcut(Slot), close(Slot)).
control(c_lcut(Slot), close(Slot)).
control(c_lscut(Slot), close(Slot)).
control(c_lcutifthen(Slot), close(Slot)).
control(c_dettrue(Slot), close(Slot)).
control(i_cut, commit(cut)).
control(i_det, commit(cut)).
control(i_ssu_commit, commit(condition)).

callee(i_call(Callee), Callee).
callee(i_depart(Callee), Callee).
callee(i_callm(_, Callee), Callee).
callee(i_departm(_, Callee), Callee).
callee(i_callatm(_, _, Callee), Callee).
callee(i_departatm(_, _, Callee), Callee).
callee(i_callatmv(_, _, Callee), Callee).
callee(i_departatmv(_, _, Callee), Callee).
callee(i_usercall0, system:call/1).
callee(i_usercalln(_), system:call/1).
callee(i_call1, system:call/1).
callee(i_calln(_), system:call/1).
callee(i_callcont(_), system:call/1).

% These move, test or compute data, and go on to the next instruction or fail.
plain([ h_atom, h_firstvar, h_float, h_functor, h_int64, h_integer, h_list, h_list_ff, h_mpq, h_mpz,
        h_nil, h_pop, h_rfunctor, h_rlist, h_smallint, h_smallintw, h_string, h_var, h_void,
        h_void_n ]).
plain([ b_arg_cf, b_arg_vf, b_argfirstvar, b_argvar, b_atom, b_eq_vc, b_eq_vv, b_firstvar, b_float,
        b_functor, b_int64, b_integer, b_list, b_mpq, b_mpz, b_neq_vc, b_neq_vv, b_nil, b_pop,
        b_rfunctor, b_rlist, b_smallint, b_smallintw, b_string, b_unify_exit, b_unify_fc,
        b_unify_ff, b_unify_firstvar, b_unify_fv, b_unify_var, b_unify_vc, b_unify_vf, b_unify_vv,
        b_var, b_var0, b_var1, b_var2, b_void ]).
plain([ a_add, a_add_fc, a_double, a_enter, a_eq, a_firstvar_is, a_func, a_func0, a_func1, a_func2,
        a_ge, a_gt, a_int64, a_integer, a_integerw, a_is, a_le, a_lt, a_mpq, a_mpz, a_mul, a_ne,
        a_roundtowards_a, a_roundtowards_v, a_var, a_var0, a_var1, a_var2 ]).
plain([ i_atom, i_atomic, i_callable, i_chp, i_compound, i_context, i_enter, i_float, i_integer,
        i_nonvar, i_nop, i_number, i_rational, i_string, i_true, i_var, c_detfalse,
        c_end, c_scut, c_var, c_var_n ]).
plain([i_exitcleanup]).
