/* Part of stst_yaptab.h: the room in which one call or answer is converted. */

enum { STST_YT_LARGE_BUFFER = 65536 };

/* The arguments of a compound term that are still to be read or built. */
typedef struct {
  stst_yt_cell *next;
  stst_yt_cell *end;
} stst_yt_arguments;

/* A term of N tokens has at most N variables and N open compound terms, so one size serves. */
static struct {
  size_t capacity;
  stst_token *tokens;
  stst_yt_cell **variables;
  stst_yt_arguments *open;
  stst_yt_cell *marks; /* while a term is flattened, its nth variable is bound to the nth of these */
  size_t marked;       /* how many are, if an error may be raised */
} stst_yt_buffers;

static inline void stst_yt_unmark(size_t count) {
  stst_yt_cell **variable = stst_yt_buffers.variables;
  for (; count > 0; count--, variable++) **variable = (stst_yt_cell)*variable;
  stst_yt_buffers.marked = 0;
}

STST_YT_APART void stst_yt_grow_buffers(size_t tokens) {
  size_t capacity = stst_yt_buffers.capacity ? stst_yt_buffers.capacity : 64;
  if (tokens > STST_MAX_TOKENS) stst_yt_raise(STST_ERROR_LIMIT, "a term is too large to table");
  while (capacity < tokens) capacity *= 2;
  stst_yt_buffers.tokens =
      (stst_token *)stst_yt_resize(stst_yt_buffers.tokens, capacity * sizeof(stst_token));
  stst_yt_buffers.variables =
      (stst_yt_cell **)stst_yt_resize(stst_yt_buffers.variables, capacity * sizeof(stst_yt_cell *));
  stst_yt_buffers.open = (stst_yt_arguments *)stst_yt_resize(stst_yt_buffers.open,
                                                             capacity * sizeof(stst_yt_arguments));
  stst_yt_buffers.marks =
      (stst_yt_cell *)stst_yt_resize(stst_yt_buffers.marks, capacity * sizeof(stst_yt_cell));
  stst_yt_buffers.capacity = capacity;
}

static inline void stst_yt_reserve(size_t tokens) {
  if (tokens > stst_yt_buffers.capacity) stst_yt_grow_buffers(tokens);
}

static void stst_yt_free_buffers(void) {
  free(stst_yt_buffers.tokens);
  free(stst_yt_buffers.variables);
  free(stst_yt_buffers.open);
  free(stst_yt_buffers.marks);
  memset(&stst_yt_buffers, 0, sizeof stst_yt_buffers);
}

/* After an error, or abolishing. */
static void stst_yt_reset_buffers(void) {
  stst_yt_unmark(stst_yt_buffers.marked);
  if (stst_yt_buffers.capacity > STST_YT_LARGE_BUFFER) stst_yt_free_buffers();
}
