//! What only the safe interface has, and worked examples on it.

use super::support::files::Temporary;
use crate::api::Value::{Atom, Blob, Float, Functor, Integer, Variable};
use crate::api::{ArgumentMode::*, *};
use crate::arena::{fault::fail_after, work::STEPS};
use std::path::Path;
use std::sync::{Arc, Mutex};

fn symbols<'a>(values: &[Value<'a>]) -> Vec<Symbol<'a>> {
    values.iter().map(|&value| value.into()).collect()
}

/// The most general call of a new variant table.
fn generator(engine: &mut Engine, arity: u32, argument_modes: &[ArgumentMode]) -> (Frame, Cursor) {
    let table = engine.new_table(0, arity, Mode::Variant).unwrap();
    engine.configure(table, Configuration { argument_modes, ..Default::default() }).unwrap();
    let call: Vec<_> = (0..arity).map(Variable).collect();
    let call = engine.subgoal_search(table, &symbols(&call)).unwrap();
    (call.frame.unwrap(), call.cursor)
}

fn next(engine: &mut Engine, cursor: &mut Cursor) -> String {
    match engine.read(cursor, 1, &mut Buffer::default()).unwrap() {
        Read::Answers { symbols, .. } => format!("{symbols:?}"),
        other => format!("{other:?}"),
    }
}

#[test]
fn a_buffer_grows_and_blobs_come_back() {
    let (mut engine, mut buffer) = (Engine::new().unwrap(), Buffer::default());
    let (frame, mut cursor) = generator(&mut engine, 1, &[]);
    let answer =
        |text| symbols(&[[Functor(1, 2), Blob(text)].repeat(900), vec![Float(0.5)]].concat());
    engine.insert(frame, &answer(b"text")).unwrap();
    let small = engine.read(&mut cursor, 1, &mut [][..]).unwrap_err();
    assert_eq!(small, Error::Buffer { needed: 1801 });
    let read = engine.read(&mut cursor, 1, &mut buffer).unwrap();
    assert_eq!(read, Read::Answers { symbols: &answer(b"text"), count: 1 });
    assert_ne!(read, Read::Answers { symbols: &answer(b"next"), count: 1 });
}

#[test]
fn hooks_hear_of_keys_and_name_them() {
    struct Held(Arc<Mutex<Vec<u64>>>);
    impl Hooks for Held {
        fn hold_key(&self, key: u64) {
            self.0.lock().unwrap().push(key);
        }
        fn release_key(&self, key: u64) {
            self.0.lock().unwrap().retain(|&held| held != key);
        }
        fn name_key(&self, key: u64, name: &mut [u8]) -> Option<usize> {
            name[0] = b'a' + key as u8;
            Some(1)
        }
    }
    let (held, mut message) = (Arc::default(), String::new());
    let mut engine = Engine::with_hooks(Held(Arc::clone(&held))).unwrap();
    let table = engine.new_table(15, 2, Mode::Variant).unwrap();
    let error = engine.call_negated(table, &symbols(&[Atom(1), Variable(0)])).unwrap_err();
    engine.explain(error, &mut message).unwrap();
    assert_eq!(message, "cannot negate a call that is not ground: p(b,A)");
    assert!(held.lock().unwrap().contains(&15));
    drop(engine);
    assert!(held.lock().unwrap().is_empty());
}

#[test]
fn a_variable_has_the_join_of_its_first_lattice_argument() {
    let mut engine = Engine::new().unwrap();
    let table = engine.new_table(0, 4, Mode::Variant).unwrap();
    let argument_modes = &[Lattice, Index, Min, Lattice];
    engine.configure(table, Configuration { argument_modes, ..Default::default() }).unwrap();
    let [x, y, z] = [0, 1, 2].map(Variable);
    for (call, joins) in [
        (&[x, Atom(1), y, z][..], &[Some(0), None, Some(3)][..]),
        (&[x, x, y, y], &[None, None]),
        (&[x, y, Atom(1), Functor(2, 2), x, z], &[Some(0), None, Some(3)]),
    ] {
        let frame = engine.subgoal_search(table, &symbols(call)).unwrap().frame.unwrap();
        assert_eq!(engine.joins(frame).unwrap().collect::<Vec<_>>(), joins);
    }
}

#[test]
fn forwarding_pauses_and_stops_for_a_join() {
    let mut engine = Engine::new().unwrap();
    let (source, start) = generator(&mut engine, 1, &[]);
    (1..=50_000).for_each(|value| _ = engine.insert(source, &symbols(&[Integer(value)])).unwrap());
    let pattern = symbols(&[Variable(0), Variable(0)]);

    let ((sum, mut total), mut cursor) = (generator(&mut engine, 1, &[Sum]), start);
    assert_eq!(engine.forward(&mut cursor, sum, &pattern), Ok(Forwarded::Paused));
    while engine.forward(&mut cursor, sum, &pattern) == Ok(Forwarded::Paused) {}
    engine.complete(sum).unwrap();
    assert_eq!(next(&mut engine, &mut total), "[Integer(1250025000)]");
    assert_eq!(engine.forward(&mut cursor, sum, &pattern), Ok(Forwarded::Pruned));

    let ((lattice, _), mut cursor) = (generator(&mut engine, 1, &[Lattice]), start);
    assert_eq!(engine.forward(&mut cursor, lattice, &pattern), Ok(Forwarded::Join));
    assert_eq!(next(&mut engine, &mut cursor), "[Integer(2)]");
    let refused = engine.forward(&mut cursor, lattice, &symbols(&[Atom(1), Variable(0)]));
    assert!(matches!(refused, Err(Error::Token { index: 0, .. })));
}

