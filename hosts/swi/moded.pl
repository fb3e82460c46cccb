% Argument modes, included by stst.pl. The library applies min, max, first and last; the other modes
% are joins, computed here.

:- dynamic
    joins/2.                            % Id, a head with a join in each argument that has one

%   library_mode(+ArgumentMode, -Name): sum is a join, so that it adds any numbers.

library_mode(Mode, Name) :-
    (   is_join(Mode)
    ->  Name = lattice
    ;   Name = Mode
    ).

is_join(sum).
is_join(lattice).                       % of a saved table, whose predicate has no clauses
is_join(lattice(_)).
is_join(po(_)).

% Only these have a meaning where a general call answers a specific one.
subsumable(Modes) :-
    forall(member(Mode, Modes), memberchk(Mode, [index, min, max, lattice, lattice(_)])).

:- dynamic warned_of_modes/2.           % Module:Name/Arity, ArgumentModes

warn_if_unpaired(Predicate, Modes) :-
    (   stst_unpaired_modes(Modes, Text),
        \+ warned_of_modes(Predicate, Modes)
    ->  assertz(warned_of_modes(Predicate, Modes)),
        shown_predicate(user, Predicate, Shown),
        print_message(warning, stst(unpaired_modes(Shown, Text)))
    ;   true
    ).

:- multifile prolog:message//1.

prolog:message(stst(unpaired_modes(Predicate, Text))) -->
    ['~q: ~w'-[Predicate, Text]].

note_joins(Id, Name, Modes) :-
    (   member(Some, Modes),
        is_join(Some)
    ->  maplist(join_or_variable, Modes, Joins),
        Head =.. [Name|Joins],
        assertz(joins(Id, Head))
    ;   true
    ).

join_or_variable(Mode, Join) :-
    (   is_join(Mode)
    ->  Join = Mode
    ;   true
    ).

%   with_mode_checks(+Modes, +Arguments, +Body, -Checked): a moded argument must be unbound.

with_mode_checks([], _, Body, Body).
with_mode_checks([Mode|Modes], [Argument|Arguments], Body, Checked) :-
    with_mode_checks(Modes, Arguments, Body, Rest),
    (   Mode == index
    ->  Checked = Rest
    ;   Checked = ( ( var(Argument) -> true ; throw(error(uninstantiation_error(Argument), _)) ),
                    Rest )
    ).

%   join(+Answer): joins Answer with the stored one. Succeeds if the generator should stop early.

join(Answer) :-
    running_table(Id),
    joins(Id, Joins),
    functor(Answer, Name, Arity),
    functor(Present, Name, Arity),
    functor(Joined, Name, Arity),
    b_getval(stst_delays, Delays),
    present_answer(Answer, Delays, Present, Arguments),
    (   join_each(Arguments, 1, Joins, Present, Answer, Joined)
    ->  insert_joined(Joined, Delays, Outcome),
        inserted(Outcome, Joined)
    ).

join_each([], _, _, _, _, _).
join_each([Argument|Arguments], Place, Joins, Present, Answer, Joined) :-
    arg(Place, Answer, New),
    arg(Place, Joined, Next),
    (   arg(Argument, Joins, Join)
    ->  arg(Place, Present, Old),
        join(Join, Old, New, Next)
    ;   Next = New
    ),
    succ(Place, Following),
    join_each(Arguments, Following, Joins, Present, Answer, Joined).

join(sum, Old, New, Sum) :-
    Sum is Old + New.
join(lattice(Join), Old, New, Next) :-
    call(Join, Old, New, Next).
join(po(Keeps), Old, New, Next) :-
    (   call(Keeps, Old, New)
    ->  Next = Old
    ;   Next = New
    ).
