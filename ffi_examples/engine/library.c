#include "library.h"

#include "consult.h"
#include "program.h"

/* A program may define any of these itself, so none calls another but through a name with `$`. */

static const char basics[] =
    "not(G) :- \\+ G.\n"
    "ignore(G) :- (G -> true ; true).\n"
    "forall(G, Test) :- \\+ (G, \\+ Test).\n"
    "retractall(Head) :- \\+ ('$retract'((Head :- _)), fail).\n"
    "writeln(T) :- write(T), nl.\n"
    "print(T) :- writeq(T).\n"
    "number(T) :- (integer(T) -> true ; float(T)).\n"
    "atomic(T) :- nonvar(T), T =.. [_].\n"
    "compound(T) :- nonvar(T), T =.. [_, _|_].\n"
    "ground(T) :- term_variables(T, []).\n"
    "is_list(T) :- nonvar(T), (T = [_|Rest] -> is_list(Rest) ; T = []).\n"
    "A @< B :- compare(<, A, B).\n"
    "A @> B :- compare(>, A, B).\n"
    "A @=< B :- \\+ compare(>, A, B).\n"
    "A @>= B :- \\+ compare(<, A, B).\n"
    "functor(T, Name, N) :- nonvar(T), !, T =.. [Name|As], '$length'(As, 0, N).\n"
    "functor(T, Name, N) :- N >= 0, '$fresh'(N, As), T =.. [Name|As].\n"
    "arg(N, T, A) :- T =.. [_|As], '$nth'(As, 1, N, A).\n"
    "between(Low, High, N) :- nonvar(N), !, N >= Low, (High == inf -> true ; N =< High).\n"
    "between(Low, High, N) :- (High == inf -> true ; Low =< High), '$between'(Low, High, N).\n"
    "'$between'(N, _, N).\n"
    "'$between'(Low, High, N) :- Low \\== High, Next is Low+1, '$between'(Next, High, N).\n";

static const char lists[] =
    "length(L, N) :- (var(N) -> '$length'(L, 0, N) ; N >= 0, '$fresh'(N, L)).\n"
    "'$length'([], N, N).\n"
    "'$length'([_|T], N0, N) :- N1 is N0+1, '$length'(T, N1, N).\n"
    "'$fresh'(N, L) :- (N =:= 0 -> L = [] ; L = [_|T], M is N-1, '$fresh'(M, T)).\n"
    "append([], L, L).\n"
    "append([H|T], L, [H|R]) :- append(T, L, R).\n"
    "member(X, [X|_]).\n"
    "member(X, [_|T]) :- member(X, T).\n"
    "memberchk(X, [H|T]) :- (X = H -> true ; memberchk(X, T)).\n"
    "select(X, [X|T], T).\n"
    "select(X, [H|T], [H|R]) :- select(X, T, R).\n"
    "reverse(L, R) :- '$reverse'(L, [], R).\n"
    "'$reverse'([], R, R).\n"
    "'$reverse'([H|T], Done, R) :- '$reverse'(T, [H|Done], R).\n"
    "last([H|T], X) :- (T = [], X = H ; last(T, X)).\n"
    "nth0(N, L, X) :- '$nth'(L, 0, N, X).\n"
    "nth1(N, L, X) :- '$nth'(L, 1, N, X).\n"
    "'$nth'([H|T], I, N, X) :- (I == N -> X = H ; N = I, X = H ; J is I+1, '$nth'(T, J, N, X)).\n"
    "sum_list(L, S) :- '$sum'(L, 0, S).\n"
    "'$sum'([], S, S).\n"
    "'$sum'([H|T], S0, S) :- S1 is S0+H, '$sum'(T, S1, S).\n"
    "maplist(G, Xs) :- (Xs = [] ; Xs = [X|T], call(G, X), maplist(G, T)).\n"
    "maplist(G, Xs, Ys) :-\n"
    "    (Xs-Ys = []-[] ; Xs-Ys = [X|T]-[Y|U], call(G, X, Y), maplist(G, T, U)).\n";

