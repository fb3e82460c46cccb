#include "terms.h"

#include "seen.h"

/* gprolog.h gives the tags, but no way to tell one variable from another. An unbound variable is
 * a cell that points to itself, so for a moment we write its number there, under the unused tag. */
_Static_assert(sizeof(PlTerm) == 8, "tags are the low three bits only on 64-bit machines");
enum { TAG_BITS = 3, TAG_MASK = 7, NUMBERED = 6 };

typedef struct {
  PlTerm *items;
  size_t length, capacity;
} term_array;

static term_array pending, variables;

static bool reserve(term_array *terms, size_t more) {
  return HOST_RESERVE(terms->items, terms->capacity, terms->length + more);
}

void no_memory(void) { Pl_Err_Resource(Pl_Create_Atom("memory")); }

static PlTerm dereference(PlTerm term) {
  while ((term & TAG_MASK) == PL_REF && *(PlTerm *)term != term) term = *(PlTerm *)term;
  return term;
}

/* NULL at the end. */
static const PlTerm *list_cell(PlTerm list) {
  list = dereference(list);
  return (list & TAG_MASK) == PL_LST ? (PlTerm *)(list - PL_LST) : NULL;
}

/* Gives the token of `term`, and leaves its arguments pending. */
static stst_status visit(PlTerm term, stst_token *token) {
  int name, arity;
  switch (term & TAG_MASK) {
    case PL_REF:
      if (!reserve(&variables, 1)) return STST_ERROR_MEMORY;
      *token = stst_variable(variables.length);
      *(PlTerm *)term = variables.length << TAG_BITS | NUMBERED;
      variables.items[variables.length++] = term;
      return STST_OK;
    case NUMBERED:
      *token = stst_variable(term >> TAG_BITS);
      return STST_OK;
    case PL_ATM:
      *token = stst_atom(Pl_Rd_Atom(term));
      return STST_OK;
    case PL_INT:
      *token = stst_integer(Pl_Rd_Integer(term));
      return STST_OK;
    case PL_FLT:
      *token = stst_float(Pl_Rd_Float(term));
      return STST_OK;
    case PL_FDV:
      return STST_ERROR_TERM;
  }
  const PlTerm *arguments = Pl_Rd_Compound(term, &name, &arity);
  if (!reserve(&pending, arity)) return STST_ERROR_MEMORY;
  *token = stst_functor(name, arity);
  while (arity > 0) pending.items[pending.length++] = arguments[--arity];
  return STST_OK;
}

/* A compound term that comes again becomes a variable. Its functor's token names that variable,
 * counted from 1, in the upper half of its value. */
static stst_status visit_once(PlTerm term, const token_array *tokens, stst_token *token) {
  if ((term & TAG_MASK) != PL_LST && (term & TAG_MASK) != PL_STC) return visit(term, token);
  ptrdiff_t place = first_seen_at(term, tokens->length);
  if (place < 0) return STST_ERROR_MEMORY;
  if ((size_t)place == tokens->length) return visit(term, token);
  uint64_t *functor = &tokens->items[place].value;
  if (*functor >> 32) {
    *token = stst_variable((*functor >> 32) - 1);
    return STST_OK;
  }
  *functor |= (variables.length + 1) << 32;
  return visit(dereference(Pl_Mk_Variable()), token);
}

/* Flattens `count` terms, and then the elements of `list`. After an error, `*last` is the culprit. */
static inline stst_status flatten_all(const PlTerm *terms, int count, PlTerm list, bool shares,
                                      token_array *tokens, PlTerm *last) {
  stst_status status = STST_OK;
  PlTerm term = list;
  host_clear_tokens(tokens);
  pending.length = variables.length = 0;
  while (status == STST_OK) {
    if (pending.length > 0) {
      term = pending.items[--pending.length];
    } else if (count-- > 0) {
      term = *terms++;
    } else {
      const PlTerm *cell = list_cell(list);
      if (!cell) break;
      term = cell[0];
      list = cell[1];
    }
    stst_token token;
    status = shares ? visit_once(dereference(term), tokens, &token) : visit(dereference(term), &token);
    if (status == STST_OK) status = host_add_token(tokens, token, pending.length);
  }
  for (size_t i = 0; i < variables.length; i++) *(PlTerm *)variables.items[i] = variables.items[i];
  if (status != STST_OK) host_clear_tokens(tokens);
  *last = term;
  return status;
}

