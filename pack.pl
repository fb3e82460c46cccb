name(stst).
title('Variant, subsumptive and retroactive tabling on the stst table space').
version('0.2.0').
keywords([tabling, subsumption]).
pack_version(2).
autoload(false).
