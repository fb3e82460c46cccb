/* Part of tab.preds.i: letting go of the dynamic code that a component's suspended branches used.
 *
 * The trail names each clause and index that is in use, and backtracking releases them. It skips
 * the frozen trail, so a retracted clause would stay for ever. */

static void release_code(CELL *flags) {
  *flags &= ~InUseMask;
  if (!(*flags & IndexMask)) {
    if (*flags & ErasedMask) Yap_ErLogUpdCl(ClauseFlagsToLogUpdClause(flags));
  } else if (*flags & ErasedMask) {
    Yap_ErLogUpdIndex(ClauseFlagsToLogUpdIndex(flags));
  } else if (*flags & DirtyMask) {
    Yap_CleanUpIndex(ClauseFlagsToLogUpdIndex(flags));
  }
}

void release_frozen_code(void) {
  tr_fr_ptr entry;
  for (entry = B->cp_tr; entry < TR_FZ; entry++) {
    CELL *flags = RepPair(TrailTerm(entry));
    if (IsVarTerm(TrailTerm(entry)) || !IsPairTerm(TrailTerm(entry))) continue;
    if ((ADDR)flags >= LOCAL_GlobalBase && (ADDR)flags <= LOCAL_TrailTop) continue;
    if ((*flags & (LogUpdMask | DBClMask)) != LogUpdMask) continue;
    RESET_VARIABLE(&TrailTerm(entry));
    release_code(flags);
  }
}
