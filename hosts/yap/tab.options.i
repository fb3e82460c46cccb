/* Part of tab.preds.i: the options that the port adds to tabling_mode/2 and to the flag. */

static const char *const option_names[OPTIONS] = {"variant", "subsumptive", "retroactive",
                                                  "keep_terms", "copy_terms"};

#define CHECK_OPTIONS (OPTION(VARIANT) | OPTION(SUBSUMPTIVE) | OPTION(RETROACTIVE))
#define TERM_OPTIONS (OPTION(KEEP_TERMS) | OPTION(COPY_TERMS))

/* A mode in which any of `options` takes the place of the others of its kind. */
static long override(long mode, long options) {
  if (options & CHECK_OPTIONS) mode &= ~CHECK_OPTIONS;
  if (options & TERM_OPTIONS) mode &= ~TERM_OPTIONS;
  return mode | (options & (CHECK_OPTIONS | TERM_OPTIONS));
}

/* Only min and max mean the same for a call that a more general one serves. */
static int can_subsume(tab_ent_ptr tab_ent) {
#ifdef MODE_DIRECTED_TABLING
  int i;
  for (i = 0; TabEnt_mode_directed(tab_ent) && i < TabEnt_arity(tab_ent); i++) {
    if (MODE_DIRECTED_GET_MODE(TabEnt_mode_directed(tab_ent)[i]) > MODE_DIRECTED_MAX) return FALSE;
  }
#endif
  return TRUE;
}

/* As with YAP's own options, the flag overrides the predicate's. */
static void apply_options(tab_ent_ptr tab_ent, long declared) {
  long mode = override(declared, yap_flags[TABLING_MODE_FLAG]);
  if (mode & CHECK_OPTIONS && !can_subsume(tab_ent)) mode = override(mode, OPTION(VARIANT));
  set_table_checks(tab_ent, mode & OPTION(RETROACTIVE)   ? STST_RETROACTIVE
                            : mode & OPTION(SUBSUMPTIVE) ? STST_SUBSUMPTIVE
                                                         : STST_VARIANT);
  set_table_copying(tab_ent, mode & OPTION(COPY_TERMS));
  TabEnt_flags(tab_ent) = declared;
  TabEnt_mode(tab_ent) = override(TabEnt_mode(tab_ent), mode);
}

void apply_table_options(tab_ent_ptr tab_ent) { apply_options(tab_ent, TabEnt_flags(tab_ent)); }

int set_table_option(tab_ent_ptr tab_ent, long option) {
  apply_options(tab_ent, override(TabEnt_flags(tab_ent), OPTION(option - FIRST_OPTION)));
  return TRUE;
}

void set_flag_option(long option) {
  tab_ent_ptr tab_ent;
  if (option >= FIRST_OPTION) {
    yap_flags[TABLING_MODE_FLAG] =
        override(yap_flags[TABLING_MODE_FLAG], OPTION(option - FIRST_OPTION));
  }
  for (tab_ent = GLOBAL_root_tab_ent; tab_ent; tab_ent = TabEnt_next(tab_ent)) {
    apply_table_options(tab_ent);
  }
}

CELL add_option_names(long mode, CELL names) {
  int i;
  for (i = OPTIONS - 1; i >= 0; i--) {
    if (!(mode & OPTION(i))) continue;
    names = MkPairTerm(MkAtomTerm(Yap_LookupAtom((char *)option_names[i])), names);
  }
  return names;
}
