//! Collecting runs in any order and direction, and giving them back as sorted rows.

use alloc::vec::Vec;

use glam::IVec2;

use crate::bitmap::{Bitmap, ChunkKey};
use crate::bits::{Run, set_bits};
use crate::fov::view::{Strip, View};
use crate::map::delta;

/// Its coordinates count from an anchor, so that views from anywhere use the same few chunks, and
/// allocate nothing once those exist.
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
