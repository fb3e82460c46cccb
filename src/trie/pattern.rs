//! A trie of tuples that finds those that subsume a given one: the subsuming look-up of the
//! paper's subgoal trie. An edge is a symbol, so a search meets only tuples that agree so far.

use crate::arena::{Cell, Heap, Idx, IndexVec, Set, Stack, hash_pair, index_type, work};
use crate::error::Result;
use crate::term::{Place, Spelled, Term, Terms};
use std::ops::ControlFlow;

index_type! {
    pub(crate) struct NodeIndex;
}

#[derive(Clone, Copy)]
enum Below<V> {
    Nothing,
    Value(V),
    Only(NodeIndex),
    /// The children are in the hash set.
    Many,
}

struct Node<V> {
    parent: NodeIndex,
    symbol: Term,
    below: Below<V>,
}

/// A branch that a search has yet to take.
#[derive(Clone, Copy)]
struct Branch {
    node: NodeIndex,
    at: Place,
    /// How many variables are bound on the way to it, and the value of one more.
    bound: usize,
    binds: Option<Place>,
}

pub(crate) struct PatternTrie<V> {
    /// The root comes first, once there is a tuple.
    nodes: IndexVec<NodeIndex, Node<V>>,
    edges: Set<NodeIndex>,
}

fn hash_edge(parent: NodeIndex, symbol: Term) -> u64 {
    hash_pair(parent.index() as u32, symbol.word())
}

impl<V: Copy> PatternTrie<V> {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self { nodes: IndexVec::new(heap), edges: Set::new(heap) }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.nodes.len() == 0
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = Term> {
        self.nodes.iter().map(|node| node.symbol)
    }

    #[inline]
    fn child(&self, parent: NodeIndex, symbol: Term) -> Option<NodeIndex> {
        let is_it =
            |child| self.nodes[child].symbol == symbol && self.nodes[child].parent == parent;
        match self.nodes[parent].below {
            Below::Nothing | Below::Value(_) => None,
            Below::Only(only) => is_it(only).then_some(only),
            Below::Many => self.edges.find(hash_edge(parent, symbol), is_it),
        }
    }

    fn add_child(&mut self, parent: NodeIndex, symbol: Term) -> Result<NodeIndex> {
        let Self { nodes, edges } = self;
        let child = nodes.reserve()?;
        let rehash = |node: NodeIndex| hash_edge(nodes[node].parent, nodes[node].symbol);
        let below = nodes[parent].below;
        if let Below::Only(only) = below {
            // If the second insertion fails and this one is repeated, the twin does no harm.
            edges.insert(rehash(only), only, rehash)?;
        }
        nodes[parent].below = match below {
            Below::Nothing => Below::Only(child),
            _ => edges.insert(hash_edge(parent, symbol), child, rehash).map(|()| Below::Many)?,
        };
        Ok(nodes.push_reserved(Node { parent, symbol, below: Below::Nothing }))
    }

    /// Finds or makes a tuple's leaf. Searches ignore a leaf until it has a value.
    pub(crate) fn leaf(&mut self, terms: &Terms, tuple: &[Term]) -> Result<NodeIndex> {
        let root = NodeIndex::new(0);
        if self.is_empty() {
            let symbol = Term::default();
            self.nodes.push(Node { parent: root, symbol, below: Below::Nothing })?;
        }
        terms.all_symbols(tuple).try_fold(root, |node, symbol| {
            self.child(node, symbol).map_or_else(|| self.add_child(node, symbol), Ok)
        })
    }

    /// Takes a tuple's value away, if it has one.
    pub(crate) fn clear(&mut self, terms: &Terms, tuple: &[Term]) {
        let root = Some(NodeIndex::new(0)).filter(|_| !self.is_empty());
        let step = |node: Option<_>, symbol| self.child(node?, symbol);
        if let Some(leaf) = terms.all_symbols(tuple).fold(root, step) {
            self.nodes[leaf].below = Below::Nothing;
        }
    }

    pub(crate) fn set_value(&mut self, leaf: NodeIndex, value: V) {
        self.nodes[leaf].below = Below::Value(value);
    }

    /// Visits the value of each tuple that subsumes `instance`, roughly the most specific first.
    /// Says whether `visit` broke off.
    pub(crate) fn subsuming(
        &self,
        terms: &Terms,
        instance: &[Term],
        mut visit: impl FnMut(V) -> ControlFlow<()>,
    ) -> Result<bool> {
        let (mut spelled, mut bindings) = (Spelled::new(terms), Stack::<Place>::new());
        let (at, end) = spelled.add(instance)?;
        let mut branches = Stack::<Branch, 16>::new();
        if !self.is_empty() {
            branches.push(Branch { node: NodeIndex::new(0), at, bound: 0, binds: None })?;
        }
        while let Some(Branch { node, at, bound, binds }) = branches.pop() {
            work::count(1);
            bindings.truncate(bound);
            binds.map(|value| bindings.push(value)).transpose()?;
            let (bound, after, below) = (bindings.len(), spelled.after(at), self.nodes[node].below);
            if at == end {
                if matches!(below, Below::Value(value) if visit(value).is_break()) {
                    return Ok(true);
                }
                continue;
            }
            let mut fork = |node, at, binds| branches.push(Branch { node, at, bound, binds });
            // Along a chain, trying each variable would be quadratic.
            let variables = match below {
                Below::Only(only) => {
                    self.nodes[only].symbol.as_variable().map_or(0..0, |n| n..n + 1)
                }
                _ => 0..bound as u32 + 1,
            };
            for number in variables.rev() {
                let Some(child) = self.child(node, Term::variable(number)) else { continue };
                match bindings.get(number as usize) {
                    None => fork(child, after, Some(at))?,
                    Some(&value) if spelled.are_equal(value, at) => fork(child, after, None)?,
                    Some(_) => {}
                }
            }
            if let Some(child) = spelled.functor(at).and_then(|functor| self.child(node, functor)) {
                fork(child, spelled.enter(at)?, None)?;
            }
            let whole = Some(spelled.symbol(at)).filter(|symbol| symbol.is_ground());
            if let Some(child) = whole.and_then(|whole| self.child(node, whole)) {
                fork(child, after, None)?;
            }
        }
        Ok(false)
    }
}
