/* What a consumer leaves with the scheduler: a continuation to resume or, for compiled code, a
 * note to run its generator's clauses again. */

#ifndef WAITERS_H
#define WAITERS_H

#include "host.h"

typedef struct {
  token_array continuation; /* its tokens lie behind the struct; there are none in a note */
  stst_frame owner;
  uint64_t run;     /* how often the owner had been run again when the note was made */
  bool wanted_more; /* it read every answer that was there, so no cut removed it */
} waiter;

/* Suspends host->tokens as a continuation. */
stst_status suspend_continuation(host *host, stst_cursor cursor);

/* Leaves a note, and gives the consumer to read in place of `cursor`. */
stst_status leave_note(host *host, stst_frame owner, stst_cursor *cursor, waiter **note);

/* As host_next_step, but a note that is due comes as STEP_RESTART of its owner. */
stst_status next_step(host *host, host_step *step);

#endif
