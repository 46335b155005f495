//! How the tiles of a view are stored.

mod marking;
mod plane;
mod tiles;

pub(super) use plane::{MAX_LINES, Plane};
pub(super) use tiles::{Strip, View};