#[test]
fn forwarding_ever_larger_terms_is_linear() {
    let mut engine = Engine::new().unwrap();
    let (grow, mut cursor) = generator(&mut engine, 1, &[]);
    engine.insert(grow, &symbols(&[Atom(0)])).unwrap();
    engine.set_memory_limit(Some(1 << 20));
    let (pattern, before) = (symbols(&[Variable(0), Functor(1, 1), Variable(0)]), STEPS.get());
    while engine.forward(&mut cursor, grow, &pattern) != Err(Error::Memory) {}
    let answers = engine.describe(grow).unwrap().answers;
    assert!(answers > 5000 && STEPS.get() - before < 20 * answers);
}

#[test]
fn a_saved_table_comes_back_through_a_speller() {
    /// Keys are letters, and blobs strings.
    #[derive(Default)]
    struct Letters(Vec<u8>);
    impl Speller for Letters {
        fn spell(&mut self, symbol: Symbol) -> Result<Spelled<'_>> {
            let (kind, text) = match symbol.value() {
                Blob(bytes) => (crate::frozen::STST_SPELL_STRING, bytes.to_vec()),
                Atom(key) => (crate::frozen::STST_SPELL_NAME, vec![b'a' + key as u8]),
                _ => (0, vec![]),
            };
            self.0 = text;
            Ok(Spelled { kind, arity: None, text: &self.0 })
        }
        fn intern(&mut self, spelled: Spelled) -> Option<Symbol<'_>> {
            self.0 = spelled.text.to_vec();
            let is_name = spelled.kind == crate::frozen::STST_SPELL_NAME;
            Some(if is_name { Atom((self.0[0] - b'a').into()) } else { Blob(&self.0) }.into())
        }
    }
    let (mut engine, temporary) = (Engine::new().unwrap(), Temporary::new());
    let path = Path::new(temporary.name.to_str().unwrap());
    let (frame, _) = generator(&mut engine, 2, &[]);
    engine.insert(frame, &symbols(&[Atom(3), Blob(b"hi")])).unwrap();
    engine.complete(frame).unwrap();
    assert_eq!(engine.save(path, None, Letters::default(), Signature::default()), Ok(0));

    let mut engine = Engine::new().unwrap();
    let file = engine.open_file(path, Letters::default()).unwrap().file;
    assert_eq!(engine.saved_table(file, 0).unwrap().name, c"a");
    let table = engine.new_table(0, 2, Mode::Subsumptive).unwrap();
    engine.attach(table, file, 0).unwrap();
    engine.close_file(file).unwrap();
    let mut cursor = engine.call(table, &symbols(&[Atom(3), Variable(0)])).unwrap().cursor;
    assert_eq!(next(&mut engine, &mut cursor), "[Blob([104, 105])]");
}

/// Evaluates `p(N) :- tnot(p((N + 1) mod size))` for 0, by forwarding, and gives its table.
fn ring(engine: &mut Engine, size: i64) -> Table {
    let table = engine.new_table(0, 1, Mode::Variant).unwrap();
    let mut loops = vec![engine.call(table, &symbols(&[Integer(0)])).unwrap().generator];
    let mut started = 0;
    while let Some(&generator) = loops.last() {
        match engine.next_task(generator).unwrap() {
            Task::RunClauses { frame, generator, .. } => {
                started += 1;
                let call =
                    engine.call_negated(table, &symbols(&[Integer(started % size)])).unwrap();
                engine.suspend(Some(generator), call.cursor, frame.into()).unwrap();
                loops.extend(call.generator.map(Some));
            }
            Task::Resume { consumer, word, .. } => {
                engine.forward(&mut consumer.into(), Frame::from_bits(word), &[]).unwrap();
            }
            Task::Drop { .. } => {}
            _ => _ = loops.pop(),
        }
    }
    table
}

fn delay_of(engine: &mut Engine, mut cursor: Cursor) -> Delay {
    match engine.read(&mut cursor, 1, &mut Buffer::default()).unwrap() {
        Read::Conditional(&[.., last]) if matches!(last.value(), Value::Delay(_)) => {
            Delay::from_bits(last.token().value)
        }
        other => panic!("{other:?} is not undefined"),
    }
}

#[test]
fn a_residual_program_has_each_goal_once_and_costs_its_size() {
    for size in [1, 3, 300, 3000] {
        let mut engine = Engine::new().unwrap();
        let table = ring(&mut engine, size);
        let first = engine.call(table, &symbols(&[Integer(0)])).unwrap().cursor;
        let first = delay_of(&mut engine, first);
        // The same goal, as an answer of another subgoal.
        let general = engine.subgoal_search(table, &symbols(&[Variable(0)])).unwrap();
        let answer = symbols(&[Integer(0), Value::Delay(first)]);
        engine.insert(general.frame.unwrap(), &answer).unwrap();
        engine.complete(general.frame.unwrap()).unwrap();
        let delays = [first, Delay::from_bits(7), delay_of(&mut engine, general.cursor)];

        let (mut program, before) = (vec![], STEPS.get());
        engine.residual_program(&delays, |literal| program.push(literal)).unwrap();
        assert!(STEPS.get() - before < 10 * size as u64 + 10);
        assert_eq!(program.len() as i64, 2 * size);
        for (nth, literal) in (0..).zip(&program) {
            let goal = engine.subgoal(literal.frame, &mut Buffer::default()).unwrap()[0].detach();
            assert_eq!(goal, Some(Integer((nth + 1) / 2 % size).into()));
            assert_eq!((i64::from(literal.clause), literal.answer.is_some()), (nth % 2, nth == 0));
        }
        for skip in 0..8 {
            let mut count = 0;
            fail_after(Some(skip));
            let walked = engine.residual_program(&delays, |_| count += 1);
            let failed = fail_after(None).is_none();
            assert!(walked == Err(Error::Memory) && failed || count == program.len());
        }
    }
}
