/* A choice point's place among the answers of a call. It takes them a batch at a time. */

#ifndef READER_H
#define READER_H

#include "host.h"

typedef struct reader {
  host *host;
  stst_table table; /* 0 for a consumer, whose table cannot be abolished under it */
  stst_cursor cursor;
  token_array batch;
  const stst_token *next; /* the first unread answer of the batch */
  size_t unread;
  bool detached;               /* the batch is all that is left, and holds its atoms and blobs */
  struct reader *older, **link; /* the list of open readers */
} reader;

/* NULL if there is no memory. */
reader *open_reader(reader **list, host *host, stst_table table, stst_cursor cursor);
void close_reader(reader *reader);

/* STST_OK if reader->next is an answer; otherwise as stst_next_answer. */
stst_status fill_reader(reader *reader);

/* Copies the answers that loaders of `table` have yet to read, so that it can be abolished. */
stst_status detach_readers(reader *list, stst_table table);

#endif
