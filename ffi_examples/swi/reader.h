/* A choice point's place among the answers of a call. It takes them a batch at a time. */

#ifndef READER_H
#define READER_H

#include "places.h"

typedef struct reader {
  host *host;
  stst_table table; /* 0 for a consumer, whose table cannot be abolished under it */
  stst_cursor cursor;
  places places;
  token_array batch;
  const stst_token *next; /* the first unread answer of the batch */
  size_t unread;
  bool detached;               /* the batch is all that is left, and holds its atoms and blobs */
  struct reader *older, **link; /* the list of open readers */
} reader;

typedef struct {
  reader *open;
  reader *spare; /* closed ones with their batches, so that most calls allocate nothing */
  size_t spares;
} readers;

/* NULL if there is no memory. */
reader *open_reader(readers *all, host *host, stst_table table, stst_cursor cursor);
void close_reader(readers *all, reader *reader);
void close_readers(readers *all);

/* STST_OK if reader->next is an answer; otherwise as stst_next_answer. */
stst_status fill_reader(reader *reader);

/* Copies the answers that loaders of `table` have yet to read, so that it can be abolished. */
stst_status detach_readers(readers *all, stst_table table);

#endif
