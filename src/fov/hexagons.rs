//! A small view on plain hexagons, away from seams.
//!
//! There the places near the eye all lie in one square of the map's coordinates. So each row of places is a line of
//! that square with a gap put into it, and is read and written with a few shifts.

use core::ops::Range;

use glam::IVec2;

use super::cast::cast_plain;
use super::caster::ViewRequest;
use super::view::{FOLDED_DEPTH, MAX_LINES, OctantLines, View, fold, transpose, unfold};
use crate::bits::{bits_below, bits_between};
use crate::map::Bounds;
use crate::sight::read::{DynMap, Raster};

pub(super) struct HexSquare {
    eye: IVec2,
    /// 8 or 16.
    depth: i32,
    /// The axis of the map along which rows of places run.
    axis: usize,
    /// The part of the square that is on the map.
    tiles: Bounds,
    /// How far the first and the second line after the eye's are shifted along themselves.
    stagger: [i32; 2],
}

impl HexSquare {
    /// `None` unless the view is of this kind.
    #[inline]
    pub fn of(map: &DynMap<'_>, request: &ViewRequest<'_>) -> Option<Self> {
        let (sight, eye, tiling) = (request.sight, request.viewer, map.tiling);
        let is_usual = sight.cone.is_none() && !sight.is_unobstructed();
        if !(tiling.hex_layout().is_some() && sight.radius() as usize <= FOLDED_DEPTH && is_usual) {
            return None;
        }
        let (depth, axis) = (if sight.radius() <= 8 { 8 } else { 16 }, 1 - tiling.line_axis());
        let square = Bounds::around(eye, depth);
        let tiles = square.intersection(map.bounds);
        // At the ends of `i32` the square is cut short.
        let is_whole = square.width().min(square.height()) == 2 * depth + 1;
        let is_plain = || map.plain.is_some() || map.reader.is_area_plain(tiles);
        let shift_of = |line: i64| {
            (tiling.unwrapped(eye, tiling.by_axis([0, line]))[axis] - i64::from(eye[axis])) as i32
        };
        (is_whole && (tiles == square || tiling.wrap().is_none()) && is_plain()).then(|| Self {
            eye,
            depth: depth as i32,
            axis,
            tiles,
            stagger: [shift_of(1), shift_of(2)],
        })
    }

    /// Fills `view` with the tiles seen.
    #[inline(never)]
    pub fn cast(&self, map: &DynMap<'_>, request: &mut ViewRequest<'_>, view: &mut View) {
        view.clear_strips();
        let (near, radius) = (view.near.rows_mut(), request.sight.radius() as usize);
        (near.corner, near.len) = (self.eye - self.depth, 2 * self.depth as usize + 1);
        let rows = near.rows.first_chunk_mut().expect("it holds a square");
        if self.depth == 8 {
            self.cast_rows::<8>(map, radius, rows)
        } else {
            self.cast_rows::<16>(map, radius, rows)
        }
        if let Some(reach) = &mut request.reach {
            reach(Bounds::around(self.eye, radius as u32).intersection(self.tiles));
        }
    }

    #[inline(always)]
    fn cast_rows<const N: usize>(
        &self,
        map: &DynMap<'_>,
        radius: usize,
        rows: &mut [u64; MAX_LINES],
    ) {
        let mut lines = OctantLines::default();
        self.read::<N>(map, rows);
        fold::<N>(rows, &mut lines);
        // The corners of the large square do not fit in a line. All rays to them come through the places before them.
        let inner_corners = 1 << 1 | 1 << 31;
        let clear_corners = if radius == 16 {
            [!rows[1], !rows[31]].map(|row| row & inner_corners)
        } else {
            [0; 2]
        };
        let depth = cast_plain(&mut lines[..radius], false, None);
        unfold::<N>(&lines[..depth], rows);
        if radius == 16 {
            let outward = |corners: u64| (corners >> 1 & 1) | (corners >> 31 << 32);
            rows[0] |= outward(rows[1] & clear_corners[0]);
            rows[32] |= outward(rows[31] & clear_corners[1]);
        }
        self.write::<N>(rows);
        if self.axis == 1 {
            transpose::<N>(rows);
        }
    }

    /// The lines of the square that are on the map, and the first and the last of their bits that are.
    #[inline(always)]
    fn on_map(&self) -> (Range<usize>, i32, i32) {
        let (min, max) =
            (self.tiles.min() - self.eye + self.depth, self.tiles.max() - self.eye + self.depth);
        (
            min[1 - self.axis] as usize..max[1 - self.axis] as usize,
            min[self.axis],
            max[self.axis] - 1,
        )
    }

    /// Replaces each row with what `change` makes of it. `change` is also given three bit numbers for the row's
    /// middle tile: in the map's line, in the row of places before the gap, and in that row behind the gap.
    #[inline(always)]
    fn for_rows<const N: usize>(
        &self,
        rows: &mut [u64; MAX_LINES],
        change: impl Fn(u64, [u32; 3]) -> u64,
    ) {
        let middle = N as u32;
        rows[N] = change(rows[N], [middle; 3]);
        for y in 1..=N as i32 {
            let tile = |y: i32| {
                middle.wrapping_add_signed((y & 1) * self.stagger[0] + (y >> 1) * self.stagger[1])
            };
            let (below, above) = (N + y as usize, N - y as usize);
            rows[below] = change(rows[below], [tile(y), middle, below as u32]);
            rows[above] = change(rows[above], [tile(-y), above as u32, middle]);
        }
    }

    /// Fills `rows` with the opaque places. A place that is no tile counts as opaque.
    #[inline(always)]
    fn read<const N: usize>(&self, map: &DynMap<'_>, rows: &mut [u64; MAX_LINES]) {
        let (lines, first, last) = self.on_map();
        let (next_line, len) = (IVec2::AXES[1 - self.axis], (last - first + 1) as u32);
        map.reader.read_opaque(
            Raster { start: self.tiles.min(), next_line, len },
            &mut rows[lines.clone()],
        );
        if self.tiles.area() < ((2 * N + 1) * (2 * N + 1)) as u64 {
            for (line, row) in rows.iter_mut().enumerate() {
                *row = if lines.contains(&line) {
                    *row << first | !bits_between(first, last)
                } else {
                    u64::MAX
                };
            }
        }
        self.for_rows::<N>(rows, |opaque, [tile, left, right]| {
            let (before, behind) = (!opaque & bits_below(tile + 1), !opaque >> tile);
            !(before >> (tile - left) | behind << right)
        });
    }

    /// Turns the places that are seen into tiles.
    #[inline(always)]
    fn write<const N: usize>(&self, rows: &mut [u64; MAX_LINES]) {
        let (lines, first, last) = self.on_map();
        let on_map = bits_between(first, last);
        self.for_rows::<N>(rows, |seen, [tile, left, right]| {
            let (before, behind) = (seen & bits_below(left + 1), seen >> right & !1);
            (before << (tile - left) | behind << tile) & on_map
        });
        if lines.len() <= 2 * N {
            rows[..lines.start].fill(0);
            rows[lines.end..].fill(0);
        }
    }
}
