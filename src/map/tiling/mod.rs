//! How tiles join: squares or hexagons, on a plane or on a world that wraps.
//!
//! The files here use these terms:
//!
//! - A *line* is a straight run of tiles: a row, or a column where hexagons are laid out in
//!   columns. `[along, line]` is a position along such a line and the line's number.
//! - A *seam* is where the last row or column of a wrapping map joins the first. Unrolled, such a
//!   map repeats, and each tile has a *copy* in every repeat.
//! - *Half tiles* are doubled coordinates, in which a line that is pushed along by half a tile
//!   still has whole numbers.

mod definition;
mod neighbours;
mod offsets;

pub use definition::{HexLayout, Tiling, TilingError, Wrap};
pub(crate) use offsets::{HEX_SPACING, Lattice, Offset};
