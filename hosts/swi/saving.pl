% Saving tables to a file and attaching them again, included by stst.pl.

stst_save_tables(File) :-
    findall(Predicate, user_declaration(Predicate, _), Predicates),
    save_predicates(File, Predicates).

stst_save_tables(File, Spec) :-
    tables(Spec, Named),
    findall(Home:Indicator,
            ( member(Module:Indicator, Named),
              visible_table(Module:Indicator, Id),
              declaration(Home:Indicator, Id)
            ),
            Predicates),
    save_predicates(File, Predicates).

save_predicates(File, Unordered) :-
    absolute_file_name(File, Path),
    sort(Unordered, Predicates),
    maplist(named_table, Predicates, Tables),
    joins_of(Predicates, Joins),
    fingerprint(Predicates, Joins, Fingerprint),
    save_tables(Path, Tables, Fingerprint, LeftOut),
    (   LeftOut > 0
    ->  print_message(warning, stst(incomplete_not_saved(Path, LeftOut)))
    ;   true
    ).

joins_of(Predicates, Joins) :-
    findall(Module:Name/Arity,
            ( member(Predicate, Predicates),
              visible_table(Predicate, Id),
              declared_mode(Id, _, Modes),
              member(Mode, Modes),
              memberchk(Mode-Arity, [lattice(Module:Name)-3, po(Module:Name)-2])
            ),
            Joins).

named_table(Module:Indicator, Id-Module) :-
    visible_table(Module:Indicator, Id).

% Every table is checked and declared before the first is attached, as declaring may abolish.
stst_load_tables(File) :-
    absolute_file_name(File, Path, [access(read)]),
    setup_call_cleanup(open_tables(Path, Handle, Count, Saved),
                       ( findall(Index-Table,
                                 ( between(1, Count, Number),
                                   Index is Number - 1,
                                   saved_table(Handle, Index, Table)
                                 ),
                                 Tables),
                         forall(member(_-Table, Tables), must_take(Table)),
                         forall(member(_-Table, Tables), make_ready(Table)),
                         forall(member(Index-Table, Tables), attach(Handle, Index, Table))
                       ),
                       close_tables(Handle)),
    findall(Predicate, member(_-table(Predicate, _, _), Tables), Predicates),
    check_fingerprint(Path, Predicates, Saved).

must_take(table(Module:Name/Arity, _, Saved)) :-
    functor(Head, Name, Arity),
    (   goal_declaration(Module:Head, _, Id)
    ->  declared_mode(Id, _, Modes),
        maplist(library_mode, Modes, Declared),
        (   Declared == Saved
        ->  true
        ;   Wanted =.. [Name|Saved],
            throw(error(permission_error(load, table, Module:Wanted),
                        context(stst_load_tables/1, 'it is declared with other argument modes')))
        )
    ;   current_predicate(Module:Name/Arity),
        ( has_clauses(Module:Name/Arity) ; predicate_property(Module:Head, tabled) )
    ->  throw(error(permission_error(load, table, Module:Name/Arity),
                    context(stst_load_tables/1, 'it is not on the tables of library(stst)')))
    ;   true
    ).

make_ready(table(Module:Name/Arity, _, Saved)) :-
    functor(Head, Name, Arity),
    (   current_predicate(Module:Name/Arity),
        goal_declaration(Module:Head, _, _)
    ->  true
    ;   declaration(Module:Name/Arity, Id)
    ->  declared_mode(Id, _, Modes),
        declare_without_clauses(Module:Name/Arity, Modes)
    ;   declare_without_clauses(Module:Name/Arity, Saved)
    ).

attach(Handle, Index, table(Predicate, _, _)) :-
    visible_table(Predicate, Id),
    must_abolish(Id, Predicate),
    attach_table(Handle, Index, Id).

% SWI-Prolog skips the wrapper of a predicate that is not defined. So this one is defined, and
% clauses_goal/3 supplies the error for a call that no saved subgoal subsumes.

:- dynamic defined_for_saved/1.

declare_without_clauses(Predicate, Modes) :-
    discontiguous(Predicate),
    assertz(defined_for_saved(Predicate)),
    declare(Predicate, subsumptive, Modes, []).

%   clauses_goal(+Predicate, +Wrapped, -Goal): what runs the clauses of a tabled predicate.

clauses_goal(Predicate, Wrapped, Goal) :-
    (   defined_for_saved(Predicate)
    ->  Goal = stst:call_clauses(Predicate, Wrapped)
    ;   Goal = Wrapped
    ).

call_clauses(Predicate, Wrapped) :-
    (   has_clauses(Predicate)
    ->  call(Wrapped)
    ;   existence_error(procedure, Predicate)
    ).

check_fingerprint(Path, Predicates, Saved) :-
    (   Saved \== '',
        member(Predicate, Predicates),
        has_clauses(Predicate),
        !,
        sort(Predicates, Sorted),
        joins_of(Sorted, Joins),
        \+ fingerprint(Predicates, Joins, Saved),
        \+ fingerprint(Predicates, [], Saved)   % as release 0.2 has it
    ->  print_message(warning, stst(saved_from_other_clauses(Path)))
    ;   true
    ).

%   The spelling of strings, big integers and rationals, for files.c. The kinds are STST_SPELL_.

:- public value_spelling/3, spelled_value/3.

value_spelling(Value, Kind, Text) :-
    (   string(Value)
    ->  Kind = 3,
        Text = Value
    ;   integer(Value)
    ->  Kind = 4,
        format(string(Text), '~16r', [Value])
    ;   rational(Value, Numerator, Denominator),
        Kind = 5,
        format(string(Text), '~16r/~16r', [Numerator, Denominator])
    ).

spelled_value(Text, 3, Text).
spelled_value(Integer, 4, Text) :-
    hexadecimal(Text, Integer).
spelled_value(Rational, 5, Text) :-
    split_string(Text, "/", "", [Above, Below]),
    hexadecimal(Above, Numerator),
    hexadecimal(Below, Denominator),
    Denominator > 1,
    Rational is Numerator rdiv Denominator.

hexadecimal(Text, Integer) :-
    (   string_concat("-", Digits, Text)
    ->  hexadecimal_digits(Digits, Size),
        Integer is -Size
    ;   hexadecimal_digits(Text, Integer)
    ).

% number_string/2 takes quadratic time, so it gets short pieces.
hexadecimal_digits(Digits, Integer) :-
    string_length(Digits, Length),
    (   Length > 256
    ->  Half is Length // 2,
        sub_string(Digits, 0, _, Half, Leading),
        sub_string(Digits, _, Half, 0, Trailing),
        hexadecimal_digits(Leading, High),
        hexadecimal_digits(Trailing, Low),
        Integer is High << (4 * Half) \/ Low
    ;   string_concat("0x", Digits, Written),
        number_string(Integer, Written),
        integer(Integer)
    ).

:- multifile prolog:message//1.

prolog:message(stst(incomplete_not_saved(Path, Count))) -->
    ['~w: ~D incomplete subgoals were not saved'-[Path, Count]].
prolog:message(stst(saved_from_other_clauses(Path))) -->
    ['~w: these tables were saved from other clauses than are loaded now'-[Path]].
