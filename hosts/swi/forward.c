#include "forward.h"

#include <stdlib.h>

static functor_t forward_work;
static atom_t stop_outcome, more_outcome;

/* Takes the names of the two templates out of the arguments of forward(Wanted, Answer). */
static size_t make_pattern(const token_array *templates, stst_token *pattern) {
  const stst_token *wanted = templates->items;
  size_t holes = wanted->size, length = templates->length - 2;
  memmove(pattern, wanted + 1, holes * sizeof *pattern);
  memmove(pattern + holes, wanted + holes + 2, (length - holes) * sizeof *pattern);
  return length;
}

suspension *forwarding_suspension(thread_space *space, term_t resume) {
  token_array *tokens = &space->host.tokens;
  if (!PL_is_functor(resume, forward_work) || !takes_forwarded(space) ||
      !flatten_quietly(&space->converter, resume, tokens))
    return NULL;
  size_t size = sizeof(suspension) + tokens->length * sizeof(stst_token);
  suspension *made = space->converter.blob_bytes == 0 ? malloc(size) : NULL;
  if (made) {
    made->record = 0;
    made->length = make_pattern(tokens, made->pattern);
    visit_keys(made->pattern, made->length, PL_register_atom);
  }
  release_tokens(&space->converter, tokens);
  return made;
}

/* forward_offered(+Templates, -Outcome): forwards answers of the loader that has just offered them.
 * Outcome is `stop`, or `more` if some may be left. */
static foreign_t forward_offered(term_t templates, term_t outcome) {
  thread_space *space = current_space();
  reader *reader = space->readers.open;
  token_array *tokens = &space->host.tokens;
  if (!flatten_arguments(&space->converter, templates, tokens)) return false;
  if (reader->unread > 0) reader->cursor = reader->start;
  reader->unread = 0;
  size_t length = make_pattern(tokens, tokens->items);
  stst_status status = stst_forward_answers(space->host.space, &reader->cursor,
                                            innermost(space)->target.frame, tokens->items, length);
  release_tokens(&space->converter, tokens);
  return check(space, status) && (status == STST_OK || status == STST_PRUNED) &&
         PL_unify_atom(outcome, status == STST_OK ? more_outcome : stop_outcome);
}

void install_forwarding(void) {
  forward_work = PL_new_functor_sz(PL_new_atom("forward"), 2);
  stop_outcome = PL_new_atom("stop");
  more_outcome = PL_new_atom("more");
  PL_register_foreign_in_module("stst", "forward_offered", 2, forward_offered, PL_FA_NOTRACE);
}
