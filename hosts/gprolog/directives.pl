% What each directive does, and how errors are reported.

:- dynamic(stst_initialization/3).      % File, Place, Goal
:- dynamic(stst_deferred/2).            % Place, a goal that a compiled program runs when it starts
:- dynamic(stst_for_gplc/1).            % a directive that only gplc acts on
:- dynamic(stst_warned/2).              % Place, the kind of warning

stst_load_directive(Goal, Place) :-
    (   nonvar(Goal),
        stst_declaration(Goal, Place, Action)
    ->  stst_directive(Action)
    ;   stst_run(Place, Goal)
    ).

% A program that is being translated runs its goals later.
stst_run(Place, Goal) :-
    (   g_read(stst_translating, true)
    ->  assertz(stst_deferred(Place, Goal))
    ;   stst_directive(Goal)
    ).

stst_directive(Goal) :-
    (   \+ Goal
    ->  throw(failed(Goal))
    ;   true
    ).

%   stst_declaration(+Directive, +Place, -Action): the directives that act on the program's text.

stst_declaration((First, Second), Place,
                 ( stst_load_directive(First, Place), stst_load_directive(Second, Place) )) :-
    nonvar(First),
    stst_declaration(First, Place, _).
stst_declaration(initialization(Goal), Place, stst_initialize(after_load, Goal, Place)).
stst_declaration(initialization(Goal, When), Place, stst_initialize(When, Goal, Place)).
% The end of the file would abolish what it loads.
stst_declaration(stst_load_tables(File), Place, stst_initialize(after_load, stst_load_tables(File), Place)).
stst_declaration(include(Spec), _, stst_include(Spec)).
stst_declaration(consult(Spec), _, stst_consult(Spec)).
stst_declaration([Spec|Specs], _, stst_consult([Spec|Specs])).
stst_declaration(ensure_loaded(Spec), _, stst_ensure_loaded(Spec)).
stst_declaration(use_module(Spec), _, stst_ensure_loaded(Spec)).
stst_declaration(use_module(Spec, _), _, stst_ensure_loaded(Spec)).
stst_declaration(module(_, Exports), Place, stst_module(Exports, Place)).
stst_declaration(table(Spec), _, stst_declare_all(Spec, default)).
stst_declaration(use_variant_tabling(Spec), _, use_variant_tabling(Spec)).
stst_declaration(use_subsumptive_tabling(Spec), _, use_subsumptive_tabling(Spec)).
stst_declaration(use_retroactive_tabling(Spec), _, use_retroactive_tabling(Spec)).
stst_declaration(use_retrosubsumptive_tabling(Spec), _, use_retroactive_tabling(Spec)).
stst_declaration(dynamic(Spec), _, stst_declare_dynamic(Spec)).
stst_declaration(dynamic(Spec, Options), _, stst_declare_dynamic(Spec, Options)).
stst_declaration(public(Spec), _,
                 forall(stst_named_predicate(Spec, Head), assertz(stst_for_gplc(public(Head))))).
stst_declaration(discontiguous(_), _, true).
stst_declaration(multifile(Spec), _, stst_declare_multifile(Spec)).
stst_declaration(built_in, _, true).
stst_declaration(built_in(_), _, true).
stst_declaration(built_in_fd, _, true).
stst_declaration(built_in_fd(_), _, true).
stst_declaration(meta_predicate(_), _, true).
stst_declaration(ensure_linked(_), _, true).
stst_declaration(foreign(Template), _, stst_foreign(foreign(Template, []))).
stst_declaration(foreign(Template, Options), _, stst_foreign(foreign(Template, Options))).
stst_declaration(encoding(Name), _, ( Name == utf8 ; stst_unsupported('the encoding', Name) )).
stst_declaration(op(Priority, Type, Names), Place, stst_set_up(op(Priority, Type, Names), Place)).
stst_declaration(char_conversion(From, To), Place, stst_set_up(char_conversion(From, To), Place)).
stst_declaration(set_prolog_flag(Flag, Value), Place, stst_set_up(stst_set_flag(Flag, Value), Place)).
stst_declaration(stst_set_flag(Flag, Value), Place, stst_set_up(stst_set_flag(Flag, Value), Place)).

