% Attributed variables in calls and answers. Included by stst.pl.
%
% A table holds plain terms, so attributes travel beside their variables, in a *store*. A call that
% has some goes to a companion table, whose subgoals have the store as one more argument. An answer
% that has some has its first value marked: '$constrained'(Value, Store).

%   take_store(+Term, -Store): leaves the variables of Term without attributes.
%
%   A solver may update a term that several attributes share, so the store says what is shared.

take_store(Term, store(Variables, Attributes, Shared)) :-
    term_attvars(Term, Variables),
    maplist(get_attrs, Variables, Originals),
    maplist(del_attrs, Variables),
    duplicate_keeping_variables(Originals, [], Duplicates),
    factorized(Duplicates, Attributes, Shared).

put_store(store(Variables, Attributes, Shared)) :-
    maplist(arg(1), Shared, Names),
    duplicate_keeping_variables(Attributes-Shared, Names, Duplicates-Equations),
    maplist(call, Equations),
    maplist(put_attrs, Variables, Duplicates).

duplicate_keeping_variables(Term, Except, Duplicate) :-
    term_variables(Except-Term, All),
    append(Except, Kept, All),
    duplicate_term(Kept-Term, Copies-Duplicate),
    Copies = Kept.

%   Calls

companion(Id, Companion) :-
    Companion is Id + 1.

is_companion(Id) :-
    Id mod 2 =:= 1.

%   constrained_call(+Call, ?Goal): as tabled_call/3. An answer's attributes replace the caller's.

constrained_call(not(Id), Goal) :-
    !,
    copy_term(Goal, Copy),
    companion_goal(Id, Copy, Companion, Extended, Clauses),
    tabled_call(not(Companion), Extended, Clauses).
constrained_call(Id, Goal) :-
    declared_mode(Id, _, Modes),
    (   Modes == []
    ->  companion_goal(Id, Goal, Companion, Extended, Clauses),
        tabled_call(Companion, Extended, Clauses)
    ;   Goal =.. [Name|Arguments],
        maplist(unless_moded, Modes, Arguments, Indexes),
        Free =.. [Name|Indexes],
        (   term_attvars(Free, [])
        ->  once(definition(Free, _, Id, Clauses)),
            tabled_call(Id, Free, Clauses)
        ;   companion_goal(Id, Free, Companion, Extended, Clauses),
            tabled_call(Companion, Extended, Clauses)
        ),
        Goal = Free
    ).

% A constraint on the best value has no say in finding it.
unless_moded(Mode, Argument, Index) :-
    (   Mode == index
    ->  Index = Argument
    ;   true
    ).

companion_goal(Id, Goal, Companion, Extended, Clauses) :-
    companion(Id, Companion),
    (   definition(_, _, Companion, _)
    ->  true
    ;   with_mutex(stst, declare_companion(Id, Companion))
    ),
    take_store(Goal, Store),
    with_store(Goal, Store, Extended),
    once(definition(Extended, _, Companion, Clauses)).

with_store(Goal, Store, Extended) :-
    Goal =.. Parts,
    append(Parts, [Store], All),
    Extended =.. All.

without_store(Id, Extended, Goal, Store) :-
    (   is_companion(Id)
    ->  Extended =.. All,
        once(append(Parts, [Store], All)),
        Goal =.. Parts
    ;   Goal = Extended,
        Store = store([], [], [])
    ).

%   For looking into tables: from a goal to the entry that has it and the call there, and back.

stored_call(Id, Goal, Entry, Stored) :-
    (   term_attvars(Goal, [])
    ->  Entry-Stored = Id-Goal
    ;   copy_term(Goal, Copy),
        companion_goal(Id, Copy, Entry, Stored, _)
    ).

restored_call(Entry, Stored, Goal) :-
    without_store(Entry, Stored, Goal, Store),
    put_store(Store).

entry_pattern(Entry, Pattern, Wanted) :-
    (   is_companion(Entry)
    ->  with_store(Pattern, _, Wanted)
    ;   Wanted = Pattern
    ).

% Unifies the two. Where both have attributes, those of New hold.
replace_attributes(Old, New) :-
    (   term_attvars(New, [])
    ->  true
    ;   term_attvars(Old, Variables),
        maplist(del_attrs, Variables)
    ),
    Old = New.

% Attributes are part of a call, so one subsumes no other.
declare_companion(_, Companion) :-
    definition(_, _, Companion, _),
    !.
declare_companion(Id, Companion) :-
    once(definition(Head, Module, Id, _)),
    declared_mode(Id, _, Modes),
    ( Modes == [] -> More = [] ; append(Modes, [index], More) ),
    forget_facts(Companion),
    assertz(declared_mode(Companion, variant, More)),
    forall(declared_option(Id, Option), assertz(declared_option(Companion, Option))),
    forall(sandboxed(Id), assertz(sandboxed(Companion))),
    functor(Head, Name, _),
    note_joins(Companion, Name, More),
    with_store(Head, Store, Extended),
    assertz(definition(Extended, Module, Companion, stst:constrained_clauses(Id, Head, Store))).

constrained_clauses(Id, Goal, Store) :-
    once(definition(Goal, _, Id, Clauses)),
    put_store(Store),
    call(Clauses).

%   Answers

insert_constrained(Answer, Outcome, Marked) :-
    running_table(Id),
    declared_mode(Id, Mode, Modes),
    must_be_index(Modes, Mode, Id, Answer),
    take_store(Answer, Store),
    Answer =.. [ret, First|Rest],
    Marked =.. [ret, '$constrained'(First, Store)|Rest],
    ( Mode == variant -> true ; keep_apart(Id, Marked) ),
    insert(Marked, Outcome).

% Under argument modes, the mark and all constraints must be in what tells answers apart.
must_be_index([], _, _, _) :-
    !.
must_be_index(Modes, Mode, Id, Answer) :-
    (   Mode == variant,
        \+ \+ ( once(definition(Goal, _, Id, _)),
                running_subgoal(Goal),
                answer_template(Goal, Template),
                Goal =.. [_|Arguments],
                pairs_keys_values(Pairs, Modes, Arguments),
                findall(Place, ( member(Kind-Value, Pairs), Kind \== index,
                                 arg(Place, Template, Same), Same == Value ), Places),
                forall(member(Place, Places),
                       ( Place > 1, arg(Place, Answer, Best), term_attvars(Best, []) )) )
    ->  true
    ;   throw(error(type_error(free_of_attvar, Answer),
                    context(_, 'under argument modes, only the index of a variant table keeps constraints, and it must come first')))
    ).

% No specific call could match a marked answer. A subgoal that has had a conditional answer serves
% only its variants, so the answer first comes as one. Other threads would not know that.
keep_apart(Id, Marked) :-
    declared_option(Id, shared),
    throw(error(type_error(free_of_attvar, Marked),
                context(_, 'a shared table keeps constraints only if it is variant'))).
keep_apart(_, Marked) :-
    \+ ( unsettled, clause_delays(Delays), insert_delayed(Marked, Delays, _), fail ).

%   unmarked(+Stored, ?Answer): Answer is the template of a call.

unmarked(Stored, Answer) :-
    (   compound(Stored),
        compound_name_arguments(Stored, ret, [Marked|Rest]),
        subsumes_term('$constrained'(_, _), Marked)
    ->  Marked = '$constrained'(First, Store),
        put_store(Store),
        Answer =.. [ret, First|Rest]
    ;   Answer = Stored
    ).
