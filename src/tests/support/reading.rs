//! The model of a frame, and what a cursor may get from it.
//!
//! The ABI leaves open when a frame retrieves answers, and in which order. So the model learns
//! each answer return list by reading it, and holds it to rule 1: it has only answers that the
//! trie gives, none twice, and by the time that it runs dry all that are due, up to subsumption.

use super::host::*;
use super::terms::*;
use std::collections::BTreeSet;

/// A model of an answer trie. It holds whole answers in every mode.
#[derive(Clone, Default)]
pub(crate) struct Trie {
    pub(crate) answers: Answers,
    /// The subgoal whose bindings the real trie stores; `None` for an STST.
    pub(crate) owner: Option<Tuple>,
}

impl Trie {
    pub(crate) fn nodes(&self) -> u64 {
        trie_nodes(self.answers.list.iter().map(|whole| match &self.owner {
            Some(call) => bindings_from(call, whole).expect("an instance of its subgoal"),
            None => whole.clone(),
        }))
    }
}

/// A trie that a frame reads, and the bindings that its first `scanned` answers give the frame.
#[derive(Clone)]
pub(crate) struct Source {
    pub(crate) trie: usize,
    scanned: usize,
    pub(crate) matches: Vec<(usize, Tuple)>,
    bindings: Answers,
}

#[derive(Clone, Copy)]
pub(crate) struct Reader {
    pub(crate) cursor: CursorHandle,
    pub(crate) position: usize,
}

#[derive(Clone, Copy)]
pub(crate) enum Read {
    One,
    /// With room for this many tokens.
    Batch(usize),
    Peek,
}

#[derive(Clone)]
pub(crate) struct Frame {
    pub(crate) call: Tuple,
    pub(crate) variables: usize,
    /// 0 for a loader that has no frame.
    pub(crate) handle: FrameHandle,
    pub(crate) first: Reader,
    /// As far as the real return list has been compared with `list`.
    checked: Reader,
    pub(crate) state: u32,
    pub(crate) producer: Option<usize>,
    pub(crate) was_generator: bool,
    pub(crate) orphaned: bool,
    /// Whether it was completed as a generator.
    pub(crate) completed: bool,
    /// Several if any of several complete subgoals may be serving it.
    pub(crate) sources: Vec<Source>,
    /// It is owed what its source's answers before this position give.
    pub(crate) due: usize,
    pub(crate) list: Answers,
    ended: bool,
    /// The paper's fields, kept while it is evaluating.
    pub(crate) timestamp: usize,
    pub(crate) pending: BTreeSet<usize>,
    pub(crate) word: u64,
}

impl Frame {
    pub(crate) fn new(call: Tuple, info: CallInfo) -> Self {
        let first = Reader { cursor: info.cursor, position: 0 };
        Self {
            variables: variables(&call).len(),
            call,
            handle: info.frame,
            first,
            checked: first,
            state: STST_INCOMPLETE,
            producer: None,
            was_generator: false,
            orphaned: false,
            completed: false,
            sources: vec![],
            due: 0,
            list: Answers::default(),
            ended: false,
            timestamp: 0,
            pending: BTreeSet::new(),
            word: 0,
        }
    }

    pub(crate) fn read_from(&mut self, tries: impl IntoIterator<Item = usize>) {
        let source =
            |trie| Source { trie, scanned: 0, matches: vec![], bindings: Answers::default() };
        self.sources = tries.into_iter().map(source).collect();
    }

    pub(crate) fn enter(&mut self, state: u32, producer: Option<usize>, due: usize) {
        (self.state, self.producer, self.due) = (state, producer, due);
    }

    pub(crate) fn scan(&mut self, tries: &[Trie]) {
        for source in &mut self.sources {
            let answers = &tries[source.trie].answers.list;
            for (position, answer) in answers.iter().enumerate().skip(source.scanned) {
                if let Some(bindings) = bindings_from(&self.call, answer) {
                    source.bindings.add(bindings.clone());
                    source.matches.push((position, bindings));
                }
            }
            source.scanned = answers.len();
        }
    }

    /// Whether a loader without a frame has come to match more than it is owed. No program's
    /// answers do that, and its cursors may then disagree.
    pub(crate) fn is_outgrown(&mut self, tries: &[Trie]) -> bool {
        self.handle == 0 && {
            self.scan(tries);
            self.sources.iter().filter_map(|it| it.matches.last()).any(|last| last.0 >= self.due)
        }
    }

    /// Checks that no answer before position `due` is lost.
    pub(crate) fn assert_has(&mut self, due: usize, tries: &[Trie]) {
        self.scan(tries);
        let lost = |source: &'_ Source| {
            let mut owed = source.matches.iter().filter(|(position, _)| *position < due);
            owed.find(|(_, bindings)| !self.list.cover(bindings)).cloned()
        };
        let losses: Option<Vec<_>> = self.sources.iter().map(lost).collect();
        assert!(losses.is_none(), "{:?} lost an answer: {losses:?}", self.call);
    }

    fn accept(&mut self, position: usize, answer: Tuple, tries: &[Trie]) {
        if let Some(known) = self.list.list.get(position) {
            return assert_eq!(&answer, known, "answer {position} of {:?}", self.call);
        }
        self.scan(tries);
        let given = self.sources.iter().any(|source| source.bindings.position(&answer).is_some());
        assert!(given, "{:?} got {answer:?}, which no stored answer gives", self.call);
        assert!(!self.ended, "{:?} got {answer:?} after STST_DONE", self.call);
        assert!(self.list.add(answer.clone()), "{:?} got {answer:?} twice", self.call);
        if self.variables == 0 {
            self.enter(STST_COMPLETE, None, 0);
        }
    }

    /// Reads and checks. Says whether there was an answer.
    pub(crate) fn read(
        &mut self,
        host: &Host,
        reader: &mut Reader,
        how: Read,
        tries: &[Trie],
    ) -> bool {
        let outcome = match how {
            Read::One => host.next_answer(&mut reader.cursor).map(|answer| vec![answer]),
            Read::Batch(capacity) => host.next_answers(&mut reader.cursor, capacity),
            Read::Peek => match retry!(host, stst_peek_answer(reader.cursor)) {
                STST_OK => {
                    assert!(
                        self.read(host, &mut { *reader }, Read::One, tries),
                        "a peek promised more"
                    );
                    return true;
                }
                status => Err(status),
            },
        };
        match outcome {
            Ok(answers) => {
                for answer in answers {
                    self.accept(reader.position, answer, tries);
                    reader.position += 1;
                }
                return true;
            }
            Err(status) => {
                self.ended = self.state == STST_COMPLETE;
                assert_eq!(
                    status,
                    if self.ended { STST_DONE } else { STST_WAIT },
                    "{:?}",
                    self.call
                );
            }
        }
        assert_eq!(reader.position, self.list.len(), "{:?} ran dry too soon", self.call);
        self.assert_has(self.due, tries);
        false
    }

    /// Learns the real return list, without making the frame retrieve more.
    pub(crate) fn observe(&mut self, host: &Host, tries: &[Trie]) {
        if self.handle != 0 {
            let (length, mut reader) =
                (host.frame_info(self.handle).answers as usize, self.checked);
            while reader.position < length {
                assert!(self.read(host, &mut reader, Read::One, tries));
            }
            assert_eq!(length, self.list.len(), "the return list of {:?}", self.call);
            self.checked = reader;
        }
    }
}
