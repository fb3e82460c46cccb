/* The port's built-in predicates. OPTYap/opt.preds.c includes this file at its end. */

#include "yapio.h"

#include "tab.options.i"
#include "tab.setarg.i"

/* ---- Predicates, for stst.yap ---- */

/* The table of Module:Goal, or NULL. */
static tab_ent_ptr table_of(Term qualified) {
  Term module = ArgOfTerm(1, qualified), goal = ArgOfTerm(2, qualified);
  PredEntry *predicate =
      RepPredProp(IsAtomTerm(goal) ? PredPropByAtom(AtomOfTerm(goal), module)
                                   : PredPropByFunc(FunctorOfTerm(goal), module));
  return predicate->PredFlags & TabledPredFlag ? predicate->TableOfPred : NULL;
}

/* '$c_abolish_subgoals'(+Module:Goal) */
static Int p_abolish_subgoals(void) {
  Term goal = ArgOfTerm(2, Deref(ARG1));
  abolish_subgoals(table_of(Deref(ARG1)), IsAtomTerm(goal) ? NULL : RepAppl(goal) + 1);
  return TRUE;
}

/* '$c_next_table'(+Previous, -Table, -Module, -Name, -Arity), where the first Previous is 0. */
static Int p_next_table(void) {
  tab_ent_ptr previous = (tab_ent_ptr)IntegerOfTerm(Deref(ARG1));
  tab_ent_ptr tab_ent = previous ? TabEnt_next(previous) : GLOBAL_root_tab_ent;
  return tab_ent && Yap_unify(ARG2, MkIntegerTerm((Int)tab_ent)) &&
         Yap_unify(ARG3, TabEnt_pe(tab_ent)->ModuleOfPred ? TabEnt_pe(tab_ent)->ModuleOfPred
                                                          : TermProlog) &&
         Yap_unify(ARG4, MkAtomTerm(TabEnt_atom(tab_ent))) &&
         Yap_unify(ARG5, MkIntTerm(TabEnt_arity(tab_ent)));
}

static const char *text_of(Term atom) { return RepAtom(AtomOfTerm(atom))->StrOfAE; }

static Term term_of(const char *text) {
  Atom atom = atom_of_utf8(text, strlen(text));
  return atom ? MkAtomTerm(atom) : TermNil;
}

/* '$c_save_tables'(+Path, +Goals, +Count, +Fingerprint, -LeftOut) */
static Int p_save_tables(void) {
  static stst_named_table *tables; /* an error does not return, so the next call frees it */
  size_t count = (size_t)IntOfTerm(Deref(ARG3)), i;
  Term goals = Deref(ARG2);
  free(tables);
  if (!(tables = (stst_named_table *)calloc(count + 1, sizeof *tables))) return FALSE;
  for (i = 0; i < count; i++, goals = TailOfTerm(goals)) {
    tables[i].table = TabEnt_handle(table_of(HeadOfTerm(goals)));
    tables[i].module = text_of(ArgOfTerm(1, HeadOfTerm(goals)));
    if (strcmp(tables[i].module, "user") == 0) tables[i].module = NULL;
  }
  return Yap_unify(ARG5, MkIntegerTerm((Int)save_tables(text_of(Deref(ARG1)), tables, count,
                                                        text_of(Deref(ARG4)))));
}

/* '$c_open_tables'(+Path, -File, -Count, -Host, -Fingerprint) */
static Int p_open_tables(void) {
  stst_file_info info = open_table_file(text_of(Deref(ARG1)));
  return Yap_unify(ARG2, MkIntegerTerm((Int)info.file)) &&
         Yap_unify(ARG3, MkIntTerm(info.tables)) && Yap_unify(ARG4, term_of(info.host)) &&
         Yap_unify(ARG5, term_of(info.fingerprint));
}

/* '$c_saved_table'(+File, +Index, -Module, -Name, -Arity, -Option, -ArgumentModes) */
static Int p_saved_table(void) {
  stst_saved_table saved = saved_table(IntegerOfTerm(Deref(ARG1)), IntOfTerm(Deref(ARG2)));
  Term modes = TermNil;
  uint32_t i;
  if (saved.argument_modes && ASP - H < 1024 + 2 * (Int)saved.arity) return FALSE;
  for (i = saved.argument_modes ? saved.arity : 0; i > 0; i--) {
    modes = MkPairTerm(MkIntTerm(saved.argument_modes[i - 1]), modes);
  }
  return Yap_unify(ARG3, term_of(saved.module && *saved.module ? saved.module : "user")) &&
         Yap_unify(ARG4, term_of(saved.name)) && Yap_unify(ARG5, MkIntTerm(saved.arity)) &&
         Yap_unify(ARG6, MkIntTerm(FIRST_OPTION + saved.mode - STST_VARIANT)) &&
         Yap_unify(ARG7, modes);
}

/* '$c_attach_table'(+Module:Goal, +File, +Index) */
static Int p_attach_table(void) {
  attach_table(table_of(Deref(ARG1)), IntegerOfTerm(Deref(ARG2)), IntOfTerm(Deref(ARG3)));
  return TRUE;
}

/* '$c_close_tables'(+File) */
static Int p_close_tables(void) {
  close_table_file(IntegerOfTerm(Deref(ARG1)));
  return TRUE;
}

static PredEntry *unary_predicate(char *name, Term module) {
  return RepPredProp(PredPropByFunc(Yap_MkFunctor(Yap_FullLookupAtom(name), 1), module));
}

void init_table_predicates(void) {
  learn_changers();
  learn_soft_cut(unary_predicate("cut_at", HACKS_MODULE));
  learn_soft_cut(unary_predicate("$clean_ifcp", PROLOG_MODULE));
  Yap_InitCPred("$c_abolish_subgoals", 1, p_abolish_subgoals, SyncPredFlag);
  Yap_InitCPred("$c_next_table", 5, p_next_table, SyncPredFlag);
  Yap_InitCPred("$c_save_tables", 5, p_save_tables, SyncPredFlag);
  Yap_InitCPred("$c_open_tables", 5, p_open_tables, SyncPredFlag);
  Yap_InitCPred("$c_saved_table", 7, p_saved_table, SyncPredFlag);
  Yap_InitCPred("$c_attach_table", 3, p_attach_table, SyncPredFlag);
  Yap_InitCPred("$c_close_tables", 1, p_close_tables, SyncPredFlag);
}
