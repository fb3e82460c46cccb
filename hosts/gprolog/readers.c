/* The foreign predicates that read answers, and the freeing of abolished tables that none reads. */

#include <stdlib.h>

#include "space.h"
#include "suspended.h"

/* A cursor lives in its choice point, which a cut may drop without telling us. Choice points lie on
 * a stack, so those that may still be there are the ones below the newest. */
static struct {
  stst_cursor **items;
  size_t length, capacity;
} cursors;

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
  if (!found || *cursor == STST_END) {
    forget_cursors_from(cursor);
    Pl_No_More_Choice();
  }
  check(status);
  return found && bind_list(answer, tokens);
}

static struct {
  uint64_t *items;
  size_t length, capacity;
} held;

static void hold(uint64_t value) {
  if (!HOST_RESERVE(held.items, held.capacity, held.length + 1)) no_memory();
  held.items[held.length++] = value;
}

/* The library ignores the values that are no delays. */
static void hold_values(const token_array *tokens) {
  for (size_t i = 0; i < tokens->length; i++) hold(tokens->items[i].value);
}

PlBool gprolog_collection_due(void) { return CHECKED(stst_collection_due(gprolog.space)) == STST_DUE; }

/* It has a choice point only to learn how high their stack is. */
PlBool gprolog_collect(PlTerm delays) {
  forget_cursors_from(Pl_Get_Choice_Buffer(stst_cursor *));
  Pl_No_More_Choice();
  held.length = 0;
  flatten_with_sharing(delays, &gprolog.tokens);
  hold_values(&gprolog.tokens);
  for (const continuation *each = continuations_with_delays; each; each = each->next)
    hold_values(&each->terms);
  for (size_t i = 0; i < cursors.length; i++) hold(*cursors.items[i]);
  for (size_t i = 0; i < gprolog.depth; i++) {
    hold(gprolog.loops[i].call.cursor);
    hold(gprolog.loops[i].call.frame);
  }
  return CHECKED(stst_collect(gprolog.space, held.items, held.length)) == STST_OK;
}

/* Gives literal(Clause, Negated, Frame, Cursor) for each stst_literal, and frees those. */
static PlBool list_literals(stst_status status, stst_literal *literals, size_t count, PlTerm *list) {
  *list = Pl_Mk_Proper_List(0, NULL);
  while (status == STST_OK && count-- > 0) {
    stst_literal it = literals[count];
    PlTerm parts[] = {Pl_Mk_Integer(it.clause), Pl_Mk_Boolean(it.negated), Pl_Mk_Integer(it.frame),
                      Pl_Mk_Integer(it.answer)};
    *list = Pl_Mk_List((PlTerm[]){compound("literal", 4, parts), *list});
  }
  free(literals);
  return check(status) == STST_OK;
}

PlBool gprolog_residual(PlLong delay, PlTerm *list) {
  stst_literal *literals = NULL;
  size_t count = 0;
  stst_status status = UNCHECKED(host_residual(&gprolog, delay, &literals, &count));
  return list_literals(status, literals, count, list);
}

PlBool gprolog_residual_program(PlTerm delays, PlTerm *list) {
  stst_literal *literals = NULL;
  size_t count = 0, capacity = 0;
  held.length = 0;
  flatten_list(delays, &gprolog.tokens);
  hold_values(&gprolog.tokens);
  stst_status status;
  do
    status = UNCHECKED(stst_get_residual_program(gprolog.space, held.items, held.length, literals,
                                                 capacity, &count));
  while (status == STST_ERROR_BUFFER && HOST_RESERVE(literals, capacity, count));
  return list_literals(status, literals, count, list);
}
