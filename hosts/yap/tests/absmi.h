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
#define MODE_DIRECTED_TABLING
#define DEPTH_LIMIT
#define PORTED_TO_STST
typedef uintptr_t CELL;
typedef struct atom *Atom;
#include "../tab.stst.h"

enum { FALSE, TRUE };

/* ---- Terms ---- */

struct atom {
  char StrOfAE[16];
  wchar_t WStrOfAE[4];
  long holds;
};

typedef struct functor {
  Atom name;
  size_t arity;
} *Functor;

enum { ATOM_TAG = 1, PAIR_TAG = 3, APPL_TAG = 5, LOW_TAGS = 7, INT_BITS = 59 };
#define INT_TAG ((CELL)1 << 62 | ATOM_TAG)
#define ALL_TAGS (INT_TAG | LOW_TAGS)
#define MAX_ABS_INT ((int64_t)1 << 57)

/* A boxed term starts with one of these in place of a functor. */
enum { BOXED_LONG_INT = 24, BOXED_BIG_INT = 32, BOXED_FLOAT = 40 };
enum { BOXED_ATTRIBUTES = 8, BOXED_STRING = 16 };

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
#define IsAttachedTerm(t) (((CELL *)(t))[-1] == BOXED_ATTRIBUTES)
#define Bind(variable, term) (DO_MATRAIL(variable, (CELL)(variable), term), *(variable) = (term))

/* Every string is wide. */
#define IsBlobStringTerm(t) FALSE
#define IsWideBlobStringTerm(t) (RepAppl(t)[0] == BOXED_STRING)
#define Yap_BlobStringOfTerm(t) ""
#define Yap_BlobWideStringOfTerm(t) ((wchar_t *)(RepAppl(t) + 1))
CELL Yap_MkBlobWideStringTerm(const wchar_t *text, size_t length);

CELL Deref(CELL term);
CELL MkIntegerTerm(int64_t value);
CELL MkFloatTerm(double value);
double FloatOfTerm(CELL term);
int Yap_compare_terms(CELL left, CELL right);
Atom lookup_atom(const char *name);
Atom Yap_LookupMaybeWideAtom(const wchar_t *name);
Functor Yap_MkFunctor(Atom name, size_t arity);
#define IsBlob(atom) ((atom)->StrOfAE[0] == '$')

/* ---- Code and choice points ---- */

typedef uintptr_t OPCODE;
enum { _Ystop = 1000, _call, _cut, _cut_t, _cut_e, _save_b_y, _commit_b_y, _either, _or_else };
enum { _or_last = 2000, _op_fail, _jump, _table_new_answer, _procceed, _execute, _dexecute };
enum { _execute_cpred = 3000 };
#define Yap_opcode(name) ((OPCODE)(name))

typedef struct yami {
  OPCODE opc;
  union {
    struct {
      tab_ent_ptr te;
    } Otapl;
    struct {
      intptr_t y;
    } y, yps;
    struct {
      struct yami *l;
    } l;
    struct pred_entry *p0; /* of a call: the predicate whose clause makes it */
  } u;
} yamop;

enum { TabledPredFlag = 1 };
typedef struct pred_entry {
  int PredFlags;
  struct {
    struct {
      yamop *TrueCodeOfPred;
    } p_code;
  } cs;
} PredEntry;

/* One shape serves every kind of node. */
typedef struct choicept {
  struct choicept *cp_b;
  yamop *cp_ap, *cp_cp;
  CELL *cp_env, *cp_h;
  struct trail_frame *cp_tr;
  dep_fr_ptr cp_dep_fr;
  sg_fr_ptr cp_sg_fr;
  CELL cp_depth, cp_a1;
} *choiceptr;

extern yamop FAILCODE[1], ANSWER_RESOLUTION[1], COMPLETION[1], TRUSTFAILCODE[1], NOCODE[1];
extern PredEntry *PredDollarCatch;

/* An environment's cut barrier, caller's environment, continuation and generator. */
enum { E_CB = -1, E_E = -2, E_CP = -3, E_B = -4 };

#define NEXTOP(code, type) ((code) + 1)
#define EnvPreg(continuation) ((continuation)[-1].u.p0)
#define NORM_CP(node) ((choiceptr)(node))
#define GEN_CP(node) NORM_CP(node)
#define CONS_CP(node) NORM_CP(node)
#define YOUNGER_CP(a, b) ((a) < (b))
#define EQUAL_OR_YOUNGER_CP(a, b) ((a) <= (b))
#define PROTECT_FROZEN_B(node) (YOUNGER_CP(node, B_FZ) ? (node) : B_FZ)
#define adjust_freeze_registers() (B_FZ = DepFr_cons_cp(LOCAL_top_dep_fr))

/* ---- Registers: the heap grows up towards the local stack, which grows down from LCL0 ---- */

enum { MaxTemps = 16 };
extern CELL XREGS[MaxTemps], *H0, *H, *H_FZ, *ENV, *ASP, *LCL0;
extern CELL *YENV; /* never rises, as if every node were frozen */
extern choiceptr B, B_FZ;
extern yamop *P, *CP;
extern sg_fr_ptr LOCAL_top_sg_fr;
extern dep_fr_ptr LOCAL_top_dep_fr;
extern tab_ent_ptr GLOBAL_root_tab_ent;

/* ---- The trail, whose entries all hold the value to go back to ---- */

typedef char *ADDR;
typedef struct trail_frame {
  CELL *variable;
  CELL before;
} *tr_fr_ptr;

extern tr_fr_ptr TR;
extern ADDR LOCAL_TrailBase, LOCAL_TrailTop;
#define TR_FZ TR
#define TRAIL_LINK(entry) (TR = (entry))
#define DO_MATRAIL(cell, old, term) (TR->variable = (cell), TR->before = (old), TR++)
void unbind_variables(tr_fr_ptr from, tr_fr_ptr to);

/* ---- Global variables ---- */

typedef struct global_entry {
  CELL global;
  struct global_entry *NextGE;
} GlobalEntry;

enum { array_of_nb_terms };
typedef struct static_array_entry {
  int ArrayType, ArrayEArity;
  struct {
    CELL *lterms;
  } ValueOfVE;
  struct static_array_entry *NextAE;
} StaticArrayEntry;

extern GlobalEntry *LOCAL_GlobalVariables;
extern StaticArrayEntry *LOCAL_StaticArrays;

/* ---- Services ---- */

#define MODE_DIRECTED_SET(argument, mode) ((argument) * 16 + (mode))
#define MODE_DIRECTED_GET_ARG(word) ((word) / 16)
#define MODE_DIRECTED_GET_MODE(word) ((word) % 16)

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
extern CELL CreepFlag;
enum { LOCAL_InterruptsDisabled = FALSE, LOCAL_ActiveSignals = 0 };
#define Yap_GetValue(key) ((CELL)0)
#define CalculateStackGap() 0
int Yap_growstack(size_t bytes);

#endif
