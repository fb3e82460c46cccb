//! A trie as the paper draws it: a node per token, each marked by the newest tuple through it.

use crate::arena::{Cell, Heap, Idx, IndexVec, Set, hash_pair, index_type};
use crate::error::Result;
use crate::term::{Style, Term, Terms, check_size, walk};

index_type! {
    pub(super) struct NodeIndex;
}

#[derive(Default)]
pub(super) struct Node {
    pub(super) parent: Option<NodeIndex>,
    pub(super) symbol: Term,
    pub(super) depth: usize,
    pub(super) mark: usize,
    first_child: Option<NodeIndex>,
    last_child: Option<NodeIndex>,
    sibling: Option<NodeIndex>,
}

impl Node {
    pub(super) fn is_leaf(&self) -> bool {
        self.first_child.is_none()
    }
}

pub(super) struct TokenTrie {
    /// The root comes first.
    nodes: IndexVec<NodeIndex, Node>,
    edges: Set<NodeIndex>,
}

fn hash_edge((parent, symbol): (Option<NodeIndex>, Term)) -> u64 {
    hash_pair(parent.map_or(0, Idx::index) as u32, symbol.word())
}

impl TokenTrie {
    pub(super) fn new(heap: &Heap) -> Result<Self> {
        let mut nodes = IndexVec::new(heap);
        nodes.push(Node::default())?;
        Ok(Self { nodes, edges: Set::new(heap) })
    }

    pub(super) fn add(&mut self, terms: &Terms, tuple: &[Term], mark: usize) -> Result<()> {
        check_size(terms, tuple, Style::Spelled)?;
        let mut at = NodeIndex::new(0);
        self.nodes[at].mark = mark;
        walk(terms, tuple, |symbol| {
            at = self.child(at, symbol)?;
            self.nodes[at].mark = mark;
            Ok(())
        })
    }

    fn child(&mut self, parent: NodeIndex, symbol: Term) -> Result<NodeIndex> {
        let (Self { nodes, edges }, wanted) = (self, (Some(parent), symbol));
        let edge = |child: NodeIndex| (nodes[child].parent, nodes[child].symbol);
        if let Some(child) = edges.find(hash_edge(wanted), |child| edge(child) == wanted) {
            return Ok(child);
        }
        edges.insert(hash_edge(wanted), nodes.end(), |old| hash_edge(edge(old)))?;
        let depth = nodes[parent].depth + 1;
        let child = nodes.push(Node { parent: Some(parent), symbol, depth, ..Node::default() })?;
        match nodes[parent].last_child.replace(child) {
            None => nodes[parent].first_child = Some(child),
            Some(elder) => nodes[elder].sibling = Some(child),
        }
        Ok(child)
    }

    /// The nodes in prefix order, with their numbers.
    pub(super) fn nodes(&self) -> impl Iterator<Item = (usize, &Node)> {
        let successor = |&at: &NodeIndex| {
            let mut ancestors = std::iter::successors(Some(at), |&node| self.nodes[node].parent);
            self.nodes[at]
                .first_child
                .or_else(|| ancestors.find_map(|node| self.nodes[node].sibling))
        };
        std::iter::successors(Some(NodeIndex::new(0)), successor)
            .map(|at| (at.index(), &self.nodes[at]))
    }
}
