use gridsight::{
    Bounds, Bresenham, IVec2, OpacityMap, Orthogonal, Supercover, Symmetric, Ties, Walk,
};
use proptest::prelude::*;

use super::{near_pairs, rectangle, touches};
use crate::support::{distinct, pairs, seeded};

/// Step `k` of the line, rounded in exact arithmetic. `ties_up` gets an axis's signed length.
fn nearest(a: IVec2, b: IVec2, k: u64, ties_up: fn(i128) -> bool) -> IVec2 {
    let steps = i128::from(a.chebyshev_distance(b).max(1));
    IVec2::from([0, 1].map(|i| {
        let length = i128::from(b[i]) - i128::from(a[i]);
        let twice = 2 * length * i128::from(k) + steps - i128::from(!ties_up(length));
        (i128::from(a[i]) + twice.div_euclid(2 * steps)) as i32
    }))
}

const STAY: fn(i128) -> bool = |length| length < 0;
const STEP: fn(i128) -> bool = |length| length > 0;
const LESSER: fn(i128) -> bool = |_| false;

fn doubled_centre(tile: IVec2) -> [i128; 2] {
    tile.to_array().map(|c| 2 * i128::from(c) + 1)
}

/// Takes tiles from either end as `from_back` says, and checks them and every size hint.
pub fn check_both_ends<T: PartialEq + std::fmt::Debug>(
    mut walker: impl DoubleEndedIterator<Item = T> + Clone,
    from_back: u64,
) {
    let mut expected = walker.clone().collect::<Vec<_>>().into_iter();
    for turn in 0..expected.len() + 2 {
        let (low, high) = walker.size_hint();
        assert!((low..=high.unwrap()).contains(&expected.len()));
        if from_back >> (turn % 64) & 1 == 1 {
            assert_eq!(walker.next_back(), expected.next_back());
        } else {
            assert_eq!(walker.next(), expected.next());
        }
    }
}

#[test]
fn known_bresenham_lines() {
    let line = |a: (i32, i32), b: (i32, i32)| pairs(Bresenham::new(a, b));
    assert_eq!(
        line((2, 1), (11, 6)),
        [(2, 1), (3, 2), (4, 2), (5, 3), (6, 3), (7, 4), (8, 4), (9, 5), (10, 5), (11, 6)]
    );
    assert_eq!(line((0, 0), (4, 1)), [(0, 0), (1, 0), (2, 0), (3, 1), (4, 1)]);
    assert_eq!(line((4, 1), (0, 0)), [(4, 1), (3, 1), (2, 1), (1, 0), (0, 0)]);
    assert_eq!(line((6, 5), (1, 2)), [(6, 5), (5, 4), (4, 4), (3, 3), (2, 3), (1, 2)]);
    assert_eq!(Bresenham::with_ties((0, 0), (4, 1), Ties::Step).nth(2), Some(IVec2::new(2, 1)));
}

#[test]
fn every_step_is_exact_on_both_sides_of_the_length_that_needs_wider_numbers() {
    for length in (16_381..16_387).chain([40_000, 65_534]) {
        for rise in [1, length / 2 - 1, length / 2, 1 - length] {
            let (a, b) = (IVec2::MAX - 70_000, IVec2::MAX - 70_000 + IVec2::new(length, rise));
            for (ties, rule) in [(Ties::Stay, STAY), (Ties::Step, STEP)] {
                let expected = (0..=length as u64).map(|k| nearest(a, b, k, rule));
                assert!(Bresenham::with_ties(a, b, ties).eq(expected), "{length} by {rise}");
            }
        }
    }
}

#[test]
fn a_coil_winder_ends_on_its_last_turn() {
    let moves: Vec<_> = Bresenham::new((0, 0), (200, 13)).moves().collect();
    let y_steps: Vec<_> =
        (1..).zip(&moves).filter(|(_, step)| step.y == 1).map(|(x, _)| x).collect();
    assert_eq!(moves.len(), 200);
    assert_eq!(y_steps, [8, 24, 39, 54, 70, 85, 101, 116, 131, 147, 162, 177, 193]);
}

#[test]
fn every_walker_handles_no_length_and_the_greatest() {
    let walkers =
        |a: (i32, i32), b: (i32, i32)| -> [Box<dyn DoubleEndedIterator<Item = IVec2>>; 4] {
            [
                Box::new(Bresenham::new(a, b)),
                Box::new(Symmetric::new(a, b)),
                Box::new(Supercover::new(a, b)),
                Box::new(Orthogonal::new(a, b)),
            ]
        };
    for walker in walkers((3, 3), (3, 3)) {
        assert_eq!(pairs(walker), [(3, 3)]);
    }
    for mut walker in walkers((i32::MIN, 0), (i32::MAX, 1)) {
        assert_eq!(walker.next_back(), Some(IVec2::new(i32::MAX, 1)));
        assert_eq!(pairs(walker.take(3)), [(i32::MIN, 0), (i32::MIN + 1, 0), (i32::MIN + 2, 0)]);
    }
    assert_eq!(Bresenham::new(IVec2::MIN, IVec2::MAX).len(), 1 << 32);
}

