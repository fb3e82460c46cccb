% The report names the table that reached the memory limit, as text, as a picture and as data.
% Prints: refused [grow/1,other:fib/2] 21-18
% Prints: text dot
% Prints: [domain_error,type_error,domain_error,instantiation_error]
:- table other:fib/2, grow/1.
other:fib(N, F) :- ( N < 2 -> F = N ; A is N-1, B is N-2, other:fib(A, X), other:fib(B, Y), F is X+Y ).
grow(X) :- other:fib(20, X).
grow(X) :- grow(Y), X is Y+1.

prints(Format, Words) :-
    tell('report.txt'), stst_report(Format), told, open('report.txt', read, In), codes(In, Codes), close(In),
    atom_codes(Text, Codes), ( sub_atom(Text, _, _, _, Words) -> write(Format) ; write(Text) ).
codes(In, Codes) :- get_code(In, C), ( C < 0 -> Codes = [] ; Codes = [C|Rest], codes(In, Rest) ).
error_of(Goal, Name) :- catch((Goal, Name = none), error(E, _), functor(E, Name, _)).

go :-
    stst_set_memory_limit(1000000), catch((grow(_), fail), error(system_error, _), write(refused)),
    stst_report(Rows), Rows = [First-_, Second-Figures],
    lists:member(subgoals(Subgoals), Figures), lists:member(hits(Hits), Figures),
    format(' ~w ~w~n', [[First, Second], Subgoals-Hits]),
    prints(text, 'other:fib/2 (variant)'), write(' '), prints(dot, 't0 -> t1'), nl,
    findall(E, (lists:member(G, [stst_report(html), stst_set_memory_limit(a), stst_set_memory_limit(-1), stst_set_memory_limit(_)]),
                error_of(G, E)), Errors), write(Errors), nl.
