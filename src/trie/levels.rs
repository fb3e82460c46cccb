//! The levels of an answer trie, one per column. They only say whether a row is there.

use super::leaves::{Blocks, Leaves, insert_at_home};
use crate::arena::{Buf, Heap, NONE, Set, hash_pair};
use crate::error::Result;
use crate::term::{Term, Terms, same};

const ROOT: u32 = 0;

struct Node {
    parent: u32,
    term: Term,
    /// Used only above the last column.
    leaves: Leaves,
}

pub(super) struct Levels {
    nodes: Buf<Node>,
    edges: Set,
    blocks: Blocks,
    /// Where the latest row ended. The next one often shares its prefix.
    latest: u32,
}

impl Levels {
    /// Rows have at least one column.
    pub(super) fn of<'a>(rows: impl Iterator<Item = &'a [Term]>, heap: &Heap) -> Result<Self> {
        let mut levels = Self {
            nodes: Buf::new(heap),
            edges: Set::new(heap),
            blocks: Blocks::new(heap),
            latest: NONE,
        };
        levels.nodes.push(Node {
            parent: NONE,
            term: Term::default(),
            leaves: Leaves::default(),
        })?;
        for row in rows {
            levels.insert(row)?;
        }
        Ok(levels)
    }

    #[inline(always)]
    fn child(&self, parent: u32, term: Term) -> Option<u32> {
        self.edges.find(hash_pair(parent, term.0), |child| {
            let node = &self.nodes[child as usize];
            node.term == term && node.parent == parent
        })
    }

    #[inline(never)]
    fn add_child(&mut self, parent: u32, term: Term) -> Result<u32> {
        let Self { nodes, edges, .. } = self;
        let child = nodes.reserve_index(1)?;
        edges.insert(hash_pair(parent, term.0), child, |old| {
            hash_pair(nodes[old as usize].parent, nodes[old as usize].term.0)
        })?;
        nodes.push_reserved(Node { parent, term, leaves: Leaves::default() });
        Ok(child)
    }

    #[inline(always)]
    fn leads_to(&self, prefix: &[Term], mut node: u32) -> bool {
        prefix.iter().rev().all(|&term| {
            let step = self.nodes.get(node as usize).filter(|step| step.term == term);
            step.map(|step| node = step.parent).is_some()
        })
    }

    /// Finds or makes the node at the end of a row's prefix.
    #[inline(always)]
    fn descend(&mut self, prefix: &[Term]) -> Result<u32> {
        if prefix.is_empty() {
            return Ok(ROOT);
        }
        if self.leads_to(prefix, self.latest) {
            return Ok(self.latest);
        }
        // A fixpoint's rounds tend to revisit the prefixes in the order in which they came.
        let next = self.latest.wrapping_add(1);
        let guessed = prefix.len() == 1 && next != ROOT && self.leads_to(prefix, next);
        self.latest = if guessed { next } else { self.look_up(prefix)? };
        Ok(self.latest)
    }

    #[inline(never)]
    fn look_up(&mut self, prefix: &[Term]) -> Result<u32> {
        prefix.iter().try_fold(ROOT, |node, &term| {
            self.child(node, term).map_or_else(|| self.add_child(node, term), Ok)
        })
    }

    /// Says whether the row is new.
    #[inline(always)]
    pub(super) fn insert(&mut self, row: &[Term]) -> Result<bool> {
        let node = self.descend(&row[..row.len() - 1])?;
        self.nodes[node as usize].leaves.insert(row[row.len() - 1], &mut self.blocks)
    }

    /// Inserts rows, and moves the new ones to the front. Counts those, even after a failure.
    #[inline(never)]
    pub(super) fn insert_all<const WIDTH: usize>(
        &mut self,
        rows: &mut [[Term; WIDTH]],
    ) -> (usize, Result<()>) {
        let (mut at, mut kept) = (0, 0);
        while let Some(&first) = rows.get(at) {
            let prefix = &first[..WIDTH - 1];
            let leaves = match self.descend(prefix) {
                Ok(node) => &mut self.nodes[node as usize].leaves,
                Err(error) => return (kept, Err(error)),
            };
            let mut slots = leaves.slots(&mut self.blocks);
            while let Some(&row) = rows.get(at).filter(|row| same(&row[..WIDTH - 1], prefix)) {
                let new = match insert_at_home(slots, row[WIDTH - 1]) {
                    Some(new) => new,
                    None => match leaves.insert_away(row[WIDTH - 1], &mut self.blocks) {
                        Ok(new) => {
                            slots = leaves.slots(&mut self.blocks);
                            new
                        }
                        Err(error) => return (kept, Err(error)),
                    },
                };
                // No branch: whether a row is new is what the processor cannot guess.
                rows[kept] = row;
                kept += usize::from(new);
                at += 1;
            }
        }
        (kept, Ok(()))
    }

    #[inline(always)]
    pub(super) fn has_near_latest(&self, row: &[Term]) -> bool {
        let (prefix, last) = (&row[..row.len() - 1], row[row.len() - 1]);
        let node = if prefix.is_empty() { ROOT } else { self.latest };
        self.leads_to(prefix, node) && self.nodes[node as usize].leaves.contains(last, &self.blocks)
    }

    /// Says whether some row of `width` columns starts with `prefix`.
    pub(super) fn has_prefix(&self, prefix: &[Term], width: usize) -> bool {
        let inner = &prefix[..prefix.len().min(width - 1)];
        let Some(node) = inner.iter().try_fold(ROOT, |node, &term| self.child(node, term)) else {
            return false;
        };
        let leaves = &self.nodes[node as usize].leaves;
        prefix.get(width - 1).is_none_or(|&last| leaves.contains(last, &self.blocks))
    }

    /// Counts, for each column, the distinct prefixes that end with it, and gives the number of
    /// nodes that the columns' terms would take with one per token.
    pub(super) fn count(&self, terms: &Terms, prefixes: &mut [u64], heap: &Heap) -> Result<u64> {
        let (mut depths, mut edges, mut siblings) =
            (Buf::new(heap), Buf::new(heap), Buf::new(heap));
        let mut tokens = 0;
        for node in self.nodes.iter() {
            let depth: usize = depths.get(node.parent as usize).map_or(0, |above| above + 1);
            depths.push(depth)?;
            if depth > 0 {
                prefixes[depth - 1] += 1;
                edges.push((node.parent, node.term))?;
            }
            siblings.clear();
            for (first, bits) in node.leaves.blocks(&self.blocks) {
                prefixes[depth] += u64::from(bits.count_ones());
                if first.is_compound() {
                    let mut set = (0..32).filter(|bit| bits >> bit & 1 != 0);
                    set.try_for_each(|bit| siblings.push(Term(first.0 + bit)))?;
                } else {
                    tokens += u64::from(bits.count_ones());
                }
            }
            tokens += distinct_prefixes(terms, &mut siblings);
        }
        edges.sort_unstable();
        for family in edges.chunk_by(|left, right| left.0 == right.0) {
            siblings.clear();
            family.iter().try_for_each(|&(_, term)| siblings.push(term))?;
            tokens += distinct_prefixes(terms, &mut siblings);
        }
        Ok(tokens)
    }
}

fn distinct_prefixes(terms: &Terms, siblings: &mut [Term]) -> u64 {
    siblings.sort_unstable_by(|&left, &right| terms.compare(left, right, |_| {}));
    let mut shared = 0;
    for pair in siblings.windows(2) {
        terms.compare(pair[0], pair[1], |arguments| shared += 1 + terms.size(arguments));
    }
    terms.size(siblings).saturating_sub(shared)
}
