//! Finds the saved subgoal that is a call's variant, or one that subsumes it.

use super::catalogue::{Arrays, File, Subgoal};
use super::map::{Array, partition};
use crate::arena::Stack;
use crate::error::Result;
use crate::frozen::encode::*;
use crate::frozen::format::*;
use crate::frozen::shape::Step;
use crate::term::{STST_FUNCTOR, STST_REFERENCE, Token};

/// A dictionary that only looks.
struct Finding<'a> {
    file: &'a File,
    owner: &'a dyn Owner,
}

impl Dictionary for Finding<'_> {
    fn owner(&self) -> &dyn Owner {
        self.owner
    }

    fn symbol(&mut self, token: Token) -> Result<u64> {
        self.file.symbol(self.owner.symbol(token))
    }

    fn compound(&mut self, record: &[u64]) -> Result<u64> {
        Ok(self.file.terms().find_compound(record)?.unwrap_or(ABSENT))
    }
}

/// One call, encoded.
pub(super) struct Search<'a> {
    table: &'a Arrays,
    encoder: &'a mut Encoder,
    terms: Finding<'a>,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        table: &'a Arrays,
        call: &[Token],
        owner: &'a dyn Owner,
        encoder: &'a mut Encoder,
    ) -> Result<Self> {
        let mut terms = Finding { file: table.file(), owner };
        encoder.encode(call, &mut terms).map(|()| Self { table, encoder, terms })
    }

    pub(super) fn variant(&self) -> Result<Option<Subgoal>> {
        self.find(0)
    }

    /// The subgoal whose call starts at a node.
    fn find(&self, first: usize) -> Result<Option<Subgoal>> {
        let call = words(self.encoder.nodes(), first, self.table.arity());
        if call.clone().any(is_absent) { Ok(None) } else { self.table.find(call) }
    }

    /// A subgoal whose answers are ground is preferred. For such a one, `bindings` gets the nodes
    /// that its variables stand for.
    pub(super) fn subsumer(&mut self, bindings: &mut Stack<usize>) -> Result<Option<Subgoal>> {
        let (map, outlines) = (self.terms.file.terms().map(), self.table.outlines());
        let outline = |number| map.array(map.get(outlines, number)?);
        let (mut number, mut with_open_answers) = (0, None);
        while number < outlines.len() {
            let (tried, mut pieces) = (outline(number)?, Stack::new());
            number += 1;
            if let Some(failed) = self.fit(tried, &mut pieces, bindings)? {
                // Outlines are sorted, and those that start alike fail alike.
                let start = || map.numbers(tried, 0..failed + 1);
                let is_alike = |later| map.holds(outline(later)?, 0, start()?);
                number = partition(number..outlines.len(), is_alike)?;
                continue;
            }
            let first = self.encoder.add(&pieces, &mut self.terms)?;
            match self.find(first)? {
                Some(found) if !found.has_open_answers() => return Ok(Some(found)),
                found => with_open_answers = with_open_answers.or(found),
            }
        }
        Ok(with_open_answers)
    }

    /// Lays an outline over the call, and gives the step at which it fails, if it does. Otherwise
    /// `pieces` are the one subgoal of that outline that could subsume the call: the one with the
    /// call's terms in its holes.
    fn fit(
        &mut self,
        outline: Array,
        pieces: &mut Stack<Node>,
        bindings: &mut Stack<usize>,
    ) -> Result<Option<u64>> {
        let (map, mut pending) = (self.terms.file.terms().map(), Stack::new());
        bindings.clear();
        self.push_terms(0, self.table.arity(), &mut pending)?;
        for step in 0.. {
            let Some(at) = pending.pop() else { break };
            let piece = match Step::from_code(map.get(outline, step)?) {
                Step::Hole => {
                    let word = self.encoder.nodes()[at].word;
                    (is_ground(word) && !is_absent(word)).then_some(Node::whole(word))
                }
                Step::NewVariable => {
                    bindings.push(at)?;
                    Some(Node::whole(word(VARIABLE, bindings.len() as u64 - 1)))
                }
                Step::OldVariable(number) => {
                    let first = bindings.get(number as usize);
                    let first = *first.ok_or_else(|| map.damaged("an outline is wrong"))?;
                    self.same(first, at)?.then_some(Node::whole(word(VARIABLE, number)))
                }
                Step::Functor { symbol, .. } => {
                    let at = self.encoder.expand(at, &mut self.terms)?;
                    let node = self.encoder.nodes()[at];
                    if node.token.kind != STST_FUNCTOR || node.functor != symbol {
                        return Ok(Some(step));
                    }
                    self.push_terms(at + 1, node.token.size as usize, &mut pending)?;
                    Some(node)
                }
            };
            let Some(piece) = piece else { return Ok(Some(step)) };
            pieces.push(piece)?;
        }
        Ok(None)
    }

    /// Pushes the nodes of `count` terms, the first on top.
    fn push_terms(&self, first: usize, count: usize, stack: &mut Stack<usize>) -> Result<()> {
        let before = stack.len();
        siblings(self.encoder.nodes(), first, count).try_for_each(|at| stack.push(at))?;
        stack[before..].reverse();
        Ok(())
    }

    /// Whether two terms of the call are equal. Their words tell, unless the file has neither.
    fn same(&mut self, left: usize, right: usize) -> Result<bool> {
        let (Self { encoder, terms, .. }, mut pairs) = (self, Stack::<_>::of(&[(left, right)])?);
        while let Some((left, right)) = pairs.pop() {
            let (one, other) = (encoder.nodes()[left], encoder.nodes()[right]);
            let equal = match (one.token.kind, other.token.kind) {
                _ if !is_absent(one.word) || one.word != other.word => one.word == other.word,
                (STST_REFERENCE, STST_FUNCTOR) | (STST_FUNCTOR, STST_REFERENCE) => {
                    pairs.push((encoder.expand(left, terms)?, encoder.expand(right, terms)?))?;
                    true
                }
                (STST_FUNCTOR, STST_FUNCTOR) if one.token == other.token => {
                    let of = |at: usize| siblings(encoder.nodes(), at + 1, one.token.size as usize);
                    of(left).zip(of(right)).try_for_each(|pair| pairs.push(pair))?;
                    true
                }
                _ => one.token == other.token,
            };
            if !equal {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
