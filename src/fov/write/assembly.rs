//! Putting a view together from what each eye sees, on any tiling.

use glam::IVec2;

use super::Canvas;
use crate::bits::{Run, bits_between, low_bits};
use crate::fov::view::View;
use crate::map::{Bounds, Lattice};
use crate::sight::Sight;
use crate::sight::geometry::{HexRow, LocalFrame, MapLines};

#[derive(Debug, Default)]
pub(crate) struct Assembly {
    /// The tiles so far.
    pub canvas: Canvas,
    /// What one eye sees: tiles if its frame is direct, and otherwise places.
    pub part: View,
    /// Turns the columns of that into rows.
    spare: Canvas,
}

impl Assembly {
    /// Adds `part`, which was cast in `frame`, to the canvas.
    pub fn add_part(&mut self, frame: &LocalFrame, sight: &Sight, map: Bounds) {
        if frame.is_direct() {
            self.canvas.add_view(&self.part);
        } else if frame.is_hex() {
            self.add_hexagons(frame, sight, map);
        } else {
            self.add_across_seams(frame, map);
        }
    }

    fn add_across_seams(&mut self, frame: &LocalFrame, map: Bounds) {
        let (rows, columns) = (MapLines::new(frame, 0, map), MapLines::new(frame, 1, map));
        self.part.visit_all_runs(|run| {
            let Some(run) = run.trimmed() else { return };
            if run.step == IVec2::X {
                add_line(&mut self.canvas, &rows, run.start.x, run.start.y, run.bits);
            } else {
                add_line(&mut self.canvas, &columns, run.start.y, run.start.x, run.bits);
            }
        });
    }

    fn add_hexagons(&mut self, frame: &LocalFrame, sight: &Sight, map: Bounds) {
        // Only rows of places are lines of the map.
        if !self.part.is_in_rows() {
            self.spare.reset(IVec2::ZERO);
            self.spare.add_view(&self.part);
            self.spare.copy_into(&mut self.part);
        }
        let lines = MapLines::new(frame, frame.row_axis(), map);
        let must_be_cut = sight.cone.is_some() || frame.tiling.wrap().is_some();
        self.part.visit_all_runs(|places| {
            let mut run = HexRow::without_gap(places);
            if must_be_cut {
                run.bits = hex_bits_seen(frame, sight, run);
            }
            if let Some(run) = run.trimmed() {
                add_line(&mut self.canvas, &lines, run.start.x, run.start.y, run.bits);
            }
        });
    }
}

/// Adds what lies on the map of some tiles of a line, from the offset `along` on.
#[inline(always)]
fn add_line(canvas: &mut Canvas, lines: &MapLines, along: i32, line: i32, bits: u64) {
    lines.visit_pieces(
        along,
        line,
        bits.ilog2() + 1,
        #[inline(always)]
        |piece| {
            let bits = bits >> piece.skipped & low_bits(piece.len);
            canvas.add(Run { start: piece.start, step: lines.step(), bits });
        },
    );
}

/// The bits of a row of hexagons that are in the cone, and at most half-way round the world.
fn hex_bits_seen(frame: &LocalFrame, sight: &Sight, row: Run) -> u64 {
    let Some((first, last)) = frame.tiling.nearest_in_line(row.start.y.into()) else { return 0 };
    let bit_of = |offset: i64| (offset - i64::from(row.start.x)).clamp(-1, 64) as i32;
    let bits = row.bits & bits_between(bit_of(first), bit_of(last));
    let axial = |way: IVec2| frame.tiling.by_axis(way.to_array()).into();
    sight.bits_in_cone(Lattice::Hex, Run { start: axial(row.start), step: axial(IVec2::X), bits })
}
