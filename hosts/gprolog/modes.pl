% Argument modes. The library applies all but lattice/1 and po/1, which call the program.

:- foreign(stst_configure_table(+integer, +term, +term), [fct_name(gprolog_configure_table)]).
:- foreign(stst_present_answer(+integer, +term, +term, -term), [fct_name(gprolog_present_answer)]).
:- foreign(stst_joins(+integer, +integer, -term), [fct_name(gprolog_joins)]).
:- foreign(stst_insert_joined_stops(+integer, +term, +term), [fct_name(gprolog_insert_joined_stops)]).
:- foreign(stst_note_running_again(+integer), [fct_name(gprolog_note_running_again)]).
:- foreign(stst_may_run_again(+integer), [fct_name(gprolog_may_run_again)]).

%   A table's argument modes are apart(Modes), with SWI-Prolog's meaning, or in_turn(Modes), with
%   YAP's, which its words `index` and `all` choose. Modes is [] for a plain table.

stst_argument_meaning(Spec, Head, Modes, Meaning) :-
    functor(Head, Name, Arity),
    (   stst_subterm(Spec, Written),
        compound(Written),
        functor(Written, Name, Arity),
        stst_subterm(Written, Word),
        ( Word == index ; Word == all ),
        \+ ( stst_member(Join, Modes), compound(Join) )
    ->  Meaning = in_turn(Modes)
    ;   Meaning = apart(Modes),
        (   stst_unpaired_modes(Modes, Text)
        ->  stst_warn_once(Name/Arity, modes(Text))
        ;   true
        )
    ).

stst_apply_modes(Table, Meaning, Changes) :-
    arg(1, Meaning, Modes),
    findall(Name, ( stst_member(Mode, Modes), stst_library_mode(Mode, Name) ), Names),
    ( memberchk(lattice, Names) -> g_assign(stst_has_joins, true) ; true ),
    ( Meaning = apart([_|_]) -> Options = [apart, Changes] ; Options = [Changes] ),
    stst_configure_table(Table, Names, Options).

stst_library_mode(Mode, Name) :-
    ( atom(Mode) -> Name = Mode ; Name = lattice ).

% The other modes have no meaning where a general call answers a specific one.
stst_allowed_mode(Wanted, Meaning, Mode) :-
    arg(1, Meaning, Modes),
    (   member(Other, Modes),
        memberchk(Other, [first, last, sum, all, po(_)])
    ->  Mode = variant
    ;   Mode = Wanted
    ).

%   stst_checked_call(+Modes, +Arguments, +Call, -Checked): a moded argument must be unbound.

stst_checked_call([], _, Call, Call).
stst_checked_call([Mode|Modes], [Argument|Arguments], Call, Checked) :-
    ( Mode == index -> Checked = Rest ; Checked = (stst_must_be_unbound(Argument), Rest) ),
    stst_checked_call(Modes, Arguments, Call, Rest).

stst_must_be_unbound(Argument) :-
    ( var(Argument) -> true ; throw(error(uninstantiation_error(Argument), (table)/1)) ).

stst_table_modes(Table, Modes) :-
    clause(stst_table_entry(Table, _, _, Meaning), _),
    arg(1, Meaning, Modes).

stst_is_moded(Key) :-
    g_read(Key, Table),
    stst_table_modes(Table, [_|_]).

stst_refuse_second_run(Table, Arguments) :-
    stst_table_goal(Table, Arguments, Goal),
    throw(error(permission_error(run_again, moded_table, Goal),
                context(_, 'compiled code would count its answers twice'))).

%   stst_join_stops(+Frame, +Answer): joins Answer with the stored one, as stst_insert/4 inserts.

stst_join_stops(Frame, Answer) :-
    g_read(stst_delays, Delays),
    stst_present_answer(Frame, Answer, Delays, Present),
    stst_subgoal(Frame, Table, Arguments, _),
    stst_table_modes(Table, Modes),
    length(Answer, Count),
    stst_joins(Frame, Count, Places),
    stst_join_roles(Places, Modes, Roles),
    stst_join_all(Roles, Present, Answer, Joined),
    (   stst_may_run_again(Frame)
    ->  stst_join_again(Roles, Present, Answer, Joined, Table, Arguments)
    ;   true
    ),
    stst_insert_joined_stops(Frame, Joined, Delays).

stst_join_roles([], _, []).
stst_join_roles([Place|Places], Modes, [Role|Roles]) :-
    ( Place =:= 0 -> Role = index ; nth1(Place, Modes, Role) ),
    stst_join_roles(Places, Modes, Roles).

stst_join_all([], [], [], []).
stst_join_all([Role|Roles], [Old|Olds], [New|News], [Next|Nexts]) :-
    stst_join(Role, Old, New, Next),
    !,
    stst_join_all(Roles, Olds, News, Nexts).

stst_join(lattice(_:Join), Old, New, Next) :-
    !,
    call(Join, Old, New, Next).
stst_join(po(_:Keeps), Old, New, Next) :-
    !,
    ( call(Keeps, Old, New) -> Next = Old ; Next = New ).
stst_join(_, _, New, New).

% In a second run the answer may be one that was joined before. Two that tie would then replace each
% other for ever, so this fails; and a join that adds would count it twice.
stst_join_again(Roles, Present, Answer, Joined, Table, Arguments) :-
    (   stst_join_all(Roles, Joined, Answer, Twice),
        stst_joins_differ(Roles, Twice, Joined)
    ->  stst_refuse_second_run(Table, Arguments)
    ;   stst_joins_differ(Roles, Joined, Present),
        stst_join_all(Roles, Joined, Present, Back)
    ->  stst_joins_differ(Roles, Back, Present)
    ;   true
    ).

stst_joins_differ(Roles, Left, Right) :-
    stst_joined_values(Roles, Left, LeftValues),
    stst_joined_values(Roles, Right, RightValues),
    \+ stst_variants(LeftValues, RightValues).

stst_joined_values([], [], []).
stst_joined_values([Role|Roles], [Value|Values], Joined) :-
    ( compound(Role) -> Joined = [Value|Rest] ; Joined = Rest ),
    stst_joined_values(Roles, Values, Rest).

stst_variants(Left, Right) :-
    copy_term(Left, Copy),
    subsumes_term(Copy, Right),
    subsumes_term(Right, Copy).
