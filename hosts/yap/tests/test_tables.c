/* Variant and subsumptive tables: calls, completion, abolishing and showing. */

#include "machine.h"

static void a_call_is_generator_consumer_then_loader(void) {
  yamop *p = declare("p", 2, STST_VARIANT);
  node generator = call(p, "1,X");
  CHECK(generator.state == ready && SgFr_state(generator.sg_fr) == evaluating);
  CHECK(SgFr_code(generator.sg_fr) == p && SgFr_arity(generator.sg_fr) == 2);
  CHECK(SgFr_is_batched(generator.sg_fr) && !SgFr_first_answer(generator.sg_fr));
  answer(generator, "a");

  node consumer = call(p, "1,Y"), other = call(p, "X,Y");
  CHECK(consumer.state == evaluating && SgFr_producer(consumer.sg_fr) == generator.sg_fr);
  CHECK(other.state == ready && SgFr_next(other.sg_fr) == generator.sg_fr);
  CHECK_TEXT(consume(consumer), "a;");
  CHECK_TEXT(consume(consumer), "");
  answer(generator, "b");
  CHECK_TEXT(consume(consumer), "b;");

  complete_component(generator);
  CHECK(!LOCAL_top_sg_fr && !DepFr_next(LOCAL_top_dep_fr) && B_FZ == B);
  CHECK(SgFr_state(other.sg_fr) == complete && call(p, "1,Z").state == complete);
  CHECK_TEXT(load(call(p, "1,Z")), "a;b;");
  CHECK_TEXT(load(call(p, "X,Y")), "");
}

static void a_local_caller_reads_through_its_dependency_frame(void) {
  yap_flags[TABLING_MODE_FLAG] = Flag_Local;
  node generator = call(declare("p", 1, STST_VARIANT), "X");
  CHECK(answer(generator, "a") && !SgFr_is_batched(generator.sg_fr));
  CHECK_TEXT(consume(generator), "a;");
}

static void a_ground_call_completes_at_its_answer(void) {
  for (uint32_t checks = STST_VARIANT; checks <= STST_RETROACTIVE; checks++) {
    yamop *p = declare("p", 0, checks);
    node generator = call(p, ""), consumer = call(p, "");
    CHECK(answer(generator, "") && !answer(generator, ""));
    mark_as_completed(generator.sg_fr);
    CHECK(SgFr_state(generator.sg_fr) == complete && LOCAL_top_sg_fr == generator.sg_fr);
    CHECK_TEXT(consume(consumer), ";");
    CHECK_TEXT(load(call(p, "")), ";");
    complete_component(generator);
  }
}

/* More readers than there are batches read ahead, each at its own place. */
static void nodes_outlast_what_was_read_ahead(void) {
  enum { ANSWERS = 20000 };
  static ans_node_ptr nodes[ANSWERS];
  node generator = call(declare("p", 1, STST_VARIANT), "X");
  ans_node_ptr last = SgFr_answer_trie(generator.sg_fr);
  int right = 0;
  for (int i = 0, read = 0; i < ANSWERS; i++) {
    CELL term = MkIntegerTerm(i);
    answer_terms(generator, &term);
    if (i % 23 != 0 && i % 7 != 0 && i < ANSWERS - 1) continue;
    while (TrNode_child(last)) nodes[read++] = last = TrNode_child(last);
  }
  for (int step = 0; step < ANSWERS; step++) {
    int i = step * 7919 % ANSWERS;
    load_answer(nodes[i], generator.subs_ptr);
    right += Deref(generator.subs_ptr[1]) == MkIntegerTerm(i) && (CELL)nodes[i] >> 60 != 0;
    undo_bindings();
  }
  CHECK(right == ANSWERS);
  CHECK_RAISES(load_answer(SgFr_answer_trie(generator.sg_fr), generator.subs_ptr), "answer");
}

