% Declaring tables in modules, transactions and sandboxes. Included by test_swi.pl.

case(table_then_assert,
     ( table(late/1), assertz((late(X) :- late(X))), assertz(late(1)), answers(Y, late(Y), [1]) )).
case(untable_unqualified,
     ( assertz(again(1)), assertz(again(1)), table(again/1), answers(X, again(X), [1]),
       untable(again/1), answers(X, again(X), [1, 1]), \+ predicate_property(again(_), tabled) )).
case(table_and_untable_again_and_again,
     ( load_text(cycling, "cycled(1)."),
       forall(between(1, 5, _),
              ( table(cycled/1), answers(X, cycled(X), [1]), untable(cycled/1),
                garbage_collect_clauses, garbage_collect_atoms )) )).
case(later_directive_for_own_tables,
     ( assertz(moved(1)), table(moved/1), table(moved/1 as private), moved(1),
       predicate_property(moved(_), tabled),
       raises(stst_statistics(moved/1, _), error(existence_error(table, _), _)) )).
case(flag_for_an_option(Flag),
     ( Head =.. [Flag, _], assertz(Head),
       setup_call_cleanup(set_prolog_flag(Flag, true), table(Flag/1), set_prolog_flag(Flag, false)),
       predicate_property(Head, tabled(Property)), has_our_table(Flag/1) )) :-
    member(Flag-Property, [table_shared-shared, table_incremental-incremental]).
case(bad_argument_mode(Mode),
     raises(table(bad(_, Mode)), error(domain_error(tabled_mode, _), _))) :-
    member(Mode, [smallest, all]).
case(unpaired_modes_warn_once,
     ( forall(member(Head, [tour(+, -, min), tour(+, -, min), cost(_, min, max)]), table(Head)),
       answers(P, retract(warning(unpaired_modes(P, _))), [tour/3]) )).
case(predicate_property,
     ( predicate_property(left(_, _), tabled),
       answers(How, predicate_property(by_variant(_, _), tabled(How)), [variant]),
       answers(How, predicate_property(by_retroaction(_, _), tabled(How)), [subsumptive]) )).

case(options_add_up,
     ( table(summed/1 as dynamic), table(summed/1 as subsumptive), table(summed/1), \+ summed(_),
       predicate_property(summed(_), tabled(subsumptive)), has_our_table(summed/1) )).
case(opting_out,
     ( assertz(opted(1)), table(opted/1), table(opted/1 as (retroactive, private)), opted(1),
       \+ has_our_table(opted/1) )).
case(opting_in_again,
     ( Clauses = "rejoined(X) :- rejoined(X). rejoined(1).",
       forall(member(Directive, [":- table rejoined/1 as private. ", ":- table rejoined/1. "]),
              ( string_concat(Directive, Clauses, Text), load_text(rejoining, Text) )),
       has_our_table(rejoined/1), answers(X, rejoined(X), [1]) )).
case(bad_option, raises(table(bad/1 as quickly), error(domain_error(table_option, _), _))).
case(listing,
     ( with_output_to(string(Text), listing(by_variant/2)),
       sub_string(Text, 0, _, _, ":- table by_variant/2 as variant.") )).

has_our_table(Predicate) :-
    catch(stst_statistics(Predicate, _), error(existence_error(table, _), _), fail).

% One name in several modules

:- table twin/1, private_twin/1 as private.

twin(X) :- twin(X).
twin(user).
private_twin(X) :- private_twin(X).
private_twin(user).

case(same_name(Name),
     ( format(string(Text), ":- table ~w/1. ~w(X) :- ~w(X). ~w(other).", [Name, Name, Name, Name]),
       load_text(other:Name, Text), answers(X, call(other:Name, X), [other]),
       untable(other:Name/1), table(empty:Name/1), untable(empty:Name/1),
       call_with_inference_limit(answers(X, call(Name, X), [user]), 100000, Result),
       Result \== inference_limit_exceeded )) :-
    member(Name, [twin, private_twin]).
case(own_undefined,
     ( load_text(doubter:doubts, ":- table undefined/0. undefined :- tnot(undefined)."),
       call_delays(doubter:undefined, doubter:undefined), truth(undefined, undefined) )).

% Transactions

undone(rollback, Goal) :- catch(transaction(( Goal, throw(undo) )), undo, true).
undone(snapshot, Goal) :- snapshot(Goal).
undone(nested, Goal) :- snapshot(transaction(Goal)).
undone(commit, Goal) :- transaction(Goal).

case(table_in_a_transaction(How),
     ( assertz(How:double(1)), assertz(How:double(1)), undone(How, table(How:double/1)),
       answers(X, How:double(X), [1]), has_our_table(How:double/1),
       undone(How, untable(How:double/1)), answers(X, How:double(X), [1, 1]),
       \+ has_our_table(How:double/1) )) :-
    clause(undone(How, _), _).

% Temporary modules and sandboxes

ring_text(":- table ring/1. ring(Y) :- ring(X), Y is (X + 1) mod 3. ring(0).").

load_into(Module, Text, Options) :-
    setup_call_cleanup(open_string(Text, In),
                       load_files(Module:Module, [stream(In), module(Module)|Options]),
                       close(In)).

in_temporary(Text, Options, Goal) :-
    in_temporary_module(Module, user:load_into(Module, Text, Options), Module:Goal).

unsafe(Goal) :-
    use_module(library(sandbox)),
    raises(sandbox:safe_goal(user:Goal), error(_, _)).

case(temporary_modules_come_and_go,
     ( closure(left), ring_text(Text),
       forall(between(1, 20, _),
              ( in_temporary(Text, [], ( ring(2), stst_statistics(ring/1, _) )),
                garbage_collect_clauses, garbage_collect_atoms )),
       \+ stst:declaration(_:ring/1, _), statistic(left/2, answers(Kept)), Kept > 0 )).
case(sandboxed_load(Directive),
     ( format(string(Text), ":- ~w. low(a, 2). low(a, 1). join(A, B, C) :- C is min(A, B).",
              [Directive]),
       in_temporary_module(M, ( use_module(library(sandbox)),
                                user:load_into(M, Text, [sandboxed(true)]) ),
                           sandbox:safe_call(M:( low(a, X), X == 1, stst_statistics(low/2, _),
                                                 stst_report(_), stst_abolish_table(low/2) ))) )) :-
    member(Directive, ["table low/2", "use_retroactive_tabling low/2", "table low(_, lattice(join))"]).
case(sandbox_checks_a_join,
     ( use_module(library(sandbox)),
       raises(in_temporary(":- table low(_, lattice(j)). low(a, 1). j(_, _, _) :- shell(true).",
                           [sandboxed(true)], low(_, _)),
              error(permission_error(call, sandboxed, _), _)) )).
case(sandbox_refuses(Goal), unsafe(Goal)) :-
    member(Goal, [ stst_save_tables(file), stst_save_tables(file, left/2), stst_load_tables(file),
                   stst_set_memory_limit(0), stst_abolish_table(north:place/1) ]).
case(sandbox_refuses_another_module,
     ( use_module(library(sandbox)),
       \+ sandbox:safe_directive(stst:declare(table(north:place/1, default, []), [])) )).
