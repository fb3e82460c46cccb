//! Any calls in any order, from both layers at once, with handles and tokens that may be damaged.
//! There is no model of that. The library must not fault, its output must be well-formed, what a
//! cursor once gave it must give again, and holds and releases must balance.

mod changing;

use super::choices::Choices;
use super::files::*;
use super::host::*;
use super::shapes::Shape;
use super::terms::*;
use crate::arena::fault::fail_after;
use crate::ffi::inspect::*;
use std::ffi::{c_char, c_void};
use std::rc::Rc;

/// The handles that one space has given out, some of them stale by now.
struct Side {
    host: Host,
    tables: Vec<TableHandle>,
    frames: Vec<FrameHandle>,
    cursors: Vec<CursorHandle>,
    generators: Vec<GeneratorHandle>,
    consumers: Vec<CursorHandle>,
    files: Vec<FileHandle>,
    references: Vec<u64>,
    answers: Vec<(CursorHandle, Tuple)>,
}

struct Misuse<'a, 'b> {
    choices: &'a mut Choices<'b>,
    shape: Shape,
    side: Side,
    other: Side,
    shared: Option<Compiled>,
    pool: Pool,
    file: Temporary,
    words: u64,
    /// Whether tables may get argument modes, under which an answer does not last.
    moded: bool,
    /// Whether tables may follow changes, or be dynamic.
    changing: bool,
}

/// Makes up to `steps` calls, and gives the statuses that came back.
pub(crate) fn misuse(choices: &mut Choices, steps: usize) -> Vec<Status> {
    let (shape, ledger) = (Shape::random(choices), Rc::default());
    let [side, other] = [false, true].map(|traced| {
        let host = Host::open(&ledger, traced);
        let modes = [STST_RETROACTIVE, STST_SUBSUMPTIVE, STST_VARIANT, STST_RETROACTIVE];
        Side {
            tables: modes.map(|mode| host.new_table(shape.arity, mode)).to_vec(),
            host,
            frames: vec![],
            cursors: vec![],
            generators: vec![STST_QUERY],
            consumers: vec![],
            files: vec![],
            references: vec![],
            answers: vec![],
        }
    });
    let (moded, changing) = (choices.percent(30), choices.percent(30));
    let mut misuse = Misuse {
        choices,
        shape,
        side,
        other,
        shared: None,
        pool: Pool::open(&ledger),
        file: Temporary::new(),
        words: 0,
        moded,
        changing,
    };
    (0..misuse.choices.below(8)).for_each(|_| _ = misuse.configure());
    (0..misuse.choices.one_of([0, 0, 12])).for_each(|_| _ = misuse.use_pool());
    let mut statuses = vec![];
    while statuses.len() < steps && !misuse.choices.exhausted() {
        statuses.push(misuse.step());
    }
    fail_after(None);
    misuse.side.wind_up();
    misuse.other.wind_up();
    drop(misuse);
    ledger.assert_balanced();
    statuses
}

impl Side {
    /// Whatever happened, the answers are still there, and the space can be emptied.
    fn wind_up(&self) {
        for (cursor, answer) in &self.answers {
            match self.host.next_answer(&mut { *cursor }) {
                Err(STST_ERROR_STALE) => {}
                again => assert_eq!(again.as_ref(), Ok(answer)),
            }
        }
        succeed!(self.host, stst_cut(STST_QUERY));
        for &frame in &self.frames {
            attempt!(self.host, stst_abandon(frame));
        }
        succeed!(self.host, stst_abolish_table(STST_ALL_TABLES));
    }
}

extern "C" fn write_some(context: *mut c_void, _: *const c_char, length: usize) -> i32 {
    i32::from(length == context.addr())
}

