//! The kernel for a flat near square without haze: one bit for each wedge of rays, and no branch.
//!
//! It takes the wedges of the [tree](super::tree) at the square's last depth, and so needs no walk.
//! To depth 2 there are four:
//!
//! ```text
//!   slope     0      1/4     1/2     3/4      1
//!   wedge     |   a   |   b   |   c   |   d   |
//!   depth 1   |   column 0    |   column 1    |
//!   depth 2   | col 0 |   column 1    | col 2 |
//! ```
//!
//! `scan` goes outward. An opaque tile is seen if any of its wedges is lit, and puts them all out; a
//! clear tile is seen if a wedge at its centre is lit. So a wall in column 1 at depth 1 puts out c
//! and d, and column 1 at depth 2 is still seen, by b. `masks` says which wedges each tile has.

mod lit;
mod masks;
mod scan;

pub(super) use lit::LitWedges;
pub(super) use scan::{cast_plain, cast_with_steps};
