#include "fingerprint.h"

#include <inttypes.h>
#include <stdio.h>

#include "modes.h"
#include "reach.h"

static uint64_t sum; /* so that the order of predicates does not count */

/* The numbers of atoms differ from run to run, so their names stand for them. */
static uint64_t add_cell(uint64_t hash, Cell cell) {
  if (tag_of(cell) != TAG_FUNCTOR) return mix(hash, cell);
  for (const char *name = atom_name(name_of(cell)); *name; name++) hash = mix(hash, *name & 0xFF);
  return mix(hash, FUNCTOR(0, arity_of(cell)));
}

static void add_predicate(Predicate *predicate) {
  if (predicate->origin != PROGRAMS_OWN || predicate->clauses.count == predicate->garbage) return;
  uint64_t hash = 1;
  for (size_t i = 0; predicate->modes && i < arity_of(predicate->functor); i++) {
    hash = add_cell(hash, predicate->modes->joins[i]);
  }
  for (size_t i = 0; i < predicate->clauses.count; i++) {
    if (predicate->clauses.items[i].retracted) continue;
    const Frozen *code = predicate->clauses.items[i].code;
    for (size_t j = 0; j < code->count; j++) hash = add_cell(hash, code->cells[j]);
  }
  sum += hash;
}

static bool is_tabled(const Predicate *predicate) { return predicate->mode; }

const char *fingerprint(void) {
  static char text[17];
  sum = 0;
  if (!visit_reachable(is_tabled, add_predicate)) {
    sum = 0;
    for (Predicate *each = NULL; (each = next_predicate(each));) add_predicate(each);
  }
  snprintf(text, sizeof text, "%016" PRIx64, sum);
  return text;
}
