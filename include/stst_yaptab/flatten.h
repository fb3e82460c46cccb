/* Part of stst_yaptab.h: from the engine's cells to tokens. */

/* A call or an answer, in stst_yt_buffers. */
typedef struct {
  size_t length;
  size_t occurrences; /* of variables */
  size_t variables;
} stst_yt_flat;

/* The tokens of compound terms, since the last collection. */
static uint64_t stst_yt_flattened;

/* An endless descent repeats itself, so the term halfway down comes again further in. Looking only
 * when the buffers must double costs no more than filling them did. */
STST_YT_APART void stst_yt_make_room(size_t depth) {
  size_t i;
  for (i = depth / 2 + 1; i < depth; i++) {
    if (stst_yt_buffers.open[i].end == stst_yt_buffers.open[depth / 2].end) {
      stst_yt_raise(STST_ERROR_TERM, "cannot table a cyclic term");
    }
  }
  stst_yt_reserve(stst_yt_buffers.capacity + 1);
}

/* Writes the tokens of any term. For now a variable's token holds its address, and the list of
 * variables holds the place of each such token. */
STST_YT_APART void stst_yt_flatten_term(stst_yt_flat *flat, stst_yt_cell term) {
  stst_token *token = stst_yt_buffers.tokens + flat->length;
  stst_token *limit = stst_yt_buffers.tokens + stst_yt_buffers.capacity;
  stst_yt_arguments *open = stst_yt_buffers.open;
  stst_yt_cell *next = NULL, *end = NULL;
  for (;;) {
    if (token == limit) {
      size_t length = stst_yt_buffers.capacity, depth = (size_t)(open - stst_yt_buffers.open);
      stst_yt_make_room(depth);
      token = stst_yt_buffers.tokens + length;
      limit = stst_yt_buffers.tokens + stst_yt_buffers.capacity;
      open = stst_yt_buffers.open + depth;
    }
    if (IsVarTerm(term)) {
      stst_yt_buffers.variables[flat->occurrences++] =
          (stst_yt_cell *)(uintptr_t)(token - stst_yt_buffers.tokens);
      *token++ = stst_make_token(STST_VARIABLE, 0, term);
    } else if (stst_yt_is_atomic(term)) {
      *token++ = stst_yt_atomic_token(term);
    } else if (!IsPairTerm(term) && IsExtensionFunctor(FunctorOfTerm(term))) {
      *token++ = stst_yt_boxed_token(term);
    } else if (stst_yt_is_kept(term)) {
      *token++ = stst_yt_kept_token(term);
    } else {
      open->next = next;
      open++->end = end;
      if (IsPairTerm(term)) {
        *token = stst_functor(STST_YAPTAB_PAIR_KEY, 2);
        next = RepPair(term);
      } else {
        *token = stst_functor((uintptr_t)FunctorOfTerm(term),
                              (uint32_t)ArityOfFunctor(FunctorOfTerm(term)));
        next = RepAppl(term) + 1;
      }
      end = next + token++->size;
    }
    while (next == end) {
      if (!end) {
        flat->length = (size_t)(token - stst_yt_buffers.tokens);
        return;
      }
      next = (--open)->next;
      end = open->end;
    }
    term = *next++;
    term = Deref(term);
  }
}

/* Each variable holds its number for a moment, in which nothing can fail. */
static inline void stst_yt_number_variables(stst_yt_flat *flat) {
  stst_yt_cell **variables = stst_yt_buffers.variables;
  stst_token *tokens = stst_yt_buffers.tokens;
  size_t i, occurrences = flat->occurrences, count = 0;
  for (i = 0; i < occurrences; i++) {
    stst_token *token = &tokens[(uintptr_t)variables[i]];
    stst_yt_cell *variable = (stst_yt_cell *)(uintptr_t)token->value;
    size_t is_first = *variable == (stst_yt_cell)variable; /* too irregular to branch on */
    variables[count] = variable;
    token->value = *variable ^= (*variable ^ count) & -is_first;
    count += is_first;
  }
  for (i = 0; i < count; i++) *variables[i] = (stst_yt_cell)variables[i];
  flat->variables = count;
}

/* Flattens `count` terms, `step` cells apart, and lists their variables. */
static inline stst_yt_flat stst_yt_flatten(const stst_yt_cell *cells, size_t count, int step) {
  stst_yt_flat flat = {0, 0, 0};
  stst_token *tokens;
  stst_yt_free_blobs();
  stst_yt_reserve(count + 1);
  for (tokens = stst_yt_buffers.tokens; count > 0; count--, cells += step) {
    stst_yt_cell term = Deref(*cells);
    if (IsVarTerm(term)) {
      stst_yt_buffers.variables[flat.occurrences++] = (stst_yt_cell *)(uintptr_t)flat.length;
      tokens[flat.length++] = stst_make_token(STST_VARIABLE, 0, term);
    } else if (stst_yt_is_atomic(term)) {
      tokens[flat.length++] = stst_yt_atomic_token(term);
    } else {
      stst_yt_flat longer = flat; /* so that `flat` can stay in registers */
      stst_yt_flatten_term(&longer, term);
      stst_yt_flattened += longer.length - flat.length;
      flat = longer;
      stst_yt_reserve(flat.length + count - 1);
      tokens = stst_yt_buffers.tokens;
    }
  }
  if (flat.occurrences > 0) stst_yt_number_variables(&flat);
  return flat;
}
