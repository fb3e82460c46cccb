#include "places.h"

atom_t template_name;

void install_places(void) { template_name = PL_new_atom("ret"); }

static inline size_t arity_of(const stst_token *token) {
  return token->kind == STST_FUNCTOR ? token->size : 0;
}

static inline bool is_new_variable(const stst_token *token, const places *found) {
  return token->kind == STST_VARIABLE && token->value == found->count;
}

static inline bool add_place(places *found, size_t argument, size_t inner) {
  if (found->count == MOST_PLACES || argument > UINT8_MAX || inner > UINT8_MAX) return false;
  found->at[found->count].argument = argument;
  found->at[found->count++].inner = inner;
  return true;
}

bool find_places(const token_array *call, places *found) {
  const stst_token *token = call->items, *end = token + call->length;
  *found = (places){0};
  while (end > token && end[-1].kind != STST_VARIABLE) end--;
  for (size_t argument = 1; token < end; argument++) {
    if (is_new_variable(token, found) && !add_place(found, argument, 0)) return false;
    for (size_t inner = 1, arity = arity_of(token++); inner <= arity; inner++) {
      if (is_new_variable(token, found) && !add_place(found, argument, inner)) return false;
      for (size_t left = arity_of(token++); left > 0; left += arity_of(token++) - 1)
        if (is_new_variable(token, found)) return false;
    }
  }
  return true;
}

bool template_places(term_t template, places *found) {
  size_t arity;
  if (!PL_get_name_arity_sz(template, NULL, &arity)) return PL_type_error("callable", template);
  *found = (places){.count = arity, .in_template = true};
  return true;
}

static inline void get_variable(const places *places, size_t number, term_t term, term_t variable) {
  if (places->in_template) {
    _PL_get_arg_sz(number + 1, term, variable);
    return;
  }
  _PL_get_arg_sz(places->at[number].argument, term, variable);
  if (places->at[number].inner) _PL_get_arg_sz(places->at[number].inner, variable, variable);
}

bool put_template(converter *converter, const places *places, term_t term, term_t template) {
  if (places->in_template) return PL_put_term(template, term);
  if (places->count == 0) return PL_put_atom(template, template_name);
  term_t variables = PL_new_term_refs(places->count);
  if (!variables) return false;
  for (size_t i = 0; i < places->count; i++) get_variable(places, i, term, variables + i);
  return PL_cons_functor_v(template, functor_of(&converter->cells, template_name, places->count),
                           variables);
}

bool put_wanted(converter *converter, const places *places, term_t term, term_t wanted) {
  if (places->count != 1) return put_template(converter, places, term, wanted);
  get_variable(places, 0, term, wanted);
  return true;
}

bool put_variables(converter *converter, const token_array *call, term_t goal, term_t template) {
  places found;
  if (find_places(call, &found)) return put_template(converter, &found, goal, template);
  term_t terms = PL_new_term_refs(2);
  return terms && PL_put_term(terms, goal) &&
         PL_call_predicate(NULL, PL_Q_NODEBUG | PL_Q_PASS_EXCEPTION,
                           PL_predicate("answer_template", 2, "stst"), terms) &&
         PL_put_term(template, terms + 1);
}

static bool bind_terms(converter *converter, const places *places, size_t first, term_t term,
                       term_t variable, const stst_token **tokens) {
  term_t values = PL_new_term_ref();
  if (!values || !put_compound(converter, values, template_name, places->count - first, tokens))
    return false;
  for (size_t i = first; i < places->count; i++) {
    get_variable(places, i, term, variable);
    if (!PL_unify_arg_sz(i - first + 1, values, variable)) return false;
  }
  return true;
}

/* Constants are bound as they come. From the first other term on, the rest is built at once. */
bool bind_answer(converter *converter, const places *places, term_t term,
                 const stst_token **tokens) {
  if (places->count == 0) return true;
  term_t variable = PL_new_term_ref();
  if (!variable) return false;
  for (size_t i = 0; i < places->count; i++, ++*tokens) {
    stst_token token = **tokens;
    if (token.kind != STST_ATOM && token.kind != STST_INTEGER)
      return bind_terms(converter, places, i, term, variable, tokens);
    get_variable(places, i, term, variable);
    if (token.kind == STST_ATOM ? !PL_unify_atom(variable, token.value)
                                : !PL_unify_int64(variable, stst_integer_value(token)))
      return false;
  }
  return true;
}
