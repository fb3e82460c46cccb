/* Part of stst_yaptab.h: freeing the abolished subgoals and the kept terms that the engine no
 * longer points to. */

#ifdef STST_YAPTAB_SCAN_ROOTS

static struct {
  uint64_t *held;
  size_t count;
  size_t capacity;
  uint64_t scanned; /* cells, in all collections */
  uint64_t ask_at;  /* the work after which to ask the library whether one is due */
  size_t kept;      /* the fewest kept terms since the engine last heard of their number */
} stst_yt_roots;

static void stst_yt_hold(uint64_t handle) {
  if (!handle) return;
  if (stst_yt_roots.count == stst_yt_roots.capacity) {
    stst_yt_roots.held = (uint64_t *)stst_yt_widen(stst_yt_roots.held, &stst_yt_roots.capacity,
                                                   stst_yt_roots.count + 1, sizeof handle);
  }
  stst_yt_roots.held[stst_yt_roots.count++] = handle;
}

void hold_terms(const STST_YAPTAB_CELL *cells, size_t count) {
  stst_yt_roots.scanned += count;
  for (; count > 0; count--, cells++) stst_yt_hold(stst_yt_reference_around(*cells));
}

void hold_answers(const STST_YAPTAB_CELL *cells, size_t count) {
  for (; count > 0; count--, cells++) {
    if (stst_yt_index((ans_node_ptr)*cells)) stst_yt_hold(stst_yt_cursor((ans_node_ptr)*cells));
  }
}

/* One dead cell on the heap may hold a large kept term, and the heap is in no hurry to fill. */
static void stst_yt_watch_kept_terms(void) {
#if defined(STST_YAPTAB_KEPT_TERMS) && defined(STST_YAPTAB_KEPT_GREW)
  if (stst_yt_kept.count < stst_yt_roots.kept) stst_yt_roots.kept = stst_yt_kept.count;
  if (stst_yt_kept.count < 2 * stst_yt_roots.kept + STST_YT_FIRST_CHUNK) return;
  if (STST_YAPTAB_KEPT_GREW(stst_yt_kept.count)) stst_yt_roots.kept = stst_yt_kept.count;
#endif
}

static void stst_yt_collect(void) {
  sg_fr_ptr sg_fr;
  dep_fr_ptr dep_fr;
  stst_yt_roots.count = 0;
  for (sg_fr = LOCAL_top_sg_fr; sg_fr; sg_fr = sg_fr->next) {
    stst_yt_hold(sg_fr->handle);
    if (sg_fr->subsumer) stst_yt_hold(sg_fr->subsumer->handle);
  }
  for (dep_fr = LOCAL_top_dep_fr; dep_fr; dep_fr = dep_fr->next) {
    stst_yt_hold(stst_yt_cursor(dep_fr->last_answer));
  }
  STST_YAPTAB_SCAN_ROOTS();
  stst_yt_forget_batches();
  stst_yt_forget_calls();
  stst_yt_check(stst_collect(stst_yt_space, stst_yt_roots.held, stst_yt_roots.count));
  stst_yt_watch_kept_terms();
}

/* The library does not know how large the stacks are, so scanning them is paid for here. */
static void stst_yt_collect_if_paid_for(void) {
  if (stst_yt_work >= stst_yt_roots.scanned) stst_yt_collect();
}

STST_YT_APART void stst_yt_collect_if_due(void) {
  stst_yt_roots.ask_at = stst_yt_work + 64 * STST_YT_SUBGOAL_WORK;
  if (stst_collection_due(stst_yt_space) == STST_DUE) stst_yt_collect_if_paid_for();
}

/* Before a call, which would hold its table: some tables can be dropped only whole. */
static inline void stst_yt_make_way(void) {
  if (stst_yt_work >= stst_yt_roots.ask_at) stst_yt_collect_if_due();
}

static void stst_yt_free_roots(void) {
  free(stst_yt_roots.held);
  memset(&stst_yt_roots, 0, sizeof stst_yt_roots);
  stst_yt_work = 0;
}

#else

#define stst_yt_make_way() ((void)0)
#define stst_yt_free_roots() ((void)0)

#endif
