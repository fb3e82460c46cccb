% The system predicates that the rest of the library needs, under plain names. Included by stst.pl.

%   mark_tabled(+Module:Head, +ArgumentModes)
%
%   SWI-Prolog's libraries know a tabled predicate by its fact of '$table_mode'/3, which maps a goal
%   to the name of its subgoal. listing/1 asks with one term for both, and would then write a
%   directive without the argument modes.

mark_tabled(Module:Head, Modes) :-
    '$set_predicate_attribute'(Module:Head, tabled, true),
    '$tbl_trienode'(NoModes),
    (   \+ forget_table_mode(Module:Head)
    ->  true
    ;   Modes == []
    ->  assertz(Module:'$table_mode'(Head, Head, NoModes))
    ;   assertz(Module:('$table_mode'(Head, Variant, NoModes) :- Variant \== Head, Variant = Head))
    ).

unmark_tabled(Module:Head) :-
    functor(Head, Name, Arity),
    (   predicate_property(Module:Head, implementation_module(Module))
    ->  ignore(unwrap_predicate(Module:Name/Arity, stst))
    ;   '$wrap_predicate'(Module:Head, stst, _, Wrapped, Wrapped)   % that would unwrap another's
    ),
    '$set_predicate_attribute'(Module:Head, tabled, false),
    ignore(forget_table_mode(Module:Head)).

% The flag protect_static_code may forbid it.
forget_table_mode(Module:Head) :-
    catch(dynamic(Module:'$table_mode'/3), error(permission_error(_, _, _), _), fail),
    multifile(Module:'$table_mode'/3),
    retractall(Module:'$table_mode'(Head, _, _)).

% Not one that the module inherits, or could autoload.
defined_here(Module:Head) :-
    '$c_current_predicate'(_, Module:Head),
    '$get_predicate_attribute'(Module:Head, defined, 1),
    predicate_property(Module:Head, implementation_module(Module)).

remove_own_table(Module:Name/Arity) :-
    functor(Head, Name, Arity),
    (   '$c_current_predicate'(_, Module:Head),
        predicate_property(Module:Head, implementation_module(Module)),
        current_predicate_wrapper(Module:Head, table, _, _)
    ->  untable(Module:Name/Arity)
    ;   true
    ).

% The flag generate_debug_info misses dynamic predicates and, on version 10, goals under findall/3.
hide_internals(Module) :-
    forall(( '$c_current_predicate'(_, Module:Head),
             '$get_predicate_attribute'(Module:Head, defined, 1),
             \+ '$get_predicate_attribute'(Module:Head, imported, _),
             \+ '$get_predicate_attribute'(Module:Head, exported, 1)
           ),
           '$set_predicate_attribute'(Module:Head, trace, false)).

% The tracer shows the wrapped predicate, and nothing of the wrapper's body. wrap_predicate/4 would
% name the module in Body, which a temporary module forbids.
wrap_unseen(Head, Wrapped, Body) :-
    wrap_as(stst, Head, Wrapped, Body).

wrap_as(Layer, Module:Head, Wrapped, Body) :-
    pin_wrapper(Module:Head),
    Module:'$wrap_predicate'(Module:Head, Layer, _, Wrapped, Body),     % or version 10 runs it here
    pin_wrapper(Module:Head),
    keep_closure(Module, Wrapped),
    functor(Head, Name, Arity),
    atom_concat('$wrap$', Name, WrapperName),
    functor(Wrapper, WrapperName, Arity),
    '$set_predicate_attribute'(Module:Wrapper, hide_childs, true).

pin_wrapper(Module:Head) :-
    (   '$c_current_predicate'(_, Module:Head),
        '$wrapped_predicate'(Module:Head, [Outermost-_|_])
    ->  pin_wrapper(Module:Head, Outermost)
    ;   true
    ).

% On unwrapping, SWI-Prolog 9.0 drops the closure and the wrapper's name once too often, and frees
% memory twice if it collects the closure. This clause holds enough references to prevent both.
:- dynamic kept_closure/4.
:- volatile kept_closure/4.

keep_closure(Module, call(Goal)) :-
    functor(Goal, Closure, _),
    (   kept_closure(Closure, _, _, _)
    ->  true
    ;   assertz(kept_closure(Closure, Closure, stst, Module))
    ).

forget_closures(Module) :-
    retractall(kept_closure(_, _, _, Module)).

