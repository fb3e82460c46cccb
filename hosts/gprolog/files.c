/* Saved tables: a file's spelling of symbols, and the foreign predicates of saving.pl. */

#include <stdlib.h>

#include "space.h"

static const char host_name[] = "gnu-prolog";

enum { MAX_ATOM_LENGTH = 65535 };

static int32_t spell(void *context, const stst_token *token, stst_spelling *spelling) {
  (void)context;
  int name = token->value;
  if (token->kind == STST_ATOM ? name == Pl_Atom_Nil() : name == Pl_Atom_Char('.') && token->size == 2) {
    spelling->kind = STST_SPELL_LIST;
  } else {
    spelling->text = Pl_Atom_Name(name);
    spelling->length = strlen(spelling->text);
  }
  return 0;
}

/* -1 if there can be no such atom. */
static int atom_named(const char *text, size_t length) {
  static char name[MAX_ATOM_LENGTH + 1];
  if (length > MAX_ATOM_LENGTH || (length > 0 && memchr(text, 0, length))) return -1;
  name[host_copy_name(text, length, name, length)] = '\0';
  return Pl_Create_Allocate_Atom(name);
}

static int32_t intern(void *context, const stst_spelling *spelling, stst_token *token) {
  (void)context;
  int name = -1;
  if (spelling->kind == STST_SPELL_NAME) name = atom_named(spelling->text, spelling->length);
  if (spelling->kind == STST_SPELL_LIST) name = spelling->compound ? Pl_Atom_Char('.') : Pl_Atom_Nil();
  *token = spelling->compound ? stst_functor(name, spelling->arity) : stst_atom(name);
  return name < 0 || (spelling->compound && (spelling->arity == 0 || spelling->arity > MAX_ARITY));
}

static stst_file_options options_with(const char *fingerprint) {
  return (stst_file_options){.size = sizeof(stst_file_options),
                             .spell = spell,
                             .intern = intern,
                             .host = host_name,
                             .fingerprint = fingerprint};
}

PlBool gprolog_save_tables(char *path, PlTerm list, char *fingerprint, PlLong *left_out) {
  stst_named_table *tables = calloc(Pl_List_Length(list) + 1, sizeof *tables);
  if (!tables) no_memory();
  size_t count = 0;
  for (const PlTerm *cell; (cell = Pl_Rd_List(list)); list = cell[1])
    tables[count++].table = Pl_Rd_Integer(cell[0]);
  stst_file_options options = options_with(fingerprint);
  uint64_t incomplete = 0;
  stst_status status =
      UNCHECKED(stst_save_tables(gprolog.space, path, tables, count, &options, &incomplete));
  free(tables);
  *left_out = incomplete;
  return check(status) == STST_OK;
}

/* The fingerprint is '' in a file of another host. */
PlBool gprolog_open_tables(char *path, PlLong *file, PlLong *count, PlTerm *fingerprint) {
  stst_file_options options = options_with(NULL);
  stst_file_info info = {.size = sizeof info};
  CHECKED(stst_open_file(gprolog.space, path, &options, &info));
  *file = info.file;
  *count = info.tables;
  *fingerprint = atom(strcmp(info.host, host_name) == 0 ? info.fingerprint : "");
  return PL_TRUE;
}

/* Gives saved(Name, Arity, Meaning), where Meaning is as in modes.pl. */
PlBool gprolog_saved_table(PlLong file, PlLong index, PlTerm *result) {
  stst_saved_table saved = {.size = sizeof saved};
  CHECKED(stst_get_saved_table(gprolog.space, file, index, &saved));
  if (saved.arity > MAX_ARITY) Pl_Err_Representation(pl_representation_max_arity);
  PlTerm names[MAX_ARITY];
  uint32_t count = saved.argument_modes ? saved.arity : 0;
  for (uint32_t i = 0; i < count; i++) names[i] = atom(host_argument_mode_name(saved.argument_modes[i]));
  PlTerm modes = Pl_Mk_Proper_List(count, names);
  PlTerm meaning = compound(count == 0 || saved.flags & STST_MODES_APART ? "apart" : "in_turn", 1, &modes);
  PlTerm parts[] = {atom(saved.name), Pl_Mk_Integer(saved.arity), meaning};
  *result = compound("saved", 3, parts);
  return PL_TRUE;
}

PlBool gprolog_attach_table(PlLong table, PlLong file, PlLong index) {
  return CHECKED(stst_attach_table(gprolog.space, table, file, index)) == STST_OK;
}

PlBool gprolog_close_tables(PlLong file) {
  return CHECKED(stst_close_file(gprolog.space, file)) == STST_OK;
}

static uint64_t mix(uint64_t hash, uint64_t value) {
  hash = (hash ^ value) * 0x9E3779B97F4A7C15;
  return hash ^ hash >> 32;
}

/* Unlike term_hash/2 it takes variables, and gives 60 bits. */
PlBool gprolog_digest(PlTerm list, PlLong *digest) {
  uint64_t hash = 1;
  flatten_list(list, &gprolog.tokens);
  for (size_t i = 0; i < gprolog.tokens.length; i++) {
    stst_token token = gprolog.tokens.items[i];
    hash = mix(mix(hash, token.kind), token.size);
    if (token.kind == STST_ATOM || token.kind == STST_FUNCTOR) {
      for (const char *name = Pl_Atom_Name(token.value); *name; name++) hash = mix(hash, (uint8_t)*name);
    } else {
      hash = mix(hash, token.value);
    }
  }
  *digest = hash >> 4;
  return PL_TRUE;
}
