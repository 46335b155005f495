use gridsight::{Circle, Ellipse, IVec2};
use proptest::prelude::*;

use crate::support::{Tiles, distinct, seeded};

/// In every column, the two tiles nearest to the curve.
fn nearest_by_column(a: u32, b: u32) -> Tiles {
    let height =
        |x: i32| if a == 0 { 1.0 } else { (1.0 - (f64::from(x) / f64::from(a)).powi(2)).sqrt() };
    let column = |x| [1, -1].map(|sign| (x, sign * (f64::from(b) * height(x)).round() as i32));
    (-(a as i32)..=a as i32).flat_map(column).collect()
}

fn transposed(tiles: &Tiles) -> Tiles {
    tiles.iter().map(|&(x, y)| (y, x)).collect()
}

#[test]
fn circles_follow_the_midpoint_rule() {
    assert_eq!(
        [0, 1, 2, 3, 5, 10].map(|radius| distinct(Circle::new((7, -7), radius)).len()),
        [1, 4, 12, 16, 28, 56]
    );
    for r in (0..200_i32).chain([50_000]) {
        let octant = (0..=r)
            .map(|y| ((f64::from(r).powi(2) - f64::from(y).powi(2)).sqrt().round() as i32, y));
        let mirrors = |(x, y): (i32, i32)| [(x, y), (-x, y), (x, -y), (-x, -y)];
        let half: Tiles = octant.take_while(|(x, y)| x >= y).flat_map(mirrors).collect();
        assert!(
            distinct(Circle::new((0, 0), r as u32)) == &half | &transposed(&half),
            "radius {r}"
        );
    }
}

#[test]
fn the_largest_radius_is_stated_and_works() {
    let top = -(Circle::MAX_RADIUS as i32);
    assert_eq!(
        Circle::new((0, 0), Circle::MAX_RADIUS).filled().next().unwrap().x,
        -32_767..=32_767
    );
    assert_eq!(Ellipse::new((0, 0), 0, Ellipse::MAX_RADIUS).next(), Some(IVec2::new(0, top)));
    let error = Circle::try_new((0, 0), Circle::MAX_RADIUS + 1).unwrap_err();
    assert_eq!(error.to_string(), "the radius is 1073741825, above the limit of 1073741824");
}

#[test]
fn tiles_beyond_i32_are_left_out() {
    for centre in [IVec2::MAX, IVec2::MIN, IVec2::new(i32::MIN + 2, i32::MAX - 1)] {
        let moved = |tile| centre.checked_add(tile);
        assert_eq!(
            distinct(Ellipse::new(centre, 6, 4)),
            distinct(Ellipse::new((0, 0), 6, 4).filter_map(moved))
        );
    }
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn an_ellipse_has_the_nearest_tiles_of_every_row_and_column(a in prop_oneof![0..4_u32, 0..90_u32], b in 0..90_u32) {
        let expected = &nearest_by_column(a, b) | &transposed(&nearest_by_column(b, a));
        prop_assert_eq!(distinct(Ellipse::new((0, 0), b, a)), transposed(&expected));
        prop_assert_eq!(distinct(Ellipse::new((0, 0), a, b)), expected);
    }

    #[test]
    fn spans_run_from_outline_to_outline(a in 0..50_u32, b in 0..50_u32) {
        let ellipse = Ellipse::new((3, -4), a, b);
        prop_assert!(ellipse.clone().filled().map(|span| span.y).eq(-4 - b as i32..=-4 + b as i32));
        for span in ellipse.clone().filled() {
            let row = || ellipse.clone().filter(|tile| tile.y == span.y).map(|tile| tile.x);
            prop_assert_eq!(span.x.clone(), row().min().unwrap()..=row().max().unwrap());
        }
    }
}
