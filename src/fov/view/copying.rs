//! Copying views out: into a game's `bool`s, or many at once into a chunk of a fog.

use glam::{IVec2, Vec2Swizzles};

use super::{NEAR_ROWS, Near, NearRows, View};
use crate::bitmap::{BitChunk, CHUNK_SIDE, ChunkKey};
use crate::bits::{Run, set_bits};
use crate::map::Bounds;

/// The bits of each byte.
static SPREAD: [[bool; 8]; 256] = {
    let (mut table, mut index) = ([[false; 8]; 256], 0);
    while index < 256 * 8 {
        table[index / 8][index % 8] = (index / 8) >> (index % 8) & 1 != 0;
        index += 1;
    }
    table
};

impl View {
    pub fn mark(&self, area: Bounds, tiles: &mut [bool]) {
        let width = area.width() as usize;
        self.near.with_rows(|near| mark_near(near, area, tiles));
        for section in self.sections() {
            for strip in section.strips.iter().filter(|strip| strip.bits != 0) {
                let run = section.run(strip).forwards();
                if run.step == IVec2::X {
                    mark_row(run, area, tiles);
                } else if let Some(Run { start, bits, .. }) = run.within(area) {
                    let tiles = &mut tiles[area.index_inside(start)..];
                    set_bits(bits).for_each(|bit| tiles[bit as usize * width] = true);
                }
            }
        }
    }
}

fn mark_near(near: &NearRows, area: Bounds, tiles: &mut [bool]) {
    // The near square is 45 tiles wide at most, which takes six groups of eight.
    let square =
        Bounds::new(near.corner, near.corner.saturating_add(IVec2::new(48, near.len as i32)));
    if square.width() == 48 && square.intersection(area) == square {
        let rows = tiles[area.index_inside(near.corner)..].chunks_mut(area.width() as usize);
        rows.zip(near.rows()).for_each(|(row, &bits)| mark_bytes(&mut row[..48], bits));
    } else {
        near.runs().for_each(|run| mark_row(run, area, tiles));
    }
}

#[inline(always)]
fn mark_row(run: Run, area: Bounds, tiles: &mut [bool]) {
    let Some(Run { start, bits, .. }) = run.within(area) else { return };
    let tiles = &mut tiles[area.index_inside(start)..];
    match tiles.get_mut(..64) {
        Some(row) => mark_bytes(row, bits),
        None => set_bits(bits).for_each(|bit| tiles[bit as usize] = true),
    }
}

/// Eight tiles at a time, which becomes one load, one `or` and one store.
#[inline(always)]
fn mark_bytes(row: &mut [bool], mut bits: u64) {
    /// A function of its own, since that tells the compiler that the two arrays do not overlap.
    #[inline]
    fn or(tiles: &mut [bool; 8], seen: &[bool; 8]) {
        tiles.iter_mut().zip(seen).for_each(|(tile, &is_seen)| *tile |= is_seen);
    }
    for tiles in row.as_chunks_mut().0 {
        // This exit also keeps the compiler from making vectors across the chunks, which is slow.
        if bits == 0 {
            break;
        }
        or(tiles, &SPREAD[bits as usize % 256]);
        bits >>= 8;
    }
}

/// How many views are fetched from memory at a time.
const VIEWS_AT_A_TIME: usize = 32;

/// Adds what `views` see of `area`, which lies in one chunk, to `chunk`. It may add more of what they
/// see in that chunk.
pub(in crate::fov) fn add_to_chunk<'a>(
    views: impl Iterator<Item = &'a View>,
    area: Bounds,
    chunk: &mut BitChunk,
) {
    let mut sum = ChunkSum { area, rows: [0; NEAR_ROWS + CHUNK_SIDE + NEAR_ROWS], columns: None };
    // A crowd's views do not fit in the cache. Reading a little of several before working on any lets
    // the CPU wait for them all at once.
    let mut fetched = [None; VIEWS_AT_A_TIME];
    let mut count = 0;
    views.for_each(|view| {
        fetched[count] = Some(view);
        if let Near::Rows(near) = &view.near {
            core::hint::black_box(near.rows[8] | near.rows[16]);
        }
        count += 1;
        if count == VIEWS_AT_A_TIME {
            sum.add_views(&fetched);
            count = 0;
        }
    });
    sum.add_views(&fetched[..count]);

    chunk.add_rows(IVec2::ZERO, &sum.rows[NEAR_ROWS..]);
    if let Some(columns) = sum.columns {
        chunk.add(&columns.transposed());
    }
}

struct ChunkSum {
    area: Bounds,
    /// With a margin above and below the chunk, no near square has to be cut off. Then the loop over
    /// its rows has the same length for all views, which makes it much quicker.
    rows: [u64; NEAR_ROWS + CHUNK_SIDE + NEAR_ROWS],
    /// With x and y swapped.
    columns: Option<BitChunk>,
}

impl ChunkSum {
    fn add_views(&mut self, views: &[Option<&View>]) {
        let origin = ChunkKey::of(self.area.min().extend(0)).origin();
        for view in views.iter().flatten() {
            view.near
                .with_rows(|near| self.add_rows(near.corner.wrapping_sub(origin), near.rows()));
            if view.strips.is_empty() {
                continue;
            }
            view.visit_strips(self.area, |run| {
                let start = run.start.wrapping_sub(origin);
                if run.step == IVec2::X {
                    self.add_rows(start, &[run.bits]);
                } else {
                    self.columns.get_or_insert_default().add_row(start.yx(), run.bits);
                }
            });
        }
    }

    /// Up to a near square's rows, from `start`, which counts from the chunk's origin.
    #[inline]
    fn add_rows(&mut self, start: IVec2, rows: &[u64]) {
        let first = start.y.wrapping_add(NEAR_ROWS as i32) as u32 as usize;
        if first < NEAR_ROWS + CHUNK_SIDE && start.x.unsigned_abs() < CHUNK_SIDE as u32 {
            let (left, right) = (start.x.max(0), (-start.x).max(0));
            for (sum, row) in self.rows[first..][..NEAR_ROWS].iter_mut().zip(rows) {
                *sum |= row << left >> right;
            }
        }
    }
}
