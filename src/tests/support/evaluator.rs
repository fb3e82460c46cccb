//! A small engine that follows the header's protocol for the scheduler, and checks its solutions
//! against bottom-up evaluation.

use super::choices::Choices;
use super::host::*;
use super::program::*;
use super::terms::*;
use std::collections::{HashMap, HashSet};
use std::ptr;
use std::rc::Rc;

/// Far more tasks than any of these programs needs, so that a livelock fails the test.
const MOST_TASKS: u64 = 2_000_000;

/// Where a clause's solutions go.
#[derive(Clone, Copy)]
struct Owner {
    generator: GeneratorHandle,
    /// 0 for the query.
    frame: FrameHandle,
}

/// A tabled call, with its continuation.
struct Node {
    clause: Clause,
    owner: Owner,
    call: Tuple,
    cursor: CursorHandle,
    received: HashSet<Tuple>,
    /// Whether one of its answers is being continued with, further up the stack.
    reading: bool,
}

/// What unwinds the stack.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Exit {
    /// This node of a `Once` or `Not` goal has its answer.
    Cut(usize),
    /// The query has as many solutions as were asked for.
    Enough,
    /// A negation could not be decided.
    Incomplete,
}

type Flow<T = ()> = Result<T, Exit>;

/// What the evaluations of a test came across.
#[derive(Debug, Default)]
pub(crate) struct Tally {
    pub(crate) conversions: u64,
    pub(crate) restarts: u64,
    pub(crate) resumptions: u64,
    pub(crate) negations: u64,
    pub(crate) failures: u32,
}

struct Evaluator<'a> {
    host: &'a Host,
    program: &'a Program,
    tables: &'a [TableHandle],
    batched: bool,
    nodes: Vec<Node>,
    /// The caller of each generator whose loop returns answers early.
    callers: HashMap<GeneratorHandle, usize>,
    /// The nodes that the scheduler has yet to drop.
    suspended: HashSet<usize>,
    solutions: Answers,
    wanted: usize,
    tasks: u64,
    tally: &'a mut Tally,
}

/// Runs some queries of a random program, one after another, in one space. Each table gets one of
/// `modes`.
pub(crate) fn check_program(
    choices: &mut Choices,
    modes: &[u32],
    batched: bool,
    tally: &mut Tally,
) {
    let (program, ledger) = (Program::random(choices), Rc::default());
    let (facts, host) = (program.meaning(), Host::open(&ledger, choices.percent(10)));
    let table = |_| host.new_table(ARITY, modes[choices.below(modes.len())]);
    let tables: Vec<_> = (0..program.predicates.len()).map(table).collect();
    for _ in 0..1 + choices.below(5) {
        let (query, mut expected) = (program.query(choices), Answers::default());
        query.solve(&facts, &mut expected);
        let mut evaluator = Evaluator {
            host: &host,
            program: &program,
            tables: &tables,
            batched,
            nodes: vec![],
            callers: HashMap::new(),
            suspended: HashSet::new(),
            solutions: Answers::default(),
            wanted: if choices.percent(30) { 1 + choices.below(3) } else { usize::MAX },
            tasks: 0,
            tally,
        };
        let (outcome, found) = (evaluator.query(&query), evaluator.solutions);
        let wrong = found.list.iter().find(|solution| !expected.cover(solution));
        assert_eq!(wrong, None, "a wrong solution of {query:?} in {program:?}");
        if outcome.is_ok() {
            let lost = expected.list.iter().find(|solution| !found.cover(solution));
            assert_eq!(lost, None, "a lost solution of {query:?} in {program:?}");
        }
        // Under local scheduling a lower stratum is always complete when it returns.
        assert!(batched || outcome != Err(Exit::Incomplete), "{query:?} in {program:?}");
        let statistics = host.statistics(STST_ALL_TABLES);
        assert_eq!(statistics.evaluating, 0);
        tally.conversions += statistics.conversions;
        tally.restarts += statistics.restarts;
        if choices.percent(25) {
            let table = tables[choices.below(tables.len())];
            succeed!(host, stst_abolish_table(table));
        }
    }
    succeed!(host, stst_abolish_table(STST_ALL_TABLES));
    tally.failures += host.failures();
    drop(host);
    ledger.assert_balanced();
}

