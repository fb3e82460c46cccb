/* Part of stst_yaptab.h: ground compound terms, kept once in the engine's cells and outside its
 * stacks. Each is a copy of one of the library's references, and lasts as long as that does. */

#ifdef STST_YAPTAB_KEPT_TERMS

enum {
  STST_YT_FIRST_CHUNK = 4096,
  STST_YT_CHUNKS = 48,
  STST_YT_SIZE_SHIFT = 60,
  STST_YT_LARGE = 15, /* a block of this many cells or more has a power of two */
  STST_YT_CLASSES = STST_YT_LARGE + 64
};

/* A block is a header, the term's cells, and then its boxed numbers. The header is the reference
 * and, above that, the block's class. A large block has its class in one more cell, in front. */
static struct {
  stst_yt_arguments chunks[STST_YT_CHUNKS]; /* each twice the last, so the newest is asked first */
  size_t chunk_count;
  stst_yt_cell *top; /* of the newest chunk */
  size_t largest;    /* block */
  size_t count;      /* of terms */
  stst_yt_cell *spare[STST_YT_CLASSES];
  stst_yt_cell *terms; /* by stst_reference_index; 0 where there is no copy */
  size_t term_capacity;
  stst_token *level; /* the term that is being opened */
  size_t level_capacity;
  uint64_t *wanted; /* references whose copies wait for those of their arguments */
  size_t wanted_capacity;
} stst_yt_kept;

static inline stst_yt_cell *stst_yt_cells_of(stst_yt_cell compound) {
  return IsPairTerm(compound) ? RepPair(compound) : RepAppl(compound);
}

/* The chunk that holds an address, or NULL. */
static inline const stst_yt_arguments *stst_yt_chunk_of(uintptr_t address) {
  const stst_yt_arguments *chunk = stst_yt_kept.chunks + stst_yt_kept.chunk_count;
  while (chunk != stst_yt_kept.chunks) {
    chunk--;
    if (address >= (uintptr_t)chunk->next && address < (uintptr_t)chunk->end) return chunk;
  }
  return NULL;
}

static inline int stst_yt_is_kept(stst_yt_cell compound) {
  const stst_yt_cell *cells = stst_yt_cells_of(compound);
  return !STST_YAPTAB_ON_HEAP(cells) && stst_yt_chunk_of((uintptr_t)cells);
}

static inline uint64_t stst_yt_header_reference(stst_yt_cell header) {
  return header & (((uint64_t)1 << STST_YT_SIZE_SHIFT) - 1);
}

static inline stst_token stst_yt_kept_token(stst_yt_cell compound) {
  return stst_reference(stst_yt_header_reference(stst_yt_cells_of(compound)[-1]));
}

static inline int stst_yt_is_reference(stst_token token) { return token.kind == STST_REFERENCE; }

static inline stst_yt_cell stst_yt_copy_of(uint64_t reference) {
  size_t index = stst_reference_index(reference);
  return index < stst_yt_kept.term_capacity ? stst_yt_kept.terms[index] : 0;
}

STST_YT_APART void stst_yt_add_chunk(size_t cells) {
  stst_yt_arguments *chunk = &stst_yt_kept.chunks[stst_yt_kept.chunk_count];
  size_t size = stst_yt_kept.top ? 2 * (size_t)(chunk[-1].end - chunk[-1].next)
                                 : (size_t)STST_YT_FIRST_CHUNK;
  while (size < cells) size *= 2;
  /* Zeroed, as a stale pointer may lead the search for a header over unused cells. */
  chunk->next = (stst_yt_cell *)calloc(size, sizeof(stst_yt_cell));
  if (!chunk->next) stst_yt_raise(STST_ERROR_MEMORY, "no memory for tabling");
  chunk->end = chunk->next + size;
  stst_yt_kept.top = chunk->next;
  stst_yt_kept.chunk_count++;
}

/* Gives `cells` cells that follow a header. */
static inline stst_yt_cell *stst_yt_new_block(uint64_t reference, size_t cells) {
  size_t size = cells + 1, size_class = size;
  stst_yt_cell *block;
  if (size_class >= STST_YT_LARGE) {
    for (size_class = STST_YT_LARGE, size = 1; size < cells + 2; size *= 2) size_class++;
  }
  if ((block = stst_yt_kept.spare[size_class]) != NULL) {
    stst_yt_kept.spare[size_class] = (stst_yt_cell *)*block;
  } else {
    if (!stst_yt_kept.top ||
        size > (size_t)(stst_yt_kept.chunks[stst_yt_kept.chunk_count - 1].end - stst_yt_kept.top)) {
      stst_yt_add_chunk(size);
    }
    block = stst_yt_kept.top;
    stst_yt_kept.top += size;
    if (size > stst_yt_kept.largest) stst_yt_kept.largest = size;
  }
  if (size_class >= STST_YT_LARGE) {
    *block++ = size_class;
    size_class = STST_YT_LARGE;
  }
  *block = reference | (uint64_t)size_class << STST_YT_SIZE_SHIFT;
  return block + 1;
}

static void stst_yt_free_block(stst_yt_cell *cells) {
  stst_yt_cell *block = cells - 1;
  size_t size_class = *block >> STST_YT_SIZE_SHIFT;
  if (size_class == STST_YT_LARGE) size_class = *--block;
  *block = (stst_yt_cell)stst_yt_kept.spare[size_class];
  stst_yt_kept.spare[size_class] = block;
}

