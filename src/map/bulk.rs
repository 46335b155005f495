//! Asking a map about many tiles at once: from what it has [packed](TileMap::packed), and else tile by tile.
//!
//! Every tile and edge that a call names is on the map. A run has 1 to 64 of them, towards greater x or y.

use glam::IVec2;

use super::terrain::EdgeSlot;
use super::{Bounds, Edge, LazyPlane, TileMap, Walls};
use crate::bits::{pack, pack_slice};

/// The walls among a run of tiles along `axis`.
#[inline(always)]
pub(crate) fn wall_run(
    map: &(impl TileMap + ?Sized),
    walls: Walls,
    start: IVec2,
    axis: usize,
    len: u32,
) -> u64 {
    let opaque = || opaque_run(map, start, axis, len);
    let tile = |i| start + IVec2::AXES[axis] * i;
    match (walls, map.packed().unlike_tiles(walls)) {
        (Walls::Sight, _) => opaque(),
        (_, Some(unlike)) => walls.combine(opaque(), unlike.run(start, axis, len)),
        (Walls::Steps, None) => pack(len, |i| map.blocks_steps(tile(i))),
        (_, None) => pack(len, |i| walls.include_tile(map, tile(i))),
    }
}

#[inline(always)]
pub(crate) fn opaque_run(
    map: &(impl TileMap + ?Sized),
    start: IVec2,
    axis: usize,
    len: u32,
) -> u64 {
    if axis == 0 { map.opaque_row(start, len) } else { map.opaque_column(start, len) }
}

/// The walls on a run of edges: `first`, and the same edge moved along `axis`. The two tiles of `first` lie side by side.
#[inline(always)]
pub(crate) fn edge_wall_run(
    map: &(impl TileMap + ?Sized),
    walls: Walls,
    first: Edge,
    axis: usize,
    len: u32,
) -> u64 {
    let (packed, slot) = (map.packed(), EdgeSlot::of_straight(first));
    let run = |planes: &[LazyPlane; 3]| planes[slot.grid].run(slot.tile, axis, len);
    match packed.thin_walls().zip(packed.unlike_edges(walls)) {
        Some((thin_walls, unlike)) => walls.combine(run(thin_walls), run(unlike)),
        None => pack(len, |i| walls.include_edge(map, first.moved(IVec2::AXES[axis] * i))),
    }
}

/// Whether an edge whose tiles lie side by side has a wall. This is quicker than asking a stored map, which first checks that it
/// has the edge.
#[inline(always)]
pub(crate) fn is_straight_edge_closed(
    map: &(impl TileMap + ?Sized),
    walls: Walls,
    edge: Edge,
) -> bool {
    match map.packed().thin_walls() {
        Some(planes) if walls == Walls::Sight => {
            let slot = EdgeSlot::of_straight(edge);
            planes[slot.grid].get(slot.tile)
        }
        _ => walls.include_edge(map, edge),
    }
}

/// The low walls on a run of edges: `first`, and the same edge moved along x.
#[inline(always)]
pub(crate) fn low_wall_row(map: &(impl TileMap + ?Sized), first: Edge, len: u32) -> u64 {
    let slot = EdgeSlot::of_straight(first);
    match map.packed().low_walls() {
        Some(grids) => {
            pack_slice(grids[slot.grid].row(map.bounds(), slot.tile, len as usize), |&height| {
                height != 0
            })
        }
        None => pack(len, |i| map.low_wall(first.moved(IVec2::X * i)) != 0),
    }
}

/// The tiles of a run that have any haze.
#[inline(always)]
pub(crate) fn hazy_run(map: &(impl TileMap + ?Sized), start: IVec2, axis: usize, len: u32) -> u64 {
    match map.packed().hazy() {
        Some(hazy) => hazy.run(start, axis, len),
        None => pack(len, |i| map.haze(start + IVec2::AXES[axis] * i) != 0),
    }
}

/// Fills `row`, which may have any length, with the elevations from `start` towards greater x.
#[inline(always)]
pub(crate) fn elevation_row(map: &(impl TileMap + ?Sized), start: IVec2, row: &mut [i16]) {
    match map.packed().elevation().map(|grid| grid.row(map.bounds(), start, row.len())) {
        Some([]) => row.fill(0),
        Some(values) => row.copy_from_slice(values),
        None => row
            .iter_mut()
            .zip(0..)
            .for_each(|(ground, i)| *ground = map.elevation(start + IVec2::X * i)),
    }
}

/// Whether a low wall may stand between two tiles of `area`, or on a seam behind its last row or column.
#[inline]
pub(crate) fn has_low_walls(map: &(impl TileMap + ?Sized), area: Bounds) -> bool {
    let Some(grids) = map.packed().low_walls() else {
        return !map.tiling().all_edges(area, |edge| map.low_wall(edge) == 0);
    };
    grids
        .iter()
        .zip(EdgeSlot::areas(area, &map.tiling()))
        .any(|(grid, area)| grid.any(map.bounds(), area))
}

/// The same for the other walls on edges.
#[inline]
pub(crate) fn has_edge_walls(map: &(impl TileMap + ?Sized), walls: Walls, area: Bounds) -> bool {
    let (packed, tiling) = (map.packed(), map.tiling());
    let any = |planes: &[LazyPlane; 3]| {
        planes.iter().zip(EdgeSlot::areas(area, &tiling)).any(|(plane, area)| plane.any(area))
    };
    match packed.thin_walls().zip(packed.unlike_edges(walls)) {
        Some((thin_walls, unlike)) => any(thin_walls) || any(unlike),
        None => !tiling.all_edges(area, |edge| !walls.include_edge(map, edge)),
    }
}

/// Whether any tile of `area` may have haze with a height.
#[inline]
pub(crate) fn has_low_haze(map: &(impl TileMap + ?Sized), area: Bounds) -> bool {
    let packed = map.packed();
    if packed.haze_heights().is_some_and(|heights| !heights.any(map.bounds(), area)) {
        return false;
    }
    match packed.hazy().filter(|_| packed.haze_heights().is_some()) {
        Some(hazy) => hazy.any(area),
        None => !area.all_tiles(|tile| map.haze_height(tile) == u16::MAX || map.haze(tile) == 0),
    }
}

/// Whether no tile of `area` has more haze than `most`.
#[inline]
pub(crate) fn is_haze_at_most(map: &(impl TileMap + ?Sized), area: Bounds, most: u32) -> bool {
    let (packed, min, max) = (map.packed(), area.min(), area.max());
    if packed.hazy().is_some_and(|hazy| !hazy.any(area)) {
        return true;
    }
    // Unlike `all`, a fold has no early exit, so the compiler can vectorise it.
    let most_in_row = |y: i32| match packed.haze() {
        Some(grid) => grid
            .row(map.bounds(), min.with_y(y), area.width() as usize)
            .iter()
            .copied()
            .fold(0, u8::max),
        None => (min.x..max.x).map(|x| map.haze(IVec2::new(x, y))).fold(0, u8::max),
    };
    (min.y..max.y).all(|y| u32::from(most_in_row(y)) <= most)
}
