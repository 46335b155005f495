//! Taking the beams of one quadrant outward.

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use glam::IVec2;

use super::Beam;
use super::window::{Haze, MAX_COLUMNS, Window};
use crate::bits::bits_between;
use crate::fov::caster::{Cast, Halt};
use crate::fov::view::Strip;
use crate::map::{Bounds, TileMap};
use crate::sight::{Borders, Corners, Outlook, Quadrant, Range, Slope, Toll};

/// The working memory of a sweep.
#[derive(Debug, Default)]
pub(in crate::fov) struct Beams {
    /// Those that have come as far as the sweep, in rising order.
    pub present: Vec<Beam>,
    next: Vec<Beam>,
    saved: Vec<Beam>,
    /// The greatest column in this range at each depth, as far as sweeps have needed it.
    half_widths: (Option<Range>, Vec<i16>),
}

impl Beams {
    /// Makes room for any view of this radius in which only opaque tiles end rays.
    pub fn reserve(&mut self, radius: usize) {
        for beams in [&mut self.present, &mut self.next] {
            beams.clear();
            // A wall or its corner leaves at most two beams in a tile.
            beams.reserve_exact(4 * radius + 4);
        }
        self.half_widths.1.clear();
        self.half_widths.1.reserve_exact(radius + 1);
    }
}

/// One quadrant of one view.
pub(in crate::fov) struct Sweep<'a, M: ?Sized> {
    pub(super) outlook: Outlook<'a, M>,
    pub(super) quadrant: Quadrant,
    pub(super) is_over_hills: bool,
    pub(super) has_marks_on_plain_ground: bool,
    pub(super) haze: Haze,
    range: Range,
    origin: IVec2,
    most_strips: usize,
    pub last_depth: i32,
    /// The first and last column on the map.
    columns: (i32, i32),
    cone: Option<(Slope, Slope)>,
}

/// How far a sweep has come.
#[derive(Clone, Copy)]
struct Progress {
    /// The last depth that it has crossed, and the outermost columns so far.
    depth: i32,
    columns: (i32, i32),
    /// No ray has gathered more haze than this, if it is only being watched.
    most_haze: u32,
}

impl<'a, M: TileMap + ?Sized> Sweep<'a, M> {
    /// `None` if the cone leaves this quadrant out.
    #[inline]
    pub fn new(cast: &Cast<'a, M>, quadrant: Quadrant, is_over_hills: bool) -> Option<Self> {
        let cone = match cast.cone {
            Some(cone) => Some(cone.slopes_in(quadrant)?),
            None => None,
        };
        let [(depth_a, first), (depth_b, last)] = [cast.extent.min(), cast.extent.max() - 1]
            .map(|corner| quadrant.coordinates(corner.to_array().map(i64::from)));
        let outlook = cast.outlook;
        Some(Self {
            outlook,
            quadrant,
            is_over_hills,
            has_marks_on_plain_ground: is_over_hills
                || outlook.rule.corners != Corners::Open
                || outlook.is_too_high(0),
            haze: if outlook.can_haze_end_rays() { Haze::Counted } else { Haze::Ignored },
            range: cast.range,
            origin: cast.origin,
            most_strips: cast.most_strips,
            last_depth: depth_a.max(depth_b) as i32,
            columns: (first as i32, last as i32),
            cone,
        })
    }

    /// Takes the present beams through `depths`, and appends what they see to `seen`, depth by
    /// depth. Returns bounds that hold every place that they touched.
    #[inline]
    pub fn run(
        &self,
        depths: RangeInclusive<i32>,
        beams: &mut Beams,
        seen: &mut Vec<Strip>,
    ) -> Result<Bounds, Halt> {
        let last = self.last_depth.min(*depths.end());
        let mut progress = Progress { depth: depths.start() - 1, columns: (0, 0), most_haze: 0 };
        if !self.follow(last, self.haze == Haze::Counted, &mut progress, beams, seen)? {
            self.follow_frayed(last, &mut progress, beams, seen)?;
        }
        let (first, last) = progress.columns;
        let depth = progress.depth.min(self.last_depth);
        Ok(Bounds::spanning(self.quadrant.offset(0, first), self.quadrant.offset(depth, last)))
    }

