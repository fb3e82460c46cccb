//! What a rule can do. Its requests are noted and served later, so no rule calls another.

use super::*;

/// A running rule, which gives values of type `V` to one key.
pub struct Rule<'r, 'a, V> {
    evaluation: &'r mut Evaluation<'a>,
    definitions: &'r [Definition<'a>],
    values: PhantomData<fn(V)>,
}

impl<'r, 'a, V: Data> Rule<'r, 'a, V> {
    pub(super) fn new(
        evaluation: &'r mut Evaluation<'a>,
        definitions: &'r [Definition<'a>],
    ) -> Self {
        Self { evaluation, definitions, values: PhantomData }
    }

    /// Gives the key a value.
    #[inline]
    pub fn answer(&mut self, value: V) {
        let word = self.evaluation.values.word(value);
        self.evaluation.answers.push(word);
    }

    /// Gives the key every value that a relation has for another key. It is faster than
    /// [`Rule::each`] with [`Rule::answer`].
    #[inline]
    pub fn include<K: Data, Kind>(&mut self, relation: Relation<K, V, Kind>, key: K) {
        match self.fixed_facts(relation, &key) {
            Some(facts) => facts.iter().for_each(|value| self.answer(value.clone())),
            None => self.ask(relation, key, Then::Include),
        }
    }

    /// Goes on with each value that a relation has for a key, whenever that is found.
    #[inline]
    pub fn each<K: Data, W: Data, Kind>(
        &mut self,
        relation: Relation<K, W, Kind>,
        key: K,
        then: impl Fn(W, &mut Rule<'_, 'a, V>) + 'a,
    ) {
        if let Some(facts) = self.fixed_facts(relation, &key) {
            return facts.iter().for_each(|value| then(value.clone(), self));
        }
        let then = Then::Each(Box::new(move |words, evaluation, definitions| {
            let mut rule = Rule::new(evaluation, definitions);
            words.iter().for_each(|&word| then(rule.evaluation.values.get(word), &mut rule));
        }));
        self.ask(relation, key, then);
    }

    /// Goes on once with all the values that a relation has for a key, as to count them. They must
    /// not depend on what this gives, or the question ends in [`Error::NotStratified`].
    pub fn collect<K: Data, W: Data, Kind>(
        &mut self,
        relation: Relation<K, W, Kind>,
        key: K,
        then: impl FnOnce(Vec<W>, &mut Rule<'_, 'a, V>) + 'a,
    ) {
        let then = Then::Collect(Box::new(move |words, evaluation, definitions| {
            then(evaluation.values.all(&words), &mut Rule::new(evaluation, definitions));
        }));
        self.ask(relation, key, then);
    }

    /// Goes on if a relation has no value for a key. It is a kind of [`Rule::collect`].
    pub fn unless<K: Data, W: Data, Kind>(
        &mut self,
        relation: Relation<K, W, Kind>,
        key: K,
        then: impl FnOnce(&mut Rule<'_, 'a, V>) + 'a,
    ) {
        self.collect(relation, key, |values, rule| {
            if values.is_empty() {
                then(rule);
            }
        });
    }

    pub(super) fn include_facts<K: Data>(&mut self, facts: Facts<K, V>, key: &K) {
        self.facts(facts, key).into_iter().flatten().for_each(|value| self.answer(value.clone()));
    }

    #[inline]
    fn facts<K: Data, W: Data, Kind>(
        &self,
        relation: Relation<K, W, Kind>,
        key: &K,
    ) -> Option<&'r [W]> {
        let store = self.definitions[relation.among(self.definitions)].facts.as_ref()?;
        Some(store.downcast_ref::<Store<K, W>>()?.get(key))
    }

    /// Facts that can be read at once, since nobody need know who read them.
    #[inline]
    fn fixed_facts<K: Data, W: Data, Kind>(
        &self,
        relation: Relation<K, W, Kind>,
        key: &K,
    ) -> Option<&'r [W]> {
        (self.evaluation.upkeep == Upkeep::Never).then(|| self.facts(relation, key))?
    }

    #[inline]
    fn ask<K: Data, W, Kind>(&mut self, relation: Relation<K, W, Kind>, key: K, then: Then<'a>) {
        let (relation, key) = (relation.among(self.definitions), self.evaluation.values.word(key));
        self.evaluation.ask(relation, Goal::Key(key), then);
    }
}
