#include "reader.h"

#include <SWI-Prolog.h>
#include <stdlib.h>

/* Small, because a deep recursion keeps a reader open at every level. */
enum { BATCH_TOKENS = 64 };

reader *open_reader(reader **list, host *host, stst_table table, stst_cursor cursor) {
  reader *opened = malloc(sizeof *opened);
  if (!opened) return NULL;
  *opened = (reader){.host = host, .table = table, .cursor = cursor, .older = *list, .link = list};
  if (!HOST_RESERVE(opened->batch.items, opened->batch.capacity, (size_t)BATCH_TOKENS)) {
    free(opened);
    return NULL;
  }
  if (*list) (*list)->link = &opened->older;
  return *list = opened;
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

void close_reader(reader *reader) {
  *reader->link = reader->older;
  if (reader->older) reader->older->link = reader->link;
  if (reader->detached) {
    free_copies(&reader->batch);
  } else {
    free(reader->batch.items);
  }
  free(reader);
}

stst_status fill_reader(reader *reader) {
  if (reader->unread > 0) return STST_OK;
  if (reader->detached) return STST_DONE;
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

stst_status detach_readers(reader *list, stst_table table) {
  stst_status status = STST_OK;
  for (; list && status == STST_OK; list = list->older) {
    bool affected = list->table && (table == STST_ALL_TABLES || table == list->table);
    if (affected && !list->detached) status = detach(list);
  }
  return status;
}
