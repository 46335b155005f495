//! Maps: how to tell the library where the walls are.
//!
//! Every query reads its map through the trait [`TileMap`]. Start from what your game has:
//!
//! | You have | Use |
//! |---|---|
//! | a type for your tiles, such as an enum | [`TileGrid`] |
//! | only walls and floor | [`OpacityMap`] |
//! | no type for your tiles, but also glass, haze, thin or low walls, hills, hexagons or a world that wraps | [`TerrainMap`] |
//! | a slice of your own tiles | [`SliceMap`] |
//! | a function that says where the walls are, perhaps without end | [`FnMap`] |
//! | a map type of your own | implement [`TileMap`]; two methods are enough |
//!
//! Any of these can be changed for a query without being copied: [`Obstructed`] adds walls, such
//! as shut doors, and [`MapLayers`] replaces one property with a closure.
//!
//! ```
//! use gridsight::{MapLayers, OpacityMap, Sight};
//!
//! let map: OpacityMap = "....#.".parse()?;
//! let sight = Sight::new(8);
//! assert!(sight.can_see(&map, (0, 0), (3, 0)));
//! assert!(!sight.can_see(&map, (0, 0), (5, 0)));
//!
//! let smoky = (&map).with_haze(|_| 200);
//! assert!(!sight.can_see(&smoky, (0, 0), (3, 0)));
//! # Ok::<(), gridsight::ParseMapError>(())
//! ```
//!
//! A tile is an [`IVec2`](crate::IVec2), and [`TileCoordinates`] converts other integer types.
//! [`Bounds`] is a rectangle of tiles, an [`Edge`] is the border between two tiles, and a
//! [`Tiling`] says whether tiles are squares or hexagons and whether the world wraps.

mod adapters;
mod bit_plane;
mod blocks;
mod bounds;
pub(crate) mod bulk;
mod changes;
mod coordinates;
mod edge;
mod forward;
mod layers;
mod links;
mod opacity;
mod packed;
mod terrain;
mod text;
mod tile_grid;
mod tile_map;
mod tiling;

pub use adapters::{FnMap, Obstructed, SliceMap};
pub(crate) use bit_plane::{BitPlane, LazyPlane, NearWindow, PlaneCursor};
pub use blocks::Blocks;
pub(crate) use blocks::Walls;
pub use bounds::{Bounds, BoundsTiles};
pub(crate) use bounds::{delta, widen};
pub use changes::ChangeLog;
pub(crate) use changes::{Bookmark, Change};
pub use coordinates::TileCoordinates;
pub use edge::Edge;
pub(crate) use forward::forward;
pub use layers::{Layer, Layered, MapLayers};
pub use links::{Link, Links};
pub(crate) use links::{LinkTable, OneWay};
pub use opacity::OpacityMap;
pub use packed::Packed;
pub use terrain::TerrainMap;
pub use text::{ParseMapError, ParseMapErrorKind};
pub use tile_grid::{Terrain, TileGrid};
pub(crate) use tile_map::DEFAULT_STANDING_HEIGHT;
pub use tile_map::TileMap;
pub(crate) use tiling::{HEX_SPACING, Lattice, Offset};
pub use tiling::{HexLayout, Tiling, TilingError, Wrap};
