/* Each thread has its own tables, and shares its facts. So every change goes into one log, which a
 * thread reads before it next calls a table. */

#ifndef CHANGE_LOG_H
#define CHANGE_LOG_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

/* A thread's place in the log. Changes are numbered from 0. */
typedef struct {
  bool listening; /* it has an incremental table */
  bool in_doubt;  /* it must look again, even if the log has not grown */
  uint64_t heard; /* the first change that its tables know nothing of */
  unsigned transactions, bulk_transactions; /* that it is in */
  uint64_t logged_before, heard_before;     /* when the outermost began */
  bool heard_others;                        /* since then */
  bool merged;                              /* an inner one has committed since then */
} log_place;

extern atomic_uint_least64_t changes_logged;

void install_change_log(void);

void start_listening(log_place *place);

static inline bool has_unheard(const log_place *place) {
  return place->listening &&
         (place->heard != changes_logged || place->in_doubt || place->bulk_transactions > 0);
}

/* Runs hear_changes/0. */
bool hear_changes(void);

#endif
