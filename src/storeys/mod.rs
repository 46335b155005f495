//! Storeys and voxels: the same rule of sight in three dimensions.
//!
//! A map of storeys is a stack of ordinary maps with floors between them. Start with a [`TerrainMap3d`], or
//! implement [`TileMap3d`] on your own data. A *cell* is a tile of one storey: `(x, y, z)`, with z upward.
//!
//! | For | Call |
//! |---|---|
//! | line of sight | [`Sight::can_see_3d`](crate::Sight::can_see_3d) |
//! | field of view | [`Sight::fov_3d`](crate::Sight::fov_3d), which gives a [`Fov3d`] |
//! | shots, grenades and cover | [`Sight::line_of_fire_3d`](crate::Sight::line_of_fire_3d), [`Sight::aim_3d`](crate::Sight::aim_3d) |
//! | fog of war, light and who sees whom | [`Perception3d`](crate::Perception3d) |
//! | lines of cells, and picking voxels | [`Bresenham3d`], [`Supercover3d`], [`RayCast3d`] |
//!
//! ```
//! use gridsight::prelude::*;
//!
//! // A bridge spans the street.
//! let mut town = TerrainMap3d::new(Bounds::from_size(7, 1), 0..2, 30);
//! (2..5).for_each(|x| town.set_floor((x, 0, 1), true));
//! let fov = Sight::new(8).with_height(17).fov_3d(&town, (0, 0, 0));
//! assert!(fov.contains((3, 0, 1)) && !fov.contains((4, 0, 1)));
//! ```
//!
//! On one storey, each answer is the 2D one. `docs/storeys.md` has pictures, and `docs/rules.md` the exact rule.

mod blast;
mod by_storey;
mod can_see;
mod exposure;
mod fov;
mod illumination;
mod line;
mod map;
mod read;
mod rule;
mod shot;

pub use fov::Fov3d;
pub(crate) use fov::{Caster3d, ViewRequest3d};
pub use line::{Bresenham3d, Crossing3d, Hit3d, RayCast3d, Supercover3d, Symmetric3d};
pub(crate) use map::FloorPlan;
pub use map::{StoreyError, TerrainMap3d, TileMap3d};
pub(crate) use read::{DynStack, MapJob, StackReader, StackShape, SyncStack};
pub(crate) use rule::{Profile, RayStop};
pub use shot::Shot3d;
pub(crate) use shot::{Shooter, best_apex};
