#include "suspended.h"

#include <stdlib.h>

continuation *continuations_with_delays;

uint64_t keep_continuation(PlTerm saved, PlTerm delays) {
  static token_array tokens;
  flatten_with_sharing(saved, &tokens);
  size_t bytes = tokens.length * sizeof(stst_token);
  continuation *kept = malloc(sizeof *kept + bytes);
  if (!kept) no_memory();
  *kept = (continuation){.terms = {memcpy(kept + 1, tokens.items, bytes), tokens.length, tokens.length}};
  if (Pl_Rd_List(delays)) {
    kept->link = &continuations_with_delays;
    if ((kept->next = *kept->link)) kept->next->link = &kept->next;
    *kept->link = kept;
  }
  return (uintptr_t)kept;
}

PlTerm build_continuation(uint64_t word) {
  return build_list(&((continuation *)(uintptr_t)word)->terms);
}

void free_continuation(uint64_t word) {
  continuation *kept = (continuation *)(uintptr_t)word;
  if (kept->link) *kept->link = kept->next;
  if (kept->next) kept->next->link = kept->link;
  free(kept);
}
