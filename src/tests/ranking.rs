//! The order of work under min and max, by the number of resumptions.

use super::datalog::*;
use crate::api::{ArgumentMode::*, *};
use std::collections::BinaryHeap;

/// The squares beside one, each with the cost of entering it.
fn moves(side: i64, square: i64) -> impl Iterator<Item = (i64, i64)> {
    let (x, y) = (square % side, square / side);
    let inside = move |&(x, y): &(i64, i64)| x.min(y) >= 0 && x.max(y) < side;
    let beside = [(x, y + 1), (x + 1, y), (x, y - 1), (x - 1, y)].into_iter().filter(inside);
    beside.map(move |(a, b)| {
        (a + b * side, 1 + ((x + a).pow(2) * 31 + (y + b).pow(3) * 17 + x * y + a * b) % 9)
    })
}

fn dijkstra(side: i64) -> Vec<i64> {
    let (mut costs, mut queue) = (vec![FREE; (side * side) as usize], BinaryHeap::from([(0, 0)]));
    while let Some((negated, square)) = queue.pop() {
        if costs[square as usize] == FREE {
            costs[square as usize] = -negated;
            queue.extend(moves(side, square).map(|(next, cost)| (negated - cost, next)));
        }
    }
    costs
}

fn optimum(mode: ArgumentMode, clauses: impl Fn(&[i64]) -> Vec<Step> + 'static) -> Datalog {
    let mut program = Datalog::new();
    let configuration = Configuration { argument_modes: &[Index, mode], ..Default::default() };
    program.table((2, Mode::Variant), configuration, clauses);
    program
}

#[test]
fn a_left_recursive_shortest_path_resumes_once_for_each_square() {
    let side = 60;
    let mut program = optimum(Min, move |goal| {
        let onward = move |it: &[i64]| {
            moves(side, it[0]).map(|(next, cost)| Step::Answer(vec![next, it[1] + cost])).collect()
        };
        vec![Step::Answer(vec![0, 0]), call(0, goal, onward)]
    });
    let costs: Vec<_> = program.ask(0, &[FREE, FREE]).iter().map(|it| it[1]).collect();
    assert_eq!((costs, program.resumptions), (dijkstra(side), (side * side) as u64));
}

#[test]
fn a_right_recursive_one_resumes_once_for_each_move() {
    let side = 30;
    let evaluate = move || {
        let mut program = optimum(Min, move |goal| {
            let step = |(next, cost)| call(0, &[next, FREE], move |it| answer(&[it[0] + cost]));
            moves(side, goal[0])
                .map(step)
                .chain((goal[0] == 0).then(|| Step::Answer(vec![0])))
                .collect()
        });
        (program.ask(0, &[side * side - 1, FREE]), program.resumptions)
    };
    let (cost, resumptions) =
        std::thread::Builder::new().stack_size(64 << 20).spawn(evaluate).unwrap().join().unwrap();
    assert_eq!(
        (cost[0][0], resumptions),
        (dijkstra(side)[(side * side - 1) as usize], (4 * side * (side - 1)) as u64)
    );
}

#[test]
fn a_longest_path_gives_the_order_up() {
    // Best first takes each long edge before the two short ones that beat it: 2^40 resumptions.
    let mut program = optimum(Max, |goal| {
        let onward = |it: &[i64]| match (it[0], it[1], 1 << (40 - it[0] / 2)) {
            (80, ..) => vec![],
            (node, length, size) if node % 2 == 1 => answer(&[node + 1, length + 3 * size]),
            (node, length, size) => [[node + 2, length + size], [node + 1, length]]
                .map(|it| Step::Answer(it.to_vec()))
                .into(),
        };
        vec![Step::Answer(vec![0, 0]), call(0, goal, onward)]
    });
    assert_eq!(program.ask(0, &[FREE, FREE])[80], [80, 3 * ((1 << 41) - 2)]);
    assert!(program.resumptions < 80 * 80, "{}", program.resumptions);
}
