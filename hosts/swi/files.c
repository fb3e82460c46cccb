/* Saved tables, for saving.pl: the file's spelling of symbols, and the calls that use it. */

#include <stdlib.h>

#include "blobs.h"
#include "constraints.h"

static const char host_name[] = "swi-prolog";

void close_speller(speller *speller) {
  if (speller->atom) PL_unregister_atom(speller->atom);
  free(speller->blob);
  free(speller->text);
  *speller = (struct speller){0};
}

static bool keep_text(speller *speller, term_t term, int flags, stst_spelling *spelling) {
  char *text;
  if (!PL_get_nchars(term, &spelling->length, &text, flags | REP_UTF8 | BUF_MALLOC)) return false;
  bool kept = HOST_RESERVE(speller->text, speller->text_capacity, spelling->length + 1);
  if (kept) spelling->text = memcpy(speller->text, text, spelling->length);
  PL_free(text);
  return kept;
}

/* Calls a predicate of saving.pl on a value, the kind of its spelling, and its text. */
static bool ask_prolog(const char *name, term_t terms) {
  return PL_call_predicate(NULL, PL_Q_NODEBUG | PL_Q_CATCH_EXCEPTION, PL_predicate(name, 3, "stst"),
                           terms);
}

static bool spell_with(speller *speller, const stst_token *token, stst_spelling *spelling,
                       term_t terms) {
  if (token->kind == STST_BLOB) {
    int kind;
    if (!unify_blob(terms, *token) || !ask_prolog("value_spelling", terms) ||
        !PL_get_integer(terms + 1, &kind))
      return false;
    spelling->kind = kind;
    return keep_text(speller, terms + 2, CVT_STRING, spelling);
  }
  if (token->kind == STST_ATOM ? token->value == ATOM_nil
                               : token->value == ATOM_dot && token->size == 2) {
    spelling->kind = STST_SPELL_LIST;
    return true;
  }
  PL_put_atom(terms, token->value);
  if (PL_term_type(terms) == PL_ATOM && token->value != constraint_mark)
    return keep_text(speller, terms, CVT_ATOM, spelling);
  keep_text(speller, terms, CVT_WRITEQ, spelling); /* names it in the refusal */
  return false;
}

static int32_t spell(void *context, const stst_token *token, stst_spelling *spelling) {
  fid_t frame = PL_open_foreign_frame();
  term_t terms = frame ? PL_new_term_refs(3) : 0;
  bool spelled = terms && spell_with(context, token, spelling, terms);
  if (frame) PL_discard_foreign_frame(frame);
  return !spelled;
}

static bool intern_value(speller *speller, const stst_spelling *spelling, stst_token *token) {
  size_t size = 0;
  fid_t frame = PL_open_foreign_frame();
  term_t terms = frame ? PL_new_term_refs(3) : 0;
  free(speller->blob);
  speller->blob = NULL;
  if (terms && PL_put_integer(terms + 1, spelling->kind) &&
      PL_put_chars(terms + 2, PL_STRING | REP_UTF8, spelling->length, spelling->text) &&
      ask_prolog("spelled_value", terms))
    speller->blob = new_blob(terms, &size);
  if (frame) PL_discard_foreign_frame(frame);
  *token = stst_blob(speller->blob, size);
  return speller->blob != NULL;
}

static int32_t intern(void *context, const stst_spelling *spelling, stst_token *token) {
  speller *speller = context;
  atom_t name = spelling->compound ? ATOM_dot : ATOM_nil;
  if (spelling->kind == STST_SPELL_NAME) {
    if (speller->atom) PL_unregister_atom(speller->atom);
    name = speller->atom = PL_new_atom_mbchars(REP_UTF8, spelling->length, spelling->text);
  } else if (spelling->kind != STST_SPELL_LIST) {
    return spelling->compound || !intern_value(speller, spelling, token);
  }
  *token = spelling->compound ? stst_functor(name, spelling->arity) : stst_atom(name);
  return !name || spelling->arity > STST_MAX_TOKENS;
}

static stst_file_options file_options(thread_space *space, const char *fingerprint) {
  return (stst_file_options){
      .size = sizeof(stst_file_options),
      .context = &space->speller,
      .spell = spell,
      .intern = intern,
      .host = host_name,
      .fingerprint = fingerprint,
  };
}

static bool get_text(term_t term, char **text) {
  return PL_get_chars(term, text, CVT_ATOM | CVT_EXCEPTION | REP_UTF8 | BUF_STACK);
}

static bool get_path(term_t term, char **path) {
  return PL_get_chars(term, path, CVT_ATOM | CVT_EXCEPTION | REP_FN | BUF_STACK);
}

/* Each element is Id-Module. */
static bool get_named_tables(thread_space *space, term_t list, stst_named_table *tables) {
  term_t rest = PL_copy_term_ref(list), pair = PL_new_term_ref(), part = PL_new_term_ref();
  for (char *module; PL_get_list(rest, pair, rest); tables++) {
    if (!PL_get_arg_sz(1, pair, part) || !get_table(space, part, &tables->table) ||
        !PL_get_arg_sz(2, pair, part) || !get_text(part, &module))
      return false;
    tables->module = strcmp(module, "user") == 0 ? NULL : module;
  }
  return true;
}

