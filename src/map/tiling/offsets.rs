//! From tiles to the offsets between them and back, across seams too, and the geometry of offsets on squares and hexagons.

use glam::IVec2;

use super::Tiling;
use crate::map::widen;

/// Stands in for the period of an axis that does not wrap: far longer than any offset within `i32`.
const ENDLESS_PERIOD: i64 = 1 << 40;

impl Tiling {
    /// Where a tile lies, in half tiles. These axes are at right angles, unlike the axial ones, so
    /// the nearest copy of a tile can be found for each axis by itself.
    #[inline]
    pub(super) fn half_tiles_of(self, tile: IVec2) -> [i64; 2] {
        let [along, line] = self.by_axis(widen(tile));
        self.by_axis([2 * along + self.stagger(line), 2 * line])
    }

    /// By how many half tiles the axial coordinates of an offset push the line with this number.
    #[inline]
    fn axial_stagger(self, line: i64) -> i64 {
        if self.is_hex() { line } else { 0 }
    }

    #[inline]
    fn offset_to_half_tiles(self, offset: Offset) -> [i64; 2] {
        let [along, line] = self.by_axis(offset);
        self.by_axis([2 * along + self.axial_stagger(line), 2 * line])
    }

    #[inline]
    pub(super) fn offset_from_half_tiles(self, half_tiles: [i64; 2]) -> Offset {
        let [double_along, double_line] = self.by_axis(half_tiles);
        let line = double_line / 2;
        self.by_axis([(double_along - self.axial_stagger(line)) / 2, line])
    }

    /// The coordinates at an offset from a tile, as if the world did not wrap.
    #[inline]
    pub(crate) fn unwrapped(self, tile: IVec2, offset: Offset) -> [i64; 2] {
        let [x, y] = self.half_tiles_of(tile);
        let [dx, dy] = self.offset_to_half_tiles(offset);
        let [double_along, double_line] = self.by_axis([x + dx, y + dy]);
        let line = double_line >> 1;
        self.by_axis([(double_along - self.stagger(line)) >> 1, line])
    }

    /// A coordinate brought within the bounds, if its axis wraps.
    #[inline]
    pub(crate) fn wrapped(self, axis: usize, coordinate: i64) -> i64 {
        let Some(period) = self.period(axis).map(i64::from) else { return coordinate };
        let min = i64::from(self.bounds.min()[axis]);
        let inside = 0..period;
        let from_min = coordinate - min;
        // Most coordinates are at most one period off, and those need no division.
        if inside.contains(&from_min) {
            coordinate
        } else if inside.contains(&(from_min + period)) {
            coordinate + period
        } else if inside.contains(&(from_min - period)) {
            coordinate - period
        } else {
            min + from_min.rem_euclid(period)
        }
    }

    /// A tile brought within the bounds along the axes that wrap.
    pub(crate) fn wrapped_tile(self, tile: IVec2) -> IVec2 {
        [0, 1].map(|axis| self.wrapped(axis, tile[axis].into()) as i32).into()
    }

    /// The tile at an offset from another. `None` beyond `i32`, or off a map that wraps.
    #[inline]
    pub(crate) fn moved(self, tile: IVec2, offset: Offset) -> Option<IVec2> {
        self.tile_of(self.unwrapped(tile, offset))
    }

    /// The tile whose coordinates differ by `by`, round any seam. Unlike an [`Offset`], that is not axial
    /// on hexagons. `None` beyond `i32`, or off a map that wraps.
    #[inline]
    pub(crate) fn shifted(self, tile: IVec2, by: IVec2) -> Option<IVec2> {
        if self.wrap().is_none() {
            return tile.checked_add(by);
        }
        self.tile_of([0, 1].map(|axis| i64::from(tile[axis]) + i64::from(by[axis])))
    }

    /// Whether a tile shares a side with the one that is [`shifted`](Self::shifted) by `step`, which is
    /// one of the eight steps on squares.
    #[inline]
    pub(crate) fn shares_side(self, tile: IVec2, step: IVec2) -> bool {
        let [along, across] = self.by_axis(widen(step));
        let line = i64::from(tile[self.line_axis()]);
        // In the next line, the neighbours lie at most half a tile to either side.
        let half_tiles = 2 * along + self.stagger(line + across) - self.stagger(line);
        across == 0 || half_tiles.abs() <= 1
    }

    /// The tile at [unwrapped](Self::unwrapped) coordinates. `None` beyond `i32`, or off a map
    /// that wraps.
    #[inline]
    pub(crate) fn tile_of(self, [x, y]: [i64; 2]) -> Option<IVec2> {
        let x = self.wrapped(0, x).try_into().ok()?;
        let y = self.wrapped(1, y).try_into().ok()?;
        let tile = IVec2::new(x, y);
        self.contains(tile).then_some(tile)
    }

    /// The offset from one tile to the nearest copy of another. If two copies are equally near,
    /// it leads to the one that does not lie across the seam.
    #[inline]
    pub(crate) fn offset(self, from: IVec2, to: IVec2) -> Offset {
        self.offset_from_half_tiles(self.half_tiles_to_nearest(from, to))
    }

