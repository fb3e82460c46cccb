/* Abolishing. Callers that still have a choice point read on among the old answers, which go when
 * the last of them has closed. */

#include <stdatomic.h>

#include "updates.h"

static atomic_uint program_version;

/* `pattern` may be NULL. */
static stst_status abolish(thread_space *space, stst_table table, const token_array *pattern) {
  const stst_token *tokens = pattern ? pattern->items : NULL;
  stst_status status =
      stst_abolish_subgoals(space->host.space, table, tokens, pattern ? pattern->length : 0, 0);
  if (status < 0) return status;
  if (table == STST_ALL_TABLES) end_updates(space);
  space->has_abolished = true;
  collect_abolished(space);
  return status;
}

bool abolish_outdated(thread_space *space) {
  unsigned version = program_version;
  if (space->host.depth > 0) return true;
  if (version == space->program_version) return !has_unheard(&space->log) || hear_changes();
  if (!check(space, abolish(space, STST_ALL_TABLES, NULL))) return false;
  forget_harmless(&space->harmless);
  space->program_version = version;
  return true;
}

/* abolish_table(+IdOrAll): fails if it is being evaluated. */
static foreign_t abolish_table(term_t table_term) {
  thread_space *space;
  stst_table table;
  if (!get_space(&space) || !get_table(space, table_term, &table)) return false;
  stst_status status = abolish(space, table, NULL);
  return status != STST_ERROR_STATE && check(space, status);
}

/* abolish_matching(+Id, +Goal): the subgoals that unify with Goal. Fails as abolish_table/1. */
static foreign_t abolish_matching(term_t table_term, term_t goal) {
  thread_space *space;
  stst_table table;
  if (!get_space(&space) || !get_table(space, table_term, &table) ||
      !flatten_arguments(&space->converter, goal, &space->host.tokens))
    return false;
  token_array *pattern = &space->host.tokens;
  stst_status status = abolish(space, table, pattern->length > 0 ? pattern : NULL);
  release_tokens(&space->converter, pattern);
  return status != STST_ERROR_STATE && check(space, status);
}

/* program_changed: every thread abolishes its tables before its next evaluation. */
static foreign_t program_changed(void) {
  program_version++;
  return true;
}

/* generator_count(-Count) */
static foreign_t generator_count(term_t count) {
  thread_space *space = current_space();
  return PL_unify_uint64(count, space ? space->runs : 0);
}

/* distrust_since(+Count): abolishes each table that has run a generator since generator_count gave
 * Count. One that is still being evaluated may spoil any other, so then all go when it ends. */
static foreign_t distrust_since(term_t count_term) {
  thread_space *space = current_space();
  uint64_t count;
  if (!PL_get_uint64_ex(count_term, &count)) return false;
  for (size_t id = 0; space && count < space->runs && id < space->entry_capacity; id++) {
    table_entry *entry = &space->entries[id];
    if (entry->last_run <= count) continue;
    entry->last_run = 0;
    if (abolish(space, entry->table, NULL) < 0) space->program_version = program_version - 1;
  }
  return true;
}

void install_abolishing(void) {
  static const PL_extension predicates[] = {
      {"abolish_table", 1, abolish_table, PL_FA_NOTRACE},
      {"abolish_matching", 2, abolish_matching, PL_FA_NOTRACE},
      {"program_changed", 0, program_changed, PL_FA_NOTRACE},
      {"generator_count", 1, generator_count, PL_FA_NOTRACE},
      {"distrust_since", 1, distrust_since, PL_FA_NOTRACE},
      {NULL, 0, NULL, 0},
  };
  PL_register_extensions_in_module("stst", predicates);
}
