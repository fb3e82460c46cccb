//! A naive model of a table entry. Each operation runs on the library and on the model, and
//! asserts that they agree. The rules are the evaluation rules of docs/guarantees.md.

use super::host::*;
use super::reading::{Frame, Read, Reader, Trie};
use super::terms::*;
use std::collections::{BTreeSet, HashSet};
use std::rc::Rc;

#[derive(Clone)]
pub(crate) struct Table {
    pub(crate) host: Rc<Host>,
    pub(crate) handle: TableHandle,
    pub(crate) mode: u32,
    pub(crate) flags: u32,
    pub(crate) frames: Vec<Frame>,
    pub(crate) tries: Vec<Trie>,
    /// Whether its most general subgoal is complete.
    pub(crate) compilable: bool,
    pub(crate) compiled: bool,
    /// Whether subgoals were abolished, after which its STST is not compiled.
    pub(crate) sealed: bool,
    /// Whether a call or insertion that runs out of memory is given up, rather than tried again.
    pub(crate) gives_up: bool,
    /// Whether allocations may fail, so that compiling may quietly be put off.
    pub(crate) faulty: bool,
    /// The host's failures when the table was last emptied.
    failures: u32,
    /// Whether it may still count subgoals that were abolished.
    pub(crate) uncollected: bool,
    pub(crate) counts: Statistics,
    /// Shared by the parts of one real table, and whether this is one that was abolished alone.
    pub(crate) lineage: (Rc<()>, bool),
}

impl Table {
    pub(crate) fn new(host: &Rc<Host>, handle: TableHandle, mode: u32) -> Self {
        Self {
            host: host.clone(),
            handle,
            mode,
            flags: 0,
            frames: vec![],
            tries: vec![],
            compilable: false,
            compiled: false,
            sealed: false,
            gives_up: false,
            faulty: false,
            failures: host.failures(),
            uncollected: false,
            counts: Statistics::default(),
            lineage: Default::default(),
        }
    }

    /// Makes a call that changes nothing if it fails. Gives `None` if it was given up.
    fn try_call(&self, mut call: impl FnMut(&Host) -> Status) -> Option<Status> {
        match call(&self.host) {
            STST_ERROR_MEMORY => (!self.gives_up).then(|| call(&self.host)),
            status => Some(status),
        }
    }

    pub(crate) fn those(&self, wanted: impl Fn(&Frame) -> bool) -> Vec<usize> {
        (0..self.frames.len()).filter(|&id| wanted(&self.frames[id])).collect()
    }

    pub(crate) fn evaluating(&self) -> Vec<usize> {
        self.those(|frame| frame.state == STST_EVALUATING)
    }

    fn consumers(&self, id: usize) -> Vec<usize> {
        self.those(|frame| frame.state == STST_CONSUMING && frame.producer == Some(id))
    }

    fn producer_handle(&self, id: usize) -> FrameHandle {
        self.frames[id].producer.map_or(0, |producer| self.frames[producer].handle)
    }

    pub(crate) fn observe(&mut self, id: usize) {
        self.frames[id].observe(&self.host, &self.tries);
    }

    pub(crate) fn call(&mut self, call: Tuple) -> Option<usize> {
        let (tokens, mut info) = (self.host.tokens(&call), CallInfo::default());
        let (table, start, length) = (self.handle, tokens.as_ptr(), tokens.len());
        let status = self
            .try_call(|host| attempt!(host, stst_subgoal_search(table, start, length, &mut info)));
        let known = self
            .frames
            .iter()
            .position(|frame| frame.call == call && frame.handle != 0 && !self.compiled);
        if status.is_none() {
            known.inspect(|&id| self.observe(id));
            return None;
        }
        assert_eq!(status, Some(STST_OK));
        let frameless = self.flags & STST_FRAMELESS_LOADERS != 0 && info.role == STST_LOADER;
        assert!((info.frame == 0) == self.compiled || frameless && !self.compiled, "{call:?}");
        let id = known.unwrap_or_else(|| {
            self.frames.push(Frame::new(call, info));
            self.frames.len() - 1
        });
        self.start(id, info, false);
        Some(id)
    }

