/* Abolishing while callers still read, and what is given back. */

#include "machine.h"

static void a_running_generator_goes_on_for_its_callers(void) {
  for (uint32_t checks = STST_VARIANT; checks <= STST_RETROACTIVE; checks++) {
    yamop *p = declare("p", 2, checks);
    node old = call(p, "1,X"), consumer = call(p, "1,X");
    answer(old, "a");
    abolish_all_tables();
    node fresh = call(p, "Y,X");
    CHECK(fresh.state == ready && answer(fresh, "1,c"));
    complete_component(fresh);
    CHECK(retroactive_resolution(old.sg_fr) == RESOLVE_NEXT_CLAUSE);
    CHECK(!answer(old, "a") && answer(old, "b"));
    CHECK_TEXT(consume(consumer), "a;b;");
    complete_component(old);
    CHECK_TEXT(load(call(p, "Y,X")), "1,c;");
  }
}

static void a_loader_reads_on(void) {
  enum { ANSWERS = 5000 };
  yamop *p = declare("p", 1, STST_VARIANT);
  node generator = call(p, "X");
  int right = 0;
  for (int i = 0; i < ANSWERS; i++) answer_terms(generator, (CELL[]){MkIntegerTerm(i)});
  complete_component(generator);
  node loader = call(p, "X");
  ans_node_ptr *last = (ans_node_ptr *)--YENV;
  *last = SgFr_first_answer(loader.sg_fr);
  for (; *last; *last = TrNode_child(*last)) {
    if (right % 500 == 0) {
      abolish_table(p->u.Otapl.te);
      tabulate(p, "X", "new");
    }
    load_answer(*last, loader.subs_ptr);
    right += Deref(loader.subs_ptr[1]) == MkIntegerTerm(right);
    undo_bindings();
  }
  CHECK(right == ANSWERS);
}

static void one_subgoal_goes(void) {
  yamop *p = declare("p", 2, STST_VARIANT);
  CELL pattern[2];
  tabulate(p, "f(1),X", "a");
  tabulate(p, "g(1),X", "b");
  parse_terms("f(N),X", pattern);
  abolish_subgoals(p->u.Otapl.te, pattern);
  CHECK_TEXT(load(call(p, "g(1),X")), "b;");
  CHECK(call(p, "f(1),X").state == ready);
}

static void a_clause_cannot_abolish_its_own_table(void) {
  yamop *p = declare("p", 1, STST_VARIANT), *q = declare("q", 1, STST_VARIANT);
  tabulate(q, "X", "a");
  node generator = call(p, "X");
  ENTER_CLAUSE(&generator, _table_new_answer);
  CHECK_RAISES(abolish_table(p->u.Otapl.te), "its own clauses");
  ENTER_CLAUSE(NULL, _procceed);
  CHECK_RAISES(abolish_table(p->u.Otapl.te), "its own clauses");
  CHECK_RAISES(abolish_all_tables(), "its own clauses");
  CHECK_TEXT(load(call(q, "X")), "a;");
  abolish_table(q->u.Otapl.te);
  CHECK(call(q, "X").state == ready);
}

static void popped_frames_are_used_again(void) {
  yamop *p = declare("p", 2, STST_RETROACTIVE);
  node first = call(p, "a,1");
  complete_component(first);
  node specific = call(p, "b,f(X)"), general = call(p, "b,X");
  CHECK(specific.sg_fr == first.sg_fr);
  answer(general, "f(1)");
  complete_component(general);

  /* This one waits until the generator that it subsumes has been retried. */
  node other = call(p, "c,X");
  CHECK(other.sg_fr != general.sg_fr);
  complete_component(other);
  CHECK(retroactive_resolution(specific.sg_fr) == RESOLVE_LOADER);
  CHECK_TEXT(consume(specific), "1;");
  CHECK(call(p, "d,X").sg_fr == general.sg_fr);
}

static void subsumed_calls_on_a_complete_subgoal_leave_nothing(void) {
  yamop *p = declare("p", 2, STST_SUBSUMPTIVE);
  int hits = 0;
  tabulate(p, "X,Y", "7,a");
  for (int i = 0; i < 1000; i++) {
    parse_terms("X", XREGS + 2);
    XREGS[1] = MkIntegerTerm(i);
    hits += SgFr_first_answer(call_registers(p).sg_fr) != NULL;
  }
  CHECK(hits == 1 && space_statistics().subgoals == 1);
}

void test_abolish(void) {
  run_scenario(a_running_generator_goes_on_for_its_callers);
  run_scenario(a_loader_reads_on);
  run_scenario(one_subgoal_goes);
  run_scenario(a_clause_cannot_abolish_its_own_table);
  run_scenario(popped_frames_are_used_again);
  run_scenario(subsumed_calls_on_a_complete_subgoal_leave_nothing);
}
