//! A moded answer that lies in its list. It behaves as `Keyed` rows of one column do.

use super::{ArgumentMode, Insertion};
use crate::error::Result;
use crate::term::{Term, Terms};
use crate::trie::check_room;

/// The one answer of a subgoal whose only variable is moded, as most memoised optima are.
#[derive(Clone, Copy)]
pub(crate) struct Best {
    mode: ArgumentMode,
    present: bool,
    value: Term,
    /// How many answers it has kept. The present one has the stamp before.
    stamps: u32,
}

impl Best {
    pub(super) fn new(mode: ArgumentMode) -> Self {
        Self { mode, present: false, value: Term::default(), stamps: 0 }
    }

    /// That of a complete subgoal, which needs no mode.
    pub(super) fn complete(value: Option<Term>, stamps: u32) -> Self {
        let (present, value) = (value.is_some(), value.unwrap_or_default());
        Self { mode: ArgumentMode::First, present, value, stamps }
    }

    pub(super) fn mode(&self) -> ArgumentMode {
        self.mode
    }

    pub(super) fn value(&self) -> Option<Term> {
        self.present.then_some(self.value)
    }

    pub(super) fn len(&self) -> u32 {
        self.present.into()
    }

    pub(super) fn end(&self) -> u32 {
        self.stamps
    }

    pub(super) fn restart(&mut self) {
        self.present &= !self.mode.starts_empty();
    }

    #[inline]
    pub(super) fn insert(
        &mut self,
        terms: &mut Terms,
        new: Term,
        joined: bool,
    ) -> Result<Insertion> {
        let value = match self.value() {
            None => new,
            Some(_) if self.mode == ArgumentMode::Lattice && !joined => return Ok(Insertion::Join),
            Some(old) => match self.mode.join(terms, old, new)? {
                same if same == old => return Ok(Insertion::Repeated),
                better => better,
            },
        };
        check_room(self.stamps)?;
        (self.value, self.present, self.stamps) = (value, true, self.stamps + 1);
        Ok(Insertion::New)
    }
}