impl Misuse<'_, '_> {
    /// Mostly a recent handle of the right kind.
    fn handle(&mut self, kind: fn(&Side) -> &[u64]) -> u64 {
        let Self { choices, side, other, .. } = self;
        let right = kind(side);
        let recent = &right[right.len().saturating_sub(choices.one_of([1, 3, 8, 64]))..];
        let handle = choices.pick(recent).copied().unwrap_or(0);
        let pool = match choices.below(64) {
            63 => return handle ^ 1 << choices.below(64),
            62 => return choices.one_of([0, STST_QUERY, STST_ALL_TABLES, STST_END, u64::MAX]),
            61 => kind(other),
            60 => choices.one_of([&side.tables, &side.frames, &side.cursors, &side.consumers]),
            _ => return handle,
        };
        choices.pick(pool).copied().unwrap_or(0)
    }

    fn table(&mut self) -> u64 {
        self.handle(|side| &side.tables)
    }

    fn frame(&mut self) -> u64 {
        self.handle(|side| &side.frames)
    }

    fn generator(&mut self) -> u64 {
        self.handle(|side| &side.generators)
    }

    fn reference(&mut self) -> u64 {
        self.handle(|side| &side.references)
    }

    fn cursor(&mut self) -> u64 {
        match self.choices.percent(25) {
            true => self.handle(|side| &side.consumers),
            false => self.handle(|side| &side.cursors),
        }
    }

    /// Sometimes damages the tokens, but never so that a blob points at what is not ours.
    fn tokens(&mut self, tuple: &[Term]) -> Vec<Token> {
        let mut tokens = self.side.host.tokens(tuple);
        if self.choices.percent(8) {
            let (reference, delay) = (self.reference(), self.cursor());
            let choices = &mut *self.choices;
            let (kind, size, value) =
                match choices.one_of([0, 1, 2, 3, 4, 5, 6, 7, 7, 7, 8, 9, u32::MAX]) {
                    STST_REFERENCE => (STST_REFERENCE, choices.one_of([0, 0, 0, 1]), reference),
                    STST_DELAY => (STST_DELAY, 0, delay),
                    STST_BLOB => (STST_BLOB, choices.one_of([0, 1, u32::MAX]), 0),
                    kind => (
                        kind,
                        choices.one_of([0, 0, 1, 2, u32::MAX]),
                        choices.one_of([0, 1, 9, u64::MAX]),
                    ),
                };
            let at = choices.below(tokens.len() + 1);
            let end = (at + choices.below(2)).min(tokens.len());
            tokens.splice(at..end, choices.percent(70).then_some(Token { kind, size, value }));
        }
        tokens
    }

    fn step(&mut self) -> Status {
        if self.changing && self.choices.percent(45) {
            return self.change_or_update();
        }
        match self.choices.below(38) {
            0..6 => self.call(),
            6..13 => self.insert(),
            13..17 => self.read(),
            17..25 => self.schedule(),
            25..29 => self.control(),
            29..31 if self.choices.percent(40) => self.use_file(),
            29..31 if self.choices.percent(15) => self.use_pool(),
            29..31 => self.manage(),
            31 => self.abolish_or_collect(),
            32 => self.configure(),
            33..36 => self.inquire(),
            36 => self.forward(),
            _ => self.disturb(),
        }
    }

    fn called(&mut self, status: Status, info: CallInfo) -> Status {
        if status == STST_OK {
            self.side.frames.push(info.frame);
            self.side.cursors.push(info.cursor);
            self.side.generators.extend((info.generator != 0).then_some(info.generator));
        }
        status
    }

    fn call(&mut self) -> Status {
        let (table, call) = (self.table(), self.shape.call(self.choices));
        let (tokens, mut info) = (self.tokens(&call), CallInfo::default());
        let functions: [Caller; 4] = [stst_call, stst_call, stst_subgoal_search, stst_call_negated];
        let function = self.choices.one_of(functions);
        let status =
            attempt!(self.side.host, function(table, tokens.as_ptr(), tokens.len(), &mut info));
        self.called(status, info)
    }

