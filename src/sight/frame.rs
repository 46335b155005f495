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
        self.tiling.is_plain()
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

    /// Visits what lies on `map` of `len` tiles along one of its axes, from an offset on and round
    /// any seam: the first tile of each piece, how many come before it, and how many it has.
    #[inline(always)]
    pub fn visit_pieces(
        &self,
        offset: IVec2,
        axis: usize,
        len: u32,
        map: Bounds,
        mut visit: impl FnMut(IVec2, u32, u32),
    ) {
        let in_order = |[a, b]: [i64; 2]| if axis == 0 { [a, b] } else { [b, a] };
        let [start, line] =
            in_order(self.tiling.unwrapped(self.eye, offset.to_array().map(i64::from)));
        let [[min, first_line], [max, end_line]] =
            [map.min(), map.max()].map(|end| in_order(end.to_array().map(i64::from)));
        let (line, len, mut done) = (self.tiling.wrapped(1 - axis, line), i64::from(len), 0);
        while (first_line..end_line).contains(&line) && done < len {
            let first = self.tiling.wrapped(axis, start + done);
            done += (min - first).max(0);
            let count = (len - done).min(max - first.max(min));
            if count <= 0 {
                break;
            }
            visit(
                in_order([first.max(min), line]).map(|way| way as i32).into(),
                done as u32,
                count as u32,
            );
            done += count;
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
