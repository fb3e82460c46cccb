/* The foreign predicates of stst_report/0,1. */

#include <stdlib.h>

#include "space.h"

void Pl_Put_Code_1(PlTerm code);

/* Writing may raise an error, so it waits until the library has returned. */
PlBool gprolog_print_report(PlLong as_picture) {
  static text_array text;
  text.length = 0;
  CHECKED(stst_report(gprolog.space, as_picture ? STST_DOT : STST_TEXT, NULL, host_append_text, &text));
  for (size_t i = 0; i < text.length; i++) Pl_Put_Code_1(Pl_Mk_Integer((unsigned char)text.items[i]));
  return PL_TRUE;
}

static PlTerm count(const char *name, uint64_t value) {
  return compound(name, 1, (PlTerm[]){Pl_Mk_Integer(value)});
}

static PlTerm row_term(const stst_report_row *row) {
  PlTerm figures[] = {
      compound("kind", 1, (PlTerm[]){atom(row->kind)}),
      count("subgoals", row->subgoals),
      count("answers", row->answers),
      count("repeated", row->repeated),
      count("hits", row->hits),
      count("bytes", row->bytes),
      count("reevaluations", row->reevaluations),
      count("evictions", row->evictions),
      compound("advice", 1, (PlTerm[]){atom(row->advice)}),
  };
  PlTerm indicator = compound("/", 2, (PlTerm[]){Pl_Mk_Atom(row->name), Pl_Mk_Integer(row->arity)});
  PlTerm list = Pl_Mk_Proper_List(sizeof figures / sizeof *figures, figures);
  return compound("-", 2, (PlTerm[]){indicator, list});
}

PlBool gprolog_report_rows(PlTerm *list) {
  static stst_report_row *rows;
  static size_t capacity;
  size_t length = 1;
  stst_status status = STST_ERROR_BUFFER;
  while (status == STST_ERROR_BUFFER) {
    if (!HOST_RESERVE(rows, capacity, length)) no_memory();
    rows->size = sizeof *rows;
    status = UNCHECKED(stst_get_report(gprolog.space, STST_ALL_TABLES, rows, capacity, &length));
  }
  check(status);
  for (*list = Pl_Mk_Proper_List(0, NULL); length-- > 0;)
    *list = Pl_Mk_List((PlTerm[]){row_term(&rows[length]), *list});
  return PL_TRUE;
}
