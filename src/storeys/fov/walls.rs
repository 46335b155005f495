//! Adding the opaque cells that are seen: those with an open face towards a clear cell that is seen.

use alloc::vec::Vec;

use glam::{IVec2, IVec3};

use super::caster::{Findings3d, StoreyFindings, opaque_rows};
use crate::bits::Run;
use crate::fov::Canvas;
use crate::map::{Bounds, Edge, widen};
use crate::sight::Sight;
use crate::sight::read::DynMap;
use crate::sight::rule::ObstacleHeight;
use crate::storeys::read::DynStack;

/// The clear cells that one eye sees, as tiles. On the eye's storey they are mixed with opaque ones.
pub(super) struct WallSearch<'a> {
    pub stack: &'a DynStack<'a>,
    pub sight: &'a Sight,
    pub eye: IVec3,
    pub findings: &'a Findings3d,
}

impl WallSearch<'_> {
    /// Adds the rows of opaque cells that are seen on a storey other than the eye's to `found`.
    pub fn find(&self, z: i32, found: &mut Vec<(i32, Run)>) {
        let Some(storey) = self.findings.get(z) else { return };
        // Of a cell's top and bottom, only the one that is turned to the eye's storey counts.
        let nearer = if z < self.eye.z { z + 1 } else { z - 1 };
        if storey.seen().is_none() && self.seen_on(nearer).is_none() {
            return;
        }
        self.stack.on_storey(z, |map| {
            for area in storey.reach.areas() {
                let walls = opaque_rows(map, area);
                if walls == [0; 64] {
                    continue;
                }
                let mut seen = [0; 64];
                if let Some(canvas) = self.seen_on(nearer) {
                    self.add_seen_from_storey(z, nearer, canvas, area, &walls, &mut seen);
                }
                for (y, (walls, mut seen)) in
                    (area.min().y..area.max().y).zip(walls.into_iter().zip(seen))
                {
                    let row = Run::row(area.min().with_y(y), walls & !seen);
                    if let Some(canvas) = storey.seen().filter(|_| row.bits != 0) {
                        seen |= self.seen_from_sides(map, canvas, row);
                    }
                    if seen != 0 {
                        found.push((z, Run { bits: seen, ..row }));
                    }
                }
            }
        });
    }

    fn seen_on(&self, z: i32) -> Option<&Canvas> {
        self.findings.get(z).and_then(StoreyFindings::seen)
    }

    /// Adds the `walls` of an area that are seen by way of the storey `other`, above or below them. They
    /// share their tile with a cell that is seen, so they are in range and in the cone.
    fn add_seen_from_storey(
        &self,
        z: i32,
        other: i32,
        canvas: &Canvas,
        area: Bounds,
        walls: &[u64; 64],
        seen: &mut [u64; 64],
    ) {
        let mut touching = [0; 64];
        for (index, &walls) in walls.iter().enumerate().filter(|&(_, &walls)| walls != 0) {
            touching[index] = walls & canvas.row(area.min() + IVec2::Y * index as i32);
        }
        if touching == [0; 64] {
            return;
        }
        let floors = self.stack.on_floors(z.max(other), |floors| opaque_rows(floors, area));
        let fronts = if other == self.eye.z { self.own_walls(area) } else { [0; 64] };
        for index in 0..64 {
            seen[index] |= touching[index] & !floors[index] & !fronts[index];
        }
    }

    /// The opaque cells of an area on the eye's storey, but for the eye's own.
    fn own_walls(&self, area: Bounds) -> [u64; 64] {
        let mut walls = self.stack.on_storey(self.eye.z, |map| opaque_rows(map, area));
        if area.contains(self.eye.truncate()) {
            let IVec2 { x, y } = self.eye.truncate() - area.min();
            walls[y as usize] &= !(1 << x);
        }
        walls
    }

    /// Those of a row of walls that are seen by way of a cell beside them.
    fn seen_from_sides(&self, map: &DynMap<'_>, clear: &Canvas, walls: Run) -> u64 {
        let tiling = map.tiling;
        let has_open_face = |wall: IVec2| {
            let mut fronts =
                tiling.lattice().sides().iter().filter_map(|&side| tiling.moved(wall, widen(side)));
            fronts.any(|front| {
                clear.row(front) & 1 != 0
                    && map.reader.wall_on(Edge::crossed(wall, front)) != ObstacleHeight::ENDLESS
            })
        };
        let is_in_range =
            |wall| self.sight.places_of(map, self.eye.truncate(), wall).next().is_some();
        let candidates = Run { bits: walls.bits & beside_any(map, clear, walls), ..walls };
        candidates.bits_where(|wall| has_open_face(wall) && is_in_range(wall))
    }
}

/// The bits of all tiles of a row that have a neighbour in `tiles`, and perhaps of some others.
fn beside_any(map: &DynMap<'_>, tiles: &Canvas, row: Run) -> u64 {
    // The first and the last tile may have their neighbour in another word.
    let mut near = 1 | 1 << 63;
    for y in -1..=1 {
        let middle = tiles.row(row.start.saturating_add(IVec2::Y * y));
        near |= middle | middle << 1 | middle >> 1;
    }
    if map.tiling.wrap().is_some() {
        let inside = map.bounds.expanded(-1);
        near |= row.bits_where(|tile| !inside.contains(tile));
    }
    near
}
