/* Part of stst_yaptab.h: where subgoal frames come from and go, and how one is found from the
 * library's frame. */

#ifdef STST_YAPTAB_TRANSIENT_FRAMES
#define STST_YT_TRANSIENT 1
#else
#define STST_YT_TRANSIENT 0
#endif

/* The layout of a subgoal frame is released, so the rest follows it. */
typedef struct {
  struct subgoal_frame frame;
  double cost;  /* the best of the answers that are held back */
  int32_t rank; /* the variable under min, from 1; negated under max; or 0 */
} stst_yt_frame;

static inline stst_yt_frame *stst_yt_whole(sg_fr_ptr sg_fr) { return (stst_yt_frame *)sg_fr; }

/* A transient frame is spare once it is popped. Any other stays in its table's list. */
static stst_yt_pool stst_yt_transient_frames;
enum { STST_YT_FRAME_LINK = offsetof(struct subgoal_frame, next_in_table) };
static uint64_t stst_yt_serials;

static inline sg_fr_ptr stst_yt_start_frame(sg_fr_ptr sg_fr, tab_ent_ptr tab_ent) {
  sg_fr->tab_ent = tab_ent;
  sg_fr->serial = ++stst_yt_serials;
  sg_fr->named = sg_fr->abolished = 0;
  return sg_fr;
}

/* If an error comes before it is stacked, it is lost only until the pool goes. */
static inline sg_fr_ptr stst_yt_new_transient_frame(tab_ent_ptr tab_ent) {
  stst_yt_pool *pool = &stst_yt_transient_frames;
  if (!pool->spare) stst_yt_add_block(pool, sizeof(stst_yt_frame), STST_YT_FRAME_LINK);
  return stst_yt_start_frame((sg_fr_ptr)stst_yt_pop(&pool->spare, STST_YT_FRAME_LINK), tab_ent);
}

/* A frame that lasts until its table is abolished. */
STST_YT_APART sg_fr_ptr stst_yt_new_lasting_frame(tab_ent_ptr tab_ent) {
  size_t size = sizeof(stst_yt_frame);
  sg_fr_ptr sg_fr = (sg_fr_ptr)memset(stst_yt_resize(NULL, size), 0, size);
  sg_fr->next_in_table = tab_ent->frames;
  return tab_ent->frames = stst_yt_start_frame(sg_fr, tab_ent);
}

static void stst_yt_free_frames(sg_fr_ptr *list) {
  while (*list) {
    sg_fr_ptr sg_fr = *list;
    *list = sg_fr->next_in_table;
    sg_fr->abolished = 1;
    if (!STST_YT_TRANSIENT) sg_fr->subsumer = NULL;
    if (!sg_fr->stacked) free(sg_fr); /* else it completed early, and is freed when it is popped */
  }
}

static inline void stst_yt_spare_if_unused(sg_fr_ptr sg_fr) {
  if (!STST_YT_TRANSIENT || sg_fr->stacked || sg_fr->offers > 0) return;
  stst_yt_push(&stst_yt_transient_frames.spare, sg_fr, STST_YT_FRAME_LINK);
}

/* A subsumer may be popped first, and must then wait for those that it was offered to. */
static inline void stst_yt_set_subsumer(sg_fr_ptr sg_fr, sg_fr_ptr subsumer) {
  sg_fr_ptr former = sg_fr->subsumer;
  sg_fr->subsumer = subsumer;
  if (subsumer) subsumer->offers++;
  if (former) {
    former->offers--;
    stst_yt_spare_if_unused(former);
  }
}

static inline void stst_yt_pop_frame(void) {
  sg_fr_ptr sg_fr = LOCAL_top_sg_fr;
  LOCAL_top_sg_fr = sg_fr->next;
  sg_fr->running = sg_fr->stacked = 0;
  sg_fr->caller = NULL;
  stst_yt_set_subsumer(sg_fr, NULL);
  if (!STST_YT_TRANSIENT && sg_fr->abolished) {
    free(sg_fr);
  } else {
    stst_yt_spare_if_unused(sg_fr);
  }
}

/* Lets stst_yt_frame_of find a frame. */
static void stst_yt_name(sg_fr_ptr sg_fr, stst_frame handle) {
  stst_yt_check(stst_set_word(stst_yt_space, handle, (uintptr_t)sg_fr));
  sg_fr->named = 1;
}

/* With transient frames the subgoal must be evaluating. Most generators complete without ever being
 * looked for, so they are named only now. */
static sg_fr_ptr stst_yt_frame_of(stst_frame handle) {
  sg_fr_ptr sg_fr = LOCAL_top_sg_fr;
  uint64_t word = 0;
  if (sg_fr && sg_fr->handle == handle && sg_fr->running) return sg_fr;
  for (; sg_fr && !sg_fr->named; sg_fr = sg_fr->next) {
    if (sg_fr->running) stst_yt_name(sg_fr, sg_fr->handle);
    sg_fr->named = 1;
  }
  stst_yt_check(stst_get_word(stst_yt_space, handle, &word));
  return (sg_fr_ptr)(uintptr_t)word;
}

STST_YT_APART sg_fr_ptr stst_yt_lasting_frame_for(tab_ent_ptr tab_ent, const stst_call_info *call) {
  sg_fr_ptr sg_fr = stst_yt_frame_of(call->frame);
  /* A converted node that lost its producer keeps its own frame. */
  if (sg_fr && !(sg_fr->stacked && call->role == STST_GENERATOR)) return sg_fr;
  sg_fr = stst_yt_new_lasting_frame(tab_ent);
  stst_yt_name(sg_fr, call->frame);
  return sg_fr;
}

static inline sg_fr_ptr stst_yt_loader_of(tab_ent_ptr tab_ent) {
  if (!tab_ent->loader) tab_ent->loader = stst_yt_new_lasting_frame(tab_ent);
  return tab_ent->loader;
}

/* The frame that the engine gets for a generator or a consumer. */
static inline sg_fr_ptr stst_yt_frame_for(tab_ent_ptr tab_ent, const stst_call_info *call) {
  if (!STST_YT_TRANSIENT) return stst_yt_lasting_frame_for(tab_ent, call);
  if (call->role == STST_GENERATOR) return stst_yt_new_transient_frame(tab_ent);
  if (call->frame == call->producer) return stst_yt_frame_of(call->frame);
  return stst_yt_loader_of(tab_ent);
}
