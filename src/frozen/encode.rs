//! From tokens to words. Saving adds what is new, and a call only looks.

use super::format::*;
use crate::arena::{self, Buf, Heap, Set, Stack};
use crate::error::Result;
use crate::term::{self, STST_FUNCTOR, STST_INTEGER, STST_REFERENCE, STST_VARIABLE, Token};

/// Whoever has the ground compound terms and the blobs that some tokens name by number.
pub(crate) trait Owner {
    /// Appends the token of a term's functor, and one token for each argument.
    fn open(&self, reference: u64, tokens: &mut Buf<Token>) -> Result<()>;
    /// The symbol of a constant or a functor.
    fn symbol(&self, token: Token) -> term::Symbol<'_>;
}

/// The number of a symbol or compound term that the file does not have.
pub(super) const ABSENT: u64 = u64::MAX >> 3;

pub(super) fn is_absent(word: Word) -> bool {
    parts(word).1 == ABSENT && parts(word).0 != INTEGER
}

/// A file's symbols and compound terms, by number.
pub(super) trait Dictionary {
    fn owner(&self) -> &dyn Owner;
    fn symbol(&mut self, token: Token) -> Result<u64>;
    /// `record` is the functor's symbol, then the arguments.
    fn compound(&mut self, record: &[u64]) -> Result<u64>;

    /// The word of a compound term, whose parts may be absent.
    fn compound_word(&mut self, record: &[u64]) -> Result<Word> {
        let arguments = &record[1..];
        let ground = arguments.iter().all(|&word| is_ground(word));
        let absent = record[0] == ABSENT || arguments.iter().any(|&word| is_absent(word));
        let number = if absent { ABSENT } else { self.compound(record)? };
        Ok(word(if ground { GROUND_COMPOUND } else { OPEN_COMPOUND }, number))
    }

    #[inline]
    fn atomic_word(&mut self, token: Token) -> Result<Word> {
        match (token.kind, integer_word(token.value as i64)) {
            (STST_VARIABLE, _) => Ok(word(VARIABLE, token.value)),
            (STST_INTEGER, Some(word)) => Ok(word),
            _ => Ok(word(SYMBOL, self.symbol(token)?)),
        }
    }
}

pub(super) trait Key: Copy + PartialEq {
    fn hash(self) -> u64;
}

impl Key for u64 {
    fn hash(self) -> u64 {
        arena::hash(self)
    }
}

impl Key for Token {
    fn hash(self) -> u64 {
        arena::hash(self.value ^ u64::from(self.size).rotate_right(16))
    }
}

/// What was worked out before, for numbers or for tokens.
pub(super) struct Memo<K, V>(Set<(K, V)>);

impl<K: Key, V: Copy> Memo<K, V> {
    pub(super) fn new(heap: &Heap) -> Self {
        Self(Set::new(heap))
    }

    #[inline]
    pub(super) fn get(&self, key: K) -> Option<V> {
        self.0.find(key.hash(), |entry| entry.0 == key).map(|entry| entry.1)
    }

    pub(super) fn insert(&mut self, key: K, value: V) -> Result<()> {
        self.0.insert(key.hash(), (key, value), |entry| entry.0.hash())
    }

    pub(super) fn keys(&self) -> impl Iterator<Item = K> {
        self.0.iter().map(|entry| entry.0)
    }

    /// The value of a term, which needs those of its subterms. `make` gives one term's value, or
    /// else pushes the subterms that have none yet. So a shared one is walked once.
    pub(super) fn bottom_up(
        &mut self,
        term: K,
        mut make: impl FnMut(K, &Self, &mut Stack<K>) -> Result<Option<V>>,
    ) -> Result<V> {
        let mut waiting = Stack::new();
        loop {
            let top = waiting.last().copied().unwrap_or(term);
            if let Some(value) = self.get(top) {
                if waiting.pop().is_none() {
                    return Ok(value);
                }
            } else if let Some(value) = make(top, self, &mut waiting)? {
                self.insert(top, value)?;
            }
        }
    }
}

/// A token, and the term that starts at it.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) token: Token,
    pub(super) word: Word,
    /// A functor's symbol.
    pub(super) functor: u64,
    /// The node after the term's last.
    pub(super) end: usize,
}