    pub(crate) fn restart(&mut self, id: usize) {
        let (frame, mut info) = (self.frames[id].handle, CallInfo::default());
        match self.try_call(|host| attempt!(host, stst_restart(frame, &mut info))) {
            Some(status) => {
                assert_eq!(status, STST_OK);
                self.start(id, info, false);
            }
            None => self.observe(id),
        }
    }

    pub(crate) fn leave_producer(&mut self, id: usize) {
        let (frame, mut info) = (&mut self.frames[id], CallInfo::default());
        succeed!(self.host, stst_leave_producer(frame.handle, &mut info));
        if frame.state == STST_CONSUMING {
            frame.enter(STST_INCOMPLETE, None, 0);
        }
        self.start(id, info, true);
    }

    /// Checks what a call or a restart reported. One that is `apart` ignores running generators.
    fn start(&mut self, id: usize, info: CallInfo, apart: bool) {
        let starts = self.frames[id].state == STST_INCOMPLETE;
        if starts && !self.take_producer(id, info.producer, apart) {
            self.generate(id);
        }
        let frame = &self.frames[id];
        let (role, subsumed) = match frame.state {
            STST_COMPLETE => (STST_LOADER, 0),
            STST_EVALUATING if starts && apart => (STST_GENERATOR, 0),
            STST_EVALUATING if starts => (STST_GENERATOR, self.convertible(id).len() as u64),
            _ => (STST_CONSUMER, 0),
        };
        assert_eq!(
            (info.role, info.subsumed, info.producer, info.variables as usize),
            (role, subsumed, self.producer_handle(id), frame.variables),
            "the call {:?}",
            frame.call
        );
        if info.cursor != frame.first.cursor {
            assert!(role == STST_LOADER && self.flags & STST_FRAMELESS_LOADERS != 0);
            let (frame, mut shared) =
                (&mut self.frames[id], Reader { cursor: info.cursor, position: 0 });
            while frame.read(&self.host, &mut shared, Read::One, &self.tries) {}
        }
        let frame = &self.frames[id];
        assert!(self.compiled || info.frame == frame.handle);
        self.observe(id);
    }

    /// Any complete subgoal that subsumes the frame will do; failing that, any evaluating one.
    fn take_producer(&mut self, id: usize, chosen: FrameHandle, apart: bool) -> bool {
        if self.compilable {
            self.frames[id].read_from([0]);
            self.frames[id].enter(STST_COMPLETE, None, usize::MAX);
            return true;
        }
        let (call, variant) = (&self.frames[id].call, self.mode == STST_VARIANT);
        let subsumers = |state| {
            self.those(|other| {
                !variant && other.handle != 0 && other.state == state && subsumes(&other.call, call)
            })
        };
        let (mut producers, evaluating) = (subsumers(STST_COMPLETE), subsumers(STST_EVALUATING));
        if producers.is_empty() && !evaluating.is_empty() && !apart {
            let producer =
                evaluating.into_iter().find(|&other| self.frames[other].handle == chosen);
            producers.push(producer.expect("the producer is an evaluating, more general subgoal"));
        }
        let Some(&producer) = producers.first() else { return false };
        let sources = producers.iter().flat_map(|&other| &self.frames[other].sources);
        let tries: BTreeSet<_> = sources.map(|source| source.trie).collect();
        self.frames[id].read_from(tries);
        self.attach(id, producer);
        true
    }

    fn attach(&mut self, id: usize, producer: usize) {
        if self.frames[producer].state == STST_COMPLETE {
            self.finish(id);
        } else {
            self.frames[id].enter(STST_CONSUMING, Some(producer), usize::MAX);
        }
    }

    /// Random answers are no program's, so an STST may later get more that match a complete frame.
    fn finish(&mut self, id: usize) {
        let stst = self.mode == STST_RETROACTIVE;
        let due = if stst { self.tries[0].answers.len() } else { usize::MAX };
        self.frames[id].enter(STST_COMPLETE, None, due);
    }

