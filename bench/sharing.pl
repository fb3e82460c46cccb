% Threads that read the complete subgoals of one shared table.
:- table row/3 as shared.
row(_, Each, X) :- between(1, Each, X).

% Adding up costs more than reading, so only the last pass does.
read_all(Subgoals, Each, Passes, _) :-
    between(2, Passes, _), between(1, Subgoals, K), row(K, Each, _), fail.
read_all(Subgoals, Each, _, Sum) :-
    aggregate_all(sum(X), (between(1, Subgoals, K), row(K, Each, X)), Sum).

run(Threads, Subgoals, Each, Passes) :-
    read_all(Subgoals, Each, 1, _),
    length(Sums, Threads),
    maplist(reader(Subgoals, Each, Passes), Sums, Goals),
    get_time(Start),
    concurrent(Threads, Goals, []),
    get_time(End),
    Seconds is End - Start,
    sum_list(Sums, Sum),
    format("seconds: ~6f~nsum: ~d~n", [Seconds, Sum]).

reader(Subgoals, Each, Passes, Sum, read_all(Subgoals, Each, Passes, Sum)).
