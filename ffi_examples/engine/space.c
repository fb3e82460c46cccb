#include "space.h"

#include <stdio.h>

#include "kept.h"
#include "order.h"

stst_space *space;

static size_t name_key(void *context, uint64_t key, char *name, size_t capacity) {
  (void)context;
  size_t length = strlen(atom_name(key));
  if (capacity) memcpy(name, atom_name(key), length < capacity ? length : capacity);
  return length;
}

static void print_event(void *context, const stst_event *event) {
  static const char *const kinds[] = {
      [STST_EVENT_GENERATOR] = "generator", [STST_EVENT_CONSUMER] = "consumer",
      [STST_EVENT_LOADER] = "loader",       [STST_EVENT_CONVERT] = "convert",
      [STST_EVENT_RESTART] = "restart",     [STST_EVENT_COMPLETE] = "complete",
      [STST_EVENT_ABANDON] = "abandon",
  };
  (void)context;
  if (event->kind >= sizeof kinds / sizeof *kinds) return; /* from a later library */
  bool consumes = event->kind == STST_EVENT_CONSUMER || event->kind == STST_EVENT_CONVERT;
  fflush(stdout); /* keeps events and solutions in order */
  fprintf(stderr, "%% %-9s %s%s%s\n", kinds[event->kind], event->subgoal_text,
          consumes ? ", answers from " : "", consumes ? event->producer_text : "");
}

/* Atoms are never collected here, so hold_key and release_key are not needed. */
void open_space(uint64_t table_limit, bool trace) {
  stst_options options = {
      .size = sizeof options,
      .name_key = name_key,
      .trace = trace ? print_event : NULL,
      .release_reference = release_reference,
      .compare = compare_symbols,
  };
  stst_status status = stst_open(&options, &space);
  if (status != STST_OK) die("cannot open the table space: %s", stst_status_text(status));
  check(stst_set_memory_limit(space, table_limit));
}

stst_table new_entry(Predicate *predicate, uint32_t mode, uint32_t flags, const uint32_t *modes) {
  stst_table table;
  Cell functor = predicate->functor;
  check(stst_new_table_entry(space, name_of(functor), arity_of(functor), mode, &table));
  check(stst_configure_table(space, table, flags, modes));
  check(stst_set_word(space, table, (uintptr_t)predicate));
  return table;
}

Predicate *predicate_of(stst_frame frame) {
  stst_frame_info info = {.size = sizeof info};
  uint64_t word;
  check(stst_get_frame_info(space, frame, &info));
  check(stst_get_word(space, info.table, &word));
  return (Predicate *)(uintptr_t)word;
}

void die_of_table_error(void) {
  char message[STST_MESSAGE_SIZE];
  die("%s", stst_message(space, message, sizeof message));
}