    fn insert(&mut self) -> Status {
        let frame = self.frame();
        let mut info = FrameInfo { size: size_of::<FrameInfo>() as u32, ..FrameInfo::default() };
        attempt!(self.side.host, stst_get_frame_info(frame, &mut info));
        let count = if self.choices.percent(25) { self.choices.below(self.shape.batch) } else { 1 };
        let mut bulk = self.choices.fork();
        let bindings = |_| self.shape.bindings(&mut bulk, info.variables as usize);
        let mut answers: Tuple = (0..count).flat_map(bindings).collect();
        // A delay is a cursor, at an answer or at a negation.
        while count == 1 && self.choices.percent(20) {
            answers.push(Term::Delay(self.handle(|side| &side.cursors)));
        }
        let tokens = self.tokens(&answers);
        let (host, start, length) = (&self.side.host, tokens.as_ptr(), tokens.len());
        match if self.choices.percent(2) { usize::MAX } else { count } {
            1 if self.choices.percent(10) => {
                attempt!(host, stst_insert_joined(frame, start, length))
            }
            1 if self.choices.percent(10) => {
                let mut present = [Token::default(); 8];
                attempt!(
                    host,
                    stst_present_answer(frame, start, length, present.as_mut_ptr(), 8, &mut 0)
                )
            }
            1 => attempt!(host, stst_insert_answer(frame, start, length)),
            count => attempt!(host, stst_insert_answers(frame, start, length, count)),
        }
    }

    fn read(&mut self) -> Status {
        let (before, room) = (self.cursor(), self.choices.one_of([64, 0, 1, 3]));
        let (mut cursor, mut tokens, mut length) = (before, vec![Token::default(); room], 0);
        let (host, start) = (&self.side.host, tokens.as_mut_ptr());
        let status = match self.choices.below(4) {
            0 => attempt!(host, stst_peek_answer(cursor)),
            1 => attempt!(host, stst_next_answers(&mut cursor, start, room, &mut length, &mut 0)),
            _ => {
                let status =
                    attempt!(host, stst_next_answer(&mut cursor, start, room, &mut length));
                if cursor != before {
                    let answer = host.parse(&tokens[..length]);
                    assert_eq!(answer, canonical(&answer));
                    if status == STST_OK && !self.moded {
                        self.side.answers.push((before, answer));
                    }
                    let references = tokens[..length].iter().filter(|it| it.kind == STST_REFERENCE);
                    self.side.references.extend(references.map(|it| it.value));
                }
                status
            }
        };
        if cursor != before {
            assert!(status == STST_OK || status == STST_CONDITIONAL);
            self.side.cursors.push(cursor);
        }
        status
    }

    fn forward(&mut self) -> Status {
        let (mut cursor, frame) = (self.cursor(), self.frame());
        let [holes, width] = [(); 2].map(|()| self.choices.below(self.shape.arity + 1));
        let variables = (0..holes as u32).map(Term::Variable).collect();
        let pattern = [variables, self.shape.bindings(self.choices, width)].concat();
        let tokens = self.tokens(&pattern);
        attempt!(
            self.side.host,
            stst_forward_answers(&mut cursor, frame, tokens.as_ptr(), tokens.len())
        )
    }

    fn schedule(&mut self) -> Status {
        let (generator, cursor, mut made) = (self.generator(), self.cursor(), 0);
        let (side, mut task) = (&mut self.side, TaskInfo::default());
        let status = match self.choices.below(16) {
            0..8 => attempt!(side.host, stst_next_task(generator, &mut task)),
            8..10 => attempt!(side.host, stst_suspend(generator, cursor, 1, &mut made)),
            10..12 => {
                made = cursor;
                attempt!(side.host, stst_run_again(generator, &mut made))
            }
            12 => attempt!(side.host, stst_drop_consumer(cursor)),
            13 => attempt!(side.host, stst_cut(generator)),
            14 => attempt!(side.host, stst_running(generator)),
            _ => {
                attempt!(side.host, stst_require_complete(generator, self.choices.below(32) as u64))
            }
        };
        for (pool, handle) in [
            (&mut side.generators, task.generator),
            (&mut side.frames, task.frame),
            (&mut side.consumers, made | task.consumer),
        ] {
            pool.extend((handle != 0).then_some(handle));
        }
        status
    }

