/* When a tabled call ends its clause, each of its answers is at once an answer of the clause. The
 * library then passes them from table to table, and no term is built. */

#ifndef FORWARD_H
#define FORWARD_H

#include "constraints.h"
#include "updates.h"

/* Answers that must be joined in Prolog, or may have constraints, cannot be forwarded. */
static inline bool takes_forwarded(thread_space *space) {
  return !in_update(space) && !space->entries[innermost(space)->target.id].has_joins &&
         !constraints_in_use;
}

/* A suspension with a pattern, if `resume` is forward(Wanted, Answer) and suits one; else NULL. */
suspension *forwarding_suspension(thread_space *space, term_t resume);

void install_forwarding(void);

#endif
