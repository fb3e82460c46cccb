#include "kept.h"

#include <stdlib.h>

#include "space.h"
#include "tokens.h"

/* By stst_reference_index: the reference, the functor, the arguments, and the numbers' boxes. */
static ARRAY(Cell *) blocks;

/* A cell that is to hold a kept term. */
typedef struct {
  Cell *cell;
  uint64_t reference;
} Hole;

static ARRAY(Hole) holes;

static Cell tagged(const Cell *block) { return (uintptr_t)(block + 1) + TAG_KEPT; }

static bool is_boxed(stst_token token) {
  return (token.kind == STST_FLOAT || token.kind == STST_INTEGER) && needs_box(number_of(token));
}

/* Copies one level of a term, and leaves a hole for each compound argument. */
static Cell *open_block(uint64_t reference) {
  static Tokens level;
  FETCH(level, stst_open_reference(space, reference, level.items, level.room, &level.count));
  size_t size = 1 + level.count;
  for (size_t i = 1; i < level.count; i++) size += is_boxed(level.items[i]) ? 1 + BOX_SIZE : 0;
  Cell *block = allocate(size * sizeof(Cell)), *box = block + 1 + level.count;
  block[0] = reference;
  block[1] = FUNCTOR(level.items[0].value, level.items[0].size);
  for (size_t i = 1; i < level.count; i++) {
    stst_token token = level.items[i];
    if (token.kind == STST_REFERENCE) {
      PUSH(holes, (Hole){&block[1 + i], token.value});
    } else if (is_boxed(token)) {
      box[0] = reference;
      fill_box(box + 1, number_of(token));
      block[1 + i] = tagged(box);
      box += 1 + BOX_SIZE;
    } else {
      block[1 + i] = token.kind == STST_ATOM ? ATOM(token.value) : CELL(TAG_SMALL, token.value);
    }
  }
  return block;
}

static Cell find_or_open(uint64_t reference) {
  size_t index = stst_reference_index(reference);
  while (blocks.count <= index) PUSH(blocks, NULL);
  if (!blocks.items[index]) blocks.items[index] = open_block(reference);
  return tagged(blocks.items[index]);
}

Cell kept_term(uint64_t reference) {
  Cell term = find_or_open(reference);
  while (holes.count) {
    Hole hole = POP(holes);
    *hole.cell = find_or_open(hole.reference);
  }
  return term;
}

void release_reference(void *context, uint64_t reference) {
  (void)context;
  size_t index = stst_reference_index(reference);
  if (index >= blocks.count) return;
  free(blocks.items[index]);
  blocks.items[index] = NULL;
}
