/* The table space of one Prolog thread or engine. In Prolog a table is known by the Id of its
 * declaration. Frames and cursors stay here, as they are too large for a small integer. */

#ifndef SPACE_H
#define SPACE_H

#include <stdatomic.h>

#include "change_log.h"
#include "files.h"
#include "private/harmless.h"
#include "places.h"
#include "reader.h"

typedef struct {
  stst_table table; /* 0 until this thread first calls the predicate */
  atom_t name;
  uint32_t arity;
  bool moded, has_joins;
  bool follows;   /* it is incremental or monotonic */
  bool monotonic; /* and its answers can be awaited */
  bool eager;
  bool shared;
  uint64_t last_run; /* thread_space.runs when a generator of it last started */
} table_entry;

/* The subgoal that takes the answers of some code. */
typedef struct {
  stst_frame frame;
  uint32_t id;
} target;

/* The subgoal that a call reads, and how far. */
typedef struct {
  stst_frame frame;
  stst_cursor cursor;
  uint32_t id;
  bool negated;
} source;

/* What one loop of the scheduler is doing; they nest as host.loops do. */
typedef struct {
  source called; /* the call that started the loop */
  places places;
  target target;       /* of the code that is running */
  stst_cursor resumed; /* the consumer that it runs for, or 0 */
  reader *consumer;    /* of that, or NULL if its one answer is already bound */
  source waiting;      /* its call that is about to be suspended, if the cursor is not 0 */
  bool raised;         /* it was a refresh, and met an error */
} activity;

typedef struct {
  uint64_t *items;
  size_t length, capacity;
} handles;

/* Of monotonic tables. */
typedef struct {
  bool eager;     /* an assert updates them at once */
  bool waiting;   /* a change has not been passed on */
  bool tentative; /* they have been updated since the outermost transaction began */
  bool lags;      /* undoing that takes more than taking back its asserts */
  bool awaited;   /* the latest await/3 was taken */
} update_state;

typedef struct thread_space {
  host host; /* first, so that a reader finds the rest through it */
  converter converter;
  speller speller;
  readers readers;
  table_entry *entries; /* by Id */
  activity *activities;
  size_t entry_capacity, activity_capacity;
  uint64_t runs, runs_when_asked; /* whether a collection is due */
  handles suspended_delays;
  log_place log;
  update_state updates;
  bool shares; /* some entry is shared */
  unsigned program_version; /* that its tables were computed from */
  bool has_abolished;       /* some answers may be kept only for their readers */
  harmless_places harmless;
} thread_space;

/* A suspended continuation: the word of stst_suspend. */
typedef struct {
  record_t record; /* resume(Wanted, Frames, Answer) or forward(Wanted, Answer); 0 for a pattern */
  target target;
  uint32_t source_id, length;
  stst_token pattern[]; /* for stst_forward_answers; its atoms are registered */
} suspension;

/* Set for good when any thread may have a condition to carry. Until then none is looked for. */
extern atomic_bool delays_in_use;

void install_spaces(void);
void install_abolishing(void);
void install_collecting(void);
void install_inspection(void);
void install_report(void);

/* The library's hooks for atoms. */
void hold_key(void *context, uint64_t key);
void release_key(void *context, uint64_t key);

/* The calling thread's space, or NULL if it has none yet. */
thread_space *current_space(void);

/* As current_space, but opens one if need be. */
bool get_space(thread_space **space);

static inline activity *innermost(thread_space *space) {
  return &space->activities[space->host.depth - 1];
}

/* Raises the Prolog error for a negative status, and returns false. */
bool raise_status(thread_space *space, stst_status status);

static inline bool check(thread_space *space, stst_status status) {
  return status >= 0 || raise_status(space, status);
}

/* As check, after a loop that grows an array for as long as the status is STST_ERROR_BUFFER. */
static inline bool check_filled(thread_space *space, stst_status status) {
  return status == STST_ERROR_BUFFER ? PL_resource_error("memory") : check(space, status);
}

/* From an Id that new_table/5 has had, or from `all`. */
bool get_table(thread_space *space, term_t term, stst_table *table);

/* Binds the arguments of `goal`, which are distinct variables, to those of a subgoal. */
bool bind_subgoal(thread_space *space, stst_frame frame, term_t goal);

/* Frees the abolished answers that nobody reads. */
void collect_abolished(thread_space *space);

/* Collects if the library asks for that. No cursor may be in hand that no reader has. */
bool collect_if_due(thread_space *space);

static inline void end_reading(thread_space *space, reader *reader) {
  close_reader(&space->readers, reader);
  if (space->has_abolished && !space->readers.open && space->host.depth == 0)
    collect_abolished(space);
}

/* Catches up with a changed program and with other threads' changes, unless in an evaluation. */
bool abolish_outdated(thread_space *space);

#endif
