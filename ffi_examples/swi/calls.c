/* A tabled call is one foreign predicate. On backtracking it gives each step of its generator's
 * loop, if it has one, and then each answer. Whatever removes its choice point, an exception or a
 * time limit, thereby cuts the generator. */

#include "calls.h"

/* The context of a choice point is this, or a reader. */
enum { IN_LOOP = 1 };

/* Finding out whether a call ends its clause costs as much as loading a few answers. */
enum { MANY_ANSWERS = 12, MANY_TOKENS = 16 };

static functor_t run_step, restart_step, wait_step, offer_step;
static atom_t no_table_step, no_template_step, pruned_step;

/* The arguments of a call that matter after its first step. */
typedef struct {
  term_t variables; /* the goal, or its template */
  term_t work;      /* a step of the loop */
  term_t step;      /* a last step other than an answer */
} call_terms;

/* A loader leaves no choice point at its last answer. */
static foreign_t next_answer(thread_space *space, reader *reader, term_t variables) {
  stst_status status = fill_reader(reader);
  bool found = check(space, status) && status == STST_OK &&
               bind_answer(&space->converter, &reader->places, variables, &reader->next);
  if (found && (--reader->unread > 0 || !reader->table ||
                (reader->places.count > 0 && fill_reader(reader) != STST_DONE)))
    PL_retry_address(reader);
  close_reader(&space->readers, reader);
  return found;
}

static bool has_many(thread_space *space, reader *reader) {
  return fill_reader(reader) == STST_OK &&
         (reader->unread >= MANY_ANSWERS ||
          (reader->batch.length >= MANY_TOKENS &&
           stst_peek_answer(space->host.space, reader->cursor) == STST_OK));
}

static bool unify_with_template(thread_space *space, term_t result, functor_t step,
                                const places *places, term_t variables) {
  term_t made = PL_new_term_ref();
  return made && put_template(&space->converter, places, variables, made) &&
         PL_cons_functor_v(made, step, made) && PL_unify(result, made);
}

/* A loader with many answers first offers to forward them. It then gives those that are left. */
static foreign_t load(thread_space *space, const activity *own, stst_cursor cursor,
                      call_terms terms) {
  reader *reader = open_reader(&space->readers, &space->host, own->table, cursor);
  if (!reader) return PL_resource_error("memory");
  reader->places = own->places;
  if (space->host.depth == 0 || own->places.count == 0 || !has_many(space, reader))
    return next_answer(space, reader, terms.variables);
  if (unify_with_template(space, terms.step, offer_step, &own->places, terms.variables))
    PL_retry_address(reader);
  close_reader(&space->readers, reader);
  return false;
}

static foreign_t retry_reader(reader *reader, term_t variables, int control) {
  thread_space *space = (thread_space *)reader->host;
  if (control == PL_REDO) return next_answer(space, reader, variables);
  close_reader(&space->readers, reader);
  return true;
}

static bool unify_work(thread_space *space, const host_step *step, call_terms terms) {
  activity *doing = innermost(space);
  doing->frame = step->frame;
  if (step->kind == STEP_RESUME) {
    const suspension *suspended = (suspension *)(uintptr_t)step->word;
    doing->frame = suspended->frame;
    doing->consumer = step->cursor;
    term_t work = PL_new_term_ref();
    return work && (PL_recorded(suspended->record, work) || PL_resource_error("memory")) &&
           PL_unify(terms.work, work);
  }
  space->entries[step->word].last_run = ++space->runs;
  if (step->kind == STEP_RESTART)
    return PL_unify_term(terms.work, PL_FUNCTOR, restart_step, PL_INT64, step->word);
  return unify_with_template(space, terms.work, run_step, &doing->places, terms.variables);
}

/* The call's own activity is the innermost, or the one after it if this step is the last. */
static foreign_t take_step(thread_space *space, const host_step *step, call_terms terms) {
  if (!step->last) {
    if (unify_work(space, step, terms)) PL_retry(IN_LOOP);
    host_cut(&space->host, space->host.depth - 1);
    return false;
  }
  const activity *own = &space->activities[space->host.depth];
  if (step->pruned) return PL_unify_atom(terms.step, pruned_step);
  if (step->kind == STEP_LOAD) return load(space, own, step->cursor, terms);
  innermost(space)->waiting = step->cursor;
  return unify_with_template(space, terms.step, wait_step, &own->places, terms.variables);
}

