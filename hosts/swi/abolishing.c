/* Abolishing. Callers that still have a choice point read on among the old answers, which go when
 * the last of them has closed. */

#include <stdatomic.h>

#include "sharing.h"
#include "updates.h"

static atomic_uint program_version;

/* `pattern` may be NULL. */
static stst_status abolish(thread_space *space, stst_table table, const token_array *pattern,
                           uint32_t flags) {
  const stst_token *tokens = pattern ? pattern->items : NULL;
  stst_status status =
      stst_abolish_subgoals(space->host.space, table, tokens, pattern ? pattern->length : 0, flags);
  if (status < 0) return status;
  if (table == STST_ALL_TABLES) end_updates(space);
  space->has_abolished = true;
  return status;
}

static stst_status abolish_private(thread_space *space, uint32_t flags) {
  if (!space->shares) return abolish(space, STST_ALL_TABLES, NULL, flags);
  stst_status status = STST_OK;
  for (size_t id = 0; status >= 0 && id < space->entry_capacity; id++) {
    const table_entry *entry = &space->entries[id];
    if (entry->table && !entry->shared) status = abolish(space, entry->table, NULL, flags);
  }
  end_updates(space);
  return status;
}

bool abolish_outdated(thread_space *space) {
  unsigned version = program_version;
  if (space->host.depth > 0) return true;
  if (version == space->program_version) return !has_unheard(&space->log) || hear_changes();
  if (!check(space, abolish_private(space, 0))) return false;
  collect_abolished(space);
  forget_harmless(&space->harmless);
  space->program_version = version;
  return true;
}

static bool is_named(term_t term, const char *name) {
  char *text;
  return PL_get_atom_chars(term, &text) && strcmp(text, name) == 0;
}

/* abolish_in(+Entry, ?Pattern, +Running): see tables.pl. Entry is an Id, `private` or `all`. */
static foreign_t abolish_in(term_t table_term, term_t goal, term_t running) {
  thread_space *space;
  stst_table table;
  if (!get_space(&space) || !get_table(space, table_term, &table)) return false;
  uint32_t flags = STST_WITH_DEPENDANTS | (is_named(running, "later")   ? STST_WHEN_COMPLETE
                                           : is_named(running, "stays") ? STST_ONLY_COMPLETE
                                                                        : 0);
  token_array *pattern = PL_is_compound(goal) ? &space->host.tokens : NULL;
  if (pattern && !flatten_arguments(&space->converter, goal, pattern)) return false;
  stst_status status = is_named(table_term, "private") ? abolish_private(space, flags)
                                                       : abolish(space, table, pattern, flags);
  if (pattern) release_tokens(&space->converter, pattern);
  if (status == STST_ERROR_STATE || !check(space, status)) return false;
  /* A collection visits every open reader, so with some it waits until it pays. */
  if (!space->readers.open || stst_collection_due(space->host.space) == STST_DUE)
    collect_abolished(space);
  return true;
}

/* program_changed: every thread abolishes its tables before its next evaluation. */
static foreign_t program_changed(void) {
  program_version++;
  abolish_shared();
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
    if (abolish(space, entry->table, NULL, 0) < 0) space->program_version = program_version - 1;
  }
  return true;
}

void install_abolishing(void) {
  static const PL_extension predicates[] = {
      {"abolish_in", 3, abolish_in, PL_FA_NOTRACE},
      {"program_changed", 0, program_changed, PL_FA_NOTRACE},
      {"generator_count", 1, generator_count, PL_FA_NOTRACE},
      {"distrust_since", 1, distrust_since, PL_FA_NOTRACE},
      {NULL, 0, NULL, 0},
  };
  PL_register_extensions_in_module("stst", predicates);
}
