/* What the running code of a generator ends in: an answer, or a call that must wait. Each predicate
 * fails when it has done its work, as the loop around it is driven by failure. */

#include <stdlib.h>

#include "calls.h"
#include "forward.h"
#include "updates.h"

static atom_t stop_outcome, new_outcome, join_outcome, delays_outcome, unknown_outcome;

bool add_delays(token_array *tokens, term_t delays) {
  term_t rest = PL_copy_term_ref(delays), item = PL_new_term_ref();
  uint64_t delay;
  while (PL_get_list(rest, item, rest)) {
    if (!PL_get_uint64_ex(item, &delay)) return false;
    if (host_add_token(tokens, stst_delay(delay), 0) != STST_OK) return PL_resource_error("memory");
  }
  return true;
}

/* `delays` is a list, or 0. */
static inline bool insert_with(term_t answer, term_t delays, term_t outcome) {
  thread_space *space = current_space();
  token_array *tokens = &space->host.tokens;
  if (!flatten_arguments(&space->converter, answer, tokens))
    return unify_constrained(space, outcome);
  bool ready = !delays || add_delays(tokens, delays);
  stst_frame frame = innermost(space)->target.frame;
  stst_status status = ready ? host_insert(&space->host, frame) : STST_REPEATED;
  release_tokens(&space->converter, tokens);
  if (is_news(space, frame, status)) return PL_unify_atom(outcome, new_outcome);
  return check(space, status) && (status == STST_PRUNED || status == STST_JOIN) &&
         PL_unify_atom(outcome, status == STST_PRUNED ? stop_outcome : join_outcome);
}

/* insert_delayed(+Answer, +Delays, -Outcome): `stop` if the generator needs no further answer,
 * `join` if Answer is to be joined with a stored one, or `new` if listeners should hear of it. */
static foreign_t insert_delayed(term_t answer, term_t delays, term_t outcome) {
  return insert_with(answer, delays, outcome);
}

/* insert(+Answer, -Outcome): the same with no delays, or `delays` if there may be some. */
static foreign_t insert(term_t answer, term_t outcome) {
  return delays_in_use ? PL_unify_atom(outcome, delays_outcome) : insert_with(answer, 0, outcome);
}

suspension *recorded_suspension(term_t resume) {
  suspension *made = calloc(1, sizeof *made);
  if (made && (made->record = PL_record(resume))) return made;
  free(made);
  PL_resource_error("memory");
  return NULL;
}

/* suspend(+Resume): succeeds if the generator no longer runs. */
static foreign_t suspend(term_t resume) {
  thread_space *space = current_space();
  activity *doing = innermost(space);
  suspension *suspended = forwarding_suspension(space, resume);
  if (!suspended && !(suspended = recorded_suspension(resume))) return false;
  suspended->target = doing->target;
  suspended->source_id = doing->waiting.id;
  stst_status status = host_suspend(&space->host, doing->waiting.cursor, (uintptr_t)suspended);
  doing->waiting.cursor = 0;
  return check(space, status) && status == STST_PRUNED;
}

/* suspend_harmless(+Frames, +Resume, -Outcome): `stop` as suspend/1. Does nothing for `unknown`, if
 * Frames are not known to be harmless, or for `delays`, if there may be some to save. */
static foreign_t suspend_harmless(term_t frames, term_t resume, term_t outcome) {
  if (!all_harmless(&current_space()->harmless, frames))
    return !PL_exception(0) && PL_unify_atom(outcome, unknown_outcome);
  if (delays_in_use) return PL_unify_atom(outcome, delays_outcome);
  return suspend(resume) && PL_unify_atom(outcome, stop_outcome);
}

/* still_waiting: whether the latest call that had to wait has not been suspended. */
static foreign_t still_waiting(void) { return innermost(current_space())->waiting.cursor != 0; }

/* remember_harmless(+Frame) */
static foreign_t remember_harmless(term_t frame) {
  return note_harmless(&current_space()->harmless, frame);
}

/* running_table(-Id): fails outside an evaluation. */
static foreign_t running_table(term_t id) {
  thread_space *space = current_space();
  return space && space->host.depth > 0 && PL_unify_uint64(id, innermost(space)->target.id);
}

/* running_subgoal(?Goal): binds the arguments of Goal, which are distinct variables. */
static foreign_t running_subgoal(term_t goal) {
  thread_space *space = current_space();
  return bind_subgoal(space, innermost(space)->target.frame, goal);
}

void install_answers(void) {
  static const PL_extension predicates[] = {
      {"insert", 2, insert, PL_FA_NOTRACE},
      {"insert_delayed", 3, insert_delayed, PL_FA_NOTRACE},
      {"suspend", 1, suspend, PL_FA_NOTRACE},
      {"suspend_harmless", 3, suspend_harmless, PL_FA_NOTRACE},
      {"still_waiting", 0, still_waiting, PL_FA_NOTRACE},
      {"remember_harmless", 1, remember_harmless, PL_FA_NOTRACE},
      {"running_table", 1, running_table, PL_FA_NOTRACE},
      {"running_subgoal", 1, running_subgoal, PL_FA_NOTRACE},
      {NULL, 0, NULL, 0},
  };
  stop_outcome = PL_new_atom("stop");
  new_outcome = PL_new_atom("new");
  join_outcome = PL_new_atom("join");
  delays_outcome = PL_new_atom("delays");
  unknown_outcome = PL_new_atom("unknown");
  install_forwarding();
  PL_register_extensions_in_module("stst", predicates);
}
