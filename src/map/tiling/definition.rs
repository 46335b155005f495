//! The `Tiling` type: how to make one and why that can fail, what it says about each axis, and how its seams cut an area.

use core::fmt;
use core::ops::{Range, RangeInclusive};

use glam::IVec2;

use super::Lattice;
use crate::map::{Bounds, Edge};

/// How a game's coordinates name hexagons.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum HexLayout {
    /// Each row lies half a tile farther towards greater x than the row before it.
    Axial,
    /// Odd rows lie half a tile towards greater x.
    OddRows,
    /// Even rows lie half a tile towards greater x.
    EvenRows,
    /// Odd columns lie half a tile towards greater y.
    OddColumns,
    /// Even columns lie half a tile towards greater y.
    EvenColumns,
}

/// The axes along which a world wraps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Wrap {
    /// The last column joins the first: a cylinder.
    X,
    /// The last row joins the first.
    Y,
    /// Both: a torus.
    Both,
}

/// How the tiles of a map join. A game keeps its own coordinates on all of them.
///
/// ```
/// use gridsight::{Bounds, HexLayout, Sight, TerrainMap, Tiling, Wrap};
///
/// let bounds = Bounds::from_size(20, 10);
/// let mut world = TerrainMap::new(bounds);
/// world.set_tiling(Tiling::hex(HexLayout::OddRows).wrapping(bounds, Wrap::X)?)?;
///
/// let fov = Sight::new(3).fov(&world, (0, 5));
/// assert!(fov.len() == 37 && fov.contains((17, 5)));
/// # Ok::<(), gridsight::TilingError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Tiling {
    layout: Option<HexLayout>,
    wrap: Option<Wrap>,
    /// The bounds that the world wraps around; empty if it does not wrap.
    pub(super) bounds: Bounds,
}

impl Tiling {
    /// Squares that do not wrap.
    pub const SQUARE: Self = Self { layout: None, wrap: None, bounds: Bounds::EMPTY };

    /// Hexagons that do not wrap.
    #[must_use]
    pub const fn hex(layout: HexLayout) -> Self {
        Self { layout: Some(layout), ..Self::SQUARE }
    }

    /// The same shape of tile, on a world that has these bounds and wraps along these axes.
    ///
    /// # Errors
    /// If the layout is axial, or a side that wraps is endless, is shorter than 3 tiles, or counts
    /// an odd number of staggered rows or columns.
    pub fn wrapping(self, bounds: Bounds, wrap: Wrap) -> Result<Self, TilingError> {
        if self.layout == Some(HexLayout::Axial) {
            return Err(TilingError::AxialWraps);
        }
        let tiling = Self { wrap: Some(wrap), bounds, ..self };
        for (axis, side) in [bounds.width(), bounds.height()].into_iter().enumerate() {
            if !tiling.wraps(axis) {
                continue;
            }
            if side < 3 {
                return Err(TilingError::SideTooShort(side));
            }
            if side >= i32::MAX as u32 {
                return Err(TilingError::EndlessSide);
            }
            // Every other line is pushed along, so the pattern repeats only after an even number.
            let is_staggered = self.is_hex() && axis == self.line_axis();
            if is_staggered && side % 2 == 1 {
                return Err(TilingError::OddSide(side));
            }
        }
        Ok(tiling)
    }

    /// The layout of the hexagons, or `None` for squares.
    #[inline]
    #[must_use]
    pub const fn hex_layout(self) -> Option<HexLayout> {
        self.layout
    }

    /// The bounds and the axes that were given to [`wrapping`](Self::wrapping).
    #[must_use]
    pub fn wrap(self) -> Option<(Bounds, Wrap)> {
        self.wrap.map(|wrap| (self.bounds, wrap))
    }

    /// Whether this is [`SQUARE`](Self::SQUARE).
    #[inline]
    pub(crate) const fn is_square_plane(self) -> bool {
        self.layout.is_none() && self.wrap.is_none()
    }

    #[inline]
    pub(super) const fn is_hex(self) -> bool {
        self.layout.is_some()
    }

    #[inline]
    pub(crate) const fn lattice(self) -> Lattice {
        if self.is_hex() { Lattice::Hex } else { Lattice::Square }
    }

    /// Checks that a map with these bounds can have this tiling.
    pub(crate) fn check_fits(self, map: Bounds) -> Result<(), TilingError> {
        if self.wrap.is_some() && self.bounds != map {
            return Err(TilingError::OtherBounds { tiling: self.bounds, map });
        }
        Ok(())
    }

    #[inline]
    pub(super) fn wraps(self, axis: usize) -> bool {
        matches!((self.wrap, axis), (Some(Wrap::Both), _) | (Some(Wrap::X), 0) | (Some(Wrap::Y), 1))
    }

    /// After how many tiles the world repeats along an axis, if it does.
    #[inline]
    pub(crate) fn period(self, axis: usize) -> Option<u32> {
        self.wraps(axis).then(|| [self.bounds.width(), self.bounds.height()][axis])
    }

    /// Whether `tile` exists. A tiling that does not wrap has no bounds, so there every tile does.
    #[inline]
    pub(super) fn contains(self, tile: IVec2) -> bool {
        self.wrap.is_none() || self.bounds.contains(tile)
    }

    /// The axis that numbers the straight lines of tiles: 1 for rows, and 0 for columns.
    #[inline]
    pub(crate) fn line_axis(self) -> usize {
        match self.layout {
            Some(HexLayout::OddColumns | HexLayout::EvenColumns) => 0,
            _ => 1,
        }
    }

