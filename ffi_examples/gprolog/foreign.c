/* The foreign predicates that evaluation.pl declares. GNU Prolog has one thread and never
 * collects atoms, so there is one space and its keys need no holding. */

#include <stdlib.h>

#include "terms.h"

static host gprolog;

static PlTerm compound(const char *name, int arity, const PlTerm *arguments) {
  return Pl_Mk_Compound(Pl_Create_Atom(name), arity, arguments);
}

static PlTerm atom(const char *name) { return Pl_Mk_Atom(Pl_Create_Allocate_Atom(name)); }

static void throw_error(PlTerm formal, const char *message) {
  PlTerm context = compound("context", 2, (PlTerm[]){Pl_Mk_Variable(), atom(message)});
  Pl_Throw(compound("error", 2, (PlTerm[]){formal, context}));
}

static stst_status check(stst_status status) {
  char message[STST_MESSAGE_SIZE];
  if (status >= 0) return status;
  stst_message(gprolog.space, message, sizeof message);
  throw_error(compound(host_error_name(status), 1, (PlTerm[]){atom("table_space")}), message);
  return status;
}

static size_t name_key(void *context, uint64_t key, char *name, size_t capacity) {
  (void)context;
  return host_copy_name(Pl_Atom_Name(key), Pl_Atom_Length(key), name, capacity);
}

/* A suspended continuation is a token_array with its tokens behind it. */
static void free_continuation(uint64_t word) { free((void *)(uintptr_t)word); }

static stst_table table_or_all(PlTerm table) {
  return Pl_Builtin_Atom(table) ? STST_ALL_TABLES : (stst_table)Pl_Rd_Integer_Check(table);
}

PlBool gprolog_open(void) {
  stst_options options = {.size = sizeof options, .name_key = name_key};
  gprolog.free_continuation = free_continuation;
  if (stst_open(&options, &gprolog.space) < 0) Pl_Err_Resource(Pl_Create_Atom("memory"));
  return PL_TRUE;
}

PlBool gprolog_new_table(PlLong name, PlLong arity, char *mode, PlLong *result) {
  stst_table table;
  check(host_new_table(&gprolog, name, arity, mode, 0, &table));
  check(stst_set_word(gprolog.space, table, table));
  *result = table;
  return PL_TRUE;
}

static PlTerm step_term(const host_step *step) {
  PlTerm frame = Pl_Mk_Integer(step->frame), cursor = Pl_Mk_Integer(step->cursor);
  if (step->kind == STEP_RUN) return compound("run", 1, &frame);
  if (step->kind == STEP_RESTART) {
    check(host_subgoal(&gprolog, step->frame));
    PlTerm table = Pl_Mk_Integer(step->word), arguments = build_list(&gprolog.tokens);
    flatten_list(arguments, &gprolog.tokens);
    return compound("restart", 4, (PlTerm[]){frame, table, arguments, flattened_variables()});
  }
  if (step->kind == STEP_RESUME)
    return compound("resume", 2, (PlTerm[]){cursor, build_list((void *)(uintptr_t)step->word)});
  PlTerm last = compound(step->kind == STEP_LOAD ? "load" : "wait", 1, &cursor);
  if (step->pruned) last = compound("pruned", 1, &last);
  return compound("last", 1, &last);
}

PlBool gprolog_first_step(PlLong table, PlTerm arguments, PlTerm *variables, PlTerm *result) {
  host_step step;
  flatten_list(arguments, &gprolog.tokens);
  *variables = flattened_variables();
  check(host_call(&gprolog, table, &step));
  *result = step_term(&step);
  return PL_TRUE;
}

PlBool gprolog_next_step(PlTerm *result) {
  host_step step;
  check(host_next_step(&gprolog, &step));
  *result = step_term(&step);
  return PL_TRUE;
}

PlBool gprolog_cut(PlLong depth) {
  host_cut(&gprolog, depth);
  return PL_TRUE;
}

/* The cursor lives in the choice point, which a cut may drop without telling us. */
PlBool gprolog_read_answer(PlLong start, PlTerm variables) {
  stst_cursor *cursor = Pl_Get_Choice_Buffer(stst_cursor *);
  if (Pl_Get_Choice_Counter() == 0) *cursor = start;
  stst_status status = host_read(&gprolog, cursor, &gprolog.tokens, NULL);
  if (status != STST_OK || stst_peek_answer(gprolog.space, *cursor) == STST_DONE)
    Pl_No_More_Choice();
  if (status == STST_ERROR_STALE)
    throw_error(compound("existence_error", 2, (PlTerm[]){atom("table"), atom("abolished")}),
                "a call had not read all its answers");
  return check(status) == STST_OK && Pl_Unif(variables, build_list(&gprolog.tokens));
}

PlBool gprolog_insert_stops(PlLong frame, PlTerm answer) {
  flatten_list(answer, &gprolog.tokens);
  return check(host_insert(&gprolog, frame)) == STST_PRUNED;
}

PlBool gprolog_suspend(PlLong cursor, PlTerm continuation) {
  flatten_list(continuation, &gprolog.tokens);
  size_t length = gprolog.tokens.length, bytes = length * sizeof(stst_token);
  token_array *saved = malloc(sizeof *saved + bytes);
  if (!saved) Pl_Err_Resource(Pl_Create_Atom("memory"));
  *saved = (token_array){memcpy(saved + 1, gprolog.tokens.items, bytes), length, length};
  check(host_suspend(&gprolog, cursor, (uintptr_t)saved));
  return PL_TRUE;
}

/* Fails if the table is being evaluated. */
PlBool gprolog_abolish(PlTerm table) {
  stst_status status = stst_abolish_table(gprolog.space, table_or_all(table));
  return status != STST_ERROR_STATE && check(status) == STST_OK;
}

PlBool gprolog_statistics(PlTerm table, PlTerm result) {
  host_statistic statistics[HOST_STATISTICS];
  PlTerm items[HOST_STATISTICS];
  check(host_statistics(&gprolog, table_or_all(table), statistics));
  for (int i = 0; i < HOST_STATISTICS; i++)
    items[i] = compound(statistics[i].name, 1, (PlTerm[]){Pl_Mk_Integer(statistics[i].value)});
  return Pl_Unif(result, Pl_Mk_Proper_List(HOST_STATISTICS, items));
}

PlBool gprolog_set_memory_limit(PlLong bytes) {
  return check(stst_set_memory_limit(gprolog.space, bytes)) == STST_OK;
}
