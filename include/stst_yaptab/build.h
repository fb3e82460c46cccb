/* Part of stst_yaptab.h: from tokens to the engine's cells. */

/* The most heap that building these tokens takes. */
static inline size_t stst_yt_heap_cells(const stst_token *tokens, size_t length) {
  size_t cells = (1 + STST_YT_BOX_CELLS) * length;
#ifdef STST_YAPTAB_BLOB_ROOM
  for (; length > 0; length--, tokens++) {
    if (tokens->kind == STST_BLOB) cells += stst_yt_constant_cells(*tokens);
  }
#endif
  (void)tokens;
  return cells;
}

/* Builds the term at `*tokens`, and moves past it. The first `*variables` variables exist, and are
 * in the buffers. Those and the heap have room. */
static stst_yt_cell stst_yt_build_term(const stst_token **tokens, size_t *variables) {
  stst_yt_arguments *open = stst_yt_buffers.open;
  stst_yt_cell **homes = stst_yt_buffers.variables;
  const stst_token *token = *tokens;
  stst_yt_cell term, *next = &term, *end = next + 1, *heap = H;
  size_t count = *variables;
  for (;; token++) {
    stst_yt_cell *cell = next++;
    if (token->kind == STST_FUNCTOR) {
      if (next != end) {
        open->next = next;
        open++->end = end;
      }
      next = stst_yt_start_compound(*token, heap, cell);
      heap = end = next + token->size;
    } else if (token->kind == STST_VARIABLE) {
      if (token->value == count) {
        stst_yt_cell *home = cell == &term ? heap++ : cell;
        *home = (stst_yt_cell)home;
        homes[count++] = home;
      }
      *cell = (stst_yt_cell)homes[token->value];
    } else if (stst_yt_is_reference(*token)) {
      *cell = stst_yt_kept_term(token->value);
    } else {
      H = heap;
      if (!(*cell = stst_yt_constant(*token))) stst_yt_refuse_constant();
      heap = H;
    }
    if (next != end) continue;
    if (open == stst_yt_buffers.open) break;
    next = (--open)->next;
    end = open->end;
  }
  H = heap;
  *tokens = token + 1;
  *variables = count;
  return term;
}

static const stst_token *stst_yt_skip_terms(const stst_token *token, size_t terms) {
  for (; terms > 0; terms--, token++) terms += token->kind == STST_FUNCTOR ? token->size : 0;
  return token;
}
