//! Forwarding gives a table what reading, substituting and inserting would.

use super::allocation::fail_each_allocation;
use super::support::choices::Choices;
use super::support::host::*;
use super::support::shapes::Shape;
use super::support::terms::*;
use super::{for_seeds, seeded};
use std::rc::Rc;

fn distinct_variables(count: usize) -> Tuple {
    (0..count as u32).map(Term::Variable).collect()
}

/// Gives the number of calls that ran out of memory.
fn check_forwarding(choices: &mut Choices, most: usize) -> u32 {
    let (shape, host) = (Shape::random(choices), Host::open(&Rc::default(), false));
    let (holes, width) = (choices.below(4), 1 + choices.below(3));
    // Within one table, the first argument tells the two apart.
    let (arity, together) = (1 + holes.max(width), choices.percent(50));
    let mut table = 0;
    let [source, target] = [(0, holes), (1, width)].map(|(key, variables)| {
        if table == 0 || !together {
            table = host.new_table(arity, choices.one_of(MODES));
            let flags = choices.one_of([0, STST_REFERENCES, STST_FRAMELESS_LOADERS]);
            host.configure(table, flags, None);
        }
        let mut call = [vec![Term::Integer(key)], distinct_variables(variables)].concat();
        call.resize(arity, Term::Integer(0));
        host.search(table, &call)
    });
    let own = choices.below(3).max(usize::from(holes == 0));
    // Each binding is a variable of the call, one of the pattern's own, or a term around those.
    let mut variable = || Term::Variable(choices.below(holes + own) as u32);
    let wrapped = |nth| match (nth + own) % 3 {
        1 => Term::Compound(7, vec![variable(), Term::Blob(vec![1, 2]), variable()]),
        _ => variable(),
    };
    let bindings: Tuple = (0..width).map(wrapped).collect();
    let pattern = canonical(&[distinct_variables(holes), bindings].concat());
    let (tokens, mut cursor) = (flatten(&pattern), source.cursor);
    for end in [STST_WAIT, STST_DONE] {
        for _ in 0..choices.below(most) {
            host.insert(source.frame, &shape.bindings(choices, holes));
        }
        if end == STST_DONE {
            assert!(retry!(host, stst_complete(source.frame)) >= 0);
        }
        let mut forward = || {
            retry!(
                host,
                stst_forward_answers(&mut cursor, target.frame, tokens.as_ptr(), tokens.len())
            )
        };
        let status = std::iter::repeat_with(&mut forward).find(|&status| status != STST_OK);
        assert!(status == Some(end) || holes == 0, "{status:?}: {}", host.message());
        let (mut expected, got) = (vec![], host.answers(target.cursor));
        for answer in host.answers(source.cursor) {
            let answer = shifted(&answer, 100);
            let mut value =
                |number| answer.get(number as usize).cloned().unwrap_or(Term::Variable(number));
            let made = canonical(&map_variables(&pattern[holes..], &mut value));
            // A subsuming table leaves out an instance of an earlier answer.
            let is_left_out =
                || !got.contains(&made) && expected.iter().any(|it: &Tuple| subsumes(it, &made));
            if !expected.contains(&made) && !is_left_out() {
                expected.push(made);
            }
        }
        assert_eq!(got, expected);
    }
    host.failures()
}

#[test]
fn forwarded_answers_are_the_instances_of_the_pattern() {
    for_seeds(200, |seed| {
        _ = check_forwarding(&mut seeded(seed), if seed % 8 == 0 { 600 } else { 20 })
    });
}

#[test]
fn forwarding_loses_nothing() {
    for_seeds(6, |seed| fail_each_allocation(|| check_forwarding(&mut seeded(seed), 20)));
}
