/* Part of tab.tries.c: telling the instructions that matter to a guard from any other word of
 * code. */

/* What an instruction means to a call that returns to the code before it. */
typedef enum {
  OTHER,
  CUTS,
  SAVES_B,
  COMMITS,
  FORKS,
  NEXT_BRANCH,
  LAST_BRANCH,
  FAILS,
  JUMPS,
  LEAVES,
  ENDS
} effect;

enum { EFFECT_SLOTS = 256 };
static struct {
  OPCODE op;
  effect what;
} effects[EFFECT_SLOTS];

static inline size_t effect_slot(OPCODE op) {
  size_t slot = (uintptr_t)op * UINT64_C(0x9e3779b97f4a7c15) >> 56;
  while (effects[slot].op && effects[slot].op != op) slot = (slot + 1) % EFFECT_SLOTS;
  return slot;
}

static inline effect effect_of(OPCODE op) { return effects[effect_slot(op)].what; }

static void learn_effect(OPCODE op, effect what) {
  size_t slot = effect_slot(op);
  effects[slot].op = op;
  effects[slot].what = what;
}

static void learn_effects(void) {
  static const int known[][2] = {{_cut, CUTS},
                                 {_cut_t, CUTS},
                                 {_cut_e, CUTS},
                                 {_save_b_y, SAVES_B},
                                 {_commit_b_y, COMMITS},
                                 {_either, FORKS},
                                 {_or_else, NEXT_BRANCH},
                                 {_or_last, LAST_BRANCH},
                                 {_op_fail, FAILS},
                                 {_jump, JUMPS},
                                 {_procceed, LEAVES},
                                 {_table_new_answer, LEAVES},
                                 {_execute, LEAVES},
                                 {_dexecute, LEAVES},
                                 {_execute_cpred, LEAVES},
                                 {_Ystop, ENDS}};
  size_t i;
  for (i = 0; i < sizeof known / sizeof *known; i++) {
    learn_effect(Yap_opcode(known[i][0]), (effect)known[i][1]);
  }
}

/* A soft cut is a call, known by its operand. As with a loop, the next branch must not run
 * early. */
void learn_soft_cut(struct pred_entry *predicate) { learn_effect((OPCODE)predicate, FAILS); }
