% The query r(1,X), r(Y,Z) first calls r(1,X), and then the more general r(Y,Z).
% A subsumptive table runs the second clause for both calls. A retroactive table converts
% r(1,X) into a consumer of r(Y,Z), so that the clause runs only once.
:- table r/2.

r(1,a).
r(1,b) :- write(ran), nl.
r(2,c).
