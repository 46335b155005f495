//! Making a view of what one eye of a batch has seen in its window.

use glam::IVec2;

use super::keep_cone;
use crate::bits::{Run, low_bits};
use crate::fov::read::{Window, WindowKind};
use crate::fov::request::ViewRequest;
use crate::fov::view::{MAX_LINES, Strip, View, WindowStack};
use crate::map::Bounds;
use crate::sight::Sight;
use crate::sight::geometry::{LocalFrame, MapLines};
use crate::sight::read::DynMap;

/// What one eye of a batch sees.
pub(in crate::fov) struct SeenWindow<'a> {
    pub window: &'a Window,
    /// The upright stack of the places seen, and which of its views this is.
    pub stack: &'a WindowStack,
    pub index: usize,
    pub depth: usize,
}

impl SeenWindow<'_> {
    /// Replaces `view` with its tiles.
    #[inline(always)]
    pub fn write(&self, map: &DynMap<'_>, request: &mut ViewRequest<'_>, view: &mut View) {
        let sight = request.sight;
        if let Some(reach) = &mut request.reach {
            self.report_reach(map, sight, *reach);
        }
        view.clear();
        if self.window.kind == WindowKind::Unrolled {
            return self.write_unrolled(map, sight, view);
        }
        if 2 * self.depth < MAX_LINES {
            self.write_near_square(view);
        } else {
            self.write_strips(view);
        }
        if sight.cone.is_some() {
            keep_cone(sight, self.window.eye, view);
        }
    }

    /// Tells `reach` of areas that hold every tile whose change could change the view.
    #[inline]
    fn report_reach(&self, map: &DynMap<'_>, sight: &Sight, reach: &mut dyn FnMut(Bounds)) {
        let Window { eye, area, kind } = *self.window;
        if kind != WindowKind::Unrolled {
            return reach(area.moved(eye));
        }
        let terrain = sight.rays_from(map, eye).terrain;
        terrain.all_parts(terrain.extent(sight.radius()), |part| {
            reach(part);
            true
        });
    }

    /// The rows of the window's area, each with its first offset in bit 0.
    #[inline]
    fn rows_of_area(&self) -> impl ExactSizeIterator<Item = u64> {
        let area = self.window.area;
        let corner = area.min() + self.depth as i32;
        let columns = low_bits(area.width());
        let lines = corner.y as usize..corner.y as usize + area.height() as usize;
        lines.map(move |y| self.stack.row(self.index, y) >> corner.x & columns)
    }

    /// The whole window becomes the view's near square.
    #[inline]
    fn write_near_square(&self, view: &mut View) {
        let Window { eye, area, .. } = *self.window;
        let (min, side) = (area.min() + self.depth as i32, 2 * self.depth + 1);
        self.stack.copy_window(self.index, low_bits(area.width()) << min.x, &mut view.near);
        view.corner = eye.wrapping_sub(IVec2::splat(self.depth as i32));
        view.near_len = side;
        if (area.height() as usize) < side {
            view.near[..min.y as usize].fill(0);
            view.near[min.y as usize + area.height() as usize..side].fill(0);
        }
    }

    fn write_strips(&self, view: &mut View) {
        let Window { eye, area, .. } = *self.window;
        let (min, max) = (area.min() + self.depth as i32, area.max() + self.depth as i32);
        let columns = low_bits(area.width()) << min.x;
        // Empty rows at either end are left out.
        let rows = || self.stack.wide_rows(self.index, min.y as usize..max.y as usize);
        let first = rows().position(|row| row & columns != 0).unwrap_or(0);
        let last = rows().rposition(|row| row & columns != 0).unwrap_or(0);
        let corner = eye + area.min();
        let rows =
            self.stack.wide_rows(self.index, min.y as usize + first..min.y as usize + last + 1);
        view.strips.extend(rows.enumerate().map(|(y, row)| Strip {
            line: corner.y + (first + y) as i32,
            first: corner.x,
            bits: (row & columns) >> min.x,
        }));
        view.row_strips = view.strips.len();
    }

    #[inline(never)]
    fn write_unrolled(&self, map: &DynMap<'_>, sight: &Sight, view: &mut View) {
        let Window { eye, area, .. } = *self.window;
        let frame = LocalFrame { eye, tiling: map.tiling };
        let axis = frame.row_axis();
        let lines = MapLines::new(&frame, axis, map.bounds);
        let axial = |way: IVec2| map.tiling.by_axis(way.to_array()).into();
        for (y, bits) in (area.min().y..).zip(self.rows_of_area()).filter(|&(_, bits)| bits != 0) {
            let offsets = Run { start: axial(area.min().with_y(y)), step: axial(IVec2::X), bits };
            let bits = sight.bits_in_cone(map.tiling.lattice(), offsets);
            lines.visit_pieces(area.min().x, y, area.width(), |piece| {
                let bits = bits >> piece.skipped & low_bits(piece.len);
                view.strips.push(Strip {
                    line: piece.start[1 - axis],
                    first: piece.start[axis],
                    bits,
                });
            });
        }
        if map.tiling.wrap().is_some() {
            view.strips.sort_unstable_by_key(|strip| (strip.line, strip.first));
        }
        view.row_strips = if axis == 0 { view.strips.len() } else { 0 };
    }
}
