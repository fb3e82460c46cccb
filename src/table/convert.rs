//! How generators stop: by conversion, by completion, or by being abandoned.

use super::entry::Generators;
use super::scratch::Scratch;
use super::*;
use crate::arena::NONE;
use crate::error::{Error, Result};
use crate::term::Term;

impl Table {
    pub(super) fn begin_evaluating(&mut self, id: u32) {
        let frame = self.frame_mut(id);
        (frame.state, frame.was_generator) = (State::Evaluating, true);
        self.generators = match self.generators {
            Generators::None => Generators::Only(id),
            Generators::Only(only) if only == id => Generators::Only(id),
            _ => Generators::Many,
        };
        self.counts.evaluating += 1;
        if self.mode == Mode::Retroactive {
            self.subgoals.start_running(self.live(id).leaf);
        }
    }

    /// Ends a generator's run, and hands each frame that consumed from it to `then`.
    fn end_evaluating(&mut self, id: u32, mut then: impl FnMut(&mut Self, u32)) {
        self.counts.evaluating -= 1;
        if self.mode == Mode::Retroactive {
            self.subgoals.stop_running(self.live(id).leaf);
        }
        self.live_mut(id).generator = NONE;
        let mut next = std::mem::replace(&mut self.live_mut(id).first_consumer, NONE);
        while next != NONE {
            let (consumer, live) = (next, self.live_mut(next));
            (next, live.producer) = (live.next_consumer, NONE);
            if self.frame(consumer).state == State::Consuming {
                then(self, consumer);
            } else {
                // A ground call that was complete at its first answer.
                self.close(consumer);
            }
        }
    }

    /// Makes a frame consume from an evaluating or complete frame of its store.
    pub(super) fn attach(&mut self, id: u32, producer: u32) {
        if self.frame(producer).state == State::Complete {
            return self.finish(id);
        }
        let next = std::mem::replace(&mut self.live_mut(producer).first_consumer, id);
        let live = self.live_mut(id);
        (live.producer, live.next_consumer) = (producer, next);
        self.frame_mut(id).state = State::Consuming;
    }

    /// Completes a frame whose answers are all in the trie. It retrieves them when it is read.
    pub(super) fn finish(&mut self, id: u32) {
        self.frame_mut(id).state = State::Complete;
        self.touch(id);
    }

    /// Makes a complete frame's return list final.
    pub(super) fn close(&mut self, id: u32) {
        if self.live(id).producer == NONE {
            let live = std::mem::replace(&mut self.frame_mut(id).live, NONE);
            self.lives.release(live);
        }
    }

    pub(super) fn complete(&mut self, id: u32) {
        self.end_evaluating(id, |table, consumer| {
            // One that is still watched has retrieved all there is, and can shed its live part.
            let current = table.frame(consumer).watched && table.watches.is_current();
            table.finish(consumer);
            if current {
                table.close(consumer);
            }
        });
        self.finish(id);
        self.close(id);
        let most_general = (0..).zip(self.call(id)).all(|(nth, &term)| term == Term::variable(nth));
        self.compilable |= most_general && self.mode == Mode::Retroactive;
    }

    /// The pending answers join the return list at the next retrieval, if not before.
    pub(super) fn convert(&mut self, id: u32, producer: u32) {
        self.end_evaluating(id, |table, consumer| table.attach(consumer, producer));
        self.attach(id, producer);
        self.touch(id);
        self.counts.conversions += 1;
    }

    fn abandon(&mut self, id: u32) {
        self.end_evaluating(id, |table, consumer| {
            table.live_mut(consumer).orphaned = true;
            table.suspend(consumer);
        });
        self.suspend(id);
    }

    fn suspend(&mut self, id: u32) {
        self.frame_mut(id).state = State::Incomplete;
        self.touch(id);
    }