static const char grammar_rules[] =
    "phrase(Body, S) :- '$phrase'(Body, S, []).\n"
    "phrase(Body, S0, S) :- '$phrase'(Body, S0, S).\n"
    "'$phrase'(Body, _, _) :- var(Body), '$error'('a grammar body is an unbound variable').\n"
    "'$phrase'(Body, S0, S) :- '$body'(Body, A, B, Goal), A = S0, B = S, call(Goal).\n"
    "'$rule'((Head --> Body)) :- nonvar(Head), Head = (Name, Pushed), !,\n"
    "    '$nonterminal'(Name, S0, S, H), '$body'(Body, S0, S1, B),\n"
    "    '$terminals'(Pushed, S1, List), '$add_clause'(H, (B, S = List)).\n"
    "'$rule'((Head --> Body)) :-\n"
    "    '$nonterminal'(Head, S0, S, H), '$body'(Body, S0, S, B), '$add_clause'(H, B).\n"
    "'$body'(V, S0, S, '$phrase'(V, S0, S)) :- var(V), !.\n"
    "'$body'((A, B), S0, S, (G, H)) :- !, '$body'(A, S0, S1, G), '$body'(B, S1, S, H).\n"
    "'$body'((A ; B), S0, S, (G ; H)) :- !, '$body'(A, S0, S, G), '$body'(B, S0, S, H).\n"
    "'$body'((A -> B), S0, S, (G -> H)) :- !, '$body'(A, S0, S1, G), '$body'(B, S1, S, H).\n"
    "'$body'(\\+ A, S0, S, (\\+ G, S0 = S)) :- !, '$body'(A, S0, _, G).\n"
    "'$body'({G}, S0, S, (G, S0 = S)) :- !.\n"
    "'$body'(!, S0, S, (!, S0 = S)) :- !.\n"
    "'$body'(L, S0, S, S0 = List) :- (L = [] ; L = [_|_]), !, '$terminals'(L, S, List).\n"
    "'$body'(Name, S0, S, G) :- '$nonterminal'(Name, S0, S, G).\n"
    "'$terminals'(L, S, S) :- L == [], !.\n"
    "'$terminals'(L, S, [H|List]) :- nonvar(L), L = [H|T], !, '$terminals'(T, S, List).\n"
    "'$terminals'(_, _, _) :- '$error'('the terminals of a grammar rule must be a list').\n"
    "'$nonterminal'(N, S0, S, G) :-\n"
    "    callable(N), !, N =.. L, '$terminals'(L, [S0, S], M), G =.. M.\n"
    "'$nonterminal'(_, _, _, _) :- '$error'('a nonterminal must be an atom or a compound term').\n";

static const char negation[] =
    ":- use_variant_tabling undefined/0.\n"
    "undefined :- tnot(undefined).\n"
    "call_delays(G, Condition) :- '$delays'(G, Delays), '$condition'(Delays, Condition).\n"
    "call_residual_program(G, Clauses) :-\n"
    "    '$delays'(G, Delays), '$residual_program'(Delays, All), sort(All, Clauses).\n"
    "'$delays'(G, Own) :-\n"
    "    '$swap_delays'(Outer, []), call(G), '$swap_delays'(Own, []),\n"
    "    '$terminals'(Own, Outer, Both), '$swap_delays'(_, Both).\n";

static bool add_translated_clause(Cell goal) {
  add_clause(argument(goal, 0), argument(goal, 1));
  return true;
}

void load_library(void) {
  define_builtins((Builtin[]){{"$add_clause", 2, add_translated_clause}, {0}}, FIXED);
  here = 0;
  consult_text(basics);
  consult_text(lists);
  consult_text(grammar_rules);
  consult_text(negation);
  mark_library();
}
