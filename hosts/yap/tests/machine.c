/* The stand-in engine's registers, and the steps that YAP's tabling instructions take. */

#include "machine.h"

enum { MEMORY_CELLS = 1 << 21, STACK_CELLS = MEMORY_CELLS / 2, MAX_VARIABLES = 64, MAX_TABLES = 4 };
enum { TRAIL_ENTRIES = 1024, ENVIRONMENT_CELLS = 8, MAX_INSTRUCTIONS = 256 };

CELL CreepFlag, XREGS[MaxTemps], *H0, *H, *H_FZ, *ENV, *YENV, *ASP, *LCL0;
tr_fr_ptr TR;
ADDR LOCAL_TrailBase, LOCAL_TrailTop;
GlobalEntry *LOCAL_GlobalVariables;
StaticArrayEntry *LOCAL_StaticArrays;
choiceptr B, B_FZ;
yamop *P, *CP, FAILCODE[1], ANSWER_RESOLUTION[1], COMPLETION[1], TRUSTFAILCODE[1], NOCODE[1];
sg_fr_ptr LOCAL_top_sg_fr;
dep_fr_ptr LOCAL_top_dep_fr;
tab_ent_ptr GLOBAL_root_tab_ent;
int yap_flags[1];
sigjmp_buf LOCAL_RestartEnv;
char last_error[STST_MESSAGE_SIZE];
int (*GLOBAL_AGCHook)(Atom);
int holds_fail, stack_growths, stack_can_grow;

static CELL memory[MEMORY_CELLS];
static struct trail_frame trail[TRAIL_ENTRIES];
static yamop instructions[MAX_TABLES], next_clause[1];
static yamop clauses[MAX_INSTRUCTIONS];
static size_t tables, clause_instructions;

static yamop catch_code[2], query_code[] = {{_call, {{NULL}}}, {_Ystop, {{NULL}}}};
static PredEntry catch_predicate = {0, {{catch_code}}};
PredEntry *PredDollarCatch = &catch_predicate;

/* The stand-in has none of the options of tab.options.i. */
void apply_table_options(tab_ent_ptr tab_ent) { (void)tab_ent; }

int Yap_AtomIncreaseHold(Atom atom) {
  atom->holds++;
  return !holds_fail;
}

/* Of short integers and atoms. */
int Yap_compare_terms(CELL left, CELL right) {
  if (IsIntTerm(left) || IsIntTerm(right)) return IsIntTerm(right) - IsIntTerm(left);
  return strcmp(AtomOfTerm(left)->StrOfAE, AtomOfTerm(right)->StrOfAE);
}

/* Moves the local stack up. Only the root choice point may be on it. */
int Yap_growstack(size_t bytes) {
  size_t cells = bytes / sizeof(CELL);
  if (!stack_can_grow) return FALSE;
  memmove(ASP + cells, ASP, (size_t)(LCL0 - ASP) * sizeof(CELL));
  memset(ASP, 0, sizeof(CELL));
  LCL0 += cells;
  ENV += cells;
  B = B_FZ = DepFr_cons_cp(LOCAL_top_dep_fr) = (choiceptr)((CELL *)B + cells);
  stack_growths++;
  return TRUE;
}

choiceptr push_choice_point(void) {
  choiceptr cp = (choiceptr)YENV - 1;
  *cp = (struct choicept){B, next_clause, CP, ENV, H, TR, NULL, NULL, 0, 0};
  cp->cp_depth = MkIntegerTerm(MAX_ABS_INT - 1);
  YENV = (CELL *)cp;
  return B = cp;
}

CELL *push_environment(choiceptr barrier) {
  CELL *env = YENV;
  YENV -= ENVIRONMENT_CELLS;
  memset(YENV, 0, ENVIRONMENT_CELLS * sizeof(CELL));
  env[E_CB] = (CELL)barrier;
  env[E_E] = (CELL)ENV;
  env[E_CP] = (CELL)CP;
  env[E_B] = (CELL)B;
  return env;
}

void start_machine(void) {
  H = H0 = H_FZ = memory + 1;
  LCL0 = ASP = YENV = memory + STACK_CELLS;
  TR = trail;
  LOCAL_TrailBase = (ADDR)trail;
  LOCAL_TrailTop = (ADDR)(trail + TRAIL_ENTRIES);
  LOCAL_GlobalVariables = NULL;
  LOCAL_StaticArrays = NULL;
  B = NULL;
  ENV = NULL;
  CP = query_code + 1;
  ENV = push_environment(NULL);
  B_FZ = push_choice_point();
  new_dependency_frame(LOCAL_top_dep_fr, FALSE, NULL, NULL, B, NULL, FALSE, NULL);
  GLOBAL_AGCHook = NULL;
  yap_flags[TABLING_MODE_FLAG] = holds_fail = stack_growths = stack_can_grow = 0;
  tables = clause_instructions = names_a_changer = 0;
  memset(XREGS, 0, sizeof XREGS);
}

yamop *declare_moded(const char *name, int arity, int *modes) {
  yamop *code = &instructions[tables++];
  new_table_entry(code->u.Otapl.te, NULL, lookup_atom(name), arity, modes);
  return code;
}

