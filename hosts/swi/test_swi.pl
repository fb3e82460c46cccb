% The cases that only SWI-Prolog has, after those that both bindings share.

:- use_module(library(stst)).
:- include('../common/test_cases').
:- include('../common/test_features').
:- include(test_builtins).
:- include(test_declaring).
:- include(test_constraints).
:- include(test_budget).
:- include(test_evaluation).
:- include(test_report).
:- include(test_restraints).
:- include(test_saving).
:- include(test_sharing).

% Constructs that need a complete table

:- dynamic warning/1.

user:message_hook(stst(Message), warning, _) :-
    assertz(warning(Message)).

with_cut_flag(Value, Goal) :-
    setup_call_cleanup(set_prolog_flag(stst_recursive_cut, Value), once(Goal),
                       set_prolog_flag(stst_recursive_cut, warning)).

:- use_variant_tabling library_inside/2, library_above/3.

library_needs(count, P, R) :- aggregate_all(count, call(P, _), R).
library_needs(max, P, R) :- aggregate_all(max(X), call(P, X), R).
library_needs(limit, P, R) :- limit(1, call(P, R)).
library_needs(offset, P, R) :- offset(1, call(P, R)).
library_needs(call_nth, P, R) :- call_nth(call(P, _), R).
library_needs(findnsols, P, R) :- findnsols(2, X, call(P, X), R).
library_needs(foreach, P, all) :- foreach(call(P, X), X = 1).
library_needs(ignore, P, R) :- ignore(call(P, R)).
library_needs(include, P, R) :- include(P, [_], L), length(L, R).
library_needs(counter, P, R) :-
    State = count(0), call(P, _), arg(1, State, N), R is N + 1, nb_setarg(1, State, R).
library_needs(foreign, P, R) :- with_output_to(string(R), call(P, _)).
library_needs(guard, P, R) :- guarded_rule(P, R).
library_needs(built_count, P, R) :-
    Goal = ( State = count(0), ( call(P, _), nb_setarg(1, State, 1), false ; arg(1, State, R) ) ),
    call(Goal).

guarded_rule(P, R), call(P, _) => R = yes.
guarded_rule(_, R) => R = no.

library_inside(_, 1).
library_inside(Construct, R) :- library_needs(Construct, library_inside(Construct), R).
library_above(Construct, P, R) :- library_needs(Construct, P, R).

case(refused(C), refused(library_inside(C, _), library_inside(C, _))) :-
    clause(library_needs(C, _, _), _).
case(independent(C),
     ( findall(R, library_needs(C, plain_one, R), Rs),
       answers(R, library_above(C, one, R), Rs) )) :-
    clause(library_needs(C, _, _), _).

% Beside SWI-Prolog's own tables

:- table ours/1, theirs/1 as private, near/1, shifting/0, chosen/1 as retroactive.

ours(X) :- theirs(X).
theirs(X) :- ours(X).
near(X) :- apart:far(X).
shifting :- shift(ball).
chosen(1).

own_table(Goal) :-
    current_table(_:Goal, Trie),
    blob(Trie, trie).

case(table_directive_uses_our_tables,
     ( closure(left), statistic(left/2, answers(N)), N >= 12, \+ own_table(left(_, _)) )).
case(mode_as_option, ( chosen(_), statistic(chosen/1, compiled(1)) )).
case(recursion_through_both(Goal),
     ( refused(Goal, Goal), catch(Goal, error(_, context(_, Text)), true),
       forall(member(Part, ['user:ours/1', 'user:theirs/1', 'as private']),
              sub_atom(Text, _, _, _, Part)) )) :-
    member(Goal, [ours(_), theirs(_)]).
