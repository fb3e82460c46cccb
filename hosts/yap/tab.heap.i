/* Part of tab.tries.c: asking YAP to collect its heap, whose garbage may hold kept terms. */

static int collection_wanted;

/* The next call then finds the stack too full, as it does for a signal. */
static int want_collection(size_t kept_terms) {
  if (kept_terms < (size_t)(H - H0) + (size_t)(LCL0 - local_top(YENV))) return FALSE;
  if (LOCAL_InterruptsDisabled || Yap_GetValue(AtomGc) == TermNil) return FALSE;
  CreepFlag = (CELL)LCL0;
  return collection_wanted = TRUE;
}

int take_wanted_collection(void) {
  if (!collection_wanted) return FALSE;
  collection_wanted = FALSE;
  if (!LOCAL_ActiveSignals) CreepFlag = CalculateStackGap();
  return TRUE;
}
