//! `TerrainMap`, and the parts that it is stored in.

mod answers;
mod details;
mod terrain_map;

pub(crate) use details::LazyGrid;
pub(super) use details::{Details, EdgeSlot};
pub use terrain_map::TerrainMap;