    /// Light haze frays beams into a number that grows with the square of the depth. So this first
    /// tries without it, and adds up the worst tile of each depth to see whether that was right.
    #[cold]
    fn follow_frayed(
        &self,
        last: i32,
        progress: &mut Progress,
        beams: &mut Beams,
        seen: &mut Vec<Strip>,
    ) -> Result<(), Halt> {
        core::mem::swap(&mut beams.present, &mut beams.saved);
        beams.present.clear();
        for beam in &beams.saved {
            progress.most_haze = progress.most_haze.max(beam.toll.haze);
            Beam { toll: Toll { haze: 0, ..beam.toll }, ..*beam }.append_to(&mut beams.present);
        }
        let (start, strips) = (Progress { most_haze: 0, ..*progress }, seen.len());
        // Whoever takes the beams on from an earlier depth needs their haze.
        if last < self.last_depth
            || !(Self { haze: Haze::Watched, ..*self })
                .follow(last, false, progress, beams, seen)?
        {
            core::mem::swap(&mut beams.present, &mut beams.saved);
            seen.truncate(strips);
            *progress = start;
            self.follow(last, false, progress, beams, seen)?;
        }
        Ok(())
    }

    /// Returns whether it came to an end, and did not stop because haze frayed the beams or, where
    /// it is only watched, may have ended a ray.
    #[inline(always)]
    fn follow(
        &self,
        last: i32,
        stops_if_frayed: bool,
        progress: &mut Progress,
        beams: &mut Beams,
        seen: &mut Vec<Strip>,
    ) -> Result<bool, Halt> {
        if self.quadrant.spans_rows() {
            self.follow_as::<true>(last, stops_if_frayed, progress, beams, seen)
        } else {
            self.follow_as::<false>(last, stops_if_frayed, progress, beams, seen)
        }
    }