    fn control(&mut self) -> Status {
        let (frame, producer, mut info) = (self.frame(), self.frame(), CallInfo::default());
        let owner = self.generator();
        let (host, mut frames, mut tokens) = (&self.side.host, [0; 2], [Token::default(); 8]);
        match self.choices.below(10) {
            0 => attempt!(host, stst_complete(frame)),
            1 => attempt!(host, stst_abandon(frame)),
            2 => attempt!(host, stst_convert(frame, producer)),
            3 => attempt!(host, stst_subsumed_subgoals(frame, frames.as_mut_ptr(), 2, &mut 0)),
            4 => attempt!(host, stst_get_subgoal(frame, tokens.as_mut_ptr(), 8, &mut 0)),
            5 => {
                let status = attempt!(host, stst_restart(frame, &mut info));
                self.called(status, info)
            }
            6 => {
                let status = attempt!(host, stst_leave_producer(frame, &mut info));
                self.called(status, info)
            }
            7..9 => {
                let status = attempt!(host, stst_demand_complete(owner, frame, &mut info));
                self.called(status, info)
            }
            _ => self.set_word(frame),
        }
    }

    fn set_word(&mut self, handle: u64) -> Status {
        let (host, mut old) = (&self.side.host, 0);
        self.words += 1;
        attempt!(host, stst_get_word(handle, &mut old));
        let status = attempt!(host, stst_set_word(handle, self.words));
        if status == STST_OK && !self.side.tables.contains(&handle) {
            let mut words = host.ledger.words.borrow_mut();
            words.remove(&old);
            words.insert(self.words);
        }
        status
    }

    fn manage(&mut self) -> Status {
        let (table, host) = (self.table(), &self.side.host);
        let compiled = self.shared.as_ref().map_or(std::ptr::null_mut(), |shared| shared.reference);
        match self.choices.below(8) {
            0 => attempt!(host, stst_count_trie_nodes(table, &mut 0)),
            1 => {
                let format = self.choices.one_of([STST_TEXT, STST_DOT, 0]);
                let refused = std::ptr::without_provenance_mut(self.choices.below(64));
                attempt!(host, stst_show_table(table, format, Some(write_some), refused))
            }
            2 => attempt!(host, stst_adopt_table(table, compiled)),
            6 => attempt!(host, stst_get_report(table, &mut sized(), 1, &mut 0)),
            7 => {
                let format = self.choices.one_of([STST_TEXT, STST_DOT, 0]);
                attempt!(host, stst_report(format, None, Some(write_some), std::ptr::null_mut()))
            }
            3 => {
                host.share(table).map(|shared| self.shared = Some(shared)).err().unwrap_or(STST_OK)
            }
            _ => attempt!(host, stst_abolish_table(table)),
        }
    }

    fn use_pool(&mut self) -> Status {
        let (table, host) = (self.table(), &self.side.host);
        match self.choices.below(8) {
            0 => attempt!(host, stst_join_pool(table, std::ptr::null_mut(), 0)),
            1 => self
                .pool
                .abolish_and_limit(self.choices.below(3) as u32, self.choices.one_of([0, 0, 300])),
            _ => attempt!(host, stst_join_pool(table, self.pool.0, 0)),
        }
    }

    fn use_file(&mut self) -> Status {
        let (table, file, index) =
            (self.table(), self.handle(|side| &side.files), self.choices.one_of([0, 0, 0, 1]));
        let (host, mut info) = (&self.side.host, sized::<FileInfo>());
        let path = self
            .choices
            .one_of([&*self.file.name, &self.file.name, &self.file.name, c"no such file"])
            .as_ptr();
        match self.choices.below(12) {
            0..3 => self.file.save(host, table).err().unwrap_or(STST_OK),
            3..6 => {
                let status = attempt!(host, stst_open_file(path, &file_options(), &mut info));
                self.side.files.extend((status == STST_OK).then_some(info.file));
                status
            }
            6 => attempt!(host, stst_get_saved_table(file, index, &mut sized())),
            7 => attempt!(host, stst_close_file(file)),
            _ => {
                attempt!(host, stst_abolish_table(table));
                attempt!(host, stst_attach_table(table, file, index))
            }
        }
    }

