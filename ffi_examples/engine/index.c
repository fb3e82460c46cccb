#include "index.h"

#include <stdlib.h>

/* A key is a hash of an argument's first symbols, so that f(1) and f(2) differ. */
#define KEY_SYMBOLS 16

/* So few clauses are not worth another index. */
#define FEW_CLAUSES 6

typedef struct {
  uint32_t first, count;
} Chain;

typedef struct Index {
  struct Index *other;
  uint32_t position, symbols; /* which argument, and how much of it */
  Map chains;                 /* by key: the count above the first clause */
  Chain open;
  uint32_t next[];
} Index;

/* Hashes at most `wanted` symbols in prefix order. Gives how many came before a variable, or
 * `wanted` if none did. */
static uint32_t make_key(Cell term, uint32_t wanted, uint64_t *key) {
  struct {
    const Cell *next, *end;
  } stack[KEY_SYMBOLS + 1], *top = stack;
  top->next = &term;
  top->end = &term + 1;
  *key = 1;
  for (uint32_t seen = 0; seen < wanted; seen++) {
    while (top->next == top->end) {
      if (top == stack) return wanted;
      top--;
    }
    Cell part = deref(*top->next++);
    if (tag_of(part) == TAG_REF) return seen;
    *key = mix(*key, functor_of(part)) | 1;
    if (is_compound(part)) {
      top++;
      top->next = slot(part, 0);
      top->end = top->next + arity_of(functor_of(part));
    }
  }
  return wanted;
}

static Index *build_index(Predicate *predicate, uint32_t position, uint32_t symbols) {
  Index *index = allocate(sizeof *index + predicate->clauses.count * sizeof *index->next);
  *index = (Index){predicate->indexes, position, symbols, .open = {NO_CLAUSE, 0}};
  size_t heap_top = heap.count;
  for (uint32_t i = predicate->clauses.count; i--; heap.count = heap_top) {
    Cell head, body;
    uint64_t key;
    thaw(predicate->clauses.items[i].code, &head, &body);
    if (make_key(argument(head, position), symbols, &key) < symbols) {
      index->next[i] = index->open.first;
      index->open = (Chain){i, index->open.count + 1};
    } else {
      uint64_t *chain = map_slot(&index->chains, key);
      index->next[i] = *chain ? (uint32_t)*chain : NO_CLAUSE;
      *chain = ((*chain >> 32) + 1) << 32 | i;
    }
  }
  return predicate->indexes = index;
}

/* Takes the candidates from one index, if it has fewer than `*count`. Gives the symbols used. */
static uint32_t narrow(Predicate *predicate, Cell goal, uint32_t position, uint32_t symbols,
                       Candidates *candidates, size_t *count) {
  uint64_t key;
  symbols = make_key(argument(goal, position), symbols, &key);
  if (!symbols) return 0;
  Index *index = predicate->indexes;
  while (index && (index->position != position || index->symbols != symbols)) index = index->other;
  if (!index) index = build_index(predicate, position, symbols);
  uint64_t chain = map_get(&index->chains, key);
  if ((chain >> 32) + index->open.count < *count) {
    *count = (chain >> 32) + index->open.count;
    candidates->next = index->next;
    candidates->keyed = chain ? (uint32_t)chain : NO_CLAUSE;
    candidates->open = index->open.first;
  }
  return symbols;
}

static uint32_t *earliest(Candidates *candidates) {
  return candidates->keyed < candidates->open ? &candidates->keyed : &candidates->open;
}

static void advance(const Candidates *candidates, uint32_t *number) {
  if (candidates->next) {
    *number = candidates->next[*number];
  } else if (++*number == candidates->predicate->clauses.count) {
    *number = NO_CLAUSE;
  }
}

/* Looking ahead spares the choice point when only one clause fits the first argument. */
static void skip_mismatches(Candidates *candidates) {
  while (candidates->first_functor && has_candidates(candidates)) {
    uint32_t *number = earliest(candidates);
    Cell functor = candidates->predicate->clauses.items[*number].first_functor;
    if (!functor || functor == candidates->first_functor) return;
    advance(candidates, number);
  }
}

void find_candidates(Predicate *predicate, Cell goal, Candidates *candidates) {
  size_t count = predicate->clauses.count;
  uint32_t first = count ? 0 : NO_CLAUSE;
  *candidates = (Candidates){predicate, NULL, first, NO_CLAUSE, first_functor(goal)};
  for (uint32_t i = 0; i < arity_of(predicate->functor) && count > FEW_CLAUSES; i++) {
    uint32_t symbols = narrow(predicate, goal, i, KEY_SYMBOLS, candidates, &count);
    /* Heads such as f(X) and g(X) are all open to a long key, but differ in a short one. */
    if (symbols > 1 && count > FEW_CLAUSES) narrow(predicate, goal, i, 1, candidates, &count);
  }
  skip_mismatches(candidates);
}

const Clause *take_candidate(Candidates *candidates) {
  uint32_t *number = earliest(candidates);
  const Clause *clause = &candidates->predicate->clauses.items[*number];
  advance(candidates, number);
  skip_mismatches(candidates);
  return clause;
}

void drop_indexes(Predicate *predicate) {
  while (predicate->indexes) {
    Index *index = predicate->indexes;
    predicate->indexes = index->other;
    map_clear(&index->chains);
    free(index);
  }
}
