//! One bit for each tile of a map, stored so that a view can read it in any direction.
//!
//! The bits are kept four times: by rows and by columns, each forwards and mirrored. So all eight octants
//! around an eye read alike, and no bit is ever transposed or reversed.
//!
//! Each copy is cut into *strips* of 16 columns, and a strip holds its lines one after another. So one load
//! fetches eight lines, and a small view lies in few cache lines.

use alloc::vec::Vec;
use core::array::from_fn;

use glam::IVec2;
use wide::u16x8;

use super::Bounds;
use crate::bits::{bits_between, lanes_as_words, low_bits, reversed_lanes};

/// This many spare words lie before and after the copies. Lines and columns beyond the border of the map can then be read like
/// any others. They hold bits of other tiles, which the reader must ignore.
const MARGIN: usize = 48;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BitPlane {
    bounds: Bounds,
    /// Where each copy begins. Copy `2 * axis` has its bits along that axis, and the next is its mirror image.
    starts: [usize; 4],
    words: Vec<u16>,
}

/// One tile in one copy, from which lines can be read.
#[derive(Clone, Copy)]
pub(crate) struct PlaneCursor<'a> {
    words: &'a [u16],
    /// The index of the tile's word, and the number of words from one strip to the next.
    index: usize,
    stride: usize,
    bit: u32,
}

impl BitPlane {
    pub fn filled(bounds: Bounds, value: bool) -> Self {
        let size = [bounds.width(), bounds.height()];
        let mut words = Vec::new();
        let len = |axis: usize| size[axis].div_ceil(16) as usize * size[1 - axis] as usize;
        words.reserve_exact(2 * (MARGIN + len(0) + len(1)));
        words.extend([0; MARGIN]);
        let starts = from_fn(|copy| {
            let (start, axis) = (words.len(), copy / 2);
            for first in (0..size[axis]).step_by(16).take(len(axis)) {
                let word = if value { low_bits((size[axis] - first).min(16)) as u16 } else { 0 };
                words.resize(words.len() + size[1 - axis] as usize, word);
            }
            start
        });
        words.extend([0; MARGIN]);
        Self { bounds, starts, words }
    }

    #[inline]
    pub const fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// A cursor at a tile of the map, for lines whose bits run along `axis`: towards lesser tiles if `is_mirrored`.
    #[inline(always)]
    pub fn cursor(&self, tile: IVec2, axis: usize, is_mirrored: bool) -> PlaneCursor<'_> {
        let (min, last) = (self.bounds.min(), self.bounds.max() - 1);
        let column =
            if is_mirrored { last[axis] - tile[axis] } else { tile[axis] - min[axis] } as u32;
        let stride = (last[1 - axis] - min[1 - axis] + 1) as u32 as usize;
        let line = (tile[1 - axis] - min[1 - axis]) as u32 as usize;
        let start = self.starts[2 * axis + usize::from(is_mirrored)] + line;
        PlaneCursor {
            words: &self.words,
            index: start + column as usize / 16 * stride,
            stride,
            bit: column % 16,
        }
    }

    /// The tile must be on the map.
    #[inline]
    pub fn get(&self, tile: IVec2) -> bool {
        let offset = (tile - self.bounds.min()).as_uvec2();
        let strip = (offset.x / 16) as usize * self.bounds.height() as usize;
        u32::from(self.words[MARGIN + strip + offset.y as usize]) >> (offset.x % 16) & 1 != 0
    }

    /// Sets the bit in all four copies. The tile must be on the map.
    pub fn set(&mut self, tile: IVec2, value: bool) {
        for copy in 0..4 {
            let PlaneCursor { index, bit, .. } = self.cursor(tile, copy / 2, copy % 2 == 1);
            self.words[index] = self.words[index] & !(1 << bit) | u16::from(value) << bit;
        }
    }

    /// `len` tiles of the map from `start` on along `axis`, for a `len` in `1..=64`.
    #[inline]
    pub fn run(&self, start: IVec2, axis: usize, len: u32) -> u64 {
        let PlaneCursor { words, mut index, stride, bit, .. } = self.cursor(start, axis, false);
        let (mut bits, mut done) = (u64::from(words[index]) >> bit, 16 - bit);
        while done < len {
            index += stride;
            bits |= u64::from(words[index]) << done;
            done += 16;
        }
        bits & low_bits(len)
    }

    /// Whether any tile of `area`, a part of the map, has its bit set.
    pub fn any(&self, area: Bounds) -> bool {
        if area.is_empty() {
            return false;
        }
        let PlaneCursor { words, index, stride, bit, .. } = self.cursor(area.min(), 0, false);
        let (first, last) = (bit as i32, (bit + area.width() - 1) as i32);
        (0..=last / 16).any(|strip| {
            let lines = &words[index + strip as usize * stride..][..area.height() as usize];
            let any = lines.iter().fold(0, |any, line| any | line);
            u64::from(any) & bits_between(first - 16 * strip, last - 16 * strip) != 0
        })
    }
}

impl<'a> PlaneCursor<'a> {
    /// Moves on by some columns, and by some lines in either direction. It may leave the map by one of each.
    #[inline(always)]
    pub fn moved(self, columns: u32, lines: isize) -> Self {
        let bit = self.bit + columns;
        Self {
            index: (self.index + bit as usize / 16 * self.stride).wrapping_add_signed(lines),
            bit: bit % 16,
            ..self
        }
    }

