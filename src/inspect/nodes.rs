//! The size of a table's answer tries as the paper counts it: a node per token.

use super::frames_with_own_answers;
use crate::answers::TableIndex;
use crate::arena::Stack;
use crate::error::Result;
use crate::space::{Space, files::thaw};

pub(crate) fn count_trie_nodes(space: &mut Space, table: TableIndex) -> Result<u64> {
    thaw(space, table)?;
    space.look(table, |space| count(space, table))
}

fn count(space: &mut Space, table: TableIndex) -> Result<u64> {
    let (heap, (table, context, _)) = (space.work_heap().clone(), space.open(table));
    let (answers, mut nodes) = (table.answers(), 0);
    for frame in frames_with_own_answers(table) {
        nodes += 1 + match table.frames().list(frame) {
            list if list.number().is_some() => 1,
            list => {
                let trie =
                    answers.to_trie(list, table.frames().variables(frame), context.terms, &heap)?;
                trie.count_nodes(context.terms, &[], &heap)?
            }
        };
    }
    let stores = answers.stores();
    for store in stores.all().filter(|_| table.declaration().has_stores()) {
        // Only an STST stores whole answers, and so the functors of its spine.
        let mut before = Stack::<u64>::new();
        if stores.stst() == Some(store) {
            for run in stores.spine(store).split(|symbol| symbol.as_variable().is_some()) {
                before.push(run.len() as u64)?;
            }
        }
        nodes += 1 + stores.trie(store).count_nodes(context.terms, &before, &heap)?;
    }
    Ok(nodes)
}
