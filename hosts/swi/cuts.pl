:- module(stst_cuts, [warn_of_cut/2]).

/** <module> The warning for a cut after a recursive call
*/

:- use_module(library(lists), [member/2]).
:- use_module(private/instructions, [code_calls/2]).

:- set_prolog_flag(generate_debug_info, false).

:- dynamic warned/1.                    % a clause
:- volatile warned/1.

%!  warn_of_cut(+Clauses, +Goal) is det.
%
%   Goal is being suspended with a cut to come. Clauses has the clause with the cut, and then its
%   callers. The warning names the first that is the program's own, and comes once for each.

warn_of_cut(Clauses, Goal) :-
    (   member(Clause, Clauses),
        own_clause(Clause)
    ->  true
    ;   prolog_current_frame(Frame),
        caller_of_once(Frame, Clause)
    ->  true
    ;   Clauses = [Clause|_]
    ),
    (   warned(Clause)
    ->  true
    ;   assertz(warned(Clause)),
        functor(Goal, Name, Arity),
        print_message(warning, stst(recursive_cut(Clause, Name/Arity)))
    ).

own_clause(Clause) :-
    clause_property(Clause, module(Module)),
    \+ module_property(Module, class(system)),
    \+ module_property(Module, class(library)),
    \+ sub_atom(Module, 0, _, _, stst).

% A clause that ends in once/1 has left no frame, so we look in the tabled predicate that runs.
caller_of_once(Frame, Clause) :-
    prolog_frame_attribute(Frame, parent, Parent),
    (   prolog_frame_attribute(Parent, goal, Running),
        Running = stst:work(_, Module:Closure),
        functor(Closure, Blob, _),
        stst:definition(Head, Module, _, Module:Known),
        functor(Known, Blob, _)
    ->  nth_clause(Module:Head, _, Clause),
        code_calls(Clause, once/1)
    ;   caller_of_once(Parent, Clause)
    ).

:- multifile prolog:message//1.

prolog:message(stst(recursive_cut(Clause, Called))) -->
    (   { clause_property(Clause, file(File)), clause_property(Clause, line_count(Line)) }
    ->  [url(File:Line), ': '-[]]
    ;   []
    ),
    (   { nth_clause(_, Number, Clause), clause_property(Clause, predicate(Predicate)) }
    ->  ['Clause ~d of ~q'-[Number, Predicate]]
    ;   ['An erased clause'-[]]
    ),
    [ ' cuts after a recursive call of ~q.'-[Called], nl,
      'The cut prunes only choices made since that call was resumed; later clauses may have run.'-[]
    ].