    /// Rule 3: a generator starts with the stored answers.
    fn generate(&mut self, id: usize) {
        let frame = &mut self.frames[id];
        let owner = (self.mode != STST_RETROACTIVE).then(|| frame.call.clone());
        let trie = self.tries.iter().position(|trie| trie.owner == owner).unwrap_or_else(|| {
            self.tries.push(Trie { answers: Answers::default(), owner });
            self.tries.len() - 1
        });
        // What it read from a lost producer goes into its own trie.
        if self.mode != STST_RETROACTIVE && frame.sources.first().is_none_or(|it| it.trie != trie) {
            for bindings in &frame.list.list {
                self.tries[trie].answers.add(instantiate(&frame.call, bindings));
            }
        }
        frame.read_from([trie]);
        frame.observe(&self.host, &self.tries);
        frame.assert_has(usize::MAX, &self.tries);
        if frame.state != STST_COMPLETE {
            self.counts.restarts += u64::from(frame.was_generator || frame.orphaned);
            frame.enter(STST_EVALUATING, Some(id), 0);
            (frame.was_generator, frame.timestamp) = (true, self.tries[trie].answers.len());
            frame.pending.clear();
        }
    }

    /// Inserts one answer with `stst_insert_answer`, or any other number as a batch.
    pub(crate) fn insert(&mut self, id: usize, answers: &[Tuple]) {
        let tokens: Vec<_> = answers.iter().flat_map(|answer| self.host.tokens(answer)).collect();
        let (frame, start, length) = (self.frames[id].handle, tokens.as_ptr(), tokens.len());
        let failures = self.host.failures();
        let status = match answers.len() {
            1 => self.try_call(|host| attempt!(host, stst_insert_answer(frame, start, length))),
            count => Some(retry!(self.host, stst_insert_answers(frame, start, length, count))),
        };
        let Some(status) = status else { return self.check_frame(id) };
        if let Some(refusal) = self.refusal(id) {
            return assert_eq!(status, refusal);
        }
        let mut new = false;
        for answer in answers {
            new |= self.frames[id].state == STST_EVALUATING && self.insert_one(id, answer);
        }
        // The new answers of a batch may have gone in before the failure.
        let retried = answers.len() > 1 && self.host.failures() > failures;
        if !(retried && status == STST_REPEATED) {
            let expected = if new { STST_OK } else { STST_REPEATED };
            assert_eq!(status, expected, "{answers:?} for {:?}", self.frames[id].call);
        }
        self.check_frame(id);
    }

    /// Rule 9: what a frame that is not evaluating says to an answer, a completion or an abandon.
    fn refusal(&self, id: usize) -> Option<Status> {
        match &self.frames[id] {
            frame if !frame.was_generator => Some(STST_ERROR_STATE),
            frame => (frame.state != STST_EVALUATING).then_some(STST_PRUNED),
        }
    }

    /// Rule 2, then the paper's pseudo-code, then rule 8.
    fn insert_one(&mut self, id: usize, bindings: &Tuple) -> bool {
        let frame = &mut self.frames[id];
        let repeated = match self.mode {
            STST_VARIANT => frame.list.position(bindings).is_some(),
            _ => frame.list.cover(bindings),
        };
        if repeated {
            self.counts.insertion_cases[2] += 1;
            return false;
        }
        let (trie, whole) =
            (&mut self.tries[frame.sources[0].trie].answers, instantiate(&frame.call, bindings));
        let old = trie.len();
        let leaf = trie.position(&whole).unwrap_or(old) + 1;
        trie.add(whole);
        let new = trie.len();
        let case = if new == old + 1 && frame.timestamp == old {
            1
        } else if new == old && leaf == old && frame.timestamp + 1 == new {
            2
        } else if leaf <= frame.timestamp {
            assert!(frame.pending.remove(&leaf), "the model's own pending index");
            3
        } else {
            frame.scan(&self.tries);
            let stamps = frame.sources[0].matches.iter().map(|(position, _)| position + 1);
            frame.pending.extend(stamps.filter(|&stamp| stamp > frame.timestamp && stamp != leaf));
            4
        };
        if case != 3 {
            frame.timestamp = new;
        }
        self.counts.insertion_cases[case - 1] += 1;
        frame.list.add(bindings.clone());
        if frame.variables == 0 {
            self.completed(id);
        } else {
            self.counts.peak_pending = self.counts.peak_pending.max(frame.pending.len() as u64);
        }
        true
    }