static foreign_t first_step(term_t id_term, term_t goal, call_terms terms) {
  thread_space *space = current_space();
  int64_t id;
  if (!PL_get_int64(id_term, &id)) return PL_type_error("integer", id_term);
  if (!space || (uint64_t)id >= space->entry_capacity || !space->entries[id].table)
    return PL_unify_atom(terms.step, no_table_step);
  host *host = &space->host;
  size_t depth = host->depth;
  if (!HOST_RESERVE(space->activities, space->activity_capacity, depth + 1))
    return PL_resource_error("memory");
  activity *own = &space->activities[depth];
  own->table = space->entries[id].table;
  bool has_template = terms.variables != goal;
  if (!abolish_outdated(space) ||
      (has_template && !template_places(terms.variables, &own->places)) ||
      !flatten_arguments(&space->converter, goal, &host->tokens))
    return false;
  host_step step;
  bool placed = has_template || find_places(&host->tokens, &own->places);
  stst_status status = placed ? host_call(host, own->table, &step) : STST_OK;
  release_tokens(&space->converter, &host->tokens);
  if (!placed) return PL_unify_atom(terms.step, no_template_step);
  if (!check(space, status)) return false;
  if (depth == 0 && !step.last && !follow_table_space(space)) {
    host_cut(host, 0);
    return false;
  }
  return take_step(space, &step, terms);
}

static foreign_t later_step(control_t handle, int control, call_terms terms) {
  intptr_t context = PL_foreign_context(handle);
  if (context != IN_LOOP) return retry_reader((reader *)context, terms.variables, control);
  thread_space *space = current_space();
  if (control == PL_PRUNED) {
    host_cut(&space->host, space->host.depth - 1);
    return true;
  }
  host_step step;
  return check(space, host_next_step(&space->host, &step)) ? take_step(space, &step, terms) : false;
}

/* call_table(+Id, ?Goal, -Work, -Step) and call_table(+Id, ?Goal, ?Template, -Work, -Step): for an
 * answer, both Work and Step stay unbound. */
static foreign_t call_table(term_t arguments, int arity, control_t handle) {
  term_t end = arguments + arity;
  call_terms terms = {.variables = end - 3, .work = end - 2, .step = end - 1};
  int control = PL_foreign_control(handle);
  return control == PL_FIRST_CALL ? first_step(arguments, arguments + 1, terms)
                                  : later_step(handle, control, terms);
}

/* consume(?Template): each answer that is there for the consumer that is being resumed. */
static foreign_t consume(term_t template, control_t handle) {
  int control = PL_foreign_control(handle);
  if (control != PL_FIRST_CALL)
    return retry_reader(PL_foreign_context_address(handle), template, control);
  thread_space *space = current_space();
  places places;
  if (!template_places(template, &places)) return false;
  reader *reader = open_reader(&space->readers, &space->host, 0, innermost(space)->consumer);
  if (!reader) return PL_resource_error("memory");
  reader->places = places;
  return next_answer(space, reader, template);
}

static functor_t functor(const char *name, size_t arity) {
  return PL_new_functor_sz(PL_new_atom(name), arity);
}

void install_calls(void) {
  enum { FLAGS = PL_FA_NONDETERMINISTIC | PL_FA_NOTRACE };
  static const PL_extension predicates[] = {
      {"call_table", 4, call_table, FLAGS | PL_FA_VARARGS},
      {"call_table", 5, call_table, FLAGS | PL_FA_VARARGS},
      {"consume", 1, consume, FLAGS},
      {NULL, 0, NULL, 0},
  };
  run_step = functor("run", 1);
  restart_step = functor("restart", 1);
  wait_step = functor("wait", 1);
  offer_step = functor("offer", 1);
  no_table_step = PL_new_atom("no_table");
  no_template_step = PL_new_atom("no_template");
  pruned_step = PL_new_atom("pruned");
  PL_register_extensions_in_module("stst", predicates);
}