    /// The bit of its tile, which is on the map.
    #[inline(always)]
    pub fn get(&self) -> bool {
        self.words[self.index] & 1 << self.bit != 0
    }

    /// `LEN` lines of one strip, from `before` lines before the cursor on. The cursor's own strip is number 0.
    #[inline(always)]
    fn window<const LEN: usize>(&self, strip: usize, before: usize) -> &'a [u16; LEN] {
        // Only a strip that is off the map can lie beyond the last.
        let start = (self.index - before + strip * self.stride).min(self.words.len() - LEN);
        &self.words[start..].as_chunks().0[0]
    }

    /// Sixteen columns from the cursor on, for 24 lines to either side.
    #[inline(always)]
    pub fn near_window(&self) -> NearWindow<'a> {
        NearWindow { strips: [self.window(0, 24), self.window(1, 24)], bit: self.bit }
    }

    /// Fills `lines` with at least `width` columns of up to 32 lines, from the cursor's own on. They count towards lesser
    /// tiles if `is_backward`.
    #[inline]
    pub fn read_lines(&self, is_backward: bool, width: u32, lines: &mut [[u64; 8]]) {
        match (width <= 32, is_backward) {
            (true, false) => self.read_groups::<2, false>(lines),
            (true, true) => self.read_groups::<2, true>(lines),
            (false, false) => self.read_groups::<4, false>(lines),
            (false, true) => self.read_groups::<4, true>(lines),
        }
    }

    /// Does the work of `read_lines`, for `GROUPS` groups of 16 columns.
    #[inline(never)]
    fn read_groups<const GROUPS: usize, const IS_BACKWARD: bool>(&self, lines: &mut [[u64; 8]]) {
        let window = |strip: usize| {
            self.window::<32>(strip.min(GROUPS), if IS_BACKWARD { 31 } else { 0 })
                .as_chunks::<8>()
                .0
        };
        let strips = [window(0), window(1), window(2), window(3), window(4)];
        for (index, lines) in lines.iter_mut().enumerate().take(4) {
            let eight = if IS_BACKWARD { 3 - index } else { index };
            let group = |group: usize| match group < GROUPS {
                true => join(strips[group][eight], strips[group + 1][eight], self.bit),
                false => u16x8::ZERO,
            };
            *lines = lanes_as_words([group(0), group(1), group(2), group(3)]);
            if IS_BACKWARD {
                lines.reverse();
            }
        }
    }
}

/// The lines around a cursor, from two strips.
#[derive(Clone, Copy)]
pub(crate) struct NearWindow<'a> {
    strips: [&'a [u16; 49]; 2],
    bit: u32,
}

impl NearWindow<'_> {
    /// Of a plane in which no bit is set.
    pub const BLANK: Self = Self { strips: [&[0; 49]; 2], bit: 0 };

    /// Eight lines as lanes, from the line `8 * group + 1` on, for a `group` below 3.
    #[inline(always)]
    pub fn eight_lines(&self, group: usize, is_backward: bool) -> u16x8 {
        let start = if is_backward { 16 - 8 * group } else { 25 + 8 * group };
        let load = |strip: &[u16; 49]| strip[start..].as_chunks().0[0];
        let lines = join(load(self.strips[0]), load(self.strips[1]), self.bit);
        if is_backward { reversed_lanes(lines) } else { lines }
    }
}

/// The 16 columns from some `bit` on, in eight lines of two neighbouring strips.
#[inline(always)]
fn join(low: [u16; 8], high: [u16; 8], bit: u32) -> u16x8 {
    u16x8::new(low) >> bit | u16x8::new(high) << 1_u32 << (15 - bit)
}

/// A plane that takes no memory until a bit is set.
#[derive(Clone, Debug, Default)]
pub(crate) struct LazyPlane {
    plane: Option<BitPlane>,
    /// How many bits are set.
    count: usize,
}

impl LazyPlane {
    pub const BLANK: Self = Self { plane: None, count: 0 };

    /// `None` if no bit is set, so that a plane that was cleared again equals a new one.
    #[inline]
    pub fn plane(&self) -> Option<&BitPlane> {
        self.plane.as_ref().filter(|_| self.count != 0)
    }

    #[inline]
    pub fn is_blank(&self) -> bool {
        self.count == 0
    }

    /// `false` for a tile that is off the map.
    #[inline]
    pub fn get(&self, tile: IVec2) -> bool {
        self.plane().is_some_and(|plane| plane.bounds.contains(tile) && plane.get(tile))
    }

    #[inline]
    pub fn run(&self, start: IVec2, axis: usize, len: u32) -> u64 {
        self.plane().map_or(0, |plane| plane.run(start, axis, len))
    }

    #[inline]
    pub fn any(&self, area: Bounds) -> bool {
        self.plane().is_some_and(|plane| plane.any(area))
    }

    /// Sets or clears a bit, and returns the change in the number of set bits.
    pub fn set(&mut self, bounds: Bounds, tile: IVec2, value: bool) -> i16 {
        let change = i16::from(value) - i16::from(self.get(tile));
        if change != 0 {
            self.plane.get_or_insert_with(|| BitPlane::filled(bounds, false)).set(tile, value);
            self.count = self.count.wrapping_add_signed(change.into());
        }
        change
    }
}

impl PartialEq for LazyPlane {
    fn eq(&self, other: &Self) -> bool {
        self.plane() == other.plane()
    }
}

impl Eq for LazyPlane {}

impl core::hash::Hash for LazyPlane {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        self.plane().hash(state);
    }
}
