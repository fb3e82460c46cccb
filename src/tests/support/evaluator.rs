//! A small engine that follows the header's protocol for the scheduler.

mod changing;

pub(crate) use changing::Dynamics;

use super::aggregation::{Aggregation, computed};
use super::host::*;
use super::program::*;
use super::terms::*;
use std::collections::{HashMap, HashSet};
use std::ptr;

/// Far more tasks than any of these programs needs, so that a livelock fails the test.
const MOST_TASKS: u64 = 2_000_000;

/// Where a clause's solutions go.
#[derive(Clone)]
struct Owner {
    generator: GeneratorHandle,
    /// 0 for the query.
    frame: FrameHandle,
    /// What the clause rests on so far.
    delays: Tuple,
}

/// A tabled call, with its continuation.
struct Node {
    clause: Clause,
    owner: Owner,
    call: Tuple,
    frame: FrameHandle,
    cursor: CursorHandle,
    received: HashSet<Tuple>,
    /// Whether one of its answers is being continued with, further up the stack.
    reading: bool,
}

/// What unwinds the stack.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Exit {
    /// This node of a `Once` or `Not` goal has its answer.
    Cut(usize),
    /// The query has as many solutions as were asked for, or an exception.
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
    pub(crate) demands: u64,
    pub(crate) delays: u64,
    pub(crate) undefined: u64,
    pub(crate) joins: u64,
    pub(crate) abolitions: u64,
    pub(crate) refreshes: u64,
    pub(crate) reevaluations: u64,
    /// Resumptions that passed a change on.
    pub(crate) updates: u64,
    pub(crate) fallbacks: u64,
    pub(crate) failures: u32,
}

/// How the engine goes about one query.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Manner {
    pub(crate) batched: bool,
    /// Whether a negation demands complete answers, rather than asking afterwards if it had them.
    pub(crate) demands: bool,
    /// Whether a clause is run again, rather than suspended. That needs local scheduling.
    pub(crate) reruns: bool,
    /// The query is cut after so many solutions.
    pub(crate) wanted: usize,
    /// After every so many calls it abolishes some subgoals; 0 for never.
    pub(crate) abolishes: usize,
    /// An exception ends the query at this task; 0 for never.
    pub(crate) throws: u64,
}

