% Hearing of every change to a followed predicate, in any thread. Included by stst.pl.

listen(Predicate, Id) :-
    Predicate = Module:Name/Arity,
    functor(Head, Name, Arity),
    remove_own_listeners(Module:Head),
    stop_listening(Predicate),
    (   predicate_property(Module:Head, thread_local)
    ->  Scope = local
    ;   Scope = shared
    ),
    (   declared_option(Id, facts),
        declared_option(Id, monotonic)
    ->  Precision = exact,
        forall(cutting_clause(Module:Head), note_cut(Id))
    ;   Precision = rough
    ),
    % Last, as a listener of the program's may refuse the change, or call a table before it is made.
    prolog_listen(Predicate, changed(Precision, Scope, Id), [as(last)]),
    serve_own_tables(Module:Head).

stop_listening(Predicate) :-
    (   following
    ->  prolog_unlisten(Predicate, changed(_, _, _))
    ;   true
    ).

%   changed(+Precision, +Scope, +Id, +Action, +Clause)
%
%   The listener. An exception undoes the change, so a fact that was counted is then in doubt.

:- public changed/5.

changed(Precision, Scope, Id, Action, Clause) :-
    (   compound(Clause)                % retractall/1 also says when it starts and ends
    ->  true
    ;   Precision == exact
    ->  clause_parts(Clause, Head, Body),
        catch(count_change(Scope, Id, Action, Clause, Head, Body), Error,
              undone(Id, Action, Clause, Head, Error))
    ;   (   has_entry(Id)
        ->  clause_parts(Clause, Head, _),
            report_change(Id, Head, changed, Outcome),
            ( Outcome == running -> refuse(Action, Id, Head) ; true )
        ;   true
        ),
        ( Scope == shared -> log_change(Id, Action, Clause) ; true )
    ).

% Another thread may have seen an asserted clause meanwhile.
undone(Id, Action, Clause, Head, Error) :-
    mark(Id, Head),
    ( memberchk(Action, [asserta, assertz]) -> log_change(Id, retract, Clause) ; true ),
    throw(Error).

count_change(Scope, Id, Action, Clause, Head, Body) :-
    (   Body == true,
        \+ has_cut(Id),
        ( atom(Action) -> How = Action ; rolled_back(Action, How) )
    ->  true
    ;   How = changed,
        ( is_cutting(Body) -> note_cut(Id) ; true )
    ),
    report_change(Id, Head, How, Outcome),
    (   Outcome == update
    ->  tabled_call(update, _, _)
    ;   Outcome == running
    ->  refuse(Action, Id, Head)
    ;   true
    ),
    ( Scope == shared -> log_change(Id, Action, Clause) ; true ).

rolled_back(rollback(Action), How) :-
    rollback_is_exact,
    memberchk(Action-How, [assertz-retract, asserta-retract, retract-restore]).

% A rollback cannot be refused.
refuse(Action, Id, Head) :-
    (   atom(Action)
    ->  definition(Head, Module, Id, _),
        throw(error(permission_error(update, variant, Module:Head),
                    context(_, 'a table that is being evaluated has read it')))
    ;   true
    ).

mark(Id, Head) :-
    report_change(Id, Head, changed, _).

all_changed(Id) :-
    mark(Id, _),
    log_change(Id, all, _).

%   A rule with a cut may hide the facts after it, so they cannot be counted one by one.

:- dynamic has_cut/1.

note_cut(Id) :-
    (   has_cut(Id)
    ->  true
    ;   assertz(has_cut(Id))
    ).

cutting_clause(Head) :-
    \+ predicate_property(Head, number_of_rules(0)),
    once(( nth_clause(Head, _, Clause), clause_parts(Clause, _, Body), is_cutting(Body) )).

is_cutting(Body) :-
    stst_body_goal(Body, Goal),
    Goal == !.

%   abolish/1, unload_file/1 and a file that redefines a predicate all remove clauses unannounced.
%   A late thread_local/1 removes the wrapper.

changing_extension(system:abolish(Spec), Original, ( Original, stst:abolished(Spec) )).
changing_extension(system:abolish(Name, Arity), Original, ( Original, stst:abolished(Name/Arity) )).
changing_extension(Head, Original, ( Original, stst:check_followed )) :-
    loading_head(Head).
