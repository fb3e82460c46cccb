#include "changes.h"

#include <stdlib.h>

#include "updates.h"

static atom_t asserta_change, assertz_change, restore_change, retract_change;
static atom_t marked_outcome, update_outcome, running_outcome;

static table_entry *find_entry(thread_space *space, term_t id_term) {
  int64_t id;
  if (!space || !PL_get_int64(id_term, &id) || (uint64_t)id >= space->entry_capacity) return NULL;
  return space->entries[id].table ? &space->entries[id] : NULL;
}

table_entry *ensure_entry(thread_space *space, term_t id) {
  table_entry *entry = find_entry(space, id);
  if (entry) return entry;
  predicate_t ensure = PL_predicate("ensure_table", 1, "stst");
  return PL_call_predicate(NULL, PL_Q_NODEBUG | PL_Q_PASS_EXCEPTION, ensure, id)
             ? find_entry(space, id)
             : NULL;
}

static inline bool records_reads(thread_space *space) {
  return space && space->host.depth > 0 && space->entries[innermost(space)->target.id].follows;
}

/* NULL, which stands for any arguments, if `head` is unbound or no table could hold it. */
static const stst_token *flatten_head(thread_space *space, term_t head) {
  static const stst_token no_arguments;
  token_array *tokens = &space->host.tokens;
  tokens->length = 0;
  if (PL_is_variable(head) || !flatten_quietly(&space->converter, head, tokens)) return NULL;
  return tokens->length > 0 ? tokens->items : &no_arguments;
}

static bool record_read(thread_space *space, term_t id, term_t goal) {
  table_entry *entry = ensure_entry(space, id);
  if (!entry) return false;
  host *host = &space->host;
  const stst_token *tokens = flatten_head(space, goal);
  stst_status status =
      stst_read_facts(host->space, host_owner(host), entry->table, tokens, host->tokens.length);
  release_tokens(&space->converter, &host->tokens);
  return check(space, status);
}

/* read_facts(+Id, ?Goal): before the clauses of a dynamic predicate run. */
static foreign_t read_facts(term_t id, term_t goal) {
  thread_space *space = current_space();
  return !records_reads(space) || record_read(space, id, goal);
}

/* read_unless_awaited(+Id, ?Goal): the same, but fails where await/3 is the better way. */
static foreign_t read_unless_awaited(term_t id, term_t goal) {
  thread_space *space = current_space();
  return !records_reads(space) || (!in_update(space) && record_read(space, id, goal));
}

/* recording_reads: an incremental table is running. */
static foreign_t recording_reads(void) { return records_reads(current_space()); }

/* has_entry(+Id): a table of this thread may have read it. */
static foreign_t has_entry(term_t id) { return find_entry(current_space(), id) != NULL; }

/* A bulk transaction announces its changes late, or twice, so they cannot be counted. */
static uint32_t change_named(thread_space *space, atom_t how) {
  if (space->log.bulk_transactions > 0) return STST_CHANGED;
  if (how == assertz_change || how == asserta_change || how == restore_change) return STST_ADDED;
  return how == retract_change ? STST_REMOVED : STST_CHANGED;
}

/* report_change(+Id, ?Head, +How, -Outcome): How is `asserta`, `assertz`, `retract` or `restore` for
 * one fact, or else `changed`. Outcome is `running` if a running evaluation has read it, `update` if
 * that is due now, or else `marked`. */
static foreign_t report_change(term_t id, term_t head, term_t how_term, term_t outcome) {
  thread_space *space = current_space();
  table_entry *entry = find_entry(space, id);
  atom_t how;
  if (!entry || !PL_get_atom(how_term, &how)) return PL_unify_atom(outcome, marked_outcome);
  host *host = &space->host;
  const stst_token *tokens = flatten_head(space, head);
  uint32_t kind = tokens ? change_named(space, how) : STST_CHANGED;
  stst_status status = stst_change(host->space, entry->table, tokens, host->tokens.length, kind);
  release_tokens(&space->converter, &host->tokens);
  table_entry *companion = entry + 1; /* of constraints.pl */
  if (status >= 0 && companion < space->entries + space->entry_capacity && companion->table)
    status = stst_change(host->space, companion->table, NULL, 0, STST_CHANGED);
  if (status == STST_ERROR_STATE) return PL_unify_atom(outcome, running_outcome);
  if (!check(space, status) || !collect_if_due(space)) return false;
  space->updates.waiting |= status == STST_UPDATE;
  space->updates.lags |= how == restore_change;
  bool updates = status == STST_UPDATE && kind == STST_ADDED && how != restore_change && is_eager(space);
  return PL_unify_atom(outcome, updates ? update_outcome : marked_outcome);
}

/* is_stale(+Frame) */
static foreign_t is_stale(term_t frame_term) {
  thread_space *space = current_space();
  stst_frame_info info = {.size = sizeof info};
  stst_frame frame;
  return PL_get_uint64_ex(frame_term, &frame) &&
         stst_get_frame_info(space->host.space, frame, &info) == STST_OK && info.stale;
}

/* dependencies(+Frame, +Readers, -Frames): those that it read or, if Readers, that read it. */
static foreign_t dependencies(term_t frame_term, term_t readers_term, term_t result) {
  thread_space *space = current_space();
  stst_frame frame, *frames = NULL;
  size_t count = 0, capacity = 0;
  int readers;
  term_t list = PL_new_nil_ref(), item = PL_new_term_ref();
  if (!item || !PL_get_uint64_ex(frame_term, &frame) || !PL_get_bool_ex(readers_term, &readers))
    return false;
  stst_status status = STST_ERROR_BUFFER;
  while (status == STST_ERROR_BUFFER && HOST_RESERVE(frames, capacity, count))
    status = stst_get_dependencies(space->host.space, frame, readers ? STST_READERS : STST_READS,
                                   frames, capacity, &count);
  bool listed = status != STST_ERROR_STALE && check(space, status);
  while (listed && count > 0)
    listed = PL_put_uint64(item, frames[--count]) && PL_cons_list(list, item, list);
  free(frames);
  return listed && PL_unify(result, list);
}

void install_changes(void) {
  static const PL_extension predicates[] = {
      {"read_facts", 2, read_facts, PL_FA_NOTRACE},
      {"read_unless_awaited", 2, read_unless_awaited, PL_FA_NOTRACE},
      {"recording_reads", 0, recording_reads, PL_FA_NOTRACE},
      {"has_entry", 1, has_entry, PL_FA_NOTRACE},
      {"report_change", 4, report_change, PL_FA_NOTRACE},
      {"is_stale", 1, is_stale, PL_FA_NOTRACE},
      {"dependencies", 3, dependencies, PL_FA_NOTRACE},
      {NULL, 0, NULL, 0},
  };
  asserta_change = PL_new_atom("asserta");
  assertz_change = PL_new_atom("assertz");
  restore_change = PL_new_atom("restore");
  retract_change = PL_new_atom("retract");
  marked_outcome = PL_new_atom("marked");
  update_outcome = PL_new_atom("update");
  running_outcome = PL_new_atom("running");
  PL_register_extensions_in_module("stst", predicates);
  install_change_log();
  install_updates();
}
