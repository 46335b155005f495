//! A map as rays meet it: by places, whatever its tiling. All reading of tiles goes through here.

use glam::IVec2;

use super::Frame;
use crate::bits::{bits_between, low_bits, pack, shifted};
use crate::limit::or_panic;
use crate::map::{Bounds, Edge, Offset, TileMap, Tiling, delta};

/// On squares, callers keep within the [extent](Self::extent), which rays between two tiles of the
/// map never leave. On hexagons the border is ragged, and places that are no tile read as opaque.
///
/// A *line* is `len` places from `start` along x if `ROWS`, or else along y, as the bits of a word.
pub(crate) struct Chart<'a, M: ?Sized> {
    pub map: &'a M,
    pub frame: Frame,
    /// No ray takes more steps.
    pub radius: u32,
}

impl<M: ?Sized> Copy for Chart<'_, M> {}

impl<M: ?Sized> Clone for Chart<'_, M> {
    fn clone(&self) -> Self {
        *self
    }
}

#[inline(always)]
const fn along<const ROWS: bool>() -> IVec2 {
    if ROWS { IVec2::X } else { IVec2::Y }
}

impl<'a, M: TileMap + ?Sized> Chart<'a, M> {
    #[inline(always)]
    pub fn new(map: &'a M, eye: IVec2, radius: u32) -> Self {
        let mut frame = Frame { eye, tiling: map.tiling() };
        if !frame.is_direct() {
            or_panic(frame.tiling.check_fits(map.bounds()));
            let near = Bounds::around(eye, radius + 1).intersection(map.bounds());
            if !frame.is_hex() && near.width().min(near.height()) == 2 * radius + 3 {
                frame.tiling = Tiling::SQUARE;
            }
        }
        Self { map, frame, radius }
    }

    /// The places within the radius that can be seen; on hexagons, some more.
    #[inline(always)]
    pub fn extent(&self) -> Bounds {
        let (bounds, Frame { eye, tiling }) = (self.map.bounds(), self.frame);
        let (mut before, mut after) = (delta(bounds.min(), eye), delta(eye, bounds.max() - 1));
        for axis in 0..2 {
            if let Some(period) = tiling.period(axis) {
                (before[axis], after[axis]) = (i64::from(period / 2), i64::from(period / 2));
            }
        }
        if self.frame.is_hex() {
            let steps = before[0].max(after[0]) + before[1].max(after[1]) + 1;
            (before, after) = ([steps; 2], [steps; 2]);
        }
        let cut = |way: Offset| IVec2::from(way.map(|way| way.min(self.radius.into()) as i32));
        Bounds::new(-cut(before), cut(after) + 1)
    }

    #[inline(always)]
    pub fn tile(&self, place: IVec2) -> Option<IVec2> {
        if self.frame.is_direct() { Some(self.frame.eye + place) } else { self.checked_tile(place) }
    }

    /// The same for any place.
    #[inline]
    pub fn checked_tile(&self, place: IVec2) -> Option<IVec2> {
        self.frame.tile(place).filter(|&tile| self.map.bounds().contains(tile))
    }

    #[inline(always)]
    pub fn is_opaque(&self, place: IVec2) -> bool {
        self.tile(place).is_none_or(|tile| self.map.is_opaque(tile))
    }

    #[inline(always)]
    pub fn haze(&self, place: IVec2) -> u8 {
        self.tile(place).map_or(0, |tile| self.map.haze(tile))
    }

    #[inline(always)]
    pub fn elevation(&self, place: IVec2) -> i16 {
        self.tile(place).map_or(0, |tile| self.map.elevation(tile))
    }

    /// The edge between two places that are neighbours on the map.
    #[inline(always)]
    pub fn edge(&self, a: IVec2, b: IVec2) -> Option<Edge> {
        // The axis and the diagonal of a hexagon's chart are the same tiles.
        Some((self.tile(a)?, self.tile(b)?))
            .filter(|(a, b)| self.frame.is_direct() || a != b)
            .map(|(a, b)| Edge::crossed(a, b))
    }

    #[inline(always)]
    pub fn is_plain(&self, places: Bounds) -> bool {
        if self.frame.is_direct() {
            return self.map.is_plain(places.moved(self.frame.eye));
        }
        self.frame.all_parts(places, self.map.bounds(), |part| self.map.is_plain(part))
    }

