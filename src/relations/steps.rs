//! What is left to do in an evaluation.

use super::values::keep;
use super::*;
use crate::api::{Cursor, Frame, Generator, Symbol, Value};

/// What is asked of a relation: a key's values or, of an index, a group's keys and values.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    Key(Word),
    Group(Word),
}

impl Goal {
    /// The reverse of `arguments`.
    pub(super) fn of(arguments: &[Symbol]) -> Self {
        match arguments[arguments.len() - 2] {
            key if matches!(key.value(), Value::Variable(_)) => Self::Group(keep(&arguments[0])),
            key => Self::Key(keep(&key)),
        }
    }

    /// The arguments of its call, and how many of them are used.
    #[inline]
    pub(super) fn arguments(
        self,
        definition: &Definition,
        values: &mut Values,
    ) -> ([Word; 3], usize) {
        let [first, second] = [0, 1].map(|number| Value::Variable(number).into());
        match (self, &definition.group) {
            (Self::Key(key), None) => ([key, first, first], 2),
            (Self::Key(key), Some(group)) => ([group(key, values), key, first], 3),
            (Self::Group(group), _) => ([group, first, second], 3),
        }
    }
}

type Each<'a> = dyn Fn(&[Word], &mut Evaluation<'a>, &[Definition<'a>]) + 'a;
type Collect<'a> = dyn FnOnce(Vec<Word>, &mut Evaluation<'a>, &[Definition<'a>]) + 'a;

/// The rest of a rule, after a call.
pub(super) enum Then<'a> {
    Include,
    /// It gets some answers at a time.
    Each(Box<Each<'a>>),
    Collect(Box<Collect<'a>>),
}

impl Then<'_> {
    pub(super) fn collects(&self) -> bool {
        matches!(self, Self::Collect(_))
    }
}

/// Whose rule is running.
#[derive(Clone, Copy)]
pub(super) enum Owner {
    Query,
    Subgoal {
        generator: Generator,
        frame: Frame,
        relation: u32,
        width: u32,
    },
    /// A step of the loop that keeps monotonic tables up.
    Update {
        relation: u32,
    },
}

impl Owner {
    pub(super) fn generator(self) -> Option<Generator> {
        match self {
            Self::Query => None,
            Self::Subgoal { generator, .. } => Some(generator),
            Self::Update { .. } => Some(Generator::update()),
        }
    }
}

pub(super) struct Continuation<'a> {
    pub(super) owner: Owner,
    pub(super) then: Then<'a>,
}

pub(super) enum Step<'a> {
    Call { relation: usize, goal: Goal, rest: Continuation<'a> },
    Read { cursor: Cursor, rest: Continuation<'a> },
    Loop(Generator),
    Updates,
}

pub(super) enum Fault {
    NotStratified,
    Tables(api::Error),
}

impl From<api::Error> for Fault {
    fn from(error: api::Error) -> Self {
        Self::Tables(error)
    }
}

pub(super) type Outcome<T = ()> = Result<T, Fault>;

/// The continuations that the engine has a word for.
#[derive(Default)]
pub(super) struct Suspended<'a> {
    pub(super) places: Vec<Option<Continuation<'a>>>,
    free: Vec<u64>,
}

impl<'a> Suspended<'a> {
    /// Keeps a continuation if `offer` says that its word was taken.
    pub(super) fn add(
        &mut self,
        rest: Continuation<'a>,
        offer: impl FnOnce(u64) -> api::Result<bool>,
    ) -> Outcome {
        if offer(self.free.last().copied().unwrap_or(self.places.len() as u64))? {
            match self.free.pop() {
                Some(word) => self.places[word as usize] = Some(rest),
                None => self.places.push(Some(rest)),
            }
        }
        Ok(())
    }

    pub(super) fn remove(&mut self, word: u64) {
        self.places[word as usize] = None;
        self.free.push(word);
    }
}
