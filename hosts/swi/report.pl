% What the tables are doing: statistics and the report. Included by stst.pl.

stst_statistics(Statistics) :-
    space_statistics(all, Statistics).

stst_statistics(Module:Spec, Statistics) :-
    (   is_pattern(Module:Spec)
    ->  user_declaration(Predicate, Id),
        (   var(Module)
        ->  Module:Spec = Predicate
        ;   shown_predicate(Module, Predicate, Spec)
        ),
        has_room_for(Id)
    ;   tables(Module:Spec, [Predicate])
    ->  visible_table(Predicate, Id)
    ;   type_error(predicate_indicator, Module:Spec)
    ),
    space_statistics(Id, Statistics).

% Past the memory limit, a table that the thread has never called is left out.
has_room_for(Id) :-
    catch(ensure_table(Id), error(resource_error(table_space), _), fail).

is_pattern(Spec) :-
    (   var(Spec)
    ->  true
    ;   Spec = Module:Inner
    ->  ( var(Module) -> true ; is_pattern(Inner) )
    ;   Spec = _/_,
        \+ ground(Spec)
    ).

shown_predicate(Viewer, Module:Indicator, Shown) :-
    (   Module == Viewer
    ->  Shown = Indicator
    ;   Shown = Module:Indicator
    ).

stst_report :-
    stst_report(text).

% A shared table is reported even if only other threads have called it.
stst_report(What) :-
    forall(( declared_option(Id, shared), declaration(_, Id) ), ignore(has_room_for(Id))),
    report(What).

report(Rows) :-
    \+ atom(Rows),
    !,
    report_rows(all, All),
    findall(Shown-Figures, ( member(Id-Figures, All), shown_table(Id, Shown) ), Rows).
report(text) :-
    !,
    report_text(false, Text),
    write(Text),
    forall(own_table(Predicate),
           ( own_table_reason(Predicate, Reason),
             reason_text(Reason, Predicate, Why, _),
             shown_predicate(user, Predicate, Shown),
             format('~q is on the tables of SWI-Prolog, as ~w.~n', [Shown, Why])
           )).
report(dot) :-
    !,
    report_text(true, Text),
    write(Text).
report(Other) :-
    domain_error(report_format, Other).

shown_table(Id, Shown) :-
    (   is_companion(Id)
    ->  Plain is Id - 1,
        shown_table(Plain, Inner),
        Shown = constrained(Inner)
    ;   table_indicator(Id, Predicate),
        shown_predicate(user, Predicate, Shown)
    ).

:- public table_label/2.

table_label(Id, Label) :-
    shown_table(Id, Shown),
    format(string(Label), '~q', [Shown]).
