//! How the tiles of a view are stored.

mod gathering;
mod marking;
mod plane;
mod stack;
mod tiles;

pub(super) use gathering::add_to_chunk;
pub(crate) use plane::{MAX_LINES, Plane};
pub(super) use stack::{BATCH_LEN, MAX_WINDOW_DEPTH, ViewBits, WindowRows, WindowStack};
pub(crate) use tiles::Strip;
pub(super) use tiles::View;
