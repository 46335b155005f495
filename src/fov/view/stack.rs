//! The windows of a batch of views, turned so that each place has a bit for each view.
//!
//! ```text
//!   a block, as it is filled            the same block, transposed
//!   view 0:  row 0 | row 1 | row 2      place 0 of row 0:  view 0, view 1, view 2, ...
//!   view 1:  row 0 | row 1 | row 2      place 1 of row 0:  view 0, view 1, view 2, ...
//! ```

use alloc::vec::Vec;
use core::array::from_fn;
use core::ops::{BitAnd, BitOr, Not, Range};

use glam::IVec2;

use super::{MAX_LINES, Plane};
use crate::bits::transpose;

/// The most views in a batch: as many as one vector register has bits, on every CPU.
pub(in crate::fov) const BATCH_LEN: usize = 128;

/// Rows would fit in a word up to depth 31. But a batch reads whole windows, while a single view reads
/// only as far as its rays get. In a dungeon on a game's own map, deeper windows lose by that.
pub(in crate::fov) const MAX_WINDOW_DEPTH: usize = 24;

/// The window of one view. In a window of depth `n`, the offset (x, y) is bit `x + n` of row `y + n`.
pub(in crate::fov) type WindowRows = [u64; 64];

/// One bit for each view of a batch: view `i` is bit `i / 2` of word `i % 2`. With four words, it
/// holds two such sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::fov) struct ViewBits<const WORDS: usize = 2>(pub [u64; WORDS]);

impl<const WORDS: usize> ViewBits<WORDS> {
    pub const NONE: Self = Self([0; WORDS]);
    pub const ALL: Self = Self([u64::MAX; WORDS]);
}

impl ViewBits {
    #[inline]
    pub fn insert(&mut self, view: usize) {
        self.0[view % 2] |= 1 << (view / 2);
    }
}

impl Default for ViewBits {
    fn default() -> Self {
        Self::NONE
    }
}

impl<const WORDS: usize> BitOr for ViewBits<WORDS> {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(from_fn(|i| self.0[i] | other.0[i]))
    }
}

impl<const WORDS: usize> BitAnd for ViewBits<WORDS> {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(from_fn(|i| self.0[i] & other.0[i]))
    }
}

impl<const WORDS: usize> Not for ViewBits<WORDS> {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(from_fn(|i| !self.0[i]))
    }
}

/// 64 pairs of words, and some that are not used. Without those, the words of one view would all
/// compete for the same few lines of the cache.
type StackBlock = [[u64; 2]; BLOCK_LEN];

const BLOCK_LEN: usize = 68;

/// One plane of all windows of a batch. It is either *upright*, with a word for each view in each
/// block, or *turned*, with [`ViewBits`] for each place.
#[derive(Debug, Default)]
pub(in crate::fov) struct WindowStack {
    depth: usize,
    /// As many as fit, from 1 to 4. Each row then takes `64 / rows_per_word` bits.
    rows_per_word: usize,
    blocks: Vec<StackBlock>,
}

impl WindowStack {
    /// Makes room for windows of this depth. What they hold is stale.
    pub fn resize(&mut self, depth: usize) {
        let side = 2 * depth + 1;
        self.depth = depth;
        self.rows_per_word = (64 / side).min(4);
        self.blocks.resize(side.div_ceil(self.rows_per_word), [[0; 2]; BLOCK_LEN]);
    }

    pub fn clear(&mut self) {
        self.blocks.fill([[0; 2]; BLOCK_LEN]);
    }

    /// From upright to turned, or back.
    pub fn turn(&mut self) {
        for block in &mut self.blocks {
            let words = block.as_flattened_mut().first_chunk_mut::<BATCH_LEN>();
            transpose(words.expect("a block has a word for each view"));
        }
    }

    /// Upright: stores the window of one view. No row has bits beyond the window's side.
    #[inline]
    pub fn set_window(&mut self, view: usize, rows: &WindowRows) {
        match self.rows_per_word {
            1 => self.pack::<1>(view, rows),
            2 => self.pack::<2>(view, rows),
            3 => self.pack::<3>(view, rows),
            _ => self.pack::<4>(view, rows),
        }
    }

    #[inline]
    fn pack<const ROWS: usize>(&mut self, view: usize, rows: &WindowRows) {
        for (block, rows) in self.blocks.iter_mut().zip(rows.as_chunks::<ROWS>().0) {
            let word = (0..ROWS).fold(0, |word, row| word | rows[row] << (row * (64 / ROWS)));
            block.as_flattened_mut()[view % BATCH_LEN] = word;
        }
    }

    /// Upright: one row of a view's window. It may have stray bits beyond the window's side.
    #[inline]
    pub fn row(&self, view: usize, y: usize) -> u64 {
        let (block, shift) = self.locate_row(y);
        self.blocks[block].as_flattened()[view % BATCH_LEN] >> shift
    }

    /// Upright: some rows of a view's window, if that is larger than a plane, and so has a word a row.
    #[inline]
    pub fn wide_rows(
        &self,
        view: usize,
        ys: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = u64> + ExactSizeIterator {
        debug_assert!(self.rows_per_word == 1);
        self.blocks[ys].iter().map(move |block| block.as_flattened()[view % BATCH_LEN])
    }

    /// Upright: the `columns` of all rows of a view's window, if that is no larger than a plane.
    #[inline]
    pub fn copy_window(&self, view: usize, columns: u64, rows: &mut Plane) {
        debug_assert!(2 * self.depth < MAX_LINES);
        match self.rows_per_word {
            1 => self.unpack::<1>(view, columns, rows),
            2 => self.unpack::<2>(view, columns, rows),
            3 => self.unpack::<3>(view, columns, rows),
            _ => self.unpack::<4>(view, columns, rows),
        }
    }

    #[inline]
    fn unpack<const ROWS: usize>(&self, view: usize, columns: u64, rows: &mut Plane) {
        for (block, rows) in self.blocks.iter().zip(rows.as_chunks_mut::<ROWS>().0) {
            let word = block.as_flattened()[view % BATCH_LEN];
            *rows = from_fn(|row| word >> (row * (64 / ROWS)) & columns);
        }
    }

    /// The block of a row, and its first bit in a word there.
    #[inline]
    fn locate_row(&self, y: usize) -> (usize, usize) {
        match self.rows_per_word {
            1 => (y, 0),
            2 => (y / 2, y % 2 * 32),
            3 => (y / 3, y % 3 * 21),
            _ => (y / 4, y % 4 * 16),
        }
    }

    /// Turned: where the offset from the eye is in [`places`](Self::places).
    #[inline]
    pub fn index_of(&self, offset: IVec2) -> usize {
        let at = (offset + self.depth as i32).as_uvec2();
        let (block, first) = self.locate_row(at.y as usize);
        block * BLOCK_LEN + first + at.x as usize
    }

    /// Turned: the views that have each place set.
    #[inline]
    pub fn places(&self) -> &[[u64; 2]] {
        self.blocks.as_flattened()
    }

    #[inline]
    pub fn places_mut(&mut self) -> &mut [[u64; 2]] {
        self.blocks.as_flattened_mut()
    }
}
