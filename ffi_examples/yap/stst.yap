% The port's built-in predicates. pl/init.yap loads this file after tabling.yap.

:- meta_predicate
	use_variant_tabling(:),
	use_subsumptive_tabling(:),
	use_retroactive_tabling(:),
	abolish_table_subgoals(:).

% tab.preds.i has the same numbers.
'$table_option'(variant, 7).
'$table_option'(subsumptive, 8).
'$table_option'(retroactive, 9).
'$table_option'(keep_terms, 10).
'$table_option'(copy_terms, 11).

use_variant_tabling(Predicates) :- '$table_as'(Predicates, variant).
use_subsumptive_tabling(Predicates) :- '$table_as'(Predicates, subsumptive).
use_retroactive_tabling(Predicates) :- '$table_as'(Predicates, retroactive).

'$table_as'(Predicates, Option) :-
	'$current_module'(Module),
	'$do_table'(Module, Predicates),
	'$table_indicators'(Predicates, Indicators),
	'$do_tabling_mode'(Module, Indicators, Option).

% tabling_mode/2 takes p/2, but not p(index, min).
'$table_indicators'(Module:A, Module:B) :- !, '$table_indicators'(A, B).
'$table_indicators'([], []) :- !.
'$table_indicators'([A|As], [B|Bs]) :- !, '$table_indicators'(A, B), '$table_indicators'(As, Bs).
'$table_indicators'((A, As), Bs) :- !, '$table_indicators'([A|As], Bs).
'$table_indicators'(Name/Arity, Name/Arity) :- !.
'$table_indicators'(Head, Name/Arity) :- functor(Head, Name, Arity).

abolish_table_subgoals(Pattern) :-
	strip_module(Pattern, Module, Goal),
	(   var(Goal) -> '$do_error'(instantiation_error, abolish_table_subgoals(Pattern))
	;   callable(Goal), Goal \= [_|_], '$c_abolish_subgoals'(Module, Goal) -> true
	;   '$do_error'(domain_error(table, Pattern), abolish_table_subgoals(Pattern))
	).
