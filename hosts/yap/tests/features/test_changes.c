/* Incremental tables. */

#include "machine.h"

#include <stdlib.h>

static yamop *declare_incremental(const char *name, uint32_t checks) {
  yamop *code = declare(name, 1, checks);
  set_table_incremental(code->u.Otapl.te);
  return code;
}

static int change(tab_ent_ptr entry, const char *arguments) {
  head_ptr head;
  int allowed;
  parse_terms(arguments, XREGS + 1);
  allowed = change_facts(entry, head = keep_head(entry, XREGS + 1));
  free(head);
  return allowed;
}

/* Evaluates a call whose clause reads some facts, and has one answer. */
static void derive(yamop *code, tab_ent_ptr entry, const char *facts, const char *bindings) {
  node generator = call(code, "X");
  CHECK(generator.state == ready && !SgFr_is_batched(generator.sg_fr));
  parse_terms(facts, XREGS + 1);
  read_facts(entry, reader_of_call(), XREGS + 1);
  answer(generator, bindings);
  complete_component(generator);
}

static void only_a_matching_change_reruns(void) {
  tab_ent_ptr e = new_dynamic_entry(NULL, lookup_atom("e"), 2);
  for (uint32_t checks = STST_VARIANT; checks <= STST_RETROACTIVE; checks++) {
    yamop *p = declare_incremental("p", checks);
    derive(p, e, "f(a),Y", "1");
    CHECK(change(e, "f(b),1") && change(e, "g,Z"));
    node old = call(p, "X");
    ans_node_ptr first = SgFr_first_answer(old.sg_fr);
    CHECK(old.state >= complete && change(e, "f(Z),Z"));
    *--YENV = (CELL)first;
    derive(p, e, "f(a),Y", "2");
    CHECK_TEXT(load(call(p, "X")), "2;");
    load_answer(first, old.subs_ptr);
    CHECK(Deref(old.subs_ptr[1]) == MkIntegerTerm(1));
    undo_bindings();
  }
}

static void kept_terms_and_strings_match_by_value(void) {
  tab_ent_ptr e = new_dynamic_entry(NULL, lookup_atom("e"), 2);
  yamop *p = declare_incremental("p", STST_VARIANT), *q = declare("q", 1, STST_VARIANT);
  tabulate(q, "X", "f(a)");
  CELL read[] = {first_binding(q, "X"), Yap_MkBlobWideStringTerm(L"one", 3)}, head[2];
  node generator = call(p, "X");
  read_facts(e, generator.sg_fr, read);
  parse_terms("f(a)", head);
  for (int same = 0; same < 2; same++) {
    head[1] = Yap_MkBlobWideStringTerm(same ? L"one" : L"two", 3);
    head_ptr kept = keep_head(e, head);
    CHECK(change_facts(e, kept) == !same);
    free(kept);
  }
}

static void a_cyclic_call_reads_everything(void) {
  tab_ent_ptr e = new_dynamic_entry(NULL, lookup_atom("e"), 1);
  node generator = call(declare_incremental("p", STST_VARIANT), "X");
  CELL cycle = make_pair(TermNil, TermNil);
  RepPair(cycle)[1] = cycle;
  read_facts(e, generator.sg_fr, &cycle);
  CHECK(keep_head(e, &cycle) == NULL && !change(e, "a"));
}

/* top(X) calls low(X), which reads e(a). Then e(a) changes. */
static yamop *outdate(tab_ent_ptr e, yamop *low) {
  yamop *top = declare_incremental("top", STST_VARIANT);
  derive(low, e, "a", "1");
  node generator = call(top, "X");
  CHECK_TEXT(load(call(low, "X")), "1;");
  answer(generator, "1");
  complete_component(generator);
  change(e, "a");
  return top;
}

static void the_lower_subgoal_comes_first(void) {
  tab_ent_ptr e = new_dynamic_entry(NULL, lookup_atom("e"), 1);
  yamop *low = declare_incremental("low", STST_VARIANT), *top = outdate(e, low);
  CELL *before = YENV, argument;
  node first = call(top, "X");
  CHECK(first.state == outdated && SgFr_tab_ent(first.sg_fr) == low->u.Otapl.te && YENV == before);
  parse_terms("X", &argument);
  *--YENV = argument;
  *--YENV = 1;
  load_call(SgFr_handle(first.sg_fr), YENV);
  CHECK(Deref(argument) != argument && IsVarTerm(Deref(argument)));
  derive(low, e, "a", "1");
  CHECK(call(top, "X").state == complete);
  change(e, "a");
  CHECK(call(top, "X").state == outdated);
  derive(low, e, "a", "2");
  CHECK(call(top, "X").state == ready);
}

static void a_subgoal_that_is_not_renewed_is_given_up(void) {
  tab_ent_ptr e = new_dynamic_entry(NULL, lookup_atom("e"), 1);
  yamop *top = outdate(e, declare_incremental("low", STST_VARIANT));
  CHECK(call(top, "X").state == outdated);
  CHECK(call(top, "X").state == ready);
}

static void changes_leave_memory_level(void) {
  tab_ent_ptr e = new_dynamic_entry(NULL, lookup_atom("e"), 1);
  yamop *p = declare_incremental("p", STST_VARIANT);
  uint64_t most[2] = {0, 0};
  for (int round = 0; round < 20000; round++) {
    node generator = call(p, "X");
    read_facts(e, generator.sg_fr, (CELL[]){MkIntegerTerm(round % 2)});
    answer_terms(generator, (CELL[]){MkIntegerTerm(round)});
    complete_component(generator);
    change_facts(e, NULL);
    clear_stacks();
    uint64_t bytes = round % 100 ? 0 : space_statistics().bytes;
    if (bytes > most[round / 10000]) most[round / 10000] = bytes;
  }
  CHECK(most[1] <= most[0] + most[0] / 4);
}

void test_changes(void) {
  run_scenario(only_a_matching_change_reruns);
  run_scenario(kept_terms_and_strings_match_by_value);
  run_scenario(a_cyclic_call_reads_everything);
  run_scenario(the_lower_subgoal_comes_first);
  run_scenario(a_subgoal_that_is_not_renewed_is_given_up);
  run_scenario(changes_leave_memory_level);
}
