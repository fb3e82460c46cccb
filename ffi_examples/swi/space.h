/* The table space of one Prolog thread or engine. No handle of the library crosses into Prolog: a
 * table is known there by the Id of its declaration, and a frame or a cursor as "the running one". */

#ifndef SPACE_H
#define SPACE_H

#include "forward.h"
#include "harmless.h"
#include "places.h"
#include "reader.h"

typedef struct {
  stst_table table; /* 0 until this thread first calls the predicate */
  uint64_t last_run; /* thread_space.runs when a generator of it last started */
} table_entry;

/* What one loop of the scheduler is doing; they nest as host.loops do. */
typedef struct {
  stst_table table;
  places places;        /* of the call that started the loop */
  stst_frame frame;     /* takes the answers of the code that is running */
  stst_cursor consumer; /* the consumer that is being resumed */
  stst_cursor waiting;  /* the call, made by that code, that is about to be suspended, or 0 */
} activity;

typedef struct thread_space {
  host host; /* first, so that a reader finds the rest through it */
  converter converter;
  forwarder forwarder;
  readers readers;
  table_entry *entries; /* by Id */
  activity *activities;
  size_t entry_capacity, activity_capacity;
  uint64_t runs;
  unsigned program_version; /* that its tables were computed from */
  int64_t table_space_flag; /* when it was last looked at */
  harmless_places harmless;
} thread_space;

/* A suspended continuation: the word of stst_suspend. */
typedef struct {
  record_t record; /* resume(Wanted, Frames, Answer) or forward(Wanted, Answer) */
  stst_frame frame;
} suspension;

void install_spaces(void);

/* The calling thread's space, or NULL if it has none yet. */
thread_space *current_space(void);

/* As current_space, but opens one if need be. */
bool get_space(thread_space **space);

/* Raises the Prolog error for a negative status, and returns false. */
bool raise_status(thread_space *space, stst_status status);

static inline bool check(thread_space *space, stst_status status) {
  return status >= 0 || raise_status(space, status);
}

/* Abolishes tables that a changed program has outdated, unless some are being evaluated. */
bool abolish_outdated(thread_space *space);

/* Makes SWI-Prolog's flag table_space the memory limit, if the flag has changed. */
bool follow_table_space(thread_space *space);

#endif
