//! The well-founded model of a ground program: the conditional answers of one component.
//!
//! Two rules are applied until neither does. Propagation makes an atom true when a clause of it
//! has only true literals, and false when each has a false one. And an **unfounded** atom is
//! false: each live atom has a **source**, a clause whose positive atoms got theirs earlier, and
//! those that can get none rest only on each other. When a clause dies, only the atoms whose
//! sources led through it look for new ones, so chains and rings take linear time.

use super::Truth;
use crate::arena::{Buf, Heap, Idx, IndexVec, index_type, work};
use crate::error::Result;

index_type! {
    pub(crate) struct AtomIndex;
}

index_type! {
    struct ClauseIndex;
}

index_type! {
    struct UseIndex;
}

#[derive(Clone, Copy)]
pub(crate) enum Literal {
    Known(Truth),
    Positive(AtomIndex),
    Negative(AtomIndex),
}

#[derive(Default)]
struct Atom {
    /// `None` for as long as it is undefined.
    value: Option<bool>,
    live_clauses: u32,
    last_clause: Option<ClauseIndex>,
    last_use: Option<UseIndex>,
    source: Option<ClauseIndex>,
}

struct Clause {
    head: AtomIndex,
    previous: Option<ClauseIndex>,
    /// Its literals that are not true yet, and its positive atoms that have no source.
    unproved: u32,
    unsourced: u32,
    dead: bool,
}

/// A literal, in the list of those of its atom.
#[derive(Clone, Copy)]
struct Use {
    clause: ClauseIndex,
    positive: bool,
    previous: Option<UseIndex>,
}

pub(crate) struct Program {
    atoms: IndexVec<AtomIndex, Atom>,
    clauses: IndexVec<ClauseIndex, Clause>,
    uses: IndexVec<UseIndex, Use>,
    /// Atoms whose truth is yet to be passed on, and atoms that have no source.
    decided: Buf<AtomIndex>,
    orphans: Buf<AtomIndex>,
}

impl Program {
    pub(crate) fn new(heap: &Heap) -> Self {
        let (atoms, clauses, uses) =
            (IndexVec::new(heap), IndexVec::new(heap), IndexVec::new(heap));
        Self { atoms, clauses, uses, decided: Buf::new(heap), orphans: Buf::new(heap) }
    }

    pub(crate) fn add_atom(&mut self) -> Result<AtomIndex> {
        self.atoms.push(Atom::default())
    }

    pub(crate) fn add_clause(&mut self, head: AtomIndex, body: &[Literal]) -> Result<()> {
        if body.iter().any(|literal| matches!(literal, Literal::Known(Truth::False))) {
            return Ok(());
        }
        let (clause, mut unproved, mut unsourced) = (self.clauses.reserve()?, 0, 0);
        for &literal in body {
            unproved += u32::from(!matches!(literal, Literal::Known(Truth::True)));
            if let Literal::Positive(atom) | Literal::Negative(atom) = literal {
                let (positive, previous) =
                    (matches!(literal, Literal::Positive(_)), self.atoms[atom].last_use);
                self.atoms[atom].last_use =
                    Some(self.uses.push(Use { clause, positive, previous })?);
                unsourced += u32::from(positive);
            }
        }
        let previous = self.atoms[head].last_clause.replace(clause);
        self.clauses.push_reserved(Clause { head, previous, unproved, unsourced, dead: false });
        self.atoms[head].live_clauses += 1;
        if unproved == 0 { self.decide(head, true) } else { Ok(()) }
    }

    pub(crate) fn truth(&self, literal: Literal) -> Truth {
        let value = match literal {
            Literal::Known(truth) => return truth,
            Literal::Positive(atom) => self.atoms[atom].value,
            Literal::Negative(atom) => self.atoms[atom].value.map(|value| !value),
        };
        value.map_or(Truth::Undefined, |value| if value { Truth::True } else { Truth::False })
    }

