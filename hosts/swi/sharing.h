/* Tables `as shared`. Each thread has its own entry for one, and all have joined the same pool. */

#ifndef SHARING_H
#define SHARING_H

#include "space.h"

void install_sharing(void);

/* For an entry that was just configured. */
bool share_table(thread_space *space, table_entry *entry);

void abolish_shared(void);

/* After a change to facts has been logged for the other threads. */
void forget_shared_incremental(void);

/* A transaction sees facts of its own, so meanwhile its incremental tables are not shared. */
void follow_transactions(thread_space *space);

/* After a generator has started. Other threads must not get what rests on unheard changes. */
static inline void guard_shared(thread_space *space, const table_entry *entry) {
  if (entry->shared && entry->follows && has_unheard(&space->log)) forget_shared_incremental();
}

#endif
