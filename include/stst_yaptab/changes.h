/* Part of stst_yaptab.h: incremental tables, and the dynamic predicates that they follow. */

/* In place of a role: another subgoal must be evaluated first. */
enum { STST_YT_OUTDATED = 0 };

#ifdef STST_YAPTAB_READER

/* A longer call or head is taken for the most general one. */
enum { STST_YT_LONGEST_PATTERN = 4096 };

/* So many calls of a plain table all name their caller. */
enum { STST_YT_NAMED_CALLS = 1024 };

struct clause_head {
  size_t length; /* of the tokens that follow */
};

static tab_ent_ptr stst_yt_dynamic_entries;

/* The subgoal that the engine was last asked to evaluate. */
static stst_frame stst_yt_last_outdated;

/* If calling a subgoal has not renewed it, as when its clauses have gone, it is abolished. */
STST_YT_APART void stst_yt_search_from(stst_table table, size_t length, stst_call_info *call) {
  sg_fr_ptr sg_fr = STST_YAPTAB_READER();
  uint64_t reader = sg_fr && sg_fr->running ? sg_fr->handle : STST_QUERY;
  while (stst_yt_check(stst_call_from(stst_yt_space, reader, table, stst_yt_buffers.tokens, length,
                                      STST_UNSCHEDULED, call)) == STST_REFRESH) {
    const stst_token *goal;
    size_t goal_length;
    call->role = STST_YT_OUTDATED;
    if (call->frame != stst_yt_last_outdated) return;
    goal = stst_yt_borrow_call(call->frame, &goal_length);
    stst_yt_check(stst_abolish_subgoals(stst_yt_space, stst_yt_frame_info(call->frame).table, goal,
                                        goal_length, STST_EXACT_SUBGOAL | STST_WHILE_EVALUATING));
    stst_yt_last_outdated = 0;
  }
}

STST_YT_APART sg_fr_ptr stst_yt_outdated_frame(stst_frame handle) {
  uint64_t word = 0;
  sg_fr_ptr sg_fr;
  stst_yt_check(stst_get_word(stst_yt_space, stst_yt_frame_info(handle).table, &word));
  sg_fr = stst_yt_loader_of((tab_ent_ptr)(uintptr_t)word);
  sg_fr->handle = stst_yt_last_outdated = handle;
  sg_fr->state = outdated;
  return sg_fr;
}

void load_call(stst_frame handle, STST_YAPTAB_CELL *subs_ptr) {
  size_t length;
  const stst_token *tokens = stst_yt_borrow_call(handle, &length);
  stst_yt_bind(tokens, length, subs_ptr);
}

tab_ent_ptr new_dynamic_entry(STST_YAPTAB_PREDICATE predicate, STST_YAPTAB_ATOM name, int arity) {
  struct table_entry entry;
  memset(&entry, 0, sizeof entry);
  entry.predicate = predicate;
  entry.name = name;
  entry.arity = arity;
  entry.next = stst_yt_dynamic_entries;
  stst_yt_check(stst_new_table_entry(table_space(), MkAtomTerm(name), (uint32_t)arity, STST_VARIANT,
                                     &entry.handle));
  stst_yt_check(stst_configure_table(stst_yt_space, entry.handle, STST_DYNAMIC, NULL));
  return stst_yt_dynamic_entries = stst_yt_place_entry(&entry, sizeof entry);
}

static void stst_yt_free_dynamic_entries(void) {
  while (stst_yt_dynamic_entries) {
    tab_ent_ptr entry = stst_yt_dynamic_entries;
    stst_yt_dynamic_entries = entry->next;
    free(entry);
  }
}

/* Gives the tokens of a call or a head, in the buffers; or NULL, which stands for any. */
static const stst_token *stst_yt_pattern(tab_ent_ptr entry, const stst_yt_cell *arguments,
                                         size_t *length) {
  stst_yt_flat flat;
  *length = 0;
  stst_yt_reserve(STST_YT_LONGEST_PATTERN);
  if (!stst_yt_walk(&flat, arguments, (size_t)entry->arity, 1, STST_YT_PATTERN)) return NULL;
  *length = flat.length;
  return stst_yt_buffers.tokens;
}

void read_facts(tab_ent_ptr entry, sg_fr_ptr reader, const STST_YAPTAB_CELL *arguments) {
  const stst_token *tokens;
  size_t length;
  if (!reader || !reader->running || !TabEnt_is_incremental(reader->tab_ent)) return;
  tokens = stst_yt_pattern(entry, arguments, &length);
  stst_yt_check(stst_read_facts(stst_yt_space, reader->handle, entry->handle, tokens, length));
}

head_ptr keep_head(tab_ent_ptr entry, const STST_YAPTAB_CELL *arguments) {
  size_t length;
  const stst_token *tokens = stst_yt_pattern(entry, arguments, &length);
  head_ptr head = tokens ? (head_ptr)malloc(sizeof *head + length * sizeof *tokens) : NULL;
  if (!head) return NULL;
  head->length = length;
  memcpy(head + 1, tokens, length * sizeof *tokens);
  return head;
}

int change_facts(tab_ent_ptr entry, head_ptr head) {
  return stst_change(stst_yt_space, entry ? entry->handle : STST_ALL_TABLES,
                     head ? (const stst_token *)(head + 1) : NULL, head ? head->length : 0,
                     STST_CHANGED) != STST_ERROR_STATE;
}

#else

#define stst_yt_outdated_frame(handle) NULL
#define stst_yt_free_dynamic_entries() ((void)0)

#endif

/* Finds what the call in the buffers is, in an entry's table or in the one beside it. The caller of
 * a plain table only serves the report's picture, so it is named for a thinning sample of calls. */
static inline void stst_yt_search(tab_ent_ptr tab_ent, stst_table table, size_t length,
                                  stst_call_info *call) {
#ifdef STST_YAPTAB_READER
  stst_yt_table *own = stst_yt_table_of(tab_ent);
  if (own->calls > own->unnamed_until) {
    if (!TabEnt_is_incremental(tab_ent) && own->calls > STST_YT_NAMED_CALLS) {
      own->unnamed_until = own->calls + own->calls / 32;
    }
    stst_yt_search_from(table, length, call);
    return;
  }
#endif
  stst_yt_check(stst_subgoal_search(stst_yt_space, table, stst_yt_buffers.tokens, length, call));
  (void)tab_ent;
}
