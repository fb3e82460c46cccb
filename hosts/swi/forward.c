#include "forward.h"

#include <stdlib.h>

void close_forwarder(forwarder *forwarder) {
  free(forwarder->pattern.items);
  free(forwarder->bindings);
  free(forwarder->numbers);
  free(forwarder->answers.items);
}

/* The end of the term at `token`. Raises `*variables` above each variable in it. */
static inline const stst_token *skip_term(const stst_token *token, size_t *variables) {
  for (size_t left = 1; left > 0; left--, token++) {
    if (token->kind == STST_FUNCTOR) left += token->size;
    if (token->kind == STST_VARIABLE && token->value >= *variables) *variables = token->value + 1;
  }
  return token;
}

stst_status start_forwarding(forwarder *forwarder) {
  forwarder->holes = 0;
  const stst_token *answer = skip_term(forwarder->pattern.items, &forwarder->holes);
  forwarder->variables = forwarder->holes;
  skip_term(answer, &forwarder->variables);
  forwarder->first = answer + 1;
  forwarder->answers.length = forwarder->count = 0;
  return HOST_RESERVE(forwarder->bindings, forwarder->binding_capacity, forwarder->holes + 1)
             ? STST_OK
             : STST_ERROR_MEMORY;
}

/* Numbers the variables again in order of first occurrence. The pattern's own are marked by a size
 * of 1, which tells them from those of the call's answer. */
static stst_status renumber(forwarder *forwarder, size_t start, size_t answer_variables) {
  size_t all = forwarder->variables + answer_variables;
  if (!HOST_RESERVE(forwarder->numbers, forwarder->number_capacity, all)) return STST_ERROR_MEMORY;
  memset(forwarder->numbers, 0, all * sizeof *forwarder->numbers);
  uint32_t met = 0;
  for (size_t i = start; i < forwarder->answers.length; i++) {
    stst_token *token = &forwarder->answers.items[i];
    if (token->kind != STST_VARIABLE) continue;
    uint32_t *number = &forwarder->numbers[token->value + (token->size ? 0 : forwarder->variables)];
    if (*number == 0) *number = ++met;
    *token = stst_variable(*number - 1);
  }
  return STST_OK;
}

stst_status forward_answer(forwarder *forwarder, const stst_token **tokens) {
  const stst_token **bindings = forwarder->bindings;
  const stst_token *end = forwarder->pattern.items + forwarder->pattern.length;
  token_array *answers = &forwarder->answers;
  size_t variables = 0, start = answers->length;
  bindings[0] = *tokens;
  for (size_t i = 0; i < forwarder->holes; i++)
    bindings[i + 1] = skip_term(bindings[i], &variables);
  *tokens = bindings[forwarder->holes];
  for (const stst_token *token = forwarder->first; token < end; token++) {
    bool hole = token->kind == STST_VARIABLE && token->value < forwarder->holes;
    const stst_token *from = hole ? bindings[token->value] : token;
    size_t length = hole ? (size_t)(bindings[token->value + 1] - from) : 1;
    if (answers->length + length - start > STST_MAX_TOKENS) return STST_ERROR_LIMIT;
    if (!HOST_RESERVE(answers->items, answers->capacity, answers->length + length))
      return STST_ERROR_MEMORY;
    stst_token *to = answers->items + answers->length;
    if (length == 1) {
      *to = *from;
    } else {
      memcpy(to, from, length * sizeof *from);
    }
    if (!hole && token->kind == STST_VARIABLE) to->size = 1;
    answers->length += length;
  }
  forwarder->count++;
  bool ground = variables == 0 && forwarder->variables == forwarder->holes;
  return ground ? STST_OK : renumber(forwarder, start, variables);
}
