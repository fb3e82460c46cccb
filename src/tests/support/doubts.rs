//! A moded subgoal whose answers come with delays, against the join of those that hold.

use super::aggregation::Aggregation;
use super::choices::Choices;
use super::host::*;
use super::terms::*;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    True,
    Undefined,
    False,
}

/// Gives the number of calls that ran out of memory.
pub(crate) fn check_doubts(choices: &mut Choices) -> u32 {
    let ledger = Rc::default();
    let host = Host::open(&ledger, false);
    let (mode, keys) = (choices.one_of(MODES), choices.one_of([1, 2, 12]));
    let (p, q) = (host.new_table(2, mode), host.new_table(1, mode));
    let join = choices.one_of([Aggregation::Min, Aggregation::Max, Aggregation::Sum]);
    host.configure(p, STST_CONDITIONAL_MODES, Some(&join.modes()));
    let [known, empty, answered, cut] = [0, 1, 2, 3].map(|n| host.negate(q, &[Term::Integer(n)]));
    host.insert(known.frame, &[Term::Delay(known.cursor)]);
    succeed!(host, stst_complete(known.frame));
    let delays = [
        (known, Fate::Undefined),
        (empty, Fate::True),
        (answered, Fate::False),
        (cut, Fate::Undefined),
    ];

    // With its one key bound, the subgoal has just the moded variable.
    let call = [if keys == 1 { Term::Integer(0) } else { Term::Variable(1) }, Term::Variable(0)];
    let (subgoal, skip) = (host.search(p, &canonical(&call)), usize::from(keys == 1));
    let mut offered = vec![];
    for _ in 0..choices.below(8 * keys) {
        let row = [choices.below(keys), 1 + choices.below(6)].map(|it| Term::Integer(it as i64));
        let delay = choices.pick(&delays).filter(|_| choices.percent(60));
        let mut answer = row[skip..].to_vec();
        answer.extend(delay.map(|(negated, _)| Term::Delay(negated.cursor)));
        host.insert(subgoal.frame, &answer);
        offered.push((row, delay.map_or(Fate::True, |it| it.1)));
    }
    succeed!(host, stst_complete(empty.frame));
    host.insert(answered.frame, &[]);
    succeed!(host, stst_abandon(cut.frame));
    succeed!(host, stst_complete(subgoal.frame));

    let mut expected = vec![];
    for key in (0..keys as i64).map(Term::Integer) {
        let [sure, possible] = [Fate::True, Fate::Undefined].map(|least| {
            let holding = offered.iter().filter(|it| [Fate::True, least].contains(&it.1));
            let values = holding.filter(|it| it.0[0] == key).map(|it| it.0[1].clone());
            values.reduce(|old, new| join.join(&old, &new))
        });
        let possible = possible.filter(|it| Some(it) != sure.as_ref());
        for (value, undefined) in [(sure, false), (possible, true)] {
            expected.extend(value.map(|it| ([key.clone(), it][skip..].to_vec(), undefined)));
        }
    }
    let found = host.answers(subgoal.cursor);
    for answer in &found {
        let (bindings, delay) = answer.split_at(2 - skip);
        assert!(expected.contains(&(bindings.to_vec(), !delay.is_empty())), "{answer:?}, {join:?}");
    }
    assert_eq!([found.len(), host.statistics(p).answers as usize], [expected.len(); 2]);
    drop(host);
    ledger.assert_balanced();
    ledger.failures.get()
}
