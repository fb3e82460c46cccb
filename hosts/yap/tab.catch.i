/* Part of tab.tries.c: exceptions around consumers.
 *
 * YAP's throw pops every node younger than the catch/3. That is wrong if the catch/3 was left by a
 * suspension and a leader outside has resumed it, or if those nodes include consumers of other
 * goals. Then nothing is popped: the goal's own nodes are stopped, and the catch/3 is made again on
 * top. */

enum { CATCH_ARGUMENTS = 3 };

static int is_inside(CELL *env, choiceptr catcher) {
  while (env && env < catcher->cp_env) env = (CELL *)env[E_E];
  return env == catcher->cp_env;
}

static choiceptr find_catcher(void) {
  choiceptr node;
  for (node = B; node && node->cp_ap != NOCODE; node = node->cp_b) {
    if (node->cp_ap == CATCH_ALTERNATIVE && is_inside(ENV, node)) return node;
  }
  return NULL;
}

static int is_bystander(dep_fr_ptr dep_fr, choiceptr catcher) {
  return DepFr_sg_fr(dep_fr) && !is_inside(DepFr_cons_cp(dep_fr)->cp_env, catcher);
}

#define FOR_CONSUMERS_AFTER(dep_fr, node)                                 \
  for (dep_fr = LOCAL_top_dep_fr; YOUNGER_CP(DepFr_cons_cp(dep_fr), node); \
       dep_fr = DepFr_next(dep_fr))

#define FOR_GENERATORS_INSIDE(sg_fr, catcher)                                     \
  for (sg_fr = LOCAL_top_sg_fr; sg_fr && YOUNGER_CP(SgFr_gen_cp(sg_fr), catcher); \
       sg_fr = SgFr_next(sg_fr))                                                  \
    if (SgFr_state(sg_fr) == evaluating && is_inside(SgFr_gen_cp(sg_fr)->cp_env, catcher))

/* Whether another goal may be waiting for a generator that the exception stops. */
static int is_needed_outside(choiceptr catcher) {
  sg_fr_ptr sg_fr;
  dep_fr_ptr dep_fr;
  FOR_GENERATORS_INSIDE(sg_fr, catcher) {
    FOR_CONSUMERS_AFTER(dep_fr, SgFr_gen_cp(sg_fr)) {
      sg_fr_ptr read = DepFr_sg_fr(dep_fr);
      if (!read || SgFr_tab_ent(read) != SgFr_tab_ent(sg_fr)) continue;
      if (read != sg_fr && TabEnt_is_variant(SgFr_tab_ent(read))) continue;
      if (is_bystander(dep_fr, catcher)) return TRUE;
    }
  }
  return FALSE;
}

/* Stops what runs inside the catch/3, and goes back to its bindings. */
static void stop_goal(choiceptr catcher) {
  sg_fr_ptr sg_fr;
  dep_fr_ptr dep_fr;
  FOR_GENERATORS_INSIDE(sg_fr, catcher) abandon_subgoal(sg_fr);
  FOR_CONSUMERS_AFTER(dep_fr, catcher) {
    if (!is_bystander(dep_fr, catcher)) DepFr_last_answer(dep_fr) = NULL;
  }
#ifdef CUT_C
  while (POP_CHOICE_POINT(catcher)) {
    POP_EXECUTE();
  }
#endif
  unbind_variables(TR, catcher->cp_tr);
  TR = TR_FZ;
  TRAIL_LINK(catcher->cp_tr);
}

/* Pushes a consumer with nothing to read, which leads backtracking past the stopped goal, and then
 * the catch/3. */
static void catch_again(choiceptr catcher, choiceptr leader, choiceptr way_back) {
  size_t size = sizeof *catcher + CATCH_ARGUMENTS * sizeof(CELL);
  CELL *subs_ptr = local_top(ASP) - 1;
  choiceptr consumer = NORM_CP(CONS_CP(subs_ptr) - 1);
  dep_fr_ptr dep_fr;
  new_dependency_frame(dep_fr, TRUE, NULL, leader, consumer, NULL, FALSE, LOCAL_top_dep_fr);
  DepFr_backchain_cp(dep_fr) = way_back;
  *subs_ptr = 0;
  *consumer = *catcher;
  consumer->cp_ap = ANSWER_RESOLUTION;
  CONS_CP(consumer)->cp_dep_fr = LOCAL_top_dep_fr = dep_fr;
  B = (choiceptr)memcpy((char *)consumer - size, catcher, size);
  B->cp_b = consumer;
  B->cp_h = consumer->cp_h = H;
  B->cp_tr = consumer->cp_tr = TR;
  ASP = (CELL *)B;
  adjust_freeze_registers();
}

void prepare_throw(void) {
  choiceptr catcher;
  while (LOCAL_top_sg_fr && (catcher = find_catcher()) != NULL) {
    choiceptr way_back = way_back_outside(catcher), leader = catcher;
    dep_fr_ptr dep_fr;
    int must_keep = way_back != NULL;
    FOR_CONSUMERS_AFTER(dep_fr, catcher) {
      if (!YOUNGER_CP(catcher, DepFr_leader_cp(dep_fr))) continue;
      must_keep |= is_bystander(dep_fr, catcher);
      if (YOUNGER_CP(leader, DepFr_leader_cp(dep_fr))) leader = DepFr_leader_cp(dep_fr);
    }
    if (!must_keep) return;
    if (!is_needed_outside(catcher)) {
      stop_goal(catcher);
      catch_again(catcher, leader, way_back);
      return;
    }
    /* That goal would meet the exception too, so it goes further out. */
    catcher->cp_ap = TRUSTFAILCODE;
  }
}
