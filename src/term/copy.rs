//! Copying terms from one dictionary to another, each shared subterm once.

use super::*;
use crate::arena::{Set, hash};
use crate::error::Result;

pub(crate) struct Copier<'a> {
    from: &'a Terms,
    to: &'a mut Terms,
    /// Each compound term that is done, and its copy.
    copies: Set<(Term, Term)>,
}

impl<'a> Copier<'a> {
    pub(crate) fn new(from: &'a Terms, to: &'a mut Terms) -> Self {
        Self { copies: Set::new(to.heap()), from, to }
    }

    /// `None` for a compound term that is not done yet.
    fn copy_of(&mut self, term: Term) -> Result<Option<Term>> {
        if term.is_compound() {
            let known = self.copies.find(hash(term.0.into()), |(original, _)| original == term);
            return Ok(known.map(|(_, copy)| copy));
        }
        if !matches!(term.0 & TAG, CONSTANT | FUNCTOR) {
            return Ok(Some(term));
        }
        match self.from.token(term) {
            Token { kind: STST_BLOB, .. } => self.to.blob(self.from.bytes(term)).map(Some),
            token => self.to.constant(&token).map(Some),
        }
    }

    /// Turns a tuple into its copy.
    pub(crate) fn copy_all(&mut self, tuple: &mut [Term]) -> Result<()> {
        tuple.iter_mut().try_for_each(|term| self.copy(*term).map(|copy| *term = copy))
    }

    pub(crate) fn copy(&mut self, root: Term) -> Result<Term> {
        let (from, mut waiting, mut parts) = (self.from, Symbols::of(&[root])?, Symbols::new());
        while let Some(&term) = waiting.last() {
            if self.copy_of(term)?.is_some() {
                waiting.pop();
                continue;
            }
            let mut originals = Symbols::new();
            if term.is_ground() {
                let (functor, arguments) = from.compound(term);
                originals.push(functor).and_then(|()| originals.extend(arguments))?;
            } else {
                from.append_symbols(&[term], &mut originals)?;
            }
            parts.clear();
            for &part in originals.iter() {
                match self.copy_of(part)? {
                    Some(copy) => parts.push(copy)?,
                    None => waiting.push(part)?,
                }
            }
            if parts.len() == originals.len() {
                canonical(self.to, &mut parts)?;
                let rehash = |(original, _): (Term, Term)| hash(original.0.into());
                self.copies.insert(rehash((term, term)), (term, parts[0]), rehash)?;
            }
        }
        Ok(self.copy_of(root)?.expect("it was just copied"))
    }
}
