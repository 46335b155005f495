//! The working memory of a sweep, which a view keeps for the next.

use alloc::vec::Vec;

use super::{band::Band, beams::Beam};
use crate::sight::Range;

#[derive(Debug, Default)]
pub(super) struct Scratch {
    /// Beams that have a way to go, in rising order.
    pub present: Vec<Beam>,
    /// Beams that have come through the band, in falling order.
    pub arrived: Vec<Beam>,
    pub band: Band,
    pub half_widths: HalfWidths,
}

impl Scratch {
    /// Makes room for any view of this radius that has no haze.
    pub fn reserve(&mut self, radius: usize) {
        for beams in [&mut self.present, &mut self.arrived] {
            beams.clear();
            // Opaque tiles leave at most one beam in a tile.
            beams.reserve_exact(2 * radius + 3);
        }
        self.half_widths.widths.clear();
        self.half_widths.widths.reserve_exact(radius + 1);
        let strips = radius.div_ceil(Band::DEPTHS as usize);
        self.band.strips.reserve_exact(strips);
        self.band.rows.reserve_exact(radius);
    }
}

/// The greatest column that is in a range at each depth, as far as views have needed it.
#[derive(Debug, Default)]
pub(super) struct HalfWidths {
    range: Option<Range>,
    widths: Vec<i16>,
}

impl HalfWidths {
    /// From depth 0 to `deepest`, which is in range.
    #[inline]
    pub fn up_to(&mut self, range: Range, deepest: i32) -> &[i16] {
        if self.range.replace(range) != Some(range) {
            self.widths.clear();
        }
        while self.widths.len() <= deepest as usize {
            let (depth, limit) =
                (self.widths.len() as u32, self.widths.last().map_or(0, |&last| last as u32 + 1));
            let width = (0..=limit).rev().find(|&column| range.contains_from_square(depth, column));
            self.widths.push(width.unwrap_or(0) as i16);
        }
        &self.widths[..=deepest as usize]
    }
}
