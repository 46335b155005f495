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
        let mut add_offsets = |run: Run| {
            let Some(Run { start, step, bits }) = run.trimmed() else { return };
            let len = u64::BITS - bits.leading_zeros();
            frame.visit_pieces(
                start,
                usize::from(step == IVec2::Y),
                len,
                map,
                |start, skipped, count| {
                    self.canvas.add(Run { start, step, bits: bits >> skipped & low_bits(count) });
                },
            );
        };
        for run in self.part.runs_from(0).filter(|run| run.bits != 0) {
            if frame.is_hex() {
                unsheared(run)
                    .into_iter()
                    .for_each(|row| add_offsets(seen_offsets(frame, sight, row)));
            } else {
                add_offsets(run);
            }
        }
    }
}

/// A row of a hexagon's chart without its gap: the part on either side, as one if that fits a word.
#[inline]
fn unsheared(Run { start, bits, .. }: Run) -> [Run; 2] {
    let (end, resumes) = (start.y.min(0) - start.x, start.y.max(0) - start.x);
    let (before, behind) = (bits & bits_between(0, end), bits & bits_between(resumes + 1, 63));
    let first = start + IVec2::X * (-start.y).max(0);
    let closed = start.y.abs().min(resumes).max(0);
    let rest = behind.unbounded_shr(closed as u32);
    if before == 0 {
        [Run::default(), Run::row(start - IVec2::X * start.y.max(0), behind)]
    } else {
        [Run::row(first, before | rest), Run::default()]
    }
}

/// A row without its gap as axial offsets, cut to the cone and to half-way round the world.
#[inline]
fn seen_offsets(frame: Frame, sight: &Sight, Run { start, bits, .. }: Run) -> Run {
    let (first, last) = frame.tiling.nearest_in_line(start.y.into()).unwrap_or((1, 0));
    let [first, last] = [first, last].map(|end| (end - i64::from(start.x)).clamp(-1, 64) as i32);
    let [start, step] = [start, IVec2::X].map(|way| frame.tiling.by_axis(way.to_array()).into());
    let run = Run { start, step, bits: bits & bits_between(first, last) };
    Run { bits: sight.cone_bits(Lattice::Hex, run), ..run }
}
