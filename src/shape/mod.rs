//! Circles and ellipses of tiles, for blasts, auras and round rooms.
//!
//! Start with [`Circle`] or [`Ellipse`]. Each is an iterator over the tiles of its outline. Its
//! `filled` method gives the whole area as [`Spans`]: one [`Span`] of tiles for each row, so that
//! you can fill a row at once, or `flatten` them into tiles.
//!
//! ```
//! use gridsight::Circle;
//!
//! let blast = Circle::new((10, 10), 1);
//! assert_eq!(blast.clone().count(), 4);
//!
//! let rows: Vec<_> = blast.filled().map(|span| (span.y, span.x)).collect();
//! assert_eq!(rows, [(9, 10..=10), (10, 9..=11), (11, 10..=10)]);
//! ```
//!
//! These shapes ignore walls; for a blast that walls stop, use [`Blast`](crate::Blast). They work only on squares
//! that do not wrap. On other maps, use [`Tiling::ring`](crate::Tiling::ring) and
//! [`Tiling::disc`](crate::Tiling::disc).

mod circle;
mod ellipse;
mod span;

pub use circle::Circle;
pub use ellipse::{Ellipse, Spans};
pub use span::Span;
