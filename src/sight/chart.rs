//! A map as rays meet it: by places, whatever its tiling. All rays read tiles through here.

use glam::IVec2;

use super::Frame;
use crate::bits::{bits_between, low_bits, pack, set_bits, shifted};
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

    /// As [`Frame::is_direct`]. Asking the map too lets the compiler drop all else for most maps.
    #[inline(always)]
    pub fn is_direct(&self) -> bool {
        self.frame.is_direct() || self.map.tiling().is_square_plane()
    }

    #[inline(always)]
    pub fn is_hex(&self) -> bool {
        !self.is_direct() && self.frame.is_hex()
    }

    /// The places within the radius that can be seen; on hexagons, some more.
    #[inline(always)]
    pub fn extent(&self) -> Bounds {
        let (bounds, Frame { eye, tiling }) = (self.map.bounds(), self.frame);
        let (mut before, mut after) = (delta(bounds.min(), eye), delta(eye, bounds.max() - 1));
        for axis in 0..2 {
            if let Some(period) = tiling.period(axis).filter(|_| !self.is_direct()) {
                (before[axis], after[axis]) = (i64::from(period / 2), i64::from(period / 2));
            }
        }
        if self.is_hex() {
            let steps = before[0].max(after[0]) + before[1].max(after[1]) + 1;
            let line_axis = tiling.line_axis();
            (before, after) = ([steps, before[line_axis]], [steps, after[line_axis]]);
        }
        let cut = |way: Offset| IVec2::from(way.map(|way| way.min(self.radius.into()) as i32));
        Bounds::new(-cut(before), cut(after) + 1)
    }

    #[inline(always)]
    pub fn tile(&self, place: IVec2) -> Option<IVec2> {
        if self.is_direct() { Some(self.frame.eye + place) } else { self.checked_tile(place) }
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
            .filter(|(a, b)| self.is_direct() || a != b)
            .map(|(a, b)| Edge::crossed(a, b))
    }

    #[inline(always)]
    pub fn is_plain(&self, places: Bounds) -> bool {
        if self.is_direct() {
            return self.map.is_plain(places.moved(self.frame.eye));
        }
        self.frame.all_parts(places, self.map.bounds(), |part| self.map.is_plain(part))
    }

    /// Whether there is no elevation and no low wall.
    #[inline]
    pub fn is_flat(&self, places: Bounds) -> bool {
        self.all_parts(places, |part| part.all_tiles(|tile| self.map.elevation(tile) == 0))
            && !self.has_low_walls(places)
    }

    #[inline]
    pub fn has_low_walls(&self, places: Bounds) -> bool {
        !self.all_parts(places, |part| !self.map.has_low_walls(part))
    }

    #[inline(always)]
    pub fn all_parts(&self, places: Bounds, mut test: impl FnMut(Bounds) -> bool) -> bool {
        if self.is_direct() {
            return test(places.moved(self.frame.eye));
        }
        self.frame.all_parts(places, self.map.bounds(), test)
    }

    /// The opaque places of a line.
    #[inline(always)]
    pub fn walls<const ROWS: bool>(&self, start: IVec2, len: u32) -> u64 {
        match (self.is_direct(), ROWS) {
            (true, true) => self.map.opaque_row(self.frame.eye + start, len),
            (true, false) => self.map.opaque_column(self.frame.eye + start, len),
            (false, _) => {
                let mut line = [0];
                self.read_charted::<ROWS>(start, len, 1, &mut line);
                line[0]
            }
        }
    }

    /// The same for one line after another, each `step`, which is 1 or -1, from the last.
    #[inline(always)]
    pub fn read_walls<const ROWS: bool>(
        &self,
        start: IVec2,
        len: u32,
        step: i32,
        lines: &mut [u64],
    ) {
        /// As an argument, the map is known not to change, so its fields are read once.
        #[inline(never)]
        fn read<const ROWS: bool>(
            map: &(impl TileMap + ?Sized),
            start: IVec2,
            len: u32,
            step: i32,
            lines: &mut [u64],
        ) {
            for (walls, count) in lines.iter_mut().zip(0..i32::MAX) {
                *walls = match ROWS {
                    true => map.opaque_row(start + IVec2::Y * step * count, len),
                    false => map.opaque_column(start + IVec2::X * step * count, len),
                };
            }
        }
        if self.is_direct() {
            return read::<ROWS>(self.map, self.frame.eye + start, len, step, lines);
        }
        self.read_charted::<ROWS>(start, len, step, lines);
    }

    #[inline(never)]
    fn read_charted<const ROWS: bool>(&self, start: IVec2, len: u32, step: i32, lines: &mut [u64]) {
        let (map, is_hex) = (self.map, self.is_hex());
        let axis = if is_hex { 1 - self.frame.tiling.line_axis() } else { usize::from(!ROWS) };
        let on_map = self.frame.lines(axis, map.bounds());
        let read = |along: i32, line: i32, len: u32| {
            let mut walls = low_bits(len);
            on_map.visit_pieces(along, line, len, |start, skipped, count| {
                let piece = if axis == 0 {
                    map.opaque_row(start, count)
                } else {
                    map.opaque_column(start, count)
                };
                walls ^= (low_bits(count) ^ piece) << skipped;
            });
            walls
        };
        // A row of a hexagon's chart is one line of the map, with a gap where the sheared octant begins.
        let read_hex_row = |x: i32, y: i32, len: u32| {
            let (end, resumes) = (y.min(0) - x, y.max(0) - x);
            let gap_before = (-end).clamp(0, y.abs());
            let line = read(x - y.min(0) - gap_before, y, len);
            let behind = shifted(line, y.abs() - gap_before) & bits_between(resumes, 63);
            (line & bits_between(0, end) | bits_between(end + 1, resumes - 1) | behind)
                & low_bits(len)
        };
        if is_hex && !ROWS {
            // Its columns are no lines of the map, so they are put together from short rows.
            let last = lines.len() as i32 - 1;
            lines.fill(0);
            for y in 0..len as i32 {
                for bit in set_bits(read_hex_row(
                    start.x + last * step.min(0),
                    start.y + y,
                    last as u32 + 1,
                )) {
                    lines[if step < 0 { last - bit as i32 } else { bit as i32 } as usize] |= 1 << y;
                }
            }
            return;
        }
        let (along, first) = if ROWS { (start.x, start.y) } else { (start.y, start.x) };
        for (walls, line) in lines.iter_mut().zip((0..).map(|count| first + step * count)) {
            *walls = if is_hex { read_hex_row(along, line, len) } else { read(along, line, len) };
        }
    }

    /// The places of a line that have haze.
    #[inline(always)]
    pub fn hazy<const ROWS: bool>(&self, start: IVec2, len: u32) -> u64 {
        match (self.is_direct(), ROWS) {
            (true, true) => self.map.hazy_row(self.frame.eye + start, len),
            (true, false) => self.map.hazy_column(self.frame.eye + start, len),
            (false, _) => pack(len, |i| self.haze(start + along::<ROWS>() * i) != 0),
        }
    }

    /// The places of a line that have a thin wall towards their neighbour at `side`.
    #[inline(always)]
    pub fn thin_walls<const ROWS: bool>(&self, start: IVec2, side: IVec2, len: u32) -> u64 {
        if self.is_direct() {
            let first = Edge::crossed(self.frame.eye + start, self.frame.eye + start + side);
            return if ROWS {
                self.map.thin_wall_row(first, len)
            } else {
                self.map.thin_wall_column(first, len)
            };
        }
        self.edges_where::<ROWS>(start, side, len, |edge| self.map.has_thin_wall(edge))
    }

    /// The same for low walls.
    #[inline(always)]
    pub fn low_walls<const ROWS: bool>(&self, start: IVec2, side: IVec2, len: u32) -> u64 {
        if ROWS && self.is_direct() {
            let first = Edge::crossed(self.frame.eye + start, self.frame.eye + start + side);
            return self.map.low_wall_row(first, len);
        }
        self.edges_where::<ROWS>(start, side, len, |edge| self.map.low_wall(edge) != 0)
    }

    #[inline(always)]
    fn edges_where<const ROWS: bool>(
        &self,
        start: IVec2,
        side: IVec2,
        len: u32,
        test: impl Fn(Edge) -> bool,
    ) -> u64 {
        pack(len, |i| {
            let place = start + along::<ROWS>() * i;
            self.edge(place, place + side).is_some_and(&test)
        })
    }

    /// Fills `line` with the elevations of a line.
    #[inline(always)]
    pub fn elevations<const ROWS: bool>(&self, start: IVec2, line: &mut [i16]) {
        if ROWS && self.is_direct() {
            return self.map.elevation_row(self.frame.eye + start, line);
        }
        for (elevation, i) in line.iter_mut().zip(0..) {
            *elevation = self.elevation(start + along::<ROWS>() * i);
        }
    }
}
