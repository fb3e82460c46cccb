/* A tabled call is one foreign predicate. On backtracking it gives each step of its generator's
 * loop, if it has one, and then each answer. Whatever removes its choice point, an exception or a
 * time limit, thereby cuts the generator. */

#include "calls.h"

#include "bunches.h"
#include "forward.h"
#include "sharing.h"

/* The context of a choice point is this, or a reader. */
enum { IN_LOOP = 1 };

/* Finding out whether a call ends its clause costs as much as loading a few answers. */
enum { MANY_ANSWERS = 12, MANY_TOKENS = 16 };

/* Forwarding returns to Prolog after this many consumers, so that signals and limits are heard. */
enum { FORWARDED_CONSUMERS = 64 };

static functor_t negated_call, demanded_call;
static functor_t run_work, restart_work, afresh_work, single_work, extend_work, guarded_work;
static functor_t wait_step, offer_step, delayed_step;
static atom_t busy_step, no_table_step, no_template_step, pruned_step, await_step, no_work;

/* The arguments of a call. */
typedef struct {
  term_t call, goal;
  term_t variables; /* the goal, or its template */
  term_t work;      /* a step of the loop */
  term_t step;      /* a last step other than a true answer */
  bool repeated;    /* after work that came first, which a collection could undo */
} call_terms;

static foreign_t first_step(call_terms terms);

static bool unify_delay(reader *reader, term_t step) {
  delays_in_use = true;
  return PL_unify_term(step, PL_FUNCTOR, delayed_step, PL_INT64, reader->next->value);
}

/* `status` is that of filling the reader. */
static bool take_answer(thread_space *space, reader *reader, stst_status status, call_terms terms) {
  if (!check(space, status) || status != STST_OK) return false;
  if (is_worth_a_bunch(reader)) return unify_bunch(space, reader, terms.variables, terms.step);
  reader->unread--;
  if (is_constrained(reader))
    return unify_constrained_answer(space, reader, terms.variables, terms.step);
  return bind_answer(&space->converter, &reader->places, terms.variables, &reader->next) &&
         (!reader->conditional || unify_delay(reader, terms.step));
}

/* A loader leaves no choice point at its last answer. */
static foreign_t give_answer(thread_space *space, reader *reader, stst_status status,
                             call_terms terms) {
  bool found = take_answer(space, reader, status, terms);
  if (found &&
      (reader->unread > 0 || (reader->places.count > 0 && fill_reader(reader) != STST_DONE)))
    PL_retry_address(reader);
  end_reading(space, reader);
  return found;
}

static foreign_t retry_reader(reader *reader, int control, call_terms terms) {
  thread_space *space = (thread_space *)reader->host;
  if (control == PL_REDO) return give_answer(space, reader, fill_reader(reader), terms);
  end_reading(space, reader);
  return true;
}

static bool put_with_template(thread_space *space, term_t made, functor_t step,
                              const places *places, term_t variables) {
  return made && put_template(&space->converter, places, variables, made) &&
         PL_cons_functor_v(made, step, made);
}

static bool unify_step(thread_space *space, functor_t step, const activity *own, call_terms terms) {
  term_t made = PL_new_term_ref();
  return put_with_template(space, made, step, &own->places, terms.variables) &&
         PL_unify(terms.step, made);
}

static bool must_wait(thread_space *space, const activity *own, call_terms terms) {
  innermost(space)->waiting = own->called;
  return unify_step(space, wait_step, own, terms);
}

static bool worth_forwarding(thread_space *space, const reader *reader) {
  return space->host.depth > 0 &&
         (reader->unread >= MANY_ANSWERS ||
          (reader->batch.length >= MANY_TOKENS && reader->cursor != STST_END)) &&
         takes_forwarded(space);
}

/* A loader with many answers first offers to forward them. It then gives those that are left. */
static foreign_t load(thread_space *space, const activity *own, call_terms terms) {
  reader *reader = open_reader(&space->readers, &space->host, LOADING, own->called.cursor);
  if (!reader) return PL_resource_error("memory");
  reader->places = own->places;
  stst_status status = fill_reader(reader);
  if (status == STST_WAIT) {
    end_reading(space, reader);
    return must_wait(space, own, terms);
  }
  if (status != STST_OK || !worth_forwarding(space, reader))
    return give_answer(space, reader, status, terms);
  if (unify_step(space, offer_step, own, terms)) PL_retry_address(reader);
  end_reading(space, reader);
  return false;
}

static void end_consuming(thread_space *space, activity *doing) {
  if (doing->consumer) close_reader(&space->readers, doing->consumer);
  doing->consumer = NULL;
}

