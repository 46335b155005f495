//! Where the tiles lie in the world: converting between positions and rectangles, diamonds or hexagons.

use bevy_ecs::prelude::*;
use bevy_reflect::std_traits::ReflectDefault;
use bevy_reflect::{Reflect, ReflectDeserialize, ReflectSerialize, impl_reflect_opaque};
use glam::{DVec2, IVec2, IVec3, Mat2, Quat, Vec2, Vec3};

use crate::map::{HexLayout, Offset, Tiling, widen};

/// The direction in the world in which tile y grows. Tile x grows along +X.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Reflect)]
#[reflect(Clone, Debug, Default, Hash, PartialEq)]
#[type_path = "gridsight"]
#[non_exhaustive]
pub enum TileYAxis {
    /// The XY plane, y up, as Bevy's 2D world has it.
    #[default]
    PosY,
    /// The XY plane, y down, as a text map is read.
    NegY,
    /// The XZ plane, y towards a camera that looks along -Z.
    PosZ,
    /// The XZ plane, y away from that camera.
    NegZ,
}

impl TileYAxis {
    pub(crate) const fn direction(self) -> Vec3 {
        match self {
            Self::PosY => Vec3::Y,
            Self::NegY => Vec3::NEG_Y,
            Self::PosZ => Vec3::Z,
            Self::NegZ => Vec3::NEG_Z,
        }
    }
}

/// Where the tiles of a map lie. By default they are one unit wide, from the origin, y up.
///
/// It goes on the entity that has the [`SightMap`](crate::SightMap), and its positions are relative to that entity's transform.
///
/// ```
/// use gridsight::{GridLayout, IVec2, TileYAxis, Vec2, glam::Vec3};
///
/// let layout = GridLayout::new(Vec2::splat(16.0)).with_y_axis(TileYAxis::NegY);
/// assert_eq!(layout.tile_at(Vec3::new(-1.0, -20.0, 0.0)), Some(IVec2::new(-1, 1)));
/// assert_eq!(layout.centre_of((-1, 1)), Vec3::new(-8.0, -24.0, 0.0));
/// ```
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight::plugin"]
#[non_exhaustive]
pub struct GridLayout {
    /// The size of a tile, above zero.
    pub tile_size: Vec2,
    /// The corner at which tile (0, 0) begins: half a tile size before its centre.
    pub origin: Vec3,
    /// The plane of the grid, and which way its y runs.
    pub y_axis: TileYAxis,
    /// Rectangles, diamonds or hexagons.
    pub shape: TileShape,
    /// On a map of storeys in 3D, the distance from one floor to the next; by default the width of a tile. The floor of storey 0
    /// lies at the origin. It tells the fog which storey a surface is on.
    pub storey_height: f32,
}

impl GridLayout {
    /// Tiles of this size, from the origin, y up.
    #[must_use]
    pub const fn new(tile_size: Vec2) -> Self {
        Self {
            tile_size,
            origin: Vec3::ZERO,
            y_axis: TileYAxis::PosY,
            shape: TileShape::Rectangle,
            storey_height: tile_size.x,
        }
    }

    /// The same layout with tile (0, 0) beginning at `origin`.
    #[must_use]
    pub const fn with_origin(self, origin: Vec3) -> Self {
        Self { origin, ..self }
    }

    /// The same layout in another plane or direction.
    #[must_use]
    pub const fn with_y_axis(self, y_axis: TileYAxis) -> Self {
        Self { y_axis, ..self }
    }

    /// The same layout with isometric or hexagonal tiles.
    #[must_use]
    pub const fn with_shape(self, shape: TileShape) -> Self {
        Self { shape, ..self }
    }

    /// The same layout with another [height of a storey](Self::storey_height).
    #[must_use]
    pub const fn with_storey_height(self, storey_height: f32) -> Self {
        Self { storey_height, ..self }
    }

