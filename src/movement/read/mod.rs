//! Reading a board from a game's map, and working out which steps its tiles allow.
//!
//! The steps from a board depend on a *window* of 10 by 10 tiles: the board, and a border of one tile.
//! The map is read through the same calls as for sight, so nothing here is compiled again for each type
//! of map.

mod obstacles;
mod reader;
mod window;

pub(super) use reader::{BoardReader, CostRows};
