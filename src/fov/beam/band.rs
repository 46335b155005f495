//! Reading the tiles that some beams touch in a few depths.

use alloc::vec::Vec;

use glam::IVec2;

use super::{Beam, Sweep};
use crate::bits::{bits_below, low_bits, set_bits};
use crate::fov::caster::Halt;
use crate::fov::marks::{Line, Reader, shut_diagonals};
use crate::map::{Bounds, TileMap};
use crate::sight::{Corners, Mode, Slope};

/// The most depths in a band.
pub(super) const DEPTHS: usize = 8;

/// One word for each depth of a band.
pub(super) type Words = [u64; DEPTHS];

/// A few depths by at most 63 columns, which some beams do not leave.
#[derive(Debug, Default)]
pub(super) struct Patch {
    /// The column of bit 0.
    pub first: i32,
    pub seen: Words,
}

/// What ends or changes rays in a patch. Where the map or the range has ended, all is clear.
#[derive(Debug, Default)]
pub(super) struct Tiles {
    /// The opaque tiles and, by levels, those that are too high.
    pub walls: Words,
    /// The tiles that the rule must be asked about.
    pub marks: Words,
    /// Those of them into which some step may be shut.
    pub steps: Words,
    /// By levels, the tiles that are not seen.
    pub too_high: Words,
    /// The most haze of any tile in the whole band, if it is only being watched.
    pub most_haze: [u8; DEPTHS],
}

/// What a sweep does about haze.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Haze {
    Ignored,
    Watched,
    Counted,
}

impl<M: TileMap + ?Sized> Sweep<'_, M> {
    #[inline(always)]
    pub(super) fn place<const ROWS: bool>(&self, depth: i32, column: i32) -> IVec2 {
        let forward = self.quadrant.sign() * depth;
        if ROWS { IVec2::new(column, forward) } else { IVec2::new(forward, column) }
    }

    /// Reads `columns` at `count` depths behind `passed`, with `first` as bit 0. The steps into those
    /// depths come from the same columns.
    #[inline(always)]
    pub(super) fn read<const ROWS: bool>(
        &self,
        passed: i32,
        count: usize,
        first: i32,
        columns: (i32, i32),
        tiles: &mut Tiles,
    ) -> Result<(), Halt> {
        let (chart, len) = (&self.outlook.chart, (columns.1 - columns.0 + 1) as u32);
        let start = self.place::<ROWS>(passed + 1, columns.0);
        chart.read_walls::<ROWS>(start, len, self.quadrant.sign(), &mut tiles.walls[..count]);
        if columns.0 > first {
            tiles.walls = tiles.walls.map(|walls| walls << (columns.0 - first));
        }
        let area = Bounds::spanning(
            self.place::<ROWS>(passed, columns.0),
            self.place::<ROWS>(passed + count as i32, columns.1),
        );
        let is_plain = chart.is_plain(area) && !self.outlook.is_too_high(0);
        (tiles.marks, tiles.too_high) = Default::default();
        if is_plain && !self.is_over_hills && self.outlook.rule.corners == Corners::Open {
            return Ok(());
        }
        self.read_marks::<ROWS>(passed, area, columns.0 - first, is_plain, tiles)
    }

    #[inline(never)]
    fn read_marks<const ROWS: bool>(
        &self,
        passed: i32,
        area: Bounds,
        skipped: i32,
        is_plain: bool,
        tiles: &mut Tiles,
    ) -> Result<(), Halt> {
        let (outlook, chart) = (&self.outlook, &self.outlook.chart);
        let (is_by_levels, corners) = (outlook.rule.mode == Mode::ByLevels, outlook.rule.corners);
        let may_have_height = !is_plain && (is_by_levels || self.is_over_hills);
        if !is_plain && !may_have_height && !chart.is_flat(area) {
            return Err(Halt::Hills);
        }
        let reader =
            Reader { outlook, has_low_walls: may_have_height && chart.has_low_walls(area) };
        let (back, along) = (-self.quadrant.forward(), if ROWS { IVec2::X } else { IVec2::Y });
        let (column, len, count) = if ROWS {
            (area.min().x, area.width(), area.height())
        } else {
            (area.min().y, area.height(), area.width())
        };
        let fences = |start, side, len| {
            if is_plain { 0 } else { reader.fences::<ROWS>(start, side, len) << skipped }
        };

        let start = self.place::<ROWS>(passed, column);
        let mut before = Line {
            walls: chart.walls::<ROWS>(start, len) << skipped,
            fences: fences(start, along, len - 1),
        };
        for row in 0..count as usize - 1 {
            let start = self.place::<ROWS>(passed + 1 + row as i32, column);
            let (now, between) = (
                Line { walls: tiles.walls[row], fences: fences(start, along, len - 1) },
                fences(start, back, len),
            );
            let [forward, across] = match (chart.is_hex(), is_plain) {
                (false, _) => shut_diagonals(corners, before, between, now, skipped - column),
                (true, true) => [0; 2],
                (true, false) => [reader.hex_diagonals::<ROWS>(start, back, len) << skipped; 2],
            };
            before = now;
            tiles.steps[row] = between | forward | across;
            tiles.marks[row] = if self.is_over_hills { u64::MAX } else { tiles.steps[row] };
            if !is_plain && self.haze != Haze::Ignored {
                let hazy = chart.hazy::<ROWS>(start, len);
                let most = || {
                    set_bits(hazy)
                        .map(|bit| chart.haze(start + along * bit as i32))
                        .fold(0, u8::max)
                };
                if self.haze == Haze::Counted {
                    tiles.marks[row] |= hazy << skipped
                } else {
                    tiles.most_haze[row] = tiles.most_haze[row].max(most())
                }
            }
            if !is_plain && is_by_levels {
                tiles.too_high[row] = reader.too_high::<ROWS>(start, len) << skipped;
                tiles.walls[row] |= tiles.too_high[row];
            }
            // The rule is asked only about tiles that exist.
            tiles.marks[row] &= low_bits(len) << skipped;
        }
        Ok(())
    }
}

