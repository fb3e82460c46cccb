/* Monotonic tables. Their clauses run in the library's loop of updates, where a call of a monotonic
 * predicate does not read: it leaves its continuation to await each answer, now and later. */

#ifndef UPDATES_H
#define UPDATES_H

#include "space.h"

void install_updates(void);

static inline bool in_update(thread_space *space) {
  return host_owner(&space->host) == STST_UPDATE_RUN;
}

/* Whether a change is passed on at once, and not by the next call. */
static inline bool is_eager(thread_space *space) {
  return space->updates.eager && space->host.depth == 0;
}

static inline void note_updated(thread_space *space) {
  space->updates.waiting = false;
  space->updates.tentative = space->log.transactions > 0;
}

/* After all tables were abolished: frees the continuations that awaited. */
void end_updates(thread_space *space);

/* Whether the program wants to hear of new answers. */
extern atomic_bool answers_are_heard;

/* Whether a call's loop passes on changes that may not concern it. After an error
 * there the call is made again, and meets the error only if its own clauses raise it. */
static inline bool is_catching_up(thread_space *space) {
  return space->updates.waiting && in_update(space) &&  !answers_are_heard;
}

/* Whether the program should hear of an answer whose insertion gave `status`. */
static inline bool is_news(thread_space *space, stst_frame frame, stst_status status) {
  return frame == STST_UPDATE_RUN && status == STST_OK && answers_are_heard &&
         !space->host.update.first;
}

#endif
