#include "constraints.h"

#include <stdlib.h>

atomic_bool constraints_in_use;
atom_t constraint_mark;
static atom_t constrained, forward_work;

bool unify_constrained(thread_space *space, term_t outcome) {
  if (!space->converter.met_attributes) return false;
  space->converter.met_attributes = false;
  PL_clear_exception();
  constraints_in_use = true;
  return PL_unify_atom(outcome, constrained);
}

bool unify_constrained_answer(thread_space *space, reader *reader, term_t variables, term_t step) {
  converter *converter = &space->converter;
  term_t stored = PL_new_term_ref(), template = PL_new_term_ref();
  if (reader->conditional) delays_in_use = true;
  return stored && template && put_template(converter, &reader->places, variables, template) &&
         put_compound(converter, stored, template_name, reader->places.count, &reader->next) &&
         PL_unify_term(step, PL_FUNCTOR, PL_new_functor_sz(constrained, 3), PL_TERM, stored,
                       PL_TERM, template, PL_INT64, reader->conditional ? reader->next->value : 0);
}

static stst_token template_of(size_t count) {
  return count > 0 ? stst_functor(template_name, count) : stst_atom(template_name);
}

bool put_pattern(thread_space *space, const suspension *suspended, stst_frame source, term_t work) {
  stst_frame_info from = {.size = sizeof from}, to = from;
  if (!check(space, stst_get_frame_info(space->host.space, source, &from)) ||
      !check(space, stst_get_frame_info(space->host.space, suspended->target.frame, &to)))
    return false;
  size_t holes = from.variables, rest = suspended->length - holes;
  stst_token *tokens = malloc((suspended->length + 2) * sizeof *tokens);
  if (!tokens) return PL_resource_error("memory");
  tokens[0] = template_of(holes);
  memcpy(tokens + 1, suspended->pattern, holes * sizeof *tokens);
  tokens[holes + 1] = template_of(to.variables);
  memcpy(tokens + holes + 2, suspended->pattern + holes, rest * sizeof *tokens);
  const stst_token *next = tokens;
  bool put = put_compound(&space->converter, work, forward_work, 2, &next);
  free(tokens);
  return put;
}

void install_constraints(void) {
  constraint_mark = PL_new_atom("$constrained");
  constrained = PL_new_atom("constrained");
  forward_work = PL_new_atom("forward");
}
