/* Part of tab.tries.c: which calls must not wait for a producer.
 *
 * YAP takes a suspended goal for a failed one. That misleads a guard: a negation, a condition, a
 * goal before a cut, or a loop that ends in fail, as findall/3 does. So a call inside a guard must
 * not wait for a generator that started outside it. The guards around a call are found by looking
 * ahead in the code that it returns to. A guard's start is a place in the local stack. */

/* The high half of a generator's word: one flag, and then the guard around it, once that is
 * known. */
#define IN_CYCLE ((uint64_t)1 << 32)
enum { GUARD_SHIFT = 33 };

/* A clause that is running: its environment, and where it goes on. */
typedef struct {
  CELL *env;
  yamop *code;
} activation;

static activation innermost(void) {
  activation clause = {ENV, CP};
  return clause;
}

static activation caller_of(activation clause) {
  activation caller = {(CELL *)clause.env[E_E], (yamop *)clause.env[E_CP]};
  return caller;
}

/* The generator whose clause it is, or NULL. */
static sg_fr_ptr generator_of(activation clause) {
  PredEntry *predicate = EnvPreg(clause.code);
  if (!predicate || !(predicate->PredFlags & TabledPredFlag)) return NULL;
  return GEN_CP(clause.env[E_B])->cp_sg_fr;
}

/* In a built-in predicate CP need not belong to ENV, so that one is known by its header. */
static sg_fr_ptr generator_of_env(void) {
  sg_fr_ptr sg_fr = generator_at((choiceptr)ENV[E_B]);
  choiceptr node = sg_fr ? SgFr_gen_cp(sg_fr) : NULL;
  return node && ENV[E_E] == (CELL)node->cp_env && ENV[E_CP] == (CELL)node->cp_cp ? sg_fr : NULL;
}

static int in_clause_of(tab_ent_ptr tab_ent) {
  activation clause = innermost();
  sg_fr_ptr sg_fr = generator_of_env();
  while (!sg_fr || (tab_ent && SgFr_tab_ent(sg_fr) != tab_ent)) {
    clause = caller_of(clause);
    if (!LOCAL_top_sg_fr || !clause.env) return FALSE;
    sg_fr = generator_of(clause);
  }
  return TRUE;
}

struct pred_entry *refreshing_predicate;

static sg_fr_ptr reader_from(activation clause) {
  sg_fr_ptr sg_fr = LOCAL_top_sg_fr;
  if (!sg_fr) return NULL;
  /* Until a local generator's clause leaves a choice point, no depth of calls has to be walked. */
  if (B == SgFr_gen_cp(sg_fr) && !SgFr_is_batched(sg_fr) && B->cp_ap != ANSWER_RESOLUTION) {
    return sg_fr;
  }
  for (; clause.env && EnvPreg(clause.code) != refreshing_predicate; clause = caller_of(clause)) {
    if ((sg_fr = generator_of(clause)) != NULL) return sg_fr;
  }
  return NULL;
}

sg_fr_ptr reader_of_call(void) { return reader_from(innermost()); }

sg_fr_ptr reader_of_built_in(void) {
  sg_fr_ptr sg_fr = generator_of_env();
  return sg_fr ? sg_fr : reader_from(caller_of(innermost()));
}

/* An environment has the address of the node before it. */
static CELL *start_of_clause(CELL *env) { return env - 1; }

static choiceptr barrier_of(CELL saved_b) {
  return IsIntTerm(saved_b) ? (choiceptr)(LCL0 - IntOfTerm(saved_b)) : B;
}

static CELL *start_of_condition(choiceptr barrier) {
  return YOUNGER_CP(B, barrier) ? (CELL *)first_after(barrier) : H;
}

static CELL *start_of_loop(CELL *env) {
  choiceptr node;
  for (node = B; (CELL *)node < env; node = node->cp_b) {
    effect what = node->cp_ap ? effect_of(node->cp_ap->opc) : OTHER;
    if ((what == NEXT_BRANCH || what == LAST_BRANCH) && node->cp_a1 == (CELL)env) {
      return (CELL *)node;
    }
  }
  return start_of_clause(env);
}

/* The instruction that ends the guard that a clause is in, or NULL. Instructions start at whole
 * words, and an opcode is an address in the emulator, which no operand is. */
