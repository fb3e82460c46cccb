//! Tabled relations for Rust programs, defined by closures over your own types.
//!
//! A [`Relation`] gives each key a set of values. Its rules may use any relation, itself too, to any
//! depth and in cycles. A question evaluates only what it needs, and that is kept for the next.
//! `docs/rust.md` has a tour.

mod evaluation;
mod facts;
mod hooks;
mod index;
mod rule;
mod steps;
mod values;

pub use crate::api::Upkeep;
pub use rule::Rule;
pub use values::Data;

use crate::api::{
    self, ArgumentMode, Change, Configuration, Engine, Format, Mode, Statistics, Table,
};
use evaluation::Evaluation;
use facts::Store;
use hooks::Names;
use std::any::Any;
use std::fmt;
use std::marker::PhantomData;
use std::panic::Location;
use steps::{Goal, Then};
use values::{Values, Word};

/// Marks a relation that rules define.
pub enum Derived {}
/// Marks a relation whose facts are inserted and removed.
pub enum Given {}
/// Marks a relation from [`Program::index`].
pub enum Indexed {}

/// A relation of one [`Program`], from keys to sets of values. Use tuples for several columns.
pub struct Relation<K, V, Kind = Derived> {
    number: u32,
    table: Table,
    types: PhantomData<fn(K, Kind) -> V>,
}

/// A relation whose facts are inserted and removed.
pub type Facts<K, V> = Relation<K, V, Given>;

impl<K, V, Kind> Clone for Relation<K, V, Kind> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K, V, Kind> Copy for Relation<K, V, Kind> {}

impl<K, V, Kind> Relation<K, V, Kind> {
    /// Its place among a program's definitions.
    #[inline]
    fn among(self, definitions: &[Definition]) -> usize {
        let ours = definitions.get(self.number as usize).is_some_and(|it| it.table == self.table);
        assert!(ours, "the relation belongs to another program");
        self.number as usize
    }
}

/// Why a question has no answer. The program stays usable.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// [`Rule::collect`] or [`Rule::unless`] was asked about a key that depends on its outcome.
    NotStratified,
    /// The tables refused, as at the memory limit; with the message.
    Tables(api::Error, String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::NotStratified => "a rule collects or negates values that depend on that rule",
            Self::Tables(_, message) => message,
        })
    }
}

impl std::error::Error for Error {}

/// A rule without its types.
type Clause<'a> = Box<dyn Fn(Goal, &mut Evaluation<'a>, &[Definition<'a>]) + 'a>;
type Join<'a> = Box<dyn Fn(Word, Word, &mut Values) -> Word + 'a>;
type Grouping<'a> = Box<dyn Fn(Word, &mut Values) -> Word + 'a>;

/// A relation without its types.
struct Definition<'a> {
    table: Table,
    clauses: Vec<Clause<'a>>,
    /// A `Store`, which its one clause reads.
    facts: Option<Box<dyn Any>>,
    join: Option<Join<'a>>,
    /// Of an index: the group of a key.
    group: Option<Grouping<'a>>,
}

/// Relations, their facts and rules, and what has been found so far. Rules may borrow for `'a`.
///
/// Its methods panic if they are given a relation of another program.
pub struct Program<'a> {
    definitions: Vec<Definition<'a>>,
    names: Names,
    evaluation: Evaluation<'a>,
}

