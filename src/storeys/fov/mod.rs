//! The view across storeys.
//!
//! The eye's own storey is a 2D view. If no opening in a floor or a ceiling lies within that view's
//! reach, little is left to do. Otherwise a sweep sends *beams* through the openings:
//!
//! | File | Does |
//! |---|---|
//! | `caster` | runs the steps below for each eye that has a way up or down |
//! | `sweep` | takes the beams of each quadrant outward, a *band* of depths at a time |
//! | `band` | reads the storeys of a band as beams come to them |
//! | `advance` | moves beams on by one depth, by the rule |
//! | `haze_sums` | settles the cells that thin haze has left in doubt |
//! | `walls` | adds the opaque cells beside the clear cells seen |

mod advance;
mod band;
mod beam;
mod caster;
mod field;
mod haze_sums;
mod sweep;
mod walls;

pub(crate) use caster::{Caster3d, ViewRequest3d};
pub use field::Fov3d;