yamop *declare(const char *name, int arity, uint32_t checks) {
  yamop *code = declare_moded(name, arity, NULL);
  set_table_checks(code->u.Otapl.te, checks);
  return code;
}

void unbind_variables(tr_fr_ptr from, tr_fr_ptr to) {
  while (from-- > to) *from->variable = from->before;
}

void undo_bindings(void) {
  unbind_variables(TR, trail);
  TR = trail;
}

static void push_dependency_frame(node *call, choiceptr leader_cp) {
  new_dependency_frame(B->cp_dep_fr, TRUE, NULL, leader_cp, B, call->sg_fr, FALSE,
                       LOCAL_top_dep_fr);
  LOCAL_top_dep_fr = B->cp_dep_fr;
  B_FZ = B;
}

node call_registers(yamop *code) {
  tab_ent_ptr tab_ent = code->u.Otapl.te;
  node call = {NULL, ready, NULL, NULL};
  call.sg_fr = subgoal_search(code, &YENV);
  call.state = SgFr_state(call.sg_fr);
  call.subs_ptr = YENV;
  if (call.state >= complete) return call;
  call.cp = push_choice_point();
  if (call.state == evaluating) {
    B->cp_ap = ANSWER_RESOLUTION;
    push_dependency_frame(&call, SgFr_gen_cp(SgFr_producer(call.sg_fr)));
    return call;
  }
  init_subgoal_frame(call.sg_fr);
  SgFr_gen_cp(call.sg_fr) = B;
  B->cp_sg_fr = call.sg_fr;
  if (!SgFr_is_batched(call.sg_fr) || TabEnt_is_retroactive(tab_ent)) {
    push_dependency_frame(&call, B);
  }
  return call;
}

node call(yamop *code, const char *arguments) {
  parse_terms(arguments, XREGS + 1);
  return call_registers(code);
}

int answer_terms(node generator, const CELL *terms) {
  ans_node_ptr ans_node;
  for (CELL i = generator.subs_ptr[0]; i > 0; i--) Bind((CELL *)generator.subs_ptr[i], *terms++);
  ans_node = answer_search(generator.sg_fr, generator.subs_ptr);
  undo_bindings();
  return !IS_ANSWER_LEAF_NODE(ans_node);
}

int answer(node generator, const char *bindings) {
  CELL terms[MAX_VARIABLES];
  parse_terms(bindings, terms);
  return answer_terms(generator, terms);
}

/* Loads answers from `*last` on, or from a dependency frame if `last` is NULL. */
static const char *read_answers(node reader, ans_node_ptr *last) {
  static char text[4096];
  size_t count = reader.subs_ptr[0];
  ans_node_ptr ans_node;
  FILE *out = fmemopen(text, sizeof text, "w");
  text[0] = '\0';
  while ((ans_node = last ? TrNode_child(*last) : DepFr_next_answer(reader.cp->cp_dep_fr))) {
    CELL terms[MAX_VARIABLES];
    if (last) *last = ans_node;
    /* A loader looks ahead before it loads. */
    if (last) TrNode_child(ans_node);
    load_answer(ans_node, reader.subs_ptr);
    for (size_t i = 0; i < count; i++) terms[i] = reader.subs_ptr[count - i];
    print_terms(out, terms, count);
    fputc(';', out);
    undo_bindings();
  }
  fclose(out);
  return text;
}

const char *try_answers(node generator) {
  return read_answers(generator, &SgFr_try_answer(generator.sg_fr));
}

const char *consume(node consumer) { return read_answers(consumer, NULL); }

const char *load(node loader) {
  ans_node_ptr last = SgFr_answer_trie(loader.sg_fr);
  return read_answers(loader, &last);
}

void complete_component(node leader) {
  B = leader.cp;
  private_completion(leader.sg_fr);
  B = B->cp_b;
}

void cut(node oldest) {
  abolish_incomplete_subgoals(oldest.cp);
  B = oldest.cp->cp_b;
}

void tabulate(yamop *code, const char *arguments, const char *bindings) {
  node generator = call(code, arguments);
  answer(generator, bindings);
  complete_component(generator);
}

CELL first_binding(yamop *code, const char *arguments) {
  node loader = call(code, arguments);
  load_answer(SgFr_first_answer(loader.sg_fr), loader.subs_ptr);
  CELL term = Deref(loader.subs_ptr[loader.subs_ptr[0]]);
  undo_bindings();
  return term;
}

void enter_clause(const node *generator, const OPCODE *rest, size_t count) {
  static PredEntry tabled = {TabledPredFlag, {{NULL}}};
  ENV = push_environment(B);
  if (generator) ENV[E_B] = (CELL)generator->cp;
  clauses[clause_instructions++] = (yamop){_call, {.p0 = generator ? &tabled : NULL}};
  CP = &clauses[clause_instructions];
  for (size_t i = 0; i <= count; i++) {
    clauses[clause_instructions++] = (yamop){i < count ? rest[i] : _Ystop, {.y = {SAVED_B}}};
  }
}

void clear_stacks(void) {
  memset(XREGS, 0, sizeof XREGS);
  H = H0;
  ASP = YENV = (CELL *)B;
}

stst_statistics space_statistics(void) {
  stst_statistics counts = {.size = sizeof counts};
  stst_get_statistics(table_space(), STST_ALL_TABLES, &counts);
  return counts;
}