    #[inline(never)]
    fn follow_as<const ROWS: bool>(
        &self,
        last_depth: i32,
        stops_if_frayed: bool,
        progress: &mut Progress,
        beams: &mut Beams,
        seen: &mut Vec<Strip>,
    ) -> Result<bool, Halt> {
        let Beams { present, next, half_widths: (range, half_widths), .. } = beams;
        if range.replace(self.range) != Some(self.range) {
            half_widths.clear();
        }
        while progress.depth < last_depth {
            self.trim_to_cone(present, progress.depth + 1);
            if present.is_empty() {
                break;
            } else if seen.len() > self.most_strips {
                return Err(Halt::TooLarge);
            } else if stops_if_frayed && present.len() > 4 * progress.depth as usize + 16 {
                return Ok(false);
            }
            // All else is looked at once in so many depths.
            let end = (progress.depth + if progress.depth < 16 { 4 } else { 16 }).min(last_depth);
            let missing = half_widths.len() as u32..=end as u32;
            half_widths.extend(missing.map(|depth| self.range.half_width(depth).min(depth) as i16));
            for &half_width in &half_widths[progress.depth as usize + 1..=end as usize] {
                let columns = (
                    self.columns.0.max(-i32::from(half_width)),
                    self.columns.1.min(half_width.into()),
                );
                self.cross_depth::<ROWS>(columns, progress, present, next, seen)?;
                core::mem::swap(present, next);
                if present.is_empty() {
                    break;
                }
            }
            if progress.most_haze > self.outlook.rule.haze_limit {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Makes `next` from `present`, which is not empty. A ray that leaves `columns` has left the map
    /// or the range, and never comes back.
    #[inline(always)]
    fn cross_depth<const ROWS: bool>(
        &self,
        columns: (i32, i32),
        progress: &mut Progress,
        present: &[Beam],
        next: &mut Vec<Beam>,
        seen: &mut Vec<Strip>,
    ) -> Result<(), Halt> {
        next.clear();
        progress.depth += 1;
        let (depth, mut most_haze) = (progress.depth, 0);
        let (borders, mut rest) = (Borders::at(depth), present);
        let mut first = columns.0;
        let last = present[present.len() - 1].high.column_below(depth).min(columns.1);
        while let [lowest, ..] = rest {
            first = first.max(lowest.low.column_above(depth));
            if first > last {
                break;
            }
            let window =
                self.read::<ROWS>(depth, borders, first, last.min(first + MAX_COLUMNS - 1))?;
            let bits = if window.marks.all == 0 && window.last == last && next.is_empty() {
                cross_plain_window(&window, core::mem::take(&mut rest), next)
            } else {
                self.cross_window::<ROWS>(&window, &mut rest, next)
            };

            // Both quadrants see the same of a diagonal, so only rows report it.
            let reported =
                if ROWS { u64::MAX } else { bits_between(1 - depth - first, depth - 1 - first) };
            let start = self.origin + self.place::<ROWS>(depth, first);
            let (line, start) = if ROWS { (start.y, start.x) } else { (start.x, start.y) };
            seen.push(Strip { line, first: start, bits: bits & reported & !window.marks.too_high });
            progress.columns = (progress.columns.0.min(first), progress.columns.1.max(window.last));
            most_haze = most_haze.max(window.marks.most_haze);
            first = window.last + 1;
        }
        progress.most_haze += u32::from(most_haze);
        Ok(())
    }

    /// Takes the beams that touch a window across it, and leaves those that reach past it in `rest`.
    #[inline(always)]
    fn cross_window<const ROWS: bool>(
        &self,
        window: &Window,
        rest: &mut &[Beam],
        next: &mut Vec<Beam>,
    ) -> u64 {
        let (mut seen, beams) = (0, *rest);
        for beam in beams {
            let end = beam.high.column_below(window.depth);
            let (first, last) =
                (beam.low.column_above(window.depth).max(window.first), end.min(window.last));
            if first > last {
            } else if self.is_over_hills && first == last {
                seen |= u64::from(self.cross_tile::<ROWS>(window, beam, first, next))
                    << (first - window.first);
            } else if window.marks.all & bits_between(first - window.first, last - window.first)
                != 0
            {
                seen |= self.cross_marks::<ROWS>(window, beam, first, last, next);
            } else {
                seen |= window.cross(beam, first, last, |part, is_real| {
                    if is_real {
                        part.append_to(next)
                    }
                });
            }
            if end > window.last {
                break;
            }
            *rest = &rest[1..];
        }
        seen
    }

    /// Drops the rays that pass no tile from `depth` on whose centre is in the cone.
    #[inline]
    fn trim_to_cone(&self, beams: &mut Vec<Beam>, depth: i32) {
        if let Some((low, high)) = self.cone {
            // Half a tile at `depth`, and the rounding of the cone's slopes, in 256ths.
            let margin = 128 / depth + 2;
            let (low, high) = (low.column_below(256) - margin, high.column_above(256) + margin);
            beams.retain_mut(|beam| {
                *beam = beam.within(Slope::new(low, 256), Slope::new(high, 256));
                beam.has_rays()
            });
        }
    }
}

/// The common case: one window without marks holds all the beams.
#[inline(always)]
fn cross_plain_window(window: &Window, beams: &[Beam], next: &mut Vec<Beam>) -> u64 {
    let mut seen = 0;
    for beam in beams {
        let first = beam.low.column_above(window.depth).max(window.first);
        let last = beam.high.column_below(window.depth).min(window.last);
        if first <= last {
            seen |= window.cross(beam, first, last, |part, is_real| {
                // Taking a beam back is cheaper than a branch that cannot be predicted.
                next.push(part);
                next.truncate(next.len() - usize::from(!is_real));
            });
        }
    }
    seen
}
