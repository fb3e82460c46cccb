#include "order.h"

#include <stdlib.h>
#include <stst.h>

#include "arithmetic.h"

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

/* Compares all but the arguments. */
static int compare_symbols(Cell a, Cell b) {
  Number x, y;
  int rank_a = tag_of(a) == TAG_REF ? 0 : get_number(a, &x) ? 1 : 2;
  int rank_b = tag_of(b) == TAG_REF ? 0 : get_number(b, &y) ? 1 : 2;
  if (rank_a != rank_b) return rank_a - rank_b;
  if (rank_a == 0) return COMPARE(a, b);
  if (rank_a == 1) { /* 1.0 is before 1, and -0.0 before 0.0 */
    int order = compare_numbers(x, y);
    if (order) return order;
    return x.is_float != y.is_float ? y.is_float - x.is_float : COMPARE(x.integer, y.integer);
  }
  Cell f = functor_of(a), g = functor_of(b);
  if (arity_of(f) != arity_of(g)) return COMPARE(arity_of(f), arity_of(g));
  return f == g ? 0 : strcmp(atom_name(name_of(f)), atom_name(name_of(g)));
}

int compare_terms(Cell a, Cell b) {
  static Cells pairs;
  pairs.count = 0;
  for (size_t steps = 0;; steps++) {
    if (steps > STST_MAX_TOKENS) die("the terms to compare are cyclic, or too large");
    if (a != b) {
      int order = compare_symbols(a, b);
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