    /// Whether there is no elevation and no low wall.
    #[inline]
    pub fn is_flat(&self, places: Bounds) -> bool {
        self.all_parts(places, |part| part.all_tiles(|tile| self.map.elevation(tile) == 0))
            && !self.has_low_wall(places)
    }

    #[inline]
    pub fn has_low_wall(&self, places: Bounds) -> bool {
        let tiling = self.frame.tiling;
        !self.all_parts(places, |part| tiling.all_edges(part, |edge| self.map.low_wall(edge) == 0))
    }

    #[inline(always)]
    pub fn all_parts(&self, places: Bounds, mut test: impl FnMut(Bounds) -> bool) -> bool {
        if self.frame.is_direct() {
            return test(places.moved(self.frame.eye));
        }
        self.frame.all_parts(places, self.map.bounds(), test)
    }

    /// The opaque places of a line.
    #[inline(always)]
    pub fn walls<const ROWS: bool>(&self, start: IVec2, len: u32) -> u64 {
        match (self.frame.is_direct(), ROWS) {
            (true, true) => self.map.opaque_row(self.frame.eye + start, len),
            (true, false) => self.map.opaque_column(self.frame.eye + start, len),
            (false, _) => self.charted_walls::<ROWS>(start, len),
        }
    }

    #[inline(never)]
    fn charted_walls<const ROWS: bool>(&self, start: IVec2, len: u32) -> u64 {
        if !self.frame.is_hex() {
            return self.walls_along(usize::from(!ROWS), start, len);
        }
        if !ROWS {
            return pack(len, |i| self.is_opaque(start + IVec2::Y * i));
        }
        // A row is one line of the map, with a gap where the sheared octant begins.
        let (tiling, gap) = (self.frame.tiling, start.y.abs());
        let (end, resumes) = (start.y.min(0) - start.x, start.y.max(0) - start.x);
        let first = start.x + (-start.y).max(0) - (-end).clamp(0, gap);
        let line =
            self.walls_along(1 - tiling.line_axis(), tiling.by_axis([first, start.y]).into(), len);
        let behind = shifted(line, gap - (-end).clamp(0, gap)) & bits_between(resumes, 63);
        (line & bits_between(0, end) | bits_between(end + 1, resumes - 1) | behind) & low_bits(len)
    }

    /// `len` tiles along an axis of the map, from an offset on, round any seam.
    #[inline(always)]
    fn walls_along(&self, axis: usize, offset: IVec2, len: u32) -> u64 {
        let mut walls = low_bits(len);
        self.frame.visit_pieces(offset, axis, len, self.map.bounds(), |start, skipped, count| {
            let piece = if axis == 0 {
                self.map.opaque_row(start, count)
            } else {
                self.map.opaque_column(start, count)
            };
            walls ^= (low_bits(count) ^ piece) << skipped;
        });
        walls
    }

    /// The places of a line that have haze.
    #[inline(always)]
    pub fn hazy<const ROWS: bool>(&self, start: IVec2, len: u32) -> u64 {
        match (self.frame.is_direct(), ROWS) {
            (true, true) => self.map.hazy_row(self.frame.eye + start, len),
            (true, false) => self.map.hazy_column(self.frame.eye + start, len),
            (false, _) => pack(len, |i| self.haze(start + along::<ROWS>() * i) != 0),
        }
    }

    /// The places of a line that have a thin wall towards their neighbour at `side`.
    #[inline(always)]
    pub fn thin_walls<const ROWS: bool>(&self, start: IVec2, side: IVec2, len: u32) -> u64 {
        if self.frame.is_direct() {
            let first = Edge::crossed(self.frame.eye + start, self.frame.eye + start + side);
            return if ROWS {
                self.map.thin_wall_row(first, len)
            } else {
                self.map.thin_wall_column(first, len)
            };
        }
        pack(len, |i| {
            let place = start + along::<ROWS>() * i;
            self.edge(place, place + side).is_some_and(|edge| self.map.has_thin_wall(edge))
        })
    }

    /// Fills `line` with the elevations of a line.
    #[inline(always)]
    pub fn elevations<const ROWS: bool>(&self, start: IVec2, line: &mut [i16]) {
        if ROWS && self.frame.is_direct() {
            return self.map.elevation_row(self.frame.eye + start, line);
        }
        for (elevation, i) in line.iter_mut().zip(0..) {
            *elevation = self.elevation(start + along::<ROWS>() * i);
        }
    }
}
