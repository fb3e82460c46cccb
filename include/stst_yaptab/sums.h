/* Part of stst_yaptab.h: a sum that passes 64 bits goes on as a float, as YapTab's does. */

#ifdef STST_YAPTAB_MODE_DIRECTED

/* The token of a generator's call that stands in the argument with the mode sum, or NULL. */
static const stst_token *stst_yt_sum_argument(sg_fr_ptr sg_fr) {
  const int *mode = SgFr_mode_directed(sg_fr), *end = mode + SgFr_arity(sg_fr);
  size_t length;
  while (mode != end && MODE_DIRECTED_GET_MODE(*mode) != STST_MODE_SUM) mode++;
  if (mode == end) return NULL;
  return stst_yt_skip_terms(stst_yt_borrow_call(sg_fr->handle, &length),
                            (size_t)MODE_DIRECTED_GET_ARG(*mode));
}

/* Inserts again an answer that gave STST_ERROR_LIMIT. */
STST_YT_APART stst_status stst_yt_insert_as_float(sg_fr_ptr sg_fr, stst_token *tokens,
                                                  size_t length) {
  const stst_token *sum = stst_yt_is_moded(sg_fr->tab_ent) ? stst_yt_sum_argument(sg_fr) : NULL;
  if (sum && sum->kind == STST_VARIABLE) {
    stst_token *value = tokens + (stst_yt_skip_terms(tokens, sum->value) - tokens);
    if (value->kind == STST_INTEGER) *value = stst_float((double)stst_integer_value(*value));
  }
  return stst_insert_answer(stst_yt_space, sg_fr->handle, tokens, length);
}

#else

#define stst_yt_insert_as_float(sg_fr, tokens, length) STST_ERROR_LIMIT

#endif