impl Node {
    /// Stands for a term that has its word already.
    pub(super) fn whole(word: Word) -> Self {
        Self { token: Token::new(STST_REFERENCE, 0, 0), word, functor: 0, end: 0 }
    }
}

/// The nodes of `count` terms that follow one another.
pub(super) fn siblings(
    nodes: &[Node],
    first: usize,
    count: usize,
) -> impl Iterator<Item = usize> + Clone {
    (0..count).scan(first, |at, _| Some(std::mem::replace(at, nodes[*at].end)))
}

/// Their words.
pub(super) fn words(
    nodes: &[Node],
    first: usize,
    count: usize,
) -> impl Iterator<Item = Word> + Clone {
    siblings(nodes, first, count).map(|at| nodes[at].word)
}

pub(super) struct Encoder {
    nodes: Buf<Node>,
    /// The word of each reference met.
    resolved: Memo<u64, Word>,
    opened: Buf<Token>,
    record: Buf<u64>,
}

impl Encoder {
    pub(super) fn new(heap: &Heap) -> Self {
        let (opened, record) = (Buf::new(heap), Buf::new(heap));
        Self { nodes: Buf::new(heap), resolved: Memo::new(heap), opened, record }
    }

    pub(super) fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// Makes a node of each token. They must be whole terms.
    pub(super) fn encode(&mut self, tokens: &[Token], terms: &mut impl Dictionary) -> Result<()> {
        self.nodes.reset();
        self.append(tokens, terms)
    }

    /// Gives the node of the same term with its functor showing, which a reference hides.
    pub(super) fn expand(&mut self, at: usize, terms: &mut impl Dictionary) -> Result<usize> {
        let token = self.nodes[at].token;
        if token.kind != STST_REFERENCE {
            return Ok(at);
        }
        let (first, mut tokens) = (self.nodes.len(), Buf::new(self.nodes.heap()));
        terms.owner().open(token.value, &mut tokens)?;
        self.append(&tokens, terms).map(|()| first)
    }

    /// Adds the nodes of whole terms, whose functors have no words yet, and gives the first.
    pub(super) fn add(&mut self, nodes: &[Node], terms: &mut impl Dictionary) -> Result<usize> {
        let first = self.nodes.len();
        self.nodes.extend(nodes)?;
        self.join(first, terms).map(|()| first)
    }

    fn append(&mut self, tokens: &[Token], terms: &mut impl Dictionary) -> Result<()> {
        let first = self.nodes.len();
        self.nodes.reserve(tokens.len())?;
        arena::work::count(tokens.len());
        for &token in tokens {
            let (word, functor) = match token.kind {
                STST_FUNCTOR => (0, terms.symbol(token)?),
                STST_REFERENCE => (self.resolve(token.value, terms)?, 0),
                _ => (terms.atomic_word(token)?, 0),
            };
            self.nodes.push_reserved(Node { token, word, functor, end: 0 });
        }
        self.join(first, terms)
    }

    /// Gives the nodes from `first` on their ends, and the functors among them their words.
    fn join(&mut self, first: usize, terms: &mut impl Dictionary) -> Result<()> {
        // Backwards, so that a functor finds its arguments done.
        for at in (first..self.nodes.len()).rev() {
            let (Node { token, functor, .. }, mut end) = (self.nodes[at], at + 1);
            if token.kind == STST_FUNCTOR {
                self.record.clear();
                self.record.push(functor)?;
                for _ in 0..token.size {
                    self.record.push(self.nodes[end].word)?;
                    end = self.nodes[end].end;
                }
                self.nodes[at].word = terms.compound_word(&self.record)?;
            }
            self.nodes[at].end = end;
        }
        Ok(())
    }

    fn resolve(&mut self, reference: u64, terms: &mut impl Dictionary) -> Result<Word> {
        self.resolved.bottom_up(reference, |reference, resolved, waiting| {
            self.opened.clear();
            terms.owner().open(reference, &mut self.opened)?;
            let record = &mut self.record;
            record.clear();
            record.push(terms.symbol(self.opened[0])?)?;
            for &token in &self.opened[1..] {
                if token.kind != STST_REFERENCE {
                    record.push(terms.atomic_word(token)?)?;
                } else if let Some(word) = resolved.get(token.value) {
                    record.push(word)?;
                } else {
                    waiting.push(token.value)?;
                }
            }
            (record.len() == self.opened.len()).then(|| terms.compound_word(record)).transpose()
        })
    }
}
