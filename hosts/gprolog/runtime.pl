% Tabling for GNU Prolog: what stst-gprolog and every compiled program are linked with.

:- include('../common/source.pl').
:- include('evaluation.pl').
:- include('continuations.pl').
:- include('interpreter.pl').
:- include('compiled.pl').
:- include('tables.pl').
:- include('modes.pl').
:- include('negation.pl').
:- include('changes.pl').
:- include('saving.pl').
:- include('clauses.pl').
:- include('loading.pl').
:- include('directives.pl').

:- foreign(stst_open, [fct_name(gprolog_open)]).

stst_start :-
    stst_open,
    stst_reset_state,
    stst_take_over_consult,
    forall(stst_flag(Flag, [Default|_]), g_assign(Flag, Default)).

% Programs for other Prologs take it for granted.
writeln(Term) :-
    write(Term),
    nl.

% forall/2 and the like look their goals up by name, and member/2 may be the program's own.
stst_member(Element, List) :-
    member(Element, List).

stst_subterm(Term, Term).
stst_subterm(Term, Part) :-
    compound(Term),
    Term =.. [_|Arguments],
    member(Argument, Arguments),
    stst_subterm(Argument, Part).
