/* The foreign predicates of evaluation.pl. */

#include <stdlib.h>

#include "space.h"

/* Looking a name up at each step would cost more than the step. */
#define STEP(name, ...)                                                       \
  __extension__({                                                             \
    static int key;                                                           \
    PlTerm arguments[] = {__VA_ARGS__};                                       \
    if (!key) key = Pl_Create_Atom(name);                                     \
    Pl_Mk_Compound(key, sizeof arguments / sizeof *arguments, arguments);     \
  })

static PlTerm step_term(const host_step *step) {
  PlTerm cursor = Pl_Mk_Integer(step->cursor);
  if (step->kind == STEP_RUN) return STEP("run", Pl_Mk_Integer(step->frame));
  if (step->kind == STEP_RESTART) return STEP("restart", Pl_Mk_Integer(step->frame));
  if (step->kind == STEP_RESUME)
    return STEP("resume", cursor, build_list((token_array *)(uintptr_t)step->word));
  PlTerm last = step->kind == STEP_LOAD ? STEP("load", cursor)
                                        : STEP("wait", cursor, Pl_Mk_Integer(step->frame));
  return STEP("last", step->pruned ? STEP("pruned", last) : last);
}

PlBool gprolog_cut(PlLong depth) {
  if ((size_t)depth < gprolog.depth) UNCHECKED((host_cut(&gprolog, depth), STST_OK));
  return PL_TRUE;
}

PlBool gprolog_first_step(PlLong depth, PlLong negated, PlLong table, PlTerm goal, PlTerm *answer,
                          PlTerm *result) {
  host_step step;
  gprolog_cut(depth);
  flatten_arguments(goal, &gprolog.tokens);
  *answer = numbered_variables();
  CHECKED((negated ? host_call_negated : host_call)(&gprolog, table, &step));
  *result = step_term(&step);
  return PL_TRUE;
}

PlBool gprolog_demand(PlLong frame, PlLong cursor, PlTerm *result) {
  host_step step;
  CHECKED(host_demand(&gprolog, frame, cursor, &step));
  *result = step_term(&step);
  return PL_TRUE;
}

PlBool gprolog_next_step(PlLong depth, PlTerm *result) {
  host_step step;
  gprolog_cut(depth);
  if (gprolog.depth < (size_t)depth)
    throw_error(compound("existence_error", 2, (PlTerm[]){atom("evaluation"), atom("abandoned")}),
                "tables were used at a break");
  CHECKED(host_next_step(&gprolog, &step));
  *result = step_term(&step);
  return PL_TRUE;
}

PlBool gprolog_subgoal(PlLong frame, PlLong *table, PlTerm *arguments, PlTerm *answer) {
  stst_frame_info info = {.size = sizeof info};
  CHECKED(stst_get_frame_info(gprolog.space, frame, &info));
  CHECKED(host_subgoal(&gprolog, frame));
  *table = info.table;
  *arguments = build_list(&gprolog.tokens);
  *answer = numbered_variables();
  return PL_TRUE;
}

/* Gives what to read in place of `cursor`. */
PlBool gprolog_run_again(PlLong cursor, PlLong *result) {
  stst_cursor reader = cursor;
  stst_generator owner = gprolog.loops[gprolog.depth - 1].owner;
  stst_status status = UNCHECKED(stst_run_again(gprolog.space, owner, &reader));
  if (status == STST_ERROR_STATE) {
    PlTerm parts[] = {atom("run_again"), atom("moded_table"), atom("table_space")};
    throw_with_cause(compound("permission_error", 3, parts));
  }
  *result = reader;
  return check(status) == STST_OK;
}

/* Fails if the generator just goes on. Otherwise it is to stop, or to join the answer. */
PlBool gprolog_insert(PlLong frame, PlTerm answer, PlTerm delays, PlLong *join) {
  flatten_list(answer, &gprolog.tokens);
  for (const PlTerm *cell; (cell = Pl_Rd_List(delays)); delays = cell[1])
    if (host_add_token(&gprolog.tokens, stst_delay(Pl_Rd_Integer(cell[0])), 0) < 0) no_memory();
  stst_status status = CHECKED(host_insert(&gprolog, frame));
  *join = status == STST_JOIN;
  return status == STST_JOIN || status == STST_PRUNED;
}

/* A suspended continuation is a token_array with its tokens behind it. */
static stst_status suspend_tokens(stst_cursor cursor) {
  size_t length = gprolog.tokens.length, bytes = length * sizeof(stst_token);
  token_array *saved = malloc(sizeof *saved + bytes);
  if (!saved) return STST_ERROR_MEMORY;
  *saved = (token_array){memcpy(saved + 1, gprolog.tokens.items, bytes), length, length};
  return host_suspend(&gprolog, cursor, (uintptr_t)saved);
}

PlBool gprolog_suspend(PlLong cursor, PlTerm saved) {
  flatten_with_sharing(saved, &gprolog.tokens);
  CHECKED(suspend_tokens(cursor));
  return PL_TRUE;
}
