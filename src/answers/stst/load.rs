//! Loaders without frames. A call that a complete subgoal subsumes reads that subgoal's store
//! through a shape and a row, and leaves no record, as long as its answers are ground.

use super::store::{ShapeIndex, Store, StoreIndex};
use super::template::{Template, flat_bindings};
use crate::answers::Batch;
use crate::arena::Heap;
use crate::error::{Error, Result};
use crate::index::{Rows, Shaped};
use crate::term::{Output, Shape, Style, Symbols, Term, Terms, all_ground, emit};
use crate::trie::Row;

/// So few rows are scanned faster than they are linked.
const FEW_ROWS: u32 = 8;

/// All the calls of one shape on one store.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct View {
    pub(crate) store: StoreIndex,
    pub(crate) shape: ShapeIndex,
}

/// What a call without a frame gets.
#[derive(Clone, Copy)]
pub(crate) enum Loaded {
    /// Whether it has one answer with no bindings, or none.
    Verdict(bool),
    From(View, Row),
}

/// `None` if the call unifies with an open row, and so needs a frame to keep its bindings in.
/// At the memory limit it scans.
pub(super) fn load(
    me: StoreIndex,
    store: &mut Store,
    terms: &Terms,
    template: Template,
) -> Result<Option<Loaded>> {
    if template.is_ground() {
        let found = store.trie().contains(template.symbols());
        if found || store.trie().is_ground() {
            return Ok(Some(Loaded::Verdict(found)));
        }
    }
    let (mut symbols, mut key) = (Symbols::new(), Symbols::new());
    let shape = Shape::split(terms, template.symbols(), &mut symbols, &mut key)?;
    let shape = Heap::exempt_in(store, Store::heap, |store| store.shape(shape))?;
    match meets_open_row(store, shape, terms, template, &key)? {
        met if template.is_ground() => return Ok(Some(Loaded::Verdict(met))),
        true => return Ok(None),
        false => {}
    }
    let (index, trie) = store.index_mut(shape);
    if trie.len() > FEW_ROWS && !index.probe().takes_all() && !index.is_first_use() {
        _ = store.link(shape, terms);
    }
    let first = store.index(shape).first(store.trie(), terms, &key)?;
    let view = View { store: me, shape };
    Ok(Some(first.map_or(Loaded::Verdict(false), |row| Loaded::From(view, row))))
}

fn meets_open_row(
    store: &mut Store,
    shape: ShapeIndex,
    terms: &Terms,
    template: Template,
    key: &[Term],
) -> Result<bool> {
    let ((index, trie), mut rows) = (store.index_mut(shape), Rows::new());
    if trie.is_ground() {
        return Ok(false);
    }
    let listed = index.open_rows(trie, terms, key, Row(0), &mut rows).is_ok();
    let all = trie.rows_since(if listed { trie.len() } else { trie.ground_until() });
    for row in rows.iter().copied().chain(all).map(|row| trie.row(row)) {
        if !all_ground(row)
            && template.unifies(terms, row, &mut Symbols::new()).or_else(too_long)?
        {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Such a call is refused when it reads that answer, not before.
fn too_long(error: Error) -> Result<bool> {
    if let Error::Limit(_) = error { Ok(true) } else { Err(error) }
}

/// Writes the answers from `first` on, while they fit, up to `most`.
pub(super) fn read(
    store: &Store,
    shape: ShapeIndex,
    terms: &mut Terms,
    first: Row,
    most: u32,
    tokens: Output,
) -> Result<Batch> {
    let (index, trie) = (store.index(shape), store.trie());
    let (mut batch, mut bindings) = (Batch::of(first.0, 0, 0), Symbols::new());
    while !batch.last && batch.answers < most {
        let row = trie.row(Row(batch.next));
        // A cursor that was tampered with may name a row that is not for this shape.
        if !index.probe().key(terms, row, &mut bindings)? {
            return Err(Error::Foreign(&"cursor"));
        }
        match index.shape().symbols() {
            columns if columns.len() == row.len() => flat_bindings(columns, row, &mut bindings)?,
            _ => _ = index.shape().fit(terms, row, &mut Symbols::new(), &mut bindings)?,
        }
        let next = index.after(trie, terms, Row(batch.next))?;
        match emit(terms, &bindings, Style::Usual, &mut tokens[batch.tokens..]) {
            Ok(written) => batch.tokens += written,
            Err(error) if batch.answers == 0 => return Err(error),
            Err(_) => break,
        }
        (batch.answers, batch.last) = (batch.answers + 1, next.is_none());
        batch.next = next.map_or(u32::MAX, |row| row.0);
    }
    Ok(batch)
}
