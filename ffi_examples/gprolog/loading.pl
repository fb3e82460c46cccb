% consult/1 for tabled programs. GNU Prolog's own runs a separate compiler, which knows no table
% directive and hides the clauses. This one makes each predicate public, for the interpreter.

:- dynamic(stst_defined/3).             % Name, Arity, File
:- dynamic(stst_loaded/1).              % File
:- dynamic(stst_initialization/2).      % File, Goal

%   stst_consult(+Files): reports each error, loads the rest, and counts them in stst_errors.

stst_consult(Files) :-
    list(Files),
    !,
    maplist(stst_consult, Files).
stst_consult(Spec) :-
    stst_find_file(Spec, File),
    abolish_all_tables,
    forall(retract(stst_defined(Name, Arity, File)), stst_clear(Name, Arity, File, static)),
    assertz(stst_loaded(File)),
    \+ \+ ( g_assignb(stst_file, File), stst_read_file(File) ),
    abolish_all_tables,
    forall(retract(stst_initialization(File, Goal)), stst_guard(File, stst_directive(Goal))).

% A name is relative to the file that is being read, if any.
stst_find_file(Spec, File) :-
    g_read(stst_reading, Reading),
    (   atom(Reading),
        is_relative_file_name(Spec)
    ->  decompose_file_name(Reading, Directory, _, _),
        atom_concat(Directory, Spec, Path)
    ;   Path = Spec
    ),
    (   ( Found = Path ; prolog_file_name(Path, Found) ),
        file_exists(Found),
        \+ file_property(Found, type(directory))
    ->  absolute_file_name(Found, File)
    ;   throw(error(existence_error(source_sink, Spec), consult/1))
    ).

stst_read_file(File) :-
    open(File, read, Stream, [eof_action(eof_code)]),
    g_assignb(stst_reading, File),
    (   peek_code(Stream, 0xEF)         % a UTF-8 byte-order mark
    ->  forall(between(1, 3, _), get_code(Stream, _))
    ;   true
    ),
    repeat,
    catch(stst_read(Stream, Term), Error, ( stst_report(File, Error), fail )),
    (   Term == end_of_file
    ->  !,
        close(Stream)
    ;   last_read_start_line_column(Line, _),
        stst_guard(File:Line, stst_load_term(Term)),
        fail
    ).

% GNU Prolog takes no operator as an operand, so the directives are operators only in a term that
% cannot be read otherwise. `X = table` stays legal.
stst_read(Stream, Term) :-
    stream_position(Stream, Start),
    (   read_term(Stream, Term, [syntax_error(fail)])
    ->  true
    ;   set_stream_position(Stream, Start),
        findall(Name, ( stst_prefix(Name), \+ current_op(_, fx, Name) ), Names),
        op(1150, fx, Names),
        catch(read(Stream, Term), Error, true),
        op(0, fx, Names),
        ( var(Error) -> true ; throw(Error) )
    ).

stst_prefix(Name) :-
    member(Name, [ table, use_variant_tabling, use_subsumptive_tabling, use_retroactive_tabling,
                   use_retrosubsumptive_tabling, dynamic, discontiguous, multifile, initialization
                 ]).

stst_guard(Place, Goal) :-
    catch(Goal, Error, stst_report(Place, Error)).

stst_report(Place, Error) :-
    g_inc(stst_errors),
    format(user_error, '~w: ~q~n', [Place, Error]).

stst_load_term(Term) :-
    expand_term(Term, Expanded),
    (   nonvar(Expanded),
        ( Expanded = (:- Goal) ; Expanded = (?- Goal) )
    ->  stst_directive(Goal)
    ;   '$get_head_and_body'(Expanded, Head, Body),
        (   stst_table(Head, _, Clauses)
        ->  stst_add_clause((Clauses :- Body))
        ;   stst_add_clause((Head :- Body))
        )
    ).

stst_directive(Goal) :-
    (   nonvar(Goal),
        stst_declaration(Goal, Action)
    ->  true
    ;   Action = Goal
    ),
    (   \+ Action
    ->  throw(failed(Goal))
    ;   true
    ).

stst_declaration(initialization(Goal), assertz(stst_initialization(File, Goal))) :-
    g_read(stst_file, File).
stst_declaration(include(Spec), ( stst_find_file(Spec, File), stst_read_file(File) )).
stst_declaration(ensure_loaded(Spec), ( stst_loaded(File) -> true ; stst_consult(File) )) :-
    stst_find_file(Spec, File).
stst_declaration(dynamic(Spec),
                 forall(stst_named_predicate(Spec, _, Head, _), stst_define(Head, dynamic))).
stst_declaration(table(Spec), stst_declare_all(Spec, default)).
stst_declaration(discontiguous(_), true).
stst_declaration(multifile(_), true).
stst_declaration(public(_), true).

% The rest stands on the predicates that GNU Prolog loads its own byte code with.

stst_add_clause((Head :- Body)) :-
    stst_define(Head, static),
    stst_source(File),
    '$add_clause_term'((Head :- Body), File).

stst_define(Head, Kind) :-
    functor(Head, Name, Arity),
    stst_source(File),
    (   Kind == (dynamic),
        stst_table(Head, _, _)
    ->  stst_refuse_dynamic_table(Head)
    ;   stst_defined(Name, Arity, File)
    ->  (   Kind == (dynamic),
            \+ predicate_property(Head, dynamic)
        ->  throw(error(permission_error(modify, static_procedure, Name/Arity), (dynamic)/1))
        ;   true
        )
    ;   stst_claim_name(Head),
        stst_clear(Name, Arity, File, Kind),
        assertz(stst_defined(Name, Arity, File))
    ).

stst_source(File) :-
    g_read(stst_file, Loading),
    ( atom(Loading) -> File = Loading ; File = user ).

% Makes the predicate exist, without the clauses that File gave it.
stst_clear(Name, Arity, File, Kind) :-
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
    ;   (   Head = table(_)
        ;   predicate_property(Head, prolog_file(File)),
            decompose_file_name(File, _, list, _)
        )
    ->  '$remove_predicate'(Name, Arity)
    ;   throw(error(permission_error(modify, static_procedure, Name/Arity), consult/1))
    ).

stst_take_over_consult :-
    '$remove_predicate'(consult, 1),
    '$remove_predicate'('.', 2),
    stst_replace_predicate((consult(Files) :- stst_consult(Files))),
    stst_replace_predicate(([File|Files] :- stst_consult([File|Files]))).
