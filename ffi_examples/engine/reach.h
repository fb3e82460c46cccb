/* Which predicates the clauses of some others may call. */
#ifndef REACH_H
#define REACH_H

#include "program.h"

/* Visits the roots, and each predicate whose name stands in a visited one's clauses or modes. Gives
 * false if one of those clauses calls a variable, and so may call anything. */
bool visit_reachable(bool (*is_root)(const Predicate *), void (*visit)(Predicate *));

bool may_call(const Predicate *caller, const Predicate *callee);

#endif
