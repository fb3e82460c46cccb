/* Part of stst_yaptab.h: storing answers. */

/* An answer from a clause whose cut removed its own generator. No node is left to read it from
 * the table, so it must go to the caller even if another call has stored it. */
STST_YT_APART ans_node_ptr stst_yt_answer_after_cut(sg_fr_ptr sg_fr, size_t variables) {
  stst_call_info call;
  if (variables == 0 && sg_fr->state == incomplete) {
    stst_yt_check(stst_restart(stst_yt_space, sg_fr->handle, &call));
    if (call.role == STST_GENERATOR) {
      stst_yt_unannounced = call.frame;
      stst_yt_check(stst_insert_answer(stst_yt_space, call.frame, NULL, 0));
      stst_yt_unannounced = 0;
      ++*stst_yt_changes(sg_fr);
    }
  }
  return sg_fr->root;
}

/* An answer of a mode-directed table may supersede one that was read. */
static inline void stst_yt_superseded(sg_fr_ptr sg_fr) {
  stst_yt_forget_interim();
  if (sg_fr->try_answer != sg_fr->root) stst_yt_forget_batches();
  sg_fr->try_answer = sg_fr->root;
}

static inline ans_node_ptr stst_yt_insert(sg_fr_ptr sg_fr, stst_token *tokens, size_t length) {
  stst_status status = stst_insert_answer(stst_yt_space, sg_fr->handle, tokens, length);
  if (status == STST_REPEATED) {
    sg_fr->tab_ent->repeats = !stst_yt_is_moded(sg_fr->tab_ent);
    return NULL;
  }
  if (status == STST_ERROR_LIMIT) status = stst_yt_insert_as_float(sg_fr, tokens, length);
  if (stst_yt_check(status) == STST_PRUNED) {
    stst_yt_converted(sg_fr);
    return NULL;
  }
  if (!stst_yt_holds_back(sg_fr, tokens)) ++*stst_yt_changes(sg_fr);
  sg_fr->returned++;
  stst_yt_work += STST_YT_TOKEN_WORK;
  if (stst_yt_is_moded(sg_fr->tab_ent)) stst_yt_superseded(sg_fr);
  if (length == 0) {
    sg_fr->running = 0;
    sg_fr->state = complete;
  }
  return sg_fr->root;
}

STST_YT_APART ans_node_ptr stst_yt_insert_terms(sg_fr_ptr sg_fr, const stst_yt_cell *subs_ptr) {
  stst_yt_flat flat = stst_yt_flatten(subs_ptr + subs_ptr[0], subs_ptr[0], 0);
  int *credit = &stst_yt_table_of(sg_fr->tab_ent)->answer_credit;
  stst_yt_look look = {NULL, 0, 0};
  ans_node_ptr result;
  if (sg_fr->tab_ent->repeats && stst_yt_is_worth_a_look(flat.length, credit)) {
    look = stst_yt_look_up(sg_fr->serial, flat.length, credit);
    if (look.is_hit) return NULL;
  }
  result = stst_yt_insert(sg_fr, stst_yt_buffers.tokens, flat.length);
  if (look.slot && sg_fr->running) stst_yt_note_known(look, flat.length);
  if (result && stst_yt_worth_sharing(sg_fr->tab_ent, flat, 1) && sg_fr->batched &&
      !stst_yt_is_moded(sg_fr->tab_ent)) {
    stst_yt_share_answer(sg_fr, subs_ptr);
  }
  return result;
}

/* Inserts an answer of one or two atomic cells; if one, it is both `first` and `last`. */
STST_YT_APART ans_node_ptr stst_yt_insert_cells(sg_fr_ptr sg_fr, stst_yt_cell first,
                                                stst_yt_cell last, size_t count) {
  stst_token tokens[2];
  ans_node_ptr result;
  tokens[0] = stst_yt_atomic_token(first);
  tokens[1] = stst_yt_atomic_token(last);
  result = stst_yt_insert(sg_fr, tokens, count);
  if (sg_fr->tab_ent->repeats && sg_fr->running) {
    stst_yt_remember(stst_yt_recent_key(sg_fr, first, last, count));
  }
  return result;
}

ans_node_ptr answer_search(sg_fr_ptr sg_fr, STST_YAPTAB_CELL *subs_ptr) {
  size_t count = subs_ptr[0];
  stst_yt_cell first, last;
  if (!sg_fr->running) return sg_fr->stacked ? NULL : stst_yt_answer_after_cut(sg_fr, count);
  if (count != 1 && count != 2) return stst_yt_insert_terms(sg_fr, subs_ptr);
  last = Deref(subs_ptr[1]);
  first = count == 2 ? Deref(subs_ptr[2]) : last;
  if (!stst_yt_is_atomic(first) || !stst_yt_is_atomic(last)) {
    return stst_yt_insert_terms(sg_fr, subs_ptr);
  }
  if (sg_fr->tab_ent->repeats && stst_yt_is_recent(stst_yt_recent_key(sg_fr, first, last, count))) {
    return NULL;
  }
  return stst_yt_insert_cells(sg_fr, first, last, count);
}
