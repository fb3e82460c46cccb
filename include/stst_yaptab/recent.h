/* Part of stst_yaptab.h: a fixed cache of the answers of one or two atomic cells that a frame is
 * known to have. A plain frame never loses an answer, so a repeat is refused without a call. */

enum { STST_YT_RECENT_BITS = 12 };

/* 64 neighbouring last cells after one first cell. */
typedef struct {
  uint64_t serial;
  stst_yt_cell first;
  stst_yt_cell block;
  uint64_t bits;
} stst_yt_recent;

static stst_yt_recent stst_yt_recent_answers[1 << STST_YT_RECENT_BITS];

/* The low three bits of a cell are taken for its tag, and the next six choose the bit. */
static inline stst_yt_recent stst_yt_recent_key(sg_fr_ptr sg_fr, stst_yt_cell first,
                                                stst_yt_cell last, size_t count) {
  stst_yt_recent key;
  key.serial = sg_fr->serial;
  key.first = count == 2 ? first : 0;
  key.block = last & ~(stst_yt_cell)(63 << 3);
  key.bits = (uint64_t)1 << (last >> 3 & 63);
  return key;
}

static inline stst_yt_recent *stst_yt_recent_slot(stst_yt_recent key) {
  return &stst_yt_recent_answers[stst_yt_hash(key.serial << 40 ^ key.first << 17 ^ key.block >> 9,
                                              STST_YT_RECENT_BITS)];
}

static inline uint64_t stst_yt_recent_bits(stst_yt_recent key) {
  const stst_yt_recent *slot = stst_yt_recent_slot(key);
  int same = slot->serial == key.serial && slot->first == key.first && slot->block == key.block;
  return same ? slot->bits : 0;
}

static inline int stst_yt_is_recent(stst_yt_recent key) {
  return (stst_yt_recent_bits(key) & key.bits) != 0;
}

static inline void stst_yt_remember(stst_yt_recent key) {
  key.bits |= stst_yt_recent_bits(key);
  *stst_yt_recent_slot(key) = key;
}
