//! From tokens to words. Saving adds what is new, and a call only looks.

use super::format::*;
use crate::arena::{self, Buf, Heap, Set};
use crate::error::Result;
use crate::term::{STST_FUNCTOR, STST_INTEGER, STST_REFERENCE, STST_VARIABLE, Token};

/// Ground compound terms that their owner names by number.
pub(crate) trait References {
    /// Appends the functor's token, and one token for each argument.
    fn open(&self, reference: u64, tokens: &mut Buf<Token>) -> Result<()>;
}

/// The number of a symbol or compound term that the file does not have.
pub(super) const ABSENT: u64 = u64::MAX >> 3;

pub(super) fn is_absent(word: Word) -> bool {
    parts(word).1 == ABSENT && parts(word).0 != INTEGER
}

/// A file's symbols and compound terms, by number.
pub(super) trait Dictionary: References {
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

/// A map from numbers.
pub(super) struct Memo<T>(Set<(u64, T)>);

impl<T: Copy> Memo<T> {
    pub(super) fn new(heap: &Heap) -> Self {
        Self(Set::new(heap))
    }

    #[inline]
    pub(super) fn get(&self, key: u64) -> Option<T> {
        self.0.find(arena::hash(key), |entry| entry.0 == key).map(|entry| entry.1)
    }

    pub(super) fn insert(&mut self, key: u64, value: T) -> Result<()> {
        self.0.insert(arena::hash(key), (key, value), |entry| arena::hash(entry.0))
    }
}

/// The symbols of atom and functor tokens that were spelled before.
pub(super) struct Spelled(Set<(Token, u64)>);

impl Spelled {
    pub(super) fn new(heap: &Heap) -> Self {
        Self(Set::new(heap))
    }

    fn hash(token: Token) -> u64 {
        arena::hash(token.value ^ u64::from(token.size).rotate_right(16))
    }

    #[inline]
    pub(super) fn get(&self, token: Token) -> Option<u64> {
        self.0.find(Self::hash(token), |entry| entry.0 == token).map(|entry| entry.1)
    }

    pub(super) fn insert(&mut self, token: Token, symbol: u64) -> Result<()> {
        self.0.insert(Self::hash(token), (token, symbol), |entry| Self::hash(entry.0))
    }

    pub(super) fn tokens(&self) -> impl Iterator<Item = Token> {
        self.0.iter().map(|entry| entry.0)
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

/// The nodes of `count` terms that follow one another.
pub(super) fn siblings(nodes: &[Node], first: usize, count: usize) -> impl Iterator<Item = usize> {
    (0..count).scan(first, |at, _| Some(std::mem::replace(at, nodes[*at].end)))
}

pub(super) struct Encoder {
    nodes: Buf<Node>,
    /// The word of each reference met, so that a shared term is walked once.
    resolved: Memo<Word>,
    waiting: Buf<u64>,
    opened: Buf<Token>,
    record: Buf<u64>,
}

impl Encoder {
    pub(super) fn new(heap: &Heap) -> Self {
        Self {
            nodes: Buf::new(heap),
            resolved: Memo::new(heap),
            waiting: Buf::new(heap),
            opened: Buf::new(heap),
            record: Buf::new(heap),
        }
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
        terms.open(token.value, &mut tokens)?;
        self.append(&tokens, terms).map(|()| first)
    }

    fn append(&mut self, tokens: &[Token], terms: &mut impl Dictionary) -> Result<()> {
        let first = self.nodes.len();
        self.nodes.reserve(tokens.len())?;
        for &token in tokens {
            let (word, functor) = match token.kind {
                STST_FUNCTOR => (0, terms.symbol(token)?),
                STST_REFERENCE => (self.resolve(token.value, terms)?, 0),
                _ => (terms.atomic_word(token)?, 0),
            };
            self.nodes.push_reserved(Node { token, word, functor, end: self.nodes.len() + 1 });
        }
        // Backwards, so that a functor finds its arguments done.
        for at in (first..self.nodes.len()).rev() {
            let Node { token, functor, mut end, .. } = self.nodes[at];
            if token.kind == STST_FUNCTOR {
                self.record.clear();
                self.record.push(functor)?;
                for _ in 0..token.size {
                    self.record.push(self.nodes[end].word)?;
                    end = self.nodes[end].end;
                }
                let word = terms.compound_word(&self.record)?;
                self.nodes[at] = Node { token, word, functor, end };
            }
        }
        Ok(())
    }

    fn resolve(&mut self, reference: u64, terms: &mut impl Dictionary) -> Result<Word> {
        self.waiting.clear();
        loop {
            let top = self.waiting.last().copied().unwrap_or(reference);
            if let Some(word) = self.resolved.get(top) {
                match self.waiting.pop() {
                    Some(_) => continue,
                    None => return Ok(word),
                }
            }
            self.opened.clear();
            terms.open(top, &mut self.opened)?;
            self.record.clear();
            self.record.push(terms.symbol(self.opened[0])?)?;
            for &token in &self.opened[1..] {
                if token.kind != STST_REFERENCE {
                    self.record.push(terms.atomic_word(token)?)?;
                } else if let Some(word) = self.resolved.get(token.value) {
                    self.record.push(word)?;
                } else {
                    self.waiting.push(token.value)?;
                }
            }
            if self.record.len() == self.opened.len() {
                self.resolved.insert(top, terms.compound_word(&self.record)?)?;
            }
        }
    }
}
