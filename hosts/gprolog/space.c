/* The space, and the foreign predicates of tables.pl. */

#include "space.h"

#include "modes.h"
#include "suspended.h"

host gprolog;

void throw_error(PlTerm formal, const char *message) {
  PlTerm context = compound("context", 2, (PlTerm[]){Pl_Mk_Variable(), atom(message)});
  Pl_Throw(compound("error", 2, (PlTerm[]){formal, context}));
}

void throw_with_cause(PlTerm formal) {
  char message[STST_MESSAGE_SIZE];
  throw_error(formal, stst_message(gprolog.space, message, sizeof message));
}

void throw_status(stst_status status) {
  throw_with_cause(compound(host_error_name(status), 1, (PlTerm[]){atom("table_space")}));
}

static size_t name_key(void *context, uint64_t key, char *name, size_t capacity) {
  (void)context;
  return host_copy_name(Pl_Atom_Name(key), Pl_Atom_Length(key), name, capacity);
}

PlBool gprolog_open(void) {
  stst_options options = {.size = sizeof options, .name_key = name_key, .compare = compare_symbols};
  gprolog.free_continuation = free_continuation;
  if (stst_open(&options, &gprolog.space) < 0) no_memory();
  return PL_TRUE;
}

PlBool gprolog_new_table(PlLong name, PlLong arity, char *mode, PlLong *result) {
  stst_table table;
  CHECKED(host_new_table(&gprolog, name, arity, mode, 0, &table));
  CHECKED(stst_set_word(gprolog.space, table, table));
  *result = table;
  return PL_TRUE;
}

static stst_table table_or_all(PlTerm table) {
  return Pl_Builtin_Atom(table) ? STST_ALL_TABLES : (stst_table)Pl_Rd_Integer(table);
}

/* `which` is the atom `all`, or a list with a pattern for each argument. A subgoal that is being
 * evaluated goes `later`, or makes this fail. */
PlBool gprolog_abolish(PlTerm table, PlTerm which, PlLong later) {
  uint32_t flags = STST_WITH_DEPENDANTS | (later ? STST_WHEN_COMPLETE : 0);
  bool all = Pl_Builtin_Atom(which);
  flatten_list(which, &gprolog.tokens);
  stst_status status = UNCHECKED(stst_abolish_subgoals(
      gprolog.space, table_or_all(table), all ? NULL : gprolog.tokens.items, gprolog.tokens.length, flags));
  return status != STST_ERROR_STATE && check(status) == STST_OK;
}

PlBool gprolog_statistics(PlTerm table, PlTerm result) {
  host_statistic statistics[HOST_STATISTICS];
  PlTerm items[HOST_STATISTICS];
  CHECKED(host_statistics(&gprolog, table_or_all(table), statistics));
  for (int i = 0; i < HOST_STATISTICS; i++)
    items[i] = compound(statistics[i].name, 1, (PlTerm[]){Pl_Mk_Integer(statistics[i].value)});
  return Pl_Unif(result, Pl_Mk_Proper_List(HOST_STATISTICS, items));
}

PlBool gprolog_set_memory_limit(PlLong bytes) {
  return CHECKED(stst_set_memory_limit(gprolog.space, bytes)) == STST_OK;
}

PlBool gprolog_set_memory_budget(PlLong bytes) {
  return CHECKED(stst_set_memory_budget(gprolog.space, bytes)) == STST_OK;
}
