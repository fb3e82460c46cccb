//! Random interleavings of the table space's operations, checked against the model.

use super::abolition::{Abolition, Remains};
use super::choices::Choices;
use super::host::*;
use super::model::Table;
use super::reading::{Read, Reader, Trie};
use super::shapes::Shape;
use super::terms::*;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Faults {
    None,
    /// An allocation may fail, and the call is then made again.
    Retried,
    /// An allocation may fail, and a call or insertion is then given up.
    GivenUp,
}

/// How far walks have got, so that a test can tell that it reached what it is about.
#[derive(Debug, Default)]
pub(crate) struct Reach {
    pub(crate) cases: [u64; 4],
    pub(crate) pending: u64,
    pub(crate) conversions: u64,
    pub(crate) restarts: u64,
    pub(crate) compiled: u64,
    pub(crate) adopted: u64,
    pub(crate) position: usize,
    pub(crate) references: u64,
    pub(crate) frameless: usize,
    pub(crate) read_after_collecting: usize,
}

pub(crate) struct Entry {
    pub(crate) table: Table,
    /// Cursors in mid-read, each with its frame.
    pub(crate) readers: Vec<(usize, Reader)>,
}

pub(crate) struct Walk<'a> {
    shape: Shape,
    faults: Faults,
    ledger: Rc<Ledger>,
    entries: Vec<Entry>,
    /// Each table's flags; none unless `configure` was called.
    flags: Vec<u32>,
    remains: Remains,
    shared: Option<(Compiled, Trie)>,
    /// Frames of the present space that were abolished, with their first cursors.
    stale: Vec<(FrameHandle, CursorHandle)>,
    reach: &'a mut Reach,
}

impl<'a> Walk<'a> {
    pub(crate) fn new(shape: Shape, modes: &[u32], faults: Faults, reach: &'a mut Reach) -> Self {
        let ledger = Rc::default();
        let mut walk = Self {
            shape,
            faults,
            ledger,
            entries: vec![],
            flags: vec![],
            remains: Remains::default(),
            shared: None,
            stale: vec![],
            reach,
        };
        walk.open(modes);
        walk
    }

    /// Replaces the space by a new one. A shared table outlives it.
    fn open(&mut self, modes: &[u32]) {
        self.entries.clear();
        self.remains = Remains::default();
        self.stale.clear();
        let host = Rc::new(Host::open(&self.ledger, false));
        for &mode in modes {
            let mut table = Table::new(&host, host.new_table(self.shape.arity, mode), mode);
            table.faulty = self.faults != Faults::None;
            table.gives_up = self.faults == Faults::GivenUp;
            self.entries.push(Entry { table, readers: vec![] });
        }
        self.apply_flags();
    }

    /// Gives the tables random flags, and lets the walk abolish subgoals, collect, and make frames
    /// leave their producers.
    pub(crate) fn configure(&mut self, choices: &mut Choices) {
        let (references, frameless) = (STST_REFERENCES, STST_FRAMELESS_LOADERS);
        let flags = [references | frameless, references, frameless, 0];
        self.flags = self
            .entries
            .iter()
            .map(|_| choices.one_of(flags) | choices.one_of([0, STST_LAZY_STST]))
            .collect();
        self.apply_flags();
    }

    fn apply_flags(&mut self) {
        for (Entry { table, .. }, &flags) in self.entries.iter_mut().zip(&self.flags) {
            table.host.configure(table.handle, flags, None);
            table.flags = flags;
        }
    }

    fn configured_step(&mut self, at: usize, choices: &mut Choices) {
        let entry = &mut self.entries[at];
        match choices.below(8) {
            0..2 => {
                let abolition = Abolition::random(&entry.table, self.shape, choices);
                self.remains.abolish(entry, abolition, choices);
            }
            2..5 => self.collect(choices.one_of([50, 90, 0]), choices),
            _ => {
                let idle = entry.table.those(|it| it.handle != 0 && it.state != STST_EVALUATING);
                choices.pick(&idle).into_iter().for_each(|&id| entry.table.leave_producer(id));
            }
        }
    }

    /// Keeps each reader of what was abolished with this chance.
    fn collect(&mut self, chance: usize, choices: &mut Choices) {
        let kept = self.remains.collect(&self.entries[0].table.host, chance, choices);
        self.reach.read_after_collecting += kept;
        self.entries.iter_mut().for_each(|entry| entry.table.uncollected &= kept > 0);
    }