/* Repeats are partly refused from memory, which must keep frames, cells and abolitions apart. */
static void only_repeats_are_refused(void) {
  enum { ROUNDS = 2, FRAMES = 3, VALUES = 150, ANSWERS = 40000 };
  static const char *const calls[FRAMES] = {"X,Y", "f(X),Y", "1,Y"};
  static unsigned char known[FRAMES][VALUES][VALUES];
  yamop *p = declare("p", 2, STST_VARIANT);
  CELL values[VALUES] = {TermNil, MkAtomTerm(lookup_atom("a")), MkFloatTerm(0.0)};
  uint64_t seed = 1;
  int right = 0;
  for (int i = 3; i < VALUES; i++) values[i] = MkIntegerTerm((i - 70) * (i < 140 ? 1 : 4096));
  for (int round = 0; round < ROUNDS; round++) {
    node generators[FRAMES];
    for (int i = 0; i < FRAMES; i++) generators[i] = call(p, calls[i]);
    memset(known, 0, sizeof known);
    for (int i = 0; i < ANSWERS; i++) {
      seed = seed * 6364136223846793005u + 1442695040888963407u;
      size_t frame = (seed >> 20) % FRAMES, x = (seed >> 30) % VALUES, y = (seed >> 45) % VALUES;
      unsigned char *seen = &known[frame][x][generators[frame].subs_ptr[0] == 2 ? y : 0];
      right += answer_terms(generators[frame], (CELL[]){values[x], values[y]}) == !*seen;
      *seen = TRUE;
    }
    complete_component(generators[0]);
    abolish_table(p->u.Otapl.te);
  }
  CHECK(right == ROUNDS * ANSWERS);
}

static void a_subsumed_call_consumes_from_its_producer(void) {
  yamop *p = declare("p", 2, STST_SUBSUMPTIVE);
  node specific = call(p, "1,X"), general = call(p, "X,Y"), consumer = call(p, "2,Y");
  CHECK(TabEnt_is_subsumptive(p->u.Otapl.te) && general.state == ready);
  CHECK(retroactive_resolution(specific.sg_fr) == RESOLVE_NEXT_CLAUSE);
  CHECK(consumer.state == evaluating && SgFr_producer(consumer.sg_fr) == general.sg_fr);
  CHECK_TEXT(consume(consumer), "");
  answer(general, "1,a");
  answer(general, "2,b");
  answer(general, "X,f(X)");
  CHECK_TEXT(consume(consumer), "b;f(2);");
  complete_component(general);
  CHECK(call(p, "3,Y").state == complete);
  CHECK_TEXT(load(call(p, "3,Y")), "f(3);");
}

#ifdef PLAIN
static void abolishing_waits_for_generators_and_consumers(void) {
  yamop *p = declare("p", 1, STST_VARIANT);
  tab_ent_ptr tab_ent = p->u.Otapl.te;
  node generator = call(p, "1"), consumer = call(p, "1");
  CHECK_RAISES(abolish_table(tab_ent), "");
  CHECK_RAISES(set_table_checks(tab_ent, STST_RETROACTIVE), "");
  CHECK(TabEnt_is_variant(tab_ent) && answer(generator, ""));
  CHECK_RAISES(abolish_table(tab_ent), "being consumed");
  CHECK_TEXT(consume(consumer), ";");

  /* The nodes of a call that completed early outlive their table. */
  abolish_table(tab_ent);
  CHECK_TEXT(consume(consumer), "");
  CHECK(!answer(generator, "") && retroactive_resolution(generator.sg_fr) == RESOLVE_LOADER);
  CHECK(call(p, "1").state == ready);
  complete_component(generator);
}

static void a_loader_goes_stale_with_its_table(void) {
  yamop *p = declare("p", 1, STST_VARIANT);
  node generator = call(p, "X");
  answer(generator, "a");
  answer(generator, "b");
  complete_component(generator);
  ans_node_ptr first = SgFr_first_answer(generator.sg_fr);
  abolish_table(p->u.Otapl.te);
  CHECK_RAISES(TrNode_child(first), "");
  CHECK(call(p, "X").state == ready);
}

static void a_refusal_abolishes_no_table(void) {
  yamop *p = declare("p", 1, STST_VARIANT), *q = declare("q", 1, STST_VARIANT);
  tabulate(q, "X", "a");
  node generator = call(p, "X");
  CHECK_RAISES(abolish_all_tables(), "");
  CHECK_TEXT(load(call(q, "X")), "a;");
  complete_component(generator);
  abolish_all_tables();
  CHECK(call(p, "X").state == ready && call(q, "X").state == ready);
}
#endif

static void fill_table(node generator) {
  for (int i = 0; i < 1000000; i++) {
    CELL term = MkIntegerTerm(i);
    answer_terms(generator, &term);
  }
}

