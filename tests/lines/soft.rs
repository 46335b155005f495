use std::collections::HashMap;
use std::f64::consts::PI;

use gridsight::{IVec2, LineError, ThickLine, WuLine};
use proptest::prelude::*;

use super::{near_pairs, rectangle};
use crate::support::{distinct, seeded};

/// The volume of a unit cone filter between its axis and a line `offset` away, in closed form.
fn filter_up_to(offset: f64) -> f64 {
    let x = offset.abs().clamp(1e-12, 1.0);
    let root = (1.0 - x * x).sqrt();
    offset.signum() * (2.0 * x * root + x.asin() - x.powi(3) * ((1.0 + root) / x).ln()) / PI
}

#[test]
fn bad_widths_are_errors() {
    for width in [0.0, -1.0, f32::NAN, f32::INFINITY, 4097.0] {
        assert_eq!(ThickLine::new((0, 0), (5, 5), width).unwrap_err(), LineError::BadWidth);
    }
}

#[test]
fn the_longest_and_widest_lines_do_not_overflow() {
    for to in [IVec2::MAX, IVec2::new(i32::MAX, i32::MIN + 1)] {
        assert_eq!(WuLine::new(IVec2::MIN, to).next(), Some((IVec2::MIN, 255)));
        let mut beam = ThickLine::new(IVec2::MIN, to, ThickLine::MAX_WIDTH).unwrap();
        assert_eq!(beam.next(), Some((IVec2::MIN, 255)));
    }
    assert!(ThickLine::new((3, 3), (3, 3), 5.0).unwrap().eq([(IVec2::splat(3), 255)]));
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn wu_shares_each_step_by_distance((a, b) in near_pairs(40)) {
        let extent = (b - a).as_dvec2();
        let major = usize::from(extent.x.abs() < extent.y.abs());
        let mut sums = HashMap::new();
        distinct(WuLine::new(a, b).map(|(tile, _)| tile));
        for (tile, coverage) in WuLine::new(a, b) {
            let offset = (tile - a).as_dvec2();
            let distance = offset.perp_dot(extent).abs() / extent[major].abs().max(1.0);
            prop_assert!(coverage > 0 && (f64::from(coverage) - 255.0 * (1.0 - distance)).abs() < 0.501);
            *sums.entry(tile[major]).or_insert(0) += u32::from(coverage);
        }
        prop_assert_eq!(sums.len() as u32, a.chebyshev_distance(b) + 1);
        prop_assert!(sums.values().all(|&sum| sum == 255));
    }

    #[test]
    fn thick_lines_are_the_filtered_band((a, b) in near_pairs(20), width in 0.05..12.0_f32) {
        prop_assume!(a != b);
        let line = ThickLine::new(a, b, width).unwrap();
        distinct(line.clone().map(|(tile, _)| tile));
        let mut coverages: HashMap<_, _> = line.collect();
        for tile in rectangle(a.min(b).saturating_sub(IVec2::splat(8)), a.max(b).saturating_add(IVec2::splat(8))) {
            let (offset, extent, half) = (tile - a, b - a, f64::from(width) / 2.0);
            let distance = f64::from(offset.perp_dot(extent)) / extent.as_dvec2().length();
            let is_alongside = (0..=extent.length_squared()).contains(&offset.dot(extent));
            let expected = if is_alongside { filter_up_to(distance + half) - filter_up_to(distance - half) } else { 0.0 };
            let coverage = coverages.remove(&tile).unwrap_or(0);
            prop_assert!((f64::from(coverage) - 255.0 * expected).abs() < 0.8, "{} at {}", coverage, tile);
        }
        prop_assert!(coverages.is_empty());
    }
}
