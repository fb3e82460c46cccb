//! The levels of an answer trie, one per column. They only say whether a row is there.

use super::leaves::{Blocks, Leaves, insert_at_home};
use crate::arena::{Buf, Cell, Heap, Idx, IndexVec, Places, hash_pair, index_type, short_cuts};
use crate::error::Result;
use crate::term::{Term, Terms, first_difference, same};

index_type! {
    struct NodeIndex;
}

struct Node {
    parent: Option<NodeIndex>,
    term: Term,
    /// Used only above the last column.
    leaves: Leaves,
}

pub(super) struct Levels {
    /// The root comes first.
    nodes: IndexVec<NodeIndex, Node>,
    edges: Places<NodeIndex>,
    blocks: Blocks,
    /// Where the latest row ended. The next one often shares its prefix.
    latest: NodeIndex,
}

fn hash_edge(parent: Option<NodeIndex>, term: Term) -> u64 {
    hash_pair(parent.map_or(0, |parent| parent.index() as u32), term.word())
}

impl Levels {
    /// Rows have at least one column.
    pub(super) fn of<'a>(rows: impl Iterator<Item = &'a [Term]>, heap: &Heap) -> Result<Self> {
        let mut nodes = IndexVec::new(heap);
        let root = Node { parent: None, term: Term::default(), leaves: Leaves::default() };
        let latest = nodes.push(root)?;
        let mut levels =
            Self { nodes, edges: Places::new(heap), blocks: Blocks::new(heap), latest };
        for row in rows {
            levels.insert(row)?;
        }
        Ok(levels)
    }

    #[inline]
    fn child(&self, parent: NodeIndex, term: Term) -> Option<NodeIndex> {
        self.edges.find(hash_edge(Some(parent), term), |child| {
            self.nodes[child].term == term && self.nodes[child].parent == Some(parent)
        })
    }

    #[inline(never)]
    fn add_child(&mut self, parent: NodeIndex, term: Term) -> Result<NodeIndex> {
        let (nodes, parent) = (&mut self.nodes, Some(parent));
        let child = nodes.reserve()?;
        let edge = |old| (hash_edge(nodes[old].parent, nodes[old].term), old);
        let all = || nodes.indexes().skip(1).map(edge);
        self.edges.insert(hash_edge(parent, term), child, nodes.len() + 1, all)?;
        Ok(nodes.push_reserved(Node { parent, term, leaves: Leaves::default() }))
    }

    #[inline]
    fn leads_to(&self, prefix: &[Term], node: NodeIndex) -> bool {
        let step = |node, &term| self.nodes.get(node).filter(|node| node.term == term)?.parent;
        prefix.iter().rev().try_fold(node, step) == Some(NodeIndex::new(0))
    }

    /// Finds or makes the node at the end of a row's prefix.
    #[inline(always)]
    fn descend(&mut self, prefix: &[Term]) -> Result<NodeIndex> {
        if prefix.is_empty() {
            return Ok(NodeIndex::new(0));
        }
        if !short_cuts::are_on() {
            return self.look_up(prefix);
        }
        if !self.leads_to(prefix, self.latest) {
            // A fixpoint's rounds tend to revisit the prefixes in the order in which they came.
            let next = NodeIndex::new(self.latest.index() + 1);
            self.latest = if self.leads_to(prefix, next) { next } else { self.look_up(prefix)? };
        }
        Ok(self.latest)
    }

    #[inline(never)]
    fn look_up(&mut self, prefix: &[Term]) -> Result<NodeIndex> {
        prefix.iter().try_fold(NodeIndex::new(0), |node, &term| {
            self.child(node, term).map_or_else(|| self.add_child(node, term), Ok)
        })
    }

    /// Says whether the row is new.
    #[inline(always)]
    pub(super) fn insert(&mut self, row: &[Term]) -> Result<bool> {
        let node = self.descend(&row[..row.len() - 1])?;
        self.nodes[node].leaves.insert(row[row.len() - 1].word(), &mut self.blocks)
    }

    /// Inserts rows, and moves the new ones to the front. Counts those, even after a failure.
    #[inline(never)]
    pub(super) fn insert_all<const WIDTH: usize>(
        &mut self,
        rows: &mut [Term],
    ) -> (usize, Result<()>) {
        let rows = rows.as_chunks_mut::<WIDTH>().0;
        let (mut at, mut kept) = (0, 0);
        while let Some(&first) = rows.get(at) {
            let prefix = &first[..WIDTH - 1];
            let leaves = match self.descend(prefix) {
                Ok(node) => &mut self.nodes[node].leaves,
                Err(error) => return (kept, Err(error)),
            };
            let mut slots = leaves.slots(&mut self.blocks);
            while let Some(&row) = rows.get(at).filter(|row| same(&row[..WIDTH - 1], prefix)) {
                let new = match insert_at_home(slots, row[WIDTH - 1].word()) {
                    Some(new) => new,
                    None => match leaves.insert_away(row[WIDTH - 1].word(), &mut self.blocks) {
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

    pub(super) fn contains(&self, row: &[Term]) -> bool {
        let (prefix, last) = (&row[..row.len() - 1], row[row.len() - 1]);
        let node = prefix.iter().try_fold(NodeIndex::new(0), |node, &term| self.child(node, term));
        node.is_some_and(|node| self.nodes[node].leaves.contains(last.word(), &self.blocks))
    }

    /// Counts, for each column, the distinct prefixes that end with it, and gives the number of
    /// nodes that the columns' terms would take with one per token.
    pub(super) fn count(&self, terms: &Terms, prefixes: &mut [u64], heap: &Heap) -> Result<u64> {
        let mut depths = IndexVec::<NodeIndex, usize>::new(heap);
        let (mut edges, mut siblings, mut tokens) = (Buf::new(heap), Buf::new(heap), 0);
        for node in self.nodes.iter() {
            let depth = node.parent.map_or(0, |parent| depths[parent] + 1);
            depths.push(depth)?;
            if depth > 0 {
                prefixes[depth - 1] += 1;
                edges.push((node.parent, node.term))?;
            }
            siblings.clear();
            for [first, bits] in node.leaves.blocks(&self.blocks) {
                prefixes[depth] += u64::from(bits.count_ones());
                if Term::from_word(first).is_compound() {
                    let mut set = (0..32).filter(|bit| bits >> bit & 1 != 0);
                    set.try_for_each(|bit| siblings.push(Term::from_word(first + bit)))?;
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
    siblings.sort_unstable_by(|&left, &right| {
        let [left, right] = first_difference(terms, left, right).1.unwrap_or_default();
        left.cmp(&right)
    });
    let shared = siblings.windows(2).map(|pair| first_difference(terms, pair[0], pair[1]).0);
    terms.size(siblings).saturating_sub(shared.sum())
}