static bool has_one_answer(const reader *reader) {
  return reader->unread == 1 && !reader->conditional && !is_constrained(reader) &&
         (reader->kind == CONSUMING ||
          stst_peek_answer(reader->host->space, reader->cursor) != STST_OK);
}

/* A consumer with one answer gets it here, and needs no loop over consume/2. One that is resumed
 * twice in a row feeds itself, and is better off in that loop. */
static bool put_resumption(thread_space *space, const host_step *step, term_t work) {
  const suspension *suspended = (suspension *)(uintptr_t)step->word;
  activity *doing = innermost(space);
  bool again = doing->resumed == step->cursor;
  reading kind = space->entries[suspended->source_id].moded ? CONSUMING_SINGLY : CONSUMING;
  reader *reader = doing->consumer = open_reader(&space->readers, &space->host, kind, step->cursor);
  doing->target = suspended->target;
  doing->resumed = step->cursor;
  term_t wanted = PL_new_term_ref();
  if (!reader || !wanted || (suspended->record && !PL_recorded(suspended->record, work)))
    return PL_resource_error("memory");
  if (!suspended->record && !put_pattern(space, suspended, step->frame, work)) return false;
  _PL_get_arg_sz(1, work, wanted);
  if (!template_places(wanted, &reader->places) || !check(space, fill_reader(reader))) return false;
  if (again || !has_one_answer(reader)) return true;
  bool bound = bind_answer(&space->converter, &reader->places, wanted, &reader->next);
  end_consuming(space, doing);
  return bound && PL_cons_functor_v(work, single_work, work);
}

static inline bool is_forwarding(const host_step *step) {
  return step->kind == STEP_RESUME && !((suspension *)(uintptr_t)step->word)->record &&
         !constraints_in_use;
}

/* As host_next_step, but serves consumers that only forward. If `step` is one, it is done. */
static stst_status next_step(thread_space *space, host_step *step) {
  for (int served = 1;; served++) {
    stst_status status = host_next_step(&space->host, step);
    if (status < 0 || !is_forwarding(step)) return status;
    const suspension *suspended = (suspension *)(uintptr_t)step->word;
    status = stst_forward_answers(space->host.space, &step->cursor, suspended->target.frame,
                                  suspended->pattern, suspended->length);
    if (status < 0) host_cut(&space->host, space->host.depth - 1);
    if (status <= STST_OK || served == FORWARDED_CONSUMERS) return status;
  }
}

/* restart(Id, Goal, Answer), for the subgoal in host.tokens. */
static bool put_restart(thread_space *space, size_t id, term_t work) {
  const table_entry *entry = &space->entries[id];
  const stst_token *tokens = space->host.tokens.items;
  term_t parts = PL_new_term_refs(3), goal = parts + 1;
  converter *converter = &space->converter;
  return parts && PL_put_int64(parts, id) &&
         (entry->arity > 0 ? put_compound(converter, goal, entry->name, entry->arity, &tokens)
                           : PL_put_atom(goal, entry->name)) &&
         put_variables(converter, &space->host.tokens, goal, parts + 2) &&
         PL_cons_functor_v(work, restart_work, parts);
}

/* An awaiting continuation, with the answer in host.tokens. */
static bool put_extension(thread_space *space, const host_step *step, term_t work) {
  const suspension *suspended = (suspension *)(uintptr_t)step->word;
  const stst_token *tokens = space->host.tokens.items;
  innermost(space)->target = suspended->target;
  term_t wanted = PL_new_term_ref();
  if (!wanted || !PL_recorded(suspended->record, work)) return PL_resource_error("memory");
  _PL_get_arg_sz(1, work, wanted);
  places variables;
  if (!template_places(wanted, &variables)) return false;
  if (constraints_in_use && variables.count > 0)
    return put_compound(&space->converter, wanted, template_name, variables.count, &tokens) &&
           PL_cons_functor(work, extend_work, wanted, work);
  return bind_answer(&space->converter, &variables, wanted, &tokens) &&
         PL_cons_functor_v(work, single_work, work);
}

static bool put_work(thread_space *space, const host_step *step, term_t variables, term_t work) {
  if (is_forwarding(step)) return PL_put_atom(work, no_work);
  if (step->kind == STEP_RESUME) return put_resumption(space, step, work);
  if (step->kind == STEP_EXTEND) return put_extension(space, step, work);
  activity *doing = innermost(space);
  doing->resumed = 0;
  doing->target = (target){step->kind == STEP_DERIVE ? STST_UPDATE_RUN : step->frame, step->word};
  space->entries[step->word].last_run = ++space->runs;
  if (step->kind == STEP_RUN)
    return put_with_template(space, work, run_work, &doing->places, variables);
  return (step->kind == STEP_DERIVE || check(space, host_subgoal(&space->host, step->frame))) &&
         put_restart(space, step->word, work);
}

