/* Retroactive tables: whatever becomes of a generator, its caller gets each answer once. */

#include "machine.h"

static void a_generator_is_converted_when_it_is_retried(void) {
  yamop *r = declare("r", 3, STST_RETROACTIVE);
  node specific = call(r, "k,1,X"), unrelated = call(r, "j,1,X");
  CHECK(answer(specific, "a") && SgFr_is_batched(specific.sg_fr));
  CHECK_TEXT(consume(specific), "");

  node general = call(r, "k,Y,Z");
  CHECK(subsumed_subgoals(general.sg_fr) == specific.sg_fr && !SgFr_next_subsumed(specific.sg_fr));
  CHECK(general.state == incomplete);
  CHECK_TEXT(try_answers(general), "1,a;");
  CHECK(!answer(general, "1,a") && answer(general, "1,b") && answer(general, "2,c"));
  CHECK(SgFr_timestamp(general.sg_fr) == 3);

  CHECK(retroactive_resolution(unrelated.sg_fr) == RESOLVE_NEXT_CLAUSE);
  CHECK(retroactive_resolution(specific.sg_fr) == RESOLVE_CONSUMER);
  CHECK(SgFr_producer(specific.sg_fr) == general.sg_fr && !SgFr_is_batched(specific.sg_fr));
  CHECK_TEXT(consume(specific), "b;");
  CHECK(!answer(specific, "d") && answer(general, "1,d"));
  CHECK_TEXT(consume(specific), "d;");
  CHECK(retroactive_resolution(specific.sg_fr) == RESOLVE_CONSUMER);
  CHECK_TEXT(consume(specific), "");
  complete_component(specific);
  CHECK_TEXT(load(call(r, "k,1,X")), "a;b;d;");
}

static void a_complete_producer_makes_a_loader(void) {
  yamop *r = declare("r", 3, STST_RETROACTIVE);
  node specific = call(r, "k,1,X"), general = call(r, "k,Y,Z");
  answer(general, "1,a");
  complete_component(general);
  cut(call(r, "X,Y,Z"));
  CHECK(retroactive_resolution(specific.sg_fr) == RESOLVE_LOADER);
  CHECK_TEXT(consume(specific), "a;");
}

/* The generator has no clause left, so it is never retried. */
static void compiling_converts_the_running_generators(void) {
  yamop *r = declare("r", 2, STST_RETROACTIVE);
  node specific = call(r, "1,X"), consumer = call(r, "1,Y");
  answer(specific, "a");
  CHECK_TEXT(consume(consumer), "a;");
  node general = call(r, "Y,Z");
  answer(general, "1,b");
  CHECK_TEXT(consume(consumer), "");
  CHECK_TEXT(consume(specific), "");
  complete_component(general);
  CHECK(!answer(specific, "b"));
  CHECK_TEXT(consume(specific), "b;");
  CHECK_TEXT(consume(consumer), "b;");
  complete_component(specific);
  CHECK(call(r, "X,b").state == compiled);
  CHECK_TEXT(load(call(r, "X,b")), "1;");
  CHECK_TEXT(load(call(r, "2,X")), "");
}

static void conversion_may_come_among_the_stored_answers(void) {
  yamop *r = declare("r", 2, STST_RETROACTIVE);
  node first = call(r, "X,a");
  answer(first, "1");
  node specific = call(r, "1,X");
  CHECK(specific.state == incomplete);
  SgFr_try_answer(specific.sg_fr) = SgFr_first_answer(specific.sg_fr);
  node general = call(r, "Y,Z");
  answer(general, "1,b");
  complete_component(general);
  CHECK_TEXT(try_answers(specific), "b;");
  CHECK(retroactive_resolution(specific.sg_fr) == RESOLVE_LOADER);
  CHECK_TEXT(consume(specific), "");
}

static void a_local_caller_does_not_notice_conversion(void) {
  yap_flags[TABLING_MODE_FLAG] = Flag_Local;
  yamop *r = declare("r", 2, STST_RETROACTIVE);
  node specific = call(r, "1,X");
  answer(specific, "a");
  node general = call(r, "Y,Z");
  CHECK(general.state == ready && answer(general, "1,b"));
  CHECK(retroactive_resolution(specific.sg_fr) == RESOLVE_CONSUMER);
  CHECK_TEXT(consume(specific), "a;b;");
  CHECK_TEXT(consume(general), "1,a;1,b;");
}

static void a_producer_that_was_cut_converts_nothing(void) {
  yamop *r = declare("r", 2, STST_RETROACTIVE);
  node specific = call(r, "1,X"), general = call(r, "Y,Z");
  answer(general, "1,a");
  cut(general);
  CHECK(retroactive_resolution(specific.sg_fr) == RESOLVE_NEXT_CLAUSE);
  CHECK(answer(specific, "a") && SgFr_is_batched(specific.sg_fr));
}

static void a_node_that_was_converted_at_once_restarts(void) {
  yamop *r = declare("r", 2, STST_RETROACTIVE);
  node specific = call(r, "1,X");
  answer(specific, "a");
  node general = call(r, "Y,Z");
  CHECK(!convert_subgoal(general.sg_fr, specific.sg_fr));
  CHECK(convert_subgoal(specific.sg_fr, general.sg_fr));
  cut(general);

  /* Another call takes the subgoal over for a while. */
  node again = call(r, "1,X");
  CHECK(again.state == incomplete && again.sg_fr != specific.sg_fr && answer(again, "b"));
  CHECK(retroactive_resolution(specific.sg_fr) == RESOLVE_CONSUMER);
  CHECK(SgFr_producer(specific.sg_fr) == again.sg_fr);
  cut(again);

  CHECK(retroactive_resolution(specific.sg_fr) == RESOLVE_FIRST_CLAUSE);
  CHECK(!answer(specific, "a") && answer(specific, "c"));
  CHECK_TEXT(consume(specific), "b;c;");
  CHECK(SgFr_producer(call(r, "1,X").sg_fr) == specific.sg_fr);
}

void test_retroactive(void) {
  run_scenario(a_generator_is_converted_when_it_is_retried);
  run_scenario(a_complete_producer_makes_a_loader);
  run_scenario(compiling_converts_the_running_generators);
  run_scenario(conversion_may_come_among_the_stored_answers);
  run_scenario(a_local_caller_does_not_notice_conversion);
  run_scenario(a_producer_that_was_cut_converts_nothing);
  run_scenario(a_node_that_was_converted_at_once_restarts);
}