    /// The offsets to all copies that are nearest: up to four.
    pub(crate) fn offsets(self, from: IVec2, to: IVec2) -> impl Iterator<Item = Offset> + Clone {
        let half_tiles = self.half_tiles_to_nearest(from, to);
        // A tile that lies exactly half-way round is as near in the opposite direction.
        let signs = move |axis: usize| {
            let is_tie = self.half_way_round(axis) == Some(half_tiles[axis].abs());
            [1, -1].into_iter().take(if is_tie { 2 } else { 1 })
        };
        signs(1).flat_map(move |sign_y| {
            signs(0).map(move |sign_x| {
                self.offset_from_half_tiles([sign_x * half_tiles[0], sign_y * half_tiles[1]])
            })
        })
    }

    /// Half the way round the world, in half tiles, which is the same number as its period in
    /// tiles.
    #[inline]
    fn half_way_round(self, axis: usize) -> Option<i64> {
        self.period(axis).map(i64::from)
    }

    /// The way to the nearest copy of `to`. If either tile is off the map, it crosses no seam.
    #[inline]
    fn half_tiles_to_nearest(self, from: IVec2, to: IVec2) -> [i64; 2] {
        let start = self.half_tiles_of(from);
        let end = self.half_tiles_of(to);
        [0, 1].map(|axis| {
            let direct = end[axis] - start[axis];
            match self.half_way_round(axis) {
                Some(half) if direct.abs() > half && self.contains(from) && self.contains(to) => {
                    direct - direct.signum() * 2 * half
                }
                _ => direct,
            }
        })
    }

    /// Whether an offset goes at most half-way round.
    #[inline]
    pub(crate) fn is_nearest(self, offset: Offset) -> bool {
        let half_tiles = self.offset_to_half_tiles(offset);
        (0..2)
            .all(|axis| self.half_way_round(axis).is_none_or(|half| half_tiles[axis].abs() <= half))
    }

    /// The first and last offset along one line of tiles that go at most half-way round. `None` if
    /// the line itself lies more than half-way round.
    pub(crate) fn nearest_in_line(self, line: i64) -> Option<(i64, i64)> {
        let [half_along, half_across] = self.by_axis([0, 1].map(|axis| self.half_way_round(axis)));
        if half_across.is_some_and(|half| 2 * line.abs() > half) {
            return None;
        }
        // Solves `-half <= 2 * along + stagger <= half` for `along`.
        let half = half_along.unwrap_or(ENDLESS_PERIOD);
        let stagger = self.axial_stagger(line);
        let first = -((half + stagger) >> 1);
        let last = (half - stagger) >> 1;
        Some((first, last))
    }
}

/// The distance between two lines of hexagons whose neighbours lie 1 apart: `sqrt(3) / 2`.
pub(crate) const HEX_SPACING: f64 = 0.866_025_403_784_438_6;

/// The way from one tile to another, in a type wide enough for any two tiles. On hexagons it is axial, whatever the map's layout.
pub(crate) type Offset = [i64; 2];

/// The shape of the tiles, which is all that is needed to work with offsets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Lattice {
    Square,
    Hex,
}

impl Lattice {
    /// The offsets of the tiles that share a side, in turn around the tile.
    #[inline]
    pub const fn sides(self) -> &'static [IVec2] {
        const DOWN_LEFT: IVec2 = IVec2::new(-1, 1);
        const UP_RIGHT: IVec2 = IVec2::new(1, -1);
        match self {
            Self::Square => &[IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y],
            Self::Hex => &[IVec2::X, IVec2::Y, DOWN_LEFT, IVec2::NEG_X, IVec2::NEG_Y, UP_RIGHT],
        }
    }

    /// The steps that an offset takes; on squares a step may be diagonal.
    #[inline]
    pub fn steps(self, [x, y]: Offset) -> i64 {
        // The third cube coordinate of a hexagon is `-(x + y)`.
        let third = if self == Self::Hex { (x + y).abs() } else { 0 };
        x.abs().max(y.abs()).max(third)
    }

    /// Twice the true dot product, where neighbours lie 1 apart.
    #[inline]
    pub fn double_dot(self, a: Offset, b: Offset) -> i128 {
        let [ax, ay] = a.map(i128::from);
        let [bx, by] = b.map(i128::from);
        // The axes of hexagons meet at 60 degrees, so the mixed terms count `2 * cos(60) = 1` time.
        let mixed = if self == Self::Hex { ax * by + ay * bx } else { 0 };
        2 * (ax * bx + ay * by) + mixed
    }

    /// The points, in half tiles, between which rays pass through the tile at an offset: half-way
    /// to the tile before it and to the tile after it on its ring.
    pub fn ends_of_width(self, offset: Offset) -> [Offset; 2] {
        let [x, y] = offset;
        // The sign of this cross product says which way round the ring a step goes.
        let turn = |[dx, dy]: Offset| x * dy - y * dx;
        let sides = self.sides().iter().map(|side| widen(*side));
        let on_ring = sides.filter(|[dx, dy]| self.steps([x + dx, y + dy]) == self.steps(offset));
        [-1, 1].map(|sense| {
            let [dx, dy] = on_ring.clone().find(|&side| turn(side) * sense > 0).unwrap_or_default();
            [2 * x + dx, 2 * y + dy]
        })
    }

    /// Whether x must be sheared by y to treat this offset as one between squares.
    ///
    /// Four of a hexagon's sextants are octants of the square plane already. The other two, where
    /// both coordinates have one sign, each become an octant if x is sheared by y.
    #[inline]
    pub fn is_sheared(self, [x, y]: Offset) -> bool {
        self == Self::Hex && x.signum() * y.signum() > 0
    }
}
