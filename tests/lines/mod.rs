//! Lines and shapes, each against a brute-force definition.

mod cells;
mod ray_casts;
mod shapes;
mod soft;
mod walkers;

use gridsight::IVec2;
use proptest::prelude::*;

/// Two tiles at most `reach` apart on each axis, anywhere in `i32`.
fn near_pairs(reach: i32) -> impl Strategy<Value = (IVec2, IVec2)> {
    let coordinate =
        || prop_oneof![4 => -99..99, 1 => any::<i32>(), 1 => Just(i32::MIN), 1 => Just(i32::MAX)];
    let offset = || prop_oneof![-4..=4, -reach..=reach];
    ((coordinate(), coordinate()), (offset(), offset()))
        .prop_map(|(a, offset)| (a.into(), IVec2::from(a).saturating_add(offset.into())))
}

/// Whether the segment touches the closed square of `tile`, with `units` to a tile.
fn touches(from: [i128; 2], to: [i128; 2], tile: IVec2, units: i128) -> bool {
    let min = tile.to_array().map(|c| i128::from(c) * units);
    let overlaps = |i: usize| from[i].min(to[i]) <= min[i] + units && from[i].max(to[i]) >= min[i];
    let sides = [(0, 0), (0, units), (units, 0), (units, units)].map(|(x, y)| {
        (min[0] + x - from[0]) * (to[1] - from[1]) - (min[1] + y - from[1]) * (to[0] - from[0])
    });
    overlaps(0) && overlaps(1) && sides.iter().any(|&s| s <= 0) && sides.iter().any(|&s| s >= 0)
}

/// Every tile of the rectangle with these corners.
fn rectangle(a: IVec2, b: IVec2) -> impl Iterator<Item = IVec2> {
    let (min, max) = (a.min(b), a.max(b));
    (min.y..=max.y).flat_map(move |y| (min.x..=max.x).map(move |x| IVec2::new(x, y)))
}
