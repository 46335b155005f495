//! The gap in a row of places on hexagons. The picture in `frame` shows it.

use glam::IVec2;

use crate::bits::{Run, bits_between, shifted};

/// The row of places with this y.
///
/// Its tile 0 stands in two places, at x = 0 and at x = y, and the places between those two are no
/// tiles. The tiles before tile 0 lie left of that gap, and those after it lie right of it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HexRow(pub i32);

impl HexRow {
    /// The place of tile 0 left of the gap.
    #[inline]
    fn left(self) -> i32 {
        self.0.min(0)
    }

    /// The place of tile 0 right of the gap.
    #[inline]
    fn right(self) -> i32 {
        self.0.max(0)
    }

    pub fn place_of(self, tile: i64) -> i64 {
        tile + i64::from(if tile > 0 { self.right() } else { self.left() })
    }

    /// The tile in place `x`, or tile 0 if that place is in the gap.
    #[inline]
    pub fn tile_at_or_after(self, x: i32) -> i32 {
        x - x.clamp(self.left(), self.right())
    }

    /// The opaque places from `x` on, given the opaque tiles from
    /// [`tile_at_or_after(x)`](Self::tile_at_or_after) on. The gap counts as opaque.
    #[inline]
    pub fn with_gap(self, x: i32, tiles: u64) -> u64 {
        let (left, right) = (self.left() - x, self.right() - x);
        let gap_ahead = right.clamp(0, self.0.abs());
        let before = tiles & bits_between(0, left);
        let behind = shifted(tiles, gap_ahead) & bits_between(right, 63);
        before | bits_between(left + 1, right - 1) | behind
    }

    /// The tiles of a row of places, with each tile once.
    #[inline]
    pub fn without_gap(places: Run) -> Run {
        let (row, x) = (Self(places.start.y), places.start.x);
        let before = places.bits & bits_between(0, row.left() - x);
        let behind = places.bits & bits_between(row.right() - x + 1, 63);
        if x > row.left() {
            return Run::row(IVec2::new(x - row.right(), row.0), behind);
        }
        let bits = before | behind.unbounded_shr(row.0.unsigned_abs());
        Run::row(IVec2::new(x - row.left(), row.0), bits)
    }
}