/* Whether the call is to be made again after an error in the loop's work. */
static inline bool is_guarded(thread_space *space, call_terms terms) {
  return host_is_refreshing(&space->host) || (is_catching_up(space) && !PL_is_atom(terms.call));
}

/* The call's own activity is the innermost, or the one after it if this step is the last. */
static foreign_t take_step(thread_space *space, const host_step *step, call_terms terms) {
  if (!step->last) {
    term_t work = PL_new_term_ref();
    if (work && put_work(space, step, terms.variables, work) &&
        (!delays_in_use || PL_cons_functor_v(work, afresh_work, work)) &&
        (!is_guarded(space, terms) || PL_cons_functor_v(work, guarded_work, work)) &&
        PL_unify(terms.work, work))
      PL_retry(IN_LOOP);
    end_consuming(space, innermost(space));
    host_cut(&space->host, space->host.depth - 1);
    return false;
  }
  if (step->kind == STEP_REPEAT) {
    if (space->host.loops[space->host.depth].call.generator == STST_UPDATE_RUN) note_updated(space);
    terms.repeated = true;
    return PL_is_atom(terms.call) ? true : first_step(terms);
  }
  activity *own = &space->activities[space->host.depth];
  if (own->called.negated) own->places = (places){0}; /* a negation binds nothing */
  if (step->pruned) return PL_unify_atom(terms.step, pruned_step);
  return step->kind == STEP_LOAD ? load(space, own, terms) : must_wait(space, own, terms);
}

/* The activity for a call that starts now, or NULL. */
static activity *new_activity(thread_space *space) {
  size_t depth = space->host.depth;
  if (HOST_RESERVE(space->activities, space->activity_capacity, depth + 1)) {
    space->activities[depth].consumer = NULL;
    space->activities[depth].raised = false;
    return &space->activities[depth];
  }
  PL_resource_error("memory");
  return NULL;
}

/* The call that was about to be suspended asks to be completed where it stands. */
static foreign_t demand(thread_space *space, call_terms terms) {
  activity *own = new_activity(space);
  if (!own || !template_places(terms.variables, &own->places)) return false;
  own->called = innermost(space)->waiting;
  host_step step;
  stst_status status = host_demand(&space->host, own->called.frame, own->called.cursor, &step);
  return check(space, status) ? take_step(space, &step, terms) : false;
}

static foreign_t update(thread_space *space, call_terms terms) {
  activity *own = new_activity(space);
  if (!own) return false;
  own->called = (source){0};
  host_step step;
  return check(space, host_update(&space->host, &step)) ? take_step(space, &step, terms) : false;
}

typedef enum { PLAIN, NEGATED, IMMEDIATE } call_kind;

static foreign_t call_subgoal(thread_space *space, int64_t id, call_kind kind, call_terms terms) {
  if (!space || (uint64_t)id >= space->entry_capacity || !space->entries[id].table)
    return PL_unify_atom(terms.step, no_table_step);
  if (kind == PLAIN && space->entries[id].monotonic && in_update(space))
    return PL_unify_atom(terms.step, await_step);
  space->updates.eager |= space->entries[id].eager;
  host *host = &space->host;
  size_t depth = host->depth;
  bool negated = kind == NEGATED;
  term_t goal = terms.goal;
  activity *own = new_activity(space);
  bool has_template = terms.variables != goal;
  if (!own || !abolish_outdated(space) ||
      (space->runs != space->runs_when_asked && !terms.repeated && !collect_if_due(space)) ||
      (has_template && !template_places(terms.variables, &own->places)))
    return false;
  if (!flatten_arguments(&space->converter, goal, &host->tokens))
    return unify_constrained(space, terms.step);
  if (!has_template && !find_places(&host->tokens, &own->places)) {
    release_tokens(&space->converter, &host->tokens);
    return PL_unify_atom(terms.step, no_template_step);
  }
  host_step step;
  stst_table table = space->entries[id].table;
  stst_status status =
      negated ? host_call_negated(host, table, &step) : host_call(host, table, &step);
  release_blobs(&space->converter);
  if (status == STST_ERROR_BUSY) return PL_unify_atom(terms.step, busy_step);
  if (!check(space, status)) return false;
  if (!step.last) guard_shared(space, &space->entries[id]);
  if (step.kind != STEP_DERIVE && step.kind != STEP_EXTEND) host_clear_tokens(&host->tokens);
  /* Most hits only succeed or fail, and need no reader. */
  if (step.kind == STEP_LOAD && step.cursor == STST_END) return false;
  if (step.kind == STEP_LOAD && own->places.count == 0 && is_true(&space->readers, host, id, step.cursor))
    return true;
  const stst_call_info *call = &host->loops[depth].call;
  own->called = (source){call->frame, call->cursor, id, negated};
  return take_step(space, &step, terms);
}