    pub(crate) fn step(&mut self, choices: &mut Choices) {
        let at = choices.below(self.entries.len());
        if !self.flags.is_empty() && choices.percent(8) {
            return self.configured_step(at, choices);
        }
        let (shape, entry) = (self.shape, &mut self.entries[at]);
        // A compiled table no longer changes, so it is soon replaced.
        match choices.below(if entry.table.compilable { 110 } else { 100 }) {
            0..20 => entry.call(shape, choices),
            20..55 => entry.insert(shape, choices),
            55..80 => self.reach.position = self.reach.position.max(entry.read(choices)),
            80..97 => entry.control(choices),
            97..99 => self.audit(at),
            _ => self.replace(at, choices),
        }
    }

    fn audit(&mut self, at: usize) {
        let (table, reach) = (&mut self.entries[at].table, &mut *self.reach);
        let statistics = table.audit();
        for (most, hits) in reach.cases.iter_mut().zip(statistics.insertion_cases) {
            *most = hits.max(*most);
        }
        reach.pending = reach.pending.max(statistics.peak_pending);
        reach.conversions = reach.conversions.max(statistics.conversions);
        reach.restarts = reach.restarts.max(statistics.restarts);
        reach.compiled += statistics.compiled;
        reach.references = reach.references.max(table.host.handed_back.get());
        reach.frameless += table.those(|frame| frame.handle == 0 && !table.compiled).len();
        for &(frame, cursor) in self.stale.iter().rev().take(8) {
            let status = attempt!(table.host, stst_peek_answer(cursor));
            assert_eq!(status, if cursor == STST_END { STST_DONE } else { STST_ERROR_STALE });
            assert!(frame == 0 || attempt!(table.host, stst_abandon(frame)) == STST_ERROR_STALE);
        }
    }

    /// Shares, abolishes, reopens or adopts.
    fn replace(&mut self, at: usize, choices: &mut Choices) {
        if !self.flags.is_empty() {
            self.collect(0, choices);
        }
        self.audit(at);
        if let Some(shared) = self.entries[at].table.share() {
            self.shared = Some(shared);
        }
        let entry = &mut self.entries[at];
        if choices.percent(60) {
            entry.drain();
            let frames = entry.table.frames.iter();
            let handles: Vec<_> = frames.map(|frame| (frame.handle, frame.first.cursor)).collect();
            if entry.table.abolish() {
                entry.readers.clear();
                self.stale.extend(handles);
            }
        } else if choices.percent(10) {
            self.open(&self.entries.iter().map(|entry| entry.table.mode).collect::<Vec<_>>());
        }
        if let Some(shared) = self.shared.as_ref().filter(|_| choices.percent(30)) {
            let table = &mut self.entries[at].table;
            let before = table.compiled;
            table.adopt(shared);
            self.reach.adopted += u64::from(table.compiled && !before);
        }
    }

    /// Restarts and completes every frame, reads all to the end, and closes the space. Gives the
    /// number of calls that ran out of memory.
    pub(crate) fn finish(mut self) -> u32 {
        for at in 0..self.entries.len() {
            self.audit(at);
            let entry = &mut self.entries[at];
            for id in entry.table.those(|frame| frame.handle != 0) {
                entry.table.restart(id);
            }
            entry.table.evaluating().into_iter().rev().for_each(|id| entry.table.complete(id));
            entry.drain();
            self.audit(at);
        }
        drop((self.entries, self.remains, self.shared));
        self.ledger.assert_balanced();
        self.ledger.failures.get()
    }
}

impl Entry {
    /// Usually an evaluating frame, sometimes any.
    fn generator(&self, choices: &mut Choices) -> Option<usize> {
        let any = choices.percent(8);
        let fits =
            self.table.those(|frame| frame.handle != 0 && (any || frame.state == STST_EVALUATING));
        choices.pick(&fits).copied()
    }

