/* Part of stst_yaptab.h: the space, errors and memory. */

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* The first keeps a rare path, and the registers that it saves, out of a common one. The second
 * lets a common one profit from constant arguments. */
#ifdef __GNUC__
#define STST_YT_APART static __attribute__((noinline))
#define STST_YT_WITHIN static inline __attribute__((always_inline))
#else
#define STST_YT_APART static
#define STST_YT_WITHIN static inline
#endif

typedef STST_YAPTAB_CELL stst_yt_cell;

static stst_space *stst_yt_space;

/* A generator that the engine has not yet heard of, which an error must not leave evaluating. */
static stst_frame stst_yt_unannounced;

/* What has been stored, as the number of the engine's cells that a collection may scan for it. */
static uint64_t stst_yt_work;
enum { STST_YT_TOKEN_WORK = 4, STST_YT_SUBGOAL_WORK = 32 };

static void stst_yt_reset_buffers(void);
static void stst_yt_set_hooks(stst_options *options);

/* Without a message it is the library's. */
STST_YT_APART void stst_yt_raise(stst_status status, const char *message) {
  char text[STST_MESSAGE_SIZE];
  if (!message) message = stst_message(stst_yt_space, text, sizeof text);
  if (stst_yt_unannounced) stst_abandon(stst_yt_space, stst_yt_unannounced);
  stst_yt_unannounced = 0;
  stst_yt_reset_buffers();
  STST_YAPTAB_ERROR(status, message);
  abort();
}

static inline stst_status stst_yt_check(stst_status status) {
  if (status < 0) stst_yt_raise(status, NULL);
  return status;
}

static void *stst_yt_resize(void *block, size_t bytes) {
  block = realloc(block, bytes);
  if (!block) stst_yt_raise(STST_ERROR_MEMORY, "no memory for tabling");
  return block;
}

/* Makes an array hold at least `count` items, and gives where it now is. */
static inline void *stst_yt_widen(void *items, size_t *capacity, size_t count, size_t item_size) {
  size_t wider = count + count / 2 + 16;
  items = stst_yt_resize(items, wider * item_size);
  memset((char *)items + *capacity * item_size, 0, (wider - *capacity) * item_size);
  *capacity = wider;
  return items;
}

static inline size_t stst_yt_hash(uint64_t key, int bits) {
  return key * UINT64_C(0x9e3779b97f4a7c15) >> (64 - bits);
}

stst_space *table_space(void) {
  if (!stst_yt_space) {
    stst_options options;
    stst_status status;
    memset(&options, 0, sizeof options);
    options.size = sizeof options;
#ifdef STST_YAPTAB_OPTIONS
    STST_YAPTAB_OPTIONS(&options);
#endif
    stst_yt_set_hooks(&options);
    status = stst_open(&options, &stst_yt_space);
    if (status < 0) stst_yt_raise(status, stst_status_text(status));
  }
  return stst_yt_space;
}

static stst_statistics stst_yt_statistics(stst_table table) {
  stst_statistics counts;
  memset(&counts, 0, sizeof counts);
  counts.size = sizeof counts;
  stst_yt_check(stst_get_statistics(stst_yt_space, table, &counts));
  return counts;
}

/* A table entry, with what only the implementation needs. */
typedef struct {
  struct table_entry entry;
  int was_cut; /* a generator was abandoned, so the next may start with stored answers */
  size_t calls;
  size_t calls_at_generator; /* at its last one */
  size_t unnamed_until;      /* the last call whose caller need not be named */
  uint64_t serial;           /* these three are for the cache of known calls and answers */
  int call_credit;
  int answer_credit;
  int copies; /* it hands out no kept terms */
  /* A subsuming table cannot let go of one running subgoal, so a variant that must not wait for it
   * is evaluated in this variant table beside it. 0 until one is. */
  stst_table side;
} stst_yt_table;

static inline stst_yt_table *stst_yt_table_of(tab_ent_ptr tab_ent) {
  return (stst_yt_table *)tab_ent;
}

/* Moves a new entry to its own memory, and lets the library name it. */
static tab_ent_ptr stst_yt_place_entry(const struct table_entry *entry, size_t size) {
  tab_ent_ptr tab_ent = (tab_ent_ptr)memcpy(stst_yt_resize(NULL, size), entry, size);
  stst_set_word(stst_yt_space, tab_ent->handle, (uintptr_t)tab_ent);
  return tab_ent;
}

#ifdef STST_YAPTAB_MODE_DIRECTED
#define stst_yt_is_moded(tab_ent) (TabEnt_mode_directed(tab_ent) != NULL)
#else
#define stst_yt_is_moded(tab_ent) 0
#endif
