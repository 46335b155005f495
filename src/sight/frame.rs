//! The square plane in which rays are cast, and how it lies on a map.
//!
//! A *place* is a tile of that plane, with the eye at (0, 0). On squares it is the offset from the
//! eye. On hexagons, rows of places run along the map's straight lines, and each sextant is one
//! octant; the two octants that are left over hold no tiles.
//!
//! ```text
//!   axial offsets         places
//!      . a b c d         . a b . . c d      Row 3 of each. The sextant from b to c is sheared
//!       \  |  /           \  |   /          outward, so that b stands on the axis and again on
//!         eye               eye             the diagonal, with nothing between the two.
//! ```

use glam::IVec2;

use crate::map::{Bounds, Lattice, Offset, Tiling};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    pub eye: IVec2,
    pub tiling: Tiling,
}

impl Frame {
    /// Whether a place is simply added to the eye.
    #[inline(always)]
    pub fn is_direct(&self) -> bool {
        self.tiling.is_square_plane()
    }

    #[inline(always)]
    pub fn is_hex(&self) -> bool {
        self.tiling.lattice() == Lattice::Hex
    }

    #[inline(always)]
    pub fn place_of(&self, offset: Offset) -> Offset {
        let [along, line] = self.tiling.by_axis(offset);
        [along + if self.tiling.lattice().is_sheared(offset) { line } else { 0 }, line]
    }

    /// `None` in the octants that hexagons leave over.
    #[inline]
    pub fn offset_of(&self, place: IVec2) -> Option<Offset> {
        let [x, y] = place.to_array().map(i64::from);
        if !self.tiling.lattice().is_sheared([x, y]) {
            return Some(self.tiling.by_axis([x, y]));
        }
        (x.abs() >= y.abs()).then(|| self.tiling.by_axis([x - y, y]))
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
        self.offset_of(place).is_some_and(|offset| self.tiling.is_nearest(offset))
    }

    /// On hexagons: the first and last place of a row that are needed for its tiles of `map`.
    pub fn hex_row(&self, y: i32, map: Bounds) -> [i64; 2] {
        let (axis, y) = (1 - self.tiling.line_axis(), i64::from(y));
        let start = self.tiling.unwrapped(self.eye, self.tiling.by_axis([0, y]))[axis];
        let (first, last) = match self.tiling.period(axis) {
            Some(_) => self.tiling.nearest_in_line(y).unwrap_or((1, 0)),
            None => (i64::from(map.min()[axis]) - start, i64::from(map.max()[axis]) - 1 - start),
        };
        [first, last].map(|along| along + if along > 0 { y.max(0) } else { y.min(0) })
    }

    /// The lines of `map` along one of its axes; on hexagons, along the straight one.
    #[inline]
    pub fn lines(&self, axis: usize, map: Bounds) -> Lines {
        let in_order = |[x, y]: Offset| if axis == 0 { [x, y] } else { [y, x] };
        let start = |line| in_order(self.tiling.unwrapped(self.eye, in_order([0, line])))[0];
        let [eye, min, max] =
            [self.eye, map.min(), map.max()].map(|tile| in_order(tile.to_array().map(i64::from)));
        Lines {
            tiling: self.tiling,
            axis,
            eye,
            min,
            max,
            stagger: [start(1) - eye[0], start(2) - eye[0]],
        }
    }

    /// Whether `test` accepts all of a few parts of `map` that hold the tiles of some places.
    pub fn all_parts(
        &self,
        places: Bounds,
        map: Bounds,
        mut test: impl FnMut(Bounds) -> bool,
    ) -> bool {
        if places.is_empty() {
            return true;
        }
        let (min, max) = (places.min(), places.max() - 1);
        // On hexagons, the rows above and below the middle one shift by at most a tile each.
        let (middle, slack) = (min.y.midpoint(max.y), i64::from(places.height() / 2 + 1));
        let along = |x: i32, sense: i64| {
            let [x, y] = [x, middle].map(i64::from);
            let x = if self.tiling.lattice().is_sheared([x, y]) {
                x - x.signum() * x.abs().min(y.abs())
            } else {
                x
            };
            let tile =
                self.tiling.by_axis(self.tiling.unwrapped(self.eye, self.tiling.by_axis([x, y])));
            tile[0] + sense * slack * i64::from(self.is_hex())
        };
        let line = |y: i32| i64::from(self.eye[self.tiling.line_axis()]) + i64::from(y);
        let spans =
            self.tiling.by_axis([(along(min.x, -1), along(max.x, 1)), (line(min.y), line(max.y))]);
        let [columns, rows] = [0, 1].map(|axis| self.pieces(axis, spans[axis], map));
        rows.iter().all(|&(top, bottom)| {
            columns.iter().all(|&(left, right)| {
                let part = Bounds::new((left, top), (right, bottom));
                part.is_empty() || test(part)
            })
        })
    }

    /// The coordinates `first..=last` of one axis on the map: before a seam, and behind it.
    fn pieces(&self, axis: usize, (first, last): (i64, i64), map: Bounds) -> [(i32, i32); 2] {
        let (min, max) = (i64::from(map.min()[axis]), i64::from(map.max()[axis]));
        let start = self.tiling.wrapped(axis, first);
        let end = start + (last - first) + 1;
        let overhang = self.tiling.period(axis).map_or(min, |period| end - i64::from(period));
        [(start, end), (min, overhang.min(start))]
            .map(|(start, end)| (start.clamp(min, max) as i32, end.clamp(min, max) as i32))
    }
}

/// Where runs of offsets lie on a map. Each pair is a place along a line, and the line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lines {
    tiling: Tiling,
    axis: usize,
    eye: [i64; 2],
    min: [i64; 2],
    max: [i64; 2],
    /// By how much the next line, and the one after it, are shifted.
    stagger: [i64; 2],
}

impl Lines {
    /// Visits what lies on the map of `len` tiles from an offset on, round any seam: the first tile of
    /// each piece, how many come before it, and how many it has.
    #[inline(always)]
    pub fn visit_pieces(
        &self,
        along: i32,
        line: i32,
        len: u32,
        mut visit: impl FnMut(IVec2, u32, u32),
    ) {
        let (Self { tiling, axis, eye, min, max, stagger }, len, line) =
            (*self, i64::from(len), i64::from(line));
        let start = eye[0] + i64::from(along) + (line & 1) * stagger[0] + (line >> 1) * stagger[1];
        let (mut line, mut done) = (eye[1] + line, 0);
        let tile = |first: i64, line: i64| {
            IVec2::from(if axis == 0 { [first, line] } else { [line, first] }.map(|at| at as i32))
        };
        if (min[1]..max[1]).contains(&line) && min[0] <= start && start + len <= max[0] {
            return visit(tile(start, line), 0, len as u32);
        }
        if line < min[1] || line >= max[1] {
            line = tiling.wrapped(1 - axis, line);
        }
        while min[1] <= line && line < max[1] && done < len {
            let mut first = start + done;
            if first < min[0] || first >= max[0] {
                first = tiling.wrapped(axis, first);
                done += (min[0] - first).max(0);
                first = first.max(min[0]);
            }
            let count = (len - done).min(max[0] - first);
            if count <= 0 {
                break;
            }
            visit(tile(first, line), done as u32, count as u32);
            done += count;
        }
    }
}
