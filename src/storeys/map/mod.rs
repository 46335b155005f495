//! Maps of several storeys: the trait, and a ready-made one.

mod terrain_map_3d;
mod tile_map_3d;

pub use terrain_map_3d::TerrainMap3d;
pub(crate) use tile_map_3d::FloorPlan;
pub use tile_map_3d::{StoreyError, TileMap3d};
