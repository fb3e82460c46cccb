/* Cuts over tabled calls. */

#include "machine.h"

static void an_abandoned_generator_starts_with_its_answers(void) {
  for (uint32_t checks = STST_VARIANT; checks <= STST_RETROACTIVE; checks++) {
    yamop *p = declare("p", 1, checks);
    cut(call(p, "X"));
    node generator = call(p, "X");
    CHECK(generator.state == ready && answer(generator, "a"));
    call(p, "X");
    cut(generator);
    CHECK(!LOCAL_top_sg_fr && !DepFr_next(LOCAL_top_dep_fr) && B_FZ == B);

    generator = call(p, "X");
    CHECK(generator.state == incomplete);
    CHECK_TEXT(try_answers(generator), "a;");
    CHECK(!answer(generator, "a") && answer(generator, "b"));
    complete_component(generator);
    CHECK_TEXT(load(call(p, "X")), "a;b;");
  }
}

static void a_clause_may_cut_its_own_generator(void) {
  yap_flags[TABLING_MODE_FLAG] = Flag_Local;
  yamop *p = declare("p", 1, STST_VARIANT);
  node open = call(p, "X"), ground = call(p, "1");
  cut(open);
  CHECK(answer(open, "a") && SgFr_is_batched(open.sg_fr));
  CHECK(answer(ground, ""));
  mark_as_completed(ground.sg_fr);
  CHECK(call(p, "1").state == complete && call(p, "X").state == ready);
}

static void a_tabled_clause_cuts_back_to_its_generator(void) {
  choiceptr barrier = B;
  CELL *callers_env = push_environment(barrier);
  node generator = call(declare("p", 1, STST_VARIANT), "X");
  CELL *own_env = push_environment(barrier);
  push_choice_point();
  CHECK(clause_barrier(callers_env) == barrier && generator.cp->cp_ap != COMPLETION);
  CHECK(clause_barrier(own_env) == generator.cp && generator.cp->cp_ap == COMPLETION);

  /* A clause that is not tabled is younger than its own choice point too. */
  barrier = B;
  push_choice_point();
  CHECK(clause_barrier(push_environment(barrier)) == barrier);
}

static void resume(node consumer, choiceptr way_back) {
  DepFr_backchain_cp(consumer.cp->cp_dep_fr) = way_back;
  B = consumer.cp;
}

static void a_goal_resumed_by_its_own_leader_is_cut_as_ever(void) {
  yamop *p = declare("p", 1, STST_VARIANT);
  choiceptr barrier = B;
  node leader = call(p, "X"), consumer = call(p, "X");
  CHECK(!cut_resumed_goal(barrier));
  leader.cp->cp_ap = NULL;
  resume(consumer, barrier);
  CHECK(!cut_resumed_goal(barrier));
}

static void a_resumed_consumer_only_stops_consuming(void) {
  yamop *p = declare("p", 1, STST_VARIANT);
  node leader = call(p, "X"), consumer = call(p, "X");
  B = leader.cp;
  node bystander = call(p, "X");
  answer(leader, "a");
  resume(consumer, leader.cp->cp_b);
  CHECK(cut_resumed_goal(leader.cp));
  CHECK_TEXT(consume(consumer), "");
  CHECK_TEXT(consume(bystander), "a;");
}

static void a_resumed_generator_only_stops_returning(void) {
  yamop *p = declare("p", 1, STST_VARIANT);
  node leader = call(p, "f(X)");
  choiceptr barrier = push_choice_point();
  node generator = call(p, "X"), consumer = call(p, "f(X)");
  generator.cp->cp_ap = NULL;
  resume(consumer, barrier);
  SgFr_word(generator.sg_fr) = (uint64_t)(LCL0 - (CELL *)B);
  CHECK(cut_resumed_goal(barrier) && !SgFr_is_batched(generator.sg_fr));
  CHECK(answer(generator, "a") && answer(leader, "b"));

  /* With a choice point of its own, the goal is more than the one call. */
  push_choice_point();
  CHECK_RAISES((void)cut_resumed_goal(barrier), "cannot cut");
}

void test_cuts(void) {
  run_scenario(an_abandoned_generator_starts_with_its_answers);
  run_scenario(a_clause_may_cut_its_own_generator);
  run_scenario(a_tabled_clause_cuts_back_to_its_generator);
  run_scenario(a_goal_resumed_by_its_own_leader_is_cut_as_ever);
  run_scenario(a_resumed_consumer_only_stops_consuming);
  run_scenario(a_resumed_generator_only_stops_returning);
}
