//! The tiles that beams touch at one depth, and how a beam crosses them.

use alloc::vec::Vec;

use glam::IVec2;

use super::{Beam, Sweep};
use crate::bits::{bits_between, low_bits, set_bits};
use crate::fov::caster::Halt;
use crate::fov::marks::{Line, Reader, shut_diagonals};
use crate::map::{Bounds, TileMap};
use crate::sight::{Borders, Corners, Mode, Pitch, Slope, Toll, Top, shows};

/// With one more column on either side, for the diagonal steps, it is a word.
pub(super) const MAX_COLUMNS: i32 = 62;

/// The columns `first..=last` of one depth, all on the map and in range. Bit 0 is `first`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    pub depth: i32,
    pub borders: Borders,
    pub first: i32,
    pub last: i32,
    pub walls: u64,
    pub marks: Marks,
}

/// Where more than opacity decides.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Marks {
    /// The tiles into which some step may be shut.
    pub steps: u64,
    /// Those, and the ones that may add to a ray's toll.
    pub all: u64,
    /// By levels, the tiles that end rays and are not seen.
    pub too_high: u64,
    /// The most haze of any tile, if it is only being watched.
    pub most_haze: u8,
}

/// What a sweep does about haze.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Haze {
    Ignored,
    Watched,
    Counted,
}

impl Window {
    /// Takes a beam through unmarked tiles, `first..=last`, and returns those that it sees.
    /// `keep` is given each part that goes on, and once an empty one if there is none.
    #[inline(always)]
    pub fn cross(
        &self,
        beam: &Beam,
        first: i32,
        last: i32,
        mut keep: impl FnMut(Beam, bool),
    ) -> u64 {
        debug_assert!(self.first <= first && first <= last && last <= self.last);
        let (touched, skipped) = (low_bits((last - first + 1) as u32), first - self.first);
        // Only the two outermost tiles can have their centre outside the beam.
        let centred = touched >> u32::from(beam.high.last_centre(self.depth) < last)
            & !u64::from(beam.low.first_centre(self.depth) > first);
        let walls = self.walls >> skipped & touched;
        let mut gaps = touched ^ walls;
        loop {
            // Adding the lowest bit carries through a gap into the wall behind it.
            let carried = gaps + (gaps & gaps.wrapping_neg());
            let border =
                |bits: u64| self.borders.below(first + (bits | 1 << 63).trailing_zeros() as i32);
            keep(beam.within(border(gaps), border(carried)), gaps != 0);
            gaps &= carried;
            if gaps == 0 {
                return shows(walls, centred) << skipped;
            }
        }
    }
}

