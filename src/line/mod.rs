//! Lines of tiles: for drawing, for moving, and for rays from any point.
//!
//! Every line is an iterator, and none allocates. To ask what can be seen or shot, use
//! [`Sight`](crate::Sight) instead: its answers agree with the field of view, and testing one line
//! does not. Otherwise, start from what you need:
//!
//! | You need | Use |
//! |---|---|
//! | a thin line that is the same from both ends; prefer this if in doubt | [`Symmetric`] |
//! | the classic line, with a choice of ties and its error term | [`Bresenham`] |
//! | a line on hexagons, or on a map that wraps | [`Tiling::line`](crate::Tiling::line) |
//! | a line without diagonal steps, such as a corridor | [`Orthogonal`] |
//! | every tile that a line touches | [`Supercover`] |
//! | a ray from any point, and where it hits a wall | [`RayCast`] |
//! | the tiles of such a ray in integers, the same on every machine | [`Dda`] |
//! | an anti-aliased line, thin or wide | [`WuLine`], [`ThickLine`] |
//! | to know whether a unit can walk straight to a tile | [`Movement::straight_path`](crate::Movement::straight_path) |
//!
//! The trait [`Walk`] tests a line of tiles against a map, trims its ends, or turns it into moves.
//!
//! ```
//! use gridsight::{IVec2, OpacityMap, Symmetric, Walk};
//!
//! let map: OpacityMap = "...#.".parse()?;
//! let charge = Symmetric::new((0, 0), (4, 0)).without_start();
//! assert_eq!(charge.until_blocked(&map).last(), Some(IVec2::new(2, 0)));
//! # Ok::<(), gridsight::ParseMapError>(())
//! ```

mod bresenham;
mod cursor;
mod dda;
mod error;
mod ray_cast;
mod stepper;
mod supercover;
mod thick;
mod walk;
mod wu;

pub use bresenham::{Bresenham, Symmetric, Ties};
pub use dda::Dda;
pub use error::LineError;
pub(crate) use ray_cast::CLIP_MARGIN;
pub use ray_cast::{Crossing, Hit, RayCast};
pub(crate) use stepper::{Stepper, iterate_by_stepper};
pub use supercover::{Orthogonal, Supercover};
pub use thick::ThickLine;
pub use walk::Walk;
pub(crate) use walk::exact_hint;
pub use wu::WuLine;
