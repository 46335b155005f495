//! Whether any ray can leave the eye's storey. Indoors most often none can, and the sweep is spared.

use crate::bitmap::Reach;
use crate::bits::low_bits;
use crate::map::Bounds;
use crate::sight::read::{DynMap, Raster};
use crate::storeys::read::DynStack;

/// How well the eye's storey is shut off from a neighbouring one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Opening {
    /// By floors, so nothing is seen there.
    None,
    /// By floors and opaque cells, as among voxels. Only those cells are seen.
    OntoWalls,
    Open,
}

impl Opening {
    /// Between the storeys `own` and `other`, over all that the 2D view on `own` reaches.
    pub fn between(stack: &DynStack<'_>, own: i32, other: i32, reach: &Reach) -> Self {
        let mut widest = Self::None;
        for area in reach.areas() {
            let all = low_bits(area.width());
            let floors = stack.on_floors(own.max(other), |floors| opaque_rows(floors, area));
            let floors = &floors[..area.height() as usize];
            if floors.iter().all(|&row| row == all) {
                continue;
            }
            let walls = stack.on_storey(other, |map| opaque_rows(map, area));
            if floors.iter().zip(walls).any(|(floors, walls)| floors | walls != all) {
                return Self::Open;
            }
            widest = Self::OntoWalls;
        }
        widest
    }
}

/// Of an area of the map that is up to 64 tiles a side. The rows after its last are empty.
pub(super) fn opaque_rows(map: &DynMap<'_>, area: Bounds) -> [u64; 64] {
    let mut rows = [0; 64];
    map.reader.read_opaque(Raster::rows_of(area), &mut rows[..area.height() as usize]);
    rows
}
