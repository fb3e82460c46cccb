#include "blobs.h"

#include <stdlib.h>

#include "private/cells.h"

static char *copy_blob(const void *bytes, size_t size) {
  char *copy = malloc(size);
  return copy ? memcpy(copy, bytes, size) : NULL;
}

/* The value goes in a list, because version 10 records a bare rational as an integer. */
static char *recorded_blob(term_t term, size_t *size) {
  term_t list = PL_new_nil_ref();
  if (!list || !PL_cons_list(list, term, list)) return NULL;
  char *record = PL_record_external(list, size);
  char *bytes = record ? copy_blob(record, *size) : NULL;
  if (record) PL_erase_external(record);
  PL_reset_term_refs(list);
  return bytes;
}

static bool put_recorded(term_t term, stst_token token) {
  if (PL_recorded_external(stst_blob_bytes(token), term)) return _PL_get_arg_sz(1, term, term);
  return PL_exception(0) ? false : PL_resource_error("memory");
}

char *new_blob(term_t term, size_t *size) {
  if (!cell_layout_known()) return recorded_blob(term, size);
  const void *box = get_box(term, size);
  return copy_blob(box, *size);
}

bool unify_blob(term_t term, stst_token token) {
  term_t value = PL_new_term_ref();
  if (!value || !(cell_layout_known() ? put_box(value, token) : put_recorded(value, token)))
    return false;
  bool bound = PL_unify(term, value);
  PL_reset_term_refs(value);
  return bound;
}
