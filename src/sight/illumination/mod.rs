//! What light needs to know of the rays to a tile: which faces of a wall they reach, and through how
//! much haze.

mod faces;
mod haze;

pub(crate) use faces::Faces;
