% The system predicates that the rest of the library needs, under plain names. Included by stst.pl.

set_tabled(Head, Boolean) :-
    '$set_predicate_attribute'(Head, tabled, Boolean).

hide_from_tracer(Predicate) :-
    '$hide'(Predicate).

% The tracer shows the wrapped predicate, and nothing of the wrapper's body.
wrap_unseen(Module:Head, Wrapped, Body) :-
    wrap_predicate(Module:Head, stst, Wrapped, Module:Body),
    keep_closure(Wrapped),
    functor(Head, Name, Arity),
    atom_concat('$wrap$', Name, WrapperName),
    functor(Wrapper, WrapperName, Arity),
    '$set_predicate_attribute'(Module:Wrapper, hide_childs, true).

% On unwrapping, SWI-Prolog 9.0 drops the closure and the wrapper's name once too often, and frees
% memory twice if it collects the closure. This clause holds enough references to prevent both.
:- dynamic kept_closure/3.
:- volatile kept_closure/3.

keep_closure(call(Goal)) :-
    functor(Goal, Closure, _),
    (   kept_closure(Closure, _, _)
    ->  true
    ;   assertz(kept_closure(Closure, Closure, stst))
    ).

%   SWI-Prolog's own tables

has_own_tables :-
    '$tbl_variant_table'(_),
    !.

in_own_evaluation :-
    '$tbl_scc'(_).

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
