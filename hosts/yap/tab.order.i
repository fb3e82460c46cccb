/* Part of tab.tries.c: the standard order of terms, for the modes min and max. */

static CELL term_of_constant(const stst_token *token) {
  if (token->kind == STST_INTEGER) return MkIntegerTerm(stst_integer_value(*token));
  if (token->kind == STST_FLOAT) return MkFloatTerm(stst_float_value(*token));
  if (token->kind == STST_FUNCTOR) return MkAtomTerm(name_of_key(token->value));
  if (token->kind == STST_ATOM) return (CELL)token->value;
  if (local_top(ENV) - STACK_MARGIN - H < (ptrdiff_t)blob_cells(token->size)) return 0;
  return read_blob((const char *)stst_blob_bytes(*token), token->size);
}

/* NaN for what is no number. */
static double value_of(CELL term) {
  if (IsIntTerm(term)) return (double)IntOfTerm(term);
  if (IsAtomTerm(term)) return NAN;
  if (IsFloatTerm(term)) return FloatOfTerm(term);
#ifdef USE_GMP
  if (IsBigIntTerm(term) && !IsBlobStringTerm(term) && !IsWideBlobStringTerm(term)) {
    return Yap_gmp_to_float(term);
  }
#endif
  return IsLongIntTerm(term) ? (double)LongIntOfTerm(term) : NAN;
}

/* Numbers go by their value, where YAP's standard order has floats first. */
static int64_t compare_constants(CELL left, CELL right) {
  double first = value_of(left), second = value_of(right);
  return first < second ? -1 : first > second ? 1 : Yap_compare_terms(left, right);
}

/* Variables come first, then constants, and then compound terms by their arity. */
static int64_t rank_of(const stst_token *token) {
  if (token->kind == STST_VARIABLE) return (int64_t)token->value - STST_MAX_TOKENS;
  return token->kind == STST_FUNCTOR ? token->size : 0;
}

static int32_t compare_tokens(void *context, const stst_token *left, const stst_token *right) {
  CELL *heap = H, first, second;
  int64_t order = rank_of(left) - rank_of(right);
  (void)context;
  if (order == 0 && (first = term_of_constant(left)) && (second = term_of_constant(right))) {
    order = compare_constants(first, second);
  }
  H = heap;
  return (order > 0) - (order < 0);
}
