/* Part of stst_yaptab.h: from the engine's cells to tokens. */

/* A call or an answer, in stst_yt_buffers. */
typedef struct {
  size_t length;
  size_t occurrences; /* of variables */
  size_t variables;
} stst_yt_flat;

enum { STST_YT_PLAIN_TERMS = 8 };

/* What flattening is for, and so how it goes. */
typedef enum {
  STST_YT_QUICK,   /* it keeps no record of a term whose last argument it is in */
  STST_YT_CAREFUL, /* it does, which finds a cycle */
  STST_YT_PATTERN  /* for matching only: the tokens name no kept term and no bytes */
} stst_yt_manner;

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

/* A variable is marked at its first occurrence. */
static inline stst_token stst_yt_variable_token(stst_yt_flat *flat, stst_yt_cell variable) {
  stst_yt_cell *marks = stst_yt_buffers.marks;
  size_t number = (variable - (stst_yt_cell)marks) / sizeof variable;
  if (number >= flat->variables) {
    number = flat->variables++;
    stst_yt_buffers.variables[number] = (stst_yt_cell *)variable;
    *(stst_yt_cell *)variable = marks[number] = (stst_yt_cell)&marks[number];
  }
  flat->occurrences++;
  return stst_make_token(STST_VARIABLE, 0, number);
}

/* Writes the tokens of `count` terms. If the buffers are too small it gives 0, having grown them if
 * it was careful. */
STST_YT_WITHIN int stst_yt_walk(stst_yt_flat *flat, const stst_yt_cell *cells, size_t count,
                                int step, stst_yt_manner manner) {
  /* A step writes at most two tokens. */
  stst_token *token = stst_yt_buffers.tokens, *const limit = token + stst_yt_buffers.capacity - 1;
  stst_yt_arguments *open = stst_yt_buffers.open;
  stst_yt_cell *next = (stst_yt_cell *)cells, *end = next + (step > 0 ? count : count > 0);
  flat->variables = flat->occurrences = 0;
  stst_yt_free_blobs();
  for (;;) {
    stst_yt_cell term;
    while (next == end) {
      if (open != stst_yt_buffers.open) {
        next = (--open)->next;
        end = open->end;
      } else if (step < 0 && count-- > 1) {
        end = (next = (stst_yt_cell *)--cells) + 1;
      } else {
        goto done;
      }
    }
    term = *next++;
  visit:
    if (token >= limit) {
      stst_yt_unmark(flat->variables);
      if (manner == STST_YT_CAREFUL) stst_yt_make_room((size_t)(open - stst_yt_buffers.open));
      return 0;
    }
    if (IsVarTerm(term) && IsVarTerm(term = Deref(term))) {
      *token++ = stst_yt_variable_token(flat, term);
      continue;
    }
    if (!IsPairTerm(term)) {
      if (stst_yt_is_atomic(term)) {
        *token++ = stst_yt_atomic_token(term);
        continue;
      }
      if (IsExtensionFunctor(FunctorOfTerm(term))) {
        stst_yt_buffers.marked = flat->variables;
        *token++ =
            manner == STST_YT_PATTERN ? stst_yt_boxed_pattern(term) : stst_yt_boxed_token(term);
        continue;
      }
    }
    if (manner != STST_YT_PATTERN && stst_yt_is_kept(term)) {
      *token++ = stst_yt_kept_token(term);
      continue;
    }
    if (manner != STST_YT_CAREFUL && IsPairTerm(term) && stst_yt_is_atomic(*RepPair(term))) {
      *token++ = stst_functor(STST_YAPTAB_PAIR_KEY, 2);
      *token++ = stst_yt_atomic_token(*RepPair(term));
      term = RepPair(term)[1];
      goto visit;
    }
    if (manner == STST_YT_CAREFUL || next != end) {
      open->next = next;
      open++->end = end;
    }
    if (IsPairTerm(term)) {
      end = (next = RepPair(term)) + 2;
      *token++ = stst_functor(STST_YAPTAB_PAIR_KEY, 2);
    } else {
      size_t arity = ArityOfFunctor(FunctorOfTerm(term));
      end = (next = RepAppl(term) + 1) + arity;
      *token++ = stst_functor((uintptr_t)FunctorOfTerm(term), (uint32_t)arity);
    }
  }
done:
  flat->length = (size_t)(token - stst_yt_buffers.tokens);
  stst_yt_unmark(flat->variables);
  return 1;
}

STST_YT_APART void stst_yt_flatten_large(stst_yt_flat *flat, const stst_yt_cell *cells,
                                         size_t count, int step) {
  while (!stst_yt_walk(flat, cells, count, step, STST_YT_CAREFUL)) continue;
}

STST_YT_WITHIN stst_yt_flat stst_yt_flatten_terms(const stst_yt_cell *cells, size_t count,
                                                  int step) {
  stst_yt_flat flat, large; /* so that the first can stay in registers */
  if (!stst_yt_walk(&flat, cells, count, step, STST_YT_QUICK)) {
    stst_yt_flatten_large(&large, cells, count, step);
    flat = large;
  }
  stst_yt_work += STST_YT_TOKEN_WORK * flat.length;
  return flat;
}

/* The short cut of stst_yt_flatten_terms for a few terms that are atomic or, if `is_call`, distinct
 * variables. */
STST_YT_WITHIN int stst_yt_flatten_plain(stst_yt_flat *flat, const stst_yt_cell *cells,
                                         size_t count, int step, int is_call) {
  stst_token *token = stst_yt_buffers.tokens;
  stst_yt_cell **variables = stst_yt_buffers.variables;
  size_t found = 0, i;
  if (count > STST_YT_PLAIN_TERMS) return 0;
  for (flat->length = count; count > 0; count--, cells += step, token++) {
    stst_yt_cell term = Deref(*cells);
    if (stst_yt_is_atomic(term)) {
      *token = stst_yt_atomic_token(term);
    } else if (is_call && IsVarTerm(term)) {
      for (i = 0; i < found; i++) {
        if (variables[i] == (stst_yt_cell *)term) return 0;
      }
      *token = stst_make_token(STST_VARIABLE, 0, found);
      variables[found++] = (stst_yt_cell *)term;
    } else {
      return 0;
    }
  }
  flat->occurrences = flat->variables = found;
  return 1;
}

/* Flattens a call's arguments, or else the bindings that end at `cells`, and lists the
 * variables. */
STST_YT_WITHIN stst_yt_flat stst_yt_flatten(const stst_yt_cell *cells, size_t count, int is_call) {
  stst_yt_flat plain;
  int step = is_call ? 1 : -1;
  stst_yt_reserve(STST_YT_PLAIN_TERMS);
  if (stst_yt_flatten_plain(&plain, cells, count, step, is_call)) return plain;
  return stst_yt_flatten_terms(cells, count, step);
}
