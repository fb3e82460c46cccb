/* The port's built-in predicates. OPTYap/opt.preds.c includes this file at its end. */

#include "clause.h"
#include "yapio.h"

#include "tab.frozen.i"
#include "tab.options.i"
#include "tab.setarg.i"

/* ---- Predicates, for stst.yap ---- */

static PredEntry *predicate_of(Term qualified) {
  Term module = ArgOfTerm(1, qualified), goal = ArgOfTerm(2, qualified);
  return RepPredProp(IsAtomTerm(goal) ? PredPropByAtom(AtomOfTerm(goal), module)
                                      : PredPropByFunc(FunctorOfTerm(goal), module));
}

/* The table of Module:Goal, or NULL. */
static tab_ent_ptr table_of(Term qualified) {
  PredEntry *predicate = predicate_of(qualified);
  return predicate->PredFlags & TabledPredFlag ? predicate->TableOfPred : NULL;
}

static Term module_of(tab_ent_ptr tab_ent) {
  return TabEnt_pe(tab_ent)->ModuleOfPred ? TabEnt_pe(tab_ent)->ModuleOfPred : TermProlog;
}

#include "tab.dynamic.i"

/* '$c_tabled_with'(+Module:Goal, +ArgumentModes) */
static Int p_tabled_with(void) {
  tab_ent_ptr tab_ent = table_of(Deref(ARG1));
  const int *modes = tab_ent ? TabEnt_mode_directed(tab_ent) : NULL;
  Term wanted = Deref(ARG2);
  int argument, i;
  if (!modes || wanted == TermNil) return tab_ent && !modes && wanted == TermNil;
  for (argument = 0; wanted != TermNil; argument++, wanted = TailOfTerm(wanted)) {
    for (i = 0; MODE_DIRECTED_GET_ARG(modes[i]) != argument; i++) continue;
    if (MODE_DIRECTED_GET_MODE(modes[i]) != IntOfTerm(HeadOfTerm(wanted))) return FALSE;
  }
  return TRUE;
}

/* '$c_abolish_subgoals'(+Module:Goal) */
static Int p_abolish_subgoals(void) {
  abolish_subgoals(table_of(Deref(ARG1)), arguments_of(ArgOfTerm(2, Deref(ARG1))));
  return TRUE;
}

/* '$c_next_table'(+Previous, -Table, -Module, -Name, -Arity), where the first Previous is 0. */
static Int p_next_table(void) {
  tab_ent_ptr previous = (tab_ent_ptr)IntegerOfTerm(Deref(ARG1));
  tab_ent_ptr tab_ent = previous ? TabEnt_next(previous) : GLOBAL_root_tab_ent;
  return tab_ent && Yap_unify(ARG2, MkIntegerTerm((Int)tab_ent)) &&
         Yap_unify(ARG3, module_of(tab_ent)) &&
         Yap_unify(ARG4, MkAtomTerm(TabEnt_atom(tab_ent))) &&
         Yap_unify(ARG5, MkIntTerm(TabEnt_arity(tab_ent)));
}

static const char *text_of(Term atom) { return RepAtom(AtomOfTerm(atom))->StrOfAE; }

static Term term_of(const char *text) {
  Atom atom = atom_of_utf8(text, strlen(text));
  return atom ? MkAtomTerm(atom) : TermNil;
}

#include "tab.report.i"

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

/* '$c_saved_table'(+File, +Index, -Module, -Name, -Arity, -ArgumentModes) */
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
         Yap_unify(ARG6, modes);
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

static PredEntry *named_predicate(char *name, int arity, Term module) {
  return RepPredProp(PredPropByFunc(Yap_MkFunctor(Yap_FullLookupAtom(name), arity), module));
}

void init_table_predicates(void) {
  learn_changers();
  learn_soft_cut(named_predicate("cut_at", 1, HACKS_MODULE));
  learn_soft_cut(named_predicate("$clean_ifcp", 1, PROLOG_MODULE));
  refresh_predicate = named_predicate("$refresh_first", 3, PROLOG_MODULE);
  refreshing_predicate = named_predicate("$refresh", 1, PROLOG_MODULE);
  Yap_InitCPred("$c_tabled_with", 2, p_tabled_with, SyncPredFlag);
  Yap_InitCPred("$c_write_report", 2, p_write_report, SyncPredFlag);
  Yap_InitCPred("$c_table_row", 2, p_table_row, SyncPredFlag);
  Yap_InitCPred("$c_set_memory_budget", 1, p_set_memory_budget, SyncPredFlag);
  Yap_InitCPred("$c_set_memory_limit", 1, p_set_memory_limit, SyncPredFlag);
  Yap_InitCPred("$c_incremental", 1, p_incremental, SyncPredFlag);
  Yap_InitCPred("$c_read_clauses", 1, p_read_clauses, SyncPredFlag);
  Yap_InitCPred("$c_load_call", 2, p_load_call, SyncPredFlag);
  Yap_InitCPred("$c_abolish_subgoals", 1, p_abolish_subgoals, SyncPredFlag);
  Yap_InitCPred("$c_next_table", 5, p_next_table, SyncPredFlag);
  Yap_InitCPred("$c_save_tables", 5, p_save_tables, SyncPredFlag);
  Yap_InitCPred("$c_open_tables", 5, p_open_tables, SyncPredFlag);
  Yap_InitCPred("$c_saved_table", 6, p_saved_table, SyncPredFlag);
  Yap_InitCPred("$c_attach_table", 3, p_attach_table, SyncPredFlag);
  Yap_InitCPred("$c_close_tables", 1, p_close_tables, SyncPredFlag);
}
