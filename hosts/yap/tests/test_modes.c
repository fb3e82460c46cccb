/* Mode-directed tables. */

#include "machine.h"

/* p(min, index), in YAP's order: the indexed arguments first. */
static yamop *declare_least(void) {
  static int modes[] = {MODE_DIRECTED_SET(1, STST_MODE_INDEX), MODE_DIRECTED_SET(0, STST_MODE_MIN)};
  return declare_moded("p", 2, modes);
}

static void only_better_answers_are_new(void) {
  yamop *p = declare_least();
  node generator = call(p, "D,K");
  CHECK(SgFr_mode_directed(generator.sg_fr) == TabEnt_mode_directed(p->u.Otapl.te));
  CHECK(answer(generator, "5,a") && !answer(generator, "5,a") && !answer(generator, "6,a"));
  CHECK(answer(generator, "2.5,a") && answer(generator, "2,a"));
  complete_component(generator);
  CHECK_TEXT(load(call(p, "D,K")), "2,a;");
}

static void no_reader_gets_a_superseded_answer(void) {
  yamop *p = declare_least();
  node generator = call(p, "D,a"), early = call(p, "D,a"), late = call(p, "D,a");
  answer(generator, "5");
  CHECK_TEXT(consume(early), "5;");
  answer(generator, "4");
  answer(generator, "3");
  CHECK_TEXT(consume(late), "3;");
  answer(generator, "2");
  CHECK_TEXT(consume(early), "2;");
  answer(generator, "1");
  complete_component(generator);
  CHECK_TEXT(load(call(p, "D,a")), "1;");
}

static void a_restart_improves_on_the_stored_answers(void) {
  yamop *p = declare_least();
  node generator = call(p, "D,a");
  answer(generator, "5");
  cut(generator);
  generator = call(p, "D,a");
  CHECK_TEXT(try_answers(generator), "5;");
  CHECK(!answer(generator, "5") && answer(generator, "4"));
  complete_component(generator);
  CHECK_TEXT(load(call(p, "D,a")), "4;");
}

static void min_and_max_are_compared_in_turn(void) {
  static int modes[] = {MODE_DIRECTED_SET(0, STST_MODE_MIN), MODE_DIRECTED_SET(1, STST_MODE_MAX)};
  yamop *p = declare_moded("p", 2, modes);
  node generator = call(p, "X,Y");
  CHECK(answer(generator, "1,1") && !answer(generator, "2,9"));
  complete_component(generator);
  CHECK_TEXT(load(call(p, "X,Y")), "1,1;");
}

static void a_sum_counts_equal_answers_but_no_restart(void) {
  static int modes[] = {MODE_DIRECTED_SET(0, STST_MODE_SUM)};
  yamop *p = declare_moded("p", 1, modes);
  node generator = call(p, "X");
  answer(generator, "2");
  cut(generator);
  generator = call(p, "X");
  CHECK(generator.state == ready);
  for (int i = 0; i < 3; i++) CHECK(answer(generator, "2"));
  CHECK_RAISES(answer(generator, "a"), "");
  undo_bindings();
  complete_component(generator);
  CHECK_TEXT(load(call(p, "X")), "6;");
}

static void min_takes_the_standard_order(void) {
  node generator = call(declare_least(), "X,a");
  CHECK(answer(generator, "g(a,a)") && answer(generator, "h(b)") && !answer(generator, "h(c)"));
  CHECK(answer(generator, "pear") && answer(generator, "fig") && !answer(generator, "kiwi"));
  CHECK(answer(generator, "7") && answer(generator, "X"));
}

static void a_sum_overflows_into_a_float(void) {
  static int modes[] = {MODE_DIRECTED_SET(0, STST_MODE_INDEX), MODE_DIRECTED_SET(1, STST_MODE_SUM)};
  yamop *p = declare_moded("p", 2, modes);
  node generator = call(p, "f(A,B),S");
  for (int i = 0; i < 2; i++) CHECK(answer(generator, "g(1),2,4611686018427387904"));
  complete_component(generator);
  node loader = call(p, "f(A,B),S");
  load_answer(SgFr_first_answer(loader.sg_fr), loader.subs_ptr);
  CELL sum = Deref(loader.subs_ptr[1]);
  CHECK(IsFloatTerm(sum) && FloatOfTerm(sum) == 0x1p63 && IsIntTerm(Deref(loader.subs_ptr[2])));
}

void test_modes(void) {
  run_scenario(min_takes_the_standard_order);
  run_scenario(a_sum_overflows_into_a_float);
  run_scenario(only_better_answers_are_new);
  run_scenario(no_reader_gets_a_superseded_answer);
  run_scenario(a_restart_improves_on_the_stored_answers);
  run_scenario(min_and_max_are_compared_in_turn);
  run_scenario(a_sum_counts_equal_answers_but_no_restart);
}
