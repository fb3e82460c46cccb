/* The foreign predicates behind library(stst). Spaces and handles cross as integers. */

#include <stdatomic.h>
#include <stdlib.h>

#include "reader.h"
#include "terms.h"

/* One for each Prolog thread or engine. */
typedef struct {
  host host; /* first, so that a reader finds the rest through it */
  converter converter;
  reader *readers;
  unsigned program_version; /* that its tables were computed from */
} thread_space;

static atomic_uint program_version;
static functor_t step_functors[STEP_WAIT + 1], pruned_functor;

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

static void erase_record(uint64_t word) { PL_erase((record_t)(uintptr_t)word); }

/* Raises the Prolog error for a negative status, and returns false. */
static bool raise_status(thread_space *space, stst_status status) {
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

static bool check(thread_space *space, stst_status status) {
  return status >= 0 || raise_status(space, status);
}

static bool get_space(term_t term, thread_space **space) {
  return PL_get_pointer_ex(term, (void **)space);
}

static bool get_handle(term_t term, uint64_t *handle) {
  return PL_get_int64_ex(term, (int64_t *)handle);
}

static bool get_table(term_t term, stst_table *table) {
  *table = STST_ALL_TABLES;
  return PL_is_atom(term) || get_handle(term, table);
}

/* open_space(-Space) */
static foreign_t open_space(term_t result) {
  stst_options options = {
      .size = sizeof options,
      .hold_key = hold_key,
      .release_key = release_key,
      .name_key = name_key,
  };
  thread_space *space = calloc(1, sizeof *space);
  if (!space || stst_open(&options, &space->host.space) < 0) {
    free(space);
    return PL_resource_error("memory");
  }
  space->host.free_continuation = erase_record;
  space->program_version = program_version;
  return PL_unify_pointer(result, space);
}

/* close_space(+Space) */
static foreign_t close_space(term_t space_term) {
  thread_space *space;
  if (!get_space(space_term, &space)) return false;
  while (space->readers) close_reader(space->readers);
  host_close(&space->host);
  free_converter(&space->converter);
  free(space);
  return true;
}

/* new_table(+Space, +Name, +Arity, +Mode, +Id, -Table) */
static foreign_t new_table(term_t space_term, term_t name_term, term_t arity_term, term_t mode_term,
                           term_t id_term, term_t result) {
  thread_space *space;
  atom_t name;
  int arity;
  char *mode;
  uint64_t id;
  stst_table table;
  return get_space(space_term, &space) && PL_get_atom_ex(name_term, &name) &&
         PL_get_integer_ex(arity_term, &arity) &&
         PL_get_chars(mode_term, &mode, CVT_ATOM | CVT_EXCEPTION) && get_handle(id_term, &id) &&
         check(space, host_new_table(&space->host, name, arity, mode, id, &table)) &&
         PL_unify_uint64(result, table);
}

static stst_status abolish(thread_space *space, stst_table table) {
  stst_status status = detach_readers(space->readers, table);
  return status < 0 ? status : stst_abolish_table(space->host.space, table);
}

/* abolish_table(+Space, +TableOrAll): fails if it is being evaluated. */
static foreign_t abolish_table(term_t space_term, term_t table_term) {
  thread_space *space;
  stst_table table;
  if (!get_space(space_term, &space) || !get_table(table_term, &table)) return false;
  stst_status status = abolish(space, table);
  return status != STST_ERROR_STATE && check(space, status);
}

/* program_changed: every thread abolishes its tables before its next evaluation. */
static foreign_t program_changed(void) {
  program_version++;
  return true;
}

static bool abolish_outdated(thread_space *space) {
  unsigned version = program_version;
  if (version == space->program_version || space->host.depth > 0) return true;
  if (!check(space, abolish(space, STST_ALL_TABLES))) return false;
  space->program_version = version;
  return true;
}

static bool unify_step(term_t term, const host_step *step) {
  functor_t functor = step_functors[step->kind];
  if (step->pruned) {
    if (!PL_unify_functor(term, pruned_functor)) return false;
    _PL_get_arg_sz(1, term, term);
  }
  bool runs_clauses = step->kind == STEP_RUN || step->kind == STEP_RESTART;
  int64_t handle = runs_clauses ? step->frame : step->cursor;
  if (step->kind == STEP_RESTART)
    return PL_unify_term(term, PL_FUNCTOR, functor, PL_INT64, handle, PL_INT64, step->word);
  if (step->kind != STEP_RESUME) return PL_unify_term(term, PL_FUNCTOR, functor, PL_INT64, handle);
  term_t saved = PL_new_term_ref();
  return saved && PL_recorded((record_t)(uintptr_t)step->word, saved) &&
         PL_unify_term(term, PL_FUNCTOR, functor, PL_INT64, handle, PL_TERM, saved);
}

/* call_step(+Space, +Table, +Goal, -Step): the steps of a tabled call, on backtracking. Whatever
 * removes this choice point, an exception or a time limit, thereby cuts the generator. */
static foreign_t call_step(term_t space_term, term_t table_term, term_t goal, term_t result,
                           control_t control) {
  thread_space *space;
  stst_table table;
  stst_status status;
  host_step step;
  if (PL_foreign_control(control) == PL_FIRST_CALL) {
    if (!get_space(space_term, &space) || !get_handle(table_term, &table) ||
        !abolish_outdated(space) ||
        !flatten_arguments(&space->converter, goal, &space->host.tokens))
      return false;
    status = host_call(&space->host, table, &step);
    release_tokens(&space->converter, &space->host.tokens);
  } else {
    space = PL_foreign_context_address(control);
    if (PL_foreign_control(control) == PL_PRUNED) {
      host_cut(&space->host, space->host.depth - 1);
      return true;
    }
    status = host_next_step(&space->host, &step);
  }
  if (!check(space, status)) return false;
  bool unified = unify_step(PL_copy_term_ref(result), &step);
  if (step.last) return unified;
  if (unified) PL_retry_address(space);
  host_cut(&space->host, space->host.depth - 1);
  return false;
}

/* read_answer(+Space, +Table, +Cursor, ?Variables): Table is 0 for a consumer. */
static foreign_t read_answer(term_t space_term, term_t table_term, term_t cursor_term,
                             term_t variables, control_t control) {
  reader *reader;
  if (PL_foreign_control(control) == PL_FIRST_CALL) {
    thread_space *space;
    stst_table table;
    stst_cursor cursor;
    if (!get_space(space_term, &space) || !get_handle(table_term, &table) ||
        !get_handle(cursor_term, &cursor))
      return false;
    reader = open_reader(&space->readers, &space->host, table, cursor);
    if (!reader) return PL_resource_error("memory");
  } else {
    reader = PL_foreign_context_address(control);
    if (PL_foreign_control(control) == PL_PRUNED) {
      close_reader(reader);
      return true;
    }
  }
  thread_space *space = (thread_space *)reader->host;
  stst_status status = fill_reader(reader);
  bool found = check(space, status) && status == STST_OK &&
               bind_arguments(&space->converter, variables, &reader->next);
  /* A loader leaves no choice point at its last answer. */
  if (found && (--reader->unread > 0 || !reader->table || fill_reader(reader) != STST_DONE))
    PL_retry_address(reader);
  close_reader(reader);
  return found;
}

/* insert_stops(+Space, +Frame, +Answer): inserts, and succeeds if the generator should stop. */
static foreign_t insert_stops(term_t space_term, term_t frame_term, term_t answer) {
  thread_space *space;
  stst_frame frame;
  if (!get_space(space_term, &space) || !get_handle(frame_term, &frame) ||
      !flatten_arguments(&space->converter, answer, &space->host.tokens))
    return false;
  stst_status status = host_insert(&space->host, frame);
  release_tokens(&space->converter, &space->host.tokens);
  return check(space, status) && status == STST_PRUNED;
}

/* suspend_stops(+Space, +Cursor, +Saved): suspends, and succeeds if the generator should stop. */
static foreign_t suspend_stops(term_t space_term, term_t cursor_term, term_t saved) {
  thread_space *space;
  stst_cursor cursor;
  if (!get_space(space_term, &space) || !get_handle(cursor_term, &cursor)) return false;
  record_t record = PL_record(saved);
  if (!record) return PL_resource_error("memory");
  stst_status status = host_suspend(&space->host, cursor, (uintptr_t)record);
  return check(space, status) && status == STST_PRUNED;
}

/* frame_subgoal(+Space, +Frame, ?Goal) */
static foreign_t frame_subgoal(term_t space_term, term_t frame_term, term_t goal) {
  thread_space *space;
  stst_frame frame;
  if (!get_space(space_term, &space) || !get_handle(frame_term, &frame) ||
      !check(space, host_subgoal(&space->host, frame)))
    return false;
  const stst_token *tokens = space->host.tokens.items;
  return bind_arguments(&space->converter, goal, &tokens);
}

/* space_statistics(+Space, +TableOrAll, -List) */
static foreign_t space_statistics(term_t space_term, term_t table_term, term_t result) {
  thread_space *space;
  stst_table table;
  host_statistic statistics[HOST_STATISTICS];
  term_t list = PL_copy_term_ref(result), item = PL_new_term_ref();
  if (!get_space(space_term, &space) || !get_table(table_term, &table) ||
      !abolish_outdated(space) || !check(space, host_statistics(&space->host, table, statistics)))
    return false;
  for (int i = 0; i < HOST_STATISTICS; i++) {
    if (!PL_unify_list(list, item, list) ||
        !PL_unify_term(item, PL_FUNCTOR_CHARS, statistics[i].name, 1, PL_INT64,
                       (int64_t)statistics[i].value))
      return false;
  }
  return PL_unify_nil(list);
}

/* set_memory_limit(+Space, +Bytes) */
static foreign_t set_memory_limit(term_t space_term, term_t bytes_term) {
  thread_space *space;
  uint64_t bytes;
  return get_space(space_term, &space) && PL_get_uint64_ex(bytes_term, &bytes) &&
         check(space, stst_set_memory_limit(space->host.space, bytes));
}

static functor_t functor(const char *name, size_t arity) {
  return PL_new_functor_sz(PL_new_atom(name), arity);
}

__attribute__((visibility("default"))) install_t install_stst4pl(void) {
  static const PL_extension predicates[] = {
      {"open_space", 1, open_space, 0},
      {"close_space", 1, close_space, 0},
      {"new_table", 6, new_table, 0},
      {"abolish_table", 2, abolish_table, 0},
      {"program_changed", 0, program_changed, 0},
      {"call_step", 4, call_step, PL_FA_NONDETERMINISTIC},
      {"read_answer", 4, read_answer, PL_FA_NONDETERMINISTIC},
      {"insert_stops", 3, insert_stops, 0},
      {"suspend_stops", 3, suspend_stops, 0},
      {"frame_subgoal", 3, frame_subgoal, 0},
      {"space_statistics", 3, space_statistics, 0},
      {"set_memory_limit", 2, set_memory_limit, 0},
      {NULL, 0, NULL, 0},
  };
  install_terms();
  step_functors[STEP_RUN] = functor("run", 1);
  step_functors[STEP_RESTART] = functor("restart", 2);
  step_functors[STEP_RESUME] = functor("resume", 2);
  step_functors[STEP_LOAD] = functor("load", 1);
  step_functors[STEP_WAIT] = functor("wait", 1);
  pruned_functor = functor("pruned", 1);
  PL_register_extensions_in_module("stst", predicates);
}