static void a_refused_answer_leaves_the_table_sound(void) {
  node generator = call(declare("p", 1, STST_VARIANT), "X");
  answer(generator, "a");
  stst_set_memory_limit(table_space(), 1);
  CHECK_RAISES(fill_table(generator), "");
  undo_bindings();
  stst_set_memory_limit(table_space(), 0);
  CHECK(!answer(generator, "a") && answer(generator, "b"));
}

static int shows(tab_ent_ptr tab_ent, int show_mode, const char *words) {
  char text[1024] = "";
  FILE *out = fmemopen(text, sizeof text, "w");
  show_table(tab_ent, show_mode, out);
  fclose(out);
  return strstr(text, words) != NULL;
}

static void tables_are_listed_and_shown(void) {
  tab_ent_ptr p = declare("p", 0, STST_VARIANT)->u.Otapl.te;
  yamop *q = declare("edge", 1, STST_VARIANT);
  CHECK(GLOBAL_root_tab_ent == q->u.Otapl.te && TabEnt_next(GLOBAL_root_tab_ent) == p);
  CHECK(TabEnt_atom(p) == lookup_atom("p") && TabEnt_arity(p) == 0);
  answer(call(q, "wrap(X)"), "[found|[]]");
  CHECK(shows(q->u.Otapl.te, SHOW_MODE_STRUCTURE, "edge"));
  CHECK(shows(q->u.Otapl.te, SHOW_MODE_STRUCTURE, "wrap"));
  CHECK(shows(q->u.Otapl.te, SHOW_MODE_STRUCTURE, "found"));
  CHECK(shows(q->u.Otapl.te, SHOW_MODE_STATISTICS, "Subgoals: 1 (1 evaluating)\nAnswers: 1\n"));
}

/* By the definition: the oldest leader that the younger frames lead back to. */
static choiceptr leader_by_every_frame(choiceptr leader) {
  for (dep_fr_ptr it = LOCAL_top_dep_fr; YOUNGER_CP(DepFr_cons_cp(it), leader);
       it = DepFr_next(it)) {
    if (YOUNGER_CP(leader, DepFr_leader_cp(it))) leader = DepFr_leader_cp(it);
  }
  return leader;
}

static void the_leader_is_found_across_components_and_cuts(void) {
  enum { STEPS = 3000 };
  static choiceptr generators[STEPS];
  size_t count = 0, wrong = 0, joined = 0;
  uint32_t seed = 1;
  generators[count++] = call(declare("p", 1, STST_VARIANT), "X").cp;
  for (int step = 1; step < STEPS; step++) {
    uint32_t choice = (seed = seed * 1664525 + 1013904223) >> 16;
    size_t at = count - 1 - choice / 16 % (count < 4 ? count : 4);
    if (choice % 16 < 9) {
      generators[count++] = push_choice_point();
    } else if (choice % 16 == 9 && at > 0) {
      abolish_incomplete_subgoals(generators[at]);
      count = at;
    } else {
      choiceptr leader = DepFr_find_leader(generators[at]);
      wrong += leader != leader_by_every_frame(generators[at]);
      joined += leader != generators[at];
      new_dependency_frame(LOCAL_top_dep_fr, TRUE, NULL, leader, push_choice_point(),
                           LOCAL_top_sg_fr, FALSE, LOCAL_top_dep_fr);
    }
  }
  CHECK(wrong == 0 && joined > 100);
}

void test_tables(void) {
  run_scenario(the_leader_is_found_across_components_and_cuts);
  run_scenario(a_call_is_generator_consumer_then_loader);
  run_scenario(a_local_caller_reads_through_its_dependency_frame);
  run_scenario(a_ground_call_completes_at_its_answer);
  run_scenario(nodes_outlast_what_was_read_ahead);
  run_scenario(only_repeats_are_refused);
  run_scenario(a_subsumed_call_consumes_from_its_producer);
#ifdef PLAIN
  run_scenario(abolishing_waits_for_generators_and_consumers);
  run_scenario(a_refusal_abolishes_no_table);
  run_scenario(a_loader_goes_stale_with_its_table);
#endif
  run_scenario(a_refused_answer_leaves_the_table_sound);
  run_scenario(tables_are_listed_and_shown);
}