impl Default for Program<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a> Program<'a> {
    /// A program whose facts seldom change: a change forgets all that was found.
    pub fn new() -> Self {
        Self::with_upkeep(Upkeep::Never)
    }

    /// A program that follows changes as `upkeep` says. The answers are the same with each.
    pub fn with_upkeep(upkeep: Upkeep) -> Self {
        let names = Names::default();
        Self { definitions: vec![], evaluation: Evaluation::new(upkeep, names.clone()), names }
    }

    #[track_caller]
    fn add<K, V, Kind>(
        &mut self,
        arity: u32,
        mode: Mode,
        how: Configuration,
    ) -> Relation<K, V, Kind> {
        let Evaluation { engine, upkeep, .. } = &mut self.evaluation;
        let number = self.definitions.len() as u32;
        let dynamic = how.dynamic && *upkeep != Upkeep::Never;
        let declare = |engine: &mut Engine| {
            let table = engine.new_table(number.into(), arity, mode)?;
            engine.configure(table, Configuration { upkeep: *upkeep, dynamic, ..how })?;
            engine.set_word(table, number.into()).map(|()| table)
        };
        let table = declare(engine).expect("room for another relation");
        self.names.lock().push(Location::caller());
        self.definitions.push(Definition {
            table,
            clauses: vec![],
            facts: None,
            join: None,
            group: None,
        });
        Relation { number, table, types: PhantomData }
    }

    /// A relation without facts.
    #[track_caller]
    pub fn facts<K: Data, V: Data>(&mut self) -> Facts<K, V> {
        let facts =
            self.add(2, Mode::Variant, Configuration { dynamic: true, ..Default::default() });
        self.definitions[facts.number as usize].facts = Some(Box::new(Store::<K, V>::default()));
        self.add_clause(facts, move |key, rule| rule.include_facts(facts, &key));
        facts
    }

    /// A relation without rules, which keeps every value that it is given.
    #[track_caller]
    pub fn relation<K: Data, V: Data>(&mut self) -> Relation<K, V> {
        self.add(2, Mode::Variant, Configuration::default())
    }

    /// A relation that keeps the least value of each key. Integers are tried least first, so a
    /// shortest path costs about what Dijkstra's algorithm does.
    #[track_caller]
    pub fn least<K: Data, V: Data + Ord>(&mut self) -> Relation<K, V> {
        if values::is_integer::<V>() { self.moded(ArgumentMode::Min) } else { self.lattice(V::min) }
    }

    /// A relation that keeps the greatest value of each key.
    #[track_caller]
    pub fn greatest<K: Data, V: Data + Ord>(&mut self) -> Relation<K, V> {
        if values::is_integer::<V>() { self.moded(ArgumentMode::Max) } else { self.lattice(V::max) }
    }

    /// A relation that keeps one value for each key: the join of all, such as their union. The order
    /// of joining, and joining a value twice, must not matter.
    #[track_caller]
    pub fn lattice<K: Data, V: Data>(&mut self, join: impl Fn(V, V) -> V + 'a) -> Relation<K, V> {
        let relation = self.moded(ArgumentMode::Lattice);
        self.definitions[relation.number as usize].join =
            Some(Box::new(move |old, new, values| {
                values.word(join(values.get(old), values.get(new)))
            }));
        relation
    }

    #[track_caller]
    fn moded<K, V>(&mut self, mode: ArgumentMode) -> Relation<K, V> {
        let argument_modes = &[ArgumentMode::Index, mode];
        self.add(2, Mode::Variant, Configuration { argument_modes, ..Default::default() })
    }

    /// Adds a rule, which is run once for each key that is needed. It must give the same values
    /// whenever the relations that it reads are the same.
    pub fn define<K: Data, V: Data>(
        &mut self,
        relation: Relation<K, V>,
        rule: impl Fn(K, &mut Rule<'_, 'a, V>) + 'a,
    ) {
        self.evaluation.forget();
        self.add_clause(relation, rule);
    }

    fn add_clause<K: Data, V: Data, Kind>(
        &mut self,
        relation: Relation<K, V, Kind>,
        rule: impl Fn(K, &mut Rule<'_, 'a, V>) + 'a,
    ) {
        let number = relation.among(&self.definitions);
        self.definitions[number].clauses.push(Box::new(move |goal, evaluation, definitions| {
            let Goal::Key(key) = goal else { unreachable!("only an index has groups") };
            rule(evaluation.values.get(key), &mut Rule::new(evaluation, definitions));
        }));
    }

    /// Adds a fact, and says whether it is new.
    pub fn insert<K: Data, V: Data>(&mut self, facts: Facts<K, V>, key: K, value: V) -> bool {
        let new = self.store(facts).insert(&key, &value);
        if new {
            self.evaluation.change(facts.table, (key, value), Change::Added);
        }
        new
    }

    /// Removes a fact, and says whether it was there.
    pub fn remove<K: Data, V: Data>(&mut self, facts: Facts<K, V>, key: K, value: V) -> bool {
        let fact = (key, value);
        let old = self.store(facts).remove(&fact);
        if old {
            self.evaluation.change(facts.table, fact, Change::Removed);
        }
        old
    }

    fn store<K: Data, V: Data>(&mut self, facts: Facts<K, V>) -> &mut Store<K, V> {
        let number = facts.among(&self.definitions);
        let store = self.definitions[number].facts.as_mut().and_then(|it| it.downcast_mut());
        store.expect("facts have a store of their types")
    }

    /// The values of a key, in no particular order. If a rule panics, the program stays usable.
    pub fn query<K: Data, V: Data, Kind>(
        &mut self,
        relation: Relation<K, V, Kind>,
        key: K,
    ) -> Result<Vec<V>, Error> {
        self.evaluation.drop_unused_values();
        let (relation, key) = (relation.among(&self.definitions), self.evaluation.values.word(key));
        let words = self.evaluation.query(&self.definitions, relation, key)?;
        Ok(self.evaluation.values.all(&words))
    }

    /// Limits the memory of the tables, without the facts and the values that are not integers.
    pub fn set_memory_limit(&mut self, bytes: Option<usize>) {
        self.evaluation.engine.set_memory_limit(bytes);
    }

    /// Sets a soft bound on the same memory. Past it the least used keys are forgotten, and are
    /// evaluated again when they are needed. Values that are not integers are dropped too, from
    /// time to time and with all that was found.
    pub fn set_memory_budget(&mut self, bytes: Option<usize>) {
        self.evaluation.spare_values = bytes.map(|bytes| bytes / 32);
        self.evaluation.engine.set_memory_budget(bytes).expect("memory to count the uses of keys");
    }

    /// The tables as text, largest first. A relation is named by the line that made it.
    pub fn report(&self) -> String {
        let (names, mut text) = (self.names.lock().clone(), vec![]);
        let write = |piece: &[u8]| (text.extend(piece), true).1;
        let engine = &self.evaluation.engine;
        let written = engine.report(
            Format::Text,
            |row, name| write!(name, "{}", names[row.name as usize]).is_ok(),
            write,
        );
        written.map_or_else(|error| error.to_string(), |()| String::from_utf8_lossy(&text).into())
    }

    /// The sizes and counts of all tables.
    pub fn statistics(&self) -> Statistics {
        self.evaluation.engine.statistics(None).expect("no handle is given")
    }
}
