/* Part of tab.tries.c: YAP's atoms and functors as the table space's keys. */

static int spare_every_atom(Atom atom) {
  (void)atom;
  return FALSE;
}

/* Functors need no hold: YAP never frees one, nor its name. */
static void hold_key(void *context, uint64_t key) {
  (void)context;
  /* A hold takes code space. With none left, only an idle collector keeps the tables right. */
  if (IsAtomTerm(key) && !Yap_AtomIncreaseHold(AtomOfTerm(key))) GLOBAL_AGCHook = spare_every_atom;
}

static void release_key(void *context, uint64_t key) {
  (void)context;
  if (IsAtomTerm(key)) Yap_AtomDecreaseHold(AtomOfTerm(key));
}

static Atom name_of_key(uint64_t key) {
  if (key == STST_YAPTAB_PAIR_KEY) return AtomDot;
  return IsAtomTerm(key) ? AtomOfTerm(key) : NameOfFunctor((Functor)key);
}

static size_t name_key(void *context, uint64_t key, char *name, size_t capacity) {
  Atom atom = name_of_key(key);
  int length;
  (void)context;
  length = IsWideAtom(atom) ? snprintf(name, capacity, "%ls", RepAtom(atom)->WStrOfAE)
                            : snprintf(name, capacity, "%s", RepAtom(atom)->StrOfAE);
  /* A wide name that the locale cannot write. */
  return (size_t)(length < 0 ? snprintf(name, capacity, "?") : length);
}

static void set_hooks(stst_options *options) {
  options->hold_key = hold_key;
  options->release_key = release_key;
  options->name_key = name_key;
}
