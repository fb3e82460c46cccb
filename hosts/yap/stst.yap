% The port's built-in predicates. pl/init.yap loads this file after tabling.yap.

:- meta_predicate
	use_variant_tabling(:),
	use_subsumptive_tabling(:),
	use_retroactive_tabling(:),
	abolish_table_subgoals(:),
	dynamic(:, +),
	stst_save_tables(+, :).

% tab.stst.h has the same numbers.
'$table_option'(variant, 7).
'$table_option'(subsumptive, 8).
'$table_option'(retroactive, 9).
'$table_option'(keep_terms, 10).
'$table_option'(copy_terms, 11).

use_variant_tabling(Predicates) :- '$current_module'(Module), '$declare_as'((table), Module, Predicates, variant).
use_subsumptive_tabling(Predicates) :- '$current_module'(Module), '$declare_as'((table), Module, Predicates, subsumptive).
use_retroactive_tabling(Predicates) :- '$current_module'(Module), '$declare_as'((table), Module, Predicates, retroactive).

abolish_table_subgoals(Pattern) :-
	strip_module(Pattern, Module, Goal),
	(   var(Goal) -> '$do_error'(instantiation_error, abolish_table_subgoals(Pattern))
	;   '$tabled_goal'(Module:Goal, Qualified) -> '$c_abolish_subgoals'(Qualified)
	;   '$do_error'(domain_error(table, Pattern), abolish_table_subgoals(Pattern))
	).

% The goal with the module that defines it, if it is tabled.
'$tabled_goal'(Module:Goal, Home:Goal) :-
	(   predicate_property(Module:Goal, imported_from(Home)) -> true ; Home = Module ),
	'$each_table'(0, Home:Goal), !.

'$each_table'(Previous, Qualified) :-
	'$c_next_table'(Previous, Table, Module, Name, Arity),
	(   functor(Goal, Name, Arity), Qualified = Module:Goal
	;   '$each_table'(Table, Qualified)
	).

% ---- The report, and memory ----

stst_report :- stst_report(text).

stst_report(Rows) :- ( \+ atom(Rows) ; Rows == [] ), !,
	findall(Order-Row, '$table_row'(Order, Row), Found),
	keysort(Found, Sorted),
	findall(Row, lists:member(_-Row, Sorted), Rows).
stst_report(text) :- !, current_output(Stream), '$c_write_report'(Stream, 1).
stst_report(dot) :- !, current_output(Stream), '$c_write_report'(Stream, 2).
stst_report(Format) :- '$do_error'(domain_error(report_format, Format), stst_report(Format)).

'$table_row'(Order, Shown-Figures) :-
	stst_statistics(Module:Name/Arity, Figures),
	once(lists:member(bytes(Bytes), Figures)),
	Order is -Bytes,
	(   Module == user -> Shown = Name/Arity ; Shown = Module:Name/Arity ).

stst_statistics(Predicate, Figures) :-
	(   nonvar(Predicate), Predicate = Module:Name/Arity -> true ; '$current_module'(Module), Predicate = Name/Arity ),
	'$each_table'(0, Module:Goal),
	functor(Goal, Name, Arity),
	'$c_table_row'(Module:Goal, row(Kind, Subgoals, Answers, Repeated, Hits, Bytes, Again, Evictions, Advice)),
	Figures = [kind(Kind), subgoals(Subgoals), answers(Answers), repeated(Repeated), hits(Hits), bytes(Bytes),
	           reevaluations(Again), evictions(Evictions), advice(Advice)].

stst_set_memory_budget(Budget) :- '$size'(Budget, stst_set_memory_budget(Budget), Bytes), '$c_set_memory_budget'(Bytes).
stst_set_memory_limit(Limit) :- '$size'(Limit, stst_set_memory_limit(Limit), Bytes), '$c_set_memory_limit'(Bytes).

'$size'(Size, Goal, _) :- var(Size), !, '$do_error'(instantiation_error, Goal).
'$size'(Size, Goal, _) :- \+ integer(Size), !, '$do_error'(type_error(integer, Size), Goal).
'$size'(Size, Goal, _) :- Size < 0, !, '$do_error'(domain_error(not_less_than_zero, Size), Goal).
'$size'(Size, _, Bytes) :- Bytes is min(Size, 1 << 56).

% ---- Declarations with `as`, and incremental tables ----

