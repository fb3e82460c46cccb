#include "waiters.h"

#include <stdlib.h>

stst_status suspend_continuation(host *host, stst_cursor cursor) {
  size_t length = host->tokens.length, bytes = length * sizeof(stst_token);
  waiter *saved = malloc(sizeof *saved + bytes);
  if (!saved) return STST_ERROR_MEMORY;
  *saved = (waiter){.continuation = {memcpy(saved + 1, host->tokens.items, bytes), length, length}};
  return host_suspend(host, cursor, (uintptr_t)saved);
}

/* A frame's word counts its runs after the first. */
stst_status leave_note(host *host, stst_frame owner, stst_cursor *cursor, waiter **note) {
  if (!(*note = malloc(sizeof **note))) return STST_ERROR_MEMORY;
  **note = (waiter){.owner = owner};
  stst_generator generator = host->loops[host->depth - 1].owner;
  stst_status status = stst_get_word(host->space, owner, &(*note)->run);
  if (status == STST_OK)
    status = stst_suspend(host->space, generator, *cursor, (uintptr_t)*note, cursor);
  if (status != STST_OK) free(*note);
  return status;
}

stst_status next_step(host *host, host_step *step) {
  for (;;) {
    stst_status status = host_next_step(host, step);
    if (status < 0 || step->kind != STEP_RESUME) return status;
    waiter note = *(waiter *)(uintptr_t)step->word;
    if (note.continuation.length > 0) return status;

    uint64_t run;
    if ((status = stst_drop_consumer(host->space, step->cursor)) < 0) return status;
    if ((status = stst_get_word(host->space, note.owner, &run)) < 0) return status;
    /* A later run has read what this note missed, or has left a note of its own. */
    if (!note.wanted_more || note.run != run) continue;
    *step = (host_step){.kind = STEP_RESTART, .frame = note.owner};
    return stst_set_word(host->space, note.owner, run + 1);
  }
}
