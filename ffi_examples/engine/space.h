/* The table space: opening it, its entries and its errors. */
#ifndef SPACE_H
#define SPACE_H

#include <stst.h>

#include "program.h"

extern stst_space *space;

void open_space(uint64_t table_limit, bool trace);

/* A table entry whose word is the predicate. */
stst_table new_entry(Predicate *predicate, uint32_t mode, uint32_t flags, const uint32_t *modes);

Predicate *predicate_of(stst_frame frame);

_Noreturn void die_of_table_error(void);

/* Passes on any status that is not an error. */
static inline stst_status check(stst_status status) {
  if (status < 0) die_of_table_error();
  return status;
}

/* Makes a call that fills an ARRAY and sets its count, again with more room if it must. */
#define FETCH(array, call)                                       \
  for (stst_status fetched = STST_ERROR_BUFFER; fetched < 0;) {  \
    RESERVE(array, (array).count);                               \
    if ((fetched = (call)) != STST_ERROR_BUFFER) check(fetched); \
  }

#endif
