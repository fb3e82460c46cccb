/* Part of stst_yaptab.h: showing a table. */

static int32_t stst_yt_write(void *out, const char *text, size_t length) {
  return STST_YAPTAB_WRITE((STST_YAPTAB_STREAM)out, text, length) ? 0 : 1;
}

void show_table(tab_ent_ptr tab_ent, int show_mode, STST_YAPTAB_STREAM out) {
  stst_statistics counts;
  uint64_t nodes = 0;
  char text[512];
  if (show_mode == SHOW_MODE_STRUCTURE) {
    stst_yt_check(stst_show_table(stst_yt_space, tab_ent->handle, STST_TEXT, stst_yt_write, out));
    return;
  }
  counts = stst_yt_statistics(tab_ent->handle);
  stst_yt_check(stst_count_trie_nodes(stst_yt_space, tab_ent->handle, &nodes));
  snprintf(text, sizeof text,
           "Subgoals: %" PRIu64 " (%" PRIu64 " evaluating)\nAnswers: %" PRIu64
           "\nAnswer trie nodes: %" PRIu64 "\nConversions: %" PRIu64 "\nBytes: %" PRIu64 "\n",
           counts.subgoals, counts.evaluating, counts.answers, nodes, counts.conversions,
           counts.bytes);
  if (stst_yt_write(out, text, strlen(text)) != 0) {
    stst_yt_raise(STST_ERROR_WRITE, "cannot write a table's statistics");
  }
}
