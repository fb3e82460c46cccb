/* Facts that change: what tables read of dynamic predicates, and what happens to those. */

#ifndef CHANGES_H
#define CHANGES_H

#include "space.h"

void install_changes(void);

/* The entry of a table or a dynamic predicate, made if need be. NULL after an exception. */
table_entry *ensure_entry(thread_space *space, term_t id);

#endif
