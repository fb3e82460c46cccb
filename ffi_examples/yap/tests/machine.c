/* The stand-in engine's registers, and the steps that YAP's tabling instructions take. */

#include "machine.h"

enum { MEMORY_CELLS = 1 << 21, STACK_CELLS = MEMORY_CELLS / 2, MAX_VARIABLES = 64, MAX_TABLES = 4 };

CELL XREGS[16], *H, *H_FZ, *ENV, *ASP, *LCL0, **TR;
choiceptr B, B_FZ;
yamop *P, *CP, FAILCODE[1], ANSWER_RESOLUTION[1], COMPLETION[1];
sg_fr_ptr LOCAL_top_sg_fr;
dep_fr_ptr LOCAL_top_dep_fr;
tab_ent_ptr GLOBAL_root_tab_ent;
int yap_flags[1];
sigjmp_buf LOCAL_RestartEnv;
char last_error[STST_MESSAGE_SIZE];
int (*GLOBAL_AGCHook)(Atom);
int holds_fail, stack_growths, stack_can_grow;

static CELL memory[MEMORY_CELLS], *trail[MAX_VARIABLES];
static CELL *stack_top; /* never rises, as if every node were frozen */
static yamop instructions[MAX_TABLES], next_clause[1];
static int tables;

int Yap_AtomIncreaseHold(Atom atom) {
  atom->holds++;
  return !holds_fail;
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
  choiceptr cp = (choiceptr)stack_top - 1;
  *cp = (struct choicept){B, next_clause, NULL};
  stack_top = (CELL *)cp;
  return B = cp;
}

CELL *push_environment(choiceptr barrier) {
  CELL *env = stack_top--;
  env[E_CB] = (CELL)barrier;
  return env;
}

void start_machine(void) {
  H = H_FZ = memory;
  LCL0 = ENV = stack_top = memory + STACK_CELLS;
  TR = trail;
  B = NULL;
  B_FZ = push_choice_point();
  new_dependency_frame(LOCAL_top_dep_fr, FALSE, NULL, NULL, B, NULL, NULL);
  GLOBAL_AGCHook = NULL;
  yap_flags[TABLING_MODE_FLAG] = tables = holds_fail = stack_growths = stack_can_grow = 0;
}

yamop *declare(const char *name, int arity, uint32_t checks) {
  yamop *code = &instructions[tables++];
  new_table_entry(code->u.Otapl.te, NULL, lookup_atom(name), arity);
  set_table_checks(code->u.Otapl.te, checks);
  return code;
}

void undo_bindings(void) {
  while (TR > trail) {
    CELL *variable = *--TR;
    *variable = (CELL)variable;
  }
}

static void push_dependency_frame(node *call, choiceptr leader_cp) {
  new_dependency_frame(B->cp_dep_fr, TRUE, NULL, leader_cp, B, call->sg_fr, LOCAL_top_dep_fr);
  LOCAL_top_dep_fr = B->cp_dep_fr;
  B_FZ = B;
}

node call_registers(yamop *code) {
  tab_ent_ptr tab_ent = code->u.Otapl.te;
  node call = {NULL, ready, NULL, NULL};
  call.sg_fr = subgoal_search(code, &stack_top);
  call.state = SgFr_state(call.sg_fr);
  call.subs_ptr = stack_top;
  if (call.state >= complete) return call;
  call.cp = push_choice_point();
  if (call.state == evaluating) {
    B->cp_ap = ANSWER_RESOLUTION;
    push_dependency_frame(&call, SgFr_gen_cp(SgFr_producer(call.sg_fr)));
    return call;
  }
  init_subgoal_frame(call.sg_fr);
  SgFr_gen_cp(call.sg_fr) = B;
  if (IsMode_Local(TabEnt_mode(tab_ent)) || TabEnt_is_retroactive(tab_ent)) {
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
