//! The square plane in which rays are cast, and how it lies on a map.
//!
//! A *place* is a tile of that plane, with the eye at (0, 0). On squares it is the offset from the
//! eye. On hexagons, rows of places run along the map's straight lines, and each sextant is one
//! octant; the two octants that are left over hold no tiles.
//!
//! ```text
//!   axial offsets         places
//!      . a b c d         . a b . . b c d    Row 3 of each. The sextant right of b is sheared
//!       \  |  /           \  |   /          outward, so that b stands on the axis and again on
//!         eye               eye             the diagonal, with nothing between the two.
//! ```

use core::ops::RangeInclusive;

use glam::IVec2;

use crate::bits::{Run, bits_between, shifted};
use crate::map::{Bounds, Lattice, Offset, Tiling, widen};

/// Takes places to the tiles of a map, and back.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LocalFrame {
    pub eye: IVec2,
    pub tiling: Tiling,
}

impl LocalFrame {
    /// Whether a tile is simply the eye plus its place.
    #[inline]
    pub fn is_direct(&self) -> bool {
        self.tiling.is_square_plane()
    }

    #[inline]
    pub fn is_hex(&self) -> bool {
        self.tiling.lattice() == Lattice::Hex
    }

    /// The axis of the map along which rows of places run.
    #[inline]
    pub fn row_axis(&self) -> usize {
        1 - self.tiling.line_axis()
    }

    #[inline]
    pub fn place_of(&self, offset: Offset) -> Offset {
        let [along, line] = self.tiling.by_axis(offset);
        let shear = if self.tiling.lattice().is_sheared(offset) { line } else { 0 };
        [along + shear, line]
    }

    /// `None` in the octants that hexagons leave over.
    #[inline]
    pub fn offset_of(&self, place: IVec2) -> Option<Offset> {
        let [x, y] = widen(place);
        if !self.tiling.lattice().is_sheared([x, y]) {
            return Some(self.tiling.by_axis([x, y]));
        }
        (x.abs() >= y.abs()).then(|| self.tiling.by_axis([x - y, y]))
    }

    /// The offset on the map from one place to a place near it.
    pub fn direction(&self, from: IVec2, to: IVec2) -> Option<IVec2> {
        let (from, to) = (self.offset_of(from)?, self.offset_of(to)?);
        Some(IVec2::new((to[0] - from[0]) as i32, (to[1] - from[1]) as i32))
    }

    /// `None` if the place is no tile. It may still lie off a map that does not wrap.
    #[inline]
    pub fn tile(&self, place: IVec2) -> Option<IVec2> {
        if self.is_direct() {
            return self.eye.checked_add(place);
        }
        self.tiling.moved(self.eye, self.offset_of(place)?)
    }

    /// Whether a place lies at most half-way round the world.
    #[inline]
    pub fn is_nearest(&self, place: IVec2) -> bool {
        self.is_direct() || self.offset_of(place).is_some_and(|at| self.tiling.is_nearest(at))
    }

    /// On hexagons: the range of places in row `y` that holds all of that row's tiles on `map`.
    pub fn places_in_hex_row(&self, y: i32, map: Bounds) -> RangeInclusive<i64> {
        let axis = self.row_axis();
        let (first, last) = if self.tiling.period(axis).is_some() {
            self.tiling.nearest_in_line(y.into()).unwrap_or((1, 0))
        } else {
            let start = self.coordinate_along_row(0, y);
            (i64::from(map.min()[axis]) - start, i64::from(map.max()[axis]) - 1 - start)
        };
        HexRow(y).place_of(first)..=HexRow(y).place_of(last)
    }

    /// Whether `test` accepts each of a few parts of `map` that together hold the tiles of `places`.
    #[inline(always)]
    pub fn all_parts(
        &self,
        places: Bounds,
        map: Bounds,
        mut test: impl FnMut(Bounds) -> bool,
    ) -> bool {
        if self.is_direct() {
            return test(places.moved(self.eye));
        }
        self.all_unrolled_parts(places, map, &mut test)
    }

    fn all_unrolled_parts(
        &self,
        places: Bounds,
        map: Bounds,
        test: &mut dyn FnMut(Bounds) -> bool,
    ) -> bool {
        self.parts(places, map).into_iter().all(|part| part.is_empty() || test(part))
    }

    /// The parts that are not needed are empty.
    fn parts(&self, places: Bounds, map: Bounds) -> [Bounds; 4] {
        if places.is_empty() {
            return [Bounds::EMPTY; 4];
        }
        let (min, max) = (places.min(), places.max() - 1);
        let middle = min.y.midpoint(max.y);
        let along = if self.is_hex() {
            // The rows above and below the middle one shift by at most a tile each.
            let slack = i64::from(places.height() / 2 + 1);
            let [first, last] = [min.x, max.x].map(|x| HexRow(middle).tile_at_or_after(x));
            self.coordinate_along_row(first, middle) - slack
                ..=self.coordinate_along_row(last, middle) + slack
        } else {
            self.coordinate_along_row(min.x, middle)..=self.coordinate_along_row(max.x, middle)
        };
        let eye_line = i64::from(self.eye[self.tiling.line_axis()]);
        let lines = eye_line + i64::from(min.y)..=eye_line + i64::from(max.y);

        self.tiling.parts_on_map(self.tiling.by_axis([along, lines]), map)
    }

    /// The map's coordinate along row `y` of the tile at an offset, as if the map did not wrap.
    fn coordinate_along_row(&self, offset: i32, y: i32) -> i64 {
        let offset = self.tiling.by_axis([offset.into(), y.into()]);
        self.tiling.unwrapped(self.eye, offset)[self.row_axis()]
    }
}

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
