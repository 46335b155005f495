//! A sparse bitmap that takes runs in any order and direction, and gives them back as sorted rows.

use alloc::vec::Vec;

use glam::IVec2;

use super::{Strip, View};
use crate::bits::{Run, low_bits, set_bits, transpose};
use crate::map::delta;

/// The row and column of a page, and whether its words are columns.
type Key = (i32, i32, bool);

/// 64 by 64 tiles.
#[derive(Debug)]
struct Page {
    key: Key,
    /// Its place in the table.
    slot: usize,
    /// A bit for each word that may not be zero.
    used: u64,
    words: [u64; 64],
}

/// Unlike a map from `alloc`, it allocates nothing when it is used again.
#[derive(Debug, Default)]
pub(in crate::fov) struct Canvas {
    /// The first tile of page (0, 0).
    anchor: IVec2,
    /// Those from `len` on are blank.
    pages: Vec<Page>,
    len: usize,
    /// By the hash of its key, and then in the next free slot: one more than the index of each page.
    table: Vec<u32>,
    /// The index of the page that was used last.
    recent: usize,
    order: Vec<u32>,
}

impl Canvas {
    /// Empties it. Tiles near `centre` will share one page.
    pub fn reset(&mut self, centre: IVec2) {
        for page in &mut self.pages[..self.len] {
            set_bits(core::mem::take(&mut page.used))
                .for_each(|word| page.words[word as usize] = 0);
            self.table[page.slot] = 0;
        }
        (self.len, self.anchor) = (0, centre.saturating_sub(IVec2::splat(30)));
    }

    pub fn add_view(&mut self, view: &View) {
        let ([x, y], rows) = (delta(self.anchor, view.corner), view.near());
        // The near square is as wide as it is high.
        let room = 0..=64 - rows.len() as i64;
        let is_on_one_page = !rows.is_empty() && room.contains(&x) && room.contains(&y);
        if is_on_one_page {
            let page = self.page((0, 0, false));
            page.used |= low_bits(rows.len() as u32) << y;
            page.words[y as usize..].iter_mut().zip(rows).for_each(|(word, row)| *word |= row << x);
        }
        view.runs_from(if is_on_one_page { rows.len() } else { 0 }).for_each(|run| self.add(run));
    }

    #[inline(always)]
    pub fn add(&mut self, run: Run) {
        let Some(run) = run.trimmed() else { return };
        let ([x, y], is_column) = (delta(self.anchor, run.start), run.step == IVec2::Y);
        let (line, first) = if is_column { (x, y) } else { (y, x) };
        let mut add_word = |bits: u64, first: i64| {
            let (x, y) = if is_column { (line, first) } else { (first, line) };
            let page = self.page(((y >> 6) as i32, (x >> 6) as i32, is_column));
            page.used |= 1 << (line & 63);
            page.words[line as usize & 63] |= bits;
        };
        let low = run.bits << (first & 63);
        let high = run.bits.rotate_left(first as u32 & 63) ^ low;
        add_word(low, first);
        if high != 0 {
            add_word(high, first + 64);
        }
    }

    /// Turns all columns into rows.
    pub fn settle(&mut self) {
        for index in 0..self.len {
            let Page { key: (y, x, true), used: 1.., .. } = self.pages[index] else { continue };
            self.pages[index].used = 0;
            let mut words = core::mem::replace(&mut self.pages[index].words, [0; 64]);
            transpose(&mut words);
            let page = self.page((y, x, false));
            for (row, (word, added)) in page.words.iter_mut().zip(words).enumerate() {
                *word |= added;
                page.used |= u64::from(added != 0) << row;
            }
        }
    }

    /// The 64 tiles from `start` towards greater x, once it is settled.
    pub fn row(&self, start: IVec2) -> u64 {
        let [x, y] = delta(self.anchor, start);
        let word = |x: i64| {
            let found = self.find(((y >> 6) as i32, (x >> 6) as i32, false));
            u128::from(found.map_or(0, |index| self.pages[index].words[y as usize & 63]))
        };
        ((word(x + 64) << 64 | word(x)) >> (x & 63)) as u64
    }

    /// Replaces `view` with the tiles here.
    pub fn copy_into(&mut self, view: &mut View) {
        self.settle();
        view.clear();
        let Self { anchor, pages, order, .. } = self;
        order.clear();
        order.extend((0..self.len as u32).filter(|&index| pages[index as usize].used != 0));
        order.sort_unstable_by_key(|&index| pages[index as usize].key);
        for band in order.chunk_by(|&a, &b| pages[a as usize].key.0 == pages[b as usize].key.0) {
            let band = band.iter().map(|&index| &pages[index as usize]);
            for row in set_bits(band.clone().fold(0, |used, page| used | page.used)) {
                for page in band.clone().filter(|page| page.words[row as usize] != 0) {
                    let (bits, at) = (page.words[row as usize], IVec2::new(page.key.1, page.key.0));
                    let within = IVec2::new(bits.trailing_zeros() as i32, row as i32);
                    let tile = anchor.wrapping_add(at.wrapping_mul(IVec2::splat(64)) + within);
                    view.strips.push(Strip { line: tile.y, first: tile.x, bits: bits >> within.x });
                }
            }
        }
        view.row_strips = view.strips.len();
    }

    /// The index of a page, or else the slot where it belongs.
    #[inline]
    fn find(&self, key: Key) -> Result<usize, usize> {
        let hash = (key.0 as usize)
            .wrapping_mul(0x9e37_79b1)
            .wrapping_add(key.1 as usize)
            .wrapping_mul(0x85eb_ca6b);
        let mut slot = (hash >> 12) + usize::from(key.2);
        loop {
            slot &= self.table.len().wrapping_sub(1);
            match self.table.get(slot).and_then(|&entry| (entry as usize).checked_sub(1)) {
                None => return Err(slot),
                Some(index) if self.pages[index].key == key => return Ok(index),
                Some(_) => slot += 1,
            }
        }
    }

    #[inline(always)]
    fn page(&mut self, key: Key) -> &mut Page {
        if self.pages[..self.len].get(self.recent).is_none_or(|page| page.key != key) {
            self.recent = self.find(key).unwrap_or_else(|_| self.add_page(key));
        }
        &mut self.pages[self.recent]
    }

    #[inline(never)]
    fn add_page(&mut self, key: Key) -> usize {
        if self.len == self.pages.len() {
            self.pages.push(Page { key, slot: 0, used: 0, words: [0; 64] });
        }
        self.pages[self.len].key = key;
        self.len += 1;
        let is_crowded = 2 * self.len > self.table.len();
        if is_crowded {
            self.table = alloc::vec![0; (4 * self.len).next_power_of_two().max(64)];
        }
        for index in if is_crowded { 0 } else { self.len - 1 }..self.len {
            let (Ok(slot) | Err(slot)) = self.find(self.pages[index].key);
            (self.table[slot], self.pages[index].slot) = (index as u32 + 1, slot);
        }
        self.len - 1
    }
}