%   factorized(+Term, -Skeleton, -Equations): names the subterms that Term shares, and destroys it.

factorized(Term, Skeleton, Equations) :-
    '$factorize_term'(Term, Skeleton, Equations).

%   despite_rollback(+Goal)
%
%   A transaction that is rolled back takes our facts with it, but not the wrappers that they
%   describe. So Goal, which has just run, runs again then.

:- thread_local survived/1.
:- volatile survived/1.

despite_rollback(Goal) :-
    (   current_transaction(_)
    ->  flag(stst_witnesses, Witness, Witness + 1),
        assertz(survived(Witness)),
        ( nb_current(stst_redo, Earlier) -> true ; Earlier = [] ),
        nb_setval(stst_redo, [Witness-Goal|Earlier])
    ;   true
    ).

after_transaction :-
    (   nb_current(stst_redo, Latest)
    ->  nb_delete(stst_redo),
        reverse(Latest, Goals),
        forall(member(Witness-Goal, Goals),
               ( retract(survived(Witness)) -> despite_rollback(Goal) ; call(Goal) ))
    ;   true
    ).

watch_transactions :-
    forall(member(Head, ['$transaction'(_, _), '$transaction'(_, _, _), '$snapshot'(_)]),
           '$wrap_predicate'(system:Head, stst_declarations, _, Original,
                             call_cleanup(Original, stst:after_transaction))).

%   SWI-Prolog's own tables

has_own_tables :-
    (   original('$tbl_local_variant_table'(_), Local),
        Local
    ;   '$tbl_global_variant_table'(_)
    ),
    !.

own_home(Goal, Home) :-
    '$tbl_implementation'(Goal, Home:Plain),
    '$get_predicate_attribute'(Home:Plain, tabled, 1).

own_table(Module:Name/Arity) :-
    current_module(Module),
    \+ memberchk(Module, [system, stst]),
    '$c_current_predicate'(_, Module:'$tabled'(_, _)),
    predicate_property(Module:'$tabled'(_, _), implementation_module(Module)),
    Module:'$tabled'(Head, _),
    functor(Head, Name, Arity),
    \+ declaration(Module:Name/Arity, _).

in_own_evaluation :-
    '$tbl_scc'(_).

%   own_table_between(-Predicate): SWI-Prolog evaluates it, inside the table of ours that is running.

own_table_between(Predicate) :-
    prolog_current_frame(Frame),
    own_table_above(Frame, Predicate).

own_table_above(Frame, Predicate) :-
    prolog_frame_attribute(Frame, parent, Parent),
    prolog_frame_attribute(Parent, predicate_indicator, Running),
    \+ strip_module(stst:Running, stst, work/2),
    (   Running == '$tabling':delim/4
    ->  prolog_frame_attribute(Parent, argument(3), Worklist),
        worklist_goal(Worklist, _, Predicate)
    ;   own_table_above(Parent, Predicate)
    ).

%   own_suspension(+Ball, -Goal, -Predicate): one of its tables shifts Ball, to suspend Goal.

own_suspension(Ball, Goal, Predicate) :-
    compound(Ball),
    compound_name_arguments(Ball, call_info, Arguments),
    last(Arguments, Last),
    ( Last = tnot(Worklist) -> true ; Worklist = Last ),
    in_own_evaluation,
    worklist_goal(Worklist, Goal, Predicate).

worklist_goal(Worklist, Goal, Module:Name/Arity) :-
    '$tbl_wkl_table'(Worklist, Trie),
    '$tbl_table_status'(Trie, _, Module:Variant, _),
    once(Module:'$table_mode'(Goal, Variant, _)),
    functor(Goal, Name, Arity).

trip(Wire, Action, Context) :-
    '$tabling':tripwire(Wire, Action, Context).

clear_own_delays :-
    '$tbl_set_delay_list'([]).

%   own_delays(-Literals): the conditions of the running clause. Fails if it has none.

own_delays(Literals) :-
    '$tbl_delay_list'(Delays),
    Delays \== [],
    (   '$tabling':delay_goals(Delays, 0, Conjunction)
    ->  comma_list(Conjunction, Literals)
    ;   Literals = [system:undefined]
    ).

own_residual_clauses(Goal, Done0, Done) -->
    wfs:residual_program(Goal, user, Done0, Done).
