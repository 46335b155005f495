//! The kernel for flat ground near the eye. It has no branch for a tile, and casts all eight octants at once.
//!
//! # The naive algorithm
//!
//! The borders between tiles cut an octant into *wedges*, within which all rays meet the same tiles. So one ray of
//! each wedge stands for all of it. Follow each of those outward until it comes to a wall. That wall is seen, and so
//! is each clear tile at whose centre a wedge is still lit.
//!
//! ```text
//!   slope     0      1/4     1/2     3/4      1
//!   wedge     |   a   |   b   |   c   |   d   |
//!   depth 1   |   column 0    |   column 1    |      A wall in column 1 at depth 1 puts out c and d.
//!   depth 2   | col 0 |   column 1    | col 2 |      Column 1 at depth 2 is still seen, by b.
//! ```
//!
//! # A ray is born when it is needed
//!
//! Take the lowest ray of each wedge, a hair above a border of some depth `k`. Before that depth it has met the same
//! as the wedge that it splits off from, its *parent*. So it starts at depth `k`, as a copy of that.
//!
//! # The rays of one depth are a word
//!
//! Those rays are a *fan*. Their slopes are `1 / k` apart, so from depth `k` on no two of them share a tile. A fan is
//! thus one word, with a bit for each column in which its ray is still lit. In a step, some rays stay in their
//! column and the others move up by one, which is `fan + (fan & moves)`. Walls end rays by `fan & !walls`. Bit 0 of
//! every fan is the ray along the axis.
//!
//! # Old fans are dropped
//!
//! Fan `3k` has all the slopes of fan `k`. So at depth `d`, only the fans from `d / 3` on are kept.
//!
//! # Octants are lanes
//!
//! Sixteen columns hold a circle of radius 22, so the eight octants fit in one vector of 128 bits. If the range is wider,
//! the fans stop at depth 15, and each run of lit wedges goes on as a [beam](super::beam).
//!
//! # Corners
//!
//! Sealed corners only add walls; see [`sealed_off`]. A thin wall puts out the rays that take a shut step. Solid
//! corners treat the two ways round a corner differently, so there the corners of each depth give a second fan.

mod table;

use alloc::vec::Vec;

use wide::u16x8;

use super::beam::{Beam, OutgoingRays};
use crate::bits::lanes_as_words;
use crate::fov::read::{HANDOVER, NearLines, ShutLines, StepObstacles, sealed_off};
use crate::fov::view::MAX_LINE_DEPTH;
use crate::sight::geometry::Octant;
use table::{FanTable, MAX_WEDGES, Wedge};

/// Turns `lines` from the walls into the tiles seen, where no step is shut but by sealed corners. Returns how many of
/// the lines count. If the lines end at the handover, it fills `lit` with the wedges that go on.
#[inline(never)]
pub(in crate::fov) fn cast_plain(
    lines: &mut [u16x8],
    is_sealed: bool,
    lit: Option<&mut LitWedges>,
) -> usize {
    let Some(&first) = lines.first() else { return 0 };
    let (mut fans, mut before) = (Fans::<1>::new(), NearLines::line_of_eye(first));
    let sealed = u16x8::splat(if is_sealed { u16::MAX } else { 0 });
    // With each depth written out, all masks are constants, and the fans stay in registers.
    macro_rules! for_depths {
        ($($depth:literal)*) => {$(
            let Some(line) = lines.get_mut($depth - 1) else {
                if $depth == HANDOVER + 1 && let Some(lit) = lit {
                    fans.hand_over(lit);
                }
                return $depth - 1;
            };
            let hidden = sealed_off(*line, core::mem::replace(&mut before, *line)) & sealed;
            let is_any_lit = fans.advance($depth, line, hidden, None);
            // Looking at every depth would cost more in wrong guesses of the CPU than it saves.
            if $depth >= 8 && $depth % 4 == 0 && !is_any_lit {
                return $depth;
            }
        )*};
    }
    for_depths!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22);
    MAX_LINE_DEPTH
}

/// The same where some steps are `shut`. It takes two fans for each depth if corners are solid, and else one.
#[inline(never)]
pub(super) fn cast_with_steps<const PER_DEPTH: usize>(
    lines: &mut [u16x8],
    shut: &ShutLines,
    lit: Option<&mut LitWedges>,
) -> usize {
    let mut fans = Fans::<PER_DEPTH>::new();
    // The first depths have so few fans that a loop over those would take longer than they do.
    macro_rules! for_depths {
        ($($depth:literal)*) => {$(
            let Some(line) = lines.get_mut($depth - 1) else { return $depth - 1 };
            fans.advance($depth, line, u16x8::ZERO, Some(shut.lines[$depth - 1]));
        )*};
    }
    for_depths!(1 2 3 4 5 6 7 8);
    for (index, (line, &shut)) in lines.iter_mut().zip(&shut.lines).enumerate().skip(8) {
        if !fans.advance(index + 1, line, u16x8::ZERO, Some(shut)) {
            return index + 1;
        }
    }
    if let Some(lit) = lit {
        fans.hand_over(lit);
    }
    lines.len()
}

/// The fans, in the order of their birth. Fan 0 is only the ray along the axis.
struct Fans<const PER_DEPTH: usize>([u16x8; 2 * MAX_LINE_DEPTH + 1]);

