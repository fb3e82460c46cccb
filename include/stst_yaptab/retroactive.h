/* Part of stst_yaptab.h: converting the generators of retroactive tables. */

uint64_t stst_yt_timestamp(sg_fr_ptr sg_fr) { return stst_yt_frame_info(sg_fr->handle).timestamp; }

static stst_status stst_yt_list_subsumed(sg_fr_ptr producer, sg_fr_ptr *list) {
  stst_frame *handles;
  size_t count = 0;
  stst_status status = stst_subsumed_subgoals(stst_yt_space, producer->handle, NULL, 0, &count);
  *list = NULL;
  if (status != STST_ERROR_BUFFER) return status;
  handles = (stst_frame *)malloc(count * sizeof *handles);
  if (!handles) return STST_ERROR_MEMORY;
  status = stst_subsumed_subgoals(stst_yt_space, producer->handle, handles, count, &count);
  while (status == STST_OK && count > 0) {
    sg_fr_ptr sg_fr = stst_yt_frame_of(handles[--count]);
    sg_fr->next_subsumed = *list;
    *list = sg_fr;
  }
  free(handles);
  return status;
}

/* Converting is never required, so a failure to list costs only time. */
STST_YT_APART void stst_yt_offer_conversion(sg_fr_ptr producer) {
  sg_fr_ptr sg_fr;
  stst_yt_list_subsumed(producer, &sg_fr);
  for (; sg_fr; sg_fr = sg_fr->next_subsumed) {
    if (!sg_fr->subsumer || sg_fr->subsumer->state != complete) {
      stst_yt_set_subsumer(sg_fr, producer);
    }
  }
}

sg_fr_ptr subsumed_subgoals(sg_fr_ptr producer) {
  sg_fr_ptr list = NULL;
  stst_status status = producer->handle ? stst_yt_list_subsumed(producer, &list) : STST_OK;
  if (status < 0) stst_yt_raise(status, stst_status_text(status));
  return list;
}

int convert_subgoal(sg_fr_ptr sg_fr, sg_fr_ptr producer) {
  stst_status status;
  if (!sg_fr->running || !producer->handle) return 0;
  status = stst_convert(stst_yt_space, sg_fr->handle, producer->handle);
  if (status == STST_ERROR_STATE) return 0;
  stst_yt_check(status);
  stst_yt_converted(sg_fr);
  sg_fr->producer = producer;
  if (producer->state == complete) sg_fr->state = complete;
  return 1;
}

/* What a node is whose generator no longer runs. */
STST_YT_APART node_resolution stst_yt_resolve(sg_fr_ptr sg_fr) {
  stst_call_info call;
  if (sg_fr->abolished) return RESOLVE_LOADER;

  /* The caller may have had more stored answers since the conversion. */
  if (sg_fr->converted_at && sg_fr->converted_at != sg_fr->try_answer && sg_fr->caller) {
    sg_fr->caller->last_answer = sg_fr->converted_at = sg_fr->try_answer;
  }
  stst_yt_check(stst_restart(stst_yt_space, sg_fr->handle, &call));
  sg_fr->tab_ent->changes++;
  sg_fr->state = call.role == STST_LOADER ? complete : evaluating;
  if (call.role == STST_LOADER) return RESOLVE_LOADER;
  if (call.role == STST_CONSUMER) {
    sg_fr->producer = stst_yt_frame_of(call.producer);
    return RESOLVE_CONSUMER;
  }
  sg_fr->running = 1;
  sg_fr->producer = sg_fr;
  stst_yt_name(sg_fr, sg_fr->handle);
  return RESOLVE_FIRST_CLAUSE;
}

node_resolution retroactive_resolution(sg_fr_ptr sg_fr) {
  if (sg_fr->subsumer) {
    convert_subgoal(sg_fr, sg_fr->subsumer);
    stst_yt_set_subsumer(sg_fr, NULL);
  }
  return sg_fr->running ? RESOLVE_NEXT_CLAUSE : stst_yt_resolve(sg_fr);
}
