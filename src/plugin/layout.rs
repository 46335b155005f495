use bevy_ecs::prelude::*;
use bevy_reflect::{Reflect, std_traits::ReflectDefault};
use glam::{DVec2, IVec2, Quat, Vec2, Vec3};

use super::TileShape;
use crate::map::Tiling;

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
    pub(super) const fn direction(self) -> Vec3 {
        match self {
            Self::PosY => Vec3::Y,
            Self::NegY => Vec3::NEG_Y,
            Self::PosZ => Vec3::Z,
            Self::NegZ => Vec3::NEG_Z,
        }
    }
}

/// Where tiles lie in the world. By default they are one unit wide, from the origin, y up.
///
/// ```
/// use gridsight::{GridLayout, IVec2, TileYAxis, Vec2, glam::Vec3};
///
/// let layout = GridLayout::new(Vec2::splat(16.0)).with_y_axis(TileYAxis::NegY);
/// assert_eq!(layout.tile_at(Vec3::new(-1.0, -20.0, 0.0)), Some(IVec2::new(-1, 1)));
/// assert_eq!(layout.centre_of((-1, 1)), Vec3::new(-8.0, -24.0, 0.0));
/// ```
#[derive(Resource, Clone, Copy, Debug, PartialEq, Reflect)]
#[reflect(Resource, Clone, Debug, Default, PartialEq)]
#[type_path = "gridsight"]
#[non_exhaustive]
pub struct GridLayout {
    /// The size of a tile, above zero.
    pub tile_size: Vec2,
    /// The corner at which tile (0, 0) begins: half a tile size before its centre.
    pub origin: Vec3,
    /// The plane of the grid, and which way its y runs.
    pub y_axis: TileYAxis,
    /// Rectangles, diamonds or hexagons.
    #[reflect(default)]
    pub shape: TileShape,
}

impl GridLayout {
    /// Tiles of this size, from the origin, y up.
    #[must_use]
    pub const fn new(tile_size: Vec2) -> Self {
        Self { tile_size, origin: Vec3::ZERO, y_axis: TileYAxis::PosY, shape: TileShape::Rectangle }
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

    /// The tile at a position. `None` if that is not finite or lies beyond `i32`, or if the tile
    /// size is not above zero.
    #[inline]
    #[must_use]
    pub fn tile_at(&self, position: Vec3) -> Option<IVec2> {
        let tile = self.to_grid(position - self.origin).as_dvec2();
        if self.shape != TileShape::Rectangle {
            let cell =
                self.shape.cell_at(tile).filter(|_| self.tile_size.cmpgt(Vec2::ZERO).all())?;
            return Tiling::SQUARE.tile_of(self.shape.tile_of(cell));
        }
        let is_valid =
            self.tile_size.cmpgt(Vec2::ZERO) & tile.abs().cmplt(DVec2::splat(i32::MAX.into()));
        // Casting rounds towards zero, which below zero is one tile too high.
        is_valid
            .all()
            .then(|| tile.as_ivec2() - IVec2::from(tile.cmplt(tile.as_ivec2().as_dvec2())))
    }

    /// The position of a tile's centre.
    #[must_use]
    #[doc(alias = "center_of")]
    pub fn centre_of(&self, tile: impl Into<IVec2>) -> Vec3 {
        self.origin + self.to_world(self.shape.centre_of(self.shape.cell_of(tile.into())).as_vec2())
    }

    /// A cone's facing after a rotation in the world.
    pub(super) fn turned(&self, facing: Vec2, rotation: Quat) -> Vec2 {
        let basis = match self.shape {
            TileShape::StaggeredDiamond => glam::Mat2::from_cols(Vec2::X, Vec2::splat(0.5)),
            shape => shape.basis(),
        };
        basis.inverse() * self.to_grid(rotation * self.to_world(basis * facing))
    }

    /// A vector in the plane, in tile sizes, as one in the world.
    pub(super) fn to_world(self, tiles: Vec2) -> Vec3 {
        let scaled = tiles * self.tile_size;
        Vec3::X * scaled.x + self.y_axis.direction() * scaled.y
    }

    /// A vector in the world, flattened onto the grid, in tile sizes.
    #[inline]
    pub(super) fn to_grid(self, world: Vec3) -> Vec2 {
        Vec2::new(world.x, world.dot(self.y_axis.direction())) / self.tile_size
    }
}

impl Default for GridLayout {
    fn default() -> Self {
        Self::new(Vec2::ONE)
    }
}
