/* Cells go into a table and come back the same. */

#include "machine.h"

static void every_kind_of_term_comes_back(void) {
  static const char *const answers[] = {
      "a,-7",
      "2.5,-0.0",
      "2.5,0.0",
      "2,2.0",
      "9223372036854775807,-9223372036854775808",
      "144115188075855871,144115188075855872",
      "4294967296,b",
      "A,A",
      "A,B",
      "a,A",
#ifndef PLAIN
      "\"text\",\"\"",
      "text,f(\"text\",[2.5|\"b\"])",
      "g(\"text\",A),A",
#endif
      "[1|[A|[]]],f(A,B,[B|2.5])",
      "f(a),f(a,a)",
      "f(1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,A),g(A)",
      "f(1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16),A",
  };
  char all[1024] = "";
  yamop *p = declare("p", 2, STST_VARIANT);
  node generator = call(p, "X,Y"), consumer = call(p, "U,V");
  for (size_t i = 0; i < sizeof answers / sizeof *answers; i++) {
    size_t end = strlen(all);
    snprintf(all + end, sizeof all - end, "%s;", answers[i]);
    CHECK(answer(generator, answers[i]));
    CHECK(!answer(generator, answers[i]));
    CHECK_TEXT(consume(consumer), all + end);
  }
  complete_component(generator);
  CHECK_TEXT(load(call(p, "X,Y")), all);
}

static void the_substitution_array_is_yaptabs(void) {
  yamop *p = declare("p", 3, STST_VARIANT);
  node generator = call(p, "f(X),Y,[X|X]");
  CELL x = Deref(RepAppl(XREGS[1])[1]), y = Deref(XREGS[2]);
  CHECK(generator.subs_ptr[0] == 2 && generator.subs_ptr[2] == x && generator.subs_ptr[1] == y);
  CHECK(*(CELL *)x == x && *(CELL *)y == y);
  CHECK(call(p, "f(B),A,[B|B]").sg_fr == generator.sg_fr);
  CHECK(call(p, "f(B),A,[B|A]").sg_fr != generator.sg_fr);
}

/* f(f(...f(0,a)...,a),a), which leaves an argument to come back to at every level. */
static CELL deep_term(long depth) {
  CELL arguments[2] = {MkIntegerTerm(0), MkAtomTerm(lookup_atom("a"))};
  while (depth-- > 0) arguments[0] = make_compound("f", 2, arguments);
  return arguments[0];
}

static long depth_of(CELL term) {
  long depth = 0;
  for (term = Deref(term); !IsIntTerm(term); term = RepAppl(term)[1]) depth++;
  return depth;
}

static void deep_terms_need_no_c_stack(void) {
  enum { DEPTH = 80000 };
  node generator = call(declare("p", 1, STST_VARIANT), "X");
  CELL *heap = H, term = deep_term(DEPTH);
  CHECK(answer_terms(generator, &term));
  H = heap;
  load_answer(SgFr_first_answer(generator.sg_fr), generator.subs_ptr);
  CHECK(depth_of(generator.subs_ptr[1]) == DEPTH);
}

/* A list of `lead` cells and then a loop of `loop`, whose heads are lists too. */
static CELL cyclic_list(int lead, int loop) {
  CELL head = make_pair(TermNil, make_pair(TermNil, TermNil));
  CELL last = make_pair(head, TermNil), list = last;
  while (--loop > 0) list = make_pair(head, list);
  RepPair(last)[1] = list;
  while (lead-- > 0) list = make_pair(head, list);
  return list;
}

static void refuses_cycle(yamop *p, int lead, int loop) {
  XREGS[2] = cyclic_list(lead, loop);
  CHECK_RAISES(call_registers(p), "cyclic");
}

static void cyclic_terms_are_refused(void) {
  yamop *p = declare("p", 2, STST_VARIANT);
  node generator = call(p, "X,Y");
  CELL terms[2];
  for (int lead = 0; lead < 300; lead = 2 * lead + 1) {
    for (int loop = 1; loop < 300; loop *= 3) refuses_cycle(p, lead, loop);
  }
  parse_terms("Z,f(a,b)", terms);
  RepAppl(terms[1])[1] = terms[1];
  CHECK_RAISES(answer_terms(generator, terms), "cyclic");
  undo_bindings();
  CHECK(*(CELL *)terms[0] == terms[0]);
  CHECK(answer(generator, "a,b"));
}

