/* Coming back to a foreign predicate costs several times what the next branch of a disjunction
 * does. So answers cross to Prolog several at once, and each/2 in evaluation.pl gives them. */

#ifndef BUNCHES_H
#define BUNCHES_H

#include "constraints.h"

void install_bunches(void);

/* Whether a filled reader has enough answers at hand. One that is a compound term saves most. */
static inline bool is_worth_a_bunch(const reader *reader) {
  size_t tokens = (size_t)(reader->batch.items + reader->batch.length - reader->next);
  return reader->unread > 1 && tokens > 3 && !constraints_in_use;
}

/* Makes `step` answers(Bunch, Wanted) for some of those, and passes them. */
bool unify_bunch(thread_space *space, reader *reader, term_t variables, term_t step);

#endif
