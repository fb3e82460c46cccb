//! Many consumers of one producer, with calls and answers of any shape. The scheduler resumes only
//! those that it believes to have an answer, so one that it overlooks loses that answer.

use super::choices::Choices;
use super::evaluator::Tally;
use super::host::*;
use super::shapes::Shape;
use super::terms::*;
use std::ptr;
use std::rc::Rc;

struct Production<'a> {
    host: &'a Host,
    shape: Shape,
    table: TableHandle,
    goal: Tuple,
    producer: CallInfo,
    /// The whole answers that the producer has found.
    found: Vec<Tuple>,
    /// Each consumer's call, and what it has received.
    consumers: Vec<(Tuple, Answers)>,
}

pub(crate) fn check_wakeups(choices: &mut Choices, mode: u32, tally: &mut Tally) {
    let (shape, host) = (Shape::random(choices), &Host::open(&Rc::default(), false));
    let (table, example) = (host.new_table(shape.arity, mode), shape.call(choices));
    let goal = shape.widen(choices, &example);
    let producer = host.call(table, &goal);
    let mut production =
        Production { host, shape, table, goal, producer, found: vec![], consumers: vec![] };
    let mut steps = choices.below(120);
    loop {
        let task = host.next_task(producer.generator);
        match task.kind {
            STST_COMPLETED => break,
            STST_DROP => continue,
            STST_RESUME => {
                let (mut consumer, received) =
                    (task.consumer, &mut production.consumers[task.word as usize].1);
                while let Ok(answer) = host.next_answer(&mut consumer) {
                    assert!(received.add(answer), "an answer came twice");
                }
                tally.resumptions += 1;
            }
            _ => (0..steps / 2).for_each(|_| production.step(choices)),
        }
        for _ in 0..choices.below(3).min(steps) {
            production.step(choices);
            steps -= 1;
        }
    }
    for (call, received) in &production.consumers {
        let mut owed = production.found.iter().filter_map(|whole| bindings_from(call, whole));
        assert_eq!(owed.find(|bindings| !received.cover(bindings)), None, "lost by {call:?}");
    }
    tally.failures += host.failures();
}

impl Production<'_> {
    fn step(&mut self, choices: &mut Choices) {
        let shape = self.shape;
        let call = match (choices.below(8), choices.pick(&self.consumers)) {
            (0..2, Some((call, _))) => return self.produce(&call.clone(), choices),
            (0..4, _) => return self.produce(&self.goal.clone(), choices),
            (4..7, _) => shape.narrow(choices, &self.goal),
            _ => shape.call(choices),
        };
        if subsumes(&call, &self.goal) && call != self.goal {
            return;
        }
        let info = self.host.call(self.table, &call);
        if info.role == STST_GENERATOR {
            // It may rewrite the spine under the consumers, and store answers that match them.
            self.host.insert(info.frame, &shape.bindings(choices, info.variables as usize));
            succeed!(self.host, stst_cut(info.generator));
        } else if info.role == STST_CONSUMER {
            let word = self.consumers.len() as u64;
            succeed!(self.host, stst_suspend(STST_QUERY, info.cursor, word, ptr::null_mut()));
            self.consumers.push((call, Answers::default()));
        }
    }

    /// Inserts an answer that matches a call.
    fn produce(&mut self, call: &[Term], choices: &mut Choices) {
        let whole = instantiate(call, &self.shape.bindings(choices, variables(call).len()));
        let bindings = bindings_from(&self.goal, &whole).expect("an instance of the goal");
        if self.host.insert(self.producer.frame, &bindings) != STST_PRUNED {
            self.found.push(whole);
        }
    }
}