    /// Why an evaluating frame cannot take this producer, if it cannot.
    fn objection(&self, id: u32, producer: u32, scratch: &mut Scratch) -> Result<Option<Error>> {
        Ok(if id == producer || !self.subsumes(producer, id, scratch)? {
            Some(Error::State(&"cannot convert: the producer is not more general than the frame"))
        } else if self.live(id).orphaned && self.frame(producer).state != State::Complete {
            Some(Error::State(
                &"cannot convert: a frame that lost its producer takes only a complete one",
            ))
        } else {
            None
        })
    }

    /// Lists in `scratch.subsumed` the generators that can be converted to this producer.
    pub(super) fn find_subsumed(&self, producer: u32, scratch: &mut Scratch) -> Result<()> {
        scratch.subsumed.clear();
        if self.mode != Mode::Retroactive
            || self.counts.evaluating == 0
            || self.frame(producer).variables == 0
        {
            return Ok(());
        }
        self.subgoals.running_under(
            self.call(producer),
            &self.terms,
            &mut scratch.search,
            &mut scratch.subsumed,
        )?;
        let mut kept = 0;
        for nth in 0..scratch.subsumed.len() {
            let id = scratch.subsumed[nth];
            if self.objection(id, producer, scratch)?.is_none() {
                scratch.subsumed[kept] = id;
                kept += 1;
            }
        }
        scratch.subsumed.truncate(kept);
        scratch.subsumed.sort_unstable();
        Ok(())
    }

    pub(super) fn can_produce(&self, id: u32) -> bool {
        matches!(self.frame(id).state, State::Evaluating | State::Complete)
    }
}

impl Space {
    /// Counts the generators that can be converted to a producer; `subsumed` names them.
    pub(crate) fn find_subsumed(&mut self, producer: FrameRef) -> Result<usize> {
        let table = &self.tables[producer.table as usize];
        if !table.can_produce(producer.id) {
            return Ok(0);
        }
        table.find_subsumed(producer.id, &mut self.scratch).map(|()| self.scratch.subsumed.len())
    }

    pub(crate) fn subsumed(&self, producer: FrameRef, nth: usize) -> FrameRef {
        FrameRef { id: self.scratch.subsumed[nth], ..producer }
    }

    pub(crate) fn convert(&mut self, frame: FrameRef, producer: FrameRef) -> Result<()> {
        self.change(frame.table, |table, scratch| {
            if frame.table != producer.table || table.mode != Mode::Retroactive {
                return Err(Error::State(
                    &"cannot convert: the frames are not of one retroactive table",
                ));
            }
            if table.frame(frame.id).state != State::Evaluating {
                return Err(Error::State(
                    &"cannot convert: the frame is not an evaluating generator",
                ));
            }
            if !table.can_produce(producer.id) {
                return Err(Error::State(
                    &"cannot convert: the producer is neither evaluating nor complete",
                ));
            }
            table.objection(frame.id, producer.id, scratch)?.map_or(Ok(()), Err)?;
            table.return_pending(frame.id, scratch)?;
            table.convert(frame.id, producer.id);
            Ok(())
        })?;
        self.trace(STST_EVENT_CONVERT, frame, Some(producer.id));
        Ok(())
    }

    fn is_evaluating(&self, frame: FrameRef) -> bool {
        self.table(frame.table).frame(frame.id).state == State::Evaluating
    }

    /// Says whether the frame was evaluating.
    pub(crate) fn complete(&mut self, frame: FrameRef) -> bool {
        let evaluating = self.is_evaluating(frame);
        if evaluating {
            self.change(frame.table, |table, _| table.complete(frame.id));
            self.trace(STST_EVENT_COMPLETE, frame, None);
            if self.table(frame.table).compilable {
                self.retire_frames(frame);
            }
        }
        evaluating
    }

    /// Says whether the frame was evaluating.
    pub(crate) fn abandon(&mut self, frame: FrameRef) -> bool {
        let evaluating = self.is_evaluating(frame);
        if evaluating {
            self.change(frame.table, |table, _| table.abandon(frame.id));
            self.trace(STST_EVENT_ABANDON, frame, None);
        }
        evaluating
    }
}
