#include "tokens.h"

#include "kept.h"

Tokens tokens;
static Cells variables;
static Cells pending; /* terms still to flatten, or the indexes of slots still to fill */

static void push_arguments(Cell term) {
  size_t arity = arity_of(functor_of(term));
  RESERVE(pending, pending.count + arity);
  const Cell *cells = cells_of(term);
  for (size_t i = arity; i > 0; i--) pending.items[pending.count++] = cells[i];
}

static stst_token token_of(Cell term, bool by_reference) {
  Number number;
  switch (tag_of(term)) {
    case TAG_REF:
      heap.items[value_of(term)] = CELL(TAG_MARK, variables.count);
      return stst_variable(PUSH(variables, term));
    case TAG_MARK:
      return stst_variable(value_of(term));
    case TAG_FUNCTOR:
      return stst_atom(name_of(term));
    case TAG_SMALL:
      return stst_integer((int64_t)term >> 3);
  }
  if (!is_callable(term) && get_number(term, &number)) {
    return number.is_float ? stst_float(number.real) : stst_integer(number.integer);
  }
  if (by_reference && tag_of(term) == TAG_KEPT) return stst_reference(reference_of(term));
  push_arguments(term);
  return stst_functor(name_of(functor_of(term)), arity_of(functor_of(term)));
}

static void flatten_pending(bool by_reference) {
  RESERVE(tokens, 1); /* to some calls, NULL means any arguments */
  tokens.count = variables.count = 0;
  while (pending.count) {
    if (tokens.count + pending.count > STST_MAX_TOKENS) {
      die("a term is cyclic, or too large: the limit is %d symbols", STST_MAX_TOKENS);
    }
    stst_token token = token_of(deref(POP(pending)), by_reference);
    PUSH(tokens, token);
  }
  for (size_t i = 0; i < variables.count; i++) {
    heap.items[value_of(variables.items[i])] = variables.items[i];
  }
}

void flatten_arguments(Cell term) {
  push_arguments(term);
  flatten_pending(true);
}

void flatten_answer(Cell tuple, Cell delays) {
  flatten_arguments(tuple);
  for (; delays != ATOM(ATOM_NIL); delays = argument(delays, 1)) {
    PUSH(tokens, stst_delay(value_of(argument(delays, 0))));
  }
}

bool is_ground(Cell goal) {
  flatten_arguments(goal);
  return !variables.count;
}

void spell_out(Cell term) {
  PUSH(pending, term);
  flatten_pending(false);
}

static Cell open_compound(Atom name, size_t arity) {
  Cell term = new_compound(name, arity);
  RESERVE(pending, pending.count + arity);
  for (size_t i = arity; i > 0; i--) pending.items[pending.count++] = value_of(term) + i;
  return term;
}

static void fill_pending_slots(void) {
  variables.count = 0;
  for (const stst_token *token = tokens.items; pending.count; token++) {
    size_t index = POP(pending);
    Cell term;
    if (token->kind == STST_FUNCTOR) {
      term = open_compound(token->value, token->size);
    } else if (token->kind == STST_ATOM) {
      term = ATOM(token->value);
    } else if (token->kind == STST_VARIABLE) {
      if (token->value == variables.count) PUSH(variables, CELL(TAG_REF, index));
      term = variables.items[token->value];
    } else if (token->kind == STST_REFERENCE) {
      term = kept_term(token->value);
    } else {
      term = make_number(number_of(*token));
    }
    heap.items[index] = term;
  }
}

Cell build_term(Atom name, size_t arity) {
  Cell term = arity ? open_compound(name, arity) : ATOM(name);
  fill_pending_slots();
  return term;
}

Cell variable_tuple(void) { return make_compound(ATOM_TUPLE, variables.count, variables.items); }

void bind_tuple(Cell tuple) {
  for (size_t i = arity_of(functor_of(tuple)); i--;) {
    Cell variable = argument(tuple, i);
    PUSH(trail, variable);
    PUSH(pending, value_of(variable));
  }
  fill_pending_slots();
}
