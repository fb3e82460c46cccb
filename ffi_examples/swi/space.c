#include "space.h"

#include <stdatomic.h>
#include <stdlib.h>

/* An engine may move between threads of the system, so spaces are found by Prolog's thread id. */
enum { PAGE_SPACES = 1 << 10, PAGES = 1 << 14, MAIN_THREAD = 1 };
static _Atomic(thread_space **) pages[PAGES];

static atomic_uint program_version;
static atom_t table_space_flag;

static thread_space **own_slot(void) {
  unsigned id = PL_thread_self();
  thread_space **page = id / PAGE_SPACES < PAGES ? pages[id / PAGE_SPACES] : NULL;
  return page ? &page[id % PAGE_SPACES] : NULL;
}

static thread_space **make_own_slot(void) {
  unsigned id = PL_thread_self();
  if (!own_slot() && id / PAGE_SPACES < PAGES) {
    thread_space **none = NULL, **page = calloc(PAGE_SPACES, sizeof *page);
    if (!atomic_compare_exchange_strong(&pages[id / PAGE_SPACES], &none, page)) free(page);
  }
  return own_slot();
}

thread_space *current_space(void) {
  thread_space **slot = own_slot();
  return slot ? *slot : NULL;
}

static void hold_key(void *context, uint64_t key) {
  (void)context;
  PL_register_atom(key);
}

static void release_key(void *context, uint64_t key) {
  (void)context;
  PL_unregister_atom(key);
}

static size_t name_key(void *context, uint64_t key, char *name, size_t capacity) {
  (void)context;
  size_t length;
  char *text;
  if (PL_atom_mbchars(key, &length, &text, REP_UTF8))
    return host_copy_name(text, length, name, capacity);
  return host_copy_name("<blob>", strlen("<blob>"), name, capacity);
}

static void free_suspension(uint64_t word) {
  suspension *suspended = (suspension *)(uintptr_t)word;
  PL_erase(suspended->record);
  free(suspended);
}

bool raise_status(thread_space *space, stst_status status) {
  char message[STST_MESSAGE_SIZE];
  const char *name = host_error_name(status);
  term_t error = PL_new_term_ref();
  stst_message(space->host.space, message, sizeof message);
  return error &&
         PL_unify_term(error, PL_FUNCTOR_CHARS, "error", 2, PL_FUNCTOR_CHARS, name, 1, PL_CHARS,
                       "table_space", PL_FUNCTOR_CHARS, "context", 2, PL_VARIABLE, PL_UTF8_CHARS,
                       message) &&
         PL_raise_exception(error);
}

bool follow_table_space(thread_space *space) {
  int64_t bytes;
  if (!PL_current_prolog_flag(table_space_flag, PL_INTEGER, &bytes) ||
      bytes == space->table_space_flag)
    return true;
  space->table_space_flag = bytes;
  return check(space, stst_set_memory_limit(space->host.space, bytes));
}

static bool open_space(void) {
  stst_options options = {
      .size = sizeof options,
      .hold_key = hold_key,
      .release_key = release_key,
      .name_key = name_key,
  };
  thread_space **slot = make_own_slot();
  thread_space *space = slot ? calloc(1, sizeof *space) : NULL;
  if (!space || stst_open(&options, &space->host.space) < 0) {
    free(space);
    return PL_resource_error("memory");
  }
  space->host.free_continuation = free_suspension;
  space->program_version = program_version;
  open_converter(&space->converter);
  *slot = space;
  return true;
}

bool get_space(thread_space **space) {
  return (*space = current_space()) || (open_space() && (*space = current_space()));
}

/* Runs when any thread or engine ends. The main thread's space goes with the process. */
static void close_space(void *unused) {
  (void)unused;
  thread_space *space = current_space();
  if (!space || PL_thread_self() == MAIN_THREAD) return;
  *own_slot() = NULL;
  close_readers(&space->readers);
  host_close(&space->host);
  close_converter(&space->converter);
  close_forwarder(&space->forwarder);
  forget_harmless(&space->harmless);
  free(space->entries);
  free(space->activities);
  free(space);
}

