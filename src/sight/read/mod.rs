//! Reading a game's map. Apart from the first ray of `can_see`, only this code is compiled again for each type of map.
//!
//! All else sees the map through a [`DynMap`], and so is compiled once, in the library.

mod dyn_map;
mod local_map;
mod raster;
mod reader;
mod relief;

pub(crate) use dyn_map::{DynMap, Reader};
pub(crate) use local_map::{LocalMap, SightWalls, SquareMap, passing};
pub(crate) use raster::Raster;
pub(crate) use reader::{MapReader, RunRequest, SyncReader, TileContents};
pub(crate) use relief::{HazeTops, Relief};
