//! What a picture shows, and where its tiles and cells lie in the plane.

use glam::{DVec2, IVec2};

use super::shown_fog::ShownFog;
use super::style::{FogEdges, FogOverlay};
use crate::map::{Bounds, Offset, Tiling, widen};
use crate::plugin::layout::{GridLayout, TileShape};

/// All that a picture depends on, apart from the fog itself. If any of it changes, the picture is
/// made anew.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct DrawSettings {
    pub style: FogOverlay,
    pub layout: GridLayout,
    pub fog: ShownFog,
}

impl DrawSettings {
    /// The *scale*: how many texels lie along one unit of the plane.
    ///
    /// At scale 1, a texel is a tile. At any other scale, a texel lies on the centre of each cell, but for
    /// hexagons that takes scale 4.
    pub fn scale(&self) -> i32 {
        match (self.layout.shape, self.style.edges) {
            (TileShape::Rectangle, FogEdges::Hard) => 1,
            (TileShape::Rectangle, FogEdges::Soft) => 2,
            (TileShape::Rectangle, _) => 4,
            (_, FogEdges::Hard) => 16,
            _ => 8,
        }
    }

    /// The tile that a cell shows. A cell outside a map of rectangles shows the nearest tile.
    pub fn tile_of(&self, cell: IVec2) -> Option<IVec2> {
        let unwrapped = Tiling::SQUARE.tile_of(self.layout.shape.tile_of(widen(cell)))?;
        let tile = self.fog.tiling.wrapped_tile(unwrapped);
        match self.layout.shape {
            TileShape::Rectangle => Some(tile.clamp(self.fog.map.min(), self.fog.map.max() - 1)),
            _ => self.fog.map.contains(tile).then_some(tile),
        }
    }

    /// The cells that show a tile. A map that wraps is drawn once more on either side, so its tiles
    /// have several.
    pub fn cells_of(&self, tile: IVec2) -> impl Iterator<Item = IVec2> {
        let period = self.wrap_period();
        // The copies are numbered -1, 0 and 1 along an axis that wraps, and only 0 along any other.
        let last_copy = period.signum();
        Bounds::new(-last_copy, last_copy + 1).tiles().filter_map(move |copy| {
            let tile = tile.checked_add(copy * period)?;
            narrow(self.layout.shape.cell_of(tile))
        })
    }

    /// After how many tiles the map repeats; zero along an axis that does not wrap.
    pub fn wrap_period(&self) -> IVec2 {
        [0, 1].map(|axis| self.fog.tiling.period(axis).unwrap_or(0) as i32).into()
    }

    /// The centre of a cell in the plane.
    pub fn centre_of(&self, cell: IVec2) -> DVec2 {
        self.layout.shape.centre_of(widen(cell))
    }

    /// A part of the plane that holds all these tiles.
    pub fn plane_of(&self, tiles: Bounds) -> Bounds {
        let shape = self.layout.shape;
        if shape == TileShape::Rectangle {
            return tiles;
        }
        let centres = tiles.corners().map(|tile| shape.centre_of(shape.cell_of(tile)));
        // A tile reaches half a unit from its centre, and its row may be staggered by another half.
        bounds_around(centres, 1.0)
    }

    /// The cells whose centre lies in a part of the plane, and enough around them for any filter.
    pub fn cells_in(&self, plane: Bounds) -> Bounds {
        let plane_to_cells = self.layout.shape.basis().as_dmat2().inverse();
        let corners = plane.expanded(1).corners().map(|point| plane_to_cells * point.as_dvec2());
        bounds_around(corners, 0.0).expanded(4)
    }
}

/// The least whole-numbered rectangle that keeps `margin` around the points.
fn bounds_around(points: [DVec2; 4], margin: f64) -> Bounds {
    let min = points.into_iter().fold(points[0], DVec2::min);
    let max = points.into_iter().fold(points[0], DVec2::max);
    Bounds::new((min - margin).floor().as_ivec2(), (max + margin).ceil().as_ivec2())
}

/// `None` beyond `i32`.
pub(super) fn narrow([x, y]: Offset) -> Option<IVec2> {
    Some(IVec2::new(x.try_into().ok()?, y.try_into().ok()?))
}
