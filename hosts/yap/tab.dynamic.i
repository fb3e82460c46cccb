/* Part of tab.preds.i: incremental tables, and the dynamic predicates that they follow.
 *
 * Such a predicate has a dynamic entry as its TableOfPred, and is called as a spy point is. YAP
 * keeps no source of a fact, so each clause has its head in ClExt, a field that YAP never reads. */

#define FOR_CLAUSES(clause, predicate)                                                    \
  for (clause = (predicate)->cs.p_code.FirstClause                                        \
                    ? ClauseCodeToLogUpdClause((predicate)->cs.p_code.FirstClause)        \
                    : NULL;                                                               \
       clause; clause = clause->ClNext)

/* In ClExt: the clause's removal has been noted. */
static char removal_noted;

static const char was_read[] = "cannot change a clause that a running tabled call has read";

static CELL *arguments_of(Term goal) {
  return IsAtomTerm(goal) ? NULL : IsPairTerm(goal) ? RepPair(goal) : RepAppl(goal) + 1;
}

/* YAP gives a predicate another entry point at many a change of its clauses. */
void intercept_calls(PredEntry *predicate) {
  if (!is_followed(predicate)) return;
  if (!predicate->cs.p_code.FirstClause) {
    predicate->cs.p_code.TrueCodeOfPred = FAILCODE;
  } else if (!(predicate->PredFlags & IndexedPredFlag)) {
    predicate->cs.p_code.TrueCodeOfPred = predicate->cs.p_code.FirstClause;
  }
  predicate->PredFlags |= SpiedPredFlag;
  predicate->OpcodeOfPred = Yap_opcode(_spy_pred);
  predicate->CodeOfPred = (yamop *)&predicate->OpcodeOfPred;
}

/* A call that no clause's head matches never reaches its table, so nothing is known to have read
 * an incremental table's own clauses. */
static int note_tabled_clause(PredEntry *predicate) {
  return !(predicate->PredFlags & TabledPredFlag) ||
         !TabEnt_is_incremental(predicate->TableOfPred) || change_facts(NULL, NULL);
}

static int note_dynamic_clause(PredEntry *predicate, Term head, LogUpdClause *clause) {
  head_ptr kept = keep_head(predicate->TableOfPred, arguments_of(head));
  /* Since abolish/1 no call has been noted. */
  if (!(predicate->PredFlags & SpiedPredFlag)) change_facts(NULL, NULL);
  clause->ClExt = (yamop *)kept;
  if (change_facts(predicate->TableOfPred, kept)) return TRUE;
  free(kept);
  return FALSE;
}

int may_add_clause(PredEntry *predicate, Term head, yamop *code) {
  if (is_followed(predicate) ? note_dynamic_clause(predicate, head, ClauseCodeToLogUpdClause(code))
                             : note_tabled_clause(predicate)) {
    return TRUE;
  }
  LOCAL_ErrorMessage = (char *)was_read;
  LOCAL_Error_TYPE = SYSTEM_ERROR;
  LOCAL_Error_Term = head;
  return FALSE;
}

static int note_removal(LogUpdClause *clause, int must) {
  head_ptr head = (head_ptr)clause->ClExt;
  if (!clause->ClPred || !is_followed(clause->ClPred)) return TRUE;
  if ((char *)head == &removal_noted) return TRUE;
  if (!change_facts(clause->ClPred->TableOfPred, head) && !must) return FALSE;
  free(head);
  clause->ClExt = (yamop *)&removal_noted;
  return TRUE;
}

int may_erase_clause(LogUpdClause *clause) {
  if (note_removal(clause, FALSE)) return TRUE;
  Yap_Error(SYSTEM_ERROR, TermNil, "%s", was_read);
  return FALSE;
}

void note_erased_clause(LogUpdClause *clause) {
  note_removal(clause, TRUE);
  intercept_calls(clause->ClPred);
}

/* All clauses have gone, for abolish/1 or for loading a file again. */
void note_purge(PredEntry *predicate) {
  note_tabled_clause(predicate);
  intercept_calls(predicate);
}

/* '$c_incremental'(+Module:Goal), of a table or of a dynamic predicate. */
static Int p_incremental(void) {
  PredEntry *predicate = predicate_of(Deref(ARG1));
  Term goal = ArgOfTerm(2, Deref(ARG1));
  LogUpdClause *clause;
  if (predicate->PredFlags & TabledPredFlag) {
    set_table_incremental(predicate->TableOfPred);
    return TRUE;
  }
  if (!(predicate->PredFlags & LogUpdatePredFlag)) return FALSE;
  if (!predicate->TableOfPred) {
    Atom name = IsAtomTerm(goal) ? AtomOfTerm(goal) : NameOfFunctor(FunctorOfTerm(goal));
    predicate->TableOfPred = new_dynamic_entry(predicate, name, (int)predicate->ArityOfPE);
    FOR_CLAUSES(clause, predicate) clause->ClExt = NULL;
    change_facts(NULL, NULL);
  }
  intercept_calls(predicate);
  return TRUE;
}

/* '$c_read_clauses'(+Module:Goal) */
static Int p_read_clauses(void) {
  PredEntry *predicate = LOCAL_top_sg_fr ? predicate_of(Deref(ARG1)) : NULL;
  if (predicate && is_followed(predicate)) {
    read_facts(predicate->TableOfPred, reader_of_built_in(),
               arguments_of(ArgOfTerm(2, Deref(ARG1))));
  }
  return TRUE;
}

/* ---- Outdated subgoals ---- */

static PredEntry *refresh_predicate;

/* Module:Goal, with new variables as its arguments. */
static Term general_goal(tab_ent_ptr tab_ent) {
  Term parts[2];
  parts[0] = module_of(tab_ent);
  parts[1] = TabEnt_arity(tab_ent) == 0
                 ? MkAtomTerm(TabEnt_atom(tab_ent))
                 : Yap_MkNewApplTerm(TabEnt_pe(tab_ent)->FunctorOfPred, TabEnt_arity(tab_ent));
  return Yap_MkApplTerm(FunctorModule, 2, parts);
}

yamop *refresh_first(tab_ent_ptr called, sg_fr_ptr outdated_fr) {
  Term goal = general_goal(called);
  CELL *argument = arguments_of(ArgOfTerm(2, goal));
  int i;
  for (i = 0; i < TabEnt_arity(called); i++) Yap_unify((CELL)(argument + i), XREGS[i + 1]);
  ARG1 = goal;
  ARG2 = general_goal(SgFr_tab_ent(outdated_fr));
  ARG3 = MkIntegerTerm((Int)SgFr_handle(outdated_fr));
  YENV[E_CB] = (CELL)B;
  return refresh_predicate->CodeOfPred;
}

/* '$c_load_call'(?Module:Goal, +Handle) */
static Int p_load_call(void) {
  CELL *argument = arguments_of(ArgOfTerm(2, Deref(ARG1)));
  CELL arity = predicate_of(Deref(ARG1))->ArityOfPE, i;
  for (i = 0; i < arity; i++) *--ASP = Deref((CELL)(argument + i));
  *--ASP = arity;
  load_call((stst_frame)IntegerOfTerm(Deref(ARG2)), ASP);
  ASP += arity + 1;
  return TRUE;
}
