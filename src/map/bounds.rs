//! Rectangles of tiles, and differences of coordinates that cannot overflow.

use core::iter::FusedIterator;

use glam::{IVec2, UVec2};

use crate::bits::{Run, bits_between};
use crate::limit::LimitError;

/// The coordinates of a tile or an offset, in a type in which sums of them cannot overflow.
#[inline]
pub(crate) fn widen(tile: IVec2) -> [i64; 2] {
    [i64::from(tile.x), i64::from(tile.y)]
}

/// `to - from`, in a type wide enough for any two tiles.
#[inline]
pub(crate) fn delta(from: IVec2, to: IVec2) -> [i64; 2] {
    [i64::from(to.x) - i64::from(from.x), i64::from(to.y) - i64::from(from.y)]
}

/// A half-open rectangle of tiles: `min` is inside, `max` is not.
///
/// So the row and the column `i32::MAX` lie outside every map. All empty bounds
/// are equal. Iteration goes row by row.
///
/// ```
/// use gridsight::Bounds;
///
/// let room = Bounds::new((-2, -2), (3, 1));
/// assert!(room.contains((-2, 0)) && !room.contains((3, 0)));
/// assert_eq!((room.width(), room.height(), room.tiles().count()), (5, 3, 15));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Bounds {
    min: IVec2,
    max: IVec2,
}

impl Bounds {
    /// No tiles.
    pub const EMPTY: Self = Self { min: IVec2::ZERO, max: IVec2::ZERO };

    /// The bounds of a world without edges.
    pub const ENDLESS: Self = Self { min: IVec2::MIN, max: IVec2::MAX };

    /// The most tiles that the library stores for one rectangle: 32,768 squared.
    pub const MAX_STORED_TILES: u64 = 1 << 30;

    /// The tiles from `min` up to, but without, `max`; empty unless `max` is greater on both axes.
    #[inline]
    #[must_use]
    pub fn new(min: impl Into<IVec2>, max: impl Into<IVec2>) -> Self {
        let min = min.into();
        let max = max.into();
        if min.x < max.x && min.y < max.y { Self { min, max } } else { Self::EMPTY }
    }

    /// `width` by `height` tiles from (0, 0).
    ///
    /// # Panics
    /// If a side is above `i32::MAX`.
    #[inline]
    #[must_use]
    #[track_caller]
    pub const fn from_size(width: u32, height: u32) -> Self {
        assert!(
            (width | height) <= i32::MAX as u32,
            "a side is above i32::MAX; see Bounds::ENDLESS"
        );
        if width == 0 || height == 0 {
            return Self::EMPTY;
        }
        Self { min: IVec2::ZERO, max: IVec2::new(width as i32, height as i32) }
    }

    /// The square that reaches `radius` tiles from `centre`, cut off at the ends of `i32`.
    #[inline]
    #[must_use]
    pub fn around(centre: impl Into<IVec2>, radius: u32) -> Self {
        let centre = centre.into();
        let min = centre.map(|c| c.saturating_sub_unsigned(radius));
        let max = centre.map(|c| c.saturating_add_unsigned(radius).saturating_add(1));
        Self::new(min, max)
    }

    /// The corner tile with the least coordinates.
    #[inline]
    #[must_use]
    pub const fn min(self) -> IVec2 {
        self.min
    }

    /// One past the greatest coordinates.
    #[inline]
    #[must_use]
    pub const fn max(self) -> IVec2 {
        self.max
    }

    /// The number of columns.
    #[inline]
    #[must_use]
    pub const fn width(self) -> u32 {
        self.max.x.wrapping_sub(self.min.x) as u32
    }

    /// The number of rows.
    #[inline]
    #[must_use]
    pub const fn height(self) -> u32 {
        self.max.y.wrapping_sub(self.min.y) as u32
    }

    /// The number of tiles.
    #[inline]
    #[must_use]
    pub const fn area(self) -> u64 {
        self.width() as u64 * self.height() as u64
    }

