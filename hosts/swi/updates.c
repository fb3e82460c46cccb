#include "updates.h"

#include "calls.h"
#include "changes.h"

atomic_bool answers_are_heard;

void end_updates(thread_space *space) {
  host *host = &space->host;
  host_step step;
  space->updates.eager = false;
  if (host->has_awaited && host->depth == 0 && host_update(host, &step) >= 0) host_cut(host, 0);
}

static bool await(term_t id, term_t goal, term_t resume) {
  thread_space *space = current_space();
  token_array *tokens = &space->host.tokens;
  table_entry *entry = ensure_entry(space, id);
  term_t wanted = PL_new_term_ref();
  if (!entry || !wanted || !flatten_quietly(&space->converter, goal, tokens)) return false;
  suspension *suspended = NULL;
  stst_status status = STST_OK;
  if (put_variables(&space->converter, tokens, goal, wanted) &&
      PL_unify_arg_sz(1, resume, wanted) && (suspended = recorded_suspension(resume))) {
    suspended->target = innermost(space)->target;
    status = host_await(&space->host, entry->table, (uintptr_t)suspended);
  }
  release_tokens(&space->converter, tokens);
  return suspended && status != STST_ERROR_STATE && check(space, status);
}

/* await_harmless(+Id, +Goal, +Frames, +Resume): binds the first argument of Resume to the variables
 * of Goal, and hands it over. Then it fails, and not_awaited/0 says whether that worked. It
 * succeeds and does nothing if Frames are not known to be harmless, or there may be delays. */
static foreign_t await_harmless(term_t id, term_t goal, term_t frames, term_t resume) {
  thread_space *space = current_space();
  if (delays_in_use || !all_harmless(&space->harmless, frames)) return !PL_exception(0);
  space->updates.awaited = await(id, goal, resume);
  return false;
}

/* await_checked(+Id, +Goal, +Resume): the same, where Prolog has ruled those out. */
static foreign_t await_checked(term_t id, term_t goal, term_t resume) {
  current_space()->updates.awaited = await(id, goal, resume);
  return false;
}

/* not_awaited: fails once after the continuation was taken. */
static foreign_t not_awaited(void) {
  thread_space *space = current_space();
  bool awaited = space->updates.awaited;
  space->updates.awaited = false;
  return !awaited;
}

/* known_harmless(+Frames) */
static foreign_t known_harmless(term_t frames) {
  return all_harmless(&current_space()->harmless, frames);
}

/* updates_wait */
static foreign_t updates_wait(void) { return current_space()->updates.waiting; }

/* updates_after(+Committed): a transaction has ended. Taking back its asserts runs no clause, so
 * lazy tables too do that at once. More than that is left to the next call, as a retract is. */
static foreign_t updates_after(term_t committed_term) {
  thread_space *space = current_space();
  update_state *updates = &space->updates;
  int committed;
  if (!PL_get_bool_ex(committed_term, &committed)) return false;
  bool undoes = updates->tentative && !updates->lags && space->host.depth == 0;
  updates->tentative &= space->log.transactions > 0;
  return updates->waiting && (committed ? is_eager(space) : undoes);
}

/* hear_answers */
static foreign_t hear_answers(void) { return answers_are_heard = true; }

void install_updates(void) {
  static const PL_extension predicates[] = {
      {"await_harmless", 4, await_harmless, PL_FA_NOTRACE},
      {"await_checked", 3, await_checked, PL_FA_NOTRACE},
      {"not_awaited", 0, not_awaited, PL_FA_NOTRACE},
      {"known_harmless", 1, known_harmless, PL_FA_NOTRACE},
      {"hear_answers", 0, hear_answers, PL_FA_NOTRACE},
      {"updates_wait", 0, updates_wait, PL_FA_NOTRACE},
      {"updates_after", 1, updates_after, PL_FA_NOTRACE},
      {NULL, 0, NULL, 0},
  };
  PL_register_extensions_in_module("stst", predicates);
}
