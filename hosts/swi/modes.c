#include "modes.h"

#include <stdlib.h>

#include "blobs.h"
#include "calls.h"
#include "updates.h"

static int order(uint64_t left, uint64_t right) { return (left > right) - (left < right); }

static int rank(const stst_token *token) {
  return token->kind == STST_VARIABLE ? 0 : token->kind == STST_FUNCTOR ? 2 : 1;
}

/* A functor stands for its name. */
static bool put_symbol(term_t term, const stst_token *token) {
  if (token->kind == STST_INTEGER) return PL_put_int64(term, stst_integer_value(*token));
  if (token->kind == STST_FLOAT) return PL_put_float(term, stst_float_value(*token));
  return token->kind == STST_BLOB ? unify_blob(term, *token) : PL_put_atom(term, token->value);
}

int32_t compare_symbols(void *context, const stst_token *left, const stst_token *right) {
  (void)context;
  if (rank(left) != rank(right)) return rank(left) - rank(right);
  if (left->kind == STST_VARIABLE) return order(left->value, right->value);
  if (left->kind == STST_FUNCTOR && left->size != right->size)
    return order(left->size, right->size);
  if (left->kind == STST_FLOAT && right->kind == STST_FLOAT) {
    if (stst_float_value(*left) < stst_float_value(*right)) return -1;
    if (stst_float_value(*left) > stst_float_value(*right)) return 1;
  }
  /* If the stacks are full, the exception stays for the insertion to find. */
  term_t terms = PL_new_term_refs(2);
  if (!terms || !put_symbol(terms, left) || !put_symbol(terms + 1, right)) return 0;
  int32_t result = PL_compare(terms, terms + 1);
  PL_reset_term_refs(terms);
  return result;
}

static bool unify_joins(thread_space *space, size_t count, term_t result) {
  term_t list = PL_new_nil_ref(), item = PL_new_term_ref();
  uint32_t *arguments = item ? calloc(count + 1, sizeof *arguments) : NULL;
  if (!arguments) return PL_resource_error("memory");
  stst_frame frame = innermost(space)->target.frame;
  bool listed = check(space, stst_get_joins(space->host.space, frame, arguments, count, &count));
  while (listed && count > 0)
    listed = PL_put_int64(item, arguments[--count]) && PL_cons_list(list, item, list);
  free(arguments);
  return listed && PL_unify(result, list);
}

/* present_answer(+Answer, +Delays, ?Present, -Joins): binds the template Present to the stored
 * answer that Answer competes with. Joins is as stst_get_joins gives them. */
static foreign_t present_answer(term_t answer, term_t delays, term_t template, term_t joins) {
  thread_space *space = current_space();
  token_array present = {0};
  places variables;
  if (!template_places(template, &variables) ||
      !flatten_arguments(&space->converter, answer, &space->host.tokens))
    return false;
  stst_status status =
      add_delays(&space->host.tokens, delays)
          ? host_present_answer(&space->host, innermost(space)->target.frame, &present)
          : STST_DONE;
  release_tokens(&space->converter, &space->host.tokens);
  const stst_token *tokens = present.items;
  bool bound = check(space, status) && status == STST_OK &&
               bind_answer(&space->converter, &variables, template, &tokens);
  free(present.items);
  return bound && unify_joins(space, variables.count, joins);
}

/* insert_joined(+Answer, +Delays, -Outcome): as insert_delayed/3. */
static foreign_t insert_joined(term_t answer, term_t delays, term_t outcome) {
  thread_space *space = current_space();
  token_array *tokens = &space->host.tokens;
  stst_frame frame = innermost(space)->target.frame;
  if (!flatten_arguments(&space->converter, answer, tokens)) return false;
  stst_status status = add_delays(tokens, delays)
                           ? stst_insert_joined(space->host.space, frame, tokens->items, tokens->length)
                           : STST_REPEATED;
  release_tokens(&space->converter, tokens);
  if (is_news(space, frame, status)) return PL_unify_atom_chars(outcome, "new");
  return check(space, status) && status == STST_PRUNED && PL_unify_atom_chars(outcome, "stop");
}

void install_modes(void) {
  static const PL_extension predicates[] = {
      {"present_answer", 4, present_answer, PL_FA_NOTRACE},
      {"insert_joined", 3, insert_joined, PL_FA_NOTRACE},
      {NULL, 0, NULL, 0},
  };
  PL_register_extensions_in_module("stst", predicates);
}
