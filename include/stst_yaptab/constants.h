/* Part of stst_yaptab.h: terms without arguments, from cell to token and back. */

enum { STST_YT_BOX_CELLS = 3 }; /* the most that a float or a long integer takes on the heap */

static inline int stst_yt_is_atomic(stst_yt_cell term) {
  return !IsVarTerm(term) && (!!IsIntTerm(term) | !!IsAtomTerm(term));
}

static inline stst_token stst_yt_atomic_token(stst_yt_cell term) {
  return IsIntTerm(term) ? stst_integer(IntOfTerm(term)) : stst_atom(term);
}

/* The bytes of a blob in the call or answer being flattened follow this. */
typedef struct stst_yt_blob {
  struct stst_yt_blob *next;
} stst_yt_blob;

static stst_yt_blob *stst_yt_blobs;

static inline void stst_yt_free_blobs(void) {
  while (stst_yt_blobs) {
    stst_yt_blob *blob = stst_yt_blobs;
    stst_yt_blobs = blob->next;
    free(blob);
  }
}

/* The token of a term with an extension functor. */
STST_YT_APART stst_token stst_yt_boxed_token(stst_yt_cell term) {
  if (IsFloatTerm(term)) return stst_float(FloatOfTerm(term));
#ifdef STST_YAPTAB_BLOB_ROOM
  if (!IsLongIntTerm(term)) {
    size_t room = STST_YAPTAB_BLOB_ROOM(term);
    if (room > STST_MAX_BLOB) stst_yt_raise(STST_ERROR_LIMIT, "a term is too large to table");
    if (room > 0) {
      stst_yt_blob *blob = (stst_yt_blob *)stst_yt_resize(NULL, sizeof *blob + room);
      blob->next = stst_yt_blobs;
      stst_yt_blobs = blob;
      return stst_blob(blob + 1, (uint32_t)STST_YAPTAB_WRITE_BLOB(term, (char *)(blob + 1)));
    }
  }
#endif
  if (!IsLongIntTerm(term)) stst_yt_raise(STST_ERROR_TERM, "this term cannot be tabled");
  return stst_integer(LongIntOfTerm(term));
}

/* A token that is the same for equal terms, and seldom for others. */
static inline stst_token stst_yt_boxed_pattern(stst_yt_cell term) {
  uint64_t hash = 0;
  if (IsFloatTerm(term) || IsLongIntTerm(term)) return stst_yt_boxed_token(term);
#ifdef STST_YAPTAB_BLOB_ROOM
  if (STST_YAPTAB_BLOB_ROOM(term) - 1 < STST_MAX_BLOB) {
    stst_token blob = stst_yt_boxed_token(term);
    const unsigned char *byte = (const unsigned char *)stst_blob_bytes(blob);
    while (blob.size-- > 0) hash = (hash ^ *byte++) * UINT64_C(0x100000001b3);
  }
#endif
  return stst_integer((int64_t)(hash ^ (uint64_t)1 << 63));
}

/* The most cells that stst_yt_constant takes at H. */
static inline size_t stst_yt_constant_cells(stst_token token) {
#ifdef STST_YAPTAB_BLOB_ROOM
  if (token.kind == STST_BLOB) return STST_YAPTAB_BLOB_CELLS(token.size);
#endif
  if (token.kind == STST_INTEGER && stst_integer_value(token) == (int32_t)token.value) return 0;
  return token.kind == STST_ATOM ? 0 : STST_YT_BOX_CELLS;
}

/* The term of an atom, a number or a blob; 0 if the engine has no such term. */
static inline stst_yt_cell stst_yt_constant(stst_token token) {
  if (token.kind == STST_ATOM) return (stst_yt_cell)token.value;
  if (token.kind == STST_INTEGER) return MkIntegerTerm(stst_integer_value(token));
  if (token.kind == STST_FLOAT) return MkFloatTerm(stst_float_value(token));
#ifdef STST_YAPTAB_BLOB_ROOM
  return STST_YAPTAB_READ_BLOB((const char *)stst_blob_bytes(token), token.size);
#else
  return 0;
#endif
}

STST_YT_APART void stst_yt_refuse_constant(void) {
  stst_yt_raise(STST_ERROR_TERM, "a tabled answer holds a term that this engine cannot represent");
}

/* Starts a compound term at `cells`, and gives where its arguments go. */
static inline stst_yt_cell *stst_yt_start_compound(stst_token functor, stst_yt_cell *cells,
                                                   stst_yt_cell *term) {
  if (functor.value == STST_YAPTAB_PAIR_KEY) {
    *term = AbsPair(cells);
    return cells;
  }
  *term = AbsAppl(cells);
  *cells = (stst_yt_cell)functor.value;
  return cells + 1;
}
