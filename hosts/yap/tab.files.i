/* Part of tab.tries.c: YAP's symbols as a file of saved tables spells them. */

/* The text of the last symbol that was spelled or interned. Few need more than the fixed room. */
static char short_text[256], *symbol_text = short_text;

static int make_symbol_room(size_t bytes) {
  if (symbol_text != short_text) free(symbol_text);
  symbol_text = bytes < sizeof short_text ? short_text : (char *)malloc(bytes + 1);
  return symbol_text != NULL;
}

static int32_t spell(void *context, const stst_token *token, stst_spelling *spelling) {
  const char *bytes = (const char *)stst_blob_bytes(*token);
  Atom atom;
  (void)context;
  if (token->kind == STST_BLOB) {
    spelling->kind = (uint32_t)bytes[0];
    spelling->text = bytes + 1;
    spelling->length = token->size - 1;
    return 0;
  }
  if (token->value == STST_YAPTAB_PAIR_KEY || token->value == TermNil) {
    spelling->kind = STST_SPELL_LIST;
    return 0;
  }
  atom = name_of_key(token->value);
  if (IsBlob(atom)) return 1;
  if (IsWideAtom(atom)) {
    if (!make_symbol_room(MAX_UTF8 * wcslen(RepAtom(atom)->WStrOfAE))) return 1;
    spelling->length = write_text(NULL, RepAtom(atom)->WStrOfAE, symbol_text);
  } else {
    if (!make_symbol_room(MAX_UTF8 * strlen(RepAtom(atom)->StrOfAE))) return 1;
    spelling->length = write_text(RepAtom(atom)->StrOfAE, NULL, symbol_text);
  }
  spelling->text = symbol_text;
  return 0;
}

Atom atom_of_utf8(const char *text, size_t length) {
  size_t count;
  wchar_t *wide = read_utf8(text, length, &count);
  Atom atom = wide ? Yap_LookupMaybeWideAtom(wide) : NULL;
  free(wide);
  return atom;
}

static int32_t intern(void *context, const stst_spelling *spelling, stst_token *token) {
  Atom atom;
  Functor functor;
  (void)context;
  if (spelling->kind == STST_SPELL_LIST) {
    *token = spelling->compound ? stst_functor(STST_YAPTAB_PAIR_KEY, 2) : stst_atom(TermNil);
    return 0;
  }
  if (spelling->kind != STST_SPELL_NAME) {
    if (spelling->kind == STST_SPELL_OTHER || !make_symbol_room(spelling->length)) return 1;
    symbol_text[0] = (char)spelling->kind;
    if (spelling->length > 0) memcpy(symbol_text + 1, spelling->text, spelling->length);
    *token = stst_blob(symbol_text, (uint32_t)spelling->length + 1);
    return 0;
  }
  if (!(atom = atom_of_utf8(spelling->text, spelling->length))) return 1;
  *token = stst_atom(MkAtomTerm(atom));
  if (!spelling->compound) return 0;
  /* YAP has no f(), and no '.'/2 but the list cell. */
  if (spelling->arity == 0 || (atom == AtomDot && spelling->arity == 2)) return 1;
  functor = Yap_MkFunctor(atom, (unsigned)spelling->arity);
  *token = stst_functor((uintptr_t)functor, (uint32_t)spelling->arity);
  return functor == NULL;
}

static void set_file_hooks(stst_file_options *options) {
  options->spell = spell;
  options->intern = intern;
  options->host = "yap";
}
