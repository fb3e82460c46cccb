% The paper's left-recursive path/2, on a chain of three nodes.
:- table path/2.

path(f(X),f(Z)) :- edge(f(X),f(Z)).
path(f(X),f(Z)) :- path(f(X),f(Y)), edge(f(Y),f(Z)).

edge(f(a),f(b)).
edge(f(b),f(c)).
