/* Part of tab.tries.c: cuts over tabled calls. */

static sg_fr_ptr generator_at(choiceptr node) {
  sg_fr_ptr sg_fr = LOCAL_top_sg_fr;
  while (sg_fr && YOUNGER_CP(SgFr_gen_cp(sg_fr), node)) sg_fr = SgFr_next(sg_fr);
  return sg_fr && SgFr_gen_cp(sg_fr) == node ? sg_fr : NULL;
}

/* The oldest node that a cut back to `barrier` would pop. There is one. */
static choiceptr first_after(choiceptr barrier) {
  choiceptr node = B;
  while (YOUNGER_CP(node->cp_b, barrier)) node = node->cp_b;
  return node;
}

/* Where a cut in the clause whose environment is `env` cuts back to. YAP's barrier for a tabled
 * clause lies before the generator, which must stay to complete; it only loses its clauses. */
choiceptr tabled_clause_barrier(CELL *env) {
  choiceptr barrier = (choiceptr)env[E_CB], first;
  if (!YOUNGER_CP(B, barrier) || (CELL *)barrier < env) return barrier;
  first = first_after(barrier);
  if ((CELL *)first < env || !generator_at(first)) return barrier;
  if (first->cp_ap && first->cp_ap != ANSWER_RESOLUTION) first->cp_ap = COMPLETION;
  return first;
}

/* Whether a batched generator at `node` leads its component and is completing it. */
static int is_completing(choiceptr node) {
  dep_fr_ptr dep_fr;
  if (node->cp_ap || !generator_at(node)) return FALSE;
  for (dep_fr = LOCAL_top_dep_fr; YOUNGER_CP(DepFr_cons_cp(dep_fr), node);
       dep_fr = DepFr_next(dep_fr)) {
    if (YOUNGER_CP(node, DepFr_leader_cp(dep_fr))) return FALSE;
  }
  return TRUE;
}

/* If the goal that starts at `first` suspended, and a leader outside it has resumed it: the node
 * that the leader's consumers go back to. Otherwise NULL. */
static choiceptr way_back_outside(choiceptr first) {
  choiceptr node;
  for (node = B; EQUAL_OR_YOUNGER_CP(node, first); node = node->cp_b) {
    choiceptr way_back = NULL;
    if (node->cp_ap == ANSWER_RESOLUTION) way_back = DepFr_backchain_cp(CONS_CP(node)->cp_dep_fr);
    if (!way_back || EQUAL_OR_YOUNGER_CP(way_back, first)) continue;
    /* The way back from a batched leader's consumers is the node before that leader. */
    if (way_back != first->cp_b || !is_completing(first)) return way_back;
  }
  return NULL;
}

/* YAP's cut pops every node younger than `barrier`. Once the cut goal has been resumed from
 * outside, that takes nodes of other goals too, and their answers with them. If the goal is one
 * tabled call, stopping its answers has the effect of the cut, and TRUE says to pop nothing. */
int cut_over_consumers(choiceptr barrier) {
  choiceptr first;
  sg_fr_ptr sg_fr;
  int is_one_call;
  first = first_after(barrier);
  if (!way_back_outside(first)) {
    check_bystanders(barrier);
    return FALSE;
  }

  sg_fr = generator_at(first);
  is_one_call = (B == first && first->cp_ap == ANSWER_RESOLUTION) ||
                (sg_fr && (uint32_t)SgFr_word(sg_fr) == (uint32_t)(LCL0 - (CELL *)B));
  if (!is_one_call) throw_error("cannot cut a goal that waited for an incomplete table");
  if (sg_fr) SgFr_is_batched(sg_fr) = FALSE;
  if (CONS_CP(first)->cp_dep_fr) DepFr_last_answer(CONS_CP(first)->cp_dep_fr) = NULL;
  return TRUE;
}