    fn configure(&mut self) -> Status {
        let upkeep = self.upkeep();
        let (table, flags) = (self.table(), self.choices.below(33) as u32);
        let mode = |_| {
            if self.choices.percent(50) { self.choices.below(9) as u32 } else { STST_MODE_INDEX }
        };
        let modes: Vec<_> = (0..self.shape.arity).map(mode).collect();
        let modes = if self.moded { modes.as_ptr() } else { std::ptr::null() };
        attempt!(self.side.host, stst_configure_table(table, flags | upkeep, modes))
    }

    fn abolish_or_collect(&mut self) -> Status {
        if self.choices.percent(50) {
            let held = [self.cursor(), self.cursor(), self.frame(), self.reference()];
            return attempt!(self.side.host, stst_collect(held.as_ptr(), self.choices.below(5)));
        }
        let (table, pattern) = (self.table(), self.shape.call(self.choices));
        let (tokens, flags) = (self.tokens(&pattern), self.choices.below(5) as u32);
        let flags = flags | self.choices.one_of([0, 0, 8, 16, 32, 40, 48]);
        let (start, length) = if self.choices.percent(75) {
            (tokens.as_ptr(), tokens.len())
        } else {
            (std::ptr::null(), 0)
        };
        attempt!(self.side.host, stst_abolish_subgoals(table, start, length, flags))
    }

    /// Asks about a reference, a delay, or the subgoal after another.
    fn inquire(&mut self) -> Status {
        let (reference, delay) = (self.reference(), self.cursor());
        let (table, mut frame, side) = (self.table(), self.frame(), &mut self.side);
        match self.choices.below(7) {
            5 => {
                let (length, flags) = (self.choices.below(3), self.choices.below(3) as u32);
                let pattern = [Token::new(STST_VARIABLE, 0, 0), Token::new(STST_VARIABLE, 0, 1)];
                let (start, frames) = (pattern.as_ptr(), &mut [0; 2]);
                attempt!(
                    side.host,
                    stst_find_subgoals(table, start, length, flags, frames.as_mut_ptr(), 2, &mut 0)
                )
            }
            6 => {
                // A consumer's position is shared, so reading would move it.
                let mut cursor =
                    if crate::subgoal::Kind::Consumer.names(delay) { 0 } else { delay };
                let mut tokens = [Token::default(); 8];
                attempt!(
                    side.host,
                    stst_inspect_answer(&mut cursor, tokens.as_mut_ptr(), 8, &mut 0)
                )
            }
            3 => attempt!(side.host, stst_get_joins(frame, [0; 2].as_mut_ptr(), 2, &mut 0)),
            4 => {
                let (delays, places) = ([delay, reference], &mut [LiteralInfo::default(); 3]);
                attempt!(
                    side.host,
                    stst_get_residual_program(delays.as_ptr(), 2, places.as_mut_ptr(), 3, &mut 0)
                )
            }
            0 => {
                let mut tokens = [Token::default(); 3];
                attempt!(side.host, stst_open_reference(reference, tokens.as_mut_ptr(), 3, &mut 0))
            }
            1 => {
                let mut literals = [LiteralInfo::default(); 3];
                let status =
                    attempt!(side.host, stst_get_residual(delay, literals.as_mut_ptr(), 3, &mut 0));
                side.cursors.extend(literals.iter().map(|it| it.delay).filter(|&it| it != 0));
                status
            }
            _ => {
                frame *= self.choices.below(2) as u64;
                let status = attempt!(side.host, stst_next_subgoal(table, &mut frame));
                side.frames.extend((status == STST_OK).then_some(frame));
                status
            }
        }
    }

    /// Makes memory short, or turns to the other space.
    fn disturb(&mut self) -> Status {
        let (host, mut limit) = (&self.side.host, 0);
        match self.choices.below(6) {
            0 => {
                limit = host.statistics(STST_ALL_TABLES).bytes + 16 * self.choices.below(64) as u64
            }
            1..3 => _ = fail_after(Some(self.choices.below(16) as u64)),
            3 => std::mem::swap(&mut self.side, &mut self.other),
            _ => {}
        }
        attempt!(self.side.host, stst_set_memory_limit(limit))
    }
}
