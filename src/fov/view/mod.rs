//! How the tiles of a view are stored.

mod folding;
mod gathering;
mod marking;
mod near;
mod plane;
mod tiles;

pub(super) use folding::{fold, of_twins, transpose, unfold};
pub(super) use gathering::add_to_chunk;
pub(super) use near::{MAX_LINE_DEPTH, NEAR_DEPTH, NEAR_ROWS, Near, NearRows, OctantLines};
pub(crate) use plane::{MAX_LINES, Plane};
pub(crate) use tiles::Strip;
pub(super) use tiles::View;
