#include "reader.h"

#include <SWI-Prolog.h>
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

reader *open_reader(readers *all, host *host, stst_table table, stst_cursor cursor) {
  reader *opened = new_reader(all);
  if (!opened) return NULL;
  opened->host = host;
  opened->table = table;
  opened->cursor = cursor;
  opened->unread = opened->batch.length = 0;
  opened->older = all->open;
  opened->link = &all->open;
  if (all->open) all->open->link = &opened->older;
  return all->open = opened;
}

static bool has_key(stst_token token) {
  return token.kind == STST_ATOM || token.kind == STST_FUNCTOR;
}

static void free_copies(token_array *copies) {
  for (size_t i = 0; i < copies->length; i++) {
    stst_token token = copies->items[i];
    if (has_key(token)) PL_unregister_atom(token.value);
    if (token.kind == STST_BLOB) free((void *)stst_blob_bytes(token));
  }
  free(copies->items);
}

void close_reader(readers *all, reader *reader) {
  *reader->link = reader->older;
  if (reader->older) reader->older->link = reader->link;
  if (reader->detached) {
    free_copies(&reader->batch);
  } else if (all->spares < MOST_SPARES && reader->batch.capacity <= LARGEST_SPARE) {
    reader->older = all->spare;
    all->spare = reader;
    all->spares++;
    return;
  } else {
    free(reader->batch.items);
  }
  free(reader);
}

void close_readers(readers *all) {
  while (all->open) close_reader(all, all->open);
  while (all->spare) {
    reader *spare = new_reader(all);
    free(spare->batch.items);
    free(spare);
  }
}

stst_status fill_reader(reader *reader) {
  if (reader->unread > 0) return STST_OK;
  if (reader->detached) return STST_DONE;
  /* One that has read much will likely read more. Without memory the batch just stays small. */
  token_array *batch = &reader->batch;
  if (2 * batch->length > batch->capacity && batch->capacity < LARGEST_BATCH)
    host_grow(&batch->items, &batch->capacity, batch->capacity + 1, sizeof *batch->items);
  stst_status status = host_read(reader->host, &reader->cursor, &reader->batch, &reader->unread);
  reader->next = reader->batch.items;
  return status;
}

static stst_status copy_tokens(token_array *copies, const stst_token *tokens, size_t length) {
  if (!HOST_RESERVE(copies->items, copies->capacity, copies->length + length))
    return STST_ERROR_MEMORY;
  for (size_t i = 0; i < length; i++) {
    stst_token token = tokens[i];
    if (has_key(token)) PL_register_atom(token.value);
    if (token.kind == STST_BLOB) {
      void *bytes = malloc(token.size);
      if (!bytes) return STST_ERROR_MEMORY;
      token = stst_blob(memcpy(bytes, stst_blob_bytes(token), token.size), token.size);
    }
    copies->items[copies->length++] = token;
  }
  return STST_OK;
}

/* Works on a copy of the cursor, so that an error leaves the reader as it was. */
static stst_status detach(reader *reader) {
  token_array copies = {0}, *more = &reader->host->tokens;
  stst_cursor cursor = reader->cursor;
  size_t unread = reader->unread, count;
  size_t left = reader->batch.items + reader->batch.length - reader->next;
  stst_status status = copy_tokens(&copies, reader->next, left);
  while (status == STST_OK &&
         (status = host_read(reader->host, &cursor, more, &count)) == STST_OK) {
    status = copy_tokens(&copies, more->items, more->length);
    unread += count;
  }
  if (status < 0) {
    free_copies(&copies);
    return status;
  }
  free(reader->batch.items);
  reader->batch = copies;
  reader->next = copies.items;
  reader->unread = unread;
  reader->detached = true;
  return STST_OK;
}

stst_status detach_readers(readers *all, stst_table table) {
  stst_status status = STST_OK;
  for (reader *list = all->open; list && status == STST_OK; list = list->older) {
    bool affected = list->table && (table == STST_ALL_TABLES || table == list->table);
    if (affected && !list->detached) status = detach(list);
  }
  return status;
}
