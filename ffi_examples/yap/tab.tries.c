/* YAP's table space on stst. This file takes the place of OPTYap/tab.tries.c in YAP 6.3.0;
 * docs/yaptab.md says what else in YAP must change. */

#include "absmi.h"

/* ---- Errors ---- */

/* The youngest cell of the local stack that is in use, if `top` is. */
static CELL *local_top(CELL *top) {
  CELL *choice_point = (CELL *)PROTECT_FROZEN_B(B);
  return top < choice_point ? top : choice_point;
}

enum {
  STACK_MARGIN = 256, /* cells for an environment's header, or for a node about to be pushed */
  RESUME_AT_P = 4     /* any RestartEnv code that YAP gives no meaning enters the emulator at P */
};

/* Throws a Prolog exception from the middle of an instruction. */
static void throw_error(const char *message) {
  /* The emulator does not keep these two up to date. */
  ASP = local_top(ENV) - STACK_MARGIN;
  P = CP;
  Yap_Error(SYSTEM_ERROR, TermNil, "%s", message);
  P = (yamop *)FAILCODE;
#if PUSH_REGS
  restore_absmi_regs(&Yap_standard_regs);
#endif
  siglongjmp(LOCAL_RestartEnv, RESUME_AT_P);
}

/* ---- Stacks ---- */

static CELL *grow_stacks(CELL *subs_ptr, size_t cells) {
  ptrdiff_t offset = LCL0 - subs_ptr;
  ASP = local_top(subs_ptr);
  return Yap_growstack((cells + STACK_MARGIN) * sizeof(CELL)) ? LCL0 - offset : NULL;
}

/* ---- Atoms ---- */

static int spare_every_atom(Atom atom) {
  (void)atom;
  return FALSE;
}

/* Functors need no hold: YAP never frees one, nor its name. */
static void hold_key(void *context, uint64_t key) {
  (void)context;
  /* A hold takes code space. With none left, only an idle collector keeps the tables right. */
  if (IsAtomTerm(key) && !Yap_AtomIncreaseHold(AtomOfTerm(key))) GLOBAL_AGCHook = spare_every_atom;
}

static void release_key(void *context, uint64_t key) {
  (void)context;
  if (IsAtomTerm(key)) Yap_AtomDecreaseHold(AtomOfTerm(key));
}

static size_t name_key(void *context, uint64_t key, char *name, size_t capacity) {
  Atom atom = AtomDot;
  int length;
  (void)context;
  if (key != STST_YAPTAB_PAIR_KEY) {
    atom = IsAtomTerm(key) ? AtomOfTerm(key) : NameOfFunctor((Functor)key);
  }
  length = IsWideAtom(atom) ? snprintf(name, capacity, "%ls", RepAtom(atom)->WStrOfAE)
                            : snprintf(name, capacity, "%s", RepAtom(atom)->StrOfAE);
  /* A wide name that the locale cannot write. */
  return (size_t)(length < 0 ? snprintf(name, capacity, "?") : length);
}

static void set_hooks(stst_options *options) {
  options->hold_key = hold_key;
  options->release_key = release_key;
  options->name_key = name_key;
}

/* ---- The table space ---- */

static void init_mode(tab_ent_ptr tab_ent) {
  int others = Flag_LoadAnswers | Flag_LocalTrie;
  int scheduling = IsMode_Local(yap_flags[TABLING_MODE_FLAG]) ? Flag_Local : Flag_Batched;
  TabEnt_flags(tab_ent) = others | Flag_Batched;
  TabEnt_mode(tab_ent) = others | scheduling;
}

#define STST_YAPTAB_TAB_ENT(code) ((code)->u.Otapl.te)
#define STST_YAPTAB_FREE_CELLS(top) (local_top(top) - STACK_MARGIN - (H > H_FZ ? H : H_FZ))
#define STST_YAPTAB_GROW(subs_ptr, cells) grow_stacks(subs_ptr, cells)
#define STST_YAPTAB_ERROR(status, message) ((void)(status), throw_error(message))
#define STST_YAPTAB_WRITE(out, text, length) (Sfwrite(text, 1, length, out) == (length))
#define STST_YAPTAB_OPTIONS(options) set_hooks(options)
#define STST_YAPTAB_INIT_MODE(tab_ent) init_mode(tab_ent)
#define STST_YAPTAB_IMPLEMENTATION
#include "stst_yaptab.h"

