/* What the rest of YAP sees of the port. OPTYap/tab.structs.h includes this file in place of its
 * own table structures. */

#ifndef TAB_STST_H
#define TAB_STST_H

#define STST_YAPTAB_6_3_3
#ifdef MODE_DIRECTED_TABLING
#define STST_YAPTAB_MODE_DIRECTED
#endif
#include "stst_yaptab.h"

/* ---- For the tabling instructions ---- */

/* Whether a generator that is being retried must skip its remaining clauses. */
#define was_converted(SG_FR) \
  (!TabEnt_is_variant(SgFr_tab_ent(SG_FR)) && retroactive_resolution(SG_FR) != RESOLVE_NEXT_CLAUSE)

/* YAP's own visits every younger consumer, which is quadratic along a chain of memoised calls. */
#define find_leader_node(LEADER_CP, DEP_ON_STACK) ((LEADER_CP) = DepFr_find_leader(LEADER_CP))

/* The low half of a generator's word says where B was when it last returned an answer. */
#define note_returned_answer(SG_FR) \
  (SgFr_word(SG_FR) = (SgFr_word(SG_FR) >> 32 << 32) | (uint32_t)(LCL0 - (CELL *)B))

/* For a leader at B that is about to complete. */
void release_frozen_code(void);

/* ---- For the rest of the emulator ---- */

/* Where a cut in the clause whose environment is ENVIRONMENT cuts back to. */
#define clause_barrier(ENVIRONMENT) \
  (LOCAL_top_sg_fr ? tabled_clause_barrier(ENVIRONMENT) : (choiceptr)(ENVIRONMENT)[E_CB])
struct choicept *tabled_clause_barrier(CELL *env);

/* True if a cut back to BARRIER has had its effect, and must pop nothing. */
#define cut_resumed_goal(BARRIER) \
  (YOUNGER_CP(DepFr_cons_cp(LOCAL_top_dep_fr), BARRIER) && cut_over_consumers(BARRIER))
int cut_over_consumers(struct choicept *barrier);

/* What to pass to abolish_incomplete_subgoals, for a cut whose oldest node is FIRST. */
#define first_abandoned(FIRST) \
  (YOUNGER_CP(DepFr_cons_cp(LOCAL_top_dep_fr), FIRST) ? spare_bystanders(FIRST) : (FIRST))
struct choicept *spare_bystanders(struct choicept *first);
void check_bystanders(struct choicept *barrier);

/* The node of a catch/3 keeps its alternative, by which a resumed consumer's throw finds it. */
#define CATCH_ALTERNATIVE NEXTOP(PredDollarCatch->cs.p_code.TrueCodeOfPred, l)
#define close_alternative(NODE) \
  ((NODE)->cp_ap = LOCAL_top_sg_fr && (NODE)->cp_ap == CATCH_ALTERNATIVE ? (NODE)->cp_ap : NULL)
void prepare_throw(void);

/* Resuming a consumer replays the trail, so that must hold what its environments were given. */
#define set_permanent_variable(SLOT, VALUE)                          \
  do {                                                               \
    CELL *slot_ = (SLOT), value_ = (VALUE);                          \
    if (LOCAL_top_sg_fr && value_ != (CELL)slot_) {                  \
      TRAIL_LOCAL(slot_, value_);                                    \
    }                                                                \
    *slot_ = value_;                                                 \
  } while (0)

/* True once, if the tables have asked for a garbage collection. */
int take_wanted_collection(void);

/* ---- For incremental tables ---- */

/* The generator whose clause is running, if no clause of `refreshing_predicate` is nearer. */
sg_fr_ptr reader_of_call(void);
sg_fr_ptr reader_of_built_in(void);
extern struct pred_entry *refreshing_predicate;

/* The code that evaluates an outdated subgoal, and then makes the call in the registers again. */
struct yami *refresh_first(tab_ent_ptr called, sg_fr_ptr outdated_fr);

#define is_followed(PREDICATE) \
  ((PREDICATE)->TableOfPred && (PREDICATE)->PredFlags & LogUpdatePredFlag)

#define note_call(PREDICATE)                                           \
  if (LOCAL_top_sg_fr && is_followed(PREDICATE)) {                     \
    read_facts((PREDICATE)->TableOfPred, reader_of_call(), XREGS + 1); \
  }

/* The first two give false, with an error, if the change must not be made. */
struct logic_upd_clause;
int may_add_clause(struct pred_entry *predicate, CELL head, struct yami *code);
int may_erase_clause(struct logic_upd_clause *clause);
void note_purge(struct pred_entry *predicate);
void note_erased_clause(struct logic_upd_clause *clause);
void intercept_calls(struct pred_entry *predicate);

/* ---- For the built-in predicates ---- */

/* The options go on from YAP's six; stst.yap has the same numbers. Each has one bit of a mode. */
enum { FIRST_OPTION = 7, OPTION_SHIFT = 12 };
enum { VARIANT, SUBSUMPTIVE, RETROACTIVE, KEEP_TERMS, COPY_TERMS, OPTIONS };
#define OPTION(index) (1 << (OPTION_SHIFT + (index)))

void init_table_predicates(void);
void learn_soft_cut(struct pred_entry *predicate);
void apply_table_options(tab_ent_ptr tab_ent);
int set_table_option(tab_ent_ptr tab_ent, long option);
void set_flag_option(long option);
CELL add_option_names(long mode, CELL names);

/* NULL if YAP has no such atom. */
Atom atom_of_utf8(const char *text, size_t length);

/* Whether a text that names setarg/3 or the like has been read. */
extern int names_a_changer;
struct TOKEN;
void note_names(struct TOKEN *first);

/* Whether copy_term/2 must not share a ground compound term. */
#define must_copy(TERM) (names_a_changer && is_kept_term(TERM))

/* Raises an error, and gives true, if `term` belongs to the tables. */
int refuse_kept_term(CELL term);

#endif