    fn convertible(&self, producer: usize) -> Vec<usize> {
        let general = &self.frames[producer];
        self.those(|frame| {
            self.mode == STST_RETROACTIVE
                && frame.state == STST_EVALUATING
                && frame.call != general.call
                && subsumes(&general.call, &frame.call)
                && (general.state == STST_COMPLETE
                    || general.state == STST_EVALUATING && !frame.orphaned)
        })
    }

    /// Checks the library's list of the generators that a frame subsumes, and gives it.
    pub(crate) fn subsumed(&self, producer: usize) -> Vec<usize> {
        let (expected, handle) = (self.convertible(producer), self.frames[producer].handle);
        let (mut listed, mut count) = (vec![0; expected.len()], 0);
        let (start, room) = (listed.as_mut_ptr(), listed.len());
        succeed!(self.host, stst_subsumed_subgoals(handle, start, room, &mut count));
        assert_eq!(count, expected.len());
        assert!(expected.iter().all(|&id| listed.contains(&self.frames[id].handle)));
        expected
    }

    /// Rule 4.
    pub(crate) fn convert(&mut self, id: usize, producer: usize) {
        let (frame, general) = (self.frames[id].handle, self.frames[producer].handle);
        let status = retry!(self.host, stst_convert(frame, general));
        if !self.convertible(producer).contains(&id) {
            return assert_eq!(status, STST_ERROR_STATE);
        }
        assert_eq!(status, STST_OK);
        assert_eq!(self.host.frame_info(frame).pending, 0);
        self.counts.conversions += 1;
        for moved in self.consumers(id).into_iter().chain([id]) {
            self.attach(moved, producer);
            self.check_frame(moved);
        }
    }

    pub(crate) fn complete(&mut self, id: usize) {
        let status = attempt!(self.host, stst_complete(self.frames[id].handle));
        assert_eq!(status, self.refusal(id).unwrap_or(STST_OK));
        if status == STST_OK {
            self.completed(id);
        }
    }

    /// Rule 6, if it is the most general subgoal.
    fn completed(&mut self, id: usize) {
        self.consumers(id).into_iter().for_each(|consumer| self.finish(consumer));
        self.frames[id].enter(STST_COMPLETE, None, 0);
        self.frames[id].completed = true;
        let call = &self.frames[id].call;
        if self.mode == STST_RETROACTIVE && *call == variables(call) && !self.sealed {
            self.counts.conversions += self.evaluating().len() as u64;
            for other in self.those(|frame| frame.state != STST_COMPLETE) {
                self.finish(other);
            }
            self.compilable = true;
            if !self.faulty || self.host.statistics(self.handle).compiled == 1 {
                self.compiled = true;
                self.released();
            }
        }
    }

    /// Rule 5.
    pub(crate) fn abandon(&mut self, id: usize) {
        let status = attempt!(self.host, stst_abandon(self.frames[id].handle));
        assert_eq!(status, self.refusal(id).unwrap_or(STST_OK));
        if status == STST_OK {
            for stopped in self.consumers(id).into_iter().chain([id]) {
                self.frames[stopped].orphaned |= stopped != id;
                self.frames[stopped].enter(STST_INCOMPLETE, None, 0);
            }
        }
    }

    /// A frame's word is its handle, which no other frame has meanwhile.
    pub(crate) fn set_word(&mut self, id: usize) {
        let frame = &mut self.frames[id];
        let status = retry!(self.host, stst_set_word(frame.handle, frame.handle));
        assert_eq!(status, if self.compiled { STST_ERROR_STATE } else { STST_OK });
        if status == STST_OK {
            frame.word = frame.handle;
            self.host.ledger.words.borrow_mut().insert(frame.word);
        }
    }

    /// Checks that the host has heard of the release of every frame.
    pub(crate) fn released(&mut self) {
        for frame in &mut self.frames {
            assert!(!self.host.ledger.words.borrow().contains(&std::mem::take(&mut frame.word)));
        }
    }

    /// Says whether the table could be abolished.
    pub(crate) fn abolish(&mut self) -> bool {
        let status = attempt!(self.host, stst_abolish_table(self.handle));
        assert_eq!(status, if self.evaluating().is_empty() { STST_OK } else { STST_ERROR_STATE });
        if status == STST_OK {
            self.released();
            *self = self.emptied();
        }
        status == STST_OK
    }