static void shared_terms_are_not_cycles(void) {
  CELL arguments[2] = {TermNil, TermNil};
  for (int i = 0; i < 10; i++) arguments[0] = arguments[1] = make_compound("f", 2, arguments);
  XREGS[1] = arguments[0];
  CHECK(call_registers(declare("p", 1, STST_VARIANT)).state == ready);
}

static void unknown_boxes_are_refused(void) {
  yamop *p = declare("p", 1, STST_VARIANT);
  XREGS[1] = make_boxed(BOXED_BIG_INT, 1);
  CHECK_RAISES(call_registers(p), "cannot be tabled");
  CHECK(LOCAL_top_sg_fr == NULL);

  CELL box = XREGS[1], variable;
  parse_terms("f(X,a)", XREGS + 1);
  variable = Deref(RepAppl(XREGS[1])[1]);
  RepAppl(XREGS[1])[2] = box;
  CHECK_RAISES(call_registers(p), "cannot be tabled");
  CHECK(*(CELL *)variable == variable);
}

#ifndef PLAIN
static void strings_keep_their_characters(void) {
  static const wchar_t text[] = {0x7f, 0x80, 0xe9, 0x7ff, 0x800, 0xffff, 0x10000, 0x10ffff, 0};
  yamop *p = declare("p", 1, STST_VARIANT);
  node generator = call(p, "X");
  CELL term = Yap_MkBlobWideStringTerm(text, wcslen(text));
  CHECK(answer_terms(generator, &term));
  complete_component(generator);
  CHECK(wcscmp(Yap_BlobWideStringOfTerm(first_binding(p, "X")), text) == 0);
}

static void attributed_calls_are_refused(void) {
  yamop *p = declare("p", 1, STST_VARIANT);
  *H++ = BOXED_ATTRIBUTES;
  parse_terms("f(X)", XREGS + 1);
  CHECK_RAISES(call_registers(p), "attributed");
  CHECK(call(p, "f(X)").state == ready);
}
#endif

static void a_full_heap_grows_or_raises(void) {
  enum { DEPTH = 1000 };
  yamop *p = declare("p", 1, STST_VARIANT);
  set_table_copying(p->u.Otapl.te, TRUE);
  node generator = call(p, "X");
  CELL term = deep_term(DEPTH);
  answer_terms(generator, &term);
  complete_component(generator);
  node loader = call(p, "X");
  H = loader.subs_ptr - DEPTH;
  CHECK_RAISES(load_answer(SgFr_first_answer(loader.sg_fr), loader.subs_ptr), "heap");
  stack_can_grow = TRUE;
  load_answer(SgFr_first_answer(loader.sg_fr), loader.subs_ptr);
  CHECK(stack_growths == 1 && depth_of(XREGS[1]) == DEPTH);
}

static void a_full_stack_raises(void) {
  yamop *p = declare("p", 1, STST_VARIANT);
  parse_terms("X", XREGS + 1);
  H = (CELL *)B - 1;
  CHECK_RAISES(call_registers(p), "stack");
}

static void stored_atoms_are_held(void) {
  yamop *p = declare("p", 1, STST_VARIANT);
  node generator = call(p, "f(asked,X)");
  answer(generator, "[found|[]]");
  complete_component(generator);
  CHECK(lookup_atom("asked")->holds > 0 && lookup_atom("found")->holds > 0);
  clear_stacks();
  abolish_table(p->u.Otapl.te);
  CHECK(lookup_atom("asked")->holds == 0 && lookup_atom("found")->holds == 0);

  CHECK(GLOBAL_AGCHook == NULL);
  holds_fail = TRUE;
  call(p, "asked");
  CHECK(GLOBAL_AGCHook && !GLOBAL_AGCHook(lookup_atom("asked")));
}

void test_terms(void) {
  run_scenario(every_kind_of_term_comes_back);
  run_scenario(the_substitution_array_is_yaptabs);
  run_scenario(deep_terms_need_no_c_stack);
  run_scenario(cyclic_terms_are_refused);
  run_scenario(shared_terms_are_not_cycles);
  run_scenario(unknown_boxes_are_refused);
#ifndef PLAIN
  run_scenario(strings_keep_their_characters);
  run_scenario(attributed_calls_are_refused);
#endif
  run_scenario(a_full_heap_grows_or_raises);
  run_scenario(a_full_stack_raises);
  run_scenario(stored_atoms_are_held);
}