impl<const PER_DEPTH: usize> Fans<PER_DEPTH> {
    const TABLE: &FanTable = FanTable::get(PER_DEPTH);

    #[inline(always)]
    fn new() -> Self {
        Self([u16x8::splat(1); 2 * MAX_LINE_DEPTH + 1])
    }

    /// Takes the rays through `depth`, and turns `line` from its walls into the tiles seen. The `hidden` tiles end
    /// rays without being seen. Returns whether any ray goes on.
    #[inline(always)]
    fn advance(
        &mut self,
        depth: usize,
        line: &mut u16x8,
        hidden: u16x8,
        shut: Option<StepObstacles<u16x8>>,
    ) -> bool {
        let (old, masks) = (FanTable::old_fans(PER_DEPTH, depth), Self::TABLE.masks(depth));
        let (walls, passes) = (*line, !(*line | hidden));
        let [forward_first, across_first, straight] = shut.unwrap_or_default();
        let mut parents = [u16x8::ZERO; PER_DEPTH];
        let (mut touched, mut centred) = (u16x8::ZERO, u16x8::ZERO);

        for (fan, masks) in self.0[old.clone()].iter_mut().zip(masks) {
            for (parents, mask) in parents.iter_mut().zip(masks.parents) {
                *parents |= *fan & mask;
            }
            if shut.is_some() {
                let diagonal = match PER_DEPTH {
                    1 => forward_first >> 1_u32,
                    _ => select(masks.forward_first, forward_first >> 1_u32, across_first >> 1_u32),
                };
                *fan &= !select(masks.moves, diagonal, straight);
            }
            let moved = *fan + (*fan & masks.moves);
            touched |= moved;
            centred |= moved & masks.lanes;
            *fan = moved & passes;
        }

        // Each ray of a new fan has just made a diagonal step. Those above a corner went across first.
        let on_axis = touched & u16x8::splat(1);
        for (index, parents) in parents.into_iter().enumerate() {
            let shut = if index + 1 == PER_DEPTH { forward_first } else { across_first };
            let born = (parents << 1_u32 & !shut) | on_axis;
            touched |= born;
            centred |= born & masks[old.len() + index].lanes;
            self.0[old.end + index] = born & passes;
        }
        *line = (centred & !hidden) | (touched & walls);
        touched & passes != u16x8::ZERO
    }

    /// At the handover, gathers the rays of all fans in the order of their slopes.
    #[inline(always)]
    fn hand_over(&self, lit: &mut LitWedges) {
        let mut words = [u16x8::ZERO; MAX_WEDGES / 16];
        macro_rules! for_words {
            ($($word:literal)*) => {$(
                if 16 * $word < Self::TABLE.wedge_count {
                    words[$word] = self.gather(&Self::TABLE.wedges.as_chunks().0[$word]);
                }
            )*};
        }
        for_words!(0 1 2 3 4 5 6 7 8 9 10 11);
        for (bits, &words) in
            lit.bits.iter_mut().zip(words.as_chunks().0).take(Self::TABLE.wedge_count.div_ceil(64))
        {
            *bits = lanes_as_words(words);
        }
        lit.table = Some(Self::TABLE);
    }

    #[inline(always)]
    fn gather(&self, wedges: &[Wedge; 16]) -> u16x8 {
        let mut bits = u16x8::ZERO;
        for (wedge, bit) in wedges.iter().zip(0_u32..) {
            let fan = self.0[usize::from(wedge.fan)];
            bits |= (fan >> u32::from(wedge.column) & u16x8::splat(1)) << bit;
        }
        bits
    }
}

/// The bits of `set` where `mask` has a bit, and those of `unset` elsewhere.
#[inline(always)]
fn select(mask: u16x8, set: u16x8, unset: u16x8) -> u16x8 {
    unset ^ (mask & (set ^ unset))
}

/// The wedges that are lit at the handover.
#[derive(Default)]
pub(in crate::fov) struct LitWedges {
    /// A bit for each wedge in rising order: the first 64 of each octant, and then the next.
    bits: [[u64; 8]; MAX_WEDGES / 64],
    /// `None` if all rays have ended before.
    table: Option<&'static FanTable>,
}

impl LitWedges {
    pub fn is_empty(&self) -> bool {
        self.table.is_none()
    }
}

impl OutgoingRays for LitWedges {
    #[inline]
    fn add_beams(&self, octant: Octant, beams: &mut Vec<Beam>) {
        let (Some(table), [a, b, c]) =
            (self.table, self.bits.each_ref().map(|bits| bits[octant.index()]))
        else {
            return;
        };
        // A bit for each border that has a lit wedge on just one side. They come in pairs.
        let low = u128::from(a) | u128::from(b) << 64;
        let (mut low, mut high) = (low ^ low << 1, c ^ (c << 1 | b >> 63));
        while low != 0 || high != 0 {
            let mut next_border = || {
                let index =
                    if low != 0 { low.trailing_zeros() } else { 128 + high.trailing_zeros() };
                high &= high.wrapping_sub(u64::from(low == 0));
                low &= low.wrapping_sub(1);
                table.borders[index as usize]
            };
            beams.push(Beam::new(next_border(), next_border(), 0, HANDOVER));
        }
    }
}
