#include "bunches.h"

/* A bunch is last(A1, ..., An) with up to so many answers, or more(A1, ..., A8, Bunch). */
enum { WIDTH = 8 };

static atom_t last_name, more_name;
static functor_t answers_step;

void install_bunches(void) {
  last_name = PL_new_atom("last");
  more_name = PL_new_atom("more");
  answers_step = PL_new_functor_sz(PL_new_atom("answers"), 2);
}

static inline stst_token head_of(size_t answers) {
  return answers > WIDTH ? stst_functor(more_name, WIDTH + 1) : stst_functor(last_name, answers);
}

/* An answer is its only binding, or ret(...) of several. Its variables are its own. */
static void write_bunch(reader *reader, size_t answers, stst_token *out) {
  const stst_token *token = reader->next;
  size_t width = reader->places.count, variables = 0;
  for (size_t nth = 0; nth < answers; nth++) {
    if (nth % WIDTH == 0) *out++ = head_of(answers - nth);
    if (width > 1) *out++ = stst_functor(template_name, width);
    for (size_t left = width, first = variables; left > 0; left--, out++) {
      *out = *token++;
      if (out->kind == STST_FUNCTOR) left += out->size;
      if (out->kind == STST_VARIABLE && (out->value += first) == variables) variables++;
    }
  }
  reader->next = token;
  reader->unread -= answers;
}

bool unify_bunch(thread_space *space, reader *reader, term_t variables, term_t step) {
  /* The caller may want only the first answer. */
  bool is_first = reader->kind == LOADING && !reader->has_given;
  size_t answers = is_first && reader->unread > 2 * WIDTH ? WIDTH : reader->unread;
  token_array *tokens = &space->host.tokens;
  term_t parts = PL_new_term_refs(2);
  reader->has_given = true;
  if (!HOST_RESERVE(tokens->items, tokens->capacity, reader->batch.length + 2 * answers))
    return PL_resource_error("memory");
  write_bunch(reader, answers, tokens->items);
  const stst_token *head = tokens->items, *arguments = head + 1;
  return parts && put_compound(&space->converter, parts, head->value, head->size, &arguments) &&
         put_wanted(&space->converter, &reader->places, variables, parts + 1) &&
         PL_cons_functor_v(parts, answers_step, parts) && PL_unify(step, parts);
}
