/* Terms: tagged cells on a heap, the trail, unification and copying. Nothing here recurses. */
#ifndef TERM_H
#define TERM_H

#include "atoms.h"

/* A tag in the low 3 bits, and a value. The heap moves as it grows, so cells hold indexes. */
typedef uint64_t Cell;

enum {
  TAG_REF,      /* the index of another cell; an unbound variable refers to itself */
  TAG_COMPOUND, /* the index of a functor cell, which the arguments follow */
  TAG_FUNCTOR,  /* a name and an arity; an atom has arity 0 */
  TAG_SMALL,    /* an integer of 61 bits */
  TAG_MARK,     /* a number that stands for a variable while a term is walked */
  TAG_KEPT,     /* the address of a functor cell outside the heap: a ground term from a table */
};

#define CELL(tag, value) ((Cell)(value) << 3 | (tag))
#define FUNCTOR(name, arity) CELL(TAG_FUNCTOR, (uint64_t)(arity) << 32 | (name))
#define ATOM(name) FUNCTOR(name, 0)

typedef ARRAY(Cell) Cells;
extern Cells heap, trail;

static inline unsigned tag_of(Cell cell) { return cell & 7; }
static inline uint64_t value_of(Cell cell) { return cell >> 3; }
static inline Atom name_of(Cell functor) { return (Atom)value_of(functor); }
static inline uint32_t arity_of(Cell functor) { return value_of(functor) >> 32; }

static inline Cell deref(Cell cell) {
  while (tag_of(cell) == TAG_REF && heap.items[value_of(cell)] != cell) {
    cell = heap.items[value_of(cell)];
  }
  return cell;
}

static inline bool is_compound(Cell cell) {
  return (cell & 3) == TAG_COMPOUND; /* TAG_KEPT has the same two low bits */
}

/* A compound term's functor and arguments. They stay where they are until the heap next grows. */
static inline Cell *cells_of(Cell term) {
  return tag_of(term) == TAG_KEPT ? (Cell *)(term - TAG_KEPT) : &heap.items[value_of(term)];
}

/* The functor of a compound term. Any other term stands for itself. */
static inline Cell functor_of(Cell term) {
  if (tag_of(term) == TAG_COMPOUND) return heap.items[value_of(term)];
  return tag_of(term) == TAG_KEPT ? *cells_of(term) : term;
}

/* Arguments count from 0. */
static inline Cell *slot(Cell term, size_t i) { return &cells_of(term)[1 + i]; }
static inline Cell argument(Cell term, size_t i) { return deref(*slot(term, i)); }

static inline size_t extend_heap(size_t cells) {
  RESERVE(heap, heap.count + cells);
  heap.count += cells;
  return heap.count - cells;
}

static inline Cell new_variable(void) {
  size_t index = extend_heap(1);
  return heap.items[index] = CELL(TAG_REF, index);
}

/* The caller fills in the arguments. */
static inline Cell new_compound(Atom name, size_t arity) {
  size_t index = extend_heap(arity + 1);
  heap.items[index] = FUNCTOR(name, arity);
  return CELL(TAG_COMPOUND, index);
}

/* `arguments` must not point into the heap. */
static inline Cell make_compound(Atom name, size_t arity, const Cell *arguments) {
  Cell term = new_compound(name, arity), *slots = &heap.items[value_of(term) + 1];
  for (size_t i = 0; i < arity; i++) slots[i] = arguments[i];
  return term;
}

static inline void bind(Cell variable, Cell value) {
  heap.items[value_of(variable)] = value;
  PUSH(trail, variable);
}

static inline void undo_bindings(size_t trail_top) {
  while (trail.count > trail_top) {
    Cell variable = POP(trail);
    heap.items[value_of(variable)] = variable;
  }
}

/* A float, or an integer too wide for a cell, is a compound term of two small integers under a
 * reserved name. So unifying, copying and indexing need no case for it. */
typedef struct {
  bool is_float;
  union {
    int64_t integer;
    double real;
  };
} Number;

enum { BOX_SIZE = 3 };

void fill_box(Cell box[BOX_SIZE], Number number);
Cell box_number(Number number);
bool get_number(Cell term, Number *number);

static inline bool needs_box(Number number) {
  return number.is_float || (int64_t)CELL(0, number.integer) >> 3 != number.integer;
}

static inline Cell make_number(Number number) {
  return needs_box(number) ? box_number(number) : CELL(TAG_SMALL, number.integer);
}

static inline bool is_callable(Cell term) {
  Cell functor = functor_of(term);
  return tag_of(functor) == TAG_FUNCTOR && name_of(functor) > ATOM_WIDE;
}

/* Without the occurs check. Both end on cyclic and shared terms. */
bool unify(Cell a, Cell b);
bool identical(Cell a, Cell b);

/* Two terms copied off the heap, with their sharing: a clause, or a suspended consumer.
 * Kept terms are not copied. */
typedef struct {
  size_t count;
  Cell cells[]; /* the two terms come first; indexes count from here */
} Frozen;

/* The caller frees the copy. */
Frozen *freeze(Cell first, Cell second);

/* Copies the terms back to the heap, with fresh variables. */
void thaw(const Frozen *frozen, Cell *first, Cell *second);

#endif
