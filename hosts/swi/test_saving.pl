% Saved tables. Included by test_swi.pl.

:- table stored/1, streaming/1, measured/1.
:- dynamic measure/1.

stored(Term) :- assertz(seen(ran)), stored_term(Term).

stored_term(Term) :-
    Big is -(7 ** 1000),
    Ratio is Big rdiv 3,
    member(Term, [a, '[]', [], [1, 2.5|_], "text", '\x4E16\', Big, Ratio, f(), g(X, X), '[|]'(a)]).

streaming(Stream) :- current_output(Stream).
measured(X) :- measure(X).

% Fills some tables, saves them, and runs Check on nothing but the file.
saved(Fill, Spec, Check) :-
    tmp_file(tables, File),
    forall(Fill, true),
    stst_save_tables(File, Spec),
    retractall(seen(_)),
    retractall(warning(_)),
    abolish_all_tables,
    call_cleanup(once(call(Check, File)), delete_file(File)).

:- table joined(lattice(combine/3)), watching/1.
:- dynamic combine/3.

joined(1).
joined(2).
combine(Old, New, Next) :- Next is min(Old, New).
watching(1) :- stst_statistics(left/2, _).

warns_after_changing_the_join(File) :-
    loaded(answers(X, joined(X), [1]), File),
    setup_call_cleanup(asserta(combine(_, New, New), Clause), stst_load_tables(File), erase(Clause)),
    warning(saved_from_other_clauses(_)).

loaded_after(Goal, File) :-
    call(Goal),
    table(declared_meanwhile/0),
    loaded(true, File).

loaded(Goal, File) :-
    stst_load_tables(File),
    \+ warning(_),
    call(Goal).

warns_after_a_change(File) :-
    setup_call_cleanup(assertz(measure(2)), stst_load_tables(File), retract(measure(2))),
    retract(warning(saved_from_other_clauses(File))).

needs_no_clauses(File) :-
    load_text(source:kept, ""),
    stst_load_tables(File),
    \+ warning(_),
    answers(X, source:kept(X), [1]),
    source:kept(1),
    \+ source:kept(2),
    abolish_all_tables,
    raises(source:kept(_), error(existence_error(procedure, _), _)),
    untable(source:kept/1).

refuses_an_untabled_predicate(File) :-
    load_text(source:kept, "kept(2)."),
    raises(stst_load_tables(File), error(permission_error(load, table, source:kept/1), _)).

refuses_half_a_file(File) :-
    size_file(File, Size),
    Half is Size // 2,
    setup_call_cleanup(open(File, update, Out), ( seek(Out, Half, bof, _), set_end_of_stream(Out) ),
                       close(Out)),
    raises(stst_load_tables(File), error(_, context(_, _))),
    closure(left).

saved_from_text(Check) :-
    load_text(source:kept, ":- table kept/1. kept(1)."),
    saved(source:kept(_), source:kept/1, Check).

case(saved_terms,
     ( variants(T, stored_term(T), All),
       saved(stored(_), stored/1, loaded(( variants(T, stored(T), All), \+ seen(ran) ))) )).
case(abolishing_detaches,
     saved(stored(_), stored/1, loaded(( abolish_all_tables, stored(_), retract(seen(ran)) )))).
case(other_calls_still_run, saved(right(3, _), right/2, loaded(closure(right)))).
case(saved_modes,
     saved(cheapest(a, _, _), cheapest/3,
           loaded(answers(Y-C, cheapest(a, Y, C), [a-4, b-2, c-1])))).
case(saved_truth_values,
     saved(doubt(_), doubt/1,
           loaded(answers(N-T, truth(doubt(N), T), [1-undefined, 2-true, 11-undefined])))).
case(other_clauses, saved(measured(_), measured/1, warns_after_a_change)).
case(other_join, saved(joined(_), joined/1, warns_after_changing_the_join)).
case(calling_the_library_is_no_change, saved(watching(_), watching/1, loaded_after(closure(right)))).
case(saved_predicate_without_clauses, saved_from_text(needs_no_clauses)).
case(saved_predicate_not_tabled, saved_from_text(refuses_an_untabled_predicate)).
case(truncated_file, saved(left(_, _), left/2, refuses_half_a_file)).
case(stream_is_not_saved,
     ( streaming(_), tmp_file(tables, File),
       catch(stst_save_tables(File), error(representation_error(_), context(_, Message)), true),
       sub_atom(Message, _, _, _, stream), \+ exists_file(File) )).
case(missing_file,
     raises(stst_load_tables('no such file'), error(existence_error(source_sink, _), _))).