bool try_flatten(const PlTerm *terms, int count, token_array *tokens) {
  PlTerm last;
  return flatten_all(terms, count, PL_ATM, false, tokens, &last) == STST_OK &&
         HOST_RESERVE(tokens->items, tokens->capacity, 1);
}

static inline void flatten(const PlTerm *terms, int count, PlTerm list, bool shares,
                           token_array *tokens) {
  PlTerm term;
  stst_status status = flatten_all(terms, count, list, shares, tokens, &term);
  if (status == STST_OK) return;
  if (status == STST_ERROR_TERM) Pl_Err_Type(Pl_Create_Atom("free_of_attvar"), term);
  if (status == STST_ERROR_LIMIT) Pl_Err_Representation(Pl_Create_Atom("tabled_term_size"));
  no_memory();
}

void flatten_arguments(PlTerm goal, token_array *tokens) {
  int name, arity;
  const PlTerm *arguments = Pl_Rd_Callable(goal, &name, &arity);
  flatten(arguments, arity, PL_ATM, false, tokens);
}

void flatten_with_sharing(PlTerm goal, token_array *tokens) {
  int name, arity;
  const PlTerm *arguments = Pl_Rd_Callable(goal, &name, &arity);
  forget_seen();
  flatten(arguments, arity, PL_ATM, true, tokens);
}

void flatten_list(PlTerm list, token_array *tokens) { flatten(NULL, 0, list, false, tokens); }

void flatten_answer(PlTerm answer, PlTerm delays, token_array *tokens) {
  flatten_list(answer, tokens);
  for (const PlTerm *cell; (cell = list_cell(delays)); delays = cell[1])
    if (host_add_token(tokens, stst_delay(Pl_Rd_Integer(cell[0])), 0) < 0) no_memory();
}

PlTerm numbered_variables(void) { return Pl_Mk_Proper_List(variables.length, variables.items); }

/* A sum, or another host's file, may hold a larger one. */
static PlTerm integer(int64_t value) {
  if (value > PL_MAX_INTEGER) Pl_Err_Representation(pl_representation_max_integer);
  if (value < PL_MIN_INTEGER) Pl_Err_Representation(pl_representation_min_integer);
  return Pl_Mk_Integer(value);
}

static PlTerm variable(size_t number) {
  while (variables.length <= number) {
    if (!reserve(&variables, 1)) no_memory();
    variables.items[variables.length++] = Pl_Mk_Variable();
  }
  return variables.items[number];
}

/* Reads backwards, so that a functor finds its arguments built, in order, on top of a stack. */
static const PlTerm *build(const token_array *tokens, int *count) {
  pending.length = variables.length = 0;
  if (!reserve(&pending, tokens->length + 1)) no_memory();
  PlTerm *bottom = pending.items + tokens->length, *top = bottom;
  for (size_t i = tokens->length; i-- > 0;) {
    stst_token token = tokens->items[i];
    PlTerm term;
    if (token.kind == STST_VARIABLE) {
      term = variable(token.value);
    } else if (token.kind == STST_FUNCTOR) {
      term = Pl_Mk_Compound((uint32_t)token.value, token.size, top);
      if (token.value >> 32) Pl_Unif(variable((token.value >> 32) - 1), term);
      top += token.size;
    } else if (token.kind == STST_ATOM) {
      term = Pl_Mk_Atom(token.value);
    } else if (token.kind == STST_INTEGER) {
      term = integer(stst_integer_value(token));
    } else {
      term = Pl_Mk_Float(stst_float_value(token));
    }
    *--top = term;
  }
  *count = bottom - top;
  return top;
}

PlTerm build_list(const token_array *tokens) {
  int count;
  const PlTerm *terms = build(tokens, &count);
  return Pl_Mk_Proper_List(count, terms);
}

PlBool bind_list(PlTerm list, const token_array *tokens) {
  int count;
  const PlTerm *terms = build(tokens, &count);
  for (const PlTerm *cell; (cell = list_cell(list)); list = cell[1])
    if (!Pl_Unif(cell[0], *terms++)) return PL_FALSE;
  return PL_TRUE;
}

PlTerm compound(const char *name, int arity, const PlTerm *arguments) {
  return Pl_Mk_Compound(Pl_Create_Atom(name), arity, arguments);
}

PlTerm atom(const char *name) { return Pl_Mk_Atom(Pl_Create_Allocate_Atom(name)); }
