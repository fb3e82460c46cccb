% Writes the loaded program as plain Prolog for gplc. A predicate from which recursion could reach
% a table takes the continuation as one more argument. All others stay as they are.
%
%   :- table p/1.               p(X) :- '$in p'(X, native).
%   p(X) :- q(X), !.            '$in p'(X, K) :- stst_tabled_call(Key, compiled('$tabled p'(X)), p(X), K).
%   q(X) :- p(X).               '$tabled p'(X, K) :- '$in q'(X, compiled(cut, Place, K)), !.
%                               q(X) :- '$in q'(X, native).
%                               '$in q'(X, K) :- '$in p'(X, K).
%
% A negation, findall/3 and the like call p/1 or q/1, and so ask for complete answers.
%
% After the code come the line `end_of_file.` and the program's data, which compiled.pl reads.

:- include('bodies.pl').

:- dynamic(stst_unit/2).                % Head, its kind
:- dynamic(stst_caller/2).              % Head, the head of a predicate that passes to it
:- dynamic(stst_takes_continuation/1).  % Head

stst_write_translation :-
    findall(Name/Arity, stst_defined(Name, Arity, _), Found),
    sort(Found, Indicators),
    forall(stst_member(Name/Arity, Indicators),
           ( functor(Head, Name, Arity), stst_unit_kind(Head, Kind), assertz(stst_unit(Head, Kind)) )),
    forall(stst_unit(Head, static), stst_note_callees(Head)),
    forall(( stst_table(Head, _, _) ; Head = '$unknown' ), stst_spread_continuation(Head)),
    forall(( stst_code(Term) ; Term = end_of_file ; stst_data(Term) ), stst_write_clause(Term)).

% Only `static` and `tabled` clauses are compiled. gplc takes quadratic time and memory for a
% predicate, so thousands of facts are data too.
stst_unit_kind(Head, Kind) :-
    functor(Head, Name, _),
    (   predicate_property(Head, dynamic)
    ->  Kind = (dynamic)
    ;   ( stst_for_gplc(public(Head)) ; stst_holds_monotonic_clauses(Head) )
    ->  Kind = (public)
    ;   findall(x, clause(Head, _), Clauses),
        length(Clauses, Count),
        Count > 1000
    ->  ( clause(Head, Body), Body \== true -> Kind = (public) ; Kind = facts )
    ;   \+ clause(Head, _)
    ->  Kind = (public)
    ;   atom_concat('$tabled ', _, Name)
    ->  Kind = tabled
    ;   Kind = static
    ).

% An update keeps their continuations.
stst_holds_monotonic_clauses(Call) :-
    Call =.. [Holder|Arguments],
    atom_concat('$tabled ', Name, Holder),
    Head =.. [Name|Arguments],
    stst_follows(Head, monotonic).

stst_note_callees(Head) :-
    functor(Head, Name, Arity),
    functor(Caller, Name, Arity),
    forall(( clause(Head, Body), stst_body(Body, [], none, _, _, Callees, []), stst_member(Callee, Callees) ),
           assertz(stst_caller(Callee, Caller))).

stst_spread_continuation(Head) :-
    (   stst_takes_continuation(Head)
    ->  true
    ;   assertz(stst_takes_continuation(Head)),
        forall(stst_caller(Head, Caller), stst_spread_continuation(Caller))
    ).

stst_write_clause(Term) :-
    write_term(Term, [quoted(true), ignore_ops(true), numbervars(false)]),
    write(' .'),
    nl.

stst_code((:- initialization(stst_start_program))).
stst_code((:- foreign(Template, Options))) :-
    stst_for_gplc(foreign(Template, Options)).
stst_code(Clause) :-
    stst_table(Head, _, interpreted(_)),
    (   stst_entry_clause(Head, Clause)
    ;   stst_inner(Head, K, Inner),
        stst_compiled_clauses(Head, Clauses),
        stst_table_body(Head, Clauses, K, Body),
        Clause = (Inner :- Body)
    ).
stst_code(Clause) :-
    stst_unit(Head, static),
    (   stst_takes_continuation(Head)
    ->  (   stst_entry_clause(Head, Clause)
        ;   stst_inner(Head, K, Inner),
            stst_translated_clause(Head, Inner, K, Clause)
        )
    ;   stst_entry(Head, Entry),
        stst_translated_clause(Head, Entry, native, Clause)
    ).
stst_code(Clause) :-
    stst_unit(Call, tabled),
    stst_extended(Call, K, Head),
    stst_translated_clause(Call, Head, K, Clause).

stst_compiled_clauses(Head, Clauses) :-
    stst_table(Head, _, interpreted(Call)),
    ( stst_unit(Call, tabled) -> Clauses = compiled(Call) ; Clauses = interpreted(Call) ).

stst_data(run('stst-gplc', Goal)) :-
    stst_link_goal(Goal).
stst_data(Item) :-
    stst_unit(Head, Kind),
    memberchk(Kind-Declared, [(dynamic)-(dynamic), (public)-static, facts-static]),
    (   Item = run('stst-gplc', stst_define(Head, Declared))
    ;   clause(Head, Body),
        stst_clause_place((Head :- Body), Place),
        Item = clause(Head, Body, Place)
    ).
stst_data(run(Place, Goal)) :-
    stst_deferred(Place, Goal).

stst_link_goal(stst_set_flag(stst_table_mode, Mode)) :-
    g_read(stst_table_mode, Mode).
stst_link_goal(assertz(stst_multifile(Name, Arity))) :-
    stst_multifile(Name, Arity).
stst_link_goal(assertz(stst_follows(Head, Changes))) :-
    stst_follows(Head, Changes).
stst_link_goal(stst_follow(Head, Changes)) :-
    stst_followed(Head, Changes).
stst_link_goal(stst_link_replacement(Head, Own)) :-
    stst_replaced(Name, Arity),
    functor(Head, Name, Arity),
    once(( stst_unit(Head, static) ; stst_table(Head, _, _) )),
    stst_entry(Head, Own).
stst_link_goal(stst_link_predicate(Entry, Closure)) :-
    stst_takes_continuation(Head),
    Head \== '$unknown',
    stst_entry(Head, Entry),
    stst_renamed('$in ', Head, Closure).
stst_link_goal(( stst_link_table(Head, Clauses), stst_new_entry(Head, Mode, Meaning) )) :-
    stst_table_of(Head, Table),
    stst_compiled_clauses(Head, Clauses),
    stst_table_entry(Table, _, Mode, Meaning).
stst_link_goal(assertz(stst_compiled_digest(Name, Arity, Digest, Names))) :-
    ( stst_unit(Head, static) ; stst_table(Head, _, _) ),
    functor(Head, Name, Arity),
    stst_predicate_digest(Name, Arity, Digest, Names).

stst_translated_clause(Head, Compiled, K, (Compiled :- Code)) :-
    clause(Head, Body),
    stst_body(Body, [], (Head :- Body), K, Code, _, []).

stst_entry_clause(Head, (Entry :- Inner)) :-
    stst_entry(Head, Entry),
    stst_inner(Head, native, Inner).

stst_entry(Head, Entry) :-
    functor(Head, Name, Arity),
    ( stst_replaced(Name, Arity) -> stst_renamed('$own ', Head, Entry) ; Entry = Head ).

stst_inner(Head, K, Inner) :-
    stst_renamed('$in ', Head, Closure),
    stst_extended(Closure, K, Inner).

stst_extended(Closure, K, Goal) :-
    stst_meta_call(call, call(Closure, K), Goal).