pub(crate) struct Evaluator<'a> {
    host: &'a Host,
    program: &'a Program,
    tables: &'a [TableHandle],
    dynamics: Option<&'a Dynamics>,
    manner: Manner,
    nodes: Vec<Node>,
    /// The caller of each generator whose loop returns answers early.
    callers: HashMap<GeneratorHandle, usize>,
    /// The nodes that the scheduler has yet to drop.
    suspended: HashSet<usize>,
    /// The nodes whose calls are on the stack.
    active: Vec<usize>,
    /// Each with its delays.
    pub(crate) solutions: Vec<(Tuple, Tuple)>,
    distinct: HashSet<Tuple>,
    tasks: u64,
    tally: &'a mut Tally,
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(
        host: &'a Host,
        program: &'a Program,
        tables: &'a [TableHandle],
        dynamics: Option<&'a Dynamics>,
        manner: Manner,
        tally: &'a mut Tally,
    ) -> Self {
        Self {
            host,
            program,
            tables,
            dynamics,
            manner,
            nodes: vec![],
            callers: HashMap::new(),
            suspended: HashSet::new(),
            active: vec![],
            solutions: vec![],
            distinct: HashSet::new(),
            tasks: 0,
            tally,
        }
    }

    pub(crate) fn query(&mut self, query: &Clause) -> Flow {
        let owner = Owner { generator: STST_QUERY, frame: 0, delays: vec![] };
        let outcome = self.solve(query.clone(), owner).and_then(|()| self.run_loop(STST_QUERY));
        if outcome.is_err() {
            succeed!(self.host, stst_cut(STST_QUERY));
            self.manner.throws = 0;
            assert_eq!(self.run_loop(STST_QUERY), Ok(()));
        }
        assert!(self.suspended.is_empty(), "continuations were never dropped");
        outcome
    }

    fn solve(&mut self, clause: Clause, owner: Owner) -> Flow {
        match clause.body.first() {
            None => self.succeed(canonical(&computed(&clause.head)), owner),
            Some(Goal { control: Control::Negated, arguments, .. }) => clause
                .specialised(self.program.instances(arguments))
                .try_for_each(|ground| self.call(ground, owner.clone())),
            Some(_) => self.call(clause, owner),
        }
    }

    fn call(&mut self, clause: Clause, owner: Owner) -> Flow {
        let Goal { control, predicate, ref arguments } = clause.body[0];
        let (table, call, mut mark) = (self.tables[predicate], canonical(arguments), 0);
        let awaits = owner.generator == STST_UPDATE_RUN
            && control == Control::Plain
            && owner.delays.is_empty();
        if self.dynamics.is_some_and(|dynamics| awaits && self.wait_for(table, &clause, dynamics)) {
            return Ok(());
        }
        succeed!(self.host, stst_mark(&mut mark));
        let info = match matches!(control, Control::Negated | Control::Unanswered) {
            negated if self.dynamics.is_some() => self.call_from(&owner, table, &call, negated)?,
            true => self.host.negate(table, &call),
            false => self.host.call(table, &call),
        };
        let (node, rest) = (self.nodes.len(), clause.rest());
        self.nodes.push(Node {
            clause,
            owner: owner.clone(),
            call,
            frame: info.frame,
            cursor: info.cursor,
            received: HashSet::new(),
            reading: false,
        });
        self.active.push(node);
        self.disturb(node);
        let outcome = self.evaluate(node, info);
        self.active.pop();
        match (outcome, control) {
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

    /// Abolishing under callers and generators changes no answer of a pure program.
    fn disturb(&mut self, node: usize) {
        let Some(round) = (1..=60).find(|round| round * self.manner.abolishes == node + 1) else {
            return;
        };
        // Twice the latest call, running or not; once its table; and else some call that has ended.
        let (running, whole) = (round == 3 || round == 7, round == 12);
        let victim = &self.nodes[if running { node } else { node * (round % 5) / 5 }];
        let flags = if running || whole { STST_WHILE_EVALUATING } else { 0 };
        let (table, pattern) = (self.tables[victim.clause.body[0].predicate], &victim.call[..]);
        let status = self.host.abolish_subgoals(table, (!whole).then_some(pattern), flags);
        assert!(status == STST_OK || status == STST_ERROR_STATE && flags == 0);
        let mut held = vec![];
        for node in self.active.iter().chain(&self.suspended).map(|&node| &self.nodes[node]) {
            held.extend([node.frame, node.cursor, node.owner.frame]);
            held.extend(flatten(&node.owner.delays).iter().map(|delay| delay.value));
        }
        self.host.collect(&held);
        self.tally.abolitions += 1;
    }

    /// Runs a call's loop if it has one, reads its answers, and suspends it if more may come.
    fn evaluate(&mut self, node: usize, info: CallInfo) -> Flow {
        if info.role == STST_GENERATOR {
            if self.manner.batched {
                self.callers.insert(info.generator, node);
            }
            let outcome = self.run_loop(info.generator);
            self.callers.remove(&info.generator);
            outcome?;
        }
        let Node { clause, owner, cursor, .. } = &mut self.nodes[node];
        if self.manner.reruns
            && owner.generator != STST_QUERY
            && clause.body[0].control != Control::Not
        {
            let status = retry!(self.host, stst_run_again(owner.generator, cursor));
            assert!(status >= 0, "{}", self.host.message());
            return self.read(node).map(drop);
        }
        if self.read(node)? == STST_WAIT && self.demand(node)? == STST_WAIT {
            let Node { ref owner, cursor, .. } = self.nodes[node];
            let word = node as u64;
            match retry!(self.host, stst_suspend(owner.generator, cursor, word, ptr::null_mut())) {
                STST_OK => _ = self.suspended.insert(node),
                status => assert_eq!(status, STST_PRUNED),
            }
        }
        Ok(())
    }

    fn is_moded(&self, goal: &Goal) -> bool {
        self.program.aggregation(goal.predicate) != Aggregation::None
    }

    /// Tries to complete a call that should not wait. A moded one should not while an answer is
    /// being returned early, as it might be taken for a part of the recursion.
    fn demand(&mut self, node: usize) -> Flow<Status> {
        let Node { ref clause, ref owner, frame, .. } = self.nodes[node];
        let negates = clause.body[0].control == Control::Not && self.manner.demands;
        let is_early = || self.callers.values().any(|&caller| self.nodes[caller].reading);
        if !(negates || self.is_moded(&clause.body[0]) && is_early()) {
            return Ok(STST_WAIT);
        }
        let mut info = CallInfo::default();
        match retry!(self.host, stst_demand_complete(owner.generator, frame, &mut info)) {
            STST_OK => self.tally.demands += 1,
            STST_PRUNED | STST_ERROR_INCOMPLETE => return Ok(STST_WAIT),
            status => panic!("{status}: {}", self.host.message()),
        }
        if info.role == STST_GENERATOR {
            self.run_loop(info.generator)?;
        }
        self.read(node)
    }

    /// Continues a node with each unread answer, and gives STST_WAIT or STST_DONE.
    fn read(&mut self, node: usize) -> Flow<Status> {
        let moded = self.is_moded(&self.nodes[node].clause.body[0]);
        loop {
            let Node { clause, owner, call, cursor, received, .. } = &mut self.nodes[node];
            let mut bindings = match self.host.next_answer(cursor) {
                Ok(bindings) => bindings,
                Err(status @ (STST_WAIT | STST_DONE)) => return Ok(status),
                Err(status) => panic!("{status}: {}", self.host.message()),
            };
            let delay = bindings.pop_if(|last| matches!(last, Term::Delay(_)));
            // An aggregate that is restarted empty may pass through the same value again.
            assert!(received.insert(bindings.clone()) || moded, "{call:?} got {bindings:?} twice");
            let rest = match clause.body[0].control {
                Control::Plain => clause.resolved(&instantiate(call, &bindings)),
                // A cut at a conditional answer might lose a true one.
                Control::Once | Control::Not if delay.is_none() => return Err(Exit::Cut(node)),
                _ => Some(clause.rest()),
            };
            self.tally.delays += u64::from(delay.is_some());
            let mut owner = owner.clone();
            owner.delays.extend(delay);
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
            self.distinct.insert(solution.clone());
            self.solutions.push((solution, owner.delays));
            return if self.distinct.len() < self.manner.wanted {
                Ok(())
            } else {
                Err(Exit::Enough)
            };
        }
        let answer = [solution, owner.delays].concat();
        let join = |mut present: Tuple| {
            let last = present.len() - 1;
            present[last] = Aggregation::Union.join(&present[last], &answer[last]);
            self.tally.joins += 1;
            present
        };
        match self.host.insert_joining(owner.frame, &answer, join) {
            STST_OK if owner.frame != STST_UPDATE_RUN => self.return_early(owner.generator),
            _ => Ok(()),
        }
    }

    fn count_task(&mut self) -> Flow {
        self.tasks += 1;
        assert!(self.tasks < MOST_TASKS, "no end to {:?}", self.program);
        if self.tasks == self.manner.throws { Err(Exit::Enough) } else { Ok(()) }
    }

    fn run_loop(&mut self, generator: GeneratorHandle) -> Flow {
        loop {
            self.return_early(generator)?;
            self.count_task()?;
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
        for table in self.dynamics.iter().flat_map(|it| [it.facts[predicate], it.rules[predicate]])
        {
            self.read_facts(task.generator, table, &call);
        }
        let owner = Owner { generator: task.generator, frame: task.frame, delays: vec![] };
        self.run_some(predicate, &call, owner, |_| true)
    }

    fn run_some(
        &mut self,
        predicate: usize,
        call: &[Term],
        owner: Owner,
        wanted: impl Fn(&Clause) -> bool,
    ) -> Flow {
        for clause in self.program.predicates[predicate].iter().filter(|it| wanted(it)) {
            if attempt!(self.host, stst_running(owner.generator)) == STST_PRUNED {
                break;
            }
            if let Some(mut clause) = clause.unified(&clause.head, call) {
                // The head is now an instance of the call, and only its bindings are inserted.
                let mut matcher = Substitution::default();
                let apart = shifted(call, 1000);
                assert!(matcher.unify(&apart, &clause.head));
                clause.head = matcher.apply(&variables(&apart));
                self.solve(clause, owner.clone())?;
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
                let Node { clause, owner, .. } = &self.nodes[node];
                assert_eq!(
                    clause.body[0].control,
                    Control::Once,
                    "a failed negation got an answer"
                );
                self.solve(clause.rest(), owner.clone())
            }
            outcome => outcome.map(drop),
        }
    }
}
