//! What the library asks of a map, and ready maps that answer.

mod adapters;
mod bit_grid;
mod bounds;
mod coordinates;
mod edge;
mod forward;
mod layer;
mod layers;
mod opacity;
mod terrain;
mod text;
mod tile_map;
mod tiling;

pub use adapters::{FnMap, Obstructed, SliceMap};
pub(crate) use bounds::delta;
pub use bounds::{Bounds, BoundsTiles};
pub use coordinates::TileCoordinates;
pub use edge::Edge;
pub(crate) use forward::forward;
pub use layers::{ElevationLayer, HazeLayer, Layered, LowWallLayer, MapLayers, ThinWallLayer};
pub use opacity::OpacityMap;
pub use terrain::TerrainMap;
pub use text::{ParseMapError, ParseMapErrorKind};
pub use tile_map::TileMap;
pub(crate) use tiling::{HEX_SPACING, Lattice, Offset};
pub use tiling::{HexLayout, Tiling, TilingError, Wrap};
