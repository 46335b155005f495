//! Reading a board from a game's map, and working out which moves its tiles allow.
//!
//! The steps from a board depend on a *window* of 10 by 10 tiles: the board, and a border of one tile. For a large body, one
//! window is read for each of its tiles. The map is read through the same calls as for sight, so nothing here is compiled again
//! for each type of map.

mod obstacles;
mod passages;
mod reader;
mod window;

pub(super) use reader::CostRows;
pub(crate) use reader::{BoardReader, cost_rows};
