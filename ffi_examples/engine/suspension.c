#include "suspension.h"

#include <stdlib.h>

#include "space.h"

/* Its address is the word that the scheduler keeps. */
typedef struct {
  Frozen *copy; /* the call's variables, and a pair of its continuation and its delays */
  size_t place; /* in `suspensions` */
  size_t first_waiter, end_waiter;
} Suspension;

/* A consumer that was suspended on its way to a cut. */
typedef struct {
  stst_consumer consumer; /* 0 once it is gone */
  size_t older;           /* the last waiter for the same barrier, counted from 1 */
} Waiter;

static ARRAY(Suspension *) suspensions;
static ARRAY(Waiter) waiters;
static size_t live_waiters;
static Map newest_waiter; /* by barrier, with GUARDED set; counted from 1 */

static Barrier barrier_of(Cell frame) { return value_of(argument(frame, FRAME_BARRIER)); }

/* The first frame, from this one on, whose goal holds a cut; or []. */
static Cell next_cut(Cell frame) {
  while (frame != ATOM(ATOM_NIL) && !has_cut(argument(frame, FRAME_GOAL))) {
    frame = argument(frame, FRAME_NEXT);
  }
  return frame;
}

#define EACH_CUT_AHEAD(frame)                                          \
  (Cell frame = next_cut(context.continuation); frame != ATOM(ATOM_NIL); \
   frame = next_cut(argument(frame, FRAME_NEXT)))

bool has_cut_ahead(void) { return next_cut(context.continuation) != ATOM(ATOM_NIL); }

Barrier guarded_cut_ahead(void) {
  for EACH_CUT_AHEAD(frame) {
    if (barrier_of(frame) & GUARDED) return barrier_of(frame);
  }
  return 0;
}

uint64_t keep_continuation(Cell variables) {
  Suspension *suspension = allocate(sizeof *suspension);
  Cell rest = make_compound(ATOM_TUPLE, 2, (Cell[]){context.continuation, context.delays});
  suspension->copy = freeze(variables, rest);
  suspension->place = PUSH(suspensions, suspension);
  return (uintptr_t)suspension;
}

void suspend(const Choice *call) {
  uint64_t word = keep_continuation(call->call.variables);
  stst_consumer consumer;
  if (check(stst_suspend(space, context.owner, call->call.cursor, word, &consumer)) == STST_PRUNED) {
    drop(word);
    return;
  }
  Suspension *suspension = (Suspension *)(uintptr_t)word;
  suspension->first_waiter = waiters.count;
  for EACH_CUT_AHEAD(frame) {
    uint64_t *newest = map_slot(&newest_waiter, barrier_of(frame) | GUARDED);
    PUSH(waiters, (Waiter){consumer, *newest});
    *newest = waiters.count;
  }
  suspension->end_waiter = waiters.count;
  live_waiters += suspension->end_waiter - suspension->first_waiter;
}

Cell resume(uint64_t word, stst_generator owner) {
  const Suspension *suspension = (const Suspension *)(uintptr_t)word;
  Cell variables, rest;
  thaw(suspension->copy, &variables, &rest);
  context = (Context){argument(rest, 0), argument(rest, 1), owner, choices.count - 1};
  return variables;
}

void drop(uint64_t word) {
  Suspension *suspension = (Suspension *)(uintptr_t)word, *last = POP(suspensions);
  last->place = suspension->place;
  suspensions.items[last->place] = last;
  for (size_t i = suspension->first_waiter; i < suspension->end_waiter; i++) {
    waiters.items[i].consumer = 0;
  }
  live_waiters -= suspension->end_waiter - suspension->first_waiter;
  free(suspension->copy);
  free(suspension);
  if (waiters.count && !live_waiters) {
    waiters.count = 0;
    map_clear(&newest_waiter);
  }
}

void visit_suspensions(void (*visit)(const Frozen *copy)) {
  for (size_t i = 0; i < suspensions.count; i++) visit(suspensions.items[i]->copy);
}

/* A suspended consumer is an alternative too, though it has no choice point. */
void drop_waiters(Barrier barrier) {
  size_t number = map_get(&newest_waiter, barrier | GUARDED);
  if (number) *map_slot(&newest_waiter, barrier | GUARDED) = 0;
  for (; number; number = waiters.items[number - 1].older) {
    stst_consumer consumer = waiters.items[number - 1].consumer;
    if (consumer) check(stst_drop_consumer(space, consumer));
  }
}

bool owner_is_running(void) {
  return context.owner == STST_QUERY || check(stst_running(space, context.owner)) == STST_OK;
}

Guard new_guard(Barrier barrier) {
  Guard guard = {barrier, 0};
  check(stst_mark(space, &guard.mark));
  return guard;
}

bool may_pass(Guard guard) {
  /* A consumer that was suspended on a path that leads past the cut does not matter. */
  if (!map_get(&newest_waiter, guard.barrier)) return owner_is_running();
  return check(stst_require_complete(space, context.owner, guard.mark)) == STST_OK;
}
