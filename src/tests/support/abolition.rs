//! The model of abolishing under readers. What was abolished lives on as a model of its own.

use super::choices::Choices;
use super::host::*;
use super::model::Table;
use super::reading::Frame;
use super::shapes::Shape;
use super::terms::*;
use super::walk::Entry;
use std::rc::Rc;

pub(crate) struct Abolition {
    pattern: Option<Tuple>,
    flags: u32,
    /// For the answers that abolished generators still find.
    shape: Shape,
}

impl Abolition {
    pub(crate) fn random(table: &Table, shape: Shape, choices: &mut Choices) -> Self {
        let pattern = match (choices.below(6), choices.pick(&table.frames)) {
            (0..3, Some(frame)) => Some(frame.call.clone()),
            (3, Some(frame)) => Some(shape.narrow(choices, &frame.call)),
            (4, _) => Some(shape.call(choices)),
            _ => None,
        };
        let flags =
            choices.one_of([STST_WHILE_EVALUATING, 0]) | choices.one_of([0, STST_EXACT_SUBGOAL]);
        Self { pattern, flags, shape }
    }

    fn takes(&self, frame: &Frame, mode: u32) -> bool {
        match &self.pattern {
            None => true,
            Some(pattern) if mode == STST_VARIANT && self.flags & STST_EXACT_SUBGOAL != 0 => {
                *pattern == frame.call
            }
            Some(pattern) => bindings_from(pattern, &frame.call).is_some(),
        }
    }
}

/// Abolished subgoals with their readers, until they are collected.
#[derive(Default)]
pub(crate) struct Remains(Vec<Entry>);

impl Remains {
    pub(crate) fn abolish(
        &mut self,
        entry: &mut Entry,
        abolition: Abolition,
        choices: &mut Choices,
    ) {
        let table = &entry.table;
        let taken = table.those(|frame| frame.handle != 0 && abolition.takes(frame, table.mode));
        let idle = taken.is_empty() && !table.compiled;
        // A failed call may have left a frame that the model does not know, and a table that
        // has only abolished ones may or may not lose its counts.
        if idle && (table.faulty || abolition.pattern.is_none()) {
            return;
        }
        let refused = abolition.flags & STST_WHILE_EVALUATING == 0
            && taken.iter().any(|&id| table.frames[id].state == STST_EVALUATING);
        let status = table.host.abolish_subgoals(
            table.handle,
            abolition.pattern.as_deref(),
            abolition.flags,
        );
        assert_eq!(status, if refused { STST_ERROR_STATE } else { STST_OK });
        if refused || idle {
            return;
        }
        let mut old = if table.mode == STST_VARIANT && abolition.pattern.is_some() {
            let mut old = part(entry, |id| taken.contains(&id));
            old.table.lineage.1 = true;
            *entry = part(entry, |id| !taken.contains(&id));
            entry.table.uncollected = true;
            old
        } else {
            if abolition.pattern.is_some() && !table.compiled {
                check_survivors(table, &taken);
            }
            let mut old =
                std::mem::replace(entry, Entry { table: table.emptied(), readers: vec![] });
            old.table.sealed = abolition.pattern.is_some();
            old
        };
        (0..3).for_each(|_| old.insert(abolition.shape, choices));
        while let Some(id) = old.table.evaluating().pop() {
            old.table.complete(id);
        }
        if entry.table.uncollected {
            entry.table.counts = old.table.counts;
        }
        self.0.push(old);
    }

    /// Keeps each reader with some chance, collects the rest, and reads on. Gives the number kept.
    pub(crate) fn collect(&mut self, host: &Host, chance: usize, choices: &mut Choices) -> usize {
        for old in &mut self.0 {
            if chance == 0 {
                old.drain();
            }
            old.readers.retain(|(_, reader)| reader.cursor != STST_END && choices.percent(chance));
        }
        let held: Vec<_> =
            self.0.iter().flat_map(|old| &old.readers).map(|it| it.1.cursor).collect();
        host.collect(&held);
        // A whole table stays while any reader holds it, even that of a subgoal that went earlier.
        let read = self.0.iter().filter(|old| !old.readers.is_empty());
        let read: Vec<_> = read.map(|old| Rc::as_ptr(&old.table.lineage.0)).collect();
        let goes = |old: &mut Entry| {
            let (table, alone) = &old.table.lineage;
            old.readers.is_empty() && (*alone || !read.contains(&Rc::as_ptr(table)))
        };
        for mut gone in self.0.extract_if(.., goes) {
            gone.table.released();
            for frame in gone.table.frames.iter().filter(|frame| frame.first.cursor != STST_END) {
                assert_eq!(attempt!(host, stst_peek_answer(frame.first.cursor)), STST_ERROR_STALE);
            }
        }
        self.0.iter_mut().for_each(|old| _ = old.read(choices));
        held.len()
    }
}

/// Some frames of a variant table, each with its trie and its readers.
fn part(entry: &Entry, wanted: impl Fn(usize) -> bool) -> Entry {
    let mut part = Entry { table: entry.table.clone(), readers: vec![] };
    (part.table.frames, part.table.tries) = (vec![], vec![]);
    for (id, frame) in entry.table.frames.iter().enumerate().filter(|&(id, _)| wanted(id)) {
        let (new, mut frame) = (part.table.frames.len(), frame.clone());
        part.table.tries.push(entry.table.tries[frame.sources[0].trie].clone());
        (frame.sources[0].trie, frame.producer) = (new, frame.producer.map(|_| new));
        part.table.frames.push(frame);
        part.readers.extend(entry.readers.iter().filter(|it| it.0 == id).map(|it| (new, it.1)));
    }
    part
}

/// Checks that just the other subgoals stay, and then abolishes those too. How they go on beside
/// new ones is left to the scheduler's tests, since random answers are no program's.
fn check_survivors(old: &Table, taken: &[usize]) {
    let staying = old.those(|it| it.handle != 0).into_iter().filter(|id| !taken.contains(id));
    let handles = staying.map(|id| old.frames[id].handle);
    assert_eq!(old.host.subgoals(old.handle), handles.collect());
    assert_eq!(old.host.abolish_subgoals(old.handle, None, STST_WHILE_EVALUATING), STST_OK);
}
