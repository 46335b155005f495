//! Rectangles, diamonds and hexagons in the plane of the grid.
//!
//! The *plane* is the surface on which the tiles lie, measured in tile sizes from the layout's origin.
//!
//! A *cell* is a tile in coordinates in which a step along x or y always goes the same way in the
//! plane. Those are axial coordinates on hexagons. For rectangles and diamonds, cells are just tiles.

use bevy_reflect::{
    Reflect, ReflectDeserialize, ReflectSerialize, impl_reflect_opaque, std_traits::ReflectDefault,
};
use glam::{DVec2, IVec2, Mat2};

use crate::map::{HexLayout, Offset, Tiling, widen};

/// How tiles lie beside each other in the world. Sizes are in units of the tile size.
///
/// It only places tiles. For sight on hexagons, the map needs the same [`Tiling`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Reflect)]
#[reflect(Clone, Debug, Default, Hash, PartialEq)]
#[type_path = "gridsight"]
#[non_exhaustive]
pub enum TileShape {
    /// Rectangles in rows and columns.
    #[default]
    Rectangle,
    /// Isometric: a step in x goes by (1/2, -1/2), and one in y by (1/2, 1/2).
    Diamond,
    /// Isometric, where a step in x goes by (1, 0), and one in y by (1/2, 1/2). Sight still takes
    /// the coordinates for squares, and so is sheared on the screen.
    StaggeredDiamond,
    /// Hexagons whose rows or columns lie 3/4 apart. Axial ones lie in rows.
    Hex(HexLayout),
    /// Axial hexagons that lie in columns.
    AxialHexColumns,
}

impl_reflect_opaque!((in gridsight) HexLayout(Clone, Debug, Hash, PartialEq, Serialize, Deserialize));

impl TileShape {
    /// The matrix that converts a step between cells to a step in the plane.
    pub(crate) fn basis(self) -> Mat2 {
        let columns = match self {
            Self::Rectangle => [1.0, 0.0, 0.0, 1.0],
            Self::Diamond | Self::StaggeredDiamond => [0.5, -0.5, 0.5, 0.5],
            Self::Hex(layout) if lies_in_rows(layout) => [1.0, 0.0, 0.5, 0.75],
            Self::Hex(_) | Self::AxialHexColumns => [0.75, 0.5, 0.0, 1.0],
        };
        Mat2::from_cols_array(&columns)
    }

    pub(crate) fn is_hex(self) -> bool {
        matches!(self, Self::Hex(_) | Self::AxialHexColumns)
    }

    pub(crate) fn cell_of(self, tile: IVec2) -> Offset {
        match self {
            Self::Hex(layout) => Tiling::hex(layout).offset(IVec2::ZERO, tile),
            Self::StaggeredDiamond => [tile.x.into(), i64::from(tile.x) + i64::from(tile.y)],
            _ => widen(tile),
        }
    }

    pub(crate) fn tile_of(self, [x, y]: Offset) -> Offset {
        match self {
            Self::Hex(layout) => Tiling::hex(layout).unwrapped(IVec2::ZERO, [x, y]),
            Self::StaggeredDiamond => [x, y - x],
            _ => [x, y],
        }
    }

    /// The centre of a cell in the plane.
    pub(crate) fn centre_of(self, cell: Offset) -> DVec2 {
        self.basis().as_dmat2() * DVec2::from(cell.map(|coordinate| coordinate as f64)) + 0.5
    }

    /// The cell at a point of the plane.
    pub(crate) fn cell_at(self, point: DVec2) -> Option<Offset> {
        let cell = self.basis().as_dmat2().inverse() * (point - 0.5);
        if self.is_hex() {
            let axial = Tiling::hex(HexLayout::Axial);
            // The tiling finds the nearest centre among regular hexagons, so go to its own plane.
            let regular = DVec2::new(cell.x + cell.y / 2.0, cell.y) * axial.spacing();
            axial.unwrapped_at(regular + 0.5)
        } else {
            Tiling::SQUARE.unwrapped_at(cell + 0.5)
        }
    }
}

fn lies_in_rows(layout: HexLayout) -> bool {
    Tiling::hex(layout).line_axis() == 1
}