/* save_tables(+Path, +Tables, +Fingerprint, -LeftOut) */
static foreign_t save_tables(term_t path_term, term_t list, term_t fingerprint_term,
                             term_t result) {
  thread_space *space;
  char *path, *fingerprint;
  size_t count;
  uint64_t left_out;
  if (!get_space(&space) || !abolish_outdated(space) || !get_path(path_term, &path) ||
      !get_text(fingerprint_term, &fingerprint) || PL_skip_list(list, 0, &count) != PL_LIST)
    return false;
  stst_file_options options = file_options(space, fingerprint);
  stst_named_table *tables = calloc(count + 1, sizeof *tables);
  if (!tables) return PL_resource_error("memory");
  bool saved =
      get_named_tables(space, list, tables) &&
      check(space, stst_save_tables(space->host.space, path, tables, count, &options, &left_out));
  free(tables);
  return saved && PL_unify_uint64(result, left_out);
}

/* open_tables(+Path, -File, -Count, -Fingerprint): Fingerprint is '' unless SWI-Prolog wrote it. */
static foreign_t open_tables(term_t path_term, term_t file, term_t count, term_t fingerprint) {
  thread_space *space;
  char *path;
  stst_file_info info = {.size = sizeof info};
  if (!get_space(&space) || !get_path(path_term, &path)) return false;
  stst_file_options options = file_options(space, NULL);
  return check(space, stst_open_file(space->host.space, path, &options, &info)) &&
         PL_unify_uint64(file, info.file) && PL_unify_uint64(count, info.tables) &&
         PL_unify_chars(fingerprint, PL_ATOM | REP_UTF8, (size_t)-1,
                        strcmp(info.host, host_name) == 0 ? info.fingerprint : "");
}

static bool get_saved(term_t file_term, term_t index_term, thread_space **space, stst_file *file,
                      int *index, stst_saved_table *saved) {
  *saved = (stst_saved_table){.size = sizeof *saved};
  return get_space(space) && PL_get_uint64_ex(file_term, file) &&
         PL_get_integer_ex(index_term, index) &&
         check(*space, stst_get_saved_table((*space)->host.space, *file, *index, saved));
}

/* saved_table(+File, +Index, -table(Module:Name/Arity, Mode, ArgumentModes)) */
static foreign_t saved_table(term_t file_term, term_t index_term, term_t result) {
  thread_space *space;
  stst_file file;
  int index;
  stst_saved_table saved;
  if (!get_saved(file_term, index_term, &space, &file, &index, &saved)) return false;
  term_t modes = PL_new_nil_ref(), mode = PL_new_term_ref();
  for (size_t i = saved.argument_modes ? saved.arity : 0; i > 0; i--) {
    if (!PL_put_atom_chars(mode, host_argument_mode_name(saved.argument_modes[i - 1])) ||
        !PL_cons_list(modes, mode, modes))
      return false;
  }
  const char *module = saved.module && *saved.module ? saved.module : "user";
  return PL_unify_term(result, PL_FUNCTOR_CHARS, "table", 3, PL_FUNCTOR_CHARS, ":", 2,
                       PL_UTF8_CHARS, module, PL_FUNCTOR_CHARS, "/", 2, PL_UTF8_CHARS, saved.name,
                       PL_INT, (int)saved.arity, PL_CHARS, host_mode_name(saved.mode), PL_TERM,
                       modes);
}

/* attach_table(+File, +Index, +Id): to an empty table. */
static foreign_t attach_table(term_t file_term, term_t index_term, term_t table_term) {
  thread_space *space;
  stst_file file;
  int index;
  stst_saved_table saved;
  stst_table table;
  return get_saved(file_term, index_term, &space, &file, &index, &saved) &&
         get_table(space, table_term, &table) && abolish_outdated(space) &&
         check(space, stst_attach_table(space->host.space, table, file, index));
}

/* close_tables(+File) */
static foreign_t close_tables(term_t file_term) {
  thread_space *space;
  stst_file file;
  return get_space(&space) && PL_get_uint64_ex(file_term, &file) &&
         check(space, stst_close_file(space->host.space, file));
}

void install_files(void) {
  static const PL_extension predicates[] = {
      {"save_tables", 4, save_tables, PL_FA_NOTRACE},
      {"open_tables", 4, open_tables, PL_FA_NOTRACE},
      {"saved_table", 3, saved_table, PL_FA_NOTRACE},
      {"attach_table", 3, attach_table, PL_FA_NOTRACE},
      {"close_tables", 1, close_tables, PL_FA_NOTRACE},
      {NULL, 0, NULL, 0},
  };
  PL_register_extensions_in_module("stst", predicates);
}
