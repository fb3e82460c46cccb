/* Part of stst_yaptab.h: saving tables to a file, and answering from one. */

#ifdef STST_YAPTAB_FILE_OPTIONS

static stst_file_options stst_yt_file_options(const char *fingerprint) {
  stst_file_options options;
  memset(&options, 0, sizeof options);
  options.size = sizeof options;
  options.fingerprint = fingerprint;
  STST_YAPTAB_FILE_OPTIONS(&options);
  return options;
}

/* The space also has side tables, and those that entries had before a change of mode. */
static stst_named_table *stst_yt_list_tables(size_t *count) {
  stst_named_table *tables;
  tab_ent_ptr tab_ent;
  size_t entries = 1;
  for (tab_ent = GLOBAL_root_tab_ent; tab_ent; tab_ent = tab_ent->next) entries++;
  tables = (stst_named_table *)stst_yt_resize(NULL, entries * sizeof *tables);
  memset(tables, 0, entries * sizeof *tables);
  *count = 0;
  for (tab_ent = GLOBAL_root_tab_ent; tab_ent; tab_ent = tab_ent->next) {
    tables[(*count)++].table = tab_ent->handle;
  }
  return tables;
}

uint64_t save_tables(const char *path, const stst_named_table *tables, size_t count,
                     const char *fingerprint) {
  stst_file_options options = stst_yt_file_options(fingerprint);
  stst_space *space = table_space();
  stst_named_table *all = tables ? NULL : stst_yt_list_tables(&count);
  uint64_t left_out = 0;
  stst_status status =
      stst_save_tables(space, path, all ? all : tables, count, &options, &left_out);
  free(all);
  stst_yt_check(status);
  return left_out;
}

stst_file_info open_table_file(const char *path) {
  stst_file_options options = stst_yt_file_options(NULL);
  stst_file_info info;
  memset(&info, 0, sizeof info);
  info.size = sizeof info;
  stst_yt_check(stst_open_file(table_space(), path, &options, &info));
  return info;
}

stst_saved_table saved_table(stst_file file, uint32_t index) {
  stst_saved_table saved;
  memset(&saved, 0, sizeof saved);
  saved.size = sizeof saved;
  stst_yt_check(stst_get_saved_table(table_space(), file, index, &saved));
  return saved;
}

void attach_table(tab_ent_ptr tab_ent, stst_file file, uint32_t index) {
  if (saved_table(file, index).undefined > 0) {
    stst_yt_raise(STST_ERROR_TERM, "cannot attach a saved table that has undefined answers");
  }
  abolish_table(tab_ent);
  stst_yt_check(stst_attach_table(stst_yt_space, tab_ent->handle, file, index));
}

void close_table_file(stst_file file) { stst_yt_check(stst_close_file(table_space(), file)); }

#endif
