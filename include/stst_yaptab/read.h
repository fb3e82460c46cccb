/* Part of stst_yaptab.h: reading answers.
 *
 * An ans_node_ptr is a cursor, and in the bits above it a count of answers past that cursor.
 * Answers are read a batch at a time. A batch may be forgotten at any moment, and is then read
 * again. */

enum {
  STST_YT_INDEX_SHIFT = 60,
  STST_YT_BATCH_TOKENS = 15, /* so that the count fits; a longer answer is a batch by itself */
  STST_YT_BATCH_BITS = 8,
  STST_YT_RING_TOKENS = 1024
};

/* The answers from `cursor` to `end`. */
typedef struct {
  stst_cursor cursor;
  stst_cursor end;
  size_t count;
  uint64_t lap; /* 0 if every token is an atom or a short integer, and `cells` has it */
  const stst_token *tokens; /* otherwise in the ring, for as long as that lap lasts */
  size_t length;
  stst_yt_cell cells[STST_YT_BATCH_TOKENS];
} stst_yt_batch;

static struct {
  stst_token *ring;
  size_t capacity;
  size_t used;
  uint64_t lap;
  size_t last_length; /* of the answers last read: the next are likely to be like them */
  stst_yt_batch batches[1 << STST_YT_BATCH_BITS];
} stst_yt_reader;

static inline ans_node_ptr stst_yt_node(stst_cursor cursor, size_t index) {
  return (ans_node_ptr)(uintptr_t)(cursor | (uint64_t)index << STST_YT_INDEX_SHIFT);
}

static inline stst_cursor stst_yt_cursor(ans_node_ptr node) {
  return (uintptr_t)node & (((uint64_t)1 << STST_YT_INDEX_SHIFT) - 1);
}

static inline size_t stst_yt_index(ans_node_ptr node) {
  return (uintptr_t)node >> STST_YT_INDEX_SHIFT;
}

static inline stst_yt_batch *stst_yt_slot(stst_cursor cursor) {
  return &stst_yt_reader.batches[stst_yt_hash(cursor, STST_YT_BATCH_BITS)];
}

static inline void stst_yt_forget_batch(stst_yt_batch *batch) { batch->cursor = batch->count = 0; }

static void stst_yt_forget_batches(void) {
  size_t i;
  for (i = 0; i < 1 << STST_YT_BATCH_BITS; i++) stst_yt_forget_batch(&stst_yt_reader.batches[i]);
  free(stst_yt_reader.ring);
  stst_yt_reader.ring = NULL;
  stst_yt_reader.capacity = stst_yt_reader.used = stst_yt_reader.last_length = 0;
}

/* Starts the ring again, with room for `length` tokens twice over. */
STST_YT_APART void stst_yt_next_lap(size_t length) {
  size_t capacity = 2 * length > STST_YT_RING_TOKENS ? 2 * length : (size_t)STST_YT_RING_TOKENS;
  stst_yt_reader.lap++;
  stst_yt_reader.used = 0;
  if (capacity <= stst_yt_reader.capacity) return;
  stst_yt_reader.ring =
      (stst_token *)stst_yt_resize(stst_yt_reader.ring, capacity * sizeof(stst_token));
  stst_yt_reader.capacity = capacity;
}

/* Gives the length of a frame's call, and its tokens if they fit. */
static size_t stst_yt_read_call(stst_frame handle, stst_token *tokens, size_t capacity) {
  size_t length = 0;
  stst_status status = stst_get_subgoal(stst_yt_space, handle, tokens, capacity, &length);
  if (status != STST_ERROR_BUFFER) stst_yt_check(status);
  return length;
}

/* A frame's call, with room for as much again. It borrows the ring, as the buffers may be in
 * use. */
static stst_token *stst_yt_borrow_call(stst_frame handle, size_t *length) {
  stst_yt_next_lap(0);
  *length = stst_yt_read_call(handle, stst_yt_reader.ring, stst_yt_reader.capacity / 2);
  if (2 * *length > stst_yt_reader.capacity) {
    stst_yt_next_lap(*length);
    stst_yt_read_call(handle, stst_yt_reader.ring, *length);
  }
  return stst_yt_reader.ring;
}

