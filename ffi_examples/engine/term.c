#include "term.h"

#include <string.h>

/* Unification starts to remember the pairs that it has met after this many. */
#define SHORT_UNIFICATION 64

Cells heap, trail;

void fill_box(Cell box[BOX_SIZE], Number number) {
  box[0] = FUNCTOR(number.is_float ? ATOM_FLOAT : ATOM_WIDE, 2);
  box[1] = CELL(TAG_SMALL, (uint64_t)number.integer >> 32);
  box[2] = CELL(TAG_SMALL, (uint32_t)number.integer);
}

Cell box_number(Number number) {
  size_t index = extend_heap(BOX_SIZE);
  fill_box(&heap.items[index], number);
  return CELL(TAG_COMPOUND, index);
}

bool get_number(Cell term, Number *number) {
  if (tag_of(term) == TAG_SMALL) {
    *number = (Number){.integer = (int64_t)term >> 3};
    return true;
  }
  if (!is_compound(term) || is_callable(term)) return false;
  number->is_float = name_of(functor_of(term)) == ATOM_FLOAT;
  number->integer = (int64_t)(value_of(argument(term, 0)) << 32 | value_of(argument(term, 1)));
  return true;
}

/* Cells that a walk has overwritten to note where it has been. */
typedef struct {
  size_t index;
  Cell cell;
} Overwritten;
static ARRAY(Overwritten) overwritten;

static void overwrite(size_t index, Cell cell) {
  PUSH(overwritten, (Overwritten){index, heap.items[index]});
  heap.items[index] = cell;
}

static void restore_overwritten(void) {
  while (overwritten.count) {
    Overwritten old = POP(overwritten);
    heap.items[old.index] = old.cell;
  }
}

/* The compound term that this one was last matched with, or itself. */
static Cell representative(Cell term) {
  while (is_compound(functor_of(term))) term = functor_of(term);
  return term;
}

static inline bool match_leaves(Cell a, Cell b, bool may_bind) {
  if (a == b) return true;
  if (!may_bind) return false;
  /* Of two variables the younger is bound, which keeps chains short. */
  if (tag_of(a) == TAG_REF && (tag_of(b) != TAG_REF || b < a)) {
    bind(a, b);
  } else if (tag_of(b) == TAG_REF) {
    bind(b, a);
  } else {
    return false;
  }
  return true;
}

static inline bool both_compound(Cell a, Cell b) { return is_compound(a) && is_compound(b); }

static bool match_compounds(Cell a, Cell b, bool may_bind) {
  static Cells pairs;
  pairs.count = 0;
  for (size_t met = 0;; met++) {
    a = representative(a);
    b = representative(b);
    if (a != b) {
      Cell functor = functor_of(a);
      if (functor != functor_of(b)) return false;
      if (tag_of(a) == TAG_KEPT && tag_of(b) == TAG_KEPT) {
        if (is_callable(a)) return false; /* equal terms are kept once, but for numbers */
      } else if (met >= SHORT_UNIFICATION) {
        tag_of(a) == TAG_KEPT ? overwrite(value_of(b), a) : overwrite(value_of(a), b);
      }
      const Cell *xs = slot(a, 0), *ys = slot(b, 0);
      for (size_t i = arity_of(functor); i--;) {
        Cell x = deref(xs[i]), y = deref(ys[i]);
        if (both_compound(x, y)) {
          PUSH(pairs, x);
          PUSH(pairs, y);
        } else if (!match_leaves(x, y, may_bind)) {
          return false;
        }
      }
    }
    if (!pairs.count) return true;
    b = POP(pairs);
    a = POP(pairs);
  }
}

static bool match(Cell a, Cell b, bool may_bind) {
  if (!both_compound(a, b)) return match_leaves(a, b, may_bind);
  bool matched = match_compounds(a, b, may_bind);
  restore_overwritten();
  return matched;
}

bool unify(Cell a, Cell b) { return match(deref(a), deref(b), true); }
bool identical(Cell a, Cell b) { return match(deref(a), deref(b), false); }

/* Cheney's algorithm: the copy is its own queue, and what was copied is marked with its place. */
Frozen *freeze(Cell first, Cell second) {
  static Cells copy;
  copy.count = 0;
  PUSH(copy, first);
  PUSH(copy, second);
  for (size_t i = 0; i < copy.count; i++) {
    Cell cell = deref(copy.items[i]);
    if (tag_of(cell) == TAG_REF) {
      overwrite(value_of(cell), CELL(TAG_MARK, i));
      cell = CELL(TAG_REF, i);
    } else if (tag_of(cell) == TAG_MARK) {
      cell = CELL(TAG_REF, value_of(cell));
    } else if (tag_of(cell) == TAG_COMPOUND) {
      if (tag_of(functor_of(cell)) != TAG_MARK) {
        size_t size = arity_of(functor_of(cell)) + 1;
        RESERVE(copy, copy.count + size);
        memcpy(&copy.items[copy.count], &heap.items[value_of(cell)], size * sizeof(Cell));
        overwrite(value_of(cell), CELL(TAG_MARK, copy.count));
        copy.count += size;
      }
      cell = CELL(TAG_COMPOUND, value_of(functor_of(cell)));
    }
    copy.items[i] = cell;
  }
  restore_overwritten();
  Frozen *frozen = allocate(sizeof *frozen + copy.count * sizeof(Cell));
  frozen->count = copy.count;
  memcpy(frozen->cells, copy.items, copy.count * sizeof(Cell));
  return frozen;
}

void thaw(const Frozen *frozen, Cell *first, Cell *second) {
  size_t count = frozen->count, base = extend_heap(count);
  Cell *cells = &heap.items[base];
  for (size_t i = 0; i < count; i++) {
    Cell cell = frozen->cells[i];
    cells[i] = tag_of(cell) <= TAG_COMPOUND ? cell + CELL(0, base) : cell;
  }
  *first = cells[0];
  *second = cells[1];
}
