/* YAP's table space on stst. This file takes the place of OPTYap/tab.tries.c in YAP 6.3.3;
 * the file `edits` has what else in YAP must change. */

#include "absmi.h"

#include <math.h>
#include <stdlib.h>
#include <wchar.h>

/* ---- Errors ---- */

/* The youngest cell of the local stack that is in use, if `top` is. */
static CELL *local_top(CELL *top) {
  CELL *choice_point = (CELL *)PROTECT_FROZEN_B(B);
  return top < choice_point ? top : choice_point;
}

enum {
  STACK_MARGIN = 256, /* cells for an environment's header, or for a node about to be pushed */
  RESUME_AT_P = 4     /* any RestartEnv code that YAP gives no meaning enters the emulator at P */
};

/* Throws a Prolog exception from the middle of an instruction. */
static void throw_error(const char *message) {
  /* The emulator does not keep these two up to date. */
  ASP = local_top(ENV) - STACK_MARGIN;
  P = CP;
  Yap_Error(SYSTEM_ERROR, TermNil, "%s", message);
  P = (yamop *)FAILCODE;
#if PUSH_REGS
  restore_absmi_regs(&Yap_standard_regs);
#endif
  siglongjmp(LOCAL_RestartEnv, RESUME_AT_P);
}

/* ---- Stacks ---- */

static CELL *grow_stacks(CELL *subs_ptr, size_t cells) {
  ptrdiff_t offset = LCL0 - subs_ptr;
  ASP = local_top(subs_ptr);
  return Yap_growstack((cells + STACK_MARGIN) * sizeof(CELL)) ? LCL0 - offset : NULL;
}

/* Everything in which YAP may have a kept term, and every loader. */
static void scan_roots(void) {
  CELL *top = local_top(YENV < ASP ? YENV : ASP);
  GlobalEntry *global;
  StaticArrayEntry *array;
  hold_terms(XREGS, MaxTemps);
  hold_terms(H0, (size_t)(H - H0));
  hold_terms(top, (size_t)(LCL0 - top));
  hold_answers(top, (size_t)(LCL0 - top));
  hold_terms((CELL *)LOCAL_TrailBase, (size_t)((CELL *)TR - (CELL *)LOCAL_TrailBase));
  for (global = LOCAL_GlobalVariables; global; global = global->NextGE) {
    hold_terms(&global->global, 1);
  }
  for (array = LOCAL_StaticArrays; array; array = array->NextAE) {
    if (array->ArrayType == array_of_nb_terms && array->ValueOfVE.lterms) {
      hold_terms((CELL *)array->ValueOfVE.lterms,
                 (size_t)-array->ArrayEArity * sizeof *array->ValueOfVE.lterms / sizeof(CELL));
    }
  }
}

static inline int is_on_heap(const CELL *cell) { return cell >= H0 && cell < H; }

static inline void rebind(CELL *variable, CELL kept) {
#ifndef PORTED_TO_STST
  /* Stock YAP's stack shifter loses an assignment to the local stack. */
  if ((CELL *)B < ENV && !is_on_heap(variable)) return;
#endif
  /* If the clause left no choice point, backtracking unbinds it anyway. */
  if ((CELL *)B < ENV) {
    if ((ADDR)(TR + STACK_MARGIN) > LOCAL_TrailTop) return;
    DO_MATRAIL(variable, *variable, kept);
  }
  *variable = kept;
}

int names_a_changer;

/* ---- The engine's side of stst_yaptab.h ---- */

#include "tab.atoms.i"
#include "tab.blobs.i"
#include "tab.files.i"
#include "tab.cuts.i"
#include "tab.catch.i"
#include "tab.effects.i"
#include "tab.guards.i"
#include "tab.bystanders.i"
#ifdef PORTED_TO_STST
#include "tab.heap.i"
#include "tab.order.i"
#else
#define want_collection(count) FALSE
#define compare_tokens NULL
#endif

static void init_mode(tab_ent_ptr tab_ent) {
  int others = Flag_LoadAnswers | Flag_LocalTrie;
  int scheduling = IsMode_Local(yap_flags[TABLING_MODE_FLAG]) ? Flag_Local : Flag_Batched;
  TabEnt_flags(tab_ent) = others | Flag_Batched;
  TabEnt_mode(tab_ent) = others | scheduling;
  apply_table_options(tab_ent);
}

#define STST_YAPTAB_TAB_ENT(code) ((code)->u.Otapl.te)
#define STST_YAPTAB_FREE_CELLS(top) (local_top(top) - STACK_MARGIN - (H > H_FZ ? H : H_FZ))
#define STST_YAPTAB_GROW(subs_ptr, cells) grow_stacks(subs_ptr, cells)
#define STST_YAPTAB_ERROR(status, message) ((void)(status), throw_error(message))
#define STST_YAPTAB_WRITE(out, text, length) (Sfwrite(text, 1, length, out) == (length))
#define STST_YAPTAB_OPTIONS(options) \
  (set_hooks(options), learn_effects(), (options)->compare = compare_tokens)
#define STST_YAPTAB_INIT_MODE(tab_ent) init_mode(tab_ent)
#define STST_YAPTAB_IS_ATTRIBUTED(variable) IsAttachedTerm(variable)
#ifdef DEPTH_LIMIT
/* Outside depth_bound_call/2 the depth counts down from the largest integer. */
#define STST_YAPTAB_IS_CUT_SHORT(sg_fr) (IntOfTerm(SgFr_gen_cp(sg_fr)->cp_depth) < MAX_ABS_INT / 2)
#endif

#define STST_YAPTAB_BLOB_ROOM(term) blob_room(term)
#define STST_YAPTAB_WRITE_BLOB(term, bytes) write_blob(term, bytes)
#define STST_YAPTAB_BLOB_CELLS(length) blob_cells(length)
#define STST_YAPTAB_READ_BLOB(bytes, length) read_blob(bytes, length)
#define STST_YAPTAB_FILE_OPTIONS(options) set_file_hooks(options)

#if defined(PORTED_TO_STST) && defined(MODE_DIRECTED_TABLING)
#define STST_YAPTAB_BEST_FIRST
#endif

#define STST_YAPTAB_TRANSIENT_FRAMES
#define STST_YAPTAB_SCAN_ROOTS() scan_roots()
#define STST_YAPTAB_IN_CLAUSE_OF(tab_ent) in_clause_of(tab_ent)
#define STST_YAPTAB_READER() reader_of_call()
#define STST_YAPTAB_MUST_NOT_WAIT(producer, is_variant) must_not_wait(producer, is_variant)

/* These count once opt.config.h defines STST_YAPTAB_KEPT_TERMS. */
#define STST_YAPTAB_ON_HEAP(cells) is_on_heap(cells)
#define STST_YAPTAB_REBIND(variable, term) rebind(variable, term)
#define STST_YAPTAB_KEPT_GREW(count) want_collection(count)
#define STST_YAPTAB_MAY_CHANGE_TERMS() \
  (names_a_changer && !(yap_flags[TABLING_MODE_FLAG] & OPTION(KEEP_TERMS)))

#define STST_YAPTAB_IMPLEMENTATION
#include "stst_yaptab.h"

/* ---- The global trie, which this table space does without ---- */

void show_global_trie(int show_mode, IOSTREAM *out) {
  (void)show_mode;
  Sfprintf(out, "There is no global trie.\n");
}

/* Only the instructions of compiled tries call this, and none is ever made. */
CELL *exec_substitution(gt_node_ptr node, CELL *stack) {
  (void)node;
  throw_error("a trie instruction was run");
  return stack;
}
