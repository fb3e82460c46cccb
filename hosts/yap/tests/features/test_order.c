/* The order in which the answers of tables with min and max are passed on. */

#include "machine.h"

static void the_best_wakes_first(int mode, const char *best, const char *other) {
  static int modes[2];
  modes[0] = MODE_DIRECTED_SET(0, STST_MODE_INDEX);
  modes[1] = MODE_DIRECTED_SET(1, mode);
  yap_flags[TABLING_MODE_FLAG] = Flag_Local;
  yamop *p = declare_moded("p", 2, modes);
  node leader = call(p, "a,C"), inner = call(p, "f(K),C");
  node of_leader = call(p, "a,C"), of_inner = call(p, "f(K),C");
  CHECK(!*consume(of_leader) && !*consume(of_inner));
  CHECK(answer(leader, other) && answer(inner, best));
  CHECK(!*consume(of_leader) && !*consume(of_inner));
  CHECK(pass_on_answers(leader.sg_fr) && !*consume(of_leader) && *consume(of_inner));
  CHECK(pass_on_answers(leader.sg_fr) && *consume(of_leader));
  CHECK(!pass_on_answers(leader.sg_fr));
}

static void under_min(void) { the_best_wakes_first(STST_MODE_MIN, "9,2.5", "7"); }

static void under_max(void) { the_best_wakes_first(STST_MODE_MAX, "1,7", "2.5"); }

/* Each link improves the next, so a strict order would take a round for each. */
static void a_chain_takes_few_rounds(void) {
  enum { LINKS = 2000 };
  static int modes[] = {MODE_DIRECTED_SET(0, STST_MODE_INDEX), MODE_DIRECTED_SET(1, STST_MODE_MIN)};
  static node generators[LINKS], consumers[LINKS];
  int reached = 0, rounds = 0;
  yap_flags[TABLING_MODE_FLAG] = Flag_Local;
  yamop *p = declare_moded("p", 2, modes);
  for (int i = 0; i < 2 * LINKS; i++) {
    parse_terms("C", XREGS + 2);
    XREGS[1] = MkIntegerTerm(i / 2);
    (i % 2 ? consumers : generators)[i / 2] = call_registers(p);
    if (i % 2) consume(consumers[i / 2]);
  }
  answer(generators[0], "0");
  for (; pass_on_answers(generators[0].sg_fr); rounds++) {
    while (reached < LINKS - 1 && *consume(consumers[reached])) {
      reached++;
      answer_terms(generators[reached], (CELL[]){MkIntegerTerm(reached)});
    }
  }
  CHECK(reached == LINKS - 1 && rounds < 40);
}

void test_order(void) {
  run_scenario(under_min);
  run_scenario(under_max);
  run_scenario(a_chain_takes_few_rounds);
}