changing_extension(Head, Original, ( Original, stst:program_changed )) :-
    unloading_head(Head).

abolished(Spec) :-
    forall(( sub_term(Name, Spec), atom(Name), followed(Name, _, Id) ), all_changed(Id)),
    check_followed.

check_followed :-
    forall(followed(_, Predicate, Id),
           (   \+ dynamic_options(Predicate, _)
           ->  all_changed(Id),
               listen(Predicate, Id)
           ;   is_wrapped(Predicate)
           ->  true
           ;   all_changed(Id),
               follow_facts(Predicate)
           )).

%   hear_changes: those of other threads, from change_log.c. Hearing one twice does no harm.

:- public hear_changes/0.

hear_changes :-
    unheard_changes(New, End),
    remembered(stst_doubts, Earlier),
    append(Earlier, New, Changes),
    exclude(heard, Changes, Doubts),
    nb_setval(stst_doubts, Doubts),
    (   in_bulk_transaction
    ->  transaction_updates(Updates),
        hear_bulk(Updates)
    ;   true
    ),
    heard_changes(End, Doubts).

remembered(Key, List) :-
    (   nb_current(Key, Value)
    ->  List = Value
    ;   List = []
    ).

heard(all(Id)) :-
    mark(Id, _).
heard(made(Id, Clause)) :-
    (   has_entry(Id),
        definition(General, Module, Id, _),
        \+ predicate_property(Module:General, thread_local)
    ->  clause_parts(Clause, Head, _),
        mark(Id, Head)
    ;   true
    ).
heard(coming(Id, Clause)) :-
    (   definition(_, _, Id, _)
    ->  clause_property(Clause, erased),
        heard(made(Id, Clause))
    ;   true
    ).

%   Transactions. One with bulk(true) announces nothing until it commits, if then, so each call in
%   it looks at what has changed since the last.

changing_extension(system:Head, Original, stst:in_transaction(Original, Options, Commits)) :-
    transaction_head(Head, Options, Commits).

in_transaction(Original, Options, Commits) :-
    (   is_list(Options),
        ( memberchk(bulk(true), Options) ; memberchk(bulk = true, Options) )
    ->  Bulk = true
    ;   Bulk = false
    ),
    % Signals wait for a cleanup, but an inference limit strikes it, once.
    End = end_transaction(Ending, Bulk, Outer, Start, Commits),
    setup_call_catcher_cleanup(enter_transaction(Bulk, Outer, Start), Original, Ending,
                               catch(End, inference_limit_exceeded,
                                     ( End, throw(inference_limit_exceeded) ))).

end_transaction(Ending, Bulk, Outer, Start, Commits) :-
    ( Ending = exception(_) -> doubt_rollback(Start) ; true ),
    (   Bulk == true
    ->  forall(( current_transaction(_) -> transaction_updates(Updates) ), hear_bulk(Updates)),
        hear_bulk([])
    ;   true
    ),
    ( Ending == exit -> Committed = Commits ; Committed = false ),
    leave_transaction(Bulk, Outer, Committed),
    (   updates_after(Committed),
        Ending \= exception(_)
    ->  tabled_call(update, _, _)
    ;   true
    ).

% The exception may have struck the listener as it heard the rollback, as a time limit can.
doubt_rollback(Start) :-
    tentative_changes(Start, Changes),
    forall(member(Change, Changes), heard(Change)),
    forall(( definition(Head, Module, Id, _),
             follows_changes(Id),
             predicate_property(Module:Head, thread_local)
           ),
           mark(Id, _)).

hear_bulk(Updates) :-
    remembered(stst_bulk, Earlier),
    sort(Updates, Latest),
    ord_symdiff(Earlier, Latest, Different),
    forall(( member(Update, Different),
             arg(1, Update, Clause),
             clause_property(Clause, predicate(Module:Name/Arity)),
             ( followed(Name, Module:Name/Arity, Id) ; declaration(Module:Name/Arity, Id) ),
             follows_changes(Id)
           ),
           ( clause_parts(Clause, Head, _), mark(Id, Head), log_change(Id, bulk, Clause) )),
    nb_setval(stst_bulk, Latest).
