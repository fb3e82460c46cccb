/* Exceptions around consumers that a leader outside the catch/3 has resumed. */

#include "machine.h"

static choiceptr start_catch(void) {
  ENTER_CLAUSE(NULL, _procceed);
  push_choice_point()->cp_ap = CATCH_ALTERNATIVE;
  return B;
}

/* Backtracks out of the catch/3, and calls `p` from another branch. */
static node call_beside(choiceptr catcher, yamop *p) {
  close_alternative(catcher);
  B = catcher->cp_b;
  ENV = B->cp_env;
  return call(p, "X");
}

static void resume_and_throw(node consumer, node leader) {
  DepFr_backchain_cp(consumer.cp->cp_dep_fr) = leader.cp->cp_b;
  B = consumer.cp;
  ENV = B->cp_env;
  ASP = YENV;
  prepare_throw();
}

static void the_goal_stops_and_other_consumers_go_on(void) {
  yamop *p = declare("p", 1, STST_VARIANT), *q = declare("q", 1, STST_VARIANT);
  node leader = call(p, "X");
  choiceptr catcher = start_catch();
  node stopped = call(q, "X"), consumer = call(p, "X"), bystander = call_beside(catcher, p);
  answer(leader, "a");
  resume_and_throw(consumer, leader);
  CHECK(B != catcher && B->cp_ap == CATCH_ALTERNATIVE && B->cp_env == catcher->cp_env);
  CHECK(B->cp_b == DepFr_cons_cp(LOCAL_top_dep_fr) && B->cp_b->cp_b == catcher->cp_b);
  CHECK(DepFr_leader_cp(LOCAL_top_dep_fr) == leader.cp && !DepFr_next_answer(LOCAL_top_dep_fr));
  CHECK_TEXT(consume(consumer), "");
  CHECK_TEXT(consume(bystander), "a;");
  CHECK(!answer(stopped, "a"));
  complete_component(leader);
  CHECK(call(p, "X").state == complete && call(q, "X").state == ready);
}

static void a_generator_that_others_need_passes_the_exception_on(void) {
  yamop *p = declare("p", 1, STST_VARIANT), *q = declare("q", 1, STST_VARIANT);
  node leader = call(p, "X");
  choiceptr catcher = start_catch();
  call(q, "X");
  node consumer = call(p, "X");
  call_beside(catcher, q);
  resume_and_throw(consumer, leader);
  CHECK(B == consumer.cp && catcher->cp_ap != CATCH_ALTERNATIVE);
}

static void a_goal_with_its_own_leader_is_popped_as_ever(void) {
  yamop *p = declare("p", 1, STST_VARIANT);
  choiceptr catcher = start_catch();
  node leader = call(p, "X"), consumer = call(p, "X");
  resume_and_throw(consumer, leader);
  CHECK(B == consumer.cp && catcher->cp_ap == CATCH_ALTERNATIVE);
}

void test_catch(void) {
  run_scenario(the_goal_stops_and_other_consumers_go_on);
  run_scenario(a_generator_that_others_need_passes_the_exception_on);
  run_scenario(a_goal_with_its_own_leader_is_popped_as_ever);
}
