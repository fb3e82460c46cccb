/* The foreign predicates of evaluation.pl. */

#include "facts.h"
#include "space.h"
#include "suspended.h"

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
  if (step->kind == STEP_RESUME) return STEP("resume", cursor, build_continuation(step->word));
  if (step->kind == STEP_EXTEND)
    return STEP("extend", build_list(&gprolog.tokens), build_continuation(step->word));
  if (step->kind == STEP_DERIVE) {
    PlTerm goal = build_list(&gprolog.tokens), answer = numbered_variables();
    return STEP("derive", Pl_Mk_Integer(step->word), goal, answer);
  }
  PlTerm last = step->kind == STEP_LOAD   ? STEP("load", cursor)
                : step->kind == STEP_WAIT ? STEP("wait", cursor, Pl_Mk_Integer(step->frame))
                                          : atom("repeat");
  return STEP("last", step->pruned ? STEP("pruned", last) : last);
}

PlBool gprolog_cut(PlLong depth) {
  if ((size_t)depth < gprolog.depth) UNCHECKED((host_cut(&gprolog, depth), STST_OK));
  return PL_TRUE;
}

PlBool Pl_Blt_G_Read(PlTerm name, PlTerm value);

void unwind(void) {
  if (gprolog.depth == 0) return;
  static int name;
  if (!name) name = Pl_Create_Atom("stst_depth");
  PlTerm depth = Pl_Mk_Variable();
  Pl_Blt_G_Read(Pl_Mk_Atom(name), depth);
  gprolog_cut(interrupted ? 0 : Pl_Rd_Integer(depth));
}

PlBool gprolog_first_step(PlLong depth, PlLong negated, PlLong table, PlTerm goal, PlTerm *answer,
                          PlTerm *result) {
  host_step step;
  gprolog_cut(depth);
  flatten_arguments(goal, &gprolog.tokens);
  *answer = numbered_variables();
  CHECKED((negated ? host_call_negated : host_call)(&gprolog, table, &step));
  *result = step_term(&step);
  if (!step.last && host_is_refreshing(&gprolog)) *result = STEP("refresh", *result);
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
  derives_facts = false;
  CHECKED(host_next_step(&gprolog, &step));
  *result = step_term(&step);
  return PL_TRUE;
}

PlBool gprolog_subgoal(PlLong frame, PlLong *table, PlTerm *arguments, PlTerm *answer) {
  stst_frame_info info = {.size = sizeof info, .table = gprolog.update.table};
  if (frame != STST_UPDATE_RUN) CHECKED(stst_get_frame_info(gprolog.space, frame, &info));
  CHECKED(host_subgoal(&gprolog, frame));
  *table = info.table;
  *arguments = build_list(&gprolog.tokens);
  *answer = numbered_variables();
  return PL_TRUE;
}

/* Gives what to read in place of `cursor`. */
PlBool gprolog_run_again(PlLong cursor, PlLong *result) {
  stst_cursor reader = cursor;
  stst_status status = UNCHECKED(stst_run_again(gprolog.space, host_owner(&gprolog), &reader));
  if (status == STST_ERROR_STATE) {
    PlTerm parts[] = {atom("run_again"), atom("moded_table"), atom("table_space")};
    throw_with_cause(compound("permission_error", 3, parts));
  }
  *result = reader;
  return check(status) == STST_OK;
}

/* Fails if every answer was passed on. Otherwise the rest are to be read as usual. */
PlBool gprolog_forward(PlLong start, PlLong frame, PlTerm pattern, PlTerm delays, PlLong *rest) {
  const token_array *tokens = &gprolog.tokens;
  stst_cursor cursor = start;
  stst_status status;
  flatten_answer(pattern, delays, &gprolog.tokens);
  do
    status = CHECKED(stst_forward_answers(gprolog.space, &cursor, frame, tokens->items, tokens->length));
  while (status == STST_OK);
  *rest = cursor;
  return status == STST_JOIN || status == STST_PRUNED;
}

/* Fails if the generator just goes on. Otherwise it is to stop, or to join the answer. */
PlBool gprolog_insert(PlLong frame, PlTerm answer, PlTerm delays, PlLong *join) {
  flatten_answer(answer, delays, &gprolog.tokens);
  stst_status status = CHECKED(host_insert(&gprolog, frame));
  *join = status == STST_JOIN;
  return status == STST_JOIN || status == STST_PRUNED;
}

PlBool gprolog_suspend(PlLong cursor, PlTerm saved, PlTerm delays) {
  uint64_t word = keep_continuation(saved, delays);
  CHECKED(host_suspend(&gprolog, cursor, word));
  return PL_TRUE;
}

PlBool gprolog_goal_variables(PlTerm goal, PlTerm *variables) {
  flatten_arguments(goal, &gprolog.tokens);
  *variables = numbered_variables();
  return PL_TRUE;
}

/* It follows gprolog_goal_variables. Fails if the call has to be made as usual. */
PlBool gprolog_await(PlLong table, PlTerm saved, PlTerm delays) {
  uint64_t word = keep_continuation(saved, delays);
  stst_status status = UNCHECKED(host_await(&gprolog, table, word));
  return status != STST_ERROR_STATE && check(status) >= 0;
}

PlBool gprolog_derives_facts(void) { return derives_facts = true; }
