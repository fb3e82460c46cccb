/* The foreign predicates that read answers, and the freeing of abolished tables that none reads. */

#include <stdlib.h>

#include "space.h"

/* A cursor lives in its choice point, which a cut may drop without telling us. Choice points lie on
 * a stack, so those that may still be there are the ones below the newest. */
static struct {
  stst_cursor **items;
  size_t length, capacity;
} cursors;

static bool delays_seen;

static void forget_cursors_from(const stst_cursor *newest) {
  while (cursors.length > 0 && cursors.items[cursors.length - 1] >= newest) cursors.length--;
}

static void start_reading(stst_cursor *cursor, stst_cursor start) {
  forget_cursors_from(cursor);
  if (!HOST_RESERVE(cursors.items, cursors.capacity, cursors.length + 1)) no_memory();
  cursors.items[cursors.length++] = cursor;
  *cursor = start;
}

/* `*delay` is 0 for an answer that is true. */
PlBool gprolog_read_answer(PlLong start, PlTerm answer, PlLong *delay) {
  token_array *tokens = &gprolog.tokens;
  stst_cursor *cursor = Pl_Get_Choice_Buffer(stst_cursor *);
  if (Pl_Get_Choice_Counter() == 0) start_reading(cursor, start);
  stst_status status = UNCHECKED(host_read(&gprolog, cursor, tokens, NULL));
  bool found = status == STST_OK || status == STST_CONDITIONAL;
  *delay = status == STST_CONDITIONAL ? tokens->items[--tokens->length].value : 0;
  delays_seen |= status == STST_CONDITIONAL;
  if (!found || *cursor == STST_END) {
    forget_cursors_from(cursor);
    Pl_No_More_Choice();
  }
  check(status);
  return found && bind_list(answer, tokens);
}

/* It has a choice point only to learn how high their stack is. */
PlBool gprolog_collect(PlTerm delays) {
  forget_cursors_from(Pl_Get_Choice_Buffer(stst_cursor *));
  Pl_No_More_Choice();
  /* The delays of outer clauses and of suspended ones are out of reach. */
  if (gprolog.depth > 0 && delays_seen) return PL_TRUE;
  delays_seen = false;

  const token_array *listed = &gprolog.tokens;
  flatten_list(delays, &gprolog.tokens);
  uint64_t *held = calloc(cursors.length + gprolog.depth + listed->length + 1, sizeof *held);
  if (!held) no_memory();
  size_t count = 0;
  for (size_t i = 0; i < cursors.length; i++) held[count++] = *cursors.items[i];
  for (size_t i = 0; i < gprolog.depth; i++) held[count++] = gprolog.loops[i].call.cursor;
  for (size_t i = 0; i < listed->length; i++) held[count++] = listed->items[i].value;
  stst_status status = UNCHECKED(stst_collect(gprolog.space, held, count));
  free(held);
  return check(status) == STST_OK;
}

/* Gives literal(Clause, Negated, Frame, Cursor, Delay) for each stst_literal. */
PlBool gprolog_residual(PlLong delay, PlTerm *list) {
  stst_literal *literals = NULL;
  size_t count = 0;
  stst_status status = UNCHECKED(host_residual(&gprolog, delay, &literals, &count));
  *list = Pl_Mk_Proper_List(0, NULL);
  while (status == STST_OK && count-- > 0) {
    stst_literal it = literals[count];
    PlTerm parts[] = {Pl_Mk_Integer(it.clause), Pl_Mk_Boolean(it.negated), Pl_Mk_Integer(it.frame),
                      Pl_Mk_Integer(it.answer), Pl_Mk_Integer(it.delay)};
    *list = Pl_Mk_List((PlTerm[]){compound("literal", 5, parts), *list});
  }
  free(literals);
  return check(status) == STST_OK;
}
