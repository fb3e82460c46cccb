//! Runs one points-to analysis on one system, and prints the seconds, the answers and their sum.

mod datalog;
mod facts;
mod tabled;

use facts::{Facts, Id, pick};
use std::ops::Range;
use std::time::{Duration, Instant};
use stst::relations::Upkeep;
use tabled::Analysis;

const USAGE: &str = "usage: stst-bench-rust stst|ascent pointers|fields all|kept|one|change SIZE";

/// How many copy statements are added and removed again.
const EDITS: Id = 3;

/// The answers that were read.
#[derive(Default)]
struct Tally {
    count: u64,
    sum: u64,
}

impl Tally {
    fn add(&mut self, (variable, object): (Id, Id)) {
        self.count += 1;
        self.sum += u64::from(variable ^ object);
    }
}

/// A new copy statement from the nearest address, spread over the program.
fn edit(facts: &Facts, nth: Id) -> (Id, Id) {
    let at = pick(nth, 0, facts.copy.len() as Id) as usize;
    let to = facts.copy[at].0;
    let is_new = |&&(from, _): &&(Id, Id)| !facts.copy.contains(&(to, from));
    let nearest = facts.address.iter().skip_while(|it| it.0 + 9 < to).find(is_new);
    (to, nearest.map_or(to, |it| it.0))
}

/// The variables that a task asks about.
fn asked(facts: &Facts, task: &str) -> Range<Id> {
    let last = facts.copy.last().map_or(0, |copy| copy.0);
    if task == "one" { last..last + 1 } else { 0..facts.variables }
}

/// Each of these gives the time of the task, or of one change. Loading the facts counts.
fn on_stst(
    new: fn(&Facts, Upkeep) -> Analysis,
    facts: &Facts,
    task: &str,
    tally: &mut Tally,
) -> Duration {
    let upkeep = if matches!(task, "kept" | "change") { Upkeep::Monotonic } else { Upkeep::Never };
    let (edits, start) =
        ((0..EDITS).map(|nth| edit(facts, nth)).collect::<Vec<_>>(), Instant::now());
    let Analysis { mut program, copy, points } = new(facts, upkeep);
    let mut ask = |program: &mut stst::relations::Program, v| {
        program.query(points, v).expect("answers").into_iter().for_each(|o| tally.add((v, o)));
    };
    asked(facts, task).for_each(|v| ask(&mut program, v));
    if task != "change" {
        return start.elapsed();
    }
    let start = Instant::now();
    for (v, w) in edits {
        program.insert(copy, v, w);
        ask(&mut program, v);
        program.remove(copy, v, w);
        ask(&mut program, v);
    }
    start.elapsed() / (2 * EDITS)
}

fn on_ascent(
    run: fn(&Facts) -> Box<dyn datalog::Solved>,
    facts: &Facts,
    task: &str,
    tally: &mut Tally,
) -> Duration {
    let (edits, start) =
        ((0..EDITS).map(|nth| edit(facts, nth)).collect::<Vec<_>>(), Instant::now());
    let mut solved = run(facts);
    let mut ask = |points: &[(Id, Id)], variables: Range<Id>| {
        points.iter().filter(|it| variables.contains(&it.0)).for_each(|&it| tally.add(it));
    };
    ask(solved.points(), asked(facts, task));
    if task != "change" {
        return start.elapsed();
    }
    let start = Instant::now();
    for (v, w) in edits {
        solved.add_copy((v, w));
        ask(solved.points(), v..v + 1);
        solved = run(facts);
        ask(solved.points(), v..v + 1);
    }
    start.elapsed() / (2 * EDITS)
}

fn main() -> Result<(), &'static str> {
    let words: Vec<String> = std::env::args().skip(1).collect();
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    let [system, analysis, task @ ("all" | "kept" | "one" | "change"), size] = words[..] else {
        return Err(USAGE);
    };
    let (size, mut tally) =
        (size.parse().ok().filter(|&size| size >= 20).ok_or(USAGE)?, Tally::default());
    let time = match (system, analysis) {
        ("stst", "pointers") => {
            on_stst(Analysis::of_pointers, &facts::tangled(size), task, &mut tally)
        }
        ("stst", "fields") => on_stst(Analysis::of_fields, &facts::layered(size), task, &mut tally),
        ("ascent", "pointers") => {
            on_ascent(datalog::of_pointers, &facts::tangled(size), task, &mut tally)
        }
        ("ascent", "fields") => {
            on_ascent(datalog::of_fields, &facts::layered(size), task, &mut tally)
        }
        _ => return Err(USAGE),
    };
    println!("{} {} {}", time.as_secs_f64(), tally.count, tally.sum);
    Ok(())
}
