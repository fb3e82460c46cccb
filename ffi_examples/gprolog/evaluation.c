/* The foreign predicates of evaluation.pl. */

#include "space.h"
#include "waiters.h"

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
    return STEP("resume", cursor, build_list(&((waiter *)(uintptr_t)step->word)->continuation));
  PlTerm last = step->kind == STEP_LOAD ? STEP("load", cursor) : STEP("wait", cursor);
  return STEP("last", step->pruned ? STEP("pruned", last) : last);
}

PlBool gprolog_cut(PlLong depth) {
  if ((size_t)depth < gprolog.depth) UNCHECKED((host_cut(&gprolog, depth), STST_OK));
  return PL_TRUE;
}

PlBool gprolog_first_step(PlLong depth, PlLong table, PlTerm goal, PlTerm *answer, PlTerm *result) {
  host_step step;
  gprolog_cut(depth);
  flatten_arguments(goal, &gprolog.tokens);
  *answer = numbered_variables();
  CHECKED(host_call(&gprolog, table, &step));
  *result = step_term(&step);
  return PL_TRUE;
}

PlBool gprolog_next_step(PlLong depth, PlTerm *result) {
  host_step step;
  gprolog_cut(depth);
  if (gprolog.depth < (size_t)depth)
    throw_error(compound("existence_error", 2, (PlTerm[]){atom("evaluation"), atom("abandoned")}),
                "tables were used at a break");
  CHECKED(next_step(&gprolog, &step));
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

/* The cursor lives in the choice point, which a cut may drop without telling us. */
static stst_status read_answer(stst_cursor *cursor) {
  stst_status status = UNCHECKED(host_read(&gprolog, cursor, &gprolog.tokens, NULL));
  if (status != STST_OK || UNCHECKED(stst_peek_answer(gprolog.space, *cursor)) == STST_DONE)
    Pl_No_More_Choice();
  if (status == STST_ERROR_STALE)
    throw_error(compound("existence_error", 2, (PlTerm[]){atom("table"), atom("abolished")}),
                "a call had not read all its answers");
  return check(status);
}

PlBool gprolog_read_answer(PlLong start, PlTerm answer) {
  stst_cursor *cursor = Pl_Get_Choice_Buffer(stst_cursor *);
  if (Pl_Get_Choice_Counter() == 0) *cursor = start;
  return read_answer(cursor) == STST_OK && bind_list(answer, &gprolog.tokens);
}

typedef struct {
  stst_consumer consumer;
  waiter *note;
} noted_reader;

PlBool gprolog_read_and_run_again(PlLong start, PlLong owner, PlTerm answer) {
  noted_reader *reader = Pl_Get_Choice_Buffer(noted_reader *);
  if (Pl_Get_Choice_Counter() == 0) {
    reader->consumer = start;
    if (CHECKED(leave_note(&gprolog, owner, &reader->consumer, &reader->note)) == STST_PRUNED) {
      Pl_No_More_Choice();
      return PL_FALSE;
    }
  }
  waiter *note = reader->note;
  stst_status status = read_answer(&reader->consumer);
  if (status == STST_WAIT) note->wanted_more = true;
  return status == STST_OK && bind_list(answer, &gprolog.tokens);
}

PlBool gprolog_insert_stops(PlLong frame, PlTerm answer) {
  flatten_list(answer, &gprolog.tokens);
  return CHECKED(host_insert(&gprolog, frame)) == STST_PRUNED;
}

PlBool gprolog_suspend(PlLong cursor, PlTerm saved) {
  flatten_arguments(saved, &gprolog.tokens);
  CHECKED(suspend_continuation(&gprolog, cursor));
  return PL_TRUE;
}
