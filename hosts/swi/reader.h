/* A choice point's place among the answers of a call. It takes them a batch at a time. */

#ifndef READER_H
#define READER_H

#include "places.h"

typedef enum {
  LOADING,
  CONSUMING,
  CONSUMING_SINGLY, /* from a moded table, where an insertion may supersede what was read ahead */
} reading;

typedef struct reader {
  host *host;
  reading kind;
  bool conditional; /* the batch is one answer, and its delay */
  bool has_given;   /* a bunch */
  places places;
  stst_cursor start; /* keeps the answers, and the atoms in the batch, through an abolish */
  stst_cursor cursor;
  token_array batch;
  const stst_token *next; /* the first unread answer of the batch */
  size_t unread;
  struct reader *older, **link; /* the list of open readers */
} reader;

typedef struct {
  reader *open;
  reader *spare; /* closed ones with their batches, so that most calls allocate nothing */
  size_t spares;
  stst_cursor yes[32]; /* by Id: the one that the true ground calls of a table share */
} readers;

/* NULL if there is no memory. */
reader *open_reader(readers *all, host *host, reading kind, stst_cursor cursor);
void close_reader(readers *all, reader *reader);
void close_readers(readers *all);

/* Whether the cursor of a complete ground call has a true answer. */
bool is_true(readers *all, host *host, size_t id, stst_cursor cursor);

/* STST_OK if reader->next is an answer, conditional or not; otherwise as stst_next_answer. */
stst_status fill_reader(reader *reader);

#endif
