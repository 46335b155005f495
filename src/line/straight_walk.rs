//! Whether a unit can walk from one tile's centre straight to another's.

use glam::IVec2;

use crate::map::{Edge, Lattice, Offset, TileMap, widen};

/// Whether the straight line between two tile centres touches no tile or edge that blocks steps, no low
/// wall and nothing off the map: the test for smoothing a path.
///
/// Touching a corner counts, so a walker never slips between two walls or grazes one. Both ends
/// count, and the answer is the same from either. It works on every tiling, and ignores elevation.
///
/// Prefer this to [`Walk::is_clear`](super::Walk::is_clear) for moving a unit, since that tests
/// only tiles and not the walls between them.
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
    let from = from.into();
    let to = to.into();
    let is_free = |tile| map.bounds().contains(tile) && !map.blocks_steps(tile);
    is_free(from)
        && is_free(to)
        && map.tiling().offsets(from, to).any(|way| is_way_free(map, from, way))
}

/// A neighbour that the line may go on to.
#[derive(Clone, Copy)]
struct NextTile {
    /// How far the step to it leads along the line.
    progress: i128,
    /// Its offset from the start of the line.
    at: Offset,
    tile: IVec2,
}

/// Goes from tile to tile along the line, and looks across every side that the line touches.
fn is_way_free(map: &(impl TileMap + ?Sized), from: IVec2, way: Offset) -> bool {
    let tiling = map.tiling();
    let lattice = tiling.lattice();
    let mut at = [0, 0];
    let mut tile = from;
    loop {
        let mut next: Option<NextTile> = None;
        for (index, side) in lattice.sides().iter().enumerate() {
            let side = widen(*side);
            let progress = lattice.double_dot(side, way);
            let is_past_an_end = (at == [0, 0] && progress <= 0) || (at == way && progress >= 0);
            if is_past_an_end || !touches_side(lattice, way, at, index) {
                continue;
            }
            let Some(beside) = tiling.moved(tile, side) else { return false };
            if !can_step(map, tile, beside) {
                return false;
            }
            if next.is_none_or(|best| progress > best.progress) {
                let at = [at[0] + side[0], at[1] + side[1]];
                next = Some(NextTile { progress, at, tile: beside });
            }
        }
        if at == way {
            return true;
        }
        let Some(next) = next else { return true };
        at = next.at;
        tile = next.tile;
    }
}

/// Whether the neighbour `to` is a clear tile of the map, with no wall between it and `from`.
#[inline]
fn can_step(map: &(impl TileMap + ?Sized), from: IVec2, to: IVec2) -> bool {
    let edge = Edge::crossed(from, to);
    map.bounds().contains(to)
        && !map.blocks_steps(to)
        && !map.edge_blocks_steps(edge)
        && map.low_wall(edge) == 0
}

/// Whether the endless line along `way` touches one side of the tile at `at`. It does unless both
/// corners of that side lie strictly to its left, or strictly to its right.
fn touches_side(lattice: Lattice, way: Offset, at: Offset, side: usize) -> bool {
    let sides = lattice.sides();
    // The corner between two sides lies at the sum of their offsets, divided by 2 for squares and
    // by 3 for hexagons. Multiplying the tile's offset instead keeps to integers.
    let scale = sides.len() as i128 / 2;
    let [before, after] = [sides.len() - 1, 1].map(|turn| {
        let corner = sides[side] + sides[(side + turn) % sides.len()];
        let [x, y] = [0, 1].map(|axis| scale * i128::from(at[axis]) + i128::from(corner[axis]));
        let cross_product = i128::from(way[0]) * y - i128::from(way[1]) * x;
        cross_product.signum()
    });
    before * after <= 0
}
