% Tables that follow changing facts. Each case runs on incremental tables and on monotonic ones.

:- use_module(library(stst)).
:- use_module(library(increval)).
:- include('../common/test_runner').
:- discontiguous case/2, either/2.

:- dynamic kind/1, told/1.

%   program(+Clauses): loads them afresh as the module m. KIND in them is the kind of table.

program(Clauses) :-
    kind(Kind),
    atomic_list_concat(Parts, 'KIND', Clauses),
    atomic_list_concat(Parts, Kind, Text),
    gensym(m, Module),
    nb_setval(module, Module),
    load(Module, Text).

load(File, Text) :-
    nb_getval(module, Module),
    setup_call_cleanup(open_string(Text, In), load_files(Module:File, [stream(In)]), close(In)).

m(Goal) :-
    nb_getval(module, Module),
    Module:Goal.

elsewhere(Goal) :-
    nb_getval(module, Module),
    thread_create(( nb_setval(module, Module), Goal ), Thread),
    thread_join(Thread).

graph :-
    program(':- table path/2 as KIND. :- dynamic edge/2 as KIND.
             path(X, Y) :- flag(runs, N, N + 1), edge(X, Y).
             path(X, Z) :- path(X, Y), edge(Y, Z).
             edge(a, b).'),
    reaches([b]).

reaches(Nodes) :-
    answers(Y, m(path(a, Y)), Nodes).

runs(Goal, Count) :-
    flag(runs, _, 0),
    call(Goal),
    flag(runs, Count, Count).

case(Kind-Name, ( retractall(kind(_)), assertz(kind(Kind)), Goal )) :-
    member(Kind, [incremental, monotonic]),
    either(Name, Goal).

% Every way to change a clause

change(m(assertz(edge(b, c))), [b, c]).
change(m(asserta(edge(b, c))), [b, c]).
change(m(( assertz(edge(b, c), Ref), user:reaches([b, c]), erase(Ref) )), [b]).
change(m(retract(edge(a, _))), []).
change(m(retractall(edge(_, _))), []).
change(m(( assertz(edge(a, b)), once(retract(edge(a, b))) )), [b]).
change(m(assertz((edge(X, c) :- X == b))), [b, c]).
change(m(( asserta((edge(a, _) :- !, fail)), user:reaches([]), assertz(edge(a, d)) )), []).
change(m(assertz(edge(_, c))), [b, c]).
change(m(( abolish(edge/2), assertz(edge(a, c)), user:reaches([c]), assertz(edge(c, d)) )), [c, d]).
change(m(( assertz(other(b, c)), copy_predicate_clauses(other/2, edge/2) )), [b, c]).
change(( m(multifile(edge/2)), gensym(file, F), load(F, 'edge(b, c).') ), [b, c]).
change(( m(multifile(edge/2)), tmp_file_stream(F, Out, [extension(pl)]),
         format(Out, 'edge(b, c).~n', []), close(Out), m(consult(F)), reaches([b, c]),
         unload_file(F), delete_file(F) ), [b]).
change(m(incr_assert(edge(b, c))), [b, c]).
change(elsewhere(m(assertz(edge(b, c)))), [b, c]).
change(elsewhere(m(retract(edge(a, b)))), []).
change(elsewhere(m(( assertz(edge(b, c)), forall(between(1, 5000, N), assertz(edge(N, N))) ))), [b, c]).

either(change(Change), ( graph, Change, reaches(Nodes) )) :-
    change(Change, Nodes).
either(unrelated_change_runs_nothing, ( graph, m(assertz(edge(x, y))), runs(reaches([b]), 0) )).
either(runs_on_our_tables, ( graph, m(stst_statistics(path/2, S)), memberchk(answers(1), S) )).
either(properties,
       ( graph, kind(Kind), m(predicate_property(path(_, _), Kind)),
         m(predicate_property(path(_, _), tabled(Kind))), m(predicate_property(edge(_, _), Kind)) )).
either(reader_keeps_old_answers,
       ( graph, m(assertz(edge(b, c))),
         findall(Y, ( m(path(a, Y)), m(retractall(edge(_, _))), reaches([]) ), Ys),
         msort(Ys, [b, c]) )).
either(memory_stays_level,
       ( graph, flips(1000, Early), flips(20000, Late), Late < Early + 500000 )).

flips(Count, Bytes) :-
    forall(between(1, Count, _),
           ( m(assertz(edge(b, c))), reaches([b, c]), m(retract(edge(b, c))), reaches([b]) )),
    stst_statistics(Statistics),
    memberchk(bytes(Bytes), Statistics).

% Declarations, and ways to read. Each has p/1 follow d/1.

declared(':- table p/1 as KIND. :- dynamic(d/1 as (KIND, abstract(0))). p(X) :- d(X).').
declared(':- table p/1 as KIND. :- dynamic([d/1], [incremental(true)]). p(X) :- d(X).').
declared(':- dynamic d/1 as KIND. :- table p/1 as (subsumptive, KIND). p(X) :- d(X).').
declared(':- dynamic d/1 as KIND. :- table p/1 as (retroactive, KIND). p(X) :- d(X).').
declared(':- table p/1 as KIND. :- thread_local d/1 as KIND. p(X) :- d(X).').
declared(':- table p/1 as KIND. :- dynamic d/1 as KIND. :- thread_local d/1. p(X) :- d(X).').
declared(':- table p/1 as KIND, d/1 as (KIND, dynamic). p(X) :- d(X).').
declared(':- table p/1 as KIND, d/1. :- dynamic d/1 as KIND. p(X) :- d(X).').
declared(':- dynamic d/1 as KIND. :- table p/1 as KIND, d/1. p(X) :- d(X).').
declared(':- table (p/1, d/1) as KIND. :- dynamic d/1. p(X) :- d(X).').
declared(':- set_prolog_flag(table_incremental, true). :- table p/1. :- dynamic d/1 as KIND.
          :- set_prolog_flag(table_incremental, false). p(X) :- d(X).').
declared(Clauses) :-
    member(Body, [ 'clause(d(X), true)', 'rule(d(_), d(X))', 'rule(d(_), d(X), _)',
                   'findall(Y, d(Y), L), member(X, L)',
                   'member(X, [1, 2]), \\+ \\+ d(X)', 'member(X, [1, 2]), ( d(X) -> true )',
                   'member(X, [1, 2]), once(d(X))', 'dif(X, 3), d(X)',
                   'member(X, [1, 2]), tnot(absent(X))', 'maplist(d, [X])' ]),
    atomic_list_concat([':- table (p/1, absent/1) as KIND. :- dynamic d/1 as KIND.
                         absent(X) :- \\+ d(X). p(X) :- ', Body, '.'], Clauses).

follows :-
    answers(X, m(p(X)), []),
    m(assertz(d(1))),
    answers(X, m(p(X)), [1]),
    m(( assertz(d(2)), retract(d(1)) )),
    answers(X, m(p(X)), [2]).

either(declared(Clauses), ( program(Clauses), follows )) :-
    declared(Clauses).
either(no_arguments,
       ( program(':- table p/0 as KIND. :- dynamic d/0 as KIND. p :- d.'),
         m(( \+ p, assertz(d), p, retract(d), \+ p )) )).
either(opaque,
       ( program(':- table p/1 as KIND, q/1 as opaque. :- dynamic d/1 as KIND.
                  p(X) :- q(X). q(X) :- d(X).'),
         m(( \+ p(_), assertz(d(1)), \+ p(_) )) )).
either(plain_table_in_the_recursion,
       ( program(':- table p/1 as KIND, q/1. :- dynamic d/1 as KIND.
                  p(X) :- d(X). p(X) :- q(X), X > 5. q(X) :- p(X).'),
         follows )).
either(argument_modes,
       ( program(':- table least(min) as KIND. :- dynamic d/1 as KIND. least(X) :- d(X). d(5).'),
         m(( least(A), assertz(d(3)), least(B), retract(d(3)), least(C) )), A-B-C == 5-3-5 )).
either(undefined_answers,
       ( program(':- table p/0 as KIND. :- dynamic d/0 as KIND. p :- d, tnot(p).'),
         m(( \+ p, assertz(d), call_delays(p, Delays), Delays \== true, retract(d), \+ p )) )).
either(deep_chain,
       ( program(':- table p/2 as KIND. :- dynamic d/1 as KIND.
                  p(0, X) :- d(X). p(N, X) :- N > 0, M is N - 1, p(M, X).'),
         m(( \+ p(30000, _), assertz(d(1)), p(30000, X) )), X == 1 )).
either(reload,
       ( graph, nb_getval(module, File), kind(Kind),
         format(string(Text), ':- table path/2 as ~w. :- dynamic edge/2 as ~w.
                               path(X, Y) :- edge(Y, X). edge(c, a).', [Kind, Kind]),
         load(File, Text), reaches([c]), m(assertz(edge(d, a))), reaches([c, d]) )).

% Transactions and threads

transact(transaction(Goal), Goal, [c]).
transact(transaction(Goal, true, stst_test), Goal, [c]).
transact(transaction(transaction(Goal, [bulk(true)])), Goal, [c]).
transact(snapshot(Goal), Goal, [b]).
transact(transaction(snapshot(Goal)), Goal, [b]).
transact(\+ transaction(( Goal, fail )), Goal, [b]).
transact(\+ transaction(transaction(( Goal, fail ), [bulk(true)])), Goal, [b]).
transact(snapshot(( m(assertz(edge(a, d))), transaction(m(retract(edge(a, d)))), Goal )), Goal, [b]).

moved :-
    m(( retract(edge(a, b)), assertz(edge(a, c)) )),
    reaches([c]).

either(Name, ( graph, Goal, reaches(Nodes) )) :-
    transact(Transaction, user:moved, Nodes),
    member(Goal, [Transaction, elsewhere(Transaction)]),
    Name = Goal.
either(thread_local_facts,
       ( program(':- thread_local d/1 as KIND. :- table p/1 as KIND. p(X) :- d(X).'),
         forall(between(1, 50, _), ( elsewhere(follows), garbage_collect_clauses )) )).
either(transaction_sees_no_other_thread,
       ( graph, snapshot(( elsewhere(m(assertz(edge(b, c)))), reaches([b]) )), reaches([b, c]) )).
either(call_between_announcing_and_retracting,
       ( graph, nb_getval(module, Module),
         engine_create(Ys, ( repeat, findall(Y, Module:path(a, Y), Ys) ), Engine),
         prolog_listen(Module:edge/2, user:ask_engine(Engine), [as(last)]),
         m(retract(edge(a, b))), retract(told(asked)), engine_next(Engine, []),
         engine_destroy(Engine) )).

ask_engine(Engine, _, _) :-
    engine_next(Engine, [b]),
    assertz(told(asked)).

% Evaluations that go wrong

either(change_while_evaluating,
       ( program(':- table p/1 as incremental. :- dynamic d/1 as KIND. :- dynamic meddle/0.
                  p(X) :- d(X), ( retract(meddle) -> assertz(d(2)) ; true ). d(1). meddle.'),
         raises(m(p(_)), error(permission_error(update, variant, _), _)),
         answers(X, m(p(X)), [1]) )).
either(error_stays_with_its_table,
       ( program(':- table (p/1, q/1) as (KIND, lazy). :- dynamic d/1 as KIND.
                  p(Y) :- d(X), Y is 1 / X. q(X) :- d(X).'),
         elsewhere(( m(( \+ p(_), \+ q(_), assertz(d(0)) )), answers(X, m(q(X)), [0]),
                         raises(m(p(_)), error(evaluation_error(_), _)) )) )).
either(caught_error_goes_with_its_cause,
       ( program(':- table p/1 as (KIND, lazy), q/1 as incremental. :- dynamic d/1 as KIND.
                  p(Y) :- d(X), Y is 6 // X. q(Y) :- catch(p(Y), _, Y = none). d(0).'),
         answers(X, m(q(X)), [none]), m(( retract(d(0)), assertz(d(2)) )), answers(X, m(q(X)), [3]) )).
either(interrupted_rollback(Scope),
       ( atomic_list_concat([':- table p/1 as KIND. :- ', Scope, ' d/1 as KIND. p(X) :- d(X). d(1).'], Text),
         program(Text),
         forall(between(1, 400, Limit),
                ( call_with_inference_limit(snapshot(m(( assertz(d(2)), retract(d(1)), once(p(_)) ))),
                                            Limit, _),
                  answers(X, m(p(X)), [1]) )),
         graph, elsewhere(m(assertz(edge(b, c)))), snapshot(true), reaches([b, c]) )) :-
    member(Scope, [dynamic, thread_local]).
either(listener_refuses_a_change,
       ( program(':- dynamic d/1 as KIND. :- prolog_listen(d/1, no). :- table p/1 as KIND.
                  p(X) :- d(X). no(_, _) :- forall(p(_), true), throw(no).'),
         answers(X, m(p(X)), []), raises(m(assertz(d(1))), no), answers(X, m(p(X)), []) )).
either(listener_calls_a_table,
       ( program(':- dynamic d/1 as KIND. d(1). :- prolog_listen(d/1, look). :- table p/1 as KIND.
                  p(X) :- d(X). look(_, _) :- forall(p(_), true).'),
         answers(X, m(p(X)), [1]), m(retract(d(1))), answers(X, m(p(X)), []) )).
either(scope(Body),
       ( atomic_list_concat([':- table p/1 as KIND. :- dynamic d/1 as KIND. d(1). p(X) :- ', Body, '.'], Text),
         program(Text), once(m(p(_))), m(( assertz(d(0)), assertz(d(2)) )), answers(X, m(p(X)), Answers) )) :-
    member(Body-Answers,
           [ 'catch(( d(Y), X is 6 // Y ), _, X = none)'-[6, none],
             'setup_call_cleanup(open_string("abc", S), ( d(_), get_char(S, X) ), close(S))'-[a, b, c] ]).
either(interrupted_everywhere, ( graph, interrupted(1) )).
either(memory_limit,
       ( graph, m(forall(between(1, 20000, N), assertz(edge(c, f(N))))),
         stst_statistics(Statistics), memberchk(bytes(Bytes), Statistics), Limit is Bytes + 50000,
         setup_call_cleanup(stst_set_memory_limit(Limit),
                            raises(m(( assertz(edge(b, c)), path(a, _) )), error(resource_error(_), _)),
                            stst_set_memory_limit(0)),
         aggregate_all(count, m(path(a, _)), Count),
         ( m(edge(b, c)) -> Count =:= 20002 ; Count =:= 1 ) )).

interrupted(Limit) :-
    call_with_inference_limit(m(( assertz(edge(b, c)), assertz(edge(c, d)), once(path(a, _)) )),
                              Limit, Result),
    findall(Y, ( Y = b ; m(edge(_, Y)), Y \== b ), Nodes),
    reaches(Nodes),
    m(( retractall(edge(b, _)), retractall(edge(c, _)) )),
    reaches([b]),
    (   Result == inference_limit_exceeded
    ->  succ(Limit, Next),
        interrupted(Next)
    ;   true
    ).

% Other predicates

either(abolish_nonincremental, ( graph, abolish_nonincremental_tables, runs(reaches([b]), 0) )).
either(invalidate,
       ( program(':- table p/1 as KIND. :- dynamic d/1 as KIND. :- dynamic e/1.
                  p(X) :- d(X). d(X) :- e(X).'),
         m(( \+ p(_), assertz(e(1)), \+ p(_), incr_invalidate_calls(d(1)), p(X) )), X == 1 )).
either(saved_tables_are_valid,
       ( graph, m(assertz(edge(b, c))), tmp_file(tables, File),
         m(stst_save_tables(File, path/2)), abolish_all_tables, stst_load_tables(File),
         delete_file(File), reaches([b, c]), m(retract(edge(b, c))), reaches([b]) )).

case(dependencies,
     ( retractall(kind(_)), assertz(kind(incremental)),
       program(':- table (p/1, q/1) as KIND. :- dynamic d/1 as KIND. p(X) :- q(X). q(X) :- d(X).'),
       m(( \+ p(_), findall(G, incr_directly_depends(p(_), G), [q(_)]),
           aggregate_all(count, incr_trans_depends(p(_), _), 2),
           assertz(d(1)), incr_is_invalid(p(_)), incr_invalid_subgoals([_, _]),
           incr_table_update, incr_invalid_subgoals([]) )) )).

:- table knows/1 as monotonic.
:- dynamic heard/1 as monotonic.

knows(X) :- heard(X).

tell_of(Event, Answer) :-
    ( Event == new_answer -> assertz(told(Answer)) ; true ).

case(listener,
     ( assertz(heard(1)), prolog_listen(knows/1, tell_of), answers(X, knows(X), [1]),
       assertz(heard(2)), assertz(heard(2)), prolog_unlisten(knows/1, tell_of), assertz(heard(3)),
       answers(Answer, told(Answer), [user:knows(2)]) )).
case(abolish_monotonic, ( ignore(knows(_)), abolish_monotonic_tables, \+ current_table(knows(_), _) )).

% The programs of the benchmark, against evaluating from nothing

benchmark(File) :-
    source_file(benchmark(_), Here),
    file_directory_name(Here, Folder),
    atom_concat(Folder, '/../../bench/programs/changing/*.pl', Pattern),
    expand_file_name(Pattern, Files),
    member(File, Files).

case(benchmark(File),
     ( gensym(m, Module), nb_setval(module, Module), load_files(Module:File, []),
       m(( setup(256), ask(256, 0, _) )),
       forall(between(1, 30, I), ( m(( change(256, I), ask(256, I, R) )), elsewhere(m(ask(256, I, R))) )) )) :-
    benchmark(File).

% Beside SWI-Prolog's own incremental tables. These come last, as its listeners then stay.

case(beside_own_tables(Options),
     ( format(atom(Clauses), ':- table p/1 as ~q, q/1 as ~q. :- dynamic d/1 as incremental.
                              p(X) :- q(X). q(X) :- d(X).', Options),
       program(Clauses), \+ m(q(_)), follows )) :-
    permutation([incremental, (incremental, private)], Options).