    /// Whether there are no tiles.
    #[inline]
    #[must_use]
    pub const fn is_empty(self) -> bool {
        self.min.x == self.max.x
    }

    /// Whether a side spans half of `i32` or more, as in a world that is endless in any direction.
    #[inline]
    #[must_use]
    pub(crate) const fn is_endless(self) -> bool {
        self.width() >= i32::MAX as u32 || self.height() >= i32::MAX as u32
    }

    /// Whether `tile` is inside.
    #[inline]
    #[must_use]
    pub fn contains(self, tile: impl Into<IVec2>) -> bool {
        // A tile before `min` wraps to an offset that no side is long enough to hold.
        let offset = tile.into().wrapping_sub(self.min);
        ((offset.x as u32) < self.width()) & ((offset.y as u32) < self.height())
    }

    /// The tiles that are in both.
    #[inline]
    #[must_use]
    pub fn intersection(self, other: Self) -> Self {
        Self::new(self.min.max(other.min), self.max.min(other.max))
    }

    /// Every tile, row by row.
    #[inline]
    pub fn tiles(self) -> BoundsTiles {
        BoundsTiles { bounds: self, next: self.min }
    }

    /// Where `tile` lies in a list that holds these tiles row by row, as [`SliceMap`](super::SliceMap) and
    /// [`Fov::mark`](crate::Fov::mark) expect. `None` if it is outside, or if the index does not fit `usize`.
    ///
    /// ```
    /// use gridsight::{Bounds, IVec2};
    ///
    /// let bounds = Bounds::new((-1, -1), (3, 2));
    /// assert_eq!((bounds.index_of((0, 1)), bounds.index_of((3, 0))), (Some(9), None));
    /// assert_eq!((bounds.tile_at(9), bounds.tile_at(12)), (Some(IVec2::new(0, 1)), None));
    /// ```
    #[inline]
    #[must_use]
    #[doc(alias = "point2d_to_index", alias = "xy_idx")]
    pub fn index_of(self, tile: impl Into<IVec2>) -> Option<usize> {
        let tile = tile.into();
        let offset = tile.wrapping_sub(self.min).as_uvec2();
        let index = u64::from(offset.y) * u64::from(self.width()) + u64::from(offset.x);
        usize::try_from(index).ok().filter(|_| self.contains(tile))
    }

    /// The tile that has this [index](Self::index_of). `None` if there are not that many tiles.
    #[inline]
    #[must_use]
    #[doc(alias = "index_to_point2d")]
    pub fn tile_at(self, index: usize) -> Option<IVec2> {
        let (index, width) = (index as u64, u64::from(self.width()));
        let offset = || UVec2::new((index % width) as u32, (index / width) as u32);
        (index < self.area()).then(|| self.min.wrapping_add_unsigned(offset()))
    }

