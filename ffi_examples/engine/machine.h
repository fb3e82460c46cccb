/* The interpreter: continuations, choice points and cuts. */
#ifndef MACHINE_H
#define MACHINE_H

#include "index.h"

/* What a cut goes back to: it removes the choice points with a higher serial number. A stack
 * height would mean nothing in a continuation that was suspended and is resumed elsewhere. */
typedef uint64_t Barrier;

/* Serial numbers are even. This bit of a barrier says that its cuts would remove an alternative:
 * an else branch or a later clause, which must run only if the goals before the cut fail. */
#define GUARDED 1

/* A continuation is a chain of frames on the heap. It ends with the goal that inserts an answer
 * for its owner, or that reports a solution of the query. */
enum { FRAME_GOAL, FRAME_BARRIER, FRAME_LOCATION, FRAME_NEXT, FRAME_SIZE };

typedef struct {
  Cell continuation;
  Cell delays;          /* a list: the literals that must still hold for this derivation to count */
  stst_generator owner; /* or STST_QUERY, or STST_UPDATE_RUN */
  size_t loop;          /* the CHOICE_LOOP whose task this is, by its place in `choices` */
} Context;

typedef enum {
  CHOICE_CLAUSES, /* the remaining clauses of a call */
  CHOICE_MATCHES, /* those of clause/2 */
  CHOICE_RETRACT, /* those of retract/1 */
  CHOICE_BRANCH,  /* the right of a disjunction, or an else branch, as the continuation */
  CHOICE_FINDALL, /* the end of a findall/3 */
  CHOICE_UPDATE,  /* the task loop of the monotonic tables */
  CHOICE_LOOP,    /* the task loop of a generator or of the query */
  CHOICE_ANSWERS, /* a caller that reads its cursor */
  CHOICE_RESUMED, /* a consumer that the scheduler has resumed */
} ChoiceKind;

/* Stands before an alternative that a cut would remove. A goal that never reached the cut may
 * only be suspended; then the alternative must not be taken. */
typedef struct {
  Barrier barrier; /* of that cut; 0 if there is none */
  uint64_t mark;   /* from stst_mark */
} Guard;

/* A tabled call, as its caller sees it. */
typedef struct {
  Cell variables; /* a tuple, which each answer binds */
  stst_cursor cursor;
  stst_frame frame;
  stst_generator generator;
  uint64_t reads;
  Predicate *denied; /* the callee of a \+, which waits only if it must; or NULL */
  bool is_batched;   /* the caller gets answers while the generator's loop is open */
  bool was_demanded; /* see stst_demand_complete */
} Call;

typedef ARRAY(Frozen *) Bag;

typedef struct {
  ChoiceKind kind;
  uint64_t serial;
  size_t heap_top, trail_top;
  Context context;
  Location location;
  Guard guard;
  union {
    struct {
      Cell goal;
      Barrier barrier;
      Candidates candidates;
    } clauses;
    struct {
      Cell result;
      Bag bag;
    } findall;
    Call call;
  };
} Choice;

typedef ARRAY(Choice) Choices;
extern Choices choices;
extern Context context;
extern Barrier barrier; /* of the goal being run */
extern int exit_status; /* negative until halt/0 or halt/1 has run */

Barrier new_barrier(void);
void push_goal(Cell goal, Barrier barrier);

/* The pointer lasts until the next push. */
Choice *push_choice(ChoiceKind kind);

/* Removes the newest choice point without taking its alternatives. */
void remove_choice(void);
void cut(Barrier barrier);

/* Resolves a goal with its clauses. Here and elsewhere, false means: backtrack. */
bool call_clauses(Predicate *predicate, Cell goal);

/* Finds all solutions of a goal, and gives their number. */
uint64_t solve(Cell goal, bool print);

#endif