% Kind is table or dynamic. Nothing is declared unless every option is known.
'$declare_as'(Kind, Module, Predicates, Options) :-
	findall(Option, '$declared_option'(Kind, Options, Option), Known),
	(   Kind == (table) -> '$do_table'(Module, Predicates) ; '$dynamic'(Predicates, Module) ),
	(   '$general_goal'(Predicates, Module, Home, Goal), lists:member(Option, Known),
	    '$apply_option'(Option, Home, Goal), fail
	;   true
	).

'$declared_option'(Kind, Option, _) :- var(Option), !, '$do_error'(instantiation_error, Kind).
'$declared_option'(_, [], _) :- !, fail.
'$declared_option'(Kind, [First|Rest], Option) :- !, '$declared_option'(Kind, (First, Rest), Option).
'$declared_option'(Kind, (First, Rest), Option) :- !,
	(   '$declared_option'(Kind, First, Option) ; '$declared_option'(Kind, Rest, Option) ).
'$declared_option'(Kind, Written, Option) :- '$means'(Written, Kind, Meaning), !, Meaning \== none, Option = Meaning.
'$declared_option'(Kind, Written, _) :- '$do_error'(domain_error(table_option, Written), Kind).

'$means'(incremental, _, incremental).
'$means'(monotonic, _, incremental).
'$means'(lazy, (table), none).
'$means'(opaque, _, none).
'$means'(shared, _, none).
'$means'(private, _, none).
'$means'(abstract(_), (dynamic), none).
'$means'(Written, (dynamic), Meaning) :-
	Written =.. [Name, Value], '$means'(Name, (dynamic), Named),
	(   Value == true -> Meaning = Named ; Value == false, Meaning = none ).
'$means'(Written, (table), mode(Written)) :- '$transl_to_pred_flag_tabling_mode'(_, Written).

% Each predicate of a declaration, which has p/2, p//2 or p(index, min).
'$general_goal'(Module:Named, _, Home, Goal) :- !, '$general_goal'(Named, Module, Home, Goal).
'$general_goal'(Named as _, Module, Home, Goal) :- !, '$general_goal'(Named, Module, Home, Goal).
'$general_goal'([], _, _, _) :- !, fail.
'$general_goal'([First|Rest], Module, Home, Goal) :- !, '$general_goal'((First, Rest), Module, Home, Goal).
'$general_goal'((First, Rest), Module, Home, Goal) :- !,
	(   '$general_goal'(First, Module, Home, Goal) ; '$general_goal'(Rest, Module, Home, Goal) ).
