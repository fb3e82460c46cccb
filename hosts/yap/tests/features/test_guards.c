/* Calls under a negation, a condition, a cut or a loop do not wait for a generator outside it. */

#include "machine.h"

/* Starts the condition of the clause that was entered last. */
static void start_condition(void) {
  ENV[SAVED_B] = MkIntegerTerm(LCL0 - (CELL *)B);
  push_choice_point();
}

static void a_subsumed_call_in_a_condition_runs_its_own_clauses(void) {
  for (uint32_t checks = STST_SUBSUMPTIVE; checks <= STST_RETROACTIVE; checks++) {
    yamop *p = declare("p", 2, checks);
    node general = call(p, "X,Y"), outside = call(p, "1,Y");
    CHECK(outside.state == evaluating);
    ENTER_CLAUSE(&general, _commit_b_y, _op_fail, _or_last, _table_new_answer);
    start_condition();
    node inside = call(p, "1,Y");
    CHECK(inside.state == ready && answer(inside, "a"));
    CHECK(call(p, "1,Y").state == evaluating);

    /* The earlier consumer gets its producer back. */
    cut(inside);
    answer(general, "1,a");
    answer(general, "1,b");
    CHECK_TEXT(consume(outside), "a;b;");
  }
}

static void a_variant_call_in_a_condition_starts_afresh(void) {
  for (uint32_t checks = STST_VARIANT; checks <= STST_RETROACTIVE; checks++) {
    yamop *p = declare("p", 1, checks);
    ENTER_CLAUSE(NULL, _commit_b_y, _procceed);
    node outer = call(p, "X");
    answer(outer, "a");
    start_condition();
    node inner = call(p, "X");
    CHECK(inner.state == ready && answer(inner, "a") && answer(inner, "b"));
    complete_component(inner);
    CHECK_TEXT(load(call(p, "X")), "a;b;");
    CHECK(!answer(outer, "a") && answer(outer, "b"));
    complete_component(outer);
    CHECK_TEXT(load(call(p, "X")), "a;b;");

    /* No table keeps the inner call's answers past an abolish. */
    abolish_table(p->u.Otapl.te);
    ENTER_CLAUSE(NULL, _commit_b_y, _procceed);
    call(p, "X");
    start_condition();
    CHECK(call(p, "X").state == ready);
  }
}

static void starting_afresh_stays_level(void) {
  enum { ROUNDS = 4000 };
  yamop *p = declare("p", 1, STST_VARIANT);
  uint64_t peaks[2] = {0, 0};
  ENTER_CLAUSE(NULL, _commit_b_y, _procceed);
  CELL *top = YENV;
  for (int round = 0; round < ROUNDS; round++) {
    node outer = call(p, "X");
    answer(outer, "a");
    start_condition();
    call(p, "X");
    cut(outer);
    H = H0;
    YENV = top;
    uint64_t *peak = &peaks[round >= ROUNDS / 10];
    if (space_statistics().bytes > *peak) *peak = space_statistics().bytes;
  }
  CHECK(peaks[1] <= peaks[0]);
}

static void a_variant_call_in_a_recursion_waits(void) {
  yamop *p = declare("p", 1, STST_VARIANT);
  node generator = call(p, "X");
  ENTER_CLAUSE(&generator, _table_new_answer);
  ENTER_CLAUSE(NULL, _cut, _procceed);
  CHECK(call(p, "X").state == evaluating);
}

static void a_recursion_without_a_cycle_starts_afresh(void) {
  yamop *p = declare("p", 2, STST_VARIANT);
  node outer = call(p, "\"a\",X");
  ENTER_CLAUSE(&outer, _table_new_answer);
  call(p, "\"b\",X");
  ENTER_CLAUSE(NULL, _cut, _procceed);
  node fresh = call(p, "\"b\",X");
  CHECK(fresh.state == ready && !is_same_call(fresh.sg_fr, outer.sg_fr));
  CHECK(is_same_call(fresh.sg_fr, SgFr_next(fresh.sg_fr)));

  /* Once a cycle has shown, calls inside it wait. */
  CHECK(call(p, "\"a\",X").state == evaluating);
  ENTER_CLAUSE(NULL, _cut, _procceed);
  CHECK(call(p, "\"b\",X").state == evaluating);
}

static int waits(const OPCODE *rest, size_t count) {
  static int key;
  char arguments[16];
  yamop p = {0, {{GLOBAL_root_tab_ent}}};
  snprintf(arguments, sizeof arguments, "%d,X", ++key);
  node general = call(&p, arguments);
  ENTER_CLAUSE(&general, _table_new_answer);
  enter_clause(NULL, rest, count);
  start_condition();
  snprintf(arguments, sizeof arguments, "%d,f(X)", key);
  return call(&p, arguments).state == evaluating;
}

#define WAITS(...) waits((OPCODE[]){__VA_ARGS__}, sizeof((OPCODE[]){__VA_ARGS__}) / sizeof(OPCODE))

static void only_what_encloses_a_call_guards_it(void) {
  declare("p", 2, STST_SUBSUMPTIVE);
  CHECK(WAITS(_call, _procceed, _or_last, _cut));
  CHECK(WAITS(_save_b_y, _either, _call, _commit_b_y, _op_fail, _or_last, _procceed));
  learn_soft_cut(PredDollarCatch);
  CHECK(!WAITS(_call, (OPCODE)PredDollarCatch, _procceed));
  CHECK(!WAITS(_call, _cut, _procceed));
  CHECK(!WAITS(_either, _procceed, _or_last, _commit_b_y));
  CHECK(!WAITS(_either, _call, _or_last, _call, _op_fail));
}

static void a_guard_reaches_through_tabled_clauses(void) {
  yamop *p = declare("p", 1, STST_SUBSUMPTIVE), *q = declare("q", 1, STST_SUBSUMPTIVE);
  call(p, "X");
  ENTER_CLAUSE(NULL, _op_fail);
  node between = call(q, "X");
  ENTER_CLAUSE(&between, _table_new_answer);
  CHECK(call(q, "1").state == evaluating);
  CHECK(call(p, "1").state == ready && call(p, "2").state == ready);
  CHECK(call(q, "2").state == evaluating);
}

static void a_depth_limit_completes_nothing(void) {
  yamop *p = declare("p", 1, STST_VARIANT);
  node limited = call(p, "X");
  limited.cp->cp_depth = MkIntegerTerm(10);
  answer(limited, "a");
  complete_component(limited);
  node unlimited = call(p, "X");
  CHECK(unlimited.state == incomplete);
  CHECK_TEXT(try_answers(unlimited), "a;");
}

void test_guards(void) {
  run_scenario(a_subsumed_call_in_a_condition_runs_its_own_clauses);
  run_scenario(a_variant_call_in_a_condition_starts_afresh);
  run_scenario(a_variant_call_in_a_recursion_waits);
  run_scenario(a_recursion_without_a_cycle_starts_afresh);
  run_scenario(a_depth_limit_completes_nothing);
  run_scenario(starting_afresh_stays_level);
  run_scenario(only_what_encloses_a_call_guards_it);
  run_scenario(a_guard_reaches_through_tabled_clauses);
}
