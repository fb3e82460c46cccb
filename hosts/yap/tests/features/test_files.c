/* Saved tables. */

#include <stdlib.h>
#include <unistd.h>

#include "machine.h"

static char path[] = "/tmp/stst-yaptab-XXXXXX";

#define ANSWER "f(a,[],[1|2.5],\"text\",A)"

static void complete_subgoals_are_saved(void) {
  yamop *p = declare("p", 2, STST_SUBSUMPTIVE);
  tabulate(p, "k(Y),X", "1," ANSWER);
  call(p, "unfinished,X");
  CHECK(save_tables(path, NULL, 0, "version 1") == 1);
}

static void a_refused_term_leaves_the_file(void) {
  tabulate(declare("p", 2, STST_VARIANT), "k,X", "$stream");
  CHECK_RAISES(save_tables(path, NULL, 0, NULL), "");
}

static void another_space_answers_from_the_file(void) {
  yamop *p = declare("p", 2, STST_SUBSUMPTIVE), *q = declare("q", 1, STST_VARIANT);
  stst_file_info info = open_table_file(path);
  CHECK(info.tables == 1 && saved_table(info.file, 0).arity == 2);
  CHECK_TEXT(saved_table(info.file, 0).name, "p");
  CHECK_TEXT(info.fingerprint, "version 1");
  CHECK_RAISES(attach_table(q->u.Otapl.te, info.file, 0), "");
  tabulate(p, "k(1),X", "replaced");
  attach_table(p->u.Otapl.te, info.file, 0);
  close_table_file(info.file);
  CHECK_TEXT(load(call(p, "k(1),X")), ANSWER ";");
  CHECK_TEXT(load(call(p, "k(2),X")), "");
  tabulate(p, "unfinished,X", "now");
  abolish_all_tables();
  CHECK(call(p, "k(1),X").state == ready);
}

static void a_missing_file_is_named(void) { CHECK_RAISES(open_table_file(path), path); }

void test_files(void) {
  CHECK(close(mkstemp(path)) == 0);
  run_scenario(complete_subgoals_are_saved);
  run_scenario(a_refused_term_leaves_the_file);
  run_scenario(another_space_answers_from_the_file);
  CHECK(remove(path) == 0);
  run_scenario(a_missing_file_is_named);
}
