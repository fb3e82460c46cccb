/* Part of stst_yaptab.h: how a generator ends: converted, completed or cut. */

/* The last answer that a batched caller has had. */
static ans_node_ptr stst_yt_last_returned(sg_fr_ptr sg_fr) {
  if (sg_fr->returned > 0) sg_fr->try_answer = stst_yt_advance(sg_fr->try_answer, sg_fr->returned);
  sg_fr->returned = 0;
  return sg_fr->try_answer;
}

/* After a conversion a batched caller reads on from where its generator stopped. */
static void stst_yt_converted(sg_fr_ptr sg_fr) {
  if (sg_fr->batched) {
    sg_fr->converted_at = stst_yt_last_returned(sg_fr);
    if (sg_fr->caller) sg_fr->caller->last_answer = sg_fr->try_answer;
  }
  sg_fr->running = sg_fr->batched = 0;
  sg_fr->tab_ent->changes++;
}

static stst_frame_info stst_yt_frame_info(stst_frame handle) {
  stst_frame_info info;
  memset(&info, 0, sizeof info);
  info.size = sizeof info;
  if (handle) stst_yt_check(stst_get_frame_info(stst_yt_space, handle, &info));
  return info;
}

/* Compiling a table converts its generators. The callers in the component that is being completed
 * have had every answer. */
STST_YT_APART void stst_yt_compiled(tab_ent_ptr tab_ent, sg_fr_ptr leader) {
  sg_fr_ptr other;
  stst_yt_forget_calls();
  for (other = leader ? leader->next : LOCAL_top_sg_fr; other; other = other->next) {
    if (other->running && other->tab_ent == tab_ent &&
        stst_yt_frame_info(other->handle).state != STST_EVALUATING) {
      stst_yt_converted(other);
      other->state = complete;
    }
  }
}

/* `leader` is that of the component that is being completed, or NULL. */
static inline void stst_yt_complete(sg_fr_ptr sg_fr, sg_fr_ptr leader) {
  if (!sg_fr->running) return;
#ifdef STST_YAPTAB_IS_CUT_SHORT
  if (STST_YAPTAB_IS_CUT_SHORT(sg_fr)) {
    abandon_subgoal(sg_fr);
    return;
  }
#endif
  if (stst_yt_check(stst_complete(stst_yt_space, sg_fr->handle)) == STST_PRUNED) {
    if (!leader) stst_yt_converted(sg_fr);
    return;
  }
  sg_fr->running = 0;
  sg_fr->state = complete;
  if (sg_fr->most_general && TabEnt_is_retroactive(sg_fr->tab_ent)) {
    stst_yt_compiled(sg_fr->tab_ent, leader);
  }
}

void mark_as_completed(sg_fr_ptr sg_fr) { stst_yt_complete(sg_fr, NULL); }

void private_completion(sg_fr_ptr sg_fr) {
  int last;
  do {
    last = LOCAL_top_sg_fr == sg_fr;
    stst_yt_complete(LOCAL_top_sg_fr, sg_fr);
    LOCAL_top_sg_fr->state = complete;
    stst_yt_pop_frame();
  } while (!last);
  stst_yt_pop_dependency_frames(B);
  adjust_freeze_registers();
}

void abandon_subgoal(sg_fr_ptr sg_fr) {
  if (sg_fr->running) stst_abandon(stst_yt_space, sg_fr->handle);
  if (sg_fr->state == evaluating) sg_fr->state = incomplete;
  sg_fr->running = 0;
  stst_yt_table_of(sg_fr->tab_ent)->was_cut = 1;
}

/* A subgoal that left its producer may have consumers from before, which need one again. */
STST_YT_APART void stst_yt_rejoin(sg_fr_ptr sg_fr) {
  stst_call_info call;
  if (stst_restart(stst_yt_space, sg_fr->handle, &call) < 0) return;
  if (call.role == STST_GENERATOR) stst_abandon(stst_yt_space, call.frame);
  sg_fr->tab_ent->changes++;
}

void stst_yt_prune(STST_YAPTAB_CHOICE_POINT prune_cp) {
  sg_fr_ptr sg_fr = LOCAL_top_sg_fr;
  if (stst_yt_pop_dependency_frames(prune_cp)) adjust_freeze_registers();
  for (; sg_fr && EQUAL_OR_YOUNGER_CP(sg_fr->gen_cp, prune_cp); sg_fr = sg_fr->next) {
    abandon_subgoal(sg_fr);
    sg_fr->batched = 1;
  }
  while (LOCAL_top_sg_fr != sg_fr) {
    if (LOCAL_top_sg_fr->left_producer) stst_yt_rejoin(LOCAL_top_sg_fr);
    stst_yt_pop_frame();
  }
}
