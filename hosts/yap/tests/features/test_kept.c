/* Kept terms. */

#include "machine.h"

static const char *text_of(CELL term) {
  static char text[256];
  FILE *out = fmemopen(text, sizeof text, "w");
  print_terms(out, &term, 1);
  fclose(out);
  return text;
}

static CELL count_down(int from, int to) {
  CELL list = TermNil;
  for (int i = to; i <= from; i++) list = make_pair(MkIntegerTerm(i), list);
  return list;
}

static void equal_terms_are_kept_once_for_all_tables(void) {
  yamop *p = declare("p", 1, STST_VARIANT), *q = declare("q", 1, STST_RETROACTIVE);
  tabulate(p, "X", "g([1|2.5])");
  tabulate(q, "X", "f(A,g([1|2.5]))");
  CELL ground = first_binding(p, "X"), open = first_binding(q, "X");
  CHECK(is_kept_term(ground) && !is_kept_term(open) && RepAppl(open)[2] == ground);
  CHECK(is_kept_term(RepAppl(ground)[1]) && !is_kept_term(TermNil));
  CHECK_TEXT(text_of(ground), "g([1|2.5])");
}

static void a_kept_term_is_the_same_term(void) {
  yamop *p = declare("p", 1, STST_VARIANT), *q = declare("q", 1, STST_SUBSUMPTIVE);
  tabulate(p, "X", "f(g(a))");
  CELL kept = first_binding(p, "X");
  tabulate(q, "f(g(X))", "a");
  XREGS[1] = kept;
  CHECK_TEXT(load(call_registers(q)), ";");
  node generator = call(p, "h(X)");
  CHECK(answer_terms(generator, &kept) && !answer(generator, "f(g(a))"));
}

static void a_table_may_copy(void) {
  yamop *p = declare("p", 1, STST_VARIANT), *q = declare("q", 1, STST_VARIANT);
  set_table_copying(q->u.Otapl.te, TRUE);
  tabulate(p, "X", "f(g(a))");
  CELL kept = first_binding(p, "X");
  node generator = call(q, "X");
  answer_terms(generator, &kept);
  complete_component(generator);
  CELL copy = first_binding(q, "X");
  CHECK(!is_kept_term(copy) && !is_kept_term(RepAppl(copy)[1]));
  CHECK_TEXT(text_of(copy), "f(g(a))");
}

static void clauses_get_long_arguments_kept(void) {
  yamop *p = declare("p", 3, STST_VARIANT);
  CELL parts[2];
  parse_terms("X", parts);
  XREGS[1] = parts[1] = count_down(100, 1);
  XREGS[2] = make_compound("f", 2, parts);
  XREGS[3] = parts[0];
  node generator = call_registers(p);
  CHECK(is_kept_term(XREGS[1]) && RepAppl(XREGS[2])[2] == XREGS[1]);
  CHECK(Deref(RepAppl(XREGS[2])[1]) == parts[0] && Deref(XREGS[3]) == parts[0]);
  CHECK(generator.subs_ptr[0] == 1 && generator.subs_ptr[1] == parts[0]);
}

static void a_batched_caller_gets_long_answers_kept(void) {
  node generator = call(declare("p", 1, STST_VARIANT), "X");
  CELL *variable = (CELL *)generator.subs_ptr[1];
  ENTER_CLAUSE(&generator, _table_new_answer);
  for (int length = 100; length < 140; length++) {
    CELL list = count_down(length, 1);
    answer_terms(generator, (CELL[]){MkIntegerTerm(length)});
    Bind(variable, list);
    tr_fr_ptr before = push_choice_point()->cp_tr;
    CHECK(answer_search(generator.sg_fr, generator.subs_ptr) != NULL);
    CHECK(is_kept_term(*variable) && RepPair(*variable)[0] == MkIntegerTerm(length));
    unbind_variables(TR, before);
    CHECK(*variable == list);
    undo_bindings();
  }
}

static void the_programs_own_term_is_not_touched(void) {
  CELL *variable = --YENV, list = count_down(100, 1);
  XREGS[1] = *variable = (CELL)variable;
  node generator = call_registers(declare("p", 1, STST_VARIANT));
  ENTER_CLAUSE(&generator, _table_new_answer);
  Bind(variable, list);
  push_choice_point();
  CHECK(answer_search(generator.sg_fr, generator.subs_ptr) != NULL);
  CHECK(is_kept_term(*variable) && !is_kept_term(RepPair(list)[1]));
  unbind_variables(TR, B->cp_tr);
  CHECK(*variable == list);
}

static void a_program_that_changes_terms_gets_copies(void) {
  yamop *p = declare("p", 2, STST_VARIANT);
  tabulate(p, "a,X", "f(A,g([1|2.5]),g([1|2.5]))");
  names_a_changer = TRUE;
  CELL copy = first_binding(p, "a,X"), *arguments = RepAppl(copy);
  CHECK(arguments[2] != arguments[3] && !is_kept_term(RepAppl(arguments[2])[1]));
  CHECK_TEXT(text_of(copy), "f(A,g([1|2.5]),g([1|2.5]))");

  CELL list = XREGS[1] = count_down(100, 1);
  parse_terms("X", XREGS + 2);
  node generator = call_registers(p);
  Bind((CELL *)generator.subs_ptr[1], list);
  CHECK(XREGS[1] == list && answer_search(generator.sg_fr, generator.subs_ptr) != NULL);
  CHECK(Deref(generator.subs_ptr[1]) == list);
}

