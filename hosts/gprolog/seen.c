#include "seen.h"

#include <stdbool.h>
#include <stdlib.h>

enum { FIRST_BITS = 8 };

/* An entry of an earlier walk is free, so nothing needs clearing. */
typedef struct {
  uint64_t term, walk;
  uint32_t place;
} entry;

static entry *entries;
static uint64_t walk;
static size_t count;
static int bits;

static entry *probe(uint64_t term) {
  for (size_t i = term * 0x9E3779B97F4A7C15 >> (64 - bits);; i++) {
    entry *found = &entries[i & (((size_t)1 << bits) - 1)];
    if (found->walk != walk || found->term == term) return found;
  }
}

static bool grow(void) {
  entry *old = entries, *larger = calloc((size_t)1 << (old ? bits + 1 : FIRST_BITS), sizeof *old);
  if (!larger) return false;
  size_t old_size = old ? (size_t)1 << bits : 0;
  bits = old ? bits + 1 : FIRST_BITS;
  entries = larger;
  for (size_t i = 0; i < old_size; i++)
    if (old[i].walk == walk) *probe(old[i].term) = old[i];
  free(old);
  return true;
}

void forget_seen(void) {
  walk++;
  count = 0;
}

ptrdiff_t first_seen_at(uint64_t term, uint32_t place) {
  if ((!entries || 2 * count >> bits) && !grow()) return -1;
  entry *found = probe(term);
  if (found->walk != walk) {
    *found = (entry){term, walk, place};
    count++;
  }
  return found->place;
}
