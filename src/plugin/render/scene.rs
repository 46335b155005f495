//! What is drawn, and where its tiles lie in the plane of the grid.

use glam::{DVec2, IVec2};

use super::{FogEdges, FogOverlay};
use crate::map::{Bounds, Offset, Tiling};
use crate::plugin::{GridLayout, Team, TileShape};
use crate::stamp::Stamp;

/// When any of this changes, the picture is made anew.
///
/// The *plane* is that of the grid, in units of the tile size. A *cell* is as in [`TileShape`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Scene {
    pub style: FogOverlay,
    pub layout: GridLayout,
    pub team: Team,
    /// Names the `TeamFogs`, and the team's level.
    pub level: [Stamp; 2],
    pub map: Bounds,
    pub tiling: Tiling,
    pub is_lit: bool,
}

impl Scene {
    /// Texels along one unit of the plane. Except for hard rectangles, there is one on each centre.
    pub fn scale(&self) -> i32 {
        match (self.layout.shape, self.style.edges) {
            (TileShape::Rectangle, FogEdges::Hard) => 1,
            (TileShape::Rectangle, FogEdges::Soft) => 2,
            (TileShape::Rectangle, _) => 4,
            (_, FogEdges::Hard) => 16,
            _ => 8,
        }
    }

    /// The tile that a cell shows. Around a map of rectangles it is the nearest one.
    pub fn tile_of(&self, cell: IVec2) -> Option<IVec2> {
        let tile = self.layout.shape.tile_of(cell.to_array().map(i64::from));
        let tile = self.tiling.wrapped_tile(Tiling::SQUARE.tile_of(tile)?);
        match self.layout.shape {
            TileShape::Rectangle => Some(tile.clamp(self.map.min(), self.map.max() - 1)),
            _ => self.map.contains(tile).then_some(tile),
        }
    }

    /// The cells that show a tile: on a map that wraps, also one to either side of the map.
    pub fn cells_of(&self, tile: IVec2) -> impl Iterator<Item = IVec2> {
        let period = self.period();
        let laps = period.signum();
        Bounds::new(-laps, laps + 1).tiles().filter_map(move |lap| {
            narrow(self.layout.shape.cell_of(tile.checked_add(lap * period)?))
        })
    }

    /// In tiles; zero along an axis that does not wrap.
    pub fn period(&self) -> IVec2 {
        [0, 1].map(|axis| self.tiling.period(axis).unwrap_or(0) as i32).into()
    }

    pub fn centre_of(&self, cell: IVec2) -> DVec2 {
        self.layout.shape.centre_of(cell.to_array().map(i64::from))
    }

    /// The part of the plane that holds some tiles.
    pub fn plane_of(&self, tiles: Bounds) -> Bounds {
        if self.layout.shape == TileShape::Rectangle {
            return tiles;
        }
        let centres = tiles
            .corners()
            .map(|tile| self.layout.shape.centre_of(self.layout.shape.cell_of(tile)));
        let [min, max] =
            [DVec2::min, DVec2::max].map(|pick| centres.into_iter().fold(centres[0], pick));
        Bounds::new((min - 1.0).floor().as_ivec2(), (max + 1.0).ceil().as_ivec2())
    }

    /// The cells whose centre lies in a part of the plane, and some more.
    pub fn cells_in(&self, plane: Bounds) -> Bounds {
        let inverse = self.layout.shape.basis().as_dmat2().inverse();
        let corners = plane.expanded(1).corners().map(|point| inverse * point.as_dvec2());
        let [min, max] =
            [DVec2::min, DVec2::max].map(|pick| corners.into_iter().fold(corners[0], pick));
        Bounds::new(min.floor().as_ivec2(), max.ceil().as_ivec2()).expanded(4)
    }
}

pub(super) fn narrow([x, y]: Offset) -> Option<IVec2> {
    Some(IVec2::new(x.try_into().ok()?, y.try_into().ok()?))
}
