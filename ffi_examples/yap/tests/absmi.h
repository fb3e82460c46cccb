/* A stand-in for YAP's headers, so that tab.tries.c compiles and runs without YAP: cells in YAP's
 * 64-bit tag scheme, its registers, and the few of its services that tabling needs. */

#ifndef ABSMI_H
#define ABSMI_H

#include <setjmp.h>
#include <stdint.h>
#include <stdio.h>
#include <wchar.h>

#define STST_YAPTAB_STREAM FILE *
#define STST_YAPTAB_ATOM struct atom *
struct atom;
#include "stst_yaptab.h"

enum { FALSE, TRUE };

/* ---- Terms ---- */

typedef uintptr_t CELL;

typedef struct atom {
  char StrOfAE[16];
  wchar_t WStrOfAE[4];
  long holds;
} *Atom;

typedef struct functor {
  Atom name;
  size_t arity;
} *Functor;

enum { ATOM_TAG = 1, PAIR_TAG = 3, APPL_TAG = 5, LOW_TAGS = 7, INT_BITS = 59 };
#define INT_TAG ((CELL)1 << 62 | ATOM_TAG)
#define ALL_TAGS (INT_TAG | LOW_TAGS)
#define MAX_SHORT_INT ((int64_t)1 << 57)

/* A boxed term starts with one of these in place of a functor. */
enum { BOXED_LONG_INT = 24, BOXED_BIG_INT = 32, BOXED_FLOAT = 40 };

#define IsVarTerm(t) (((t) & 1) == 0)
#define IsAtomTerm(t) (((t) & ALL_TAGS) == ATOM_TAG)
#define IsIntTerm(t) (((t) & ALL_TAGS) == INT_TAG)
#define IsPairTerm(t) (((t) & LOW_TAGS) == PAIR_TAG)
#define IsExtensionFunctor(f) ((CELL)(f) <= BOXED_FLOAT)
#define IsFloatTerm(t) (RepAppl(t)[0] == BOXED_FLOAT)
#define IsLongIntTerm(t) (RepAppl(t)[0] == BOXED_LONG_INT)
#define RepPair(t) ((CELL *)((t) - PAIR_TAG))
#define RepAppl(t) ((CELL *)((t) - APPL_TAG))
#define AbsPair(cells) ((CELL)(cells) + PAIR_TAG)
#define AbsAppl(cells) ((CELL)(cells) + APPL_TAG)
#define MkAtomTerm(atom) ((CELL)(atom) + ATOM_TAG)
#define AtomOfTerm(t) ((Atom)((t) - ATOM_TAG))
#define IntOfTerm(t) ((int64_t)((t) << 2) >> (64 - INT_BITS))
#define LongIntOfTerm(t) ((int64_t)RepAppl(t)[1])
#define FunctorOfTerm(t) ((Functor)RepAppl(t)[0])
#define ArityOfFunctor(f) ((f)->arity)
#define NameOfFunctor(f) ((f)->name)
#define RepAtom(atom) (atom)
#define IsWideAtom(atom) ((atom)->WStrOfAE[0] != 0)
#define AtomDot lookup_atom(".")
#define TermNil MkAtomTerm(lookup_atom("[]"))
#define Bind(variable, term) (*TR++ = (variable), *(variable) = (term))

CELL Deref(CELL term);
CELL MkIntegerTerm(int64_t value);
CELL MkFloatTerm(double value);
double FloatOfTerm(CELL term);
Atom lookup_atom(const char *name);

/* ---- Code and choice points ---- */

typedef struct yami {
  struct {
    struct {
      tab_ent_ptr te;
    } Otapl;
  } u;
} yamop;

typedef struct choicept {
  struct choicept *cp_b;
  yamop *cp_ap;
  dep_fr_ptr cp_dep_fr;
} *choiceptr;

extern yamop FAILCODE[1], ANSWER_RESOLUTION[1], COMPLETION[1];
enum { E_CB = -1 }; /* where an environment keeps its cut barrier */

#define CONS_CP(node) (node)
#define YOUNGER_CP(a, b) ((a) < (b))
#define EQUAL_OR_YOUNGER_CP(a, b) ((a) <= (b))
#define PROTECT_FROZEN_B(node) (YOUNGER_CP(node, B_FZ) ? (node) : B_FZ)
#define adjust_freeze_registers() (B_FZ = DepFr_cons_cp(LOCAL_top_dep_fr))

/* ---- Registers: the heap grows up towards the local stack, which grows down from LCL0 ---- */

extern CELL XREGS[16], *H, *H_FZ, *ENV, *ASP, *LCL0, **TR;
extern choiceptr B, B_FZ;
extern yamop *P, *CP;
extern sg_fr_ptr LOCAL_top_sg_fr;
extern dep_fr_ptr LOCAL_top_dep_fr;
extern tab_ent_ptr GLOBAL_root_tab_ent;

/* ---- Services ---- */

enum { Flag_Batched = 1, Flag_Local = 2, Flag_LoadAnswers = 4, Flag_LocalTrie = 8 };
enum { TABLING_MODE_FLAG, SYSTEM_ERROR };
#define IsMode_Local(mode) ((mode) & Flag_Local)
extern int yap_flags[1];

typedef FILE IOSTREAM;
typedef void *gt_node_ptr;
#define Sfprintf fprintf
#define Sfwrite fwrite

extern sigjmp_buf LOCAL_RestartEnv;
extern char last_error[STST_MESSAGE_SIZE];
#define Yap_Error(type, where, format, text) snprintf(last_error, sizeof last_error, format, text)

extern int (*GLOBAL_AGCHook)(Atom);
int Yap_AtomIncreaseHold(Atom atom);
#define Yap_AtomDecreaseHold(atom) ((atom)->holds--)
int Yap_growstack(size_t bytes);

choiceptr clause_barrier(CELL *env);
int cut_resumed_goal(choiceptr barrier);

#endif
