//! Putting a view together from what each eye sees, on any tiling. An [`Assembly`] turns places into tiles. Its
//! [`Canvas`] takes runs in any order, and gives them back as sorted rows.

use alloc::vec::Vec;

use glam::IVec2;

use crate::bitmap::{Bitmap, ChunkKey};
use crate::bits::{Run, bits_between, low_bits, set_bits};
use crate::fov::view::{Strip, View};
use crate::map::{Bounds, Lattice, delta};
use crate::sight::Sight;
use crate::sight::geometry::{HexRow, LocalFrame, MapLines};

#[derive(Debug, Default)]
pub(crate) struct Assembly {
    /// The tiles so far.
    pub canvas: Canvas,
    /// What one eye sees: tiles on a plane of squares, and otherwise places.
    pub part: View,
    /// Working memory for turning the octants of `part` into rows.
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

/// A set of tiles that is being collected. Its coordinates count from an anchor, so that views from anywhere use the
/// same few chunks, and allocate nothing once those exist.
#[derive(Debug, Default)]
pub(crate) struct Canvas {
    anchor: IVec2,
    rows: Bitmap,
    /// The runs along y that are not yet in `rows`, with x and y swapped.
    columns: Bitmap,
    has_columns: bool,
    sorted_slots: Vec<u32>,
}

impl Canvas {
    /// Empties it. Tiles near `centre` will share one chunk.
    pub fn reset(&mut self, centre: IVec2) {
        self.rows.erase();
        if core::mem::take(&mut self.has_columns) {
            self.columns.erase();
        }
        self.anchor = centre.saturating_sub(IVec2::splat(30));
    }

    pub fn add_view(&mut self, view: &View) {
        view.near.with_rows(|near| {
            let corner @ [x, y] = delta(self.anchor, near.corner);
            // The near square is as wide as it is high.
            let room = 0..=64 - near.len as i64;
            if near.len > 0 && room.contains(&x) && room.contains(&y) {
                let chunk = self.rows.get_or_default(ChunkKey::of_offset(corner, 0));
                chunk.add_rows(IVec2::new(x as i32, y as i32), near.rows());
            } else {
                near.runs().for_each(|run| self.add(run));
            }
        });
        view.visit_all_strips(|run| self.add(run));
    }

    #[inline(always)]
    pub fn add(&mut self, run: Run) {
        // The start of a run may have wrapped round `i32`, but its first tile has not.
        let Some(run) = run.trimmed() else { return };
        let [x, y] = delta(self.anchor, run.start);
        if run.step == IVec2::X {
            self.rows.add_row([x, y], 0, run.bits);
        } else {
            self.columns.add_row([y, x], 0, run.bits);
            self.has_columns = true;
        }
    }

    /// Turns all columns into rows.
    pub fn settle(&mut self) {
        if !core::mem::take(&mut self.has_columns) {
            return;
        }
        for (key, chunk) in self.columns.iter().filter(|(_, chunk)| !chunk.is_empty()) {
            self.rows
                .get_or_default(ChunkKey { x: key.y, y: key.x, ..key })
                .add(&chunk.transposed());
        }
        self.columns.erase();
    }

    /// The 64 tiles from `start` towards greater x, once it is settled.
    #[inline]
    pub fn row(&self, start: IVec2) -> u64 {
        self.rows.row(delta(self.anchor, start), 0)
    }

    /// Replaces `view` with the tiles here.
    pub fn copy_into(&mut self, view: &mut View) {
        self.settle();
        view.clear();
        let Self { anchor, rows, sorted_slots, .. } = self;
        sorted_slots.clear();
        sorted_slots.extend(rows.sorted_slots());
        for band in sorted_slots.chunk_by(|&a, &b| rows.in_slot(a).0.y == rows.in_slot(b).0.y) {
            let chunks = || band.iter().map(|&slot| rows.in_slot(slot));
            let used_rows = chunks().map(|(_, chunk)| chunk.used_rows());
            for y in set_bits(used_rows.fold(0, |all, used| all | used)) {
                for (key, chunk) in chunks() {
                    let start = anchor.wrapping_add(key.origin() + IVec2::Y * y as i32);
                    if let Some(run) = Run::row(start, chunk.0[y as usize]).trimmed() {
                        view.strips.push(Strip {
                            line: run.start.y,
                            first: run.start.x,
                            bits: run.bits,
                        });
                    }
                }
            }
        }
    }
}
