#include "reader.h"

#include <stdlib.h>

/* Small, because a deep recursion keeps a reader open at every level. */
enum { BATCH_TOKENS = 64, LARGEST_BATCH = 512, MOST_SPARES = 16, LARGEST_SPARE = 1 << 12 };

static reader *new_reader(readers *all) {
  reader *made = all->spare;
  if (made) {
    all->spare = made->older;
    all->spares--;
    return made;
  }
  made = calloc(1, sizeof *made);
  if (made && HOST_RESERVE(made->batch.items, made->batch.capacity, (size_t)BATCH_TOKENS))
    return made;
  free(made);
  return NULL;
}

reader *open_reader(readers *all, host *host, reading kind, stst_cursor cursor) {
  reader *opened = new_reader(all);
  if (!opened) return NULL;
  opened->host = host;
  opened->kind = kind;
  opened->has_given = false;
  opened->start = opened->cursor = cursor;
  opened->unread = opened->batch.length = 0;
  opened->older = all->open;
  opened->link = &all->open;
  if (all->open) all->open->link = &opened->older;
  return all->open = opened;
}

void close_reader(readers *all, reader *reader) {
  *reader->link = reader->older;
  if (reader->older) reader->older->link = reader->link;
  if (all->spares < MOST_SPARES && reader->batch.capacity <= LARGEST_SPARE) {
    reader->older = all->spare;
    all->spare = reader;
    all->spares++;
  } else {
    free(reader->batch.items);
    free(reader);
  }
}

void close_readers(readers *all) {
  while (all->open) close_reader(all, all->open);
  while (all->spare) {
    reader *spare = new_reader(all);
    free(spare->batch.items);
    free(spare);
  }
}

bool is_true(readers *all, host *host, size_t id, stst_cursor cursor) {
  stst_cursor *yes = &all->yes[id % (sizeof all->yes / sizeof *all->yes)], end = cursor;
  stst_token delay;
  size_t length;
  if (cursor != *yes && stst_next_answer(host->space, &end, &delay, 1, &length) != STST_OK)
    return false;
  *yes = cursor;
  return true;
}

stst_status fill_reader(reader *reader) {
  if (reader->unread > 0) return STST_OK;
  if (reader->cursor == STST_END) return STST_DONE;
  /* One that has read much will likely read more. Without memory the batch just stays small. */
  token_array *batch = &reader->batch;
  if (2 * batch->length > batch->capacity && batch->capacity < LARGEST_BATCH)
    host_grow(&batch->items, &batch->capacity, batch->capacity + 1, sizeof *batch->items);
  size_t count = 1, *counted = reader->kind == CONSUMING_SINGLY ? NULL : &count;
  stst_status status = host_read(reader->host, &reader->cursor, batch, counted);
  reader->conditional = status == STST_CONDITIONAL;
  if (status != STST_OK && status != STST_CONDITIONAL) return status;
  reader->next = batch->items;
  reader->unread = count;
  return STST_OK;
}
