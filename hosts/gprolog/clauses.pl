% The loaded program. Each predicate is public, for the interpreter and the translation. This
% stands on the predicates that GNU Prolog loads its own byte code with.

:- dynamic(stst_defined/3).             % Name, Arity, File
:- dynamic(stst_rule/3).                % Head, Body, File:Line
:- dynamic(stst_replaced/2).            % Name and Arity of a built-in that the program defines
:- dynamic(stst_multifile/2).           % Name and Arity of one that may have no clauses
:- dynamic(stst_module_file/1).         % File

stst_add_clause((Head :- Term), Place) :-
    stst_define(Head, static),
    stst_source(File),
    '$add_clause_term'((Head :- Term), File),
    (   Term == true
    ->  true
    ;   '$term_to_goal'(Term, none, Body),
        assertz(stst_rule(Head, Body, Place))
    ).

%   stst_clause_place(+Clause, -Place)
%
%   Where an instance of a clause was written: File:Line or, if it was asserted, Name/Arity.

stst_clause_place(at(Place), Place).
stst_clause_place(none, 'a goal built at run time').
stst_clause_place((Goal :- Instance), Place) :-
    functor(Goal, Name, Arity),
    functor(Head, Name, Arity),
    (   Instance \== true,
        stst_rule(Head, Body, Place),
        subsumes_term((Head :- Body), (Goal :- Instance))
    ->  true
    ;   Place = Name/Arity
    ).

stst_define(Head, Kind) :-
    functor(Head, Name, Arity),
    stst_source(File),
    (   Kind == (dynamic),
        stst_table(Head, _, _)
    ->  stst_refuse_dynamic_table(Head)
    ;   stst_defined(Name, Arity, File)
    ->  (   Kind == (dynamic),
            \+ predicate_property(Head, dynamic)
        ->  (   clause(Head, _)
            ->  throw(error(permission_error(modify, static_procedure, Name/Arity), (dynamic)/1))
            ;   stst_clear(Name, Arity, File, Kind)
            )
        ;   true
        )
    ;   stst_defined(Name, Arity, Other),
        \+ stst_multifile(Name, Arity),
        ( stst_module_file(File) ; stst_module_file(Other) )
    ->  stst_unsupported('a predicate of the same name in two modules', Name/Arity)
    ;   stst_claim_name(Head),
        stst_clear(Name, Arity, File, Kind),
        assertz(stst_defined(Name, Arity, File))
    ).

% What belongs to another module, or to GNU Prolog, is left alone.
stst_declare_multifile(Spec) :-
    stst_table_specs(Spec, user, default, Parts),
    member(table(user:Name/Arity, _, _), Parts),
    functor(Head, Name, Arity),
    ( stst_multifile(Name, Arity) -> true ; assertz(stst_multifile(Name, Arity)) ),
    \+ predicate_property(Head, _),
    stst_define(Head, static),
    fail.
stst_declare_multifile(_).

stst_source(File) :-
    g_read(stst_file, Loading),
    ( atom(Loading) -> File = Loading ; File = user ).

stst_forget_file(File) :-
    retractall(stst_rule(_, _, File:_)),
    forall(retract(stst_defined(Name, Arity, File)), stst_clear(Name, Arity, File, static)).

% Makes the predicate exist, without the clauses that File gave it. GNU Prolog may free a clause
% while it walks through them, unless a choice point reads the predicate. Two clauses ensure one.
stst_clear(Name, Arity, File, Kind) :-
    functor(Head, Name, Arity),
    (   predicate_property(Head, public)
    ->  '$add_clause_term'(Head, File),
        '$add_clause_term'(Head, File),
        ( clause(Head, _), stst_start_predicate(Name, Arity, File, Kind) -> true )
    ;   stst_start_predicate(Name, Arity, File, Kind)
    ).

stst_start_predicate(Name, Arity, File, Kind) :-
    '$bc_start_pred'(Name, Arity, File, 1, Kind, public, multifile, user).

stst_replace_predicate((Head :- Body)) :-
    functor(Head, Name, Arity),
    retractall(stst_defined(Name, Arity, _)),
    '$bc_start_pred'(Name, Arity, stst, 1, static, public, monofile, user),
    '$add_clause_term'((Head :- Body), stst).

% A program may bring its own table/1, or append/3 and the like; the built-in callers keep theirs.
stst_claim_name(Head) :-
    functor(Head, Name, Arity),
    (   \+ predicate_property(Head, native_code),
        \+ predicate_property(Head, control_construct)
    ->  true
    ;   (   stst_replaceable(Head)
        ;   predicate_property(Head, prolog_file(File)),
            decompose_file_name(File, _, list, _)
        )
    ->  '$remove_predicate'(Name, Arity),
        assertz(stst_replaced(Name, Arity))
    ;   throw(error(permission_error(modify, static_procedure, Name/Arity), consult/1))
    ).

stst_replaceable(Head) :-
    memberchk(Head, [ table(_), writeln(_), tnot(_), undefined, call_delays(_, _),
                      call_residual_program(_, _), abolish_table_subgoals(_), between(_, _, _),
                      succ(_, _) ]).

stst_renamed(Prefix, Goal, Renamed) :-
    Goal =.. [Name|Arguments],
    atom_concat(Prefix, Name, Longer),
    Renamed =.. [Longer|Arguments].