    /// The tile at a position. `None` if that is not finite or lies beyond `i32`, or if the tile
    /// size is not above zero.
    #[inline]
    #[must_use]
    pub fn tile_at(&self, position: Vec3) -> Option<IVec2> {
        if !self.tile_size.cmpgt(Vec2::ZERO).all() {
            return None;
        }
        let point = self.to_grid(position - self.origin).as_dvec2();
        if self.shape == TileShape::Rectangle {
            return round_down(point);
        }
        let cell = self.shape.cell_at(point)?;
        Tiling::SQUARE.tile_of(self.shape.tile_of(cell))
    }

    /// The position of a tile's centre.
    #[must_use]
    #[doc(alias = "center_of")]
    pub fn centre_of(&self, tile: impl Into<IVec2>) -> Vec3 {
        let cell = self.shape.cell_of(tile.into());
        self.origin + self.to_world(self.shape.centre_of(cell).as_vec2())
    }

    /// The middle of a cell's floor, on a map of storeys.
    #[must_use]
    #[doc(alias = "center_of_3d")]
    pub fn centre_of_3d(&self, cell: impl Into<IVec3>) -> Vec3 {
        let cell = cell.into();
        self.centre_of(cell.truncate()) + self.up() * cell.z as f32 * self.storey_height
    }

    /// The direction in which storeys rise: +Y from a grid on the ground, and +Z from one in the XY plane.
    #[must_use]
    pub fn up(&self) -> Vec3 {
        Vec3::X.cross(self.y_axis.direction()).abs()
    }

    /// A cone's facing after a rotation in the world. Both facings are in tile coordinates.
    pub(crate) fn rotate_facing(&self, facing: Vec2, rotation: Quat) -> Vec2 {
        let basis = match self.shape {
            // Sight works on the tile coordinates of this shape, and not on its cells.
            TileShape::StaggeredDiamond => Mat2::from_cols(Vec2::X, Vec2::splat(0.5)),
            shape => shape.basis(),
        };
        let in_world = self.to_world(basis * facing);
        basis.inverse() * self.to_grid(rotation * in_world)
    }

    /// Converts a vector in the plane of the grid, in tile sizes, to one in the world.
    pub(crate) fn to_world(self, tiles: Vec2) -> Vec3 {
        let scaled = tiles * self.tile_size;
        Vec3::X * scaled.x + self.y_axis.direction() * scaled.y
    }

    /// Flattens a vector in the world onto the plane of the grid, in tile sizes.
    #[inline]
    pub(crate) fn to_grid(self, world: Vec3) -> Vec2 {
        Vec2::new(world.x, world.dot(self.y_axis.direction())) / self.tile_size
    }
}

impl Default for GridLayout {
    fn default() -> Self {
        Self::new(Vec2::ONE)
    }
}

/// `None` if the point is not finite or lies beyond `i32`.
#[inline]
fn round_down(point: DVec2) -> Option<IVec2> {
    if !point.abs().cmplt(DVec2::splat(i32::MAX.into())).all() {
        return None;
    }
    // Casting rounds towards zero, which below zero is one tile too high.
    let truncated = point.as_ivec2();
    let is_too_high = point.cmplt(truncated.as_dvec2());
    Some(truncated - IVec2::from(is_too_high))
}

// The code for the shapes of tiles, below, uses two terms.
//
// The *plane* is the surface on which the tiles lie, measured in tile sizes from the layout's origin.
//
// A *cell* here has nothing to do with storeys. It is a tile in coordinates in which a step along x or y always goes the same way
// in the plane. Those are axial coordinates on hexagons. For rectangles and for diamonds that are not staggered, cells are just
// tiles.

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
    pub(crate) const fn hex_layout(self) -> Option<HexLayout> {
        match self {
            Self::Hex(layout) => Some(layout),
            Self::AxialHexColumns => Some(HexLayout::Axial),
            _ => None,
        }
    }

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
