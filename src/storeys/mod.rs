//! Storeys and voxels: the same rule of sight in three dimensions.

mod by_storey;
mod can_see;
mod exposure;
mod fog;
mod fov;
mod light;
mod line;
mod map;
mod read;
mod rule;
mod shot;
mod watch;

pub use fog::FogOfWar3d;
pub use fov::Fov3d;
pub use light::Lighting3d;
pub use line::{Bresenham3d, Crossing3d, Hit3d, RayCast3d, Supercover3d, Symmetric3d};
pub use map::{StoreyError, TerrainMap3d, TileMap3d};
pub use shot::{Aim3d, Shot3d};
#[cfg(feature = "serde")]
pub(crate) use watch::OnStorey;