impl Evaluator<'_> {
    fn query(&mut self, query: &Clause) -> Flow {
        let outcome = self.solve(query.clone(), Owner { generator: STST_QUERY, frame: 0 });
        let outcome = outcome.and_then(|()| self.run_loop(STST_QUERY));
        if outcome.is_err() {
            succeed!(self.host, stst_cut(STST_QUERY));
            assert_eq!(self.run_loop(STST_QUERY), Ok(()));
        }
        assert!(self.suspended.is_empty(), "continuations were never dropped");
        outcome
    }

    fn solve(&mut self, clause: Clause, owner: Owner) -> Flow {
        let Some(&Goal { control, predicate, ref arguments }) = clause.body.first() else {
            return self.succeed(canonical(&clause.head), owner);
        };
        let (call, mut mark) = (canonical(arguments), 0);
        succeed!(self.host, stst_mark(&mut mark));
        let info = self.host.call(self.tables[predicate], &call);
        let (node, rest, received) = (self.nodes.len(), clause.rest(), HashSet::new());
        self.nodes.push(Node {
            clause,
            owner,
            call,
            cursor: info.cursor,
            received,
            reading: false,
        });
        match (self.evaluate(node, info), control) {
            (Err(Exit::Cut(cut)), _) if cut == node => {
                if info.role == STST_GENERATOR {
                    succeed!(self.host, stst_cut(info.generator));
                }
                if control == Control::Once { self.solve(rest, owner) } else { Ok(()) }
            }
            (Ok(()), Control::Not) => {
                self.tally.negations += 1;
                match retry!(self.host, stst_require_complete(owner.generator, mark)) {
                    STST_OK => self.solve(rest, owner),
                    STST_PRUNED => Ok(()),
                    status => {
                        assert_eq!(status, STST_ERROR_INCOMPLETE);
                        Err(Exit::Incomplete)
                    }
                }
            }
            (outcome, _) => outcome,
        }
    }

    /// Runs a call's loop if it has one, reads its answers, and suspends it if more may come.
    fn evaluate(&mut self, node: usize, info: CallInfo) -> Flow {
        if info.role == STST_GENERATOR {
            if self.batched {
                self.callers.insert(info.generator, node);
            }
            let outcome = self.run_loop(info.generator);
            self.callers.remove(&info.generator);
            outcome?;
        }
        if self.read(node)? == STST_WAIT {
            let Node { owner, cursor, .. } = self.nodes[node];
            let word = node as u64;
            match retry!(self.host, stst_suspend(owner.generator, cursor, word, ptr::null_mut())) {
                STST_OK => _ = self.suspended.insert(node),
                status => assert_eq!(status, STST_PRUNED),
            }
        }
        Ok(())
    }

    /// Continues a node with each unread answer, and gives STST_WAIT or STST_DONE.
    fn read(&mut self, node: usize) -> Flow<Status> {
        loop {
            let Node { clause, owner, call, cursor, received, .. } = &mut self.nodes[node];
            let bindings = match self.host.next_answer(cursor) {
                Ok(bindings) => bindings,
                Err(status @ (STST_WAIT | STST_DONE)) => return Ok(status),
                Err(status) => panic!("{status}: {}", self.host.message()),
            };
            assert!(received.insert(bindings.clone()), "{call:?} got {bindings:?} twice");
            if clause.body[0].control != Control::Plain {
                return Err(Exit::Cut(node));
            }
            let rest = clause.resolved(&instantiate(call, &bindings));
            let owner = *owner;
            self.solve(rest.expect("an answer is an instance of its call"), owner)?;
        }
    }

    /// Batched scheduling: a generator's caller goes on before the loop has ended.
    fn return_early(&mut self, generator: GeneratorHandle) -> Flow {
        let Some(&node) = self.callers.get(&generator) else { return Ok(()) };
        if !std::mem::replace(&mut self.nodes[node].reading, true) {
            self.read(node)?;
            self.nodes[node].reading = false;
        }
        Ok(())
    }

    fn succeed(&mut self, solution: Tuple, owner: Owner) -> Flow {
        if owner.generator == STST_QUERY {
            self.solutions.add(solution);
            return if self.solutions.len() < self.wanted { Ok(()) } else { Err(Exit::Enough) };
        }
        match self.host.insert(owner.frame, &solution) {
            STST_OK => self.return_early(owner.generator),
            _ => Ok(()),
        }
    }

    fn run_loop(&mut self, generator: GeneratorHandle) -> Flow {
        loop {
            self.return_early(generator)?;
            self.tasks += 1;
            assert!(self.tasks < MOST_TASKS, "no end to {:?}", self.program);
            let task = self.host.next_task(generator);
            match task.kind {
                STST_RUN_CLAUSES => self.run_clauses(task)?,
                STST_RESUME => self.resume(task)?,
                STST_DROP => assert!(self.suspended.remove(&(task.word as usize)), "dropped twice"),
                kind => {
                    assert!(
                        kind == STST_COMPLETED || kind == STST_RETURN && generator != STST_QUERY
                    );
                    return Ok(());
                }
            }
        }
    }

    fn run_clauses(&mut self, task: TaskInfo) -> Flow {
        let (call, table) = (self.host.subgoal(task.frame), self.host.frame_info(task.frame).table);
        let predicate = self.tables.iter().position(|&other| other == table).expect("a table");
        for clause in &self.program.predicates[predicate] {
            if attempt!(self.host, stst_running(task.generator)) == STST_PRUNED {
                break;
            }
            if let Some(mut clause) = clause.unified(&clause.head, &call) {
                // The head is now an instance of the call, and only its bindings are inserted.
                let mut matcher = Substitution::default();
                let apart = shifted(&call, 1000);
                assert!(matcher.unify(&apart, &clause.head));
                clause.head = matcher.apply(&variables(&apart));
                self.solve(clause, Owner { generator: task.generator, frame: task.frame })?;
            }
        }
        Ok(())
    }

    fn resume(&mut self, task: TaskInfo) -> Flow {
        let node = task.word as usize;
        assert!(self.suspended.contains(&node), "resumed after it was dropped");
        assert_eq!(task.generator, self.nodes[node].owner.generator);
        assert_eq!(attempt!(self.host, stst_running(task.generator)), STST_OK);
        assert_eq!(retry!(self.host, stst_peek_answer(task.consumer)), STST_OK);
        self.tally.resumptions += 1;
        self.nodes[node].cursor = task.consumer;
        match self.read(node) {
            Err(Exit::Cut(cut)) if cut == node => {
                succeed!(self.host, stst_drop_consumer(task.consumer));
                let Node { ref clause, owner, .. } = self.nodes[node];
                assert_eq!(
                    clause.body[0].control,
                    Control::Once,
                    "a failed negation got an answer"
                );
                self.solve(clause.rest(), owner)
            }
            outcome => outcome.map(drop),
        }
    }
}
