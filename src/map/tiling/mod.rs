//! How tiles join: squares or hexagons, on a plane or on a world that wraps.

mod geometry;
mod lattice;

use core::fmt;

use glam::IVec2;

pub(crate) use lattice::{HEX_SPACING, Lattice, Offset};

use super::{Bounds, Edge};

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
    /// Empty unless it wraps.
    bounds: Bounds,
}

impl Tiling {
    /// Squares that do not wrap.
    pub const SQUARE: Self = Self { layout: None, wrap: None, bounds: Bounds::EMPTY };

    /// Hexagons that do not wrap.
    #[must_use]
    pub const fn hex(layout: HexLayout) -> Self {
        Self { layout: Some(layout), ..Self::SQUARE }
    }

    /// The same tiles on a map with these bounds that wraps.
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
            let is_staggered = self.layout.is_some() && axis == self.line_axis();
            match side {
                _ if !tiling.wraps(axis) => {}
                0..3 => return Err(TilingError::SideTooShort(side)),
                0x7fff_ffff.. => return Err(TilingError::EndlessSide),
                _ if is_staggered && side % 2 == 1 => return Err(TilingError::OddSide(side)),
                _ => {}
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

    /// The edge between two tiles, or `None` if they share no side.
    #[must_use]
    pub fn edge(self, a: impl Into<IVec2>, b: impl Into<IVec2>) -> Option<Edge> {
        let (a, b) = (a.into(), b.into());
        let is_side = |side: &IVec2| side.to_array().map(i64::from) == self.offset(a, b);
        (self.holds(a) && self.holds(b) && self.lattice().sides().iter().any(is_side))
            .then(|| Edge::crossed(a, b))
    }

    /// Whether `test` accepts the edges between two tiles of `area`, and those on a seam behind its
    /// last row or column. Plain loops, which the compiler removes if `test` is always true.
    #[inline]
    pub(crate) fn all_edges(self, area: Bounds, test: impl Fn(Edge) -> bool) -> bool {
        let after = |tile: IVec2, axis: usize| match tile[axis] + 1 {
            next if next < area.max()[axis] => Some(next),
            next if self.wraps(axis) && next == self.bounds.max()[axis] => {
                Some(self.bounds.min()[axis])
            }
            _ => None,
        };
        area.all_tiles(|tile| {
            let (x, y) = (after(tile, 0), after(tile, 1));
            let test_diagonal = |(x, y)| {
                let line = i64::from(tile[self.line_axis()]);
                test(if self.stagger(line + 1) > self.stagger(line) {
                    Edge::crossed(tile.with_x(x), tile.with_y(y))
                } else {
                    Edge::crossed(tile, IVec2::new(x, y))
                })
            };
            x.is_none_or(|x| test(Edge::crossed(tile, tile.with_x(x))))
                && y.is_none_or(|y| test(Edge::crossed(tile, tile.with_y(y))))
                && (self.layout.is_none() || x.zip(y).is_none_or(test_diagonal))
        })
    }

    /// Whether this is [`SQUARE`](Self::SQUARE).
    #[inline]
    pub(crate) const fn is_square_plane(self) -> bool {
        self.layout.is_none() && self.wrap.is_none()
    }

    #[inline]
    pub(crate) const fn lattice(self) -> Lattice {
        if self.layout.is_some() { Lattice::Hex } else { Lattice::Square }
    }

    /// Whether a map with these bounds can have this tiling.
    pub(crate) fn check_fits(self, map: Bounds) -> Result<(), TilingError> {
        if self.wrap.is_some() && self.bounds != map {
            return Err(TilingError::OtherBounds { tiling: self.bounds, map });
        }
        Ok(())
    }

    #[inline]
    fn wraps(self, axis: usize) -> bool {
        matches!((self.wrap, axis), (Some(Wrap::Both), _) | (Some(Wrap::X), 0) | (Some(Wrap::Y), 1))
    }

    /// After how many tiles the world repeats along an axis, if it does.
    #[inline]
    pub(crate) fn period(self, axis: usize) -> Option<u32> {
        self.wraps(axis).then(|| [self.bounds.width(), self.bounds.height()][axis])
    }

    #[inline]
    fn holds(self, tile: IVec2) -> bool {
        self.wrap.is_none() || self.bounds.contains(tile)
    }

    /// The axis that numbers the straight lines of tiles: 1 for rows, and 0 for columns.
    #[inline]
    pub(crate) fn line_axis(self) -> usize {
        usize::from(!matches!(self.layout, Some(HexLayout::OddColumns | HexLayout::EvenColumns)))
    }

    /// By how many half tiles a row or column is pushed along itself.
    #[inline]
    fn stagger(self, line: i64) -> i64 {
        match self.layout {
            None => 0,
            Some(HexLayout::Axial) => line,
            Some(HexLayout::OddRows | HexLayout::OddColumns) => line & 1,
            Some(HexLayout::EvenRows | HexLayout::EvenColumns) => -(line & 1),
        }
    }

    /// Puts `[along, line]` into the order of the axes, or back.
    #[inline]
    pub(crate) fn by_axis<T>(self, [a, b]: [T; 2]) -> [T; 2] {
        if self.line_axis() == 1 { [a, b] } else { [b, a] }
    }

    /// Where a tile lies, in half tiles. These axes are at right angles, unlike the axial ones, so
    /// the nearest copy of a tile is the nearest along each.
    #[inline]
    fn halves_of(self, tile: IVec2) -> [i64; 2] {
        let [along, line] = self.by_axis(tile.to_array().map(i64::from));
        self.by_axis([2 * along + self.stagger(line), 2 * line])
    }

    #[inline]
    fn halves_of_offset(self, offset: Offset) -> [i64; 2] {
        let [along, line] = self.by_axis(offset);
        self.by_axis([2 * along + line * i64::from(self.layout.is_some()), 2 * line])
    }

    #[inline]
    fn offset_of_halves(self, halves: [i64; 2]) -> Offset {
        let [along, line] = self.by_axis(halves);
        self.by_axis([(along - line / 2 * i64::from(self.layout.is_some())) / 2, line / 2])
    }

    /// The coordinates at an offset from a tile, as if the world did not wrap.
    #[inline]
    pub(crate) fn unwrapped(self, tile: IVec2, offset: Offset) -> [i64; 2] {
        let ([x, y], [dx, dy]) = (self.halves_of(tile), self.halves_of_offset(offset));
        let [along, line] = self.by_axis([x + dx, y + dy]);
        self.by_axis([(along - self.stagger(line >> 1)) >> 1, line >> 1])
    }

    /// A coordinate brought within the bounds, if its axis wraps.
    #[inline]
    pub(crate) fn wrapped(self, axis: usize, coordinate: i64) -> i64 {
        let Some(period) = self.period(axis).map(i64::from) else { return coordinate };
        let (min, inside) = (i64::from(self.bounds.min()[axis]), 0..period);
        match coordinate - min {
            place if inside.contains(&place) => coordinate,
            place if inside.contains(&(place + period)) => coordinate + period,
            place if inside.contains(&(place - period)) => coordinate - period,
            place => min + place.rem_euclid(period),
        }
    }

    /// A tile brought within the bounds along the axes that wrap.
    #[cfg(feature = "bevy")]
    pub(crate) fn wrapped_tile(self, tile: IVec2) -> IVec2 {
        [0, 1].map(|axis| self.wrapped(axis, tile[axis].into()) as i32).into()
    }

    /// The tile at an offset from another. `None` beyond `i32`, or off a map that wraps.
    #[inline]
    pub(crate) fn moved(self, tile: IVec2, offset: Offset) -> Option<IVec2> {
        self.tile_of(self.unwrapped(tile, offset))
    }

    #[inline]
    pub(crate) fn tile_of(self, [x, y]: [i64; 2]) -> Option<IVec2> {
        let (x, y) = (self.wrapped(0, x).try_into().ok()?, self.wrapped(1, y).try_into().ok()?);
        Some(IVec2::new(x, y)).filter(|&tile| self.holds(tile))
    }

    /// The offset from one tile to the nearest copy of another; at a tie, the copy that does not
    /// lie across the seam.
    #[inline]
    pub(crate) fn offset(self, from: IVec2, to: IVec2) -> Offset {
        self.offset_of_halves(self.nearest_halves(from, to))
    }

    /// The offsets to all copies that are nearest: up to four.
    pub(crate) fn offsets(self, from: IVec2, to: IVec2) -> impl Iterator<Item = Offset> + Clone {
        let halves = self.nearest_halves(from, to);
        let signs = move |axis: usize| {
            let is_tie = self.period(axis).is_some_and(|p| halves[axis].abs() == i64::from(p));
            [1, -1].into_iter().take(1 + usize::from(is_tie))
        };
        signs(1).flat_map(move |y| {
            signs(0).map(move |x| self.offset_of_halves([x * halves[0], y * halves[1]]))
        })
    }

    /// A tile off the map has no copies.
    #[inline]
    fn nearest_halves(self, from: IVec2, to: IVec2) -> [i64; 2] {
        let (start, end) = (self.halves_of(from), self.halves_of(to));
        [0, 1].map(|axis| match (end[axis] - start[axis], self.period(axis).map(i64::from)) {
            (way, Some(period)) if way.abs() > period && self.holds(from) && self.holds(to) => {
                way - way.signum() * 2 * period
            }
            (way, _) => way,
        })
    }

    /// Whether an offset goes at most half-way round.
    #[inline]
    pub(crate) fn is_nearest(self, offset: Offset) -> bool {
        let halves = self.halves_of_offset(offset);
        (0..2).all(|axis| self.period(axis).is_none_or(|p| halves[axis].abs() <= i64::from(p)))
    }

    /// The first and last offset along one line of tiles that go at most half-way round.
    pub(crate) fn nearest_in_line(self, line: i64) -> Option<(i64, i64)> {
        let [along, across] = self.by_axis([0, 1].map(|axis| self.period(axis).map(i64::from)));
        let (half, stagger) = (along.unwrap_or(1 << 40), line * i64::from(self.layout.is_some()));
        across
            .is_none_or(|period| 2 * line.abs() <= period)
            .then_some((-((half + stagger) >> 1), (half - stagger) >> 1))
    }
}

/// Why a [`Tiling`] cannot work.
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