/* Makes the cells of a batch, if none of them takes heap. */
static inline int stst_yt_make_cells(stst_yt_batch *batch, const stst_token *token, size_t length) {
  size_t i;
  if (length > STST_YT_BATCH_TOKENS) return 0;
  for (i = 0; i < length; i++, token++) {
    if (token->kind == STST_INTEGER && stst_integer_value(*token) == (int32_t)token->value) {
      batch->cells[i] = MkIntegerTerm((int32_t)token->value);
    } else if (token->kind == STST_ATOM) {
      batch->cells[i] = (stst_yt_cell)token->value;
    } else {
      return 0;
    }
  }
  return 1;
}

/* Reads the batch at `cursor`, of one answer if `singly`. False if there is no answer. */
static inline int stst_yt_read_batch(stst_yt_batch *batch, stst_cursor cursor, int singly) {
  size_t length = stst_yt_reader.last_length, count = 1;
  stst_cursor end = cursor;
  stst_token *tokens;
  stst_status status;
  for (;;) {
    if (stst_yt_reader.used + length + STST_YT_BATCH_TOKENS > stst_yt_reader.capacity) {
      stst_yt_next_lap(length);
    }
    tokens = stst_yt_reader.ring + stst_yt_reader.used;
    status = singly || length > STST_YT_BATCH_TOKENS / 2
                 ? stst_next_answer(stst_yt_space, &end, tokens,
                                    stst_yt_reader.capacity - stst_yt_reader.used, &length)
                 : stst_next_answers(stst_yt_space, &end, tokens, STST_YT_BATCH_TOKENS, &length,
                                     &count);
    if (status == STST_OK) break;
    if (status != STST_ERROR_BUFFER) return stst_yt_check(status) == STST_OK;
    count = 1;
  }
  batch->cursor = cursor;
  batch->end = end;
  batch->count = count;
  stst_yt_reader.last_length = count == 1 ? length : 0;
  if (stst_yt_make_cells(batch, tokens, length)) {
    batch->lap = 0;
  } else {
    batch->lap = stst_yt_reader.lap;
    batch->tokens = tokens;
    batch->length = length;
    stst_yt_reader.used += length;
  }
  return 1;
}

/* Whether the answer that comes `count` after `node` is in the node's batch, and that is here. */
static inline int stst_yt_at_hand(ans_node_ptr node, size_t count) {
  const stst_yt_batch *batch = stst_yt_slot(stst_yt_cursor(node));
  return batch->cursor == stst_yt_cursor(node) && stst_yt_index(node) + count <= batch->count;
}

/* The answer that comes `count` after `node`, with its batch at hand; or NULL. */
STST_YT_APART ans_node_ptr stst_yt_advance(ans_node_ptr node, size_t count) {
  stst_cursor cursor = stst_yt_cursor(node);
  size_t index = stst_yt_index(node) + count;
  while (cursor && cursor != STST_END) {
    stst_yt_batch *batch = stst_yt_slot(cursor);
    if (batch->cursor != cursor && !stst_yt_read_batch(batch, cursor, 0)) break;
    if (index <= batch->count) return stst_yt_node(cursor, index);
    index -= batch->count;
    cursor = batch->end;
  }
  return NULL;
}

ans_node_ptr stst_yt_child(ans_node_ptr node) {
  const stst_yt_batch *batch = stst_yt_slot(stst_yt_cursor(node));
  if (batch->cursor == stst_yt_cursor(node)) {
    if (stst_yt_index(node) < batch->count) {
      return stst_yt_node((uintptr_t)node + ((uint64_t)1 << STST_YT_INDEX_SHIFT), 0);
    }
    if (stst_yt_index(node) == batch->count && batch->end == STST_END) return NULL;
  }
  return stst_yt_cursor(node) == STST_END ? NULL : stst_yt_advance(node, 1);
}

