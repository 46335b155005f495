//! What the library asks of a map, and ready maps that answer.

mod adapters;
mod bit_grid;
mod bounds;
mod edge;
mod opacity;
mod terrain;
mod text;
mod tile_map;

#[cfg(feature = "bevy")]
pub(crate) use adapters::forward_all_but_opacity;
pub use adapters::{FnMap, Obstructed, SliceMap};
pub use bounds::{Bounds, BoundsTiles};
pub use edge::Edge;
pub use opacity::OpacityMap;
pub use terrain::TerrainMap;
pub use text::{ParseMapError, ParseMapErrorKind};
pub use tile_map::TileMap;
