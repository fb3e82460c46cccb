/* Cursors and delays are never closed, so only we can tell the library which are still in use. */

#include <stdlib.h>

#include "space.h"

static bool hold(handles *held, uint64_t handle) {
  if (!HOST_RESERVE(held->items, held->capacity, held->length + 1)) return false;
  held->items[held->length++] = handle;
  return true;
}

static bool hold_list(handles *held, term_t list) {
  term_t item = PL_new_term_ref();
  uint64_t handle;
  while (item && PL_get_list(list, item, list))
    if (!PL_get_uint64(item, &handle) || !hold(held, handle)) return false;
  return item != 0;
}

static bool hold_delays(thread_space *space, handles *held) {
  handles *suspended = &space->suspended_delays;
  if (space->host.depth == 0) suspended->length = 0;
  for (size_t i = 0; i < suspended->length; i++)
    if (!hold(held, suspended->items[i])) return false;
  term_t list = PL_new_term_ref();
  predicate_t live = PL_predicate("live_delays", 1, "stst");
  return list && PL_call_predicate(NULL, PL_Q_NODEBUG | PL_Q_PASS_EXCEPTION, live, list) &&
         hold_list(held, list);
}

static bool hold_cursors(thread_space *space, handles *held) {
  for (size_t depth = 0; depth < space->host.depth; depth++)
    if (!hold(held, space->activities[depth].called.cursor)) return false;
  for (reader *open = space->readers.open; open; open = open->older)
    if (!hold(held, open->start) || !hold(held, open->cursor)) return false;
  return true;
}

/* Without memory it waits for the next time. */
static void collect_but(thread_space *space, handles *held, bool listed) {
  bool collected = listed && hold_cursors(space, held) &&
                   stst_collect(space->host.space, held->items, held->length) >= 0;
  space->has_abolished &= !collected || held->length > 0;
  free(held->items);
}

void collect_abolished(thread_space *space) {
  collect_but(space, &(handles){0}, !delays_in_use || space->host.depth == 0);
}

bool collect_if_due(thread_space *space) {
  handles held = {0};
  space->runs_when_asked = space->runs;
  if (stst_collection_due(space->host.space) != STST_DUE) return true;
  collect_but(space, &held, !delays_in_use || hold_delays(space, &held));
  return !PL_exception(0);
}

/* keep_delays(+Delays): a suspended continuation has them, until the evaluation ends. */
static foreign_t keep_delays(term_t delays) {
  term_t list = PL_copy_term_ref(delays);
  handles *kept = &current_space()->suspended_delays;
  return list && (hold_list(kept, list) || PL_resource_error("memory"));
}

/* set_memory_budget(+Bytes) */
static foreign_t set_memory_budget(term_t bytes_term) {
  thread_space *space;
  uint64_t bytes;
  return get_space(&space) && PL_get_uint64_ex(bytes_term, &bytes) &&
         check(space, stst_set_memory_budget(space->host.space, bytes)) && collect_if_due(space);
}

void install_collecting(void) {
  static const PL_extension predicates[] = {
      {"keep_delays", 1, keep_delays, PL_FA_NOTRACE},
      {"set_memory_budget", 1, set_memory_budget, PL_FA_NOTRACE},
      {NULL, 0, NULL, 0},
  };
  PL_register_extensions_in_module("stst", predicates);
}
