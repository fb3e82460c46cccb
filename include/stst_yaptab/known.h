/* Part of stst_yaptab.h: a fixed cache of short calls whose subgoals are complete, and of short
 * answers that a frame has. Either is then decided without the library. */

enum { STST_YT_KNOWN_TOKENS = 5, STST_YT_KNOWN_BITS = 12 };

/* A hit saves what three misses cost. A table that has no credit left goes without the cache for a
 * while, as a new one does, and then tries again. */
enum { STST_YT_HIT_CREDIT = 3, STST_YT_TRIAL = 1 << STST_YT_KNOWN_BITS, STST_YT_REST = 1 << 15 };

typedef struct {
  uint64_t key; /* the serial of a table or a frame, and then three bits for each token's kind */
  uint64_t values[STST_YT_KNOWN_TOKENS];
  stst_frame frame; /* of a call */
  stst_cursor cursor;
} stst_yt_known;

static stst_yt_known stst_yt_known_terms[1 << STST_YT_KNOWN_BITS];

/* A table whose serial is older takes a new one. */
static uint64_t stst_yt_known_since = 1;

static inline void stst_yt_forget_calls(void) { stst_yt_known_since = ++stst_yt_serials; }

static inline uint64_t stst_yt_serial_of(stst_yt_table *own) {
  if (own->serial < stst_yt_known_since) own->serial = ++stst_yt_serials;
  return own->serial;
}

typedef struct {
  stst_yt_known *slot; /* or NULL, if the cache was not asked */
  uint64_t key;
  int is_hit;
} stst_yt_look;

static inline int stst_yt_is_worth_a_look(size_t length, int *credit) {
  if (length > STST_YT_KNOWN_TOKENS) return 0;
  if (*credit <= 0 && --*credit < -STST_YT_REST) *credit = STST_YT_TRIAL;
  return *credit > 0;
}

/* Looks for the tokens in the buffers. A functor's key tells its arity. */
static inline stst_yt_look stst_yt_look_up(uint64_t serial, size_t length, int *credit) {
  const stst_token *tokens = stst_yt_buffers.tokens;
  uint64_t sum = serial, kinds = 0;
  stst_yt_look look;
  size_t i;
  for (i = 0; i < length; i++) {
    kinds = kinds << 3 | tokens[i].kind;
    sum = sum * UINT64_C(0xd6e8feb86659fd93) + tokens[i].value;
  }
  look.key = serial << 3 * STST_YT_KNOWN_TOKENS | kinds;
  look.slot = &stst_yt_known_terms[stst_yt_hash(sum, STST_YT_KNOWN_BITS)];
  for (i = 0; i < length && look.slot->values[i] == tokens[i].value; i++) continue;
  look.is_hit = i == length && look.slot->key == look.key;
  *credit += !look.is_hit ? -1 : *credit < 4 * STST_YT_TRIAL ? STST_YT_HIT_CREDIT : 0;
  return look;
}

/* Puts those tokens in their slot. The address of a blob would not stand for its bytes. */
static inline void stst_yt_note_known(stst_yt_look look, size_t length) {
  const stst_token *tokens = stst_yt_buffers.tokens;
  size_t i;
  for (i = 0; i < length && tokens[i].kind != STST_BLOB; i++) look.slot->values[i] = tokens[i].value;
  look.slot->key = i == length ? look.key : 0;
}
