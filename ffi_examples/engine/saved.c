#include "saved.h"

#include <inttypes.h>
#include <stdio.h>

#include "declarations.h"
#include "fingerprint.h"
#include "modes.h"
#include "space.h"
#include "tabling.h"

static int32_t spell(void *context, const stst_token *token, stst_spelling *spelling) {
  (void)context;
  if (FUNCTOR(token->value, token->size) == ATOM(ATOM_NIL) ||
      FUNCTOR(token->value, token->size) == FUNCTOR(ATOM_CONS, 2)) {
    spelling->kind = STST_SPELL_LIST;
  } else {
    spelling->text = atom_name(token->value);
    spelling->length = strlen(spelling->text);
  }
  return 0;
}

/* The engine has no strings, no big integers, no NUL in a name and no term such as f(). */
static int32_t intern_symbol(void *context, const stst_spelling *spelling, stst_token *token) {
  (void)context;
  Atom name = spelling->compound ? ATOM_CONS : ATOM_NIL;
  if (spelling->kind == STST_SPELL_NAME) {
    const char *text = spelling->length ? spelling->text : "";
    if (memchr(text, 0, spelling->length)) return 1;
    name = intern(text, spelling->length);
  } else if (spelling->kind != STST_SPELL_LIST) {
    return 1;
  }
  if (spelling->compound && (!spelling->arity || spelling->arity > STST_MAX_TOKENS)) return 1;
  *token = spelling->compound ? stst_functor(name, spelling->arity) : stst_atom(name);
  return 0;
}

static stst_file_options file_options(void) {
  return (stst_file_options){.size = sizeof(stst_file_options),
                             .spell = spell,
                             .intern = intern_symbol,
                             .host = "stst-engine",
                             .fingerprint = fingerprint()};
}

void save_tables(const char *path) {
  static ARRAY(stst_named_table) tables;
  RESERVE(tables, 1); /* NULL would mean every entry */
  for (Predicate *each = NULL; (each = next_predicate(each));) {
    if (each->table && each->origin == PROGRAMS_OWN) {
      PUSH(tables, (stst_named_table){.table = each->table});
    }
  }
  stst_file_options options = file_options();
  uint64_t left_out;
  check(stst_save_tables(space, path, tables.items, tables.count, &options, &left_out));
  if (left_out) warn("%s leaves out the subgoals that are incomplete: %" PRIu64, path, left_out);
}

static stst_file_info open_file(const char *path) {
  stst_file_options options = file_options();
  stst_file_info info = {.size = sizeof info};
  check(stst_open_file(space, path, &options, &info));
  return info;
}

static stst_saved_table saved_table(stst_file file, uint32_t index) {
  stst_saved_table saved = {.size = sizeof saved};
  check(stst_get_saved_table(space, file, index, &saved));
  return saved;
}

static void declare_as_saved(Predicate *predicate, const stst_saved_table *saved) {
  if (!saved->argument_modes) return;
  predicate->modes = new_modes(saved->arity);
  predicate->modes->flags = saved->flags;
  memcpy(predicate->modes->kinds, saved->argument_modes, saved->arity * sizeof(uint32_t));
}

/* It answers every call that a saved subgoal subsumes. */
static void answer_only_from_file(Predicate *predicate) {
  if (!predicate->is_only_saved) predicate->table = 0;
  predicate->mode = STST_SUBSUMPTIVE;
  predicate->is_only_saved = true;
}

void load_tables(const char *path) {
  stst_file_info info = open_file(path);
  bool has_clauses = false;
  for (uint32_t i = 0; i < info.tables; i++) {
    stst_saved_table saved = saved_table(info.file, i);
    Cell functor = FUNCTOR(intern(saved.name, strlen(saved.name)), saved.arity);
    Predicate *predicate = define_predicate(functor);
    if (!predicate->mode && predicate->clauses.count) {
      warn("%s has answers for %s/%u, which is not tabled here", path, saved.name, saved.arity);
      continue;
    }
    if (!predicate->mode) declare_as_saved(predicate, &saved);
    if (!predicate->clauses.count) answer_only_from_file(predicate);
    has_clauses |= predicate->clauses.count > 0;
    check(stst_attach_table(space, table_of(predicate), info.file, i));
  }
  if (info.other_program && has_clauses) warn("%s was saved from other clauses", path);
  check(stst_close_file(space, info.file));
}

void list_tables(const char *path) {
  stst_file_info info = open_file(path);
  for (uint32_t i = 0; i < info.tables; i++) {
    stst_saved_table saved = saved_table(info.file, i);
    bool has_module = saved.module && *saved.module;
    printf("%s%s%s/%u: %s", has_module ? saved.module : "", has_module ? ":" : "", saved.name,
           saved.arity, name_of_mode(saved.mode));
    for (uint32_t j = 0; saved.argument_modes && j < saved.arity; j++) {
      printf("%s%s", j ? "," : " (", name_of_argument_mode(saved.argument_modes[j]));
    }
    printf("%s, subgoals %" PRIu64 ", answers %" PRIu64 ", undefined %" PRIu64 "\n",
           saved.argument_modes ? ")" : "", saved.subgoals, saved.answers, saved.undefined);
  }
  check(stst_close_file(space, info.file));
}
