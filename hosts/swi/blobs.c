#include "blobs.h"

/* The value goes in a list, because version 10 records a bare rational as an integer. */
char *new_blob(term_t term, size_t *size) {
  term_t list = PL_new_nil_ref();
  if (!list || !PL_cons_list(list, term, list)) return NULL;
  char *bytes = PL_record_external(list, size);
  PL_reset_term_refs(list);
  return bytes;
}

void free_blob(char *bytes) { PL_erase_external(bytes); }

bool unify_blob(term_t term, stst_token token) {
  term_t list = PL_new_term_ref();
  if (!list) return false;
  if (!PL_recorded_external(stst_blob_bytes(token), list))
    return PL_exception(0) ? false : PL_resource_error("memory");
  bool bound = PL_unify_arg_sz(1, list, term);
  PL_reset_term_refs(list);
  return bound;
}
