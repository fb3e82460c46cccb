//! What a subgoal frame knows about its answers in a store: the paper's answer template,
//! timestamp, answer return list and pending answer index.
//!
//! Every row up to `collected` that matches the template is in the return list, is pending, or
//! gives bindings that the frame has had. The list never has the same bindings twice.

use super::pending::Pending;
use super::return_list::{Entry, ReturnList};
use super::store::{ShapeIndex, Store, StoreIndex};
use crate::answers::Batch;
use crate::arena::{Boxed, Buf, Heap, Pool, Span};
use crate::error::Result;
use crate::index::{BucketIndex, get_or_make};
use crate::term::{Output, Style, Symbols, Term, Terms, emit, matches};
use crate::trie::{Leaf, PatternTrie, Row};
use std::ops::ControlFlow;

/// What few subscriptions need.
pub(super) struct Extra {
    pub(super) pending: Pending,
    /// The bindings that it has had through open answers. Ground rows need no entry: different
    /// ones give different bindings.
    pub(super) seen: PatternTrie<()>,
    /// The bindings of the `Entry::Derived`, end to end.
    pub(super) derived: Buf<Term>,
    /// In a subsumptive table: the store that it filled, while it reads another.
    pub(super) own_store: Option<StoreIndex>,
}

pub(super) struct Subscription {
    pub(super) store: StoreIndex,
    /// The symbols of a term for each column of the store.
    pub(super) template: Span,
    /// If the template has few columns, each a variable or ground: those where a variable first
    /// occurs, a bit each. Otherwise 0.
    pub(super) columns: u8,
    pub(super) variables: u32,
    pub(super) timestamp: u32,
    /// It runs ahead of the timestamp after the paper's case 3, which leaves that as it is.
    pub(super) collected: u32,
    pub(super) list: ReturnList,
    /// The index and bucket that serve it, once it has needed them.
    pub(super) shape: Option<ShapeIndex>,
    pub(super) bucket: Option<BucketIndex>,
    /// 0, or if it watches that index, one more than the number of layouts then.
    pub(super) watching: u32,
    /// Whether the list is final.
    pub(super) closed: bool,
    pub(super) extra: Option<Boxed<Extra>>,
}

impl Subscription {
    pub(super) fn new(store: StoreIndex, variables: u32) -> Self {
        Self {
            store,
            template: Span::default(),
            columns: 0,
            variables,
            timestamp: 0,
            collected: 0,
            list: ReturnList::of(Span::default()),
            shape: None,
            bucket: None,
            watching: 0,
            closed: false,
            extra: None,
        }
    }

    pub(super) fn set_template(&mut self, template: Span, symbols: &mut Pool<Term>) {
        symbols.discard(std::mem::replace(&mut self.template, template));
        let template = symbols.list(template);
        self.columns = 0;
        if template.len() <= u8::BITS as usize && !template.iter().any(|term| term.is_functor()) {
            for (column, term) in template.iter().enumerate() {
                self.columns |=
                    u8::from(term.as_variable() == Some(self.columns.count_ones())) << column;
            }
        }
    }

    pub(super) fn extra(&mut self, heap: &Heap) -> Result<&mut Extra> {
        get_or_make(&mut self.extra, heap, || Extra {
            pending: Pending::new(heap),
            seen: PatternTrie::new(heap),
            derived: Buf::new(heap),
            own_store: None,
        })
    }

    pub(super) fn pending(&self) -> Option<&Pending> {
        self.extra.as_ref().map(|extra| &extra.pending).filter(|pending| pending.len() > 0)
    }

    pub(super) fn seen(&self) -> Option<&PatternTrie<()>> {
        self.extra.as_ref().map(|extra| &extra.seen).filter(|seen| !seen.is_empty())
    }

    /// Whether it has had bindings, through an open answer, that subsume these.
    #[inline]
    pub(super) fn has_seen(&self, terms: &Terms, bindings: &[Term]) -> Result<bool> {
        self.seen()
            .map_or(Ok(false), |seen| seen.subsuming(terms, bindings, |()| ControlFlow::Break(())))
    }

    /// Prepares to remember bindings; `mark_seen` then cannot fail.
    pub(super) fn seen_leaf(
        &mut self,
        terms: &Terms,
        bindings: &[Term],
        heap: &Heap,
    ) -> Result<Leaf> {
        self.extra(heap)?.seen.leaf(terms, bindings)
    }

    pub(super) fn mark_seen(&mut self, leaf: Leaf) {
        self.extra.iter_mut().for_each(|extra| extra.seen.set_value(leaf, ()));
    }

    /// Keeps bindings that no row gives, and gives their entry.
    pub(super) fn derive(&mut self, bindings: &[Term], heap: &Heap) -> Result<Entry> {
        let derived = &mut self.extra(heap)?.derived;
        let nth = derived.reserve_index(bindings.len())? / bindings.len() as u32;
        derived.extend_reserved(bindings);
        Ok(Entry::Derived(nth))
    }

    pub(super) fn forget_index(&mut self) {
        (self.shape, self.bucket, self.watching) = (None, None, 0);
    }

    /// Makes the list final, and frees what only adding to it needs.
    pub(super) fn close(&mut self, heap: &Heap) {
        self.closed = true;
        self.extra.take_if(|extra| {
            (extra.pending, extra.seen) = (Pending::new(heap), PatternTrie::new(heap));
            extra.derived.is_empty()
        });
    }

    /// The bindings that an entry of the list stands for.
    pub(super) fn bindings(
        &self,
        entry: Entry,
        (template, store): (&[Term], &Store),
        terms: &Terms,
        bindings: &mut Symbols,
    ) -> Result<()> {
        let width = self.variables as usize;
        bindings.clear();
        match (entry, &self.extra) {
            _ if width == 0 => Ok(()),
            (Entry::Derived(nth), Some(extra)) => {
                bindings.extend(&extra.derived[nth as usize * width..][..width])
            }
            _ => read_bindings(terms, template, store.trie().row(entry.word()), bindings),
        }
    }

    /// Writes the answers from `at` on, while they fit, up to `most`. There is one at `at`.
    #[inline]
    pub(super) fn read(
        &self,
        (template, store, tails): (&[Term], &Store, &Pool<Row>),
        terms: &mut Terms,
        (at, most): (u32, u32),
        tokens: Output,
    ) -> Result<Batch> {
        let mut bindings = Symbols::new();
        Batch::fill(at..self.list.len(), most, tokens, |at, tokens| {
            self.bindings(
                self.list.get(at, store, tails),
                (template, store),
                terms,
                &mut bindings,
            )?;
            emit(terms, &bindings, Style::Usual, tokens)
        })
    }
}

/// The bindings that a template gets from a row that is an instance of it.
#[inline]
pub(super) fn read_bindings(
    terms: &Terms,
    template: &[Term],
    row: &[Term],
    bindings: &mut Symbols,
) -> Result<()> {
    if template.len() != row.len() {
        return matches(terms, template, row, bindings).map(drop);
    }
    bindings.clear();
    for (term, &value) in template.iter().zip(row) {
        if term.as_variable() == Some(bindings.len() as u32) {
            bindings.push(value)?;
        }
    }
    Ok(())
}
