//! Putting a view together from what each eye sees: the way from places back to a map's tiles.

use glam::IVec2;

use super::Caster;
use super::caster::Request;
use super::view::{Canvas, View};
use crate::bits::{Run, bits_between, low_bits};
use crate::map::{Bounds, Lattice, TileMap};
use crate::sight::{Frame, Outlook, Sight};

#[derive(Debug, Default)]
pub(super) struct Builder {
    /// The tiles so far.
    pub canvas: Canvas,
    /// What one eye sees.
    part: View,
    /// Turns the columns of that into rows.
    spare: Canvas,
}

impl Builder {
    /// Returns `false` if the view is too large.
    pub fn build<M: TileMap + ?Sized>(
        &mut self,
        caster: &mut Caster,
        request: &mut Request<'_, '_, M>,
        view: &mut View,
    ) -> bool {
        self.canvas.reset(request.viewer);
        let fits = self.add_body(caster, request);
        if fits {
            self.canvas.copy_into(view);
        }
        fits
    }

    /// Adds what one eye on the map sees, and returns the number of its runs; `None` if too many.
    pub fn add_eye<M: TileMap + ?Sized>(
        &mut self,
        caster: &mut Caster,
        request: &mut Request<'_, '_, M>,
        eye: IVec2,
    ) -> Option<usize> {
        let outlook = Outlook::new(request.map, request.sight, eye);
        let frame = outlook.chart.frame;
        self.part.clear();
        let origin = if frame.is_direct() { eye } else { IVec2::ZERO };
        caster.cast_eye(request, outlook, origin, &mut self.part).then_some(())?;
        if frame.is_direct() {
            self.canvas.add_view(&self.part);
        } else {
            self.add_places(frame, request.sight, request.map.bounds());
        }
        Some(self.part.near_len + self.part.strips.len())
    }

    fn add_places(&mut self, frame: Frame, sight: &Sight, map: Bounds) {
        if frame.is_hex() && self.part.row_strips < self.part.strips.len() {
            self.spare.reset(IVec2::ZERO);
            self.spare.add_view(&self.part);
            self.spare.copy_into(&mut self.part);
        }
        let Self { canvas, part, .. } = self;
        let axis = 1 - frame.tiling.line_axis();
        let (rows, columns) = (frame.lines(axis, map), frame.lines(1 - axis, map));
        let is_cut = frame.is_hex() && (sight.cone.is_some() || frame.tiling.wrap().is_some());
        for run in part.runs_from(0) {
            let is_row = run.step == IVec2::X;
            let mut run = if frame.is_hex() { unsheared(run) } else { run };
            if is_cut {
                run.bits = hex_bits_seen(frame, sight, run);
            }
            let Some(Run { start, bits, .. }) = run.trimmed() else { continue };
            let (lines, along, line) =
                if is_row { (&rows, start.x, start.y) } else { (&columns, start.y, start.x) };
            let step = if is_row == (axis == 0) { IVec2::X } else { IVec2::Y };
            lines.visit_pieces(along, line, bits.ilog2() + 1, |start, skipped, count| {
                canvas.add(Run { start, step, bits: bits >> skipped & low_bits(count) });
            });
        }
    }
}

/// A row of a hexagon's chart without its gap.
#[inline(always)]
fn unsheared(Run { start, bits, .. }: Run) -> Run {
    let (end, resumes) = (start.y.min(0) - start.x, start.y.max(0) - start.x);
    let (before, behind) = (bits & bits_between(0, end), bits & bits_between(resumes + 1, 63));
    if end < 0 {
        return Run::row(start - IVec2::X * start.y.max(0), behind);
    }
    Run::row(
        start - IVec2::X * start.y.min(0),
        before | behind.unbounded_shr(start.y.unsigned_abs()),
    )
}

/// The bits of such a row that are in the cone, and at most half-way round the world.
fn hex_bits_seen(frame: Frame, sight: &Sight, Run { start, bits, .. }: Run) -> u64 {
    let (first, last) = frame.tiling.nearest_in_line(start.y.into()).unwrap_or((1, 0));
    let [first, last] = [first, last].map(|end| (end - i64::from(start.x)).clamp(-1, 64) as i32);
    let [start, step] = [start, IVec2::X].map(|way| frame.tiling.by_axis(way.to_array()).into());
    sight.cone_bits(Lattice::Hex, Run { start, step, bits: bits & bits_between(first, last) })
}