case(recursion_through_a_module_without_us,
     ( load_text(apart, ":- module(apart, []). :- set_module(base(system)). :- table far/1.
                         far(X) :- user:near(X)."),
       catch(near(_), error(_, context(_, Text)), true),
       sub_atom(Text, _, _, _, 'apart does not load library(stst)') )).
case(foreign_shift,
     raises(reset(shifting, _, _), error(permission_error(shift_through, _, ball), _))).
case(debug_mode,
     setup_call_cleanup(debug, ( closure(double), refused(inside(negation, _), _) ), nodebug)).

% Modules and dynamic predicates

:- table north:place/1, south:place/1, changing/1.
:- dynamic changing/1.

north:place(X) :- north:place(X).
north:place(pole).
south:place(cape).

:- use_variant_tabling north:context/2.
:- meta_predicate north:context(:, -).

north:context(Module:_, Module).

case(modules, ( answers(X, north:place(X), [pole]), answers(X, south:place(X), [cape]) )).
case(meta_arguments, ( @(north:context(x, A), south), north:context(x, B), A-B == south-north )).
case(dynamic_table,
     ( assertz((changing(X) :- changing(X))), assertz(changing(1)), answers(Y, changing(Y), [1]) )).

% Terms

:- table big_fib/2.

big_fib(0, 0).
big_fib(1, 1).
big_fib(N, F) :- N > 1, A is N - 1, B is N - 2, big_fib(A, FA), big_fib(B, FB), F is FA + FB.

iterated_fib(N, F) :-
    numlist(1, N, Steps),
    foldl([_, A-B, B-C]>>(C is A + B), Steps, 0-1, F-_).

nested(Term) :-
    numlist(1, 1000000, Numbers),
    foldl(nest, Numbers, leaf, Term).

nest(N, Inner, f(Inner, N)).

fresh_atom(Atom) :-
    between(1, 2000, N),
    atom_concat(only_in_a_table_, N, Atom).

collect_atoms :-
    garbage_collect,
    garbage_collect_atoms,
    forall(between(1, 5000, N), atom_concat(reusing_the_handles_, N, _)).

held_atoms(Count) :-
    aggregate_all(count, ( current_atom(Atom), atom_concat(only_in_a_table_, _, Atom) ), Count).

case(round_trip(Term), round_trip(Term)) :-
    Big is 7 ** 100,
    Negative is -(2 ** 63) - 1,
    current_output(Stream),
    member(Term, [ Big, Negative, 9223372036854775807, 1r3, "", "text", "a\0\b", "\x4E16\",
                   '\x4E16\', '[]', f(), 1.0Inf, Stream, point{x:1, y:_} ]).
case(equal_values_are_one_answer,
     ( sub_string("\x4E16\ab", 1, 2, _, Narrow), A is 2 ** 80, B is 4 ** 40,
       answers(X, made([X]>>member(X, ["ab", Narrow, ab, A, B]), X), ["ab", ab, A]) )).
case(big_fib, ( iterated_fib(1000, F), answers(G, big_fib(1000, G), [F]) )).
case(deep_term, ( made(nested, Term), round_trip(Term) )).
case(atoms_survive_collection,
     ( \+ \+ made(fresh_atom, _), collect_atoms,
       findall(A, made(fresh_atom, A), Atoms), answers(A, fresh_atom(A), Atoms) )).
case(abolishing_releases_atoms,
     ( \+ \+ made(fresh_atom, _), abolish_all_tables, collect_atoms, held_atoms(N), N < 1000 )).
case(last_answer_leaves_no_choice, ( call_cleanup(one(_), Exited = true), Exited == true )).

% Interruptions

mixed(f(Atom, String)) :-
    fresh_atom(Atom),
    atom_string(Atom, String).

:- table bounded/1.

bounded(0).
bounded(N) :- bounded(M), M < 100, N is M + 1, ( N = 50, retract(armed) -> sleep(60) ; true ).

all_bounded :-
    numlist(0, 100, All),
    answers(N, bounded(N), All).

% Stops the evaluation after every number of inferences in turn, until it gets through.
interrupted_everywhere(Path) :-
    between(1, inf, Limit),
    abolish_all_tables,
    call_with_inference_limit(call(Path, 1, _), Limit, Result),
    (   closure(Path)
    ->  Result \== inference_limit_exceeded,
        !
    ;   !,
        fail
    ).

case(time_limit,
     ( assertz(armed), raises(call_with_time_limit(0.2, bounded(_)), time_limit_exceeded),
       retractall(armed), all_bounded )) :-
    exists_source(library(time)).
case(inference_limit(Path), interrupted_everywhere(Path)) :- member(Path, [left, right, double]).
case(abolish_while_reading,
     ( findall(S, ( made(mixed, f(A, S)), abolish_all_tables,
                    ( S == "only_in_a_table_1" -> collect_atoms ; true ), atom_string(A, S) ),
               Strings),
       answers(S, mixed(f(_, S)), Strings) )).

% Threads and engines

in_thread(Goal) :-
    thread_create(Goal, Thread),
    thread_join(Thread).

:- table yielding/1.

yielding(X) :- yielding(X).
yielding(1) :- engine_yield(paused).

case(threads_have_their_own_tables,
     ( closure(left), in_thread(( statistic(left/2, answers(0)), closure(right) )),
       statistic(right/2, answers(0)) )).
:- table visitor/1.
:- thread_local me/1.

visitor(Name) :- me(Name).

says_goodbye(_) :- forall(visitor(Name), assertz(seen(Name))).

case(tables_of_an_exit_listener_go_with_the_thread,
     setup_call_cleanup(prolog_listen(thread_exit, says_goodbye, [as(last)]),
                        ( forall(member(Name, [ann, bob, cy]),
                                 in_thread(( assertz(me(Name)), answers(X, visitor(X), [Name]) ))),
                          answers(X, retract(seen(X)), [ann, bob, cy]) ),
                        prolog_unlisten(thread_exit, says_goodbye))).
case(threads_at_once, concurrent_forall(between(1, 8, _), fib(1000, 228875), [threads(4)])).
case(thread_exit_releases_atoms,
     ( in_thread(made(fresh_atom, _)), collect_atoms, held_atoms(N), N < 1000 )).
case(thread_exit_while_evaluating,
     ( thread_create(( left(_, _), abolishing(thread_exit(done)) ), Thread),
       thread_join(Thread, exited(done)) )).
case(engine_paused_while_evaluating,
     ( engine_create(X, yielding(X), Engine), engine_next(Engine, paused), closure(left),
       abolish_all_tables, in_thread(engine_next(Engine, 1)), engine_destroy(Engine) )).
case(engine_destroyed_while_evaluating,
     ( engine_create(X, ( left(_, _), yielding(X) ), Engine), engine_next(Engine, paused),
       engine_destroy(Engine), closure(left) )).

% Reloading

load_text(Id, Text) :-
    setup_call_cleanup(open_string(Text, In), load_files(Id, [stream(In)]), close(In)).

version_text(Mode, Fact, Text) :-
    format(string(Text), ":- ~w version/1. version(X) :- version(X). version(~w).", [Mode, Fact]).

load_version(Mode, Fact) :-
    version_text(Mode, Fact, Text),
    load_text(reloaded:versions, Text).

reloads_in_other_threads :-
    load_version(table, old),
    engine_create(Xs, ( repeat, findall(X, reloaded:version(X), Xs) ), Engine),
    engine_next(Engine, [old]),
    load_version(table, new),
    engine_next(Engine, [new]),
    engine_destroy(Engine).

case(reload,
     forall(member(Mode-Fact, [(table)-a, (table)-b, (use_retroactive_tabling)-c, (table)-d]),
            ( load_version(Mode, Fact), answers(X, reloaded:version(X), [Fact]) ))).
case(reload_without_clauses,
     forall(between(1, 3, _),
            ( load_text(reloaded:empty, ":- table empty/0."),
              raises(reloaded:empty, error(existence_error(procedure, _), _)) ))).
case(reload_in_other_threads, reloads_in_other_threads).
case(reload_without_the_directive,
     ( load_version(table, a), load_text(reloaded:versions, "version(b). version(b)."),
       answers(X, reloaded:version(X), [b, b]) )).
case(reload_of_facts_under_a_table,
     ( load_text(facts, "fact(1)."), made(fact, 1), \+ made(fact, 2),
       load_text(facts, "fact(2)."), made(fact, 2) )).
case(reload_while_evaluating,
     ( load_version(table, a), abolishing(load_version(table, b)),
       answers(X, reloaded:version(X), [b]) )).
case(untable,
     ( load_text(reloaded:twice, ":- table twice/0. twice. twice."),
       answers(x, reloaded:twice, [x]), untable(reloaded:twice/0),
       answers(x, reloaded:twice, [x, x]) )).