'$general_goal'(Name/Arity, Module, Module, Goal) :- !, functor(Goal, Name, Arity).
'$general_goal'(Name//Arity, Module, Module, Goal) :- !, Full is Arity+2, functor(Goal, Name, Full).
'$general_goal'(Head, Module, Module, Goal) :- functor(Head, Name, Arity), functor(Goal, Name, Arity).

'$apply_option'(mode(Mode), Module, Goal) :- '$set_tabling_mode'(Module, Goal, Mode).
'$apply_option'(incremental, Module, Goal) :-
	(   '$c_incremental'(Module:Goal) -> true
	;   '$do_error'(domain_error(update_semantics, immediate), dynamic(Module:Goal))
	).

dynamic(Predicates, Options) :-
	'$current_module'(Module),
	'$declare_as'((dynamic), Module, Predicates, Options).

% A tabling instruction comes here in place of Goal.
'$refresh_first'(_, Outdated, Handle) :- '$c_load_call'(Outdated, Handle), '$refresh'(Outdated).
'$refresh_first'(Goal, _, _) :- '$execute'(Goal).

% The goal may wait for a running generator, which it would not do inside catch/3 or before `fail`.
'$refresh'(Goal) :-
	'$catch'(error(Formal, Context), prolog:'$refresh_error'(Formal, Context), _),
	'$execute'(Goal),
	'$ignore_answer'.
'$ignore_answer' :- fail.

% Any other error comes again, inside the clauses that may catch it.
'$refresh_error'(resource_error(What), Context) :- throw(error(resource_error(What), Context)).

% ---- Saved tables ----

stst_save_tables(File) :-
	findall(Goal, '$each_table'(0, Goal), Goals),
	'$save_tables'(File, Goals).

stst_save_tables(File, Predicates) :-
	'$current_module'(Module),
	findall(Goal, '$named_table'(Predicates, Module, Goal), Goals),
	'$save_tables'(File, Goals).

'$named_table'(Predicates, _, _) :- var(Predicates), !,
	'$do_error'(instantiation_error, stst_save_tables(_, Predicates)).
'$named_table'(Module:Predicates, _, Goal) :- !, '$named_table'(Predicates, Module, Goal).
'$named_table'([], _, _) :- !, fail.
'$named_table'([First|Rest], Module, Goal) :- !, '$named_table'((First, Rest), Module, Goal).
'$named_table'((First, Rest), Module, Goal) :- !,
	(   '$named_table'(First, Module, Goal) ; '$named_table'(Rest, Module, Goal) ).
'$named_table'(Name/Arity, Module, Goal) :-
	functor(Head, Name, Arity),
	'$tabled_goal'(Module:Head, Goal), !.
'$named_table'(Predicate, Module, _) :-
	'$do_error'(domain_error(table, Module:Predicate), stst_save_tables(_, Predicate)).

'$save_tables'(File, Goals) :-
	absolute_file_name(File, Path, []),
	length(Goals, Count),
	'$tables_fingerprint'(Goals, Fingerprint),
	'$c_save_tables'(Path, Goals, Count, Fingerprint, LeftOut),
	(   LeftOut =:= 0 -> true
	;   format(user_error, 'Warning: ~d incomplete subgoals were left out of ~a~n', [LeftOut, File])
	).

stst_load_tables(File) :-
	absolute_file_name(File, Path, []),
	'$c_open_tables'(Path, Handle, Count, Host, Saved),
	call_cleanup('$attach_tables'(0, Count, Handle, Goals), '$c_close_tables'(Handle)),
	'$tables_fingerprint'(Goals, Present),
	(   Host == yap, Saved \== none, Present \== none, Saved \== Present
	->  format(user_error, 'Warning: ~a was saved from other clauses~n', [File])
	;   true
	).

'$attach_tables'(Count, Count, _, []) :- !.
'$attach_tables'(Index, Count, Handle, [Module:Goal|Goals]) :-
	'$c_saved_table'(Handle, Index, Module, Name, Arity, Modes),
	functor(Goal, Name, Arity),
	(   '$each_table'(0, Module:Goal) -> true ; '$set_table'(Module, Goal, Modes) ),
	(   predicate_property(Module:Goal, number_of_clauses(N)), N > 0 -> true
	;   '$only_saved'(Module, Goal, Name/Arity)
	),
	'$c_attach_table'(Module:Goal, Handle, Index), !,
	Next is Index+1,
	'$attach_tables'(Next, Count, Handle, Goals).

% It answers every call that the file can. YAP asks a table only on the way to a clause.
'$only_saved'(Module, Goal, Indicator) :-
	'$set_tabling_mode'(Module, Goal, subsumptive),
	assertz_static(Module:(Goal :- prolog:'$do_error'(existence_error(procedure, Indicator), context(Module:Goal, stst_load_tables/1)))),
	recorda('$saved_only', Module:Goal, _).

% YAP keeps no source of static clauses, so this is a hash of the files that define the predicates.
'$tables_fingerprint'(Goals, Fingerprint) :-
	findall(File, '$defining_file'(Goals, File), Found),
	sort(Found, Files),
	(   Files == [] -> Fingerprint = none
	;   '$hash_files'(Files, 0, Hash), atomic_concat([h, Hash], Fingerprint)
	).

'$defining_file'(Goals, File) :-
	lists:member(Module:Goal, Goals),
	\+ recorded('$saved_only', Module:Goal, _),
	'$owner_file'(Goal, Module, File),
	exists(File).

'$hash_files'([], Hash, Hash).
'$hash_files'([File|Files], Sum0, Sum) :-
	open(File, read, In, [type(binary)]),
	call_cleanup('$hash_bytes'(In, 0, Hash), close(In)),
	Sum1 is Sum0+Hash,
	'$hash_files'(Files, Sum1, Sum).

'$hash_bytes'(In, Hash0, Hash) :-
	get_byte(In, Byte),
	(   Byte < 0 -> Hash = Hash0
	;   Hash1 is (Hash0*8191 + Byte + 1) mod 8796093022151, '$hash_bytes'(In, Hash1, Hash)
	).
