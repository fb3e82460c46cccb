/* The cache of known calls and answers, which only a busy table uses. */

#include "machine.h"

enum { BUSY = 33000 };

static stst_report_row row_of(yamop *code) {
  stst_report_row row = {.size = sizeof row};
  size_t count;
  stst_get_report(table_space(), TabEnt_handle(code->u.Otapl.te), &row, 1, &count);
  return row;
}

/* Repeats the call in the registers until the cache has it. */
static void make_busy(yamop *code) {
  for (CELL *top = YENV, i = 0; i < BUSY; i++, YENV = top) call_registers(code);
}

static void hits_are_told_apart(void) {
  static const char *const calls[] = {"1,X",    "1.0,X", "a,X",    "X,X", "X,Y",
                                      "f(1),X", "g(1),X", "[1|X],2", "X,1"};
  enum { CALLS = sizeof calls / sizeof *calls };
  yamop *p = declare("p", 2, STST_VARIANT), *q = declare("q", 2, STST_VARIANT);
  char want[CALLS][16];
  for (int i = 0; i < CALLS; i++) {
    snprintf(want[i], sizeof *want, strcmp(calls[i], "X,Y") ? "%d" : "%d,z", i);
    tabulate(p, calls[i], want[i]);
    strcat(want[i], ";");
  }
  tabulate(q, "X,1", "other");
  make_busy(p);
  make_busy(q);
  uint64_t hits = row_of(p).hits;
  for (int i = 0; i < 3 * CALLS; i++) CHECK_TEXT(load(call(p, calls[i % CALLS])), want[i % CALLS]);
  CHECK(row_of(p).hits < hits + 2 * CALLS);
  CHECK_TEXT(load(call(q, "X,1")), "other;");
  CHECK(call(p, "2,X").state == ready);
}

static void abolished_subgoals_are_forgotten(void) {
  for (uint32_t checks = STST_VARIANT; checks <= STST_RETROACTIVE; checks++) {
    yamop *p = declare("p", 2, checks);
    tabulate(p, "1,X", "old");
    make_busy(p);
    abolish_table(p->u.Otapl.te);
    tabulate(p, "1,X", "new");
    for (int i = 0; i < 2; i++) CHECK_TEXT(load(call(p, "1,X")), "new;");
    abolish_all_tables();
    node fresh = call(p, "1,X");
    CHECK(fresh.state == ready);
    complete_component(fresh);
  }
}

static void a_compiled_table_says_so(void) {
  yamop *p = declare("p", 2, STST_RETROACTIVE);
  tabulate(p, "1,X", "a");
  make_busy(p);
  tabulate(p, "Y,X", "2,b");
  CHECK(call(p, "1,X").state == compiled);
  CHECK_TEXT(load(call(p, "1,X")), "a;");
}

static void repeats_are_told_apart(void) {
  static const char *const answers[] = {"f(1)", "f(1.0)", "f(a)", "f(A)", "g(1)", "f(f(1))"};
  enum { ANSWERS = sizeof answers / sizeof *answers };
  yamop *p = declare("p", 2, STST_VARIANT);
  node first = call(p, "1,X"), second = call(p, "2,X");
  CELL term;
  parse_terms("h(0)", &term);
  for (int i = 0; i < BUSY; i++) answer_terms(first, &term);
  CHECK(row_of(p).repeated < BUSY - 2);
  for (int i = 0; i < 3 * ANSWERS; i++) {
    CHECK(answer(first, answers[i % ANSWERS]) == (i < ANSWERS));
    CHECK(answer(second, answers[i % ANSWERS]) == (i < ANSWERS));
  }
#ifndef PLAIN
  /* Their bytes come to the same address. */
  for (wchar_t letter = 'a'; letter < 'e'; letter++) {
    term = Yap_MkBlobWideStringTerm((wchar_t[]){letter, 0}, 1);
    CHECK(answer_terms(first, &term));
  }
#endif
}

void test_known(void) {
  run_scenario(hits_are_told_apart);
  run_scenario(abolished_subgoals_are_forgotten);
  run_scenario(a_compiled_table_says_so);
  run_scenario(repeats_are_told_apart);
}
