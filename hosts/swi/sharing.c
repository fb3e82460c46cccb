#include "sharing.h"

static stst_pool *pool;
static atomic_bool shares_incremental;

static bool join(thread_space *space, table_entry *entry) {
  uint64_t id = entry - space->entries;
  return check(space, stst_join_pool(space->host.space, entry->table, pool, id));
}

bool share_table(thread_space *space, table_entry *entry) {
  entry->shared = space->shares = true;
  if (entry->follows) shares_incremental = true;
  return (entry->follows && space->log.transactions > 0) || join(space, entry);
}

void abolish_shared(void) { stst_abolish_pool(pool, 0); }

void forget_shared_incremental(void) {
  if (shares_incremental) stst_abolish_pool(pool, STST_ONLY_INCREMENTAL);
}

/* A table that is being evaluated can neither leave nor join, and stays as it is. */
void follow_transactions(thread_space *space) {
  stst_space *tables = space->host.space;
  for (size_t id = 0; space->shares && id < space->entry_capacity; id++) {
    const table_entry *entry = &space->entries[id];
    if (entry->shared && entry->follows && stst_join_pool(tables, entry->table, NULL, 0) >= 0 &&
        stst_abolish_subgoals(tables, entry->table, NULL, 0, 0) >= 0 &&
        space->log.transactions == 0)
      stst_join_pool(tables, entry->table, pool, id);
  }
}

/* set_shared_limit(+Bytes) */
static foreign_t set_shared_limit(term_t bytes_term) {
  uint64_t bytes;
  return PL_get_uint64_ex(bytes_term, &bytes) && stst_set_pool_limit(pool, bytes) >= 0;
}

/* abolish_pool */
static foreign_t abolish_pool(void) {
  abolish_shared();
  return true;
}

/* The pool lasts as long as the process. */
void install_sharing(void) {
  static const PL_extension predicates[] = {
      {"set_shared_limit", 1, set_shared_limit, PL_FA_NOTRACE},
      {"abolish_pool", 0, abolish_pool, PL_FA_NOTRACE},
      {NULL, 0, NULL, 0},
  };
  stst_options options = {.size = sizeof options, .hold_key = hold_key, .release_key = release_key};
  if (stst_open_pool(&options, &pool) < 0) PL_fatal_error("stst: no memory for shared tables");
  PL_register_extensions_in_module("stst", predicates);
}
