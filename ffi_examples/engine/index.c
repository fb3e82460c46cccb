#include "index.h"

#include <stdlib.h>

/* A key is a hash of an argument's first symbols, so that f(1) and f(2) differ. */
#define KEY_SYMBOLS 16

/* So few clauses are not worth another index. */
#define FEW_CLAUSES 6

typedef struct {
  uint32_t first, last, count;
} Chain;

typedef struct Index {
  struct Index *other;
  uint32_t position, symbols; /* which argument, and how much of it */
  Map by_key;                 /* places in `chains` */
  ARRAY(Chain) chains;        /* the first has the open clauses */
  ARRAY(uint32_t) next;       /* by clause */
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

static void link_clause(Index *index, Cell head) {
  uint32_t number = PUSH(index->next, NO_CLAUSE);
  uint64_t key, place = 0;
  uint32_t symbols = index->symbols;
  if (symbols && make_key(argument(head, index->position), symbols, &key) == symbols) {
    uint64_t *slot = map_slot(&index->by_key, key);
    place = *slot ? *slot : (*slot = PUSH(index->chains, (Chain){0}));
  }
  Chain *chain = &index->chains.items[place];
  *(chain->count++ ? &index->next.items[chain->last] : &chain->first) = number;
  chain->last = number;
}

void index_clause(Predicate *predicate, Cell head) {
  for (Index *index = predicate->indexes; index; index = index->other) link_clause(index, head);
}

/* With no symbols, every clause is open. */
static Index *find_index(Predicate *predicate, uint32_t position, uint32_t symbols) {
  Index *index = predicate->indexes;
  while (index && (index->position != position || index->symbols != symbols)) index = index->other;
  if (index) return index;
  index = allocate(sizeof *index);
  *index = (Index){predicate->indexes, position, .symbols = symbols};
  PUSH(index->chains, (Chain){.first = NO_CLAUSE});
  for (size_t i = 0, heap_top = heap.count; i < predicate->clauses.count; i++) {
    Cell head, body;
    thaw(predicate->clauses.items[i].code, &head, &body);
    link_clause(index, head);
    heap.count = heap_top;
  }
  return predicate->indexes = index;
}

/* Follows a link, and cuts out the retracted clauses that no call sees any more. The last of a
 * chain stays, for the next clause to hang on. */
static uint32_t follow(const Predicate *predicate, const Index *index, uint32_t *link) {
  while (predicate->garbage && *link != NO_CLAUSE && index->next.items[*link] != NO_CLAUSE &&
         was_retracted(&predicate->clauses.items[*link], predicate->seen_by_all)) {
    *link = index->next.items[*link];
  }
  return *link;
}

static void use_chains(Candidates *candidates, Index *index, size_t keyed) {
  Chain *chains = index->chains.items;
  candidates->index = index;
  candidates->keyed = keyed ? follow(candidates->predicate, index, &chains[keyed].first) : NO_CLAUSE;
  candidates->open = follow(candidates->predicate, index, &chains->first);
}

/* Takes the candidates from one index, if it has fewer than `*count`. Gives the symbols used. */
static uint32_t narrow(Predicate *predicate, Cell goal, uint32_t position, uint32_t symbols,
                       Candidates *candidates, size_t *count) {
  uint64_t key;
  symbols = make_key(argument(goal, position), symbols, &key);
  if (!symbols) return 0;
  Index *index = find_index(predicate, position, symbols);
  size_t keyed = map_get(&index->by_key, key);
  size_t found = index->chains.items->count + (keyed ? index->chains.items[keyed].count : 0);
  if (found < *count) {
    *count = found;
    use_chains(candidates, index, keyed);
  }
  return symbols;
}

static uint32_t *earliest(Candidates *candidates) {
  return candidates->keyed < candidates->open ? &candidates->keyed : &candidates->open;
}

static void advance(const Candidates *candidates, uint32_t *number) {
  const Index *index = candidates->index;
  *number = index ? follow(candidates->predicate, index, &index->next.items[*number]) : *number + 1;
}

/* Looking ahead spares the choice point when only one clause fits the first argument. */
static void skip_mismatches(Candidates *candidates) {
  while (has_candidates(candidates)) {
    uint32_t *number = earliest(candidates);
    const Clause *clause = &candidates->predicate->clauses.items[*number];
    Cell own = clause->first_functor, wanted = candidates->first_functor;
    if ((!own || !wanted || own == wanted) && !was_retracted(clause, candidates->retracts)) return;
    advance(candidates, number);
  }
}

bool open_candidates(Predicate *predicate, Cell goal, Candidates *candidates) {
  if (predicate->garbage && !predicate->readers) tidy_clauses(predicate);
  size_t count = predicate->clauses.count;
  *candidates =
      (Candidates){predicate, NULL, 0, NO_CLAUSE, count, predicate->retracts, first_functor(goal)};
  for (uint32_t i = 0; i < arity_of(predicate->functor) && count > FEW_CLAUSES; i++) {
    uint32_t symbols = narrow(predicate, goal, i, KEY_SYMBOLS, candidates, &count);
    /* Heads such as f(X) and g(X) are all open to a long key, but differ in a short one. */
    if (symbols > 1 && count > FEW_CLAUSES) narrow(predicate, goal, i, 1, candidates, &count);
  }
  if (!candidates->index && predicate->garbage > FEW_CLAUSES) {
    use_chains(candidates, find_index(predicate, 0, 0), 0);
  }
  skip_mismatches(candidates);
  predicate->readers += has_candidates(candidates);
  return has_candidates(candidates);
}

Clause *take_candidate(Candidates *candidates) {
  uint32_t *number = earliest(candidates);
  Clause *clause = &candidates->predicate->clauses.items[*number];
  advance(candidates, number);
  skip_mismatches(candidates);
  return clause;
}

void drop_indexes(Predicate *predicate) {
  while (predicate->indexes) {
    Index *index = predicate->indexes;
    predicate->indexes = index->other;
    map_clear(&index->by_key);
    free(index->chains.items);
    free(index->next.items);
    free(index);
  }
}