/* The batch of an answer, with its cells or tokens at hand. `*node` is made to name that batch. */
static inline const stst_yt_batch *stst_yt_fetch(ans_node_ptr *node) {
  for (;;) {
    stst_yt_batch *batch;
    if (stst_yt_index(*node) && !stst_yt_at_hand(*node, 0)) *node = stst_yt_advance(*node, 0);
    if (!stst_yt_index(*node)) {
      stst_yt_raise(STST_ERROR_ARGUMENT, "load_answer was not given an answer");
    }
    batch = stst_yt_slot(stst_yt_cursor(*node));
    if (batch->lap == 0 || batch->lap == stst_yt_reader.lap) return batch;
    stst_yt_forget_batch(batch);
  }
}

/* The first token of an answer of `terms` terms, in a batch that has tokens. */
static inline const stst_token *stst_yt_answer_tokens(const stst_yt_batch *batch, ans_node_ptr node,
                                                      size_t terms) {
  size_t before = (stst_yt_index(node) - 1) * terms;
  if (batch->length == batch->count * terms) return batch->tokens + before;
  return stst_yt_skip_terms(batch->tokens, before);
}

static inline void stst_yt_load_cells(const stst_yt_batch *batch, ans_node_ptr node,
                                      stst_yt_cell *subs_ptr) {
  size_t left = subs_ptr[0];
  const stst_yt_cell *cell = batch->cells + (stst_yt_index(node) - 1) * left;
  for (; left > 0; left--) {
    stst_yt_cell *variable = (stst_yt_cell *)subs_ptr[left];
    stst_yt_cell term = *cell++;
    Bind(variable, term);
  }
}

/* Makes so many cells free, and gives where the substitution array then is. */
static inline stst_yt_cell *stst_yt_need_heap(stst_yt_cell *subs_ptr, size_t cells) {
  if (STST_YAPTAB_FREE_CELLS(subs_ptr) >= (ptrdiff_t)cells) return subs_ptr;
#ifdef STST_YAPTAB_GROW
  if ((subs_ptr = STST_YAPTAB_GROW(subs_ptr, cells)) != NULL) return subs_ptr;
#endif
  stst_yt_raise(STST_ERROR_MEMORY, "no room on the heap for a tabled answer");
  return NULL;
}

/* Builds the terms of a substitution array, which are among `length` tokens, and binds it to
 * them. */
STST_YT_WITHIN void stst_yt_bind(const stst_token *token, size_t length, stst_yt_cell *subs_ptr) {
  size_t left = subs_ptr[0], variables = 0, cells = stst_yt_heap_cells(token, length), room;
  stst_yt_reserve(length);
  subs_ptr = stst_yt_need_heap(subs_ptr, cells);
  if (stst_yt_is_copying(0)) {
    length = (size_t)(stst_yt_skip_terms(token, left) - token);
    while (room = (size_t)STST_YAPTAB_FREE_CELLS(subs_ptr) - cells,
           !stst_yt_copy_references(token, length, room)) {
      subs_ptr = stst_yt_need_heap(subs_ptr, cells + 2 * room + 1);
    }
    token = stst_yt_buffers.tokens;
  }
  for (; left > 0; left--) {
    stst_yt_cell *variable = (stst_yt_cell *)subs_ptr[left];
    stst_yt_cell term = stst_yt_is_reference(*token) ? stst_yt_kept_term(token++->value)
                                                     : stst_yt_build_term(&token, &variables);
    Bind(variable, term);
  }
}

/* Loads any answer. */
STST_YT_APART void stst_yt_load_terms(ans_node_ptr node, stst_yt_cell *subs_ptr) {
  const stst_yt_batch *batch = stst_yt_fetch(&node);
  if (batch->lap == 0) {
    stst_yt_load_cells(batch, node, subs_ptr);
  } else {
    const stst_token *token = stst_yt_answer_tokens(batch, node, subs_ptr[0]);
    stst_yt_bind(token, batch->length - (size_t)(token - batch->tokens), subs_ptr);
  }
}

void load_answer(ans_node_ptr ans_node, STST_YAPTAB_CELL *subs_ptr) {
  const stst_yt_batch *batch = stst_yt_slot(stst_yt_cursor(ans_node));
  if (stst_yt_index(ans_node) > 0 && stst_yt_at_hand(ans_node, 0) && batch->lap == 0) {
    stst_yt_load_cells(batch, ans_node, subs_ptr);
  } else {
    stst_yt_load_terms(ans_node, subs_ptr);
  }
}