    /// The smallest bounds that contain both.
    #[inline]
    pub(crate) fn hull(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Self { min: self.min.min(other.min), max: self.max.max(other.max) },
        }
    }

    /// The smallest bounds that contain two tiles of a map.
    #[inline]
    pub(crate) fn spanning(a: IVec2, b: IVec2) -> Self {
        Self { min: a.min(b), max: a.max(b).min(IVec2::MAX - 1) + 1 }
    }

    #[inline]
    pub(crate) fn overlaps(self, other: Self) -> bool {
        let min = self.min.max(other.min);
        let max = self.max.min(other.max);
        (min.x < max.x) & (min.y < max.y)
    }

    /// These bounds shifted by `by`. They must not be empty, and must stay within `i32`.
    #[inline]
    pub(crate) fn moved(self, by: IVec2) -> Self {
        Self { min: self.min + by, max: self.max + by }
    }

    pub(crate) fn corners(self) -> [IVec2; 4] {
        let first = self.min;
        let last = self.max - 1;
        [first, last, first.with_x(last.x), first.with_y(last.y)]
    }

    /// The two halves that a cut through the middle of the longer side leaves.
    pub(crate) fn halves(self) -> [Self; 2] {
        let axis = usize::from(self.height() > self.width());
        let mut end = self.max;
        let mut start = self.min;
        end[axis] = self.min[axis].midpoint(self.max[axis]);
        start[axis] = end[axis];
        [Self::new(self.min, end), Self::new(start, self.max)]
    }

    /// These tiles and those up to `width` around them.
    #[inline]
    pub(crate) fn expanded(self, width: i32) -> Self {
        let width = IVec2::splat(if self.is_empty() { 0 } else { width });
        Self::new(self.min.saturating_sub(width), self.max.saturating_add(width))
    }

    /// Whether `test` accepts every tile. The loops are kept simple, so that the compiler removes
    /// them if `test` is always true.
    #[inline]
    pub(crate) fn all_tiles(self, test: impl Fn(IVec2) -> bool) -> bool {
        (self.min.y..self.max.y).all(|y| (self.min.x..self.max.x).all(|x| test(IVec2::new(x, y))))
    }

    /// Like [`index_of`](Self::index_of), for a tile that is known to be inside.
    #[inline]
    pub(crate) fn index_inside(self, tile: IVec2) -> usize {
        let offset = tile.wrapping_sub(self.min);
        offset.y as u32 as usize * self.width() as usize + offset.x as u32 as usize
    }

    pub(crate) fn check_storable(self) -> Result<(), LimitError> {
        LimitError::check("the number of tiles to store", self.area(), Self::MAX_STORED_TILES)
    }

    #[track_caller]
    pub(crate) fn assert_len(self, len: usize) {
        let area = self.area();
        assert!(len as u64 == area, "the slice has {len} tiles, but the bounds hold {area}");
    }

    #[track_caller]
    pub(super) fn assert_contains(self, tile: IVec2) {
        let Self { min, max } = self;
        assert!(self.contains(tile), "tile {tile} is outside the map, which spans {min}..{max}");
    }
}

impl IntoIterator for Bounds {
    type Item = IVec2;
    type IntoIter = BoundsTiles;

    fn into_iter(self) -> BoundsTiles {
        self.tiles()
    }
}

/// The tiles of a [`Bounds`], row by row.
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy"]
pub struct BoundsTiles {
    bounds: Bounds,
    next: IVec2,
}

impl Iterator for BoundsTiles {
    type Item = IVec2;

    #[inline]
    fn next(&mut self) -> Option<IVec2> {
        let tile = self.next;
        if tile.y == self.bounds.max.y {
            return None;
        }
        self.next.x += 1;
        if self.next.x == self.bounds.max.x {
            self.next = IVec2::new(self.bounds.min.x, tile.y + 1);
        }
        Some(tile)
    }
}

impl FusedIterator for BoundsTiles {}

impl Run {
    /// The smallest bounds that contain this run, which must be trimmed.
    pub(crate) fn bounds(self) -> Bounds {
        Bounds::spanning(self.start, self.start + self.step * self.bits.ilog2() as i32)
    }

    /// The part inside `area`, trimmed. `None` if there is none.
    #[inline]
    pub(crate) fn within(self, area: Bounds) -> Option<Self> {
        let run = self.trimmed()?;
        let along = if run.step == IVec2::X { 0 } else { 1 };
        let across = 1 - along;
        let to_min = delta(run.start, area.min);
        let to_max = delta(run.start, area.max);
        if to_min[across] > 0 || to_max[across] <= 0 {
            return None;
        }
        if to_min[along] <= 0 && to_max[along] >= 64 {
            return Some(run);
        }
        let first = to_min[along].clamp(0, 64) as i32;
        let last = to_max[along].clamp(0, 64) as i32 - 1;
        let inside = bits_between(first, last);
        Self { bits: run.bits & inside, ..run }.trimmed()
    }
}