static yamop *next_guard(activation clause) {
  yamop *code = clause.code;
  uint64_t later_conditions = 0; /* a bit for the slot in which each saves B */
  int disjunctions = 0;
  for (;;) {
    effect what = effect_of(code->opc);
    yamop *next = (yamop *)((OPCODE *)code + 1);
    if (what == OTHER) {
      /* Most words. */
    } else if (what == CUTS) {
      return code;
    } else if (what == SAVES_B) {
      later_conditions |= (uint64_t)1 << (code->u.y.y & 63);
    } else if (what == COMMITS && !(later_conditions >> (code->u.yps.y & 63) & 1)) {
      return code;
    } else if (what == ENDS || (what == LEAVES && disjunctions == 0)) {
      return NULL;
    } else if (what == FORKS || disjunctions > 0) {
      disjunctions += (what == FORKS) - (what == LAST_BRANCH);
    } else if (what == FAILS) {
      return code;
    } else if (what == JUMPS && code->u.l.l > code) {
      next = code->u.l.l;
    }
    code = next;
  }
}

/* The start of that guard, or NULL. */
static CELL *guard_in(activation clause) {
  yamop *code = next_guard(clause);
  if (!code) return NULL;
  if (effect_of(code->opc) == CUTS) return start_of_clause(clause.env);
  if (effect_of(code->opc) == FAILS) return start_of_loop(clause.env);
  return start_of_condition(barrier_of(Deref(clause.env[code->u.yps.y])));
}

/* The start of the innermost guard, or LCL0 if there is none younger than `producer`. Each
 * generator on the way remembers the guard around it. */
static CELL *innermost_guard(CELL *producer) {
  activation clause, last;
  CELL *start = NULL;
  int has_generator = FALSE;
  for (last = innermost(); last.env && !(start = guard_in(last)); last = caller_of(last)) {
    sg_fr_ptr sg_fr = generator_of(last);
    if (sg_fr && SgFr_word(sg_fr) >> GUARD_SHIFT) {
      start = LCL0 + 1 - (SgFr_word(sg_fr) >> GUARD_SHIFT);
      break;
    }
    if (!has_generator && last.env >= producer) break;
    has_generator |= sg_fr != NULL;
  }
  if (!start) start = LCL0;
  for (clause = innermost(); has_generator && clause.env != last.env; clause = caller_of(clause)) {
    sg_fr_ptr sg_fr = generator_of(clause);
    if (sg_fr) SgFr_word(sg_fr) |= (uint64_t)(LCL0 + 1 - start) << GUARD_SHIFT;
  }
  return start;
}

/* Whether each guard that `producer` is outside of lies within a recursion of its predicate. */
static int guards_are_recursive(sg_fr_ptr producer) {
  activation clause;
  int recursive = TRUE;
  for (clause = innermost(); clause.env; clause = caller_of(clause)) {
    sg_fr_ptr sg_fr = generator_of(clause);
    CELL *start = guard_in(clause);
    if (start && start < (CELL *)SgFr_gen_cp(producer)) recursive = FALSE;
    if (sg_fr && SgFr_tab_ent(sg_fr) == SgFr_tab_ent(producer)) recursive = TRUE;
    if (recursive && clause.env > (CELL *)SgFr_gen_cp(producer)) break;
  }
  return recursive;
}

/* Whether a recursion leads through a guard back to a call that is running: to this one, or to one
 * that was found earlier. Evaluating each call of such a cycle afresh would follow every path. */
static int is_in_cycle(sg_fr_ptr producer, CELL *guard) {
  activation clause;
  for (clause = innermost(); clause.env; clause = caller_of(clause)) {
    sg_fr_ptr sg_fr = clause.env > guard ? generator_of(clause) : NULL;
    if (sg_fr && (SgFr_word(sg_fr) & IN_CYCLE || is_same_call(sg_fr, producer))) {
      SgFr_word(sg_fr) |= IN_CYCLE;
      return TRUE;
    }
  }
  return FALSE;
}

static int must_not_wait(sg_fr_ptr producer, int is_variant) {
  CELL *node = (CELL *)SgFr_gen_cp(producer), *guard;
  if (is_variant && generator_of(innermost()) == producer) return FALSE;
  if ((guard = innermost_guard(node)) >= node) return FALSE;
  return !is_variant || !guards_are_recursive(producer) || !is_in_cycle(producer, guard);
}
