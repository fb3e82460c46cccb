//! The time-stamped answer trie of every mode: a log of rows, whose order is their timestamps,
//! and levels that tell a new row from a repeat. Retrieval is in `index`.

use super::levels::Levels;
use crate::arena::{Boxed, Buf, Heap, NONE, boxed};
use crate::error::{Error, Limit, Result};
use crate::term::{Term, Terms, all_ground, same};

/// The most answers in one answer trie.
pub const STST_MAX_ANSWERS: u32 = 1073741823;

/// Up to this many rows are searched one by one, and need no levels.
const FEW_ROWS: u32 = 8;

struct Grown {
    log: Buf<Term>,
    levels: Option<Levels>,
}

/// Most subgoals have an answer or two, which cost no allocation.
enum Body {
    Inline([Term; 2]),
    Grown(Boxed<Grown>),
}

pub(crate) struct AnswerTrie {
    body: Body,
    width: u32,
    len: u32,
    first_open: u32,
}

impl AnswerTrie {
    pub(crate) fn new(width: u32) -> Self {
        Self { body: Body::Inline(Default::default()), width, len: 0, first_open: NONE }
    }

    #[inline(always)]
    pub(crate) fn width(&self) -> usize {
        self.width as usize
    }

    /// The number of rows, which is the trie's timestamp.
    #[inline(always)]
    pub(crate) fn len(&self) -> u32 {
        self.len
    }

    #[inline(always)]
    pub(crate) fn is_ground(&self) -> bool {
        self.first_open == NONE
    }

    /// The number of rows before the first one that holds a variable.
    pub(crate) fn ground_rows(&self) -> u32 {
        self.first_open.min(self.len)
    }

    #[inline(always)]
    pub(crate) fn log(&self) -> &[Term] {
        match &self.body {
            Body::Inline(terms) => terms,
            Body::Grown(grown) => &grown.log,
        }
    }

    #[inline(always)]
    pub(crate) fn row(&self, position: u32) -> &[Term] {
        &self.log()[position as usize * self.width()..][..self.width()]
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = &[Term]> {
        (0..self.len).map(|position| self.row(position))
    }

    #[inline(always)]
    fn levels(&self) -> Option<&Levels> {
        match &self.body {
            Body::Inline(_) => None,
            Body::Grown(grown) => grown.levels.as_ref(),
        }
    }

    /// Says whether some row starts with exactly these terms. It may err towards yes after a
    /// failed insertion, but never about a whole row.
    pub(crate) fn has_prefix(&self, prefix: &[Term]) -> bool {
        match self.levels() {
            Some(levels) => levels.has_prefix(prefix, self.width()),
            None => self.rows().any(|row| same(&row[..prefix.len()], prefix)),
        }
    }

    /// Says whether the row is there and has the prefix of the latest one inserted.
    #[inline(always)]
    pub(crate) fn has_near_latest(&self, row: &[Term]) -> bool {
        self.levels().is_some_and(|levels| levels.has_near_latest(row))
    }

    /// Says whether the row is new; if so it is now the last. A failure adds no row.
    #[inline(always)]
    pub(crate) fn insert(&mut self, row: &[Term], heap: &Heap) -> Result<bool> {
        let new = match &mut self.body {
            Body::Grown(grown) if grown.levels.is_some() && self.len < STST_MAX_ANSWERS => {
                grown.insert(row)?
            }
            _ => self.insert_slowly(row, heap)?,
        };
        if new {
            if !all_ground(row) {
                self.first_open = self.ground_rows();
            }
            self.len += 1;
        }
        Ok(new)
    }

    /// Inserts ground rows, which it may overwrite. After a failure the earlier ones stay.
    #[inline(always)]
    pub(crate) fn insert_all<const WIDTH: usize>(
        &mut self,
        rows: &mut [[Term; WIDTH]],
        heap: &Heap,
    ) -> Result<()> {
        for at in 0..rows.len() {
            if let Body::Grown(grown) = &mut self.body
                && let Grown { log, levels: Some(levels) } = &mut **grown
                && rows.len() < (STST_MAX_ANSWERS - self.len) as usize
            {
                let rows = &mut rows[at..];
                log.reserve(rows.len() * WIDTH)?;
                let (new, outcome) = levels.insert_all(rows);
                log.extend_reserved(rows[..new].as_flattened());
                self.len += new as u32;
                return outcome;
            }
            self.len += u32::from(self.insert_slowly(&rows[at], heap)?);
        }
        Ok(())
    }

    #[inline(never)]
    fn insert_slowly(&mut self, row: &[Term], heap: &Heap) -> Result<bool> {
        if self.has_prefix(row) {
            return Ok(false);
        }
        if self.len == STST_MAX_ANSWERS {
            return Err(Error::Limit(Limit::Answers));
        }
        let used = self.len as usize * self.width();
        let due = self.len >= FEW_ROWS && self.levels().is_none();
        let levels = due.then(|| Levels::of(self.rows(), heap)).transpose()?;
        match &mut self.body {
            Body::Inline(terms) if used + row.len() <= terms.len() => {
                terms[used..][..row.len()].copy_from_slice(row)
            }
            Body::Inline(terms) => {
                let mut log = Buf::new(heap);
                log.extend(&terms[..used])?;
                log.extend(row)?;
                self.body = Body::Grown(boxed(Grown { log, levels }, heap)?);
            }
            Body::Grown(grown) => {
                grown.levels = grown.levels.take().or(levels);
                grown.insert(row)?;
            }
        }
        Ok(true)
    }

    /// Counts the nodes below the root of a trie with one node per token. `before` gives, for
    /// each column and for the end, how many tokens of the spine come just before it.
    pub(crate) fn count_nodes(&self, terms: &Terms, before: &[u64], heap: &Heap) -> Result<u64> {
        if self.len == 0 {
            return Ok(0);
        }
        let mut prefixes = Buf::new(heap);
        prefixes.pad(self.width(), 0)?;
        let tokens = match self.levels() {
            _ if self.width == 0 => 0,
            Some(levels) => levels.count(terms, &mut prefixes, heap)?,
            None => Levels::of(self.rows(), heap)?.count(terms, &mut prefixes, heap)?,
        };
        let copies = std::iter::once(&1).chain(prefixes.iter());
        Ok(tokens + before.iter().zip(copies).map(|(tokens, copies)| tokens * copies).sum::<u64>())
    }
}

impl Grown {
    /// Without levels, the caller has checked that the row is new.
    #[inline(always)]
    fn insert(&mut self, row: &[Term]) -> Result<bool> {
        self.log.reserve(row.len())?;
        let new = match &mut self.levels {
            Some(levels) => levels.insert(row)?,
            None => true,
        };
        if new {
            self.log.extend_reserved(row);
        }
        Ok(new)
    }
}
