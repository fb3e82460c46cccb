/* Part of tab.tries.c: the consumers that a cut must leave alone.
 *
 * A predicate may succeed, be retried, and only then cut its other clauses. Its caller may have
 * suspended in between. YAP drops those consumers, since they are younger than the nodes that
 * go. */

/* Whether a consumer lies in a goal that a cut back to `barrier` ends. */
static int is_in_cut_goal(choiceptr consumer, choiceptr barrier) {
  activation clause = {consumer->cp_env, consumer->cp_cp};
  for (; clause.env; clause = caller_of(clause)) {
    yamop *guard = next_guard(clause);
    effect what = guard ? effect_of(guard->opc) : OTHER;
    if (clause.env > (CELL *)barrier) {
      return what == COMMITS && barrier_of(Deref(clause.env[guard->u.yps.y])) == barrier;
    }
    if (what == CUTS || what == COMMITS) return TRUE;
  }
  return FALSE;
}

choiceptr spare_bystanders(choiceptr first) {
  dep_fr_ptr dep_fr;
  FOR_CONSUMERS_AFTER(dep_fr, first) {
    choiceptr consumer = DepFr_cons_cp(dep_fr);
    if (YOUNGER_CP(first, DepFr_leader_cp(dep_fr)) && !is_in_cut_goal(consumer, first->cp_b)) {
      return (choiceptr)((CELL *)consumer - 1);
    }
  }
  return first;
}

/* A tabled call that is older than a bystander can neither be abandoned nor left to go on. */
void check_bystanders(choiceptr barrier) {
  choiceptr first = first_after(barrier), spared = spare_bystanders(first), node;
  for (node = B; spared != first && YOUNGER_CP(node, barrier); node = node->cp_b) {
    if (YOUNGER_CP(spared, node) && (node->cp_ap == ANSWER_RESOLUTION || generator_at(node))) {
      throw_error("cannot cut a tabled call whose earlier answers wait for an incomplete table");
    }
  }
}
