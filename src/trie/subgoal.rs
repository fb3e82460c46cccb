//! The subgoal trie: variant lookup, the subgoals that subsume a call, and the running ones that
//! a call may subsume. Frames use one too, for the open answers that they have had.
//!
//! An edge is a variable, a whole ground term, or the functor of an open compound term.

use crate::arena::{Buf, Heap, NONE, Set, hash_pair};
use crate::error::Result;
use crate::term::{STST_FUNCTOR, Term, Terms};
use std::ops::ControlFlow;

const ROOT: u32 = 0;
/// In `Node::below`: the children are in the hash set.
const MANY: u32 = NONE - 1;

struct Node {
    parent: u32,
    symbol: Term,
    /// A leaf's value, or an inner node's only child, or `MANY`, or `NONE`.
    below: u32,
    /// The children that lead to running subgoals are linked, so a search meets no others.
    first_running: u32,
    next_running: u32,
    previous_running: u32,
}

impl Node {
    fn new(parent: u32, symbol: Term) -> Self {
        Self {
            parent,
            symbol,
            below: NONE,
            first_running: NONE,
            next_running: NONE,
            previous_running: NONE,
        }
    }
}

/// A branch that a search has yet to take.
#[derive(Clone, Copy)]
struct Branch {
    node: u32,
    /// The call's terms that remain, as a list in `Search::cells`.
    rest: u32,
    /// Looking for subsumers: variables bound so far. For the subsumed: terms to skip first.
    count: u32,
    /// The value of the variable that this branch is the first to meet.
    binds: Option<Term>,
}

/// The stacks of a search, kept between searches.
pub(crate) struct Search {
    branches: Buf<Branch>,
    cells: Buf<(Term, u32)>,
    bindings: Buf<Term>,
}

impl Search {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self { branches: Buf::new(heap), cells: Buf::new(heap), bindings: Buf::new(heap) }
    }

    fn start(&mut self, call: &[Term]) -> Result<()> {
        self.branches.clear();
        self.cells.clear();
        self.bindings.clear();
        let rest = self.prepend(call, NONE)?;
        self.fork(ROOT, rest, 0)
    }

    #[inline]
    fn prepend(&mut self, terms: &[Term], mut rest: u32) -> Result<u32> {
        for &term in terms.iter().rev() {
            let cell = self.cells.reserve_index(1)?;
            self.cells.push_reserved((term, rest));
            rest = cell;
        }
        Ok(rest)
    }

    #[inline]
    fn fork(&mut self, node: u32, rest: u32, count: u32) -> Result<()> {
        self.branches.push(Branch { node, rest, count, binds: None })
    }
}

pub(crate) struct SubgoalTrie {
    nodes: Buf<Node>,
    edges: Set,
}

