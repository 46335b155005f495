//! `TerrainMap`, and the parts that it is stored in.

mod answers;
mod block_counts;
mod details;
mod edge_slot;
mod lazy_grid;
mod terrain_map;

pub(super) use details::Details;
pub(super) use edge_slot::EdgeSlot;
pub(crate) use lazy_grid::LazyGrid;
pub use terrain_map::TerrainMap;
