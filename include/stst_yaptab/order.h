/* Part of stst_yaptab.h: passing on the best answers first, under the modes min and max.
 *
 * Passing on each better answer at once improves the same subgoals again and again. So an answer
 * beyond a threshold wakes nobody, and the leader raises the threshold when all is quiet. A strict
 * order would cost a walk over the consumers and the trail for each answer, so the step adapts
 * until a round's work pays for that walk. This is Meyer and Sanders's delta-stepping. */

#ifdef STST_YAPTAB_BEST_FIRST

/* A round should store a better answer for at least one frame in so many, and for at most one in
 * the second number. */
enum { STST_YT_IDLE_ROUND = 16, STST_YT_BUSY_ROUND = 4 };

static struct {
  sg_fr_ptr leader; /* or NULL, and then no answer is within the threshold */
  double threshold;
  double step;
  size_t stored; /* in this round */
} stst_yt_order;

/* Finds the variable that ranks the answers of a new generator, whose call is in the buffers. */
static void stst_yt_find_rank(sg_fr_ptr sg_fr) {
  const int *mode = SgFr_mode_directed(sg_fr), *end = mode + SgFr_arity(sg_fr);
  const stst_token *token;
  while (mode != end && MODE_DIRECTED_GET_MODE(*mode) == STST_MODE_INDEX) mode++;
  if (mode == end || MODE_DIRECTED_GET_MODE(*mode) > STST_MODE_MAX) return;
  token = stst_yt_skip_terms(stst_yt_buffers.tokens, (size_t)MODE_DIRECTED_GET_ARG(*mode));
  if (token->kind != STST_VARIABLE || sg_fr->batched || !TabEnt_is_variant(sg_fr->tab_ent)) return;
  stst_yt_whole(sg_fr)->rank =
      (int32_t)(token->value + 1) * (MODE_DIRECTED_GET_MODE(*mode) == STST_MODE_MAX ? -1 : 1);
}

/* Whether a better answer is to wake nobody yet. */
static inline int stst_yt_holds_back(sg_fr_ptr sg_fr, const stst_token *answer) {
  stst_yt_frame *whole = stst_yt_whole(sg_fr);
  double cost;
  if (!whole->rank) return 0;
  answer = stst_yt_skip_terms(answer, (size_t)abs(whole->rank) - 1);
  if (answer->kind != STST_INTEGER && answer->kind != STST_FLOAT) return 0;
  cost = answer->kind == STST_FLOAT ? stst_float_value(*answer)
                                    : (double)stst_integer_value(*answer);
  if (whole->rank < 0) cost = -cost;
  stst_yt_order.stored++;
  if (stst_yt_order.leader && cost <= stst_yt_order.threshold) return 0;
  if (!sg_fr->held_back || cost < whole->cost) whole->cost = cost;
  return sg_fr->held_back = 1;
}

/* `spacing` is a guess at the distance between costs. */
static void stst_yt_adapt_step(size_t frames, double spacing) {
  if (stst_yt_order.stored * STST_YT_IDLE_ROUND < frames) {
    stst_yt_order.step = stst_yt_order.step > 0 ? 2 * stst_yt_order.step : spacing;
  } else if (stst_yt_order.stored * STST_YT_BUSY_ROUND > frames) {
    stst_yt_order.step /= 2;
  }
  stst_yt_order.stored = 0;
}

int pass_on_answers(sg_fr_ptr leader) {
  sg_fr_ptr sg_fr, best = NULL;
  size_t frames = 0;
  if (!stst_yt_is_above(LOCAL_top_dep_fr, leader->gen_cp)) return 0;
  for (sg_fr = LOCAL_top_sg_fr; sg_fr != leader->next; sg_fr = sg_fr->next, frames++) {
    if (!sg_fr->held_back) continue;
    if (!best || stst_yt_whole(sg_fr)->cost < stst_yt_whole(best)->cost) best = sg_fr;
  }
  if (leader == stst_yt_order.leader) {
    if (best) stst_yt_adapt_step(frames, stst_yt_whole(best)->cost - stst_yt_order.threshold);
  } else if (best) {
    stst_yt_order.step = 0;
  } else {
    return 0;
  }
  stst_yt_order.leader = best ? leader : NULL;
  if (!best) return 0;
  stst_yt_order.threshold = stst_yt_whole(best)->cost + stst_yt_order.step;
  for (sg_fr = LOCAL_top_sg_fr; sg_fr != leader->next; sg_fr = sg_fr->next) {
    if (!sg_fr->held_back) continue;
    if (sg_fr == best || !(stst_yt_whole(sg_fr)->cost > stst_yt_order.threshold)) {
      sg_fr->held_back = 0;
      sg_fr->changes++;
    }
  }
  return 1;
}

#else

#define stst_yt_find_rank(sg_fr) ((void)0)
#define stst_yt_holds_back(sg_fr, answer) 0

#endif
