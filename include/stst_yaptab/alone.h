/* Part of stst_yaptab.h: calls that must not wait for a running generator, and so go alone. */

#ifdef STST_YAPTAB_MUST_NOT_WAIT

/* Serves again a call, in the buffers, whose variant is running in `table`. That generator goes on
 * for its own callers. Gives the table that the call is now in. */
static stst_table stst_yt_start_afresh(tab_ent_ptr tab_ent, stst_table table, size_t length,
                                       stst_call_info *call) {
  stst_table *side = &stst_yt_table_of(tab_ent)->side;
  if (TabEnt_is_variant(tab_ent) || table == *side) {
    stst_yt_check(stst_abolish_subgoals(stst_yt_space, table, stst_yt_buffers.tokens, length,
                                        STST_EXACT_SUBGOAL | STST_WHILE_EVALUATING));
  } else {
    int copies = stst_yt_table_of(tab_ent)->copies;
    if (!*side) *side = stst_yt_new_handle(tab_ent, STST_VARIANT, copies);
    table = *side;
  }
  stst_yt_search(tab_ent, table, length, call);
  return table;
}

/* Changes a consumer until it may wait, or need not. True if it left a more general producer. */
STST_YT_APART int stst_yt_go_alone(tab_ent_ptr tab_ent, size_t length, stst_call_info *call) {
  stst_table table = tab_ent->handle;
  int left = 0;
  while (call->role == STST_CONSUMER) {
    int is_variant = call->frame == call->producer;
    if (!STST_YAPTAB_MUST_NOT_WAIT(stst_yt_frame_of(call->producer), is_variant)) break;
    stst_yt_table_of(tab_ent)->was_cut = 1;
    left = !is_variant;
    if (is_variant) {
      table = stst_yt_start_afresh(tab_ent, table, length, call);
    } else {
      stst_yt_check(stst_leave_producer(stst_yt_space, call->frame, call));
    }
  }
  return left;
}

#else

#define stst_yt_go_alone(tab_ent, length, call) 0

#endif

static int stst_yt_same_token(stst_token left, stst_token right) {
  if (left.kind != right.kind || left.size != right.size) return 0;
  if (left.kind != STST_BLOB) return left.value == right.value;
  return memcmp(stst_blob_bytes(left), stst_blob_bytes(right), left.size) == 0;
}

int is_same_call(sg_fr_ptr left, sg_fr_ptr right) {
  size_t length, i = 0;
  stst_token *tokens;
  if (left == right || left->tab_ent != right->tab_ent) return left == right;
  tokens = stst_yt_borrow_call(left->handle, &length);
  if (stst_yt_read_call(right->handle, tokens + length, length) != length) return 0;
  while (i < length && stst_yt_same_token(tokens[i], tokens[length + i])) i++;
  return i == length;
}
