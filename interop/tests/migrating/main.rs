//! Each row of docs/migrating.md that is about a Rust crate, against that crate.

mod bracket;
mod lines;
mod views;

use std::collections::HashSet;

use gridsight::{Bounds, IVec2, OpacityMap, Sight};

const BOUNDS: Bounds = Bounds::from_size(31, 29);
const MIDDLE: IVec2 = IVec2::new(15, 14);

type Tiles = HashSet<IVec2>;

/// The crates cast their shadows by different rules, so ranges are compared on open ground.
fn open_ground() -> OpacityMap {
    OpacityMap::new(BOUNDS)
}

fn seen_on_open_ground(sight: Sight) -> Tiles {
    sight.fov(&open_ground(), MIDDLE).iter().collect()
}

fn is_pillar(tile: IVec2) -> bool {
    (tile.x * tile.x * 7 + tile.y * 13 + tile.x * tile.y).rem_euclid(11) == 0 && tile != MIDDLE
}
