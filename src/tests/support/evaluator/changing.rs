//! The small engine's part in incremental and monotonic tables. The facts of each tabled predicate
//! are one dynamic predicate, and its rules another.

use super::*;
use std::cell::RefCell;

#[derive(Default)]
pub(crate) struct Dynamics {
    pub(crate) facts: Vec<TableHandle>,
    pub(crate) rules: Vec<TableHandle>,
    /// The continuations that monotonic tables keep, by their words. The first goal is the awaited one.
    pub(crate) kept: RefCell<Vec<Option<Clause>>>,
}

fn updater() -> Owner {
    Owner { generator: STST_UPDATE_RUN, frame: STST_UPDATE_RUN, delays: vec![] }
}

impl Evaluator<'_> {
    pub(super) fn call_from(
        &mut self,
        owner: &Owner,
        table: TableHandle,
        call: &[Term],
        negated: bool,
    ) -> Flow<CallInfo> {
        // Either may name the reader.
        let reader = if owner.frame != 0 && self.tasks.is_multiple_of(2) {
            owner.frame
        } else {
            owner.generator
        };
        let flags = if negated { STST_NEGATED } else { 0 };
        loop {
            let (tokens, mut info) = (self.host.tokens(call), CallInfo::default());
            match retry!(
                self.host,
                stst_call_from(reader, table, tokens.as_ptr(), tokens.len(), flags, &mut info)
            ) {
                STST_OK => return Ok(info),
                STST_REFRESH => {
                    self.tally.refreshes += 1;
                    self.run_loop(info.generator)?;
                }
                STST_UPDATE => self.update()?,
                status => panic!("{status}: {}", self.host.message()),
            }
        }
    }

    pub(super) fn read_facts(&self, reader: GeneratorHandle, table: TableHandle, call: &[Term]) {
        let tokens = self.host.tokens(call);
        succeed!(self.host, stst_read_facts(reader, table, tokens.as_ptr(), tokens.len()));
    }

    /// Lets a clause wait for its first goal, if that table is monotonic. Says whether it is.
    pub(super) fn wait_for(
        &self,
        table: TableHandle,
        clause: &Clause,
        dynamics: &Dynamics,
    ) -> bool {
        let (call, word) =
            (canonical(&clause.body[0].arguments), dynamics.kept.borrow().len() as u64);
        let tokens = self.host.tokens(&call);
        let status = retry!(self.host, stst_await(table, tokens.as_ptr(), tokens.len(), word));
        assert!(
            [STST_OK, STST_PRUNED, STST_ERROR_STATE].contains(&status),
            "{}",
            self.host.message()
        );
        dynamics.kept.borrow_mut().extend((status == STST_OK).then(|| Some(clause.clone())));
        status != STST_ERROR_STATE
    }

    pub(crate) fn update(&mut self) -> Flow {
        let outcome = self.run_updates();
        if outcome.is_err() {
            succeed!(self.host, stst_cut(STST_UPDATE_RUN));
        }
        outcome
    }

    fn run_updates(&mut self) -> Flow {
        let dynamics = self.dynamics.expect("only monotonic tables need updates");
        loop {
            self.count_task()?;
            let mut update = UpdateInfo::default();
            let fill = |tokens: &mut [Token], length: &mut usize| {
                retry!(
                    self.host,
                    stst_next_update(&mut update, tokens.as_mut_ptr(), tokens.len(), length)
                )
            };
            let (status, terms) = self.host.receive(1, fill);
            assert_eq!(status, STST_OK, "{}", self.host.message());
            match update.kind {
                STST_RUN_CLAUSES => {
                    assert_eq!(self.host.subgoal(STST_UPDATE_RUN), terms);
                    self.run_goal(update.table, terms, dynamics)?;
                }
                STST_RESUME => {
                    self.tally.updates += u64::from(update.first == 0);
                    let clause = dynamics.kept.borrow()[update.word as usize]
                        .clone()
                        .expect("it was dropped");
                    let answer = instantiate(&canonical(&clause.body[0].arguments), &terms);
                    self.solve(
                        clause.resolved(&answer).expect("an instance of its call"),
                        updater(),
                    )?;
                }
                STST_DROP => {
                    assert!(dynamics.kept.borrow_mut()[update.word as usize].take().is_some())
                }
                _ => return Ok(()),
            }
        }
    }

    fn run_goal(&mut self, table: TableHandle, call: Tuple, dynamics: &Dynamics) -> Flow {
        let is_fact = |clause: &Clause| clause.body.is_empty();
        if let Some(predicate) = dynamics.facts.iter().position(|&it| it == table) {
            return self.run_some(predicate, &call, updater(), is_fact);
        }
        let predicate = self.tables.iter().position(|&it| it == table).expect("a table");
        let goal = Goal { control: Control::Plain, predicate, arguments: call.clone() };
        let (facts, passing) =
            (dynamics.facts[predicate], Clause { head: variables(&call), body: vec![goal] });
        let awaited = self.wait_for(facts, &passing, dynamics);
        if !awaited {
            self.read_facts(STST_UPDATE_RUN, facts, &call);
        }
        self.read_facts(STST_UPDATE_RUN, dynamics.rules[predicate], &call);
        self.run_some(predicate, &call, updater(), |clause| !awaited || !is_fact(clause))
    }
}
