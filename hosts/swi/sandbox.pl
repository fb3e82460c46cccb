% What library(sandbox) lets a program do with tables: declare, abolish and count its own. Files and
% the memory settings stay closed to it. Included by stst.pl.

:- multifile
    sandbox:safe_directive/1,
    sandbox:safe_primitive/1,
    sandbox:safe_meta/2,
    sandbox:safe_prolog_flag/2.

sandbox:safe_directive(Directive) :-
    strip_module(Directive, Context, Goal),
    nonvar(Goal),
    declared_by(Goal, Context, Predicates),
    prolog_load_context(module, Module),
    forall(member(Predicate, Predicates), subsumes_term(Module:_, Predicate)).

declared_by(declare(table(Predicate, _, _), _), stst, [Predicate]).
declared_by(Goal, Module, Predicates) :-
    Goal =.. [Name, Spec],
    memberchk(Name, [ use_variant_tabling, use_subsumptive_tabling, use_retroactive_tabling,
                      use_retrosubsumptive_tabling ]),
    predicate_property(Module:Goal, implementation_module(stst)),
    tables(Module:Spec, Predicates).

sandbox:safe_primitive(stst:finish_loading(_)).
sandbox:safe_primitive(stst:stst_statistics(_)).
sandbox:safe_primitive(stst:stst_report(Rows)) :-
    var(Rows).

sandbox:safe_meta(stst:stst_abolish_table(Spec), []) :-
    unqualified(Spec).
sandbox:safe_meta(stst:stst_statistics(Spec, _), []) :-
    unqualified(Spec).

sandbox:safe_prolog_flag(stst_table_mode, _).

unqualified(Spec) :-
    ground(Spec),
    \+ sub_term(_:_, Spec).

%   A join is named in a directive, before its clauses are there. So it is checked at the first call.

:- dynamic sandboxed/1.                 % Id

note_sandbox(Id) :-
    (   current_prolog_flag(sandboxed_load, true)
    ->  assertz(sandboxed(Id))
    ;   true
    ).

check_joins(Id, Modes) :-
    forall(( sandboxed(Id),
             member(Mode, Modes),
             memberchk(Mode-Goal, [lattice(Join)-call(Join, _, _, _), po(Join)-call(Join, _, _)]),
             Join = Module:_,
             once(definition(_, Home, Id, _))
           ),
           (   Module == Home
           ->  prolog:sandbox_allowed_goal(Home:Goal)
           ;   permission_error(call, sandboxed, Join)
           )).
