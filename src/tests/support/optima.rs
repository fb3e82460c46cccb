//! One subgoal with any argument modes, against a list that is searched for each insertion.

use super::aggregation::Aggregation;
use super::choices::Choices;
use super::host::*;
use super::terms::*;
use std::cmp::Ordering;
use std::rc::Rc;

struct Optima {
    modes: Vec<u32>,
    apart: bool,
    /// The answers that are kept, oldest first, each with the number of its insertion.
    kept: Vec<(usize, Tuple)>,
    insertions: usize,
}

/// The order of the host's hook, on integers, atoms and compound terms.
fn compare(left: &Term, right: &Term) -> Ordering {
    let [left, right] = [left, right].map(|term| {
        flatten(std::slice::from_ref(term))
            .into_iter()
            .map(|it| (it.kind, it.size, it.value as i64))
    });
    left.cmp(right)
}

/// Less means better.
fn rank(mode: u32, new: &Term, old: &Term) -> Ordering {
    match mode {
        STST_MODE_MIN => compare(new, old),
        STST_MODE_MAX => compare(old, new),
        _ => Ordering::Equal,
    }
}

impl Optima {
    fn agree(&self, mode: u32, left: &[Term], right: &[Term]) -> bool {
        (0..self.modes.len()).all(|at| self.modes[at] != mode || left[at] == right[at])
    }

    fn joined(&self, new: &[Term], old: &[Term]) -> Tuple {
        let join = |at: usize| match self.modes[at] {
            STST_MODE_SUM => Aggregation::Sum.join(&old[at], &new[at]),
            STST_MODE_LATTICE => Aggregation::Union.join(&old[at], &new[at]),
            mode if mode == STST_MODE_LAST || rank(mode, &new[at], &old[at]).is_lt() => {
                new[at].clone()
            }
            _ => old[at].clone(),
        };
        (0..self.modes.len()).map(join).collect()
    }

    fn insert(&mut self, mut new: Tuple) -> Status {
        let (mut group, others): (Vec<_>, _) =
            self.kept.iter().cloned().partition(|(_, old)| self.agree(STST_MODE_INDEX, &new, old));
        if let Some((_, old)) = group.first().filter(|_| !self.apart) {
            let mut ranks = (0..new.len()).map(|at| rank(self.modes[at], &new[at], &old[at]));
            match ranks.find(|order| order.is_ne()) {
                Some(Ordering::Less) => group.clear(),
                Some(_) => return STST_REPEATED,
                None => {}
            }
        }
        if let Some(at) = group.iter().position(|(_, old)| self.agree(STST_MODE_ALL, &new, old)) {
            let (_, old) = group.remove(at);
            new = self.joined(&new, &old);
            if new == old {
                return STST_REPEATED;
            }
        }
        self.insertions += 1;
        self.kept = [others, group, vec![(self.insertions, new)]].concat();
        self.kept.sort_by_key(|(number, _)| *number);
        STST_OK
    }

    /// Values drift with `step`, so that improvements go on, and old terms become garbage.
    fn random_answer(&self, step: usize, choices: &mut Choices) -> Tuple {
        let value = |&mode: &u32| {
            let few = choices.below(3) as i64;
            let number = match mode {
                STST_MODE_SUM | STST_MODE_LATTICE => {
                    return Term::Integer(few << choices.below(30));
                }
                STST_MODE_MIN => 1000 - step as i64 / 8 + few,
                STST_MODE_MAX | STST_MODE_LAST => step as i64 / 8 + few,
                _ => few,
            };
            match choices.below(6) {
                0..3 => Term::Integer(number),
                3 => Term::Atom(number as u64),
                _ => Term::Compound(1, vec![Term::Atom(number as u64), Term::Integer(-few)]),
            }
        };
        self.modes.iter().map(value).collect()
    }

    /// Reads one answer, which must be the oldest that is kept and that the reader has not had.
    fn read(&self, host: &Host, (cursor, had): &mut (CursorHandle, usize)) -> Option<Status> {
        let next = self.kept.iter().find(|(number, _)| number > had);
        let answer = host.next_answer(cursor);
        assert_eq!(answer.as_ref().ok(), next.map(|it| &it.1), "modes {:?}", self.modes);
        *had = next.map_or(*had, |it| it.0);
        answer.err()
    }
}

/// Gives the number of calls that ran out of memory.
pub(crate) fn check_optima(choices: &mut Choices, steps: usize) -> u32 {
    let ledger = Rc::default();
    let (host, arity) = (Host::open(&ledger, false), 1 + choices.below(5));
    let mut modes: Vec<_> =
        (0..arity).map(|_| (choices.below(10) as u32).saturating_sub(1).max(1)).collect();
    modes[choices.below(arity)] = STST_MODE_MIN + choices.below(7) as u32;
    let apart = !modes.contains(&STST_MODE_ALL) && choices.percent(40);
    let (table, flags) =
        (host.new_table(arity, choices.one_of(MODES)), choices.one_of([0, STST_REFERENCES]));
    host.configure(table, flags | if apart { STST_MODES_APART } else { 0 }, Some(&modes));

    let CallInfo { frame, cursor, .. } =
        host.search(table, &(0..arity as u32).map(Term::Variable).collect::<Tuple>());
    let (mut model, mut readers) =
        (Optima { modes, apart, kept: vec![], insertions: 0 }, [(cursor, 0); 3]);
    for step in 0..steps {
        match choices.below(100) {
            _ if choices.exhausted() => break,
            0..65 => {
                let new = model.random_answer(step, choices);
                let join = |present: Tuple| {
                    let joined = model.joined(&new, &present);
                    let source =
                        |at| if model.modes[at] == STST_MODE_LATTICE { &joined } else { &new };
                    (0..arity).map(|at| source(at)[at].clone()).collect()
                };
                let status = host.insert_joining(frame, &new, join);
                assert_eq!(status, model.insert(new), "modes {:?}", model.modes);
            }
            65..97 => {
                assert_ne!(model.read(&host, &mut readers[choices.below(3)]), Some(STST_DONE))
            }
            97..99 => host.collect(&[]),
            _ => {
                succeed!(host, stst_abandon(frame));
                succeed!(host, stst_restart(frame, &mut CallInfo::default()));
                if [STST_MODE_SUM, STST_MODE_LAST, STST_MODE_LATTICE]
                    .iter()
                    .any(|it| model.modes.contains(it))
                {
                    model.kept.clear();
                }
            }
        }
        assert_eq!(host.statistics(table).answers as usize, model.kept.len());
    }
    succeed!(host, stst_complete(frame));
    for mut reader in readers.into_iter().chain([(cursor, 0)]) {
        assert_eq!(
            std::iter::repeat_with(|| model.read(&host, &mut reader)).flatten().next(),
            Some(STST_DONE)
        );
    }
    drop(host);
    ledger.assert_balanced();
    ledger.failures.get()
}
