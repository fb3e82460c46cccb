/* Part of tab.preds.i: built-in predicates that change a term in place, which a kept term must not
 * meet. */

static const char *const changer_names[] = {
    "setarg",         "nb_setarg",    "nb_linkarg",          "nb_set_shared_arg",
    "update_mutable", "update_array", "add_to_array_element"};
enum { CHANGERS = sizeof changer_names / sizeof *changer_names };
static Atom changers[CHANGERS];

static void learn_changers(void) {
  int i;
  for (i = 0; i < CHANGERS; i++) changers[i] = Yap_LookupAtom((char *)changer_names[i]);
}

/* Any text that is read may be run, so a name anywhere in it counts. */
void note_names(struct TOKEN *token) {
  int i;
  for (; token && !names_a_changer; token = token->TokNext) {
    for (i = 0; token->Tok == Ord(Name_tok) && i < CHANGERS; i++) {
      names_a_changer |= (Atom)token->TokInfo == changers[i];
    }
  }
}

int refuse_kept_term(CELL term) {
  if (!is_kept_term(term)) return FALSE;
  Yap_Error(SYSTEM_ERROR, term,
            "cannot change a term that a table keeps; copy_term/2 copies it, and the "
            "tabling_mode/2 option copy_terms makes a table do so");
  return TRUE;
}
