/* Part of stst_yaptab.h: copies in place of kept terms, for a program that may change its terms. */

#if defined(STST_YAPTAB_KEPT_TERMS) && defined(STST_YAPTAB_MAY_CHANGE_TERMS)

/* Copies make a recursion over a long term quadratic. Once an evaluation has stored this many
 * tokens of terms that long, which would take gigabytes in a trie, it goes on with kept terms. */
enum { STST_YT_LONG_TERM = 4096, STST_YT_TOO_MANY_TOKENS = 1 << 26 };
static uint64_t stst_yt_long_tokens;

/* Whether the program gets copies. A new call or answer of `length` tokens was just stored. */
static inline int stst_yt_is_copying(size_t length) {
  if (!STST_YAPTAB_MAY_CHANGE_TERMS()) return 0;
  if (!LOCAL_top_sg_fr) stst_yt_long_tokens = 0;
  if (length >= STST_YT_LONG_TERM) stst_yt_long_tokens += length;
  return stst_yt_long_tokens < STST_YT_TOO_MANY_TOKENS;
}

/* Copies a kept term to the heap, breadth first. Gives 0 if that would pass `limit`. */
static stst_yt_cell stst_yt_copy_out(stst_yt_cell term, const stst_yt_cell *limit) {
  stst_yt_cell *cell = &term, *unseen = H, *heap = H;
  for (;; cell = unseen++) {
    if (!IsVarTerm(*cell) && !stst_yt_is_atomic(*cell) &&
        (IsPairTerm(*cell) || !IsExtensionFunctor(FunctorOfTerm(*cell)))) {
      const stst_yt_cell *from = stst_yt_cells_of(*cell);
      size_t size = IsPairTerm(*cell) ? 2 : 1 + ArityOfFunctor(FunctorOfTerm(*cell));
      if (heap + size > limit) return 0;
      *cell = IsPairTerm(*cell) ? AbsPair(heap) : AbsAppl(heap);
      while (size-- > 0) *heap++ = *from++;
    }
    if (unseen == heap) break;
  }
  H = heap;
  return term;
}

/* Puts tokens in the buffers with a copy, as the cell of an atom, for each reference. False, with
 * the heap as it was, if those take more than `room` cells. */
static int stst_yt_copy_references(const stst_token *tokens, size_t length, size_t room) {
  stst_yt_cell *heap = H;
  size_t i;
  for (i = 0; i < length; i++) {
    stst_token token = tokens[i];
    if (stst_yt_is_reference(token)) {
      token = stst_atom(stst_yt_copy_out(stst_yt_kept_term(token.value), heap + room));
      if (!token.value) break;
    }
    stst_yt_buffers.tokens[i] = token;
  }
  if (i < length) H = heap;
  return i == length;
}

#else

#define stst_yt_is_copying(length) 0
#define stst_yt_copy_references(tokens, length, room) ((void)(length), (void)(room), 1)

#endif
