//! Looking up pairs that can only be found all together.

use super::evaluation::Then;
use super::*;
use hashbrown::DefaultHashBuilder;
use std::hash::BuildHasher;

/// Under `Upkeep::Monotonic`, pairs are sorted by so many bits of their key's hash, two at a time.
const BITS: u32 = 16;

impl<'a> Program<'a> {
    /// The relation that gives each key the values that it is paired with. It is for rules that
    /// cannot start from their key: all the pairs are found once, and each goes to who waits for it.
    pub fn index<K: Data, V: Data, Kind: 'a>(
        &mut self,
        pairs: Relation<(), (K, V), Kind>,
    ) -> Relation<K, V, Indexed> {
        match self.evaluation.upkeep {
            Upkeep::Monotonic => self.index_by_hash(pairs),
            _ => self.index_by_subsumption(pairs),
        }
    }

    /// The first key's call makes the call of every key, which subsumes it and all later ones.
    fn index_by_subsumption<K: Data, V: Data, Kind>(
        &mut self,
        pairs: Relation<(), (K, V), Kind>,
    ) -> Relation<K, V, Indexed> {
        let (pairs, unit) = (pairs.among(&self.definitions), self.evaluation.values.word(()));
        let index = self.add(
            Mode::Retroactive,
            Configuration { frameless_loaders: true, ..Default::default() },
        );
        let number = index.number as usize;
        let split = |words: &[Word], evaluation: &mut Evaluation, _: &[Definition]| {
            for &word in words {
                let (key, value): (K, V) = evaluation.values.get(word);
                let words = [evaluation.values.word(key), evaluation.values.word(value)];
                evaluation.answers.extend(words.map(values::symbol));
            }
        };
        self.definitions[number].clauses.push(Box::new(move |key, evaluation, _| match key {
            None => evaluation.ask(pairs, Some(unit), Then::Each(Box::new(split))),
            Some(key) => {
                let select = Then::Each(Box::new(move |words, evaluation, _| {
                    let own = words.chunks(2).filter(|pair| pair[0] == key);
                    evaluation.answers.extend(own.map(|pair| values::symbol(pair[1])));
                }));
                evaluation.ask(number, None, select);
            }
        }));
        index
    }

    /// A subsuming table is evaluated again after a change, so here pairs go down a tree of parts.
    fn index_by_hash<K: Data, V: Data, Kind: 'a>(
        &mut self,
        pairs: Relation<(), (K, V), Kind>,
    ) -> Relation<K, V, Indexed> {
        // A part's key is the leading bits of its hashes, after a 1.
        let hasher = DefaultHashBuilder::default();
        let leaf = move |key: &K| (hasher.hash_one(key) >> (64 - BITS)) as u32 | 1 << BITS;
        let (parts, index) = (self.relation(), self.add(Mode::Variant, Configuration::default()));
        self.add_clause(parts, move |part: u32, rule| match part {
            1 => rule.include(pairs, ()),
            _ => rule.each(parts, part >> 2, move |pair: (K, V), rule| {
                if leaf(&pair.0) >> (BITS - part.ilog2()) == part {
                    rule.answer(pair);
                }
            }),
        });
        self.add_clause(index, move |key: K, rule| {
            rule.each(parts, leaf(&key), move |(other, value), rule| {
                if other == key {
                    rule.answer(value);
                }
            });
        });
        index
    }
}
