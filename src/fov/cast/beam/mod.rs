//! The kernel for any radius and any rule: beams go out through an octant, and meet lines as words.
//!
//! A *beam* is the rays between two slopes that have all met the same haze and the same horizon.
//!
//! ```text
//!   depth 4     . . . . # . . . .      One beam comes to depth 4 and touches five tiles. The wall
//!                   \__/ \__/          leaves two gaps, and a narrower beam goes on through each.
//!                   \_______/
//! ```
//!
//! 1. `launch` starts the beams of each octant, on one thread or on several.
//! 2. `sweep` takes them outward in *bands* of a few depths, and cuts each band along rays into *patches* whose lines
//!    fit in a word. `stored` is the short form of that for the commonest views.
//! 3. `flat` follows one beam at a time through a patch. It sees the walls that it touches and the
//!    tiles whose centre it holds, and goes on through each gap. A line without walls takes a few
//!    operations on registers. Only a tile with haze or a shut step is looked at on its own.
//! 4. `hills` takes the place of `flat` where height matters, and looks at every tile.

mod flat;
mod hills;
mod launch;
mod stored;
mod sweep;

pub(super) use launch::{Beam, BeamCast, OutgoingRays};
pub(super) use sweep::BeamMemory;
