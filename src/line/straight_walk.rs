//! Whether a unit can walk from one tile's centre straight to another's.

use glam::IVec2;

use crate::map::{Edge, Lattice, Offset, TileMap};

/// Whether the straight line between two tile centres touches no opaque tile, no thin wall, no low
/// wall and nothing off the map: the test for smoothing a path.
///
/// Touching a corner counts, so a walker never slips between two walls or grazes one. Both ends
/// count, and the answer is the same from either. It works on every tiling, and ignores elevation.
///
/// ```
/// use gridsight::{Bounds, Edge, TerrainMap, can_walk_straight};
///
/// let mut map = TerrainMap::new(Bounds::from_size(4, 2));
/// map.set_low_wall(Edge::between((1, 0), (2, 0)), 10);
/// assert!(can_walk_straight(&map, (0, 1), (3, 1)));
/// assert!(!can_walk_straight(&map, (0, 0), (3, 0)) && !can_walk_straight(&map, (1, 1), (2, 0)));
/// ```
#[must_use]
pub fn can_walk_straight(
    map: &(impl TileMap + ?Sized),
    from: impl Into<IVec2>,
    to: impl Into<IVec2>,
) -> bool {
    let (from, to) = (from.into(), to.into());
    let is_free = |tile| map.bounds().contains(tile) && !map.is_opaque(tile);
    is_free(from)
        && is_free(to)
        && map.tiling().offsets(from, to).any(|way| is_way_free(map, from, way))
}

/// Goes from tile to tile along the line, and looks across every side that the line touches.
fn is_way_free(map: &(impl TileMap + ?Sized), from: IVec2, way: Offset) -> bool {
    let (tiling, mut at) = (map.tiling(), [0, 0]);
    let (lattice, mut tile) = (tiling.lattice(), from);
    loop {
        let mut next: Option<(i128, Offset, IVec2)> = None;
        for (index, side) in lattice.sides().iter().enumerate() {
            let side = side.to_array().map(i64::from);
            let progress = lattice.double_dot(side, way);
            let is_past_an_end = (at == [0, 0] && progress <= 0) || (at == way && progress >= 0);
            if is_past_an_end || !touches(lattice, way, at, index) {
                continue;
            }
            let beside = tiling.moved(tile, side).filter(|&beside| map.bounds().contains(beside));
            let Some(beside) = beside else { return false };
            let edge = Edge::crossed(tile, beside);
            if map.is_opaque(beside) || map.has_thin_wall(edge) || map.low_wall(edge) != 0 {
                return false;
            }
            if next.is_none_or(|(most, ..)| progress > most) {
                next = Some((progress, [at[0] + side[0], at[1] + side[1]], beside));
            }
        }
        match next {
            Some((_, ahead, beside)) if at != way => (at, tile) = (ahead, beside),
            _ => return true,
        }
    }
}

/// Whether the endless line along `way` touches one side of the tile at `at`.
fn touches(lattice: Lattice, way: Offset, at: Offset, side: usize) -> bool {
    let sides = lattice.sides();
    // A corner lies at the sum of two sides in turn, over 2 for squares and over 3 for hexagons.
    let [before, after] = [sides.len() - 1, 1].map(|turn| {
        let corner = sides[side] + sides[(side + turn) % sides.len()];
        let scale = sides.len() as i128 / 2;
        let [x, y] = [0, 1].map(|axis| scale * i128::from(at[axis]) + i128::from(corner[axis]));
        (i128::from(way[0]) * y - i128::from(way[1]) * x).signum()
    });
    before * after <= 0
}
