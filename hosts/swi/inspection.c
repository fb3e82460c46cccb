/* Looking into tables without calling them: for inspection.pl and residual.pl. These paths are
 * cold, so frames, cursors and delays cross as integers. */

#include <stdlib.h>

#include "space.h"

/* find_frames(+Id, +Goal, +Exact, -Frames): those that unify with Goal, or its variant. */
static foreign_t find_frames(term_t table_term, term_t goal, term_t exact_term, term_t result) {
  thread_space *space;
  stst_table table;
  int exact;
  if (!get_space(&space) || !get_table(space, table_term, &table) || !abolish_outdated(space) ||
      !PL_get_bool_ex(exact_term, &exact) ||
      !flatten_arguments(&space->converter, goal, &space->host.tokens))
    return false;
  token_array *tokens = &space->host.tokens;
  stst_frame *frames = NULL;
  size_t capacity = 0, count = 16;
  stst_status status = STST_ERROR_BUFFER;
  while (status == STST_ERROR_BUFFER && HOST_RESERVE(frames, capacity, count))
    status = stst_find_subgoals(space->host.space, table, tokens->items, tokens->length,
                                exact ? STST_EXACT_SUBGOAL : 0, frames, capacity, &count);
  release_tokens(&space->converter, tokens);
  term_t list = PL_copy_term_ref(result), item = PL_new_term_ref();
  bool listed = check_filled(space, status);
  for (size_t i = 0; listed && i < count; i++)
    listed = PL_unify_list(list, item, list) && PL_unify_uint64(item, frames[i]);
  free(frames);
  return listed && PL_unify_nil(list);
}

static const char *status_of(const stst_frame_info *info) {
  if (info->state == STST_INCOMPLETE) return "abandoned";
  return info->state == STST_COMPLETE || info->state == STST_COMPILED ? "complete" : "incomplete";
}

/* A subsumed subgoal's list has only the answers that were read, or are pending. */
static uint64_t answers_of(const stst_frame_info *info) { return info->answers + info->pending; }

/* frame_facts(+Frame, -Id, -Status, -Cursor, -Answers): fails if the frame is gone. */
static foreign_t frame_facts(term_t frame_term, term_t id_term, term_t status_term, term_t cursor,
                             term_t answers) {
  thread_space *space;
  stst_frame_info info = {.size = sizeof info};
  stst_frame frame;
  uint64_t id;
  if (!get_space(&space) || !PL_get_uint64_ex(frame_term, &frame)) return false;
  stst_status status = stst_get_frame_info(space->host.space, frame, &info);
  return status != STST_ERROR_STALE && check(space, status) &&
         check(space, stst_get_word(space->host.space, info.table, &id)) &&
         PL_unify_uint64(id_term, id) && PL_unify_atom_chars(status_term, status_of(&info)) &&
         PL_unify_uint64(cursor, info.cursor) && PL_unify_uint64(answers, answers_of(&info));
}

/* running_frame(-Frame) */
static foreign_t running_frame(term_t frame) {
  thread_space *space = current_space();
  return space && space->host.depth > 0 && PL_unify_uint64(frame, innermost(space)->target.frame);
}

/* frame_subgoal(+Frame, ?Goal): binds the arguments of Goal, which are distinct variables. */
static foreign_t frame_subgoal(term_t frame_term, term_t goal) {
  thread_space *space;
  stst_frame frame;
  return get_space(&space) && PL_get_uint64_ex(frame_term, &frame) &&
         bind_subgoal(space, frame, goal);
}

/* answer_at(+Cursor, ?Template, -Delay, -Next): Delay is 0 for an answer that is true. */
static foreign_t answer_at(term_t cursor_term, term_t template, term_t delay, term_t next) {
  thread_space *space;
  stst_cursor cursor;
  places variables;
  if (!get_space(&space) || !PL_get_uint64_ex(cursor_term, &cursor) ||
      !template_places(template, &variables))
    return false;
  token_array *read = &space->host.tokens;
  size_t length = 16;
  stst_status status = STST_ERROR_BUFFER;
  while (status == STST_ERROR_BUFFER && HOST_RESERVE(read->items, read->capacity, length))
    status = stst_inspect_answer(space->host.space, &cursor, read->items, read->capacity, &length);
  const stst_token *tokens = read->items;
  return check_filled(space, status) && (status == STST_OK || status == STST_CONDITIONAL) &&
         bind_answer(&space->converter, &variables, template, &tokens) &&
         PL_unify_uint64(delay, status == STST_OK ? 0 : tokens->value) &&
         PL_unify_uint64(next, cursor);
}

static bool unify_literals(term_t result, const stst_literal *literals, size_t count) {
  term_t list = PL_copy_term_ref(result), item = PL_new_term_ref();
  for (const stst_literal *literal = literals; literal < literals + count; literal++) {
    if (!PL_unify_list(list, item, list) ||
        !PL_unify_term(item, PL_FUNCTOR_CHARS, "literal", 5, PL_INT64, (int64_t)literal->clause,
                       PL_BOOL, (int)literal->negated, PL_INT64, literal->frame, PL_INT64,
                       literal->answer, PL_INT64, literal->delay))
      return false;
  }
  return PL_unify_nil(list);
}

/* delay_literals(+Delay, -Literals): literal(Clause, Negated, Frame, Cursor, Delay), as
 * stst_get_residual gives them. Fails if the table has been abolished. */
static foreign_t delay_literals(term_t delay_term, term_t result) {
  thread_space *space;
  uint64_t delay;
  if (!get_space(&space) || !PL_get_uint64_ex(delay_term, &delay)) return false;
  stst_literal *literals = NULL;
  size_t count;
  stst_status status = host_residual(&space->host, delay, &literals, &count);
  bool unified = status != STST_ERROR_STALE && check(space, status) &&
                 unify_literals(result, literals, count);
  free(literals);
  return unified;
}

/* program_literals(+Delay, -Literals): the same for stst_get_residual_program. */
static foreign_t program_literals(term_t delay_term, term_t result) {
  thread_space *space;
  uint64_t delay;
  if (!get_space(&space) || !PL_get_uint64_ex(delay_term, &delay)) return false;
  stst_literal *literals = NULL;
  size_t capacity = 0, count = 16;
  stst_status status = STST_ERROR_BUFFER;
  while (status == STST_ERROR_BUFFER && HOST_RESERVE(literals, capacity, count))
    status = stst_get_residual_program(space->host.space, &delay, 1, literals, capacity, &count);
  bool unified = check_filled(space, status) && unify_literals(result, literals, count);
  free(literals);
  return unified;
}

void install_inspection(void) {
  static const PL_extension predicates[] = {
      {"find_frames", 4, find_frames, PL_FA_NOTRACE},
      {"frame_facts", 5, frame_facts, PL_FA_NOTRACE},
      {"running_frame", 1, running_frame, PL_FA_NOTRACE},
      {"program_literals", 2, program_literals, PL_FA_NOTRACE},
      {"frame_subgoal", 2, frame_subgoal, PL_FA_NOTRACE},
      {"answer_at", 4, answer_at, PL_FA_NOTRACE},
      {"delay_literals", 2, delay_literals, PL_FA_NOTRACE},
      {NULL, 0, NULL, 0},
  };
  PL_register_extensions_in_module("stst", predicates);
}
