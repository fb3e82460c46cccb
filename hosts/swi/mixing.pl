% A recursion cannot pass through one of SWI-Prolog's own tables. The error for one that does.
% Included by stst.pl.

%   mixed_recursion(+Goal, +Ours, +Theirs): Goal is the recursive call, and the others are indicators.

mixed_recursion(Goal, Ours, Theirs) :-
    own_table_reason(Theirs, Reason),
    reason_text(Reason, Theirs, Why, Remedy),
    format(atom(Text), '~q and ~q call each other, but the second is on the tables of SWI-Prolog, as ~w; ~w',
           [Ours, Theirs, Why, Remedy]),
    throw(error(permission_error(suspend, incomplete_table, Goal), context(_, Text))).

%   own_table_reason(+Module:Name/Arity, -Reason): why it is on the tables of SWI-Prolog.

own_table_reason(Module:Indicator, Reason) :-
    (   ( module_property(Module, class(system)) ; module_property(Module, class(library)) )
    ->  Reason = library
    ;   \+ sees_library(Module)
    ->  Reason = unseen
    ;   opted_out(Module:Indicator)
    ->  Reason = (private)
    ;   Reason = earlier
    ).

reason_text(library, _, 'it is in one of its libraries', 'declare the first `as private`').
reason_text(unseen, Module:_, Why, Remedy) :-
    format(atom(Why), 'the module ~q does not load library(stst)', [Module]),
    Remedy = 'load that there, or in user before both'.
reason_text(private, _, 'it is declared `as private`', 'declare both so, or neither').
reason_text(earlier, _, 'it was declared before library(stst) was loaded', 'load that first').

table_indicator(Id, Module:Name/Arity) :-
    once(definition(Head, Module, Id, _)),
    functor(Head, Name, Arity).
