//! `TerrainMap`, and the parts that it is stored in.

mod block_counts;
mod edge_slot;
mod lazy_grid;
mod terrain_map;

pub use terrain_map::TerrainMap;
