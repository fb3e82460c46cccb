% Bounds on the size of calls and answers, and on the number of answers. Included by stst.pl.
% A predicate pays for them only if it has one as an option, or once a flag has set one for all.

offered_option(Option) :-
    restraint(Name, _, _),
    Option =.. [Name, Limit],
    ( integer(Limit) -> Limit >= 0 ; memberchk(Limit, [off, false, infinite]) ).

% restraint(?Option, ?Flag, ?ActionFlag)
restraint(subgoal_abstract, max_table_subgoal_size, max_table_subgoal_size_action).
restraint(answer_abstract, max_table_answer_size, max_table_answer_size_action).
restraint(max_answers, max_answers_for_subgoal, max_answers_for_subgoal_action).

% Each thread has its own flags, so this holds from the first that is set in any.
:- dynamic flags_restrain/0.

follow_restraints :-
    (   \+ flags_restrain,
        restraint(_, Flag, _),
        current_prolog_flag(Flag, _)
    ->  assertz(flags_restrain),
        wrap_all
    ;   true
    ).

restrained(Module, Id) :-
    Module \== stst,
    (   flags_restrain
    ;   restraint(Name, _, _),
        option_limit(Id, Name, _)
    ),
    !.

option_limit(Id, Name, Limit) :-
    Option =.. [Name, Limit],
    declared_option(Id, Option),
    integer(Limit).

%   limit(+Id, +Option, -Limit, -Action): fails if there is none.

limit(Id, Name, Limit, Action) :-
    restraint(Name, Flag, ActionFlag),
    (   option_limit(Id, Name, Own)
    ->  Limit = Own
    ;   current_prolog_flag(Flag, Limit)
    ),
    (   Name == max_answers,
        nonvar(Own)
    ->  Action = bounded_rationality
    ;   current_prolog_flag(ActionFlag, Action)
    ).

%   with_restraints(+Module:Head, +Id, +Part, +Plain, -Restrained): Part is `call` or `clauses`.

with_restraints(Module:Head, Id, Part, Plain, Restrained) :-
    (   \+ restrained(Module, Id)
    ->  Restrained = Plain
    ;   Part == clauses
    ->  Restrained = stst:restrained_clauses(Id, Module:Head, Plain)
    ;   Restrained = (   stst:oversized_call(Id, Head, General, abstract)
                     ->  stst:call_general(Module, General, Head)
                     ;   stst:counted_call(Id, Head, Subgoal)
                     ->  Plain,
                         \+ stst:cut_short(Id, Subgoal, Head)
                     ;   Plain
                     )
    ).

%   Calls

oversized_call(Id, Goal, General, Action) :-
    limit(Id, subgoal_abstract, Size, Action),
    abstracted(Size, Goal, General).

abstracted(Size, Term, Abstract) :-
    size_abstract_term(Size, Term, Abstract),
    Abstract \=@= Term.

call_general(Module, General, Goal) :-
    call(Module:General),
    Goal = General.

counted_call(Id, Goal, Subgoal) :-
    limit(Id, max_answers, _, bounded_rationality),
    copy_term(Goal, Subgoal).

% The answer that stands for all that were left out binds nothing. The recursion must not get it.
cut_short(Id, Subgoal, Answer) :-
    Answer =@= Subgoal,
    running_table(_),
    variant_subgoal(Id, Subgoal, Frame),
    subgoal_status(Frame, incomplete),
    answer_count(Frame, Count),
    limit(Id, max_answers, Limit, _),
    Count > Limit.

%   Answers

% The clauses run on a copy, as the table may get less than they find.
restrained_clauses(Id, Module:Goal, Clauses) :-
    (   oversized_call(Id, Goal, _, Asked)
    ->  ( Asked == abstract -> Action = error ; Action = Asked ),   % tnot/1 cannot abstract
        functor(Goal, Name, Arity),
        functor(Head, Name, Arity),
        trip(max_table_subgoal_size, Action, Module:Head)
    ;   true
    ),
    (   declared_mode(Id, _, []),
        ( limit(Id, answer_abstract, _, _) ; limit(Id, max_answers, _, _) )
    ->  answer_template(Goal, Answer),
        copy_term(Answer-Clauses, Found-Copy),
        call(Copy),
        limit_size(Id, Found, Sized),
        limit_count(Id, Sized, Answer)
    ;   call(Clauses)
    ).

limit_size(Id, Found, Answer) :-
    (   limit(Id, answer_abstract, Size, Action),
        Found =.. [ret|Values],
        maplist(abstract_value(Size), Values, Abstracts),
        Abstract =.. [ret|Abstracts],
        Abstract \=@= Found
    ->  (   Action == bounded_rationality
        ->  Answer = Abstract,
            radial_restraint
        ;   Action \== fail,
            trip_running(max_table_answer_size, Action),
            Answer = Found
        )
    ;   Answer = Found
    ).

% The abstract term is a copy, which must share its variables with the other values.
abstract_value(Size, Value, Abstract) :-
    (   compound(Value),
        abstracted(Size, Value, Copy)
    ->  share_variables(Copy, Value),
        Abstract = Copy
    ;   Abstract = Value
    ).

share_variables(Abstract, Term) :-
    (   var(Abstract)
    ->  ( var(Term) -> Abstract = Term ; true )
    ;   compound(Abstract)
    ->  compound_name_arguments(Abstract, _, Parts),
        compound_name_arguments(Term, _, Wholes),
        maplist(share_variables, Parts, Wholes)
    ;   true
    ).

limit_count(Id, Found, Answer) :-
    (   limit(Id, max_answers, Limit, Action),
        running_frame(Frame),
        answer_count(Frame, Count),
        (   Count =:= Limit
        ->  \+ has_answer(Frame, Found)
        ;   Count > Limit,
            Action == bounded_rationality
        )
    ->  (   Action == bounded_rationality
        ->  ( answer_count_restraint ; try_shift(stst_pruned) )
        ;   trip_running(max_answers_for_subgoal, Action),
            Answer = Found
        )
    ;   Answer = Found
    ).

trip_running(Wire, Action) :-
    running_frame(Frame),
    frame_view(Frame, View),
    trip(Wire, Action, View).