    pub(crate) fn solve(&mut self) -> Result<()> {
        self.atoms.indexes().try_for_each(|atom| self.orphans.push(atom))?;
        while !self.decided.is_empty() || !self.orphans.is_empty() {
            self.propagate()?;
            self.spread_loss_of_sources()?;
            self.find_sources()?;
            for &atom in self.orphans.take().iter() {
                if self.atoms[atom].source.is_none() {
                    self.decide(atom, false)?;
                }
            }
        }
        Ok(())
    }

    fn decide(&mut self, atom: AtomIndex, value: bool) -> Result<()> {
        if self.atoms[atom].value.is_some() {
            return Ok(());
        }
        self.atoms[atom].value = Some(value);
        self.decided.push(atom)
    }

    /// Visits each literal of an atom in a clause that is not dead.
    fn for_uses(
        &mut self,
        atom: AtomIndex,
        mut visit: impl FnMut(&mut Self, Use) -> Result<()>,
    ) -> Result<()> {
        let mut next = self.atoms[atom].last_use;
        while let Some(used) = next.map(|index| self.uses[index]) {
            work::count(1);
            if !self.clauses[used.clause].dead {
                visit(self, used)?;
            }
            next = used.previous;
        }
        Ok(())
    }

    fn propagate(&mut self) -> Result<()> {
        while let Some(atom) = self.decided.pop() {
            let value = self.atoms[atom].value;
            self.for_uses(atom, |program, used| {
                let clause = &mut program.clauses[used.clause];
                let head = clause.head;
                if Some(used.positive) == value {
                    clause.unproved -= 1;
                    return if clause.unproved == 0 { program.decide(head, true) } else { Ok(()) };
                }
                clause.dead = true;
                program.atoms[head].live_clauses -= 1;
                if program.atoms[head].live_clauses == 0 {
                    return program.decide(head, false);
                }
                program.lose_source(used.clause)
            })?;
        }
        Ok(())
    }

    /// If a clause is its head's source, the head becomes an orphan. It keeps the clause as a mark
    /// until its own uses have heard.
    fn lose_source(&mut self, clause: ClauseIndex) -> Result<()> {
        let head = self.clauses[clause].head;
        if self.atoms[head].source == Some(clause) && self.atoms[head].value.is_none() {
            self.orphans.push(head)?;
        }
        Ok(())
    }

    fn spread_loss_of_sources(&mut self) -> Result<()> {
        let mut next = 0;
        while let Some(&atom) = self.orphans.get(next) {
            next += 1;
            if self.atoms[atom].value.is_some() || self.atoms[atom].source.take().is_none() {
                continue;
            }
            self.for_uses(atom, |program, used| {
                program.clauses[used.clause].unsourced += u32::from(used.positive);
                if used.positive { program.lose_source(used.clause) } else { Ok(()) }
            })?;
        }
        Ok(())
    }

    fn find_sources(&mut self) -> Result<()> {
        let mut ready = Buf::new(self.orphans.heap());
        for &atom in self.orphans.iter().filter(|&&atom| self.atoms[atom].source.is_none()) {
            let first = self.atoms[atom].last_clause;
            let mut clauses = std::iter::successors(first, |&clause| self.clauses[clause].previous);
            let usable = |&clause: &ClauseIndex| {
                !self.clauses[clause].dead && self.clauses[clause].unsourced == 0
            };
            clauses.find(usable).map(|clause| ready.push(clause)).transpose()?;
        }
        while let Some(clause) = ready.pop() {
            let head = self.clauses[clause].head;
            if self.atoms[head].source.is_some() {
                continue;
            }
            self.atoms[head].source = Some(clause);
            self.for_uses(head, |program, used| {
                let unsourced = &mut program.clauses[used.clause].unsourced;
                *unsourced -= u32::from(used.positive);
                if used.positive && *unsourced == 0 { ready.push(used.clause) } else { Ok(()) }
            })?;
        }
        Ok(())
    }
}

impl AtomIndex {
    /// The atom that was added so many after this one.
    pub(crate) fn plus(self, count: u32) -> Self {
        Self::new(self.index() + count as usize)
    }
}
