//! The view of a large body: the union of its tiles' views.

use glam::IVec2;

use super::{Fov, far};
use crate::bits::{Run, bits_between};
use crate::{Sight, TileMap, sight::Quadrant};

impl Fov {
    /// `cast_eye` fills a view from one tile.
    #[cold]
    pub(super) fn cast_body(
        &mut self,
        map: &(impl TileMap + ?Sized),
        sight: &Sight,
        viewer: IVec2,
        cast_eye: impl Fn(&mut Self, IVec2),
    ) {
        let mut eyes = sight.eyes(viewer, map.bounds());
        let Some(first) = eyes.next() else { return self.clear() };
        cast_eye(self, first);
        let mut part = self.part.take().unwrap_or_default();
        for eye in eyes {
            cast_eye(&mut part, eye);
            for run in (0..).map_while(|index| part.run(index)) {
                self.add(Run { start: run.start.wrapping_sub(self.origin), ..run });
            }
            far::normalise(&mut self.far);
            self.reach = self.reach.hull(part.reach);
        }
        self.part = Some(part);
    }

    /// Adds a run of offsets, leaving `far` out of order.
    fn add(&mut self, run: Run) {
        let run = self.near.add_row(run);
        if run.bits == 0 {
            return;
        }
        let wide = |offset: IVec2| offset.to_array().map(i64::from);
        // What falls in a far row that lies the same way goes in as words, and the rest one by one.
        let (quadrant, depth, _) = Quadrant::locate(wide(run.start * run.step.perp().abs()));
        let first = run.start.dot(run.step);
        let is_far = depth > self.near.depth.into();
        let inside = bits_between(1 - depth as i32 - first, depth as i32 - 1 - first);
        let whole = if is_far { run.bits & inside } else { 0 };

        if whole != 0 {
            far::append(&mut self.far, quadrant, depth as i32, first, whole);
        }
        for offset in (Run { bits: run.bits & !whole, ..run }).map(wide) {
            if let Some((row, bit)) = self.near.place_of(offset) {
                self.near.rows[row] |= bit;
            } else {
                let (quadrant, depth, column) = Quadrant::locate(offset);
                far::append(&mut self.far, quadrant, depth as i32, column as i32, 1);
            }
        }
    }
}
