//! Passing a compiled table from one space to others.

use super::*;
use crate::answers::{Compiled, Stores};
use crate::arena::Shared;
use crate::term::{Copier, Symbols};
use crate::trie::AnswerTrie;

pub(crate) fn share(space: &mut Space, entry: EntryIndex) -> Result<Shared<Compiled>> {
    let index = space.table_of(entry);
    let (shares, (table, present)) = (space.tables.shares_terms(index), space.tables.open(index));
    let store = table.answers().stores().get(Stores::stst()).filter(|_| table.is_compiled());
    let store = store.ok_or(Error::State(
        &"the table is not compiled: it is not retroactive, or its most general subgoal is not complete",
    ))?;
    if !shares {
        return table.share(present);
    }
    // The space's shared terms go on changing, so other threads get a copy of those that it holds.
    let heap = Heap::new()?;
    let (mut terms, mut trie) = (
        Terms::new(space.host.clone(), None, &heap),
        AnswerTrie::new(store.trie().width() as u32, &heap),
    );
    let mut copier = Copier::new(present, &mut terms);
    for row in store.trie().rows() {
        let mut copy = Symbols::new();
        row.iter().try_for_each(|&term| copy.push(copier.copy(term)?))?;
        trie.insert(&copy)?;
    }
    drop(copier);
    Compiled::new(terms.freeze()?, &mut trie)
}

pub(crate) fn adopt(
    space: &mut Space,
    entry: EntryIndex,
    compiled: Shared<Compiled>,
) -> Result<()> {
    let index = space.table_of(entry);
    let declaration = space.table(index).declaration().clone();
    if !declaration.has_stst() || declaration.arity != compiled.trie().width() {
        return Err(Error::State(
            &"only a retroactive table of the same arity can adopt a compiled one",
        ));
    }
    if !space.tables.is_empty(index) {
        return Err(Error::State(
            &"only an empty table can adopt a compiled one: abolish it first",
        ));
    }
    // A call that failed may have left a frame, and terms which the adopted dictionary renumbers.
    abolish::empty(space, index, declaration);
    space.tables.adopt(index, compiled)
}
