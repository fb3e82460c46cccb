/* Part of tab.preds.i: the report of the tables, and their memory. */

static size_t name_table(void *out, stst_table table, uint64_t word, char *name, size_t capacity) {
  tab_ent_ptr tab_ent = (tab_ent_ptr)(uintptr_t)word;
  Atom module = AtomOfTerm(module_of(tab_ent));
  if (module == AtomUser || IsWideAtom(module) || IsWideAtom(TabEnt_atom(tab_ent))) return 0;
  return (size_t)snprintf(name, capacity, "%s:%s/%d", RepAtom(module)->StrOfAE,
                          RepAtom(TabEnt_atom(tab_ent))->StrOfAE, TabEnt_arity(tab_ent));
}

static int32_t write_report(void *out, const char *text, size_t length) {
  return Sfwrite(text, 1, length, (IOSTREAM *)out) != length;
}

/* '$c_write_report'(+Stream, +Format), where Format is STST_TEXT or STST_DOT. */
static Int p_write_report(void) {
  IOSTREAM *out = Yap_GetStreamHandle(AtomOfTerm(Deref(ARG1)));
  stst_status status;
  if (!out) return FALSE;
  status = stst_report(table_space(), IntOfTerm(Deref(ARG2)), name_table, write_report, out);
  PL_release_stream(out);
  return status == STST_OK;
}

/* '$c_table_row'(+Module:Goal, -row(Kind, Subgoals, Answers, Repeated, Hits, Bytes, Reevaluations,
 * Evictions, Advice)) */
static Int p_table_row(void) {
  stst_report_row row = {sizeof row};
  size_t count;
  if (stst_get_report(table_space(), TabEnt_handle(table_of(Deref(ARG1))), &row, 1, &count) < 0) {
    return FALSE;
  } else {
    Term fields[] = {term_of(row.kind),
                     MkIntegerTerm(row.subgoals),
                     MkIntegerTerm(row.answers),
                     MkIntegerTerm(row.repeated),
                     MkIntegerTerm(row.hits),
                     MkIntegerTerm(row.bytes),
                     MkIntegerTerm(row.reevaluations),
                     MkIntegerTerm(row.evictions),
                     term_of(row.advice)};
    unsigned arity = sizeof fields / sizeof *fields;
    Functor functor = Yap_MkFunctor(Yap_LookupAtom("row"), arity);
    return Yap_unify(ARG2, Yap_MkApplTerm(functor, arity, fields));
  }
}

/* '$c_set_memory_limit'(+Bytes) */
static Int p_set_memory_limit(void) {
  return stst_set_memory_limit(table_space(), (uint64_t)IntegerOfTerm(Deref(ARG1))) == STST_OK;
}

/* '$c_set_memory_budget'(+Bytes) */
static Int p_set_memory_budget(void) {
  return stst_set_memory_budget(table_space(), (uint64_t)IntegerOfTerm(Deref(ARG1))) == STST_OK;
}
