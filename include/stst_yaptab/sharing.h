/* Part of stst_yaptab.h: putting kept terms in place of the engine's own, so that a term which
 * grows or shrinks from call to call, or from answer to answer, is not flattened whole each
 * time. */

#ifdef STST_YAPTAB_KEPT_TERMS

/* Flattening fewer tokens than this again is cheaper than fetching their references. */
enum { STST_YT_WORTH_SHARING = 32 };

/* Gives a new generator's clauses its arguments with their ground parts kept. The buffers hold the
 * call's variables. It only saves time, so it may give up. */
STST_YT_APART void stst_yt_share_arguments(sg_fr_ptr sg_fr, stst_yt_flat flat, stst_yt_cell *top) {
  const stst_token *token = stst_yt_buffers.tokens;
  size_t length;
  int i;
  if (stst_get_subgoal(stst_yt_space, sg_fr->handle, stst_yt_buffers.tokens, flat.length / 2,
                       &length) != STST_OK ||
      STST_YAPTAB_FREE_CELLS(top) < (ptrdiff_t)stst_yt_heap_cells(token, length)) {
    return;
  }
  for (i = 1; i <= sg_fr->tab_ent->arity; i++) {
    XREGS[i] = stst_yt_build_term(&token, &flat.variables);
  }
}

/* Gives a batched caller the ground bindings of the newest answer as kept terms. */
STST_YT_APART void stst_yt_share_answer(sg_fr_ptr sg_fr, const stst_yt_cell *subs_ptr) {
  ans_node_ptr node = stst_yt_last_returned(sg_fr);
  const stst_yt_batch *batch = stst_yt_fetch(&node);
  const stst_token *token;
  size_t left = subs_ptr[0];
  if (batch->lap == 0) return;
  for (token = stst_yt_answer_tokens(batch, node, left); left > 0; left--) {
    if (stst_yt_is_reference(*token)) {
      stst_yt_cell term = stst_yt_kept_term(token->value);
      STST_YAPTAB_REBIND((stst_yt_cell *)subs_ptr[left], term);
    }
    token = stst_yt_skip_terms(token, 1);
  }
}

/* Whether to share terms that are likely to be flattened so many times again. Those that are mostly
 * variables have nothing to share. */
static inline int stst_yt_worth_sharing(tab_ent_ptr tab_ent, stst_yt_flat flat, size_t times) {
  return !stst_yt_is_copying(flat.length) && times * flat.length >= STST_YT_WORTH_SHARING &&
         flat.length > 4 * flat.occurrences && !stst_yt_table_of(tab_ent)->copies;
}

#else

#define stst_yt_share_arguments(sg_fr, flat, top) ((void)(top))
#define stst_yt_share_answer(sg_fr, subs_ptr) ((void)0)
#define stst_yt_worth_sharing(tab_ent, flat, times) ((void)(times), 0)

#endif
