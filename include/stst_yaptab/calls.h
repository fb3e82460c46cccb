/* Part of stst_yaptab.h: finding what a call is. */

static inline void stst_yt_start_generator(sg_fr_ptr sg_fr, const stst_call_info *call) {
  tab_ent_ptr tab_ent = sg_fr->tab_ent;
  sg_fr->batched = !IsMode_Local(TabEnt_mode(tab_ent)) && !TabEnt_is_incremental(tab_ent);
  sg_fr->state = ready;
  /* A local generator's caller reads the stored answers with all the others. */
  if (sg_fr->batched && (TabEnt_is_retroactive(tab_ent) || stst_yt_table_of(tab_ent)->was_cut)) {
    if (stst_yt_check(stst_peek_answer(stst_yt_space, call->cursor)) == STST_OK) {
      sg_fr->state = incomplete;
    }
  }
  sg_fr->try_answer = sg_fr->root;
  sg_fr->converted_at = NULL;
  sg_fr->returned = 0;
  sg_fr->word = 0;
  sg_fr->producer = sg_fr;
  stst_yt_whole(sg_fr)->rank = sg_fr->held_back = 0;
  if (stst_yt_is_moded(tab_ent)) stst_yt_find_rank(sg_fr);
}

/* Pushes the substitution array of the call in the buffers. */
static inline stst_yt_cell *stst_yt_push_variables(stst_yt_cell *top, size_t count) {
  size_t i;
  if (STST_YAPTAB_FREE_CELLS(top) <= (ptrdiff_t)count) {
    stst_yt_raise(STST_ERROR_MEMORY, "no room on the stack for the variables of a tabled call");
  }
  for (i = 0; i < count; i++) {
    *--top = (stst_yt_cell)stst_yt_buffers.variables[i];
#ifdef STST_YAPTAB_IS_ATTRIBUTED
    /* Its constraints would drop answers that the same call without them must get. */
    if (STST_YAPTAB_IS_ATTRIBUTED(*top)) {
      stst_yt_raise(STST_ERROR_TERM, "cannot table a call with an attributed variable");
    }
#endif
  }
  *--top = count;
  return top;
}

/* How often a new generator's clauses may pass its terms on: as often as the last one's did. */
static inline size_t stst_yt_likely_calls(tab_ent_ptr tab_ent, stst_yt_flat flat) {
  stst_yt_table *own = stst_yt_table_of(tab_ent);
  size_t calls = own->calls - own->calls_at_generator;
  own->calls_at_generator = own->calls;
  return flat.length >= 2 * (size_t)tab_ent->arity + 2 ? calls : 1;
}

static inline sg_fr_ptr stst_yt_loader(tab_ent_ptr tab_ent, stst_frame frame, stst_cursor cursor) {
  sg_fr_ptr sg_fr = stst_yt_loader_of(tab_ent);
  sg_fr->handle = frame;
  sg_fr->root = stst_yt_node(cursor, 0);
  sg_fr->state = frame ? complete : compiled;
  return sg_fr;
}

/* The frame of a call that is not complete, and is in the buffers. */
STST_YT_APART sg_fr_ptr stst_yt_running_frame(STST_YAPTAB_CODE preg, const stst_yt_flat *flat,
                                              stst_yt_cell *subs_ptr, stst_call_info *call) {
  tab_ent_ptr tab_ent = STST_YAPTAB_TAB_ENT(preg);
  int left_producer = call->role == STST_CONSUMER && stst_yt_go_alone(tab_ent, flat->length, call);
  sg_fr_ptr sg_fr;
  if (call->role == STST_YT_OUTDATED) return stst_yt_outdated_frame(call->frame);
  if (call->role == STST_LOADER) return stst_yt_loader(tab_ent, call->frame, call->cursor);
  if (call->role == STST_GENERATOR) stst_yt_unannounced = call->frame;
  /* Now, so that nothing fails while the engine has a node half made. */
  stst_yt_reserve_dependency_frame();
  sg_fr = stst_yt_frame_for(tab_ent, call);
  sg_fr->handle = call->frame;
  sg_fr->root = stst_yt_node(call->cursor, 0);
  if (call->role == STST_CONSUMER) {
    sg_fr->state = evaluating;
    sg_fr->producer = call->producer == call->frame ? sg_fr : stst_yt_frame_of(call->producer);
    return sg_fr;
  }
  stst_yt_start_generator(sg_fr, call);
  sg_fr->code = preg;
  sg_fr->most_general = flat->variables == flat->length;
  sg_fr->left_producer = (unsigned char)left_producer;
  if (stst_yt_worth_sharing(tab_ent, *flat, stst_yt_likely_calls(tab_ent, *flat))) {
    stst_yt_share_arguments(sg_fr, *flat, subs_ptr);
  }
  if (call->subsumed > 0) stst_yt_offer_conversion(sg_fr);
  stst_yt_work += STST_YT_SUBGOAL_WORK;
  stst_yt_unannounced = 0;
  return sg_fr;
}

sg_fr_ptr subgoal_search(STST_YAPTAB_CODE preg, STST_YAPTAB_CELL **Yaddr) {
  tab_ent_ptr tab_ent = STST_YAPTAB_TAB_ENT(preg);
  stst_yt_table *own = stst_yt_table_of(tab_ent);
  stst_yt_flat flat = (stst_yt_make_way(), stst_yt_flatten(XREGS + 1, (size_t)tab_ent->arity, 1));
  stst_yt_cell *subs_ptr = stst_yt_push_variables(*Yaddr, flat.variables);
  stst_yt_look look = {NULL, 0, 0};
  stst_call_info call;

  own->calls++;
  if (stst_yt_is_worth_a_look(flat.length, &own->call_credit) && !TabEnt_is_incremental(tab_ent)) {
    look = stst_yt_look_up(stst_yt_serial_of(own), flat.length, &own->call_credit);
    if (look.is_hit) {
      *Yaddr = subs_ptr;
      return stst_yt_loader(tab_ent, look.slot->frame, look.slot->cursor);
    }
  }
  stst_yt_search(tab_ent, tab_ent->handle, flat.length, &call);
  if (call.role != STST_LOADER) {
    stst_yt_flat copy = flat; /* so that the first can stay in registers */
    sg_fr_ptr sg_fr = stst_yt_running_frame(preg, &copy, subs_ptr, &call);
    if (sg_fr->state != outdated) *Yaddr = subs_ptr;
    return sg_fr;
  }
  if (look.slot) {
    stst_yt_note_known(look, flat.length);
    look.slot->frame = call.frame;
    look.slot->cursor = call.cursor;
  }
  *Yaddr = subs_ptr;
  return stst_yt_loader(tab_ent, call.frame, call.cursor);
}

void init_subgoal_frame(sg_fr_ptr sg_fr) {
  sg_fr->state = evaluating;
  sg_fr->running = sg_fr->stacked = 1;
  sg_fr->next = LOCAL_top_sg_fr;
  LOCAL_top_sg_fr = sg_fr;
}