static void a_copy_grows_the_heap(void) {
  yamop *p = declare("p", 1, STST_VARIANT);
  node generator = call(p, "X");
  answer_terms(generator, (CELL[]){count_down(5000, 1)});
  complete_component(generator);
  clear_stacks();
  names_a_changer = stack_can_grow = TRUE;
  B_FZ = B;
  H = YENV - 1000;
  node loader = call(p, "X");
  CELL *variable = (CELL *)loader.subs_ptr[1], length = 0;
  load_answer(SgFr_first_answer(loader.sg_fr), loader.subs_ptr);
  for (CELL list = *variable; list != TermNil; list = RepPair(list)[1]) {
    length += !is_kept_term(list);
  }
  CHECK(stack_growths > 0 && length == 5000);
}

/* Fills a table with terms that no earlier round had, and gives the highest address of their
 * cells. */
static CELL fill(yamop *p, int round) {
  CELL list = count_down(2000 * round + 1999, 2000 * round), wide[20], highest = 0;
  node generator = call(p, "X");
  for (size_t i = 0; i < 20; i++) wide[i] = i ? MkFloatTerm(round) : list;
  answer_terms(generator, (CELL[]){make_compound("f", 20, wide)});
  complete_component(generator);
  CELL kept = first_binding(p, "X");
  for (list = RepAppl(kept)[1]; list != TermNil; list = RepPair(list)[1]) {
    if (list > highest) highest = list;
  }
  return kept > highest ? kept : highest;
}

static void what_the_engine_points_to_survives(void) {
  enum { ROOTS = 6 };
  static const char *const texts[ROOTS] = {"f(a)", "[b|c]", "g(h(d),2.5)", "f(e)", "f(i)", "f(j)"};
  yamop *p = declare("p", 1, STST_VARIANT);
  GlobalEntry global = {0, NULL};
  CELL element = 0, kept[ROOTS];
  StaticArrayEntry array = {array_of_nb_terms, -1, {&element}, NULL};
  LOCAL_GlobalVariables = &global;
  LOCAL_StaticArrays = &array;
  for (int i = 0; i < ROOTS; i++) {
    char arguments[16];
    snprintf(arguments, sizeof arguments, "[%d|X]", i);
    tabulate(p, arguments, texts[i]);
    kept[i] = first_binding(p, arguments);
  }
  global.global = kept[4];
  element = kept[5];
  for (int round = 0; round < 20; round++) {
    clear_stacks();
    XREGS[MaxTemps - 1] = kept[0];
    *H++ = (CELL)(RepPair(kept[1]) + 1);
    *--YENV = RepAppl(kept[2])[2];
    DO_MATRAIL(H, kept[3], 0);
    abolish_all_tables();
    TR--;
    fill(p, round);
  }
  for (int i = 0; i < ROOTS; i++) CHECK_TEXT(text_of(kept[i]), texts[i]);
  CHECK(lookup_atom("d")->holds > 0);
  tabulate(p, "[0|X]", "f(a)");
  CHECK(first_binding(p, "[0|X]") == kept[0]);
}

static void filling_and_abolishing_stays_level(void) {
  enum { ROUNDS = 100 };
  yamop *p = declare("p", 1, STST_VARIANT);
  uint64_t bytes[2] = {0, 0};
  CELL highest[2] = {0, 0};
  for (int round = 0; round < ROUNDS; round++) {
    int half = round >= ROUNDS / 2;
    CELL address = fill(p, round);
    if (address > highest[half]) highest[half] = address;
    if (space_statistics().bytes > bytes[half]) bytes[half] = space_statistics().bytes;
    clear_stacks();
    abolish_table(p->u.Otapl.te);
  }
  CHECK(bytes[1] <= bytes[0] + bytes[0] / 8 && highest[1] <= highest[0] + 4096);
}

static void the_heap_is_collected_if_it_holds_many(void) {
  yamop *p = declare("p", 1, STST_VARIANT);
  int wanted = 0;
  take_wanted_collection();
  for (int round = 0; round < 32; round++) {
    fill(p, round);
    CELL kept = first_binding(p, "X");
    clear_stacks();
    H0[round] = kept;
    H = H0 + round + 1;
    abolish_table(p->u.Otapl.te);
    wanted += take_wanted_collection();
  }
  CHECK(wanted > 0 && wanted < 8 && CreepFlag == 0);
}

void test_kept(void) {
  run_scenario(the_heap_is_collected_if_it_holds_many);
  run_scenario(equal_terms_are_kept_once_for_all_tables);
  run_scenario(a_kept_term_is_the_same_term);
  run_scenario(a_table_may_copy);
  run_scenario(clauses_get_long_arguments_kept);
  run_scenario(a_batched_caller_gets_long_answers_kept);
  run_scenario(the_programs_own_term_is_not_touched);
  run_scenario(a_program_that_changes_terms_gets_copies);
  run_scenario(a_copy_grows_the_heap);
  run_scenario(what_the_engine_points_to_survives);
  run_scenario(filling_and_abolishing_stays_level);
}
