//! The area of an explosion across storeys.

use glam::IVec3;

use super::read::DynStack;
use super::{Fov3d, TileMap3d};
use crate::blast::Blast;
use crate::map::{Lattice, Walls};
use crate::sight::Sight;

impl Blast {
    /// The cells that it covers on a map of storeys. It is a ball that reaches so many `storeys` up and down: the radius
    /// among voxels, and 1 or 2 in a building. A blast that is too large is [refused](Fov3d::refused).
    ///
    /// ```
    /// use gridsight::{Blast, Bounds, TerrainMap3d};
    ///
    /// let hall = TerrainMap3d::new(Bounds::from_size(9, 1), 0..3, 30);
    /// let burnt = Blast::new(4).cells(&hall, (0, 0, 0), 1);
    /// assert!(burnt.contains((4, 0, 0)) && burnt.contains((3, 0, 1)));
    /// assert!(!burnt.contains((4, 0, 1)) && !burnt.contains((0, 0, 2)));
    /// ```
    #[must_use]
    pub fn cells(
        &self,
        map: &(impl TileMap3d + ?Sized),
        centre: impl Into<IVec3>,
        storeys: u32,
    ) -> Fov3d {
        let centre = centre.into();
        self.cells_on(DynStack::new(&map, centre.z), centre, storeys.min(Sight::MAX_RADIUS))
    }

    fn cells_on(&self, stack: DynStack<'_>, centre: IVec3, storeys: u32) -> Fov3d {
        let (sight, tiling) = (self.0, stack.tiling());
        let stack = stack.with_walls(Walls::BlindShots).around(centre.z, storeys);
        // A view reaches only as many storeys as its radius, so a tall blast is cast wider and cut down below.
        let mut cells = Fov3d::default();
        cells.refill(&stack, &sight.with_radius(sight.radius().max(storeys)), centre);

        // The squared diameters of the ball. Both radii are half a tile longer, as in a rounded range.
        let [wide, high] = [sight.radius(), storeys].map(|half| (2 * u64::from(half) + 1).pow(2));
        cells.retain(|cell| {
            let (lattice, offset) = (
                tiling.lattice(),
                sight.offset_from_body(tiling, centre.truncate(), cell.truncate()),
            );
            let across = if lattice == Lattice::Hex {
                lattice.steps(offset).pow(2)
            } else {
                offset[0].pow(2) + offset[1].pow(2)
            };
            let up = u64::from(cell.z.abs_diff(centre.z)).pow(2);
            sight.is_in_range(lattice, offset)
                && (up == 0 || 4 * (across as u64 * high + up * wide) <= wide * high)
        });
        cells
    }
}