impl SubgoalTrie {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self { nodes: Buf::new(heap), edges: Set::new(heap) }
    }

    #[inline(always)]
    fn child(&self, parent: u32, symbol: Term) -> Option<u32> {
        match self.nodes[parent as usize].below {
            NONE => None,
            MANY => self.edges.find(hash_pair(parent, symbol.0), |child| {
                let node = &self.nodes[child as usize];
                node.symbol == symbol && node.parent == parent
            }),
            only => (self.nodes[only as usize].symbol == symbol).then_some(only),
        }
    }

    #[inline(never)]
    fn add_child(&mut self, parent: u32, symbol: Term) -> Result<u32> {
        let Self { nodes, edges } = self;
        let child = nodes.reserve_index(1)?;
        let rehash =
            |node: u32| hash_pair(nodes[node as usize].parent, nodes[node as usize].symbol.0);
        let below = nodes[parent as usize].below;
        if below < MANY {
            // If the second insertion fails and this one is repeated, the twin does no harm.
            edges.insert(rehash(below), below, rehash)?;
        }
        if below != NONE {
            edges.insert(hash_pair(parent, symbol.0), child, rehash)?;
        }
        nodes[parent as usize].below = if below == NONE { child } else { MANY };
        nodes.push_reserved(Node::new(parent, symbol));
        Ok(child)
    }

    /// Finds or makes a tuple's leaf. Searches ignore a leaf until it has a value.
    #[inline]
    pub(crate) fn leaf(
        &mut self,
        tuple: &[Term],
        terms: &Terms,
        stack: &mut Buf<Term>,
    ) -> Result<u32> {
        if self.nodes.is_empty() {
            self.nodes.push(Node::new(NONE, Term::default()))?;
        }
        let mut node = ROOT;
        terms.walk(
            tuple,
            stack,
            Term::is_ground,
            #[inline(always)]
            |symbol| {
                node = self.child(node, symbol).map_or_else(|| self.add_child(node, symbol), Ok)?;
                Ok(())
            },
        )?;
        Ok(node)
    }

    pub(crate) fn value(&self, leaf: u32) -> Option<u32> {
        Some(self.nodes[leaf as usize].below).filter(|&value| value != NONE)
    }

    pub(crate) fn set_value(&mut self, leaf: u32, value: u32) {
        self.nodes[leaf as usize].below = value;
    }

    /// Visits the value of each tuple that subsumes `call`, roughly the most specific first.
    /// Says whether `visit` broke off.
    pub(crate) fn subsuming(
        &self,
        call: &[Term],
        terms: &Terms,
        search: &mut Search,
        mut visit: impl FnMut(u32) -> ControlFlow<()>,
    ) -> Result<bool> {
        if self.nodes.is_empty() {
            return Ok(false);
        }
        search.start(call)?;
        while let Some(Branch { node, rest, count, binds }) = search.branches.pop() {
            search.bindings.truncate(count as usize);
            binds.map(|value| search.bindings.push(value)).transpose()?;
            let count = search.bindings.len() as u32;
            let Some(&(term, rest)) = search.cells.get(rest as usize) else {
                if self.value(node).is_some_and(|value| visit(value).is_break()) {
                    return Ok(true);
                }
                continue;
            };
            if let Some(node) = self.child(node, Term::variable(count)) {
                search.branches.push(Branch { node, rest, count, binds: Some(term) })?;
            }
            // Along a chain, trying each earlier variable would be quadratic.
            let earlier = match self.nodes[node as usize].below {
                NONE => 0..0,
                MANY => 0..count,
                only => self.nodes[only as usize]
                    .symbol
                    .as_variable()
                    .map_or(0..0, |n| n..count.min(n + 1)),
            };
            for number in earlier {
                if search.bindings[number as usize] == term
                    && let Some(child) = self.child(node, Term::variable(number))
                {
                    search.fork(child, rest, count)?;
                }
            }
            if term.is_compound()
                && let Some(child) = self.child(node, terms.head(term))
            {
                let rest = search.prepend(terms.compound(term).arguments, rest)?;
                search.fork(child, rest, count)?;
            }
            if term.is_ground()
                && let Some(child) = self.child(node, term)
            {
                search.fork(child, rest, count)?;
            }
        }
        Ok(false)
    }

    /// Marks a leaf that is not running as running.
    pub(crate) fn start_running(&mut self, leaf: u32) {
        let mut node = leaf;
        while node != ROOT {
            let parent = self.nodes[node as usize].parent;
            let next = std::mem::replace(&mut self.nodes[parent as usize].first_running, node);
            self.nodes[node as usize].next_running = next;
            if let Some(next) = self.nodes.get_mut(next as usize) {
                next.previous_running = node;
                return;
            }
            node = parent;
        }
    }

    pub(crate) fn stop_running(&mut self, leaf: u32) {
        let mut node = leaf;
        while node != ROOT && self.nodes[node as usize].first_running == NONE {
            let Node { parent, next_running: next, previous_running: previous, .. } =
                self.nodes[node as usize];
            if let Some(next) = self.nodes.get_mut(next as usize) {
                next.previous_running = previous;
            }
            match self.nodes.get_mut(previous as usize) {
                Some(previous) => previous.next_running = next,
                None => self.nodes[parent as usize].first_running = next,
            }
            self.nodes[node as usize].previous_running = NONE;
            node = parent;
        }
    }

    fn running_children(&self, node: u32) -> impl Iterator<Item = (u32, Term)> {
        let some = |node: u32| (node != NONE).then_some(node);
        let first = some(self.nodes[node as usize].first_running);
        std::iter::successors(first, move |&child| some(self.nodes[child as usize].next_running))
            .map(|child| (child, self.nodes[child as usize].symbol))
    }

    fn is_running(&self, node: u32) -> bool {
        let Node { parent, previous_running, .. } = self.nodes[node as usize];
        previous_running != NONE || self.nodes[parent as usize].first_running == node
    }

    /// Lists the running tuples that `call` may subsume. The caller must still match them.
    pub(crate) fn running_under(
        &self,
        call: &[Term],
        terms: &Terms,
        search: &mut Search,
        found: &mut Buf<u32>,
    ) -> Result<()> {
        search.start(call)?;
        while let Some(Branch { node, rest, count: skip, .. }) = search.branches.pop() {
            if skip > 0 {
                for (child, symbol) in self.running_children(node) {
                    let token = (!symbol.is_compound()).then(|| terms.token(symbol));
                    let arity = token
                        .filter(|token| token.kind == STST_FUNCTOR)
                        .map_or(0, |token| token.size);
                    search.fork(child, rest, skip - 1 + arity)?;
                }
                continue;
            }
            let Some(&(term, rest)) = search.cells.get(rest as usize) else {
                self.value(node).map(|value| found.push(value)).transpose()?;
                continue;
            };
            if term.is_ground() {
                let child = self.child(node, term).filter(|&child| self.is_running(child));
                child.map(|child| search.fork(child, rest, 0)).transpose()?;
            } else if term.is_compound() {
                let compound = terms.compound(term);
                for (child, symbol) in self.running_children(node) {
                    if symbol == compound.functor {
                        let rest = search.prepend(compound.arguments, rest)?;
                        search.fork(child, rest, 0)?;
                    } else if terms.head(symbol) == compound.functor {
                        search.fork(child, rest, 0)?;
                    }
                }
            } else {
                search.fork(node, rest, 1)?;
            }
        }
        Ok(())
    }
}
