/* Part of stst_yaptab.h: abolishing. */

static void stst_yt_free_spares(void) {
  if (!LOCAL_top_sg_fr) stst_yt_free_pool(&stst_yt_transient_frames);
  if (!LOCAL_top_dep_fr || !LOCAL_top_dep_fr->next) stst_yt_free_pool(&stst_yt_dependency_frames);
  stst_yt_reset_buffers();
  stst_yt_free_blobs();
}

/* NULL stands for every table. */
static inline int stst_yt_is_among(tab_ent_ptr tab_ent, tab_ent_ptr which) {
  return !which || tab_ent == which;
}

static inline stst_table stst_yt_side_of(tab_ent_ptr which) {
  return which ? stst_yt_table_of(which)->side : 0;
}

/* Abolishes at once, or raises an error if that would take answers from a generator or consumer. */
static void stst_yt_abolish_now(tab_ent_ptr which) {
  dep_fr_ptr dep_fr;
  tab_ent_ptr tab_ent;
  for (dep_fr = LOCAL_top_dep_fr; dep_fr; dep_fr = dep_fr->next) {
    if (dep_fr->sg_fr && stst_yt_is_among(dep_fr->sg_fr->tab_ent, which) &&
        stst_yt_child(dep_fr->last_answer)) {
      stst_yt_forget_batches();
      stst_yt_raise(STST_ERROR_STATE, "cannot abolish a table whose answers are being consumed");
    }
  }
  stst_yt_forget_calls();
  if (stst_yt_side_of(which)) {
    stst_yt_check(stst_abolish_table(stst_yt_space, stst_yt_side_of(which)));
  }
  stst_yt_check(stst_abolish_table(table_space(), which ? which->handle : STST_ALL_TABLES));
  for (dep_fr = LOCAL_top_dep_fr; dep_fr; dep_fr = dep_fr->next) {
    if (dep_fr->sg_fr && stst_yt_is_among(dep_fr->sg_fr->tab_ent, which)) stst_yt_detach(dep_fr);
  }
  if (STST_YT_TRANSIENT) {
    sg_fr_ptr sg_fr;
    for (sg_fr = LOCAL_top_sg_fr; sg_fr; sg_fr = sg_fr->next) {
      if (stst_yt_is_among(sg_fr->tab_ent, which)) sg_fr->abolished = 1;
    }
  }
  for (tab_ent = which ? which : GLOBAL_root_tab_ent; tab_ent; tab_ent = tab_ent->next) {
    stst_yt_free_frames(&tab_ent->frames);
    tab_ent->loader = NULL;
    if (which) break;
  }
  stst_yt_free_spares();
  stst_yt_forget_batches();
}

#ifdef STST_YAPTAB_SCAN_ROOTS

static void stst_yt_retire_from(stst_table table, const stst_token *pattern, size_t length) {
  stst_yt_check(
      stst_abolish_subgoals(stst_yt_space, table, pattern, length, STST_WHILE_EVALUATING));
}

/* Abolishes the subgoals that unify with a pattern, or all if that is NULL. Their callers read
 * on. */
static void stst_yt_retire(tab_ent_ptr which, const stst_token *pattern, size_t length) {
  table_space();
#ifdef STST_YAPTAB_IN_CLAUSE_OF
  if (STST_YAPTAB_IN_CLAUSE_OF(which)) {
    stst_yt_raise(STST_ERROR_STATE, "cannot abolish a table from inside its own clauses");
  }
#endif
  stst_yt_forget_calls();
  if (stst_yt_side_of(which)) stst_yt_retire_from(stst_yt_side_of(which), pattern, length);
  stst_yt_retire_from(which ? which->handle : STST_ALL_TABLES, pattern, length);
  if (!pattern) stst_yt_free_spares();
  stst_yt_collect_if_paid_for();
}

void abolish_subgoals(tab_ent_ptr tab_ent, const STST_YAPTAB_CELL *arguments) {
  stst_yt_flat flat = stst_yt_flatten(arguments, (size_t)tab_ent->arity, 1);
  stst_yt_retire(tab_ent, flat.length > 0 ? stst_yt_buffers.tokens : NULL, flat.length);
}

#define stst_yt_abolish(which) stst_yt_retire(which, NULL, 0)
#else
#define stst_yt_abolish(which) stst_yt_abolish_now(which)
#endif

void abolish_table(tab_ent_ptr tab_ent) { stst_yt_abolish(tab_ent); }

void abolish_all_tables(void) { stst_yt_abolish(NULL); }

void close_table_space(void) {
  while (LOCAL_top_sg_fr) stst_yt_pop_frame();
  stst_yt_free_root_frame();
  while (GLOBAL_root_tab_ent) {
    tab_ent_ptr tab_ent = GLOBAL_root_tab_ent;
    GLOBAL_root_tab_ent = tab_ent->next;
    stst_yt_free_frames(&tab_ent->frames);
    free(tab_ent);
  }
  stst_yt_free_dynamic_entries();
  stst_yt_free_buffers();
  stst_yt_free_spares();
  stst_yt_forget_batches();
  stst_close(stst_yt_space);
  stst_yt_space = NULL;
  stst_yt_free_kept_terms();
  stst_yt_free_roots();
}