% These change how the rest is read, and must also hold in a compiled program.
stst_set_up(Goal, Place) :-
    call(Goal),
    ( g_read(stst_translating, true) -> stst_run(Place, Goal) ; true ).

stst_initialize(When, Goal, Place) :-
    g_read(stst_file, File),
    (   When == now
    ->  stst_run(Place, Goal)
    ;   When == after_load
    ->  assertz(stst_initialization(File, Place, Goal))
    ;   When == main
    ->  assertz(stst_initialization(File, Place, stst_run_and_halt(Place, Goal)))
    ;   stst_unsupported('the kind of initialization', When)
    ).

% A program that loaded only in part could give wrong answers, so it is not run.
stst_run_and_halt(Place, Goal) :-
    ( g_read(stst_errors, 0) -> stst_guard(Place, stst_directive(Goal)) ; true ),
    ( g_read(stst_errors, 0) -> halt ; halt(1) ).

stst_run_text(Text) :-
    stst_run_and_halt('-g', ( stst_read_goal(Text, Goal), stst_directive(Goal) )).

stst_include(Spec) :-
    stst_find_file(Spec, File),
    stst_open_source(File, Stream),
    stst_read_file(File, Stream).

stst_ensure_loaded(Spec) :-
    (   list(Spec)
    ->  maplist(stst_ensure_loaded, Spec)
    ;   nonvar(Spec),
        Spec = library(Name)
    ->  (   memberchk(Name, [apply, between, lists, stst, tables, tabling, wfs])
        ->  true
        ;   stst_unsupported('the library', Name)
        )
    ;   stst_find_file(Spec, File),
        ( stst_loaded(File) -> true ; stst_consult(File) )
    ).

% All modules share one name space.
stst_module(Exports, Place) :-
    g_read(stst_file, File),
    assertz(stst_module_file(File)),
    forall(stst_member(op(Priority, Type, Names), Exports), stst_set_up(op(Priority, Type, Names), Place)).

stst_foreign(Directive) :-
    (   g_read(stst_translating, true)
    ->  assertz(stst_for_gplc(Directive))
    ;   arg(1, Directive, Template),
        stst_unsupported('outside stst-gplc, the foreign predicate', Template)
    ).

% set_prolog_flag/2 cannot be given new flags.
stst_set_flag(Flag, Value) :-
    (   atom(Flag),
        stst_flag(Flag, Values)
    ->  (   atom(Value),
            memberchk(Value, Values)
        ->  g_assign(Flag, Value)
        ;   throw(error(domain_error(flag_value, Flag + Value), stst_set_flag/2))
        )
    ;   set_prolog_flag(Flag, Value)
    ).

% The first value is the default.
stst_flag(stst_table_mode, [variant, subsumptive, retroactive]).
stst_flag(stst_recursive_cut, [warning, error]).

stst_unsupported(Feature, Culprit) :-
    throw(error(unsupported(Feature, Culprit), _)).

stst_guard(Place, Goal) :-
    catch(Goal, Error, stst_complain(Place, Error)).

stst_complain(Place, Error) :-
    g_inc(stst_errors),
    (   Error = stst_bad_text(File, Line, Message)
    ->  ( Line = 0 -> Where = File ; Where = File:Line ),
        format(user_error, '~w: ~a~n', [Where, Message])
    ;   Error = error(unsupported(Feature, Culprit), _)
    ->  format(user_error, '~w: ~a is not supported: ~q~n', [Place, Feature, Culprit])
    ;   format(user_error, '~w: ~q~n', [Place, Error])
    ).

stst_warn_once(Place, Warning) :-
    functor(Warning, Kind, _),
    (   stst_warned(Place, Kind)
    ->  true
    ;   assertz(stst_warned(Place, Kind)),
        arg(1, Warning, Detail),
        stst_warning_format(Kind, Format),
        format(user_error, '~w: warning: ', [Place]),
        format(user_error, Format, [Detail])
    ).

stst_warning_format(cut, 'this clause cuts a recursive call to ~q, so later clauses may already have run~n').
stst_warning_format(modes, '~a~n').