static void stst_yt_release_reference(void *context, uint64_t reference) {
  stst_yt_cell term = stst_yt_copy_of(reference);
  (void)context;
  if (!term) return;
  stst_yt_free_block(stst_yt_cells_of(term));
  stst_yt_kept.terms[stst_reference_index(reference)] = 0;
  stst_yt_kept.count--;
}

/* Copies the opened term, whose arguments have their copies, and take `boxes` more cells. */
static inline stst_yt_cell stst_yt_copy_level(uint64_t reference, size_t boxes) {
  const stst_token *token = stst_yt_kept.level;
  size_t index = stst_reference_index(reference), arity = token->size;
  stst_yt_cell term, *cells, *next, *end, *heap = H;
  if (index >= stst_yt_kept.term_capacity) {
    stst_yt_kept.terms = (stst_yt_cell *)stst_yt_widen(
        stst_yt_kept.terms, &stst_yt_kept.term_capacity, index + 1, sizeof term);
  }
  cells = stst_yt_new_block(reference, (token->value != STST_YAPTAB_PAIR_KEY) + arity + boxes);
  next = stst_yt_start_compound(*token++, cells, &term);
  H = end = next + arity; /* the engine boxes numbers at H */
  for (; next != end; next++, token++) {
    *next = stst_yt_is_reference(*token) ? stst_yt_kept.terms[stst_reference_index(token->value)]
                                         : stst_yt_constant(*token);
    if (!*next) break;
  }
  H = heap;
  if (next != end) {
    stst_yt_free_block(cells);
    stst_yt_refuse_constant();
  }
  stst_yt_kept.count++;
  return stst_yt_kept.terms[index] = term;
}

static inline size_t stst_yt_open_level(uint64_t reference) {
  size_t length;
  for (;;) {
    stst_status status = stst_open_reference(stst_yt_space, reference, stst_yt_kept.level,
                                             stst_yt_kept.level_capacity, &length);
    if (status == STST_OK) return length;
    if (status != STST_ERROR_BUFFER) stst_yt_raise(status, NULL);
    stst_yt_kept.level = (stst_token *)stst_yt_widen(
        stst_yt_kept.level, &stst_yt_kept.level_capacity, length, sizeof(stst_token));
  }
}

/* Copies a term, and first whichever of its subterms have no copy yet. */
STST_YT_APART stst_yt_cell stst_yt_make_copy(uint64_t reference) {
  size_t wanted = 0;
  for (;;) {
    stst_yt_cell term = stst_yt_copy_of(reference);
    if (!term) {
      size_t length = stst_yt_open_level(reference), boxes = 0, before = wanted, i;
      if (wanted + length > stst_yt_kept.wanted_capacity) {
        stst_yt_kept.wanted = (uint64_t *)stst_yt_widen(
            stst_yt_kept.wanted, &stst_yt_kept.wanted_capacity, wanted + length, sizeof reference);
      }
      stst_yt_kept.wanted[wanted++] = reference;
      for (i = 1; i < length; i++) {
        stst_token token = stst_yt_kept.level[i];
        if (!stst_yt_is_reference(token)) {
          boxes += stst_yt_constant_cells(token);
        } else if (!stst_yt_copy_of(token.value)) {
          stst_yt_kept.wanted[wanted++] = token.value;
        }
      }
      if (wanted == before + 1) term = stst_yt_copy_level(stst_yt_kept.wanted[--wanted], boxes);
    }
    if (wanted == 0) return term;
    reference = stst_yt_kept.wanted[--wanted];
  }
}

static inline stst_yt_cell stst_yt_kept_term(uint64_t reference) {
  stst_yt_cell term = stst_yt_copy_of(reference);
  return term ? term : stst_yt_make_copy(reference);
}

/* The reference of the kept term that a word points at or into, whatever its tag; or 0. */
static inline uint64_t stst_yt_reference_around(stst_yt_cell word) {
  const stst_yt_arguments *chunk = stst_yt_chunk_of(word);
  const stst_yt_cell *cells = (const stst_yt_cell *)(word - word % sizeof word);
  size_t steps;
  for (steps = 0; chunk && cells > chunk->next && steps < stst_yt_kept.largest; steps++, cells--) {
    uint64_t reference = stst_yt_header_reference(cells[-1]);
    stst_yt_cell term = stst_yt_copy_of(reference);
    if (term && stst_yt_cells_of(term) == cells) return reference;
  }
  return 0;
}

static void stst_yt_free_kept_terms(void) {
  while (stst_yt_kept.chunk_count > 0) free(stst_yt_kept.chunks[--stst_yt_kept.chunk_count].next);
  free(stst_yt_kept.terms);
  free(stst_yt_kept.level);
  free(stst_yt_kept.wanted);
  memset(&stst_yt_kept, 0, sizeof stst_yt_kept);
}

static void stst_yt_set_hooks(stst_options *options) {
  options->release_reference = stst_yt_release_reference;
}

#else

#define stst_yt_is_kept(compound) ((void)(compound), 0)
#define stst_yt_kept_token(compound) stst_atom(compound)
#define stst_yt_is_reference(token) 0
#define stst_yt_kept_term(reference) ((stst_yt_cell)(reference))
#define stst_yt_reference_around(word) 0
#define stst_yt_free_kept_terms() ((void)0)

static void stst_yt_set_hooks(stst_options *options) { (void)options; }

#endif

int is_kept_term(STST_YAPTAB_CELL term) {
  return !IsVarTerm(term) && !stst_yt_is_atomic(term) && stst_yt_is_kept(term);
}
