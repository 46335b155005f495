//! How a beam crosses a patch.

use alloc::vec::Vec;

use super::band::{DEPTHS, Haze, Patch, Tiles};
use super::{Beam, Sweep};
use crate::bits::{bits_below, set_bits};
use crate::map::TileMap;
use crate::sight::{Borders, Corners, Pitch, Slope, Toll, Top, shows};

impl Patch {
    /// Takes the beams from `others` on, and all their parts, from the depth `passed` to `end`. Those
    /// that come through go to `arrived`, in falling order. Returns the last depth that any came to.
    ///
    /// It is not generic, and so has the registers to itself: [`Sweep::cross_marks`] is passed in.
    #[inline(never)]
    pub(super) fn cross(
        &mut self,
        (passed, end): (i32, i32),
        tiles: &Tiles,
        (beams, others): (&mut Vec<Beam>, usize),
        arrived: &mut Vec<Beam>,
        cross_marks: &dyn Fn(Beam, usize, &mut Vec<Beam>) -> u64,
    ) -> i32 {
        let (first, mut deepest) = (self.first, passed);
        let (mut stops, mut seen) = ([0; DEPTHS], [0; DEPTHS]);
        for (row, stops) in stops.iter_mut().enumerate() {
            *stops = tiles.walls[row] | tiles.marks[row];
        }
        let count = ((end - passed) as usize).min(DEPTHS);
        while beams.len() > others
            && let Some(mut beam) = beams.pop()
        {
            let mut row = (beam.depth - passed) as usize;
            let is_through = 'beam: loop {
                let mut rows = beam.low.rows_to(beam.high, beam.depth, first);
                let (touched, centred) = loop {
                    if row >= count {
                        break 'beam true;
                    }
                    let depth = passed + 1 + row as i32;
                    debug_assert!(
                        first <= beam.low.column_above(depth)
                            && beam.high.column_below(depth) < first + 63,
                        "the beam is within its patch"
                    );
                    let (touched, centred) = rows.advance();
                    if touched & stops[row] != 0 {
                        break (touched, centred);
                    }
                    seen[row] |= shows(0, centred);
                    row += 1;
                };
                let at = row;
                row += 1;
                beam.depth = passed + row as i32;
                if touched & tiles.marks[at] != 0 {
                    seen[at] |= cross_marks(beam, at, beams);
                    break false;
                }
                seen[at] |= shows(touched & stops[at], centred);
                match beam.split(first, touched & !stops[at], |part| beams.push(part)) {
                    Some(highest) => beam = highest,
                    None => break false,
                }
            };
            beam.depth = passed + row as i32;
            deepest = deepest.max(beam.depth);
            if is_through {
                arrived.push(beam);
            }
        }
        self.seen = seen;
        deepest
    }
}

impl<M: TileMap + ?Sized> Sweep<'_, M> {
    /// Takes a beam through one depth of which some tiles are marked, and returns those that it sees.
    #[inline(never)]
    pub(super) fn cross_marks<const ROWS: bool>(
        &self,
        beam: Beam,
        first: i32,
        tiles: &Tiles,
        row: usize,
        parts: &mut Vec<Beam>,
    ) -> u64 {
        let (touched, centred) = beam.low.rows_to(beam.high, beam.depth - 1, first).advance();
        let borders = Borders::at(beam.depth);
        let (marked, walls) = (touched & tiles.marks[row], tiles.walls[row]);
        let (mut seen, mut plain) =
            (shows(touched & walls, centred) & !marked, touched & !marked & !walls);
        let append_gaps = |gaps: u64, parts: &mut Vec<Beam>| {
            if let Some(highest) = beam.split(first, gaps, |part| part.append_to(parts)) {
                highest.append_to(parts);
            }
        };
        for bit in set_bits(marked) {
            append_gaps(plain & bits_below(bit), parts);
            plain &= !bits_below(bit);
            let column = first + bit as i32;
            let entering = beam.within(borders.below(column), borders.below(column + 1));
            seen |= u64::from(self.cross_tile::<ROWS>(
                entering,
                column,
                tiles.steps[row] >> bit & 1 != 0,
                parts,
            )) << bit;
        }
        append_gaps(plain, parts);
        seen
    }

    /// Asks the rule about one tile and, if one may be shut, about each step by which rays enter it.
    #[inline(always)]
    fn cross_tile<const ROWS: bool>(
        &self,
        entering: Beam,
        column: i32,
        may_be_shut: bool,
        parts: &mut Vec<Beam>,
    ) -> bool {
        let (outlook, depth, place) =
            (&self.outlook, entering.depth, self.place::<ROWS>(entering.depth, column));
        let ((top, haze), ground) = (outlook.pass(place), outlook.chart.elevation(place));
        let passing =
            outlook.toll(top, 2 * depth, if self.haze == Haze::Counted { haze } else { 0 });
        let mut is_seen = false;
        let mut enter = |rays: Beam, toll: Toll| {
            let is_lane =
                (rays.low.first_centre(depth) <= column) & (column <= rays.high.last_centre(depth));
            is_seen |= shows(top == Top::ENDLESS, is_lane) & outlook.reaches(toll, ground, depth);
            let toll = toll.and(passing);
            if !outlook.is_spent(toll) {
                // Elsewhere a horizon ends a ray at once or never, and would only keep beams apart.
                let horizon = if self.is_over_hills { toll.horizon } else { Pitch::DOWN };
                Beam { toll: Toll { horizon, ..toll }, ..rays }.append_to(parts);
            }
        };
        if !may_be_shut {
            enter(entering, entering.toll);
            return is_seen;
        }
        let sources = (entering.low.column_above(depth - 1), entering.high.column_below(depth - 1));
        let turn =
            if sources.0 < sources.1 { Slope::border(sources.1, depth - 1) } else { entering.high };
        for (source, low, high) in
            [(sources.0, entering.low, turn), (sources.1, turn, entering.high)]
        {
            let parts_ways = source != column && outlook.rule.corners == Corners::Solid;
            let corner = if parts_ways { Slope::corner(source, column, depth) } else { high };
            let (rays, from) =
                (Beam { low, high, ..entering }, self.place::<ROWS>(depth - 1, source));
            let ways = [rays.within(low, corner), rays.within(corner, high)]
                .into_iter()
                .zip(self.quadrant.ways(source, column));
            for (rays, way) in ways.filter(|(rays, _)| rays.has_rays()) {
                enter(
                    rays,
                    rays.toll.and(outlook.toll(
                        outlook.step(from, place, || way),
                        2 * depth - 1,
                        0,
                    )),
                );
            }
        }
        is_seen
    }
}

impl Beam {
    /// Its parts in each run of `gaps`. Returns the highest, and gives the others to `keep`, rising.
    #[inline(always)]
    fn split(self, first: i32, mut gaps: u64, mut keep: impl FnMut(Self)) -> Option<Self> {
        let borders = Borders::at(self.depth);
        while gaps != 0 {
            // Adding the lowest bit carries through a gap into the wall behind it.
            let carried = gaps + (gaps & gaps.wrapping_neg());
            let [low, high] =
                [gaps, carried].map(|bits| borders.below(first + bits.trailing_zeros() as i32));
            gaps &= carried;
            if gaps == 0 {
                return Some(self.within(low, high));
            }
            keep(self.within(low, high));
        }
        None
    }
}
