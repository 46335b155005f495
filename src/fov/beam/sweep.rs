//! Taking the beams of one quadrant outward.

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use glam::IVec2;

use super::Beam;
use super::band::{DEPTHS, Haze, Patch, Tiles, split_off_patch};
use crate::bits::bits_between;
use crate::fov::caster::{Cast, Halt};
use crate::fov::view::Strip;
use crate::map::{Bounds, TileMap};
use crate::sight::{Borders, Outlook, Quadrant, Range, Slope, Toll};

/// The working memory of a sweep.
#[derive(Debug, Default)]
pub(in crate::fov) struct Beams {
    /// Those that have come as far as the sweep, in rising order.
    pub present: Vec<Beam>,
    arrived: Vec<Beam>,
    patches: Vec<Patch>,
    tiles: Tiles,
    saved: Vec<Beam>,
    /// The greatest column in this range at each depth, as far as sweeps have needed it.
    half_widths: (Option<Range>, Vec<i16>),
}

impl Beams {
    /// Makes room for any view of this radius in which only opaque tiles end rays.
    pub fn reserve(&mut self, radius: usize) {
        for beams in [&mut self.present, &mut self.arrived] {
            beams.clear();
            // A wall or its corner leaves at most two beams in a tile.
            beams.reserve_exact(4 * radius + 4);
        }
        self.patches.clear();
        self.patches.reserve_exact(radius / 16 + 2);
        self.half_widths.1.clear();
        self.half_widths.1.reserve_exact(radius + 1 + DEPTHS);
    }
}

/// One quadrant of one view.
pub(in crate::fov) struct Sweep<'a, M: ?Sized> {
    pub(super) outlook: Outlook<'a, M>,
    pub(super) quadrant: Quadrant,
    pub(super) is_over_hills: bool,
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
    /// depth: in the order of a view's strips, or in the reverse of that where lines fall with depth.
    /// Returns bounds that hold every place that they touched.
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
        if beams.half_widths.0.replace(self.range) != Some(self.range) {
            beams.half_widths.1.clear();
        }
        while progress.depth < last_depth {
            self.trim_to_cone(&mut beams.present, progress.depth + 1);
            if beams.present.is_empty() {
                break;
            } else if seen.len() > self.most_strips {
                return Err(Halt::TooLarge);
            } else if stops_if_frayed && beams.present.len() > 4 * progress.depth as usize + 16 {
                return Ok(false);
            }
            // Over hills every tile splits a beam, and only merging at once keeps them few.
            let end = (progress.depth + if self.is_over_hills { 1 } else { DEPTHS as i32 })
                .min(last_depth);
            self.cross_band::<ROWS>(end, progress, beams, seen)?;
            if self.outlook.is_too_hazy(progress.most_haze) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Takes the present beams as far as `end`.
    #[inline(always)]
    fn cross_band<const ROWS: bool>(
        &self,
        end: i32,
        progress: &mut Progress,
        beams: &mut Beams,
        seen: &mut Vec<Strip>,
    ) -> Result<(), Halt> {
        let Beams { present, arrived, patches, tiles, half_widths: (_, half_widths), .. } = beams;
        let passed = progress.depth;
        while half_widths.len() <= passed as usize + DEPTHS {
            let depth = (half_widths.len() as u32).min(self.range.radius());
            half_widths.push(self.range.half_width(depth) as i16);
        }
        let half_widths = &half_widths[passed as usize + 1..].as_chunks().0[0];

        // A ray that has left the map or the range never comes back.
        let widest = i32::from(half_widths[0]);
        let columns = (self.columns.0.max(-widest), self.columns.1.min(widest));
        if columns.0 > -passed - 1 || columns.1 < passed + 1 {
            let borders = Borders::at(passed + 1);
            keep_within(present, borders.below(columns.0), borders.below(columns.1 + 1));
        }

        arrived.clear();
        patches.clear();
        tiles.most_haze = [0; DEPTHS];
        while let Some((others, (first, last))) = split_off_patch(present, passed, end) {
            let columns = (columns.0.max(first), columns.1.min(last));
            self.read::<ROWS>(passed, (end - passed) as usize, first, columns, tiles)?;
            let mut patch = Patch { first, ..Patch::default() };
            let deepest = patch.cross(
                (passed, end),
                tiles,
                (present, others),
                arrived,
                &|beam, row, parts| self.cross_marks::<ROWS>(beam, first, tiles, row, parts),
            );
            // Both quadrants see the same of a diagonal, so only rows report it.
            patch.keep_within(half_widths, passed + i32::from(ROWS));
            patch.seen.iter_mut().zip(&tiles.too_high).for_each(|(seen, high)| *seen &= !high);
            if let Some(higher) = patches.last_mut() {
                higher.take_overlap(&mut patch);
            }
            patches.push(patch);
            progress.depth = progress.depth.max(deepest);
            progress.columns =
                (progress.columns.0.min(columns.0), progress.columns.1.max(columns.1));
        }
        arrived.iter().rev().for_each(|beam| beam.append_to(present));
        if self.haze == Haze::Watched {
            progress.most_haze += tiles.most_haze.into_iter().map(u32::from).sum::<u32>();
        }
        self.write::<ROWS>(patches, passed, (progress.depth - passed) as usize, seen);
        Ok(())
    }

    /// Appends a strip for each of `count` depths of each patch.
    #[inline(always)]
    fn write<const ROWS: bool>(
        &self,
        patches: &[Patch],
        passed: i32,
        count: usize,
        seen: &mut Vec<Strip>,
    ) {
        let (start, sign) = (seen.len(), self.quadrant.sign());
        seen.resize(start + count * patches.len(), Strip::default());
        for (index, patch) in patches.iter().enumerate() {
            let skipped = (self.columns.0 - patch.first).max(0);
            let on_map = bits_between(0, self.columns.1 - patch.first);
            let tile = self.origin + self.place::<ROWS>(passed, patch.first + skipped);
            let (mut line, first) = if ROWS { (tile.y, tile.x) } else { (tile.x, tile.y) };
            let mut slot = start + if sign < 0 { index } else { patches.len() - 1 - index };
            for bits in &patch.seen[..count] {
                line += sign;
                seen[slot] = Strip { line, first, bits: (bits & on_map) >> skipped };
                slot += patches.len();
            }
        }
    }

    /// Drops the rays that pass no tile from `depth` on whose centre is in the cone.
    #[inline]
    fn trim_to_cone(&self, beams: &mut Vec<Beam>, depth: i32) {
        if let Some((low, high)) = self.cone {
            // Half a tile at `depth`, and the rounding of the cone's slopes, in 256ths.
            let margin = 128 / depth + 2;
            let (low, high) = (low.column_below(256) - margin, high.column_above(256) + margin);
            keep_within(beams, Slope::new(low, 256), Slope::new(high, 256));
        }
    }
}

#[inline]
fn keep_within(beams: &mut Vec<Beam>, low: Slope, high: Slope) {
    beams.retain_mut(|beam| {
        *beam = beam.within(low, high);
        beam.has_rays()
    });
}
