//! The table space against its model, on random interleavings of its operations.

use super::support::doubts::check_doubts;
use super::support::host::*;
use super::support::optima::check_optima;
use super::support::shapes::Shape;
use super::support::walk::{Faults, Reach, Walk};
use super::{for_seeds, seeded};

const GROUND: Shape =
    Shape { arity: 2, constants: 5, exotic: 0, compound: 0, open: 0, wrapped: 0, batch: 6 };

/// Walks with one shape, or with a random one for each seed.
fn walk(shape: Option<Shape>, modes: &[u32], seeds: u64, steps: usize) -> Reach {
    let mut reach = Reach::default();
    for_seeds(seeds, |seed| {
        let choices = &mut seeded(seed);
        let shape = shape.unwrap_or_else(|| Shape::random(choices));
        let mut walk = Walk::new(shape, modes, Faults::None, &mut reach);
        (0..steps).for_each(|_| walk.step(choices));
        assert_eq!(walk.finish(), 0, "no allocation fails");
    });
    reach
}

/// Walks in each mode, and gives the reach of the retroactive walks.
fn walk_each_mode(shape: Shape, seeds: u64, steps: usize) -> Reach {
    for mode in [STST_VARIANT, STST_SUBSUMPTIVE] {
        let reach = walk(Some(shape), &[mode], seeds / 2, steps);
        assert!(reach.cases[0] > 0 && reach.restarts > 0 && reach.conversions == 0, "{reach:?}");
    }
    let reach = walk(Some(shape), &[STST_RETROACTIVE], seeds, steps);
    assert!(reach.pending > 0 && reach.conversions > 0 && reach.restarts > 0, "{reach:?}");
    reach
}

#[test]
fn ground_answers() {
    let reach = walk_each_mode(GROUND, 200, 200);
    assert!(reach.cases.iter().all(|&hits| hits > 0), "{reach:?}");
    assert!(reach.compiled > 0 && reach.adopted > 0, "{reach:?}");
}

#[test]
fn answers_with_variables() {
    let reach = walk_each_mode(Shape { arity: 3, constants: 3, open: 25, ..GROUND }, 200, 200);
    assert!(reach.cases.iter().all(|&hits| hits > 0), "{reach:?}");
}

#[test]
fn compound_terms_with_variables() {
    walk_each_mode(Shape { constants: 2, compound: 45, open: 20, ..GROUND }, 150, 200);
}

#[test]
fn atoms_floats_blobs_and_large_integers() {
    walk_each_mode(Shape { exotic: 80, compound: 10, open: 2, ..GROUND }, 100, 200);
}

#[test]
fn spines_are_rewritten_in_mid_evaluation() {
    for open in [0, 5] {
        let shape = Shape { arity: 3, compound: 10, wrapped: 95, open, batch: 20, ..GROUND };
        walk_each_mode(shape, 60, 200);
    }
}

#[test]
fn pending_indexes_become_hash_sets() {
    let reach = walk_each_mode(Shape { arity: 3, constants: 7, batch: 60, ..GROUND }, 80, 200);
    assert!(reach.pending > 32, "{reach:?}");
}

#[test]
fn calls_of_many_shapes() {
    for (arity, open) in [(6, 0), (6, 4), (10, 2)] {
        let shape = Shape { arity, constants: 2, compound: 8, open, batch: 30, ..GROUND };
        walk_each_mode(shape, 6, 500);
    }
}

#[test]
fn return_lists_longer_than_a_cursor_segment() {
    let shape = Shape { constants: 5000, batch: 1500, ..GROUND };
    for mode in MODES {
        let reach = walk(Some(shape), &[mode], 4, 120);
        assert!(reach.position > 2048, "{reach:?}");
    }
}

#[test]
fn any_shape_with_the_modes_in_one_space() {
    let modes = [STST_RETROACTIVE, STST_SUBSUMPTIVE, STST_VARIANT, STST_RETROACTIVE];
    let reach = walk(None, &modes, 100, 500);
    assert!(reach.adopted > 0, "{reach:?}");
}

#[test]
fn references_loaders_without_frames_and_abolishing_under_readers() {
    for modes in MODES.chunks(1).chain([&MODES[..]]) {
        let mut reach = Reach::default();
        for_seeds(1500, |seed| {
            let choices = &mut seeded(seed);
            let mut walk = Walk::new(Shape::random(choices), modes, Faults::None, &mut reach);
            walk.configure(choices);
            (0..250).for_each(|_| walk.step(choices));
            assert_eq!(walk.finish(), 0, "no allocation fails");
        });
        assert!(reach.references > 0 && reach.read_after_collecting > 0, "{reach:?}");
        assert_eq!(reach.frameless > 0, modes != [STST_VARIANT], "{reach:?}");
    }
}

#[test]
fn any_argument_modes() {
    for_seeds(600, |seed| assert_eq!(check_optima(&mut seeded(seed), 150), 0));
}

#[test]
fn conditional_answers_under_argument_modes() {
    for_seeds(1500, |seed| assert_eq!(check_doubts(&mut seeded(seed)), 0));
}