    /// By how many half tiles a row or column is pushed along itself.
    #[inline]
    pub(super) fn stagger(self, line: i64) -> i64 {
        match self.layout {
            None => 0,
            Some(HexLayout::Axial) => line,
            Some(HexLayout::OddRows | HexLayout::OddColumns) => line & 1,
            Some(HexLayout::EvenRows | HexLayout::EvenColumns) => -(line & 1),
        }
    }

    /// Turns `[along, line]` into `[x, y]`, or back. The two differ only where lines are columns.
    #[inline]
    pub(crate) fn by_axis<T>(self, [a, b]: [T; 2]) -> [T; 2] {
        if self.line_axis() == 1 { [a, b] } else { [b, a] }
    }
}

/// Why a [`Tiling`](super::Tiling) cannot work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TilingError {
    /// An axial map is a rhombus, and does not wrap.
    AxialWraps,
    /// A side that wraps has this many tiles, which is fewer than 3.
    SideTooShort(u32),
    /// A side that wraps counts this odd number of staggered rows or columns.
    OddSide(u32),
    /// A side that wraps is endless.
    EndlessSide,
    /// The tiling wraps around other bounds than the map has.
    OtherBounds {
        /// The tiling's bounds.
        tiling: Bounds,
        /// The map's bounds.
        map: Bounds,
    },
    /// The map has a wall on this edge, which the tiling lacks.
    WallWithoutEdge(Edge),
}

impl fmt::Display for TilingError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::AxialWraps => {
                f.write_str("an axial map cannot wrap; use staggered rows or columns")
            }
            Self::SideTooShort(side) => {
                write!(f, "a side that wraps needs at least 3 tiles, not {side}")
            }
            Self::OddSide(side) => {
                write!(f, "staggered rows or columns wrap only in an even number, not {side}")
            }
            Self::EndlessSide => f.write_str("an endless side cannot wrap"),
            Self::OtherBounds { tiling, map } => write!(
                f,
                "the tiling wraps around {}..{}, but the map spans {}..{}",
                tiling.min(),
                tiling.max(),
                map.min(),
                map.max()
            ),
            Self::WallWithoutEdge(edge) => {
                let [a, b] = edge.tiles();
                write!(f, "a wall stands between {a} and {b}, which share no side in the tiling")
            }
        }
    }
}

impl core::error::Error for TilingError {}

impl Tiling {
    /// The rectangles of the map that `area` covers, where it reaches across a seam: up to four, which
    /// do not overlap. If the tiling does not wrap, that is `area` itself.
    ///
    /// Use it with calls that take a rectangle but no map, such as
    /// [`FogOfWar::reveal`](crate::FogOfWar::reveal).
    ///
    /// ```
    /// use gridsight::{Bounds, Tiling, Wrap};
    ///
    /// let cylinder = Tiling::SQUARE.wrapping(Bounds::from_size(10, 10), Wrap::X)?;
    /// let parts: Vec<_> = cylinder.wrap_area(Bounds::around((0, 5), 2)).collect();
    /// assert_eq!(parts, [Bounds::new((8, 3), (10, 8)), Bounds::new((0, 3), (3, 8))]);
    /// # Ok::<(), gridsight::TilingError>(())
    /// ```
    pub fn wrap_area(self, area: Bounds) -> impl Iterator<Item = Bounds> + Clone {
        self.wrap_with_margin(area, 0)
    }

    /// The same for an area and the tiles around it. Those may lie beyond what an `i32` can count.
    pub(crate) fn wrap_with_margin(
        self,
        area: Bounds,
        margin: u32,
    ) -> impl Iterator<Item = Bounds> + Clone {
        let margin = if area.is_empty() { 0 } else { i64::from(margin) };
        let map = self.wrap().map_or(Bounds::ENDLESS, |(bounds, _)| bounds);
        let span = |axis: usize| {
            i64::from(area.min()[axis]) - margin..=i64::from(area.max()[axis]) - 1 + margin
        };
        self.parts_on_map([span(0), span(1)], map).into_iter().filter(|part| !part.is_empty())
    }

    /// The parts of `map` that these columns and rows cover. They are numbered as if the map did not wrap, and so may run past a
    /// seam. Two seams cut an area into four parts at most. The parts that are not needed are empty.
    pub(crate) fn parts_on_map(
        self,
        [columns, rows]: [RangeInclusive<i64>; 2],
        map: Bounds,
    ) -> [Bounds; 4] {
        let columns = self.split_at_seam(0, columns, map);
        let rows = self.split_at_seam(1, rows, map);
        core::array::from_fn(|part| {
            let (columns, rows) = (&columns[part % 2], &rows[part / 2]);
            Bounds::new((columns.start, rows.start), (columns.end, rows.end))
        })
    }

    /// Some coordinates of one axis as they lie on the map: before the seam, and behind it.
    fn split_at_seam(self, axis: usize, span: RangeInclusive<i64>, map: Bounds) -> [Range<i32>; 2] {
        let (min, max) = (i64::from(map.min()[axis]), i64::from(map.max()[axis]));
        let on_map =
            |start: i64, end: i64| start.clamp(min, max) as i32..end.clamp(min, max) as i32;
        let len = span.end() - span.start() + 1;
        let period = self.period(axis).map(i64::from);
        // A whole turn stays in one piece. If it were cut where it begins, the edge at that cut would
        // lie within neither part, and a wall on it would be missed.
        if period.is_some_and(|period| len >= period) {
            return [on_map(min, max), on_map(min, min)];
        }
        let start = self.wrapped(axis, *span.start());
        let overhang = period.map_or(min, |period| start + len - period);
        [on_map(start, start + len), on_map(min, overhang)]
    }
}
