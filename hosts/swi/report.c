/* The library's report, for report.pl. */

#include <stdlib.h>

#include "space.h"

static size_t name_table(void *context, stst_table table, uint64_t id, char *name,
                         size_t capacity) {
  (void)context, (void)table;
  size_t length = 0;
  char *given;
  fid_t frame = PL_open_foreign_frame();
  term_t terms = frame ? PL_new_term_refs(2) : 0;
  if (terms && PL_put_uint64(terms, id) &&
      PL_call_predicate(NULL, PL_Q_NODEBUG | PL_Q_CATCH_EXCEPTION,
                        PL_predicate("table_label", 2, "stst"), terms) &&
      PL_get_nchars(terms + 1, &length, &given, CVT_STRING | REP_UTF8 | BUF_MALLOC)) {
    host_copy_name(given, length, name, capacity);
    PL_free(given);
  }
  if (frame) PL_discard_foreign_frame(frame);
  return length;
}

/* report_text(+AsPicture, -String) */
static foreign_t report_text(term_t picture_term, term_t result) {
  thread_space *space;
  int picture;
  text_array all = {0};
  bool given = get_space(&space) && abolish_outdated(space) &&
               PL_get_bool_ex(picture_term, &picture) &&
               check(space, stst_report(space->host.space, picture ? STST_DOT : STST_TEXT,
                                        name_table, host_append_text, &all)) &&
               PL_unify_chars(result, PL_STRING | REP_UTF8, all.length, all.items ? all.items : "");
  free(all.items);
  return given;
}

#define FIGURE(name) PL_FUNCTOR_CHARS, #name, 1, PL_INT64, (int64_t)row->name
#define WORDS(name) PL_FUNCTOR_CHARS, #name, 1, PL_UTF8_CHARS, row->name

static bool unify_row(term_t term, const stst_report_row *row) {
  return PL_unify_term(term, PL_FUNCTOR_CHARS, "-", 2, PL_INT64, (int64_t)row->word, PL_LIST, 9,
                       WORDS(kind), FIGURE(subgoals), FIGURE(answers), FIGURE(repeated),
                       FIGURE(hits), FIGURE(bytes), FIGURE(reevaluations), FIGURE(evictions),
                       WORDS(advice));
}

/* report_rows(+IdOrAll, -Rows): Id-Figures, largest first. */
static foreign_t report_rows(term_t table_term, term_t result) {
  thread_space *space;
  stst_table table;
  if (!get_space(&space) || !get_table(space, table_term, &table) || !abolish_outdated(space))
    return false;
  stst_report_row *rows = NULL;
  size_t capacity = 0, count = 1;
  stst_status status = STST_ERROR_BUFFER;
  while (status == STST_ERROR_BUFFER && HOST_RESERVE(rows, capacity, count)) {
    rows->size = sizeof *rows;
    status = stst_get_report(space->host.space, table, rows, capacity, &count);
  }
  term_t list = PL_copy_term_ref(result), item = PL_new_term_ref();
  bool listed = check_filled(space, status);
  for (size_t i = 0; listed && i < count; i++)
    listed = PL_unify_list(list, item, list) && unify_row(item, &rows[i]);
  free(rows);
  return listed && PL_unify_nil(list);
}

void install_report(void) {
  static const PL_extension predicates[] = {
      {"report_text", 2, report_text, PL_FA_NOTRACE},
      {"report_rows", 2, report_rows, PL_FA_NOTRACE},
      {NULL, 0, NULL, 0},
  };
  PL_register_extensions_in_module("stst", predicates);
}