impl<M: TileMap + ?Sized> Sweep<'_, M> {
    #[inline(always)]
    pub(super) fn place<const ROWS: bool>(&self, depth: i32, column: i32) -> IVec2 {
        let forward = self.quadrant.sign() * depth;
        if ROWS { IVec2::new(column, forward) } else { IVec2::new(forward, column) }
    }

    #[inline(always)]
    pub(super) fn read<const ROWS: bool>(
        &self,
        depth: i32,
        borders: Borders,
        first: i32,
        last: i32,
    ) -> Result<Window, Halt> {
        let (outlook, len) = (&self.outlook, (last - first + 1) as u32);
        let walls = outlook.chart.walls::<ROWS>(self.place::<ROWS>(depth, first), len);
        let mut window = Window { depth, borders, first, last, walls, marks: Marks::default() };
        // Steps come from the depth before, and from one column nearer to the axis.
        let sources = (first - i32::from(first > 0), last + i32::from(last < 0));
        let area = Bounds::spanning(
            self.place::<ROWS>(depth - 1, sources.0),
            self.place::<ROWS>(depth, sources.1),
        );
        let is_plain = outlook.chart.is_plain(area);
        if !is_plain || self.has_marks_on_plain_ground {
            window.marks = self.read_marks::<ROWS>(
                &window,
                area,
                sources,
                is_plain && !outlook.is_too_high(0),
            )?;
            window.walls |= window.marks.too_high;
        }
        Ok(window)
    }

    #[inline(never)]
    fn read_marks<const ROWS: bool>(
        &self,
        window: &Window,
        area: Bounds,
        sources: (i32, i32),
        is_plain: bool,
    ) -> Result<Marks, Halt> {
        let (outlook, chart, depth) = (&self.outlook, &self.outlook.chart, window.depth);
        let is_by_levels = outlook.rule.mode == Mode::ByLevels;
        let may_have_height = !is_plain && (is_by_levels || self.is_over_hills);
        if !is_plain && !may_have_height && !chart.is_flat(area) {
            return Err(Halt::Hills);
        }
        let reader = Reader { outlook, has_low_walls: may_have_height && chart.has_low_wall(area) };
        let (start, len) =
            (self.place::<ROWS>(depth, sources.0), (sources.1 - sources.0 + 1) as u32);
        let (back, along) = (-self.quadrant.forward(), self.quadrant.across());
        let fences =
            |start, side, len| if is_plain { 0 } else { reader.fences::<ROWS>(start, side, len) };

        let between = fences(start, back, len);
        let diagonals = if chart.frame.is_hex() {
            if is_plain { 0 } else { reader.hex_diagonals::<ROWS>(start, back, len) }
        } else {
            let lines = [start + back, start].map(|start| (start, fences(start, along, len - 1)));
            if outlook.rule.corners == Corners::Open && between | lines[0].1 | lines[1].1 == 0 {
                0
            } else {
                let [before, now] = lines
                    .map(|(start, fences)| Line { walls: chart.walls::<ROWS>(start, len), fences });
                let [forward, across] =
                    shut_diagonals(outlook.rule.corners, before, between, now, -sources.0);
                forward | across
            }
        };

        let (start, len) =
            (self.place::<ROWS>(depth, window.first), (window.last - window.first + 1) as u32);
        let steps = (between | diagonals) >> (window.first - sources.0) & low_bits(len);
        let hazy =
            if is_plain || self.haze == Haze::Ignored { 0 } else { chart.hazy::<ROWS>(start, len) };
        let (counted, watched) = if self.haze == Haze::Counted { (hazy, 0) } else { (0, hazy) };
        Ok(Marks {
            steps,
            all: if self.is_over_hills { u64::MAX } else { steps | counted },
            too_high: if is_by_levels && !is_plain {
                reader.too_high::<ROWS>(start, len)
            } else {
                0
            },
            most_haze: set_bits(watched)
                .map(|bit| chart.haze(start + along * bit as i32))
                .max()
                .unwrap_or(0),
        })
    }

    /// As [`Window::cross`], for tiles of which any may be marked.
    #[inline(never)]
    pub(super) fn cross_marks<const ROWS: bool>(
        &self,
        window: &Window,
        beam: &Beam,
        mut first: i32,
        last: i32,
        next: &mut Vec<Beam>,
    ) -> u64 {
        let mut seen = 0;
        let mut cross_plain = |first, last, next: &mut Vec<Beam>| {
            if first <= last {
                seen |= window.cross(beam, first, last, |part, is_real| {
                    if is_real {
                        part.append_to(next)
                    }
                });
            }
        };
        let mut seen_marked = 0;
        for bit in
            set_bits(window.marks.all & bits_between(first - window.first, last - window.first))
        {
            let column = window.first + bit as i32;
            cross_plain(first, column - 1, next);
            seen_marked |= u64::from(self.cross_tile::<ROWS>(window, beam, column, next)) << bit;
            first = column + 1;
        }
        cross_plain(first, last, next);
        seen | seen_marked
    }

    /// Asks the rule about one tile, once for each step by which the beam enters it.
    #[inline(always)]
    pub(super) fn cross_tile<const ROWS: bool>(
        &self,
        window: &Window,
        beam: &Beam,
        column: i32,
        next: &mut Vec<Beam>,
    ) -> bool {
        let (outlook, depth, place) =
            (&self.outlook, window.depth, self.place::<ROWS>(window.depth, column));
        let ((top, haze), ground) = (outlook.pass(place), outlook.chart.elevation(place));
        let passing =
            outlook.toll(top, 2 * depth, if self.haze == Haze::Counted { haze } else { 0 });
        let mut is_seen = false;
        let mut enter = |rays: Beam, toll: Toll| {
            let is_lane =
                rays.low.first_centre(depth) <= column && column <= rays.high.last_centre(depth);
            is_seen |= shows(top == Top::ENDLESS, is_lane) & outlook.reaches(toll, ground, depth);
            let toll = toll.and(passing);
            if !outlook.is_spent(toll) {
                // Elsewhere a horizon ends a ray at once or never, and would only keep beams apart.
                let horizon = if self.is_over_hills { toll.horizon } else { Pitch::DOWN };
                Beam { toll: Toll { horizon, ..toll }, ..rays }.append_to(next);
            }
        };

        let entering = beam.within(window.borders.below(column), window.borders.below(column + 1));
        if window.marks.steps >> (column - window.first) & 1 == 0 {
            enter(entering, beam.toll);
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
            let parts = [rays.within(low, corner), rays.within(corner, high)].into_iter();
            for (rays, way) in
                parts.zip(self.quadrant.ways(source, column)).filter(|(rays, _)| rays.has_rays())
            {
                enter(
                    rays,
                    beam.toll.and(outlook.toll(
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