/* new_table(+Id, +Name, +Arity, +Mode): does nothing if the thread has that table. */
static foreign_t new_table(term_t id_term, term_t name_term, term_t arity_term, term_t mode_term) {
  thread_space *space;
  atom_t name;
  int arity;
  char *mode;
  size_t id;
  if (!get_space(&space) || !PL_get_size_ex(id_term, &id) || !PL_get_atom_ex(name_term, &name) ||
      !PL_get_integer_ex(arity_term, &arity) ||
      !PL_get_chars(mode_term, &mode, CVT_ATOM | CVT_EXCEPTION))
    return false;
  size_t known = space->entry_capacity;
  if (!HOST_RESERVE(space->entries, space->entry_capacity, id + 1))
    return PL_resource_error("memory");
  memset(space->entries + known, 0, (space->entry_capacity - known) * sizeof *space->entries);
  stst_table *table = &space->entries[id].table;
  return *table || check(space, host_new_table(&space->host, name, arity, mode, id, table));
}

/* From an Id that new_table has had, or from `all`. */
static bool get_table(thread_space *space, term_t term, stst_table *table) {
  size_t id;
  *table = STST_ALL_TABLES;
  if (PL_is_atom(term)) return true;
  if (!PL_get_size_ex(term, &id)) return false;
  return (id < space->entry_capacity && (*table = space->entries[id].table)) ||
         PL_existence_error("table", term);
}

static stst_status abolish(thread_space *space, stst_table table) {
  if (table == STST_ALL_TABLES) forget_harmless(&space->harmless);
  stst_status status = detach_readers(&space->readers, table);
  return status < 0 ? status : stst_abolish_table(space->host.space, table);
}

/* abolish_table(+IdOrAll): fails if it is being evaluated. */
static foreign_t abolish_table(term_t table_term) {
  thread_space *space;
  stst_table table;
  if (!get_space(&space) || !get_table(space, table_term, &table)) return false;
  stst_status status = abolish(space, table);
  return status != STST_ERROR_STATE && check(space, status);
}

/* program_changed: every thread abolishes its tables before its next evaluation. */
static foreign_t program_changed(void) {
  program_version++;
  return true;
}

bool abolish_outdated(thread_space *space) {
  unsigned version = program_version;
  if (version == space->program_version || space->host.depth > 0) return true;
  if (!check(space, abolish(space, STST_ALL_TABLES))) return false;
  space->program_version = version;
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
    if (abolish(space, entry->table) < 0) space->program_version = program_version - 1;
  }
  return true;
}

/* space_statistics(+IdOrAll, -List) */
static foreign_t space_statistics(term_t table_term, term_t result) {
  thread_space *space;
  stst_table table;
  host_statistic statistics[HOST_STATISTICS];
  term_t list = PL_copy_term_ref(result), item = PL_new_term_ref();
  if (!get_space(&space) || !get_table(space, table_term, &table) || !abolish_outdated(space) ||
      !check(space, host_statistics(&space->host, table, statistics)))
    return false;
  for (int i = 0; i < HOST_STATISTICS; i++) {
    if (!PL_unify_list(list, item, list) ||
        !PL_unify_term(item, PL_FUNCTOR_CHARS, statistics[i].name, 1, PL_INT64,
                       (int64_t)statistics[i].value))
      return false;
  }
  return PL_unify_nil(list);
}

/* set_memory_limit(+Bytes): holds until the flag table_space changes. */
static foreign_t set_memory_limit(term_t bytes_term) {
  thread_space *space;
  uint64_t bytes;
  return get_space(&space) && PL_get_uint64_ex(bytes_term, &bytes) && follow_table_space(space) &&
         check(space, stst_set_memory_limit(space->host.space, bytes));
}

void install_spaces(void) {
  static const PL_extension predicates[] = {
      {"new_table", 4, new_table, PL_FA_NOTRACE},
      {"abolish_table", 1, abolish_table, PL_FA_NOTRACE},
      {"program_changed", 0, program_changed, PL_FA_NOTRACE},
      {"generator_count", 1, generator_count, PL_FA_NOTRACE},
      {"distrust_since", 1, distrust_since, PL_FA_NOTRACE},
      {"space_statistics", 2, space_statistics, PL_FA_NOTRACE},
      {"set_memory_limit", 1, set_memory_limit, PL_FA_NOTRACE},
      {NULL, 0, NULL, 0},
  };
  table_space_flag = PL_new_atom("table_space");
  PL_thread_at_exit(close_space, NULL, true);
  PL_register_extensions_in_module("stst", predicates);
}
