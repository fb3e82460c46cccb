//! Looking up pairs that can only be found a group at a time.

use super::*;
use hashbrown::DefaultHashBuilder;
use std::hash::BuildHasher;

/// Under `Upkeep::Monotonic`, pairs are sorted by so many bits of their key's hash, two at a time.
const BITS: u32 = 16;

impl<'a> Program<'a> {
    /// The relation that gives each key the values that it is paired with. It is for rules that
    /// cannot start from their key. `group` says under which key of `pairs` a key's pairs are found,
    /// such as `()` for all. A group is found once, and each pair goes to the rules that wait for it.
    #[track_caller]
    pub fn index<G: Data, K: Data, V: Data, Kind: 'a>(
        &mut self,
        pairs: Relation<G, (K, V), Kind>,
        group: impl Fn(&K) -> G + 'a,
    ) -> Relation<K, V, Indexed> {
        match self.evaluation.upkeep {
            Upkeep::Monotonic => self.index_by_hash(pairs, group),
            _ => self.index_by_subsumption(pairs, group),
        }
    }

    /// The table's arguments are the group, the key and the value. The call of a group's first key
    /// makes the call of the whole group, which subsumes it and all later ones.
    #[track_caller]
    fn index_by_subsumption<G: Data, K: Data, V: Data, Kind>(
        &mut self,
        pairs: Relation<G, (K, V), Kind>,
        group: impl Fn(&K) -> G + 'a,
    ) -> Relation<K, V, Indexed> {
        let how = Configuration { frameless_loaders: true, ..Default::default() };
        let (pairs, index) = (pairs.among(&self.definitions), self.add(3, Mode::Retroactive, how));
        let number = index.number as usize;
        let split = |words: &[Word], evaluation: &mut Evaluation, _: &[Definition]| {
            for &word in words {
                let (key, value): (K, V) = evaluation.values.get(word);
                let words = [evaluation.values.word(key), evaluation.values.word(value)];
                evaluation.answers.extend(words);
            }
        };
        let definition = &mut self.definitions[number];
        definition.group = Some(Box::new(move |key, values| values.word(group(&values.get(key)))));
        definition.clauses.push(Box::new(move |goal, evaluation, definitions| match goal {
            Goal::Group(group) => {
                evaluation.ask(pairs, Goal::Key(group), Then::Each(Box::new(split)))
            }
            Goal::Key(key) => {
                let select = Then::Each(Box::new(move |words, evaluation, _| {
                    let own = words.chunks(2).filter(|pair| pair[0] == key);
                    evaluation.answers.extend(own.map(|pair| pair[1]));
                }));
                let group = definitions[number].group.as_ref().expect("it was just set");
                let group = group(key, &mut evaluation.values);
                evaluation.ask(number, Goal::Group(group), select);
            }
        }));
        index
    }

    /// A subsuming table is evaluated again after a change, so here pairs go down a tree of parts.
    #[track_caller]
    fn index_by_hash<G: Data, K: Data, V: Data, Kind: 'a>(
        &mut self,
        pairs: Relation<G, (K, V), Kind>,
        group: impl Fn(&K) -> G + 'a,
    ) -> Relation<K, V, Indexed> {
        // A part is named by the leading bits of its hashes, after a 1.
        let hasher = DefaultHashBuilder::default();
        let leaf = move |key: &K| (hasher.hash_one(key) >> (64 - BITS)) as u32 | 1 << BITS;
        let (parts, index) =
            (self.relation(), self.add(2, Mode::Variant, Configuration::default()));
        self.add_clause(parts, move |(group, part): (G, u32), rule| match part {
            1 => rule.include(pairs, group),
            _ => rule.each(parts, (group, part >> 2), move |pair: (K, V), rule| {
                if leaf(&pair.0) >> (BITS - part.ilog2()) == part {
                    rule.answer(pair);
                }
            }),
        });
        self.add_clause(index, move |key: K, rule| {
            rule.each(parts, (group(&key), leaf(&key)), move |(other, value), rule| {
                if other == key {
                    rule.answer(value);
                }
            });
        });
        index
    }
}
