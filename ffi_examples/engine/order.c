#include "order.h"

#include <stdlib.h>

#include "arithmetic.h"
#include "tokens.h"

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

static int rank_of(const stst_token *symbol) {
  if (symbol->kind == STST_VARIABLE) return 0;
  return symbol->kind == STST_INTEGER || symbol->kind == STST_FLOAT ? 1 : 2;
}

int32_t compare_symbols(void *context, const stst_token *a, const stst_token *b) {
  (void)context;
  if (rank_of(a) != rank_of(b)) return rank_of(a) - rank_of(b);
  if (rank_of(a) == 0) return COMPARE(a->value, b->value);
  if (rank_of(a) == 1) { /* 1.0 is before 1, and -0.0 before 0.0 */
    Number x = number_of(*a), y = number_of(*b);
    int order = compare_numbers(x, y);
    if (order) return order;
    return x.is_float != y.is_float ? y.is_float - x.is_float : COMPARE(x.integer, y.integer);
  }
  if (a->size != b->size) return COMPARE(a->size, b->size);
  return a->value == b->value ? 0 : strcmp(atom_name(a->value), atom_name(b->value));
}

static stst_token symbol_of(Cell term) {
  Number number;
  if (tag_of(term) == TAG_REF) return stst_variable(value_of(term));
  if (!get_number(term, &number)) {
    return stst_functor(name_of(functor_of(term)), arity_of(functor_of(term)));
  }
  return number.is_float ? stst_float(number.real) : stst_integer(number.integer);
}

int compare_terms(Cell a, Cell b) {
  static Cells pairs;
  pairs.count = 0;
  for (size_t steps = 0;; steps++) {
    if (steps > STST_MAX_TOKENS) die("the terms to compare are cyclic, or too large");
    if (a != b) {
      stst_token x = symbol_of(a), y = symbol_of(b);
      int order = compare_symbols(NULL, &x, &y);
      if (order) return order;
      for (size_t i = is_callable(a) ? arity_of(functor_of(a)) : 0; i--;) {
        PUSH(pairs, argument(a, i));
        PUSH(pairs, argument(b, i));
      }
    }
    if (!pairs.count) return 0;
    b = POP(pairs);
    a = POP(pairs);
  }
}

static int compare_elements(const void *a, const void *b) {
  return compare_terms(*(const Cell *)a, *(const Cell *)b);
}

void sort_terms(Cells *terms, bool unique) {
  if (!terms->count) return;
  qsort(terms->items, terms->count, sizeof(Cell), compare_elements);
  if (!unique) return;
  size_t kept = 1;
  for (size_t i = 1; i < terms->count; i++) {
    if (!identical(terms->items[kept - 1], terms->items[i])) terms->items[kept++] = terms->items[i];
  }
  terms->count = kept;
}