static foreign_t first_step(call_terms terms) {
  thread_space *space = current_space();
  term_t call = terms.call;
  int64_t id;
  if (PL_get_int64(call, &id)) return call_subgoal(space, id, PLAIN, terms);
  if (PL_is_functor(call, demanded_call)) return demand(space, terms);
  if (PL_is_atom(call)) return update(space, terms);
  term_t inner = PL_new_term_ref();
  if (!inner || !PL_get_arg_sz(1, call, inner) || !PL_get_int64(inner, &id))
    return PL_type_error("tabled_call", call);
  return call_subgoal(space, id, PL_is_functor(call, negated_call) ? NEGATED : IMMEDIATE, terms);
}

static foreign_t later_step(control_t handle, int control, call_terms terms) {
  intptr_t context = PL_foreign_context(handle);
  if (context != IN_LOOP) return retry_reader((reader *)context, control, terms);
  thread_space *space = current_space();
  end_consuming(space, innermost(space));
  if (control == PL_PRUNED || innermost(space)->raised) {
    host_cut(&space->host, space->host.depth - 1);
    return control == PL_PRUNED ? true : first_step(terms);
  }
  host_step step;
  return check(space, next_step(space, &step)) ? take_step(space, &step, terms) : false;
}

/* call_table(+Call, ?Goal, -Work, -Step) and call_table(+Call, ?Goal, ?Template, -Work, -Step).
 * Call is Id, not(Id), demanded(Call), now(Id) for one that does not await, or `update` for none
 * but the loop of updates. For a true answer both Work and Step stay unbound. */
static foreign_t call_table(term_t arguments, int arity, control_t handle) {
  term_t end = arguments + arity;
  call_terms terms = {arguments, arguments + 1, end - 3, end - 2, end - 1, false};
  int control = PL_foreign_control(handle);
  return control == PL_FIRST_CALL ? first_step(terms) : later_step(handle, control, terms);
}

/* consume(?Template, -Step): each answer that is there for the consumer that is being resumed. */
static foreign_t consume(term_t template, term_t step, control_t handle) {
  call_terms terms = {.variables = template, .step = step};
  int control = PL_foreign_control(handle);
  if (control == PL_PRUNED) return true;
  reader *reader = control == PL_REDO ? PL_foreign_context_address(handle)
                                      : innermost(current_space())->consumer;
  if (!take_answer((thread_space *)reader->host, reader, fill_reader(reader), terms)) return false;
  PL_retry_address(reader);
}

/* end_refresh: a subgoal that was evaluated ahead of its caller has raised an error. */
static foreign_t end_refresh(void) {
  thread_space *space = current_space();
  if (in_update(space)) note_updated(space);
  return innermost(space)->raised = true;
}

static functor_t functor(const char *name, size_t arity) {
  return PL_new_functor_sz(PL_new_atom(name), arity);
}

void install_calls(void) {
  enum { FLAGS = PL_FA_NONDETERMINISTIC | PL_FA_NOTRACE };
  static const PL_extension predicates[] = {
      {"call_table", 4, call_table, FLAGS | PL_FA_VARARGS},
      {"call_table", 5, call_table, FLAGS | PL_FA_VARARGS},
      {"consume", 2, consume, FLAGS},
      {"end_refresh", 0, end_refresh, PL_FA_NOTRACE},
      {NULL, 0, NULL, 0},
  };
  negated_call = functor("not", 1);
  demanded_call = functor("demanded", 1);
  run_work = functor("run", 1);
  restart_work = functor("restart", 3);
  guarded_work = functor("guarded", 1);
  extend_work = functor("extend", 2);
  single_work = functor("single", 1);
  afresh_work = functor("afresh", 1);
  delayed_step = functor("delayed", 1);
  wait_step = functor("wait", 1);
  offer_step = functor("offer", 1);
  no_table_step = PL_new_atom("no_table");
  no_template_step = PL_new_atom("no_template");
  await_step = PL_new_atom("await");
  no_work = PL_new_atom("nothing");
  busy_step = PL_new_atom("busy");
  pruned_step = PL_new_atom("pruned");
  install_bunches();
  PL_register_extensions_in_module("stst", predicates);
}
