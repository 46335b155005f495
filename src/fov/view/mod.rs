//! How the tiles of a view are stored.

mod copying;
mod folding;
mod near;
mod tiles;

pub(super) use copying::add_to_chunk;
pub(super) use folding::{fold, of_twins, transpose, unfold};
pub(super) use near::{FOLDED_DEPTH, MAX_LINE_DEPTH, NEAR_ROWS, Near, NearRows, OctantLines};
pub(crate) use near::{MAX_LINES, Plane};
pub(crate) use tiles::Strip;
pub(super) use tiles::View;
