% Reading `table`, `untable` and the directives that choose a mode. Included by stst.pl.

use_variant_tabling(Spec) :- declare_all(Spec, variant).
use_subsumptive_tabling(Spec) :- declare_all(Spec, subsumptive).
use_retroactive_tabling(Spec) :- declare_all(Spec, retroactive).
use_retrosubsumptive_tabling(Spec) :- declare_all(Spec, retroactive).

declare_all(Spec, Mode) :-
    ( started -> true ; start ),        % raises again what refused this SWI-Prolog
    parts(Spec, [Mode], Parts),
    maplist(must_be_ours, Parts),
    maplist(declare_part, Parts).

%   tables(+Module:Spec, -Predicates): those that Spec names.

tables(Spec, Predicates) :-
    parts(Spec, [], Parts),
    maplist(must_be_ours, Parts),
    findall(Predicate, member(ours(table(Predicate, _, _), _), Parts), Predicates).

must_be_ours(ours(_, _)).
must_be_ours(own(_:Spec, _)) :-
    type_error(predicate_indicator, Spec).

%   parts(+Module:Spec, +Defaults, -Parts)
%
%   Parts has ours(Table, Options) for each predicate that gets a table of ours. It has
%   own(Module:Spec, Options) for what is left to SWI-Prolog, to table or to refuse.

parts(Module:Spec, Defaults, Parts) :-
    phrase(parts(Spec, Module, Defaults), Parts).

parts(Spec, _, _) -->
    { var(Spec), !, instantiation_error(Spec) }.
parts([], _, _) -->
    !.
parts(Spec, Module, Options) -->
    { Spec = [First|Second] ; Spec = (First, Second) },
    !,
    parts(First, Module, Options),
    parts(Second, Module, Options).
parts(Module:Spec, _, Options) -->
    { atom(Module) },
    !,
    parts(Spec, Module, Options).
parts(Spec as Written, Module, Outer) -->
    !,
    { must_be(ground, Written),
      comma_list(Written, Inner),
      foldl(add_option, Inner, Outer, Options)
    },
    parts(Spec, Module, Options).
parts(Spec, Module, All) -->
    {   select(Mode, All, Options),
        stst_mode(Mode)
    ->  true
    ;   Mode = default,
        Options = All
    },
    (   { stst_table_specs(Spec, Module, Mode, [Table]),
          Table = table(_, _, Modes),
          \+ memberchk(all, Modes),     % SWI-Prolog has no such mode, and says so
          maplist(offered_option, Options)
        }
    ->  [ours(Table, Options)]
    ;   [own(Module:Spec, All)]
    ).

%   add_option(+Option, +Earlier, -Options): it replaces those that it contradicts.

add_option(Option, Earlier, Options) :-
    exclude(rivals(Option), Earlier, Kept),
    sort([Option|Kept], Options).

rivals(Option, Other) :-
    functor(Option, Name, Arity),
    functor(Other, Name, Arity).
rivals(Option, Other) :-
    member(Rivals, [[variant, subsumptive, retroactive], [incremental, opaque], [shared, private]]),
    memberchk(Option, Rivals),
    memberchk(Other, Rivals).

%   table_parts(+Module:Spec, -Parts): for `table`. Fails if all of Spec is left to SWI-Prolog.

table_parts(Module:Spec, Parts) :-
    findall(Option, ( flag_option(Flag, Value, Option), current_prolog_flag(Flag, Value) ), Defaults),
    parts(Module:Spec, Defaults, Parts),
    (   sees_library(Module),
        member(Part, Parts),
        concerns_us(Part)
    ->  true
    ;   maplist(give_up, Parts),
        fail
    ).

concerns_us(ours(_, _)).
concerns_us(own(_, Options)) :-
    memberchk(retroactive, Options).

flag_option(table_incremental, true, incremental).
flag_option(table_shared, true, shared).
flag_option(table_monotonic, lazy, lazy).

sees_library(Module) :-
    current_predicate(use_variant_tabling, Module:use_variant_tabling(_)),
    predicate_property(Module:use_variant_tabling(_), imported_from(stst)).

% SWI-Prolog is about to table this itself.
:- dynamic opted_out/1.

give_up(Part) :-
    forall(part_predicate(Part, Predicate),
           (   undeclare(Predicate),
               retractall(opted_out(Predicate)),
               (   Part = own(_, Options),
                   memberchk(private, Options)
               ->  assertz(opted_out(Predicate))
               ;   true
               )
           )).

part_predicate(ours(table(Predicate, _, _), _), Predicate).
part_predicate(own(Module:Spec, _), Predicate) :-
    stst_table_specs(Spec, Module, default, [table(Predicate, _, _)]).

own_spec(Module:Spec, Options, Module:Written) :-
    (   maplist(own_option, Options, Own),
        comma_list(Conjunction, Own)
    ->  Written = (Spec as Conjunction)
    ;   Written = Spec
    ).

own_option(Option, Own) :-
    (   Option == retroactive
    ->  Own = subsumptive
    ;   Own = Option
    ).

expand_table(Spec, Expansion) :-
    \+ current_prolog_flag(xref, true),
    prolog_load_context(module, Module),
    table_parts(Module:Spec, Parts),
    maplist(expand_part, Parts, Expansions),
    append(Expansions, Expansion).

expand_part(ours(Table, Options), [(:- stst:declare(Table, Options))]).
expand_part(own(Spec, Options), Expansion) :-
    own_spec(Spec, Options, Written),
    expand_term((:- table Written), Expansion).

table_goal(Spec, Original) :-
    (   table_parts(Spec, Parts)
    ->  maplist(declare_part, Parts)
    ;   call(Original)
    ).

declare_part(ours(Table, Options)) :-
    declare(Table, Options).
declare_part(own(Spec, Options)) :-
    own_spec(Spec, Options, Written),
    table(Written).

% SWI-Prolog's untable/1 gets only what is not ours, as it may take a name for another module's.
untable_goal(Spec, call(Original)) :-
    parts(Spec, [], Parts),
    compound_name_arity(Original, Closure, 1),
    forall(member(Part, Parts),
           (   part_predicate(Part, Module:Name/Arity)
           ->  functor(Head, Name, Arity),
               (   goal_declaration(Module:Head, Home, _)
               ->  undeclare(Home:Name/Arity)
               ;   call_closure(Closure, [Module:Name/Arity])
               )
           ;   Part = own(Other, _),
               call_closure(Closure, [Other])
           )).

call_closure(Closure, Arguments) :-
    compound_name_arguments(Goal, Closure, Arguments),
    call(Goal).