#[test]
fn walkers_stop_at_walls_and_at_the_edge_of_the_map() {
    let map: OpacityMap = "..#\n#..".parse().unwrap();
    assert_eq!(pairs(Supercover::new((0, 0), (1, 1)).until_blocked(&map)), [(0, 0), (1, 0)]);
    assert_eq!(Supercover::new((0, 0), (1, 1)).first_blocker(&map), Some(IVec2::new(0, 1)));
    assert!(Bresenham::new((0, 0), (1, 1)).is_clear(&map));
    assert_eq!(Orthogonal::new((1, 1), (i32::MAX, 1)).first_blocker(&map), Some(IVec2::new(3, 1)));
    assert!(!Symmetric::new((0, 1), (2, 0)).without_end().is_clear(&map));
    assert!(Symmetric::new((0, 1), (2, 0)).without_start().without_end().is_clear(&map));
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn bresenham_and_symmetric_round_to_the_nearest_tile((a, b) in near_pairs(70)) {
        let line = |ties| (0..=a.chebyshev_distance(b).into()).map(move |k| nearest(a, b, k, ties));
        prop_assert_eq!(pairs(Bresenham::new(a, b)), pairs(line(STAY)));
        prop_assert_eq!(pairs(Bresenham::with_ties(a, b, Ties::Step)), pairs(line(STEP)));
        prop_assert_eq!(pairs(Symmetric::new(a, b)), pairs(line(LESSER)));
        prop_assert_eq!(pairs(Symmetric::new(b, a).rev()), pairs(line(LESSER)));
    }

    #[test]
    fn long_lines_are_exact_at_any_step(ends in any::<[[i32; 2]; 2]>(), shrink in 0..16_u32, k in any::<u64>()) {
        let [a, b] = ends.map(|end| IVec2::from(end).map(|c| c >> shrink));
        let steps = u64::from(a.chebyshev_distance(b));
        // Ties and near ties lie in the middle.
        for k in [k % (steps + 1), steps / 2, steps.div_ceil(2), steps] {
            prop_assert_eq!(Bresenham::new(a, b).nth(k as usize), Some(nearest(a, b, k, STAY)));
            prop_assert_eq!(Symmetric::new(a, b).nth_back((steps - k) as usize), Some(nearest(a, b, k, LESSER)));
        }
        prop_assert_eq!(Bresenham::new(a, b).nth(steps as usize + 1), None);
    }

    #[test]
    fn all_walk_from_both_ends((a, b) in near_pairs(30), from_back in any::<u64>()) {
        check_both_ends(Bresenham::new(a, b), from_back);
        check_both_ends(Supercover::new(a, b), from_back);
        check_both_ends(Orthogonal::new(a, b), from_back);
    }

    #[test]
    fn supercover_is_every_tile_touched((a, b) in near_pairs(30)) {
        let touched = rectangle(a, b).filter(|&tile| touches(doubled_centre(a), doubled_centre(b), tile, 2));
        prop_assert_eq!(distinct(Supercover::new(a, b)), distinct(touched));
        prop_assert_eq!(pairs(Supercover::new(a, b)), pairs(Supercover::new(b, a).rev()));
    }

    #[test]
    fn orthogonal_is_supercover_without_the_second_side_of_a_corner((a, b) in near_pairs(30)) {
        let mut touched: Vec<_> = rectangle(a, b).filter(|&tile| touches(doubled_centre(a), doubled_centre(b), tile, 2)).collect();
        touched.sort_by_key(|tile| (tile.manhattan_distance(a), tile.y.abs_diff(a.y)));
        touched.dedup_by_key(|tile| tile.manhattan_distance(a));
        prop_assert_eq!(Orthogonal::new(a, b).len(), touched.len());
        prop_assert_eq!(pairs(Orthogonal::new(a, b)), pairs(touched));
        prop_assert!(Orthogonal::new(a, b).moves().all(|step| step.length_squared() == 1));
    }

    #[test]
    fn moves_lead_from_start_to_end((a, b) in near_pairs(30)) {
        prop_assert_eq!(Supercover::new(a, b).moves().fold(a, |tile, step| tile + step), b);
        prop_assert!(Supercover::new(a, b).moves().all(|step| step.abs().max_element() == 1));
    }

    #[test]
    fn clipping_equals_filtering((a, b) in near_pairs(40), min in (-30..20, -30..20), size in (0..50, 0..50)) {
        let min = a.saturating_add(min.into());
        let bounds = Bounds::new(min, min.saturating_add(size.into()));
        let inside = |tile: &IVec2| bounds.contains(*tile);
        let (line, symmetric) = (Bresenham::new(a, b).without_end(), Symmetric::new(a, b).without_start());
        prop_assert_eq!(pairs(line.clone().clip(bounds)), pairs(line.filter(inside)));
        prop_assert_eq!(pairs(symmetric.clone().clip(bounds)), pairs(symmetric.filter(inside)));
    }

    #[test]
    fn long_lines_are_clipped_without_a_walk(ends in any::<[[i32; 2]; 2]>(), k in any::<u64>()) {
        let [a, b] = ends.map(IVec2::from);
        let steps = u64::from(a.chebyshev_distance(b));
        let k = k % (steps + 1);
        let bounds = Bounds::around(nearest(a, b, k, STAY), 5);
        let nearby = (k.saturating_sub(9)..=steps.min(k + 9)).map(|k| nearest(a, b, k, STAY));
        prop_assert_eq!(pairs(Bresenham::new(a, b).clip(bounds)), pairs(nearby.filter(|&tile| bounds.contains(tile))));
    }

    #[test]
    fn the_error_term_is_the_distance_to_the_true_line((a, b) in near_pairs(40)) {
        let (line, extent) = (Bresenham::new(a, b), (b - a).as_dvec2());
        let (scale, minor) = (f64::from(line.error_scale()), usize::from(extent.x.abs() >= extent.y.abs()));
        for (k, (tile, error)) in (0..).zip(line.with_errors()) {
            let distance = extent[minor] * f64::from(k) / scale - f64::from((tile - a)[minor]);
            prop_assert!((error as f64 / scale - distance).abs() < 1e-9);
        }
    }
}
