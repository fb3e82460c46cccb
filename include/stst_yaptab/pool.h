/* Part of stst_yaptab.h: frames by the block. A program may have millions, so malloc's word for
 * each would count, and an engine that moves its stacks walks them all. */

enum { STST_YT_BLOCK_BYTES = 16384 };

/* A block starts with the address of the next. A spare frame has that of the next at the offset
 * `link`, and is otherwise as it was left, or zero. */
typedef struct {
  void *blocks;
  void *spare;
} stst_yt_pool;

static inline void stst_yt_push(void **list, void *item, size_t link) {
  memcpy((char *)item + link, list, sizeof *list);
  *list = item;
}

static inline void *stst_yt_pop(void **list, size_t link) {
  void *item = *list;
  memcpy(list, (char *)item + link, sizeof *list);
  return item;
}

STST_YT_APART void stst_yt_add_block(stst_yt_pool *pool, size_t size, size_t link) {
  char *block = (char *)memset(stst_yt_resize(NULL, STST_YT_BLOCK_BYTES), 0, STST_YT_BLOCK_BYTES);
  size_t count = (STST_YT_BLOCK_BYTES - sizeof(void *)) / size;
  stst_yt_push(&pool->blocks, block, 0);
  while (count-- > 0) stst_yt_push(&pool->spare, block + sizeof(void *) + count * size, link);
}

static void stst_yt_free_pool(stst_yt_pool *pool) {
  while (pool->blocks) free(stst_yt_pop(&pool->blocks, 0));
  pool->spare = NULL;
}
