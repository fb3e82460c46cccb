/* Part of stst_yaptab.h: dependency frames. */

/* A dependency frame, with what only the implementation needs. */
typedef struct {
  struct dependency_frame frame;
  dep_fr_ptr outside; /* the youngest frame that is not younger than its leader */
} stst_yt_consumer;

#define stst_yt_outside(dep_fr) (((stst_yt_consumer *)(dep_fr))->outside)

/* All but the root frame, so that the pool can go while that stays. */
static stst_yt_pool stst_yt_dependency_frames;
enum { STST_YT_CONSUMER_LINK = offsetof(stst_yt_consumer, outside) };

/* The batch of one answer that a consumer of a mode-directed table read last, or NULL. */
static stst_yt_batch *stst_yt_interim;

static inline void stst_yt_reserve_dependency_frame(void) {
  if (stst_yt_dependency_frames.spare) return;
  stst_yt_add_block(&stst_yt_dependency_frames, sizeof(stst_yt_consumer), STST_YT_CONSUMER_LINK);
}

static void stst_yt_free_root_frame(void) {
  while (LOCAL_top_dep_fr && LOCAL_top_dep_fr->next) LOCAL_top_dep_fr = LOCAL_top_dep_fr->next;
  free(LOCAL_top_dep_fr);
  LOCAL_top_dep_fr = NULL;
}

/* Whether a frame other than the root is younger than a choice point. */
static inline int stst_yt_is_above(dep_fr_ptr dep_fr, STST_YAPTAB_CHOICE_POINT cp) {
  return dep_fr && dep_fr->next && !EQUAL_OR_YOUNGER_CP(cp, dep_fr->cons_cp);
}

/* The frames between one and its `outside` have no older leader than it has. */
STST_YAPTAB_CHOICE_POINT stst_yt_find_leader(STST_YAPTAB_CHOICE_POINT gen_cp) {
  dep_fr_ptr dep_fr = LOCAL_top_dep_fr;
  for (; stst_yt_is_above(dep_fr, gen_cp); dep_fr = stst_yt_outside(dep_fr)) {
    if (EQUAL_OR_YOUNGER_CP(gen_cp, dep_fr->leader_cp)) return dep_fr->leader_cp;
  }
  return gen_cp;
}

static inline uint64_t *stst_yt_changes(sg_fr_ptr sg_fr) {
  return TabEnt_is_variant(sg_fr->tab_ent) ? &sg_fr->changes : &sg_fr->tab_ent->changes;
}

/* Leaves a dependency frame with nothing to read, for good. */
static void stst_yt_detach(dep_fr_ptr dep_fr) {
  dep_fr->sg_fr = NULL;
  dep_fr->last_answer = NULL;
  dep_fr->seen = 0;
  dep_fr->changes = &dep_fr->seen;
}

dep_fr_ptr stst_yt_new_dependency_frame(STST_YAPTAB_CHOICE_POINT leader_cp,
                                        STST_YAPTAB_CHOICE_POINT cons_cp, sg_fr_ptr sg_fr,
                                        dep_fr_ptr next) {
  dep_fr_ptr dep_fr;
  if (next) stst_yt_reserve_dependency_frame();
  dep_fr = (dep_fr_ptr)(next ? stst_yt_pop(&stst_yt_dependency_frames.spare, STST_YT_CONSUMER_LINK)
                             : stst_yt_resize(NULL, sizeof(stst_yt_consumer)));
  dep_fr->cons_cp = cons_cp;
  dep_fr->leader_cp = leader_cp;
  dep_fr->backchain_cp = NULL;
  dep_fr->next = next;
  while (stst_yt_is_above(next, leader_cp)) next = stst_yt_outside(next);
  stst_yt_outside(dep_fr) = next;
  if (!sg_fr) {
    stst_yt_detach(dep_fr);
    return dep_fr;
  }
  dep_fr->sg_fr = sg_fr;
  dep_fr->last_answer = sg_fr->root;
  dep_fr->changes = stst_yt_changes(sg_fr);
  dep_fr->seen = *dep_fr->changes - 1;
  if (sg_fr->running && cons_cp == sg_fr->gen_cp) {
    sg_fr->caller = dep_fr;
    if (sg_fr->batched) dep_fr->last_answer = NULL;
  }
  return dep_fr;
}

/* True if it popped any. */
static inline int stst_yt_pop_dependency_frames(STST_YAPTAB_CHOICE_POINT oldest_cp) {
  dep_fr_ptr top = LOCAL_top_dep_fr;
  while (LOCAL_top_dep_fr->next && EQUAL_OR_YOUNGER_CP(LOCAL_top_dep_fr->cons_cp, oldest_cp)) {
    dep_fr_ptr dep_fr = LOCAL_top_dep_fr;
    LOCAL_top_dep_fr = dep_fr->next;
    stst_yt_push(&stst_yt_dependency_frames.spare, dep_fr, STST_YT_CONSUMER_LINK);
  }
  return LOCAL_top_dep_fr != top;
}

static inline void stst_yt_forget_interim(void) {
  if (stst_yt_interim) stst_yt_forget_batch(stst_yt_interim);
  stst_yt_interim = NULL;
}

/* The next insertion may supersede an answer, so none is read ahead or remembered past it. */
STST_YT_APART ans_node_ptr stst_yt_read_interim(ans_node_ptr node) {
  stst_cursor cursor = stst_yt_cursor(node);
  stst_yt_forget_interim();
  if (!cursor || !stst_yt_read_batch(stst_yt_slot(cursor), cursor, 1)) return NULL;
  stst_yt_interim = stst_yt_slot(cursor);
  return stst_yt_node(cursor, 1);
}

ans_node_ptr stst_yt_consume(dep_fr_ptr dep_fr) {
  ans_node_ptr node = stst_yt_is_moded(dep_fr->sg_fr->tab_ent)
                          ? stst_yt_read_interim(dep_fr->last_answer)
                          : stst_yt_child(dep_fr->last_answer);
  const stst_yt_batch *batch = stst_yt_slot(stst_yt_cursor(node));
  if (!node) {
    dep_fr->seen = *dep_fr->changes;
    return NULL;
  }
  /* Past the batch, so that a waiting consumer never has to read it again. */
  dep_fr->last_answer = stst_yt_index(node) == batch->count ? stst_yt_node(batch->end, 0) : node;
  return node;
}
