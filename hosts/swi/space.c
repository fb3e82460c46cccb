#include "space.h"

#include <stdlib.h>

#include "modes.h"
#include "sharing.h"

/* An engine may move between threads of the system, so spaces are found by Prolog's thread id. */
enum { PAGE_SPACES = 1 << 10, PAGES = 1 << 14, MAIN_THREAD = 1 };

/* Exit listeners may call tabled predicates after a thread's space has been closed. They get a
 * `late` one, which nothing can close in time. The next thread with that id tells it from its own
 * by a flag. */
typedef struct {
  thread_space *space, *late;
  int64_t exit; /* the value of that flag in the thread that has ended last */
} space_slot;

static _Atomic(space_slot *) pages[PAGES];

atomic_bool delays_in_use;
static atom_t table_space_flag, budget_flag, exit_flag;

static space_slot *own_slot(void) {
  unsigned id = PL_thread_self();
  space_slot *page = id / PAGE_SPACES < PAGES ? pages[id / PAGE_SPACES] : NULL;
  return page ? &page[id % PAGE_SPACES] : NULL;
}

static space_slot *make_own_slot(void) {
  unsigned id = PL_thread_self();
  if (!own_slot() && id / PAGE_SPACES < PAGES) {
    space_slot *none = NULL, *page = calloc(PAGE_SPACES, sizeof *page);
    if (!atomic_compare_exchange_strong(&pages[id / PAGE_SPACES], &none, page)) free(page);
  }
  return own_slot();
}

static bool has_ended(const space_slot *slot) {
  int64_t exit;
  return slot->exit && PL_current_prolog_flag(exit_flag, PL_INTEGER, &exit) && exit == slot->exit;
}

thread_space *current_space(void) {
  space_slot *slot = own_slot();
  if (!slot || slot->space) return slot ? slot->space : NULL;
  return slot->late && has_ended(slot) ? slot->late : NULL;
}

void hold_key(void *context, uint64_t key) {
  (void)context;
  PL_register_atom(key);
}

void release_key(void *context, uint64_t key) {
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
  if (suspended->record) PL_erase(suspended->record);
  visit_keys(suspended->pattern, suspended->length, PL_unregister_atom);
  free(suspended);
}

bool raise_status(thread_space *space, stst_status status) {
  char message[STST_MESSAGE_SIZE];
  bool pool_full = status == STST_ERROR_POOL_FULL;
  const char *name = host_error_name(pool_full ? STST_ERROR_MEMORY : status);
  const char *what = pool_full ? "shared_table_space" : "table_space";
  term_t error = PL_new_term_ref();
  stst_message(space->host.space, message, sizeof message);
  return error &&
         PL_unify_term(error, PL_FUNCTOR_CHARS, "error", 2, PL_FUNCTOR_CHARS, name, 1, PL_CHARS,
                       what, PL_FUNCTOR_CHARS, "context", 2, PL_VARIABLE, PL_UTF8_CHARS, message) &&
         PL_raise_exception(error);
}

static bool open_space(void) {
  stst_options options = {
      .size = sizeof options,
      .hold_key = hold_key,
      .release_key = release_key,
      .name_key = name_key,
      .compare = compare_symbols,
  };
  space_slot *slot = make_own_slot();
  thread_space *space = slot ? calloc(1, sizeof *space) : NULL;
  if (!space || stst_open(&options, &space->host.space) < 0) {
    free(space);
    return PL_resource_error("memory");
  }
  space->host.free_continuation = free_suspension;
  open_converter(&space->converter);
  *(has_ended(slot) ? &slot->late : &slot->space) = space;
  int64_t limit = 0, budget = 0;
  PL_current_prolog_flag(table_space_flag, PL_INTEGER, &limit);
  PL_current_prolog_flag(budget_flag, PL_INTEGER, &budget);
  return check(space, stst_set_memory_budget(space->host.space, budget)) &&
         check(space, stst_set_memory_limit(space->host.space, limit));
}

bool get_space(thread_space **space) {
  return (*space = current_space()) || (open_space() && (*space = current_space()));
}

static void close_space(thread_space *space) {
  if (!space) return;
  close_readers(&space->readers);
  host_close(&space->host);
  close_converter(&space->converter);
  close_speller(&space->speller);
  forget_harmless(&space->harmless);
  free(space->suspended_delays.items);
  free(space->entries);
  free(space->activities);
  free(space);
}

static void set_exit_flag(int64_t value) {
  fid_t frame = PL_open_foreign_frame();
  term_t terms = frame ? PL_new_term_refs(2) : 0;
  if (terms && PL_put_atom(terms, exit_flag) && PL_put_int64(terms + 1, value))
    PL_call_predicate(NULL, PL_Q_NODEBUG | PL_Q_CATCH_EXCEPTION,
                      PL_predicate("set_prolog_flag", 2, "system"), terms);
  if (frame) PL_discard_foreign_frame(frame);
}