/* ---- Cuts ---- */

static sg_fr_ptr generator_at(choiceptr node) {
  sg_fr_ptr sg_fr = LOCAL_top_sg_fr;
  while (sg_fr && YOUNGER_CP(SgFr_gen_cp(sg_fr), node)) sg_fr = SgFr_next(sg_fr);
  return sg_fr && SgFr_gen_cp(sg_fr) == node ? sg_fr : NULL;
}

/* The oldest node that a cut back to `barrier` would pop. There is one. */
static choiceptr first_after(choiceptr barrier) {
  choiceptr node = B;
  while (YOUNGER_CP(node->cp_b, barrier)) node = node->cp_b;
  return node;
}

/* Where a cut in the clause whose environment is `env` cuts back to. YAP's barrier for a tabled
 * clause lies before the generator, which must stay to complete; it only loses its clauses. */
choiceptr clause_barrier(CELL *env) {
  choiceptr barrier = (choiceptr)env[E_CB], first;
  if (!LOCAL_top_sg_fr || !YOUNGER_CP(B, barrier)) return barrier;
  first = first_after(barrier);
  if ((CELL *)first < env || !generator_at(first)) return barrier;
  if (first->cp_ap && first->cp_ap != ANSWER_RESOLUTION) first->cp_ap = COMPLETION;
  return first;
}

/* Whether a batched generator at `node` leads its component and is completing it. */
static int is_completing(choiceptr node) {
  dep_fr_ptr dep_fr;
  if (node->cp_ap || !generator_at(node)) return FALSE;
  for (dep_fr = LOCAL_top_dep_fr; YOUNGER_CP(DepFr_cons_cp(dep_fr), node);
       dep_fr = DepFr_next(dep_fr)) {
    if (YOUNGER_CP(node, DepFr_leader_cp(dep_fr))) return FALSE;
  }
  return TRUE;
}

/* Whether the goal that starts at `first` suspended, and a leader outside it has resumed it. */
static int was_resumed_from_outside(choiceptr first) {
  choiceptr node;
  for (node = B; EQUAL_OR_YOUNGER_CP(node, first); node = node->cp_b) {
    choiceptr way_back = NULL;
    if (node->cp_ap == ANSWER_RESOLUTION) way_back = DepFr_backchain_cp(CONS_CP(node)->cp_dep_fr);
    if (!way_back || EQUAL_OR_YOUNGER_CP(way_back, first)) continue;
    /* The way back from a batched leader's consumers is the node before that leader. */
    if (way_back != first->cp_b || !is_completing(first)) return TRUE;
  }
  return FALSE;
}

/* YAP's cut pops every node younger than `barrier`. Once the cut goal has been resumed from
 * outside, that takes nodes of other goals too, and their answers with them. If the goal is one
 * tabled call, stopping its answers has the effect of the cut, and TRUE says to pop nothing. */
int cut_resumed_goal(choiceptr barrier) {
  choiceptr first;
  sg_fr_ptr sg_fr;
  int is_one_call;
  if (!YOUNGER_CP(DepFr_cons_cp(LOCAL_top_dep_fr), barrier)) return FALSE;
  first = first_after(barrier);
  if (!was_resumed_from_outside(first)) return FALSE;

  /* A generator's word says where B was when it last returned an answer. */
  sg_fr = generator_at(first);
  is_one_call = (B == first && first->cp_ap == ANSWER_RESOLUTION) ||
                (sg_fr && SgFr_word(sg_fr) == (uint64_t)(LCL0 - (CELL *)B));
  if (!is_one_call) throw_error("cannot cut a goal that waited for an incomplete table");
  if (sg_fr) SgFr_is_batched(sg_fr) = FALSE;
  if (CONS_CP(first)->cp_dep_fr) DepFr_last_answer(CONS_CP(first)->cp_dep_fr) = NULL;
  return TRUE;
}

/* ---- The global trie, which this table space does without ---- */

void show_global_trie(int show_mode, IOSTREAM *out) {
  (void)show_mode;
  Sfprintf(out, "There is no global trie.\n");
}

/* Only the instructions of compiled tries call this, and none is ever made. */
CELL *exec_substitution(gt_node_ptr node, CELL *stack) {
  (void)node;
  throw_error("a trie instruction was run");
  return stack;
}
