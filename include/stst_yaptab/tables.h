/* Part of stst_yaptab.h: making table entries, and changing how they work. */

/* Tells the library what the engine has asked for. The table is empty. */
static void stst_yt_configure(tab_ent_ptr tab_ent, stst_table handle, int copies) {
  uint32_t flags = STST_YT_TRANSIENT ? STST_FRAMELESS_LOADERS | STST_LAZY_STST : 0, *modes = NULL;
  stst_status status;
#ifdef STST_YAPTAB_KEPT_TERMS
  if (!copies) flags |= STST_REFERENCES;
#endif
  if (TabEnt_is_incremental(tab_ent)) flags |= STST_INCREMENTAL;
#ifdef STST_YAPTAB_MODE_DIRECTED
  if (tab_ent->mode_directed) {
    int i;
    modes = (uint32_t *)stst_yt_resize(NULL, (size_t)tab_ent->arity * sizeof *modes);
    for (i = 0; i < tab_ent->arity; i++) {
      modes[MODE_DIRECTED_GET_ARG(tab_ent->mode_directed[i])] =
          (uint32_t)MODE_DIRECTED_GET_MODE(tab_ent->mode_directed[i]);
    }
  }
#endif
  status = flags || modes ? stst_configure_table(stst_yt_space, handle, flags, modes) : STST_OK;
  free(modes);
  stst_yt_check(status);
  (void)copies;
}

static stst_table stst_yt_new_handle(tab_ent_ptr tab_ent, uint32_t checks, int copies) {
  stst_table handle = 0;
  stst_yt_check(stst_new_table_entry(table_space(), MkAtomTerm(tab_ent->name),
                                     (uint32_t)tab_ent->arity, checks, &handle));
  stst_yt_configure(tab_ent, handle, copies);
  stst_set_word(stst_yt_space, handle, (uintptr_t)tab_ent);
  return handle;
}

tab_ent_ptr stst_yt_new_moded_entry(STST_YAPTAB_PREDICATE predicate, STST_YAPTAB_ATOM name,
                                    int arity, int *mode_directed) {
  stst_yt_table table;
  tab_ent_ptr tab_ent;
  memset(&table, 0, sizeof table);
  table.entry.predicate = predicate;
  table.entry.name = name;
  table.entry.arity = arity;
#ifdef STST_YAPTAB_MODE_DIRECTED
  table.entry.mode_directed = mode_directed;
#endif
  (void)mode_directed;
  table.entry.checks = STST_VARIANT;
  table.entry.handle = stst_yt_new_handle(&table.entry, STST_VARIANT, 0);
  table.entry.next = GLOBAL_root_tab_ent;
  tab_ent = stst_yt_place_entry(&table.entry, sizeof table);
  GLOBAL_root_tab_ent = tab_ent;
#ifdef STST_YAPTAB_INIT_MODE
  STST_YAPTAB_INIT_MODE(tab_ent);
#endif
  return tab_ent;
}

tab_ent_ptr stst_yt_new_table_entry(STST_YAPTAB_PREDICATE predicate, STST_YAPTAB_ATOM name,
                                    int arity) {
  return stst_yt_new_moded_entry(predicate, name, arity, NULL);
}

/* Gives an entry a new table in the library. Its frames could not go on under other rules. */
static void stst_yt_renew(tab_ent_ptr tab_ent, uint32_t checks, int copies) {
  stst_table handle;
  if (checks == tab_ent->checks && copies == stst_yt_table_of(tab_ent)->copies) return;
  handle = stst_yt_new_handle(tab_ent, checks, copies);
  stst_yt_abolish_now(tab_ent);
  tab_ent->handle = handle;
  tab_ent->checks = checks;
  stst_yt_table_of(tab_ent)->copies = copies;
  stst_yt_table_of(tab_ent)->side = 0;
}

void set_table_checks(tab_ent_ptr tab_ent, uint32_t checks) {
  stst_yt_renew(tab_ent, checks, stst_yt_table_of(tab_ent)->copies);
}

void set_table_copying(tab_ent_ptr tab_ent, int copies) {
  stst_yt_renew(tab_ent, tab_ent->checks, copies != 0);
}

#ifdef STST_YAPTAB_READER
void set_table_incremental(tab_ent_ptr tab_ent) {
  if (TabEnt_is_incremental(tab_ent)) return;
  stst_yt_abolish_now(tab_ent);
  stst_yt_table_of(tab_ent)->side = 0;
  stst_yt_table_of(tab_ent)->unnamed_until = 0;
  tab_ent->incremental = 1;
  stst_yt_configure(tab_ent, tab_ent->handle, stst_yt_table_of(tab_ent)->copies);
}
#endif