/* Runs when any thread or engine ends. The main thread's space goes with the process. */
static void end_thread(void *unused) {
  (void)unused;
  static atomic_llong exits;
  space_slot *slot = PL_thread_self() > MAIN_THREAD ? make_own_slot() : NULL;
  if (!slot) return;
  space_slot ended = *slot;
  *slot = (space_slot){.exit = ++exits};
  close_space(ended.space);
  close_space(ended.late);
  set_exit_flag(slot->exit);
}

static bool has_option(term_t options, const char *name) {
  term_t rest = PL_copy_term_ref(options), option = PL_new_term_ref();
  for (char *text; PL_get_list(rest, option, rest);)
    if (PL_get_atom_chars(option, &text) && strcmp(text, name) == 0) return true;
  return false;
}

static uint32_t changing_flags(thread_space *space, table_entry *entry, term_t options) {
  bool facts = has_option(options, "facts"), monotonic = has_option(options, "monotonic");
  if (!(entry->follows = monotonic || has_option(options, "incremental"))) return 0;
  start_listening(&space->log);
  entry->monotonic = monotonic;
  entry->eager = monotonic && !has_option(options, "lazy");
  return (facts ? STST_DYNAMIC : STST_INCREMENTAL) | (monotonic ? STST_MONOTONIC : 0);
}

/* `list` is empty, or names a mode for each argument. */
static bool configure(thread_space *space, table_entry *entry, term_t list, term_t options) {
  size_t arity = entry->arity;
  term_t rest = PL_copy_term_ref(list), mode = PL_new_term_ref();
  uint32_t *modes = calloc(arity + 1, sizeof *modes);
  if (!modes) return PL_resource_error("memory");
  char *name;
  for (size_t i = 0; i < arity && PL_get_list(rest, mode, rest); i++) {
    if (PL_get_atom_chars(mode, &name)) modes[i] = host_argument_mode(name);
    entry->moded = true;
    entry->has_joins |= modes[i] == STST_MODE_LATTICE;
  }
  uint32_t flags = STST_FRAMELESS_LOADERS | STST_LAZY_STST | changing_flags(space, entry, options) |
                   (entry->moded ? STST_MODES_APART | STST_CONDITIONAL_MODES : STST_OPEN_NEGATION);
  stst_status status =
      stst_configure_table(space->host.space, entry->table, flags, entry->moded ? modes : NULL);
  free(modes);
  /* Continuations that await answers belong to one thread, so a monotonic table does too. */
  bool shared = has_option(options, "shared") && !has_option(options, "monotonic");
  bool ready = check(space, status) && (!shared || share_table(space, entry));
  if (!ready) *entry = (table_entry){0};
  return ready;
}

/* new_table(+Id, +Name, +Arity, +Mode, +ArgumentModes, +Options): unless the thread has that table. */
static foreign_t new_table(term_t id_term, term_t name_term, term_t arity_term, term_t mode_term,
                           term_t argument_modes, term_t options) {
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
  table_entry *entry = &space->entries[id];
  entry->name = name;
  entry->arity = arity;
  return entry->table ||
         (check(space, host_new_table(&space->host, name, arity, mode, id, &entry->table)) &&
          configure(space, entry, argument_modes, options));
}

bool get_table(thread_space *space, term_t term, stst_table *table) {
  size_t id;
  *table = STST_ALL_TABLES;
  if (PL_is_atom(term)) return true;
  if (!PL_get_size_ex(term, &id)) return false;
  return (id < space->entry_capacity && (*table = space->entries[id].table)) ||
         PL_existence_error("table", term);
}

bool bind_subgoal(thread_space *space, stst_frame frame, term_t goal) {
  places arguments;
  if (!template_places(goal, &arguments) || !check(space, host_subgoal(&space->host, frame)))
    return false;
  const stst_token *tokens = space->host.tokens.items;
  return bind_answer(&space->converter, &arguments, goal, &tokens);
}

/* expect_delays */
static foreign_t expect_delays(void) { return delays_in_use = true; }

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

/* set_memory_limit(+Bytes) */
static foreign_t set_memory_limit(term_t bytes_term) {
  thread_space *space;
  uint64_t bytes;
  return get_space(&space) && PL_get_uint64_ex(bytes_term, &bytes) &&
         check(space, stst_set_memory_limit(space->host.space, bytes));
}

void install_spaces(void) {
  static const PL_extension predicates[] = {
      {"new_table", 6, new_table, PL_FA_NOTRACE},
      {"expect_delays", 0, expect_delays, PL_FA_NOTRACE},
      {"space_statistics", 2, space_statistics, PL_FA_NOTRACE},
      {"set_memory_limit", 1, set_memory_limit, PL_FA_NOTRACE},
      {NULL, 0, NULL, 0},
  };
  table_space_flag = PL_new_atom("table_space");
  budget_flag = PL_new_atom("stst_inherited_budget");
  exit_flag = PL_new_atom("stst_exit");
  PL_thread_at_exit(end_thread, NULL, true);
  PL_register_extensions_in_module("stst", predicates);
}
