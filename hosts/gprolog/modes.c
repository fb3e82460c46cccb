/* Argument modes: the order of terms, and the foreign predicates of modes.pl. */

#include "modes.h"

#include "space.h"

#define ORDER(left, right) (((left) > (right)) - ((left) < (right)))

static int rank(const stst_token *token) {
  if (token->kind == STST_VARIABLE) return 0;
  return token->kind == STST_ATOM ? 2 : token->kind == STST_FUNCTOR ? 3 : 1;
}

/* Wide enough for either kind. */
static long double number(const stst_token *token) {
  if (token->kind == STST_FLOAT) return stst_float_value(*token);
  return stst_integer_value(*token);
}

/* GNU Prolog's own order puts every float before every integer, which would make 2.5 the least of
 * 1 and 2.5. */
int32_t compare_symbols(void *context, const stst_token *left, const stst_token *right) {
  (void)context;
  if (rank(left) != rank(right)) return rank(left) - rank(right);
  if (left->kind == STST_VARIABLE) return ORDER(left->value, right->value);
  if (rank(left) == 1) {
    int by_value = ORDER(number(left), number(right));
    return by_value != 0 ? by_value : ORDER(right->kind == STST_FLOAT, left->kind == STST_FLOAT);
  }
  if (left->size != right->size) return ORDER(left->size, right->size);
  return strcmp(Pl_Atom_Name(left->value), Pl_Atom_Name(right->value));
}

static uint32_t flag_named(const char *name) {
  if (strcmp(name, "apart") == 0) return STST_MODES_APART;
  if (strcmp(name, "incremental") == 0) return STST_INCREMENTAL;
  if (strcmp(name, "monotonic") == 0) return STST_MONOTONIC;
  return strcmp(name, "dynamic") == 0 ? STST_DYNAMIC : 0;
}

PlBool gprolog_configure_table(PlLong table, PlTerm names, PlTerm options) {
  uint32_t modes[MAX_ARITY], count = 0;
  for (const PlTerm *cell; (cell = Pl_Rd_List(names)); names = cell[1])
    modes[count++] = host_argument_mode(Pl_Rd_String(cell[0]));
  uint32_t flags = STST_FRAMELESS_LOADERS | STST_LAZY_STST | (count ? STST_CONDITIONAL_MODES : 0);
  for (const PlTerm *cell; (cell = Pl_Rd_List(options)); options = cell[1])
    flags |= flag_named(Pl_Rd_String(cell[0]));
  return CHECKED(stst_configure_table(gprolog.space, table, flags, count ? modes : NULL)) == STST_OK;
}

PlBool gprolog_present_answer(PlLong frame, PlTerm answer, PlTerm delays, PlTerm *result) {
  static token_array present;
  flatten_answer(answer, delays, &gprolog.tokens);
  if (CHECKED(host_present_answer(&gprolog, frame, &present)) != STST_OK) return PL_FALSE;
  *result = build_list(&present);
  return PL_TRUE;
}

/* For each variable of the frame: the argument, from 1, whose join applies to it, or 0. */
PlBool gprolog_joins(PlLong frame, PlLong variables, PlTerm *list) {
  static uint32_t *places;
  static size_t capacity;
  size_t count;
  if (!HOST_RESERVE(places, capacity, (size_t)variables)) no_memory();
  CHECKED(stst_get_joins(gprolog.space, frame, places, capacity, &count));
  for (*list = Pl_Mk_Proper_List(0, NULL); count-- > 0;)
    *list = Pl_Mk_List((PlTerm[]){Pl_Mk_Integer(places[count]), *list});
  return PL_TRUE;
}

PlBool gprolog_insert_joined_stops(PlLong frame, PlTerm answer, PlTerm delays) {
  const token_array *tokens = &gprolog.tokens;
  flatten_answer(answer, delays, &gprolog.tokens);
  return CHECKED(stst_insert_joined(gprolog.space, frame, tokens->items, tokens->length)) ==
         STST_PRUNED;
}

/* A frame's word says whether its clauses may run again. */
PlBool gprolog_note_running_again(PlLong frame) {
  return frame == STST_UPDATE_RUN || CHECKED(stst_set_word(gprolog.space, frame, true)) == STST_OK;
}

PlBool gprolog_may_run_again(PlLong frame) {
  uint64_t noted;
  return frame != STST_UPDATE_RUN && CHECKED(stst_get_word(gprolog.space, frame, &noted)) == STST_OK && noted;
}