    fn call(&mut self, shape: Shape, choices: &mut Choices) {
        let table = &mut self.table;
        let stored = table.tries.last().and_then(|trie| choices.pick(&trie.answers.list));
        let lazy = table.flags & STST_LAZY_STST != 0 && table.frames.len() < 6;
        let call = match (choices.below(10), choices.pick(&table.frames), stored) {
            // So that several subgoals have stayed apart when the STST is made.
            (0..9, Some(frame), _) if lazy => {
                let other = shape.call(choices);
                let ground = |term: &Term| variables(std::slice::from_ref(term)).is_empty();
                let pick = |(old, new): (&Term, Term)| {
                    if ground(old) && ground(&new) { new } else { old.clone() }
                };
                frame.call.iter().zip(other).map(pick).collect()
            }
            (0, Some(frame), _) => frame.call.clone(),
            (1..3, Some(frame), _) => shape.narrow(choices, &frame.call),
            (3, Some(frame), _) => shape.widen(choices, &frame.call),
            (4..7, _, Some(answer)) => shape.widen(choices, answer),
            _ => shape.call(choices),
        };
        let Some(id) = table.call(call) else { return };
        self.readers.push((id, table.frames[id].first));
        if table.frames[id].handle != 0 && choices.percent(50) {
            table.subsumed(id).into_iter().for_each(|subsumed| table.convert(subsumed, id));
        }
    }

    pub(crate) fn insert(&mut self, shape: Shape, choices: &mut Choices) {
        let Some(id) = self.generator(choices) else { return };
        let frame = &mut self.table.frames[id];
        frame.scan(&self.table.tries);
        // Finding again what another generator stored is what cases 2 to 4 are about.
        let stored = &frame.sources[0].matches;
        let answer = |choices: &mut Choices| match (choices.below(10), stored.last()) {
            (0, Some((_, newest))) => newest.clone(),
            (1..4, Some(_)) => stored[choices.below(stored.len())].1.clone(),
            _ => shape.bindings(choices, frame.variables),
        };
        let answers = if choices.percent(25) {
            let mut bulk = choices.fork();
            (0..choices.below(shape.batch + 1)).map(|_| answer(&mut bulk)).collect()
        } else {
            vec![answer(choices)]
        };
        // Unifying can make terms grow without end, which the model could not afford.
        if answers.iter().all(|answer| flatten(&instantiate(&frame.call, answer)).len() < 200) {
            self.table.insert(id, &answers);
            let Table { frames, tries, .. } = &mut self.table;
            self.readers.retain(|&(id, _)| !frames[id].is_outgrown(tries));
        }
    }

    /// Gives the position that was reached.
    pub(crate) fn read(&mut self, choices: &mut Choices) -> usize {
        if self.readers.is_empty() {
            return 0;
        }
        let nth = choices.below(self.readers.len());
        if choices.percent(10) {
            self.readers.push(self.readers[nth]);
        }
        let ((id, reader), table) = (&mut self.readers[nth], &mut self.table);
        let (how, times) = match choices.below(6) {
            0 => (Read::Peek, 1),
            1 => (Read::One, 1),
            2 => (Read::One, usize::MAX),
            3 => (Read::Batch(choices.below(12)), 2),
            _ => (Read::Batch(choices.one_of([7, 64, 1500])), usize::MAX),
        };
        _ = (0..times).all(|_| table.frames[*id].read(&table.host, reader, how, &table.tries));
        table.observe(*id);
        reader.position
    }

    fn control(&mut self, choices: &mut Choices) {
        let Some(&any) = choices.pick(&self.table.those(|frame| frame.handle != 0)) else { return };
        let (id, table) = (self.generator(choices).unwrap_or(any), &mut self.table);
        match choices.below(12) {
            0..2 => table.complete(id),
            2..5 => table.abandon(id),
            5..8 => {
                let incomplete = table.those(|frame| frame.state == STST_INCOMPLETE);
                table.restart(*choices.pick(&incomplete).unwrap_or(&any));
            }
            8 => table.convert(id, any),
            9..11 => {
                if let Some(&subsumed) = choices.pick(&table.subsumed(any)) {
                    table.convert(subsumed, any);
                }
            }
            _ => table.set_word(any),
        }
    }

    pub(crate) fn drain(&mut self) {
        let table = &mut self.table;
        for (id, reader) in &mut self.readers {
            while table.frames[*id].read(&table.host, reader, Read::Batch(256), &table.tries) {}
            table.observe(*id);
        }
    }
}