impl Patch {
    /// Drops what lies farther from the axis than the half width of its depth, or than `diagonal`,
    /// which grows by one with each depth.
    #[inline(never)]
    pub fn keep_within(&mut self, half_widths: &[i16; DEPTHS], diagonal: i32) {
        let (first, mut starts, mut ends) = (self.first as i16, [0; DEPTHS], [0; DEPTHS]);
        for row in 0..DEPTHS {
            let reach = half_widths[row].min(diagonal as i16 + row as i16);
            starts[row] = (-reach).max(first).min(first + 63) - first;
            ends[row] = (reach + 1).max(first).min(first + 63) - first;
        }
        // Through memory, the loop above is vector code.
        let (starts, ends) = core::hint::black_box((&starts, &ends));
        for row in 0..DEPTHS {
            self.seen[row] &= bits_below(ends[row] as u32) - bits_below(starts[row] as u32);
        }
    }

    /// Takes over what a patch with lower columns has seen of this one's.
    #[inline]
    pub fn take_overlap(&mut self, lower: &mut Self) {
        let apart = (self.first - lower.first) as u32;
        for (seen, lower) in self.seen.iter_mut().zip(&mut lower.seen) {
            *seen |= lower.unbounded_shr(apart);
            *lower &= !u64::MAX.unbounded_shl(apart);
        }
    }
}

/// Sets apart the highest of `beams` that stay within 63 columns from `passed` to `end`, cutting one
/// if need be. Returns the number of the others, and the first and last column.
#[inline(always)]
pub(super) fn split_off_patch(
    beams: &mut Vec<Beam>,
    passed: i32,
    end: i32,
) -> Option<(usize, (i32, i32))> {
    let high = beams.last()?.high;
    let first_of = |beam: &Beam| beam.low.column_above(passed).min(beam.low.column_above(end));
    let (last, mut others) = (high.column_below(passed).max(high.column_below(end)), 0);
    let least = last - 62;
    if first_of(&beams[0]) < least {
        // Rays lean away from the axis, so above it they are lowest at the start, and below it at the end.
        let floor = Slope::border(least, if least > 0 { passed } else { end });
        others = beams.iter().rposition(|beam| beam.low.is_below(floor))? + 1;
        let cut = beams[others - 1];
        if floor.is_below(cut.high) {
            beams[others - 1].high = floor;
            beams.insert(others, Beam { low: floor, ..cut });
        }
    }
    Some((others, (first_of(&beams[others]), last)))
}
