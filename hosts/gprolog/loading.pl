% consult/1 for tabled programs. GNU Prolog's own runs a separate compiler, which knows no table
% directive and hides the clauses.

:- foreign(stst_open_source(+atom, -term), [fct_name(gprolog_open_source)]).
:- foreign(stst_open_goal(+string, -term), [fct_name(gprolog_open_goal)]).

:- dynamic(stst_loaded/1).              % File

stst_take_over_consult :-
    '$remove_predicate'(consult, 1),
    '$remove_predicate'('.', 2),
    stst_replace_predicate((consult(Files) :- stst_consult(Files))),
    stst_replace_predicate(([File|Files] :- stst_consult([File|Files]))).

%   stst_consult(+Files): reports each error, loads the rest, and counts them in stst_errors.

stst_consult(Files) :-
    list(Files),
    !,
    maplist(stst_consult, Files).
stst_consult(Spec) :-
    stst_unwind,
    stst_find_file(Spec, File),
    stst_open_source(File, Stream),
    stst_must_abolish(all, all, all),
    stst_forget_file(File),
    retractall(stst_known_to_call(_, _, _)),
    assertz(stst_loaded(File)),
    g_read(stst_errors, Errors),
    \+ \+ ( g_assignb(stst_file, File), stst_read_file(File, Stream) ),
    stst_must_abolish(all, all, all),
    % After an error, all that is left of initialization/1,2 is the exit of `main`.
    ( g_read(stst_errors, Errors) -> true ; Goal = stst_run_and_halt(_, _) ),
    forall(retract(stst_initialization(File, Place, Goal)), stst_guard(Place, stst_run(Place, Goal))),
    retractall(stst_initialization(File, _, _)).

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

stst_read_file(File, Stream) :-
    g_assignb(stst_reading, File),
    g_read(stst_branches, Outer),
    g_assign(stst_branches, []),
    repeat,
    catch(stst_read(Stream, Term, []), Error, ( stst_complain_unread(File, Error), fail )),
    last_read_start_line_column(Line, _),
    (   Term == end_of_file
    ->  !,
        close(Stream),
        stst_guard(File:Line, stst_end_branches(Outer))
    ;   stst_guard(File:Line, stst_load_term(Term, File:Line)),
        fail
    ).

stst_complain_unread(File, Error) :-
    (   stst_skipping
    ->  true
    ;   Error = error(syntax_error(_), _)
    ->  syntax_error_info(_, Line, Column, Message),
        stst_complain(File:Line:Column, error(syntax_error(Message), _))
    ;   stst_complain(File, Error)
    ).

stst_read_goal(Text, Goal) :-
    stst_open_goal(Text, Stream),
    stst_read(Stream, Goal, [end_of_term(eof)]),
    close(Stream).

% GNU Prolog takes no operator as an operand, so the operators of other Prologs hold only in a term
% that cannot be read otherwise. `X = table` stays legal.
stst_read(Stream, Term, Options) :-
    stream_position(Stream, Start),
    (   read_term(Stream, Term, [syntax_error(fail)|Options])
    ->  true
    ;   set_stream_position(Stream, Start),
        findall(op(Priority, Type, Name),
                ( stst_operator(Priority, Type, Name), \+ current_op(_, Type, Name) ),
                Operators),
        maplist(call, Operators),
        catch(read_term(Stream, Term, Options), Error, true),
        forall(stst_member(op(_, Type, Name), Operators), op(0, Type, Name)),
        ( var(Error) -> true ; throw(Error) )
    ).

stst_operator(1200, xfx, =>).
stst_operator(1150, fx, Name) :-
    member(Name, [ table, use_variant_tabling, use_subsumptive_tabling, use_retroactive_tabling,
                   use_retrosubsumptive_tabling, dynamic, discontiguous, multifile, initialization,
                   meta_predicate, public ]).
stst_operator(900, fy, tnot).
stst_operator(700, xfx, as).

stst_load_term(Term, Place) :-
    (   nonvar(Term),
        Term = (:- Directive),
        stst_branch(Directive, Action)
    ->  call(Action)
    ;   stst_skipping
    ->  true
    ;   expand_term(Term, Expanded),
        stst_load_expanded(Expanded, Place)
    ).

stst_load_expanded(Term, Place) :-
    (   nonvar(Term),
        ( Term = (:- Goal) ; Term = (?- Goal) )
    ->  stst_load_directive(Goal, Place)
    ;   '$get_head_and_body'(Term, Head, Body),
        (   stst_foreign_clause(Head, Feature, Culprit)
        ->  stst_unsupported(Feature, Culprit)
        ;   stst_table(Head, _, interpreted(Call))
        ->  stst_add_clause((Call :- Body), Place)
        ;   stst_add_clause((Head :- Body), Place)
        )
    ).

stst_foreign_clause(=>(Head, _), 'a rule with single-sided unification', Head).
stst_foreign_clause(Module:Head, 'a clause for another module', Module:Head).

% Conditional compilation. stst_branches has one state for each open `:- if`: its present branch is
% being `taken`, or a branch is still `sought`, or none of the rest is: `over`.

stst_branch(Directive, _) :-
    var(Directive),
    !,
    fail.
stst_branch(if(Goal), ( stst_open_branch, stst_next_branch(Goal) )).
stst_branch(elif(Goal), stst_next_branch(Goal)).
stst_branch(else, stst_next_branch(true)).
stst_branch(endif, ( stst_branches(_, Outer), g_assign(stst_branches, Outer) )).

stst_open_branch :-
    ( stst_skipping -> State = over ; State = sought ),
    g_read(stst_branches, Outer),
    g_assign(stst_branches, [State|Outer]).

stst_next_branch(Goal) :-
    stst_branches(State, Outer),
    (   State \== sought
    ->  g_assign(stst_branches, [over|Outer])
    ;   call(Goal)
    ->  g_assign(stst_branches, [taken|Outer])
    ;   true
    ).

stst_branches(State, Outer) :-
    (   g_read(stst_branches, [State|Outer])
    ->  true
    ;   throw(error(syntax_error('no :- if is open here'), _))
    ).

stst_skipping :-
    g_read(stst_branches, [State|_]),
    State \== taken.

stst_end_branches(Outer) :-
    g_read(stst_branches, Open),
    g_assign(stst_branches, Outer),
    ( Open == [] -> true ; throw(error(syntax_error('an :- if has no :- endif'), _)) ).
