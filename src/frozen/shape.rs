//! Shapes. All calls of one shape share an index, and differ only in their keys.

use super::encode::{ABSENT, Node, is_absent};
use super::format::*;
use crate::arena::{Buf, Heap, Stack};
use crate::error::Result;
use crate::term::STST_VARIABLE;
use std::ops::Range;

/// One symbol of a shape, in prefix order.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Step {
    Hole,
    NewVariable,
    OldVariable(u64),
    Functor { symbol: u64, arity: u32 },
}

impl Step {
    pub(super) fn code(self) -> u64 {
        match self {
            Self::Hole => 0,
            Self::NewVariable => 1,
            Self::OldVariable(number) => 2 * number + 2,
            Self::Functor { symbol, .. } => 2 * symbol + 3,
        }
    }

    /// A code does not hold the arity, which is given as 0.
    pub(super) fn from_code(code: u64) -> Self {
        match code {
            0 => Self::Hole,
            1 => Self::NewVariable,
            _ if code.is_multiple_of(2) => Self::OldVariable(code / 2 - 1),
            _ => Self::Functor { symbol: code / 2 - 1, arity: 0 },
        }
    }
}

pub(super) fn codes(steps: &[Step]) -> impl Iterator<Item = u64> + Clone {
    steps.iter().map(|step| step.code())
}

/// How many of the first terms are ground. Where rows are sorted, those need no index.
pub(super) fn leading_holes(steps: &[Step]) -> usize {
    steps.iter().take_while(|&&step| step == Step::Hole).count()
}

/// Some terms of a call, parted into their shape and their keys.
pub(super) struct Pattern {
    steps: Stack<Step, 8>,
    keys: Stack<Word, 8>,
}

impl Pattern {
    #[inline]
    pub(super) fn of(nodes: &[Node], terms: impl Iterator<Item = usize>) -> Result<Self> {
        let (mut steps, mut keys, mut variables) = (Stack::new(), Stack::new(), 0);
        for first in terms {
            let mut at = first;
            while at < nodes[first].end {
                let Node { token, word, functor, end } = nodes[at];
                at += 1;
                steps.push(if is_ground(word) {
                    keys.push(word)?;
                    at = end;
                    Step::Hole
                } else if token.kind != STST_VARIABLE {
                    Step::Functor { symbol: functor, arity: token.size }
                } else if token.value < variables {
                    Step::OldVariable(token.value)
                } else {
                    variables += 1;
                    Step::NewVariable
                })?;
            }
        }
        Ok(Self { steps, keys })
    }

    pub(super) fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// Its steps without the new variables at the end, which match anything.
    pub(super) fn trimmed(&self) -> &[Step] {
        let last = self.steps.iter().rposition(|&step| step != Step::NewVariable);
        &self.steps[..last.map_or(0, |last| last + 1)]
    }

    /// `None` if the file lacks one of them or one of its functors, so that no row matches.
    pub(super) fn keys(&self) -> Option<&[Word]> {
        let unknown = |step: &Step| matches!(step, Step::Functor { symbol: ABSENT, .. });
        let absent = self.keys.iter().any(|&key| is_absent(key)) || self.steps.iter().any(unknown);
        (!absent).then_some(&self.keys)
    }
}

/// The ground rows of a group, and the compound terms in them.
pub(super) trait Rows {
    fn columns(&self) -> usize;
    fn word(&self, row: u64, column: usize) -> Result<Word>;
    /// An element of the array of compound terms.
    fn part(&self, position: u64) -> Result<u64>;
}

/// Matches rows with a trimmed shape.
pub(super) struct Matcher {
    pending: Buf<Word>,
    keys: Buf<Word>,
    bindings: Buf<Word>,
}

impl Matcher {
    pub(super) fn new(heap: &Heap) -> Self {
        Self { pending: Buf::new(heap), keys: Buf::new(heap), bindings: Buf::new(heap) }
    }

    /// What the last row that matched has in the holes.
    pub(super) fn keys(&self) -> &[Word] {
        &self.keys
    }

    /// What it has for the variables.
    pub(super) fn bindings(&self) -> &[Word] {
        &self.bindings
    }

    pub(super) fn matches(&mut self, steps: &[Step], rows: &impl Rows, row: u64) -> Result<bool> {
        self.keys.clear();
        self.bindings.clear();
        self.pending.clear();
        let (mut columns, mut steps) = (0..rows.columns(), steps.iter());
        loop {
            let word = match self.pending.pop() {
                Some(word) => word,
                None => match columns.next() {
                    Some(column) => rows.word(row, column)?,
                    None => return Ok(true),
                },
            };
            match *steps.next().unwrap_or(&Step::NewVariable) {
                Step::Hole => self.keys.push(word)?,
                Step::NewVariable => self.bindings.push(word)?,
                Step::OldVariable(number) if self.bindings.get(number as usize) == Some(&word) => {}
                Step::OldVariable(_) => return Ok(false),
                Step::Functor { symbol, arity } => {
                    let (tag, position) = parts(word);
                    if tag != GROUND_COMPOUND || rows.part(position)? != symbol {
                        return Ok(false);
                    }
                    for argument in (1..=u64::from(arity)).rev() {
                        self.pending.push(rows.part(position + argument)?)?;
                    }
                }
            }
        }
    }
}

/// Builds an index: the rows that match a trimmed shape, in the order of the hashes of their keys.
pub(super) fn index(steps: &Buf<Step>, rows: &impl Rows, range: Range<u64>) -> Result<Buf<u32>> {
    let (mut hashed, mut matcher) = (Buf::new(steps.heap()), Matcher::new(steps.heap()));
    for row in range {
        if matcher.matches(steps, rows, row)? {
            hashed.push((hash_words(matcher.keys()), row as u32))?;
        }
    }
    hashed.sort_unstable();
    let mut index = Buf::new(steps.heap());
    index.reserve(hashed.len())?;
    hashed.iter().for_each(|&(_, row)| index.push_reserved(row));
    Ok(index)
}