    pub(crate) fn emptied(&self) -> Self {
        let Self { gives_up, faulty, flags, .. } = *self;
        Self { gives_up, faulty, flags, ..Self::new(&self.host, self.handle, self.mode) }
    }

    pub(crate) fn share(&mut self) -> Option<(Compiled, Trie)> {
        let shared = self.host.share(self.handle);
        assert_eq!(shared.as_ref().err(), (!self.compilable).then_some(&STST_ERROR_STATE));
        let shared = shared.ok()?;
        self.compiled = true;
        self.released();
        Some((shared, self.tries[0].clone()))
    }

    pub(crate) fn adopt(&mut self, (compiled, trie): &(Compiled, Trie)) {
        let empty = self.frames.is_empty() && !self.compiled;
        let status = retry!(self.host, stst_adopt_table(self.handle, compiled.reference));
        let fits = empty && self.mode == STST_RETROACTIVE;
        assert_eq!(status, if fits { STST_OK } else { STST_ERROR_STATE });
        if fits {
            (self.tries, self.compilable, self.compiled) = (vec![trie.clone()], true, true);
        }
    }

    /// A lazy STST has the same answers, but its first ones lie in order of their subgoals.
    fn has_the_papers_order(&self) -> bool {
        self.mode != STST_RETROACTIVE || self.flags & STST_LAZY_STST == 0
    }

    fn check_frame(&mut self, id: usize) {
        self.observe(id);
        let frame = &self.frames[id];
        let info = self.host.frame_info(frame.handle);
        let state = if self.compiled { STST_COMPILED } else { frame.state };
        assert_eq!(
            (info.state, info.producer, info.table, info.cursor, info.variables as usize),
            (state, self.producer_handle(id), self.handle, frame.first.cursor, frame.variables),
            "the frame of {:?}",
            frame.call
        );
        if state == STST_EVALUATING && self.has_the_papers_order() {
            assert_eq!(info.timestamp as usize, frame.timestamp, "timestamp of {:?}", frame.call);
            assert_eq!(info.pending as usize, frame.pending.len(), "pending of {:?}", frame.call);
        }
    }

    /// Compares all that can be seen without reading on, and gives the statistics.
    pub(crate) fn audit(&mut self) -> Statistics {
        for id in self.those(|frame| frame.handle != 0) {
            self.check_frame(id);
            let (frame, mut word) = (&self.frames[id], 0);
            assert_eq!(self.host.subgoal(frame.handle), frame.call);
            succeed!(self.host, stst_get_word(frame.handle, &mut word));
            assert_eq!(word, frame.word);
            assert!(word == 0 || self.host.ledger.words.borrow().contains(&word));
        }
        let (real, model, mut nodes) = (self.host.statistics(self.handle), self.counts, 0);
        assert_eq!(
            (real.evaluating as usize, real.conversions, real.restarts, real.compiled == 1),
            (self.evaluating().len(), model.conversions, model.restarts, self.compiled)
        );
        succeed!(self.host, stst_count_trie_nodes(self.handle, &mut nodes));
        let listed = self.frames.iter().map(|it| it.handle).filter(|&it| it != 0 && !self.compiled);
        let listed: HashSet<_> = listed.collect();
        assert_eq!(self.host.subgoals(self.handle), listed);
        // A failed call may leave an unused frame, trie or node, and a retried batch counts twice.
        if self.host.failures() == self.failures && !self.uncollected {
            let answers: usize = self.tries.iter().map(|trie| trie.answers.len()).sum();
            assert_eq!(real.answers as usize, answers);
            assert_eq!(real.subgoals as usize, listed.len());
            let offers = |counts: Statistics| counts.insertion_cases.iter().sum::<u64>();
            assert_eq!(offers(real), offers(model));
            if self.has_the_papers_order() {
                assert_eq!(real.insertion_cases, model.insertion_cases);
                assert_eq!(real.peak_pending, model.peak_pending);
                assert_eq!(nodes, self.tries.iter().map(Trie::nodes).sum());
            }
        }
        real
    }
}
