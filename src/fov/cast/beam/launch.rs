//! What a beam is, and how the beams of each octant start: from the eye, or from the rays of another kernel at the
//! *handover*, the depth at which that kernel stops. The octants of a large view are shared between threads here, and
//! [`RangeLines`] keeps the columns that are in range.

use alloc::vec::Vec;

use super::stored::StoredSweep;
use super::sweep::{BeamMemory, Sweep};
use crate::bits::bits_below;
use crate::fov::caster::{TooLarge, ViewRequest};
use crate::fov::read::{HANDOVER, PATCH_LINES, Patch, PatchWords, Step, Survey};
use crate::fov::scene::Scene;
use crate::fov::view::{Strip, View};
use crate::map::Bounds;
use crate::parallel;
use crate::sight::geometry::{Borders, Octant, SightRange, Slope};
use crate::sight::read::{DynMap, LocalMap, SyncReader};
use crate::sight::rule::{Corners, Occlusion, Pitch};

/// Only casting tells whether a view is large, so the calling thread goes this far alone.
const SERIAL_DEPTH: i32 = 46;

/// A word of a beam costs about as much as this many tiles of a small view.
const TILES_PER_WORD: u64 = 16;

/// The part of a view that is left to the beams.
pub(in crate::fov) struct BeamCast<'a, 'r> {
    pub scene: &'a Scene<'a>,
    /// What the plan knows of all of the view.
    pub known: Option<Survey>,
    pub request: &'a ViewRequest<'r>,
}

/// One octant that waits for a thread.
struct Share {
    octant: Octant,
    beams: Vec<Beam>,
    seen: Vec<Strip>,
    touched: Result<Bounds, TooLarge>,
}

impl BeamCast<'_, '_> {
    /// Follows the `near` rays on from the handover, or else all rays from the eye, and adds what they see to `view`.
    /// Returns bounds around the places that they touched.
    #[inline(never)]
    pub fn follow(
        &self,
        near: Option<&dyn OutgoingRays>,
        memory: &mut BeamMemory,
        view: &mut View,
    ) -> Result<Bounds, TooLarge> {
        let viewport = &self.scene.viewport;
        if let Some((sweep, near)) = StoredSweep::new(self.scene, self.known).zip(near) {
            return Ok(sweep.run(near, memory, view));
        }
        if let Some(map) = self.request.shared_map
            && viewport.range.radius() > 2 * SERIAL_DEPTH as u32
            && parallel::threads() > 1
        {
            return self.share(map, near, memory, view);
        }
        let mut touched = Bounds::EMPTY;
        for octant in Octant::ALL {
            if let Some((sweep, passed)) = self.start(near, octant, &mut memory.present) {
                touched = touched.hull(sweep.run(passed, i32::MAX, memory, &mut view.strips)?);
                view.end_octant(viewport.origin, octant);
            }
        }
        Ok(touched)
    }

    /// Fills `beams` with those that set out in an octant, and returns their sweep and their depth. `None` if
    /// there are none.
    #[inline(always)]
    fn start(
        &self,
        near: Option<&dyn OutgoingRays>,
        octant: Octant,
        beams: &mut Vec<Beam>,
    ) -> Option<(Sweep<'_>, i32)> {
        let passed = if near.is_some() { HANDOVER as i32 } else { 0 };
        let sweep = Sweep::new(self.scene, octant, passed, self.known, self.request.most_strips)?;
        beams.clear();
        match near {
            Some(near) => near.add_beams(octant, beams),
            None => beams.push(Beam::new(Slope::ZERO, Slope::PAST_DIAGONAL, 0, 0)),
        }
        (!beams.is_empty()).then_some((sweep, passed))
    }

    /// Gives the same view as one thread does, with its tiles in the same order.
    #[cold]
    fn share(
        &self,
        map: SyncReader<'_>,
        near: Option<&dyn OutgoingRays>,
        memory: &mut BeamMemory,
        view: &mut View,
    ) -> Result<Bounds, TooLarge> {
        let (mut shares, mut work, mut touched) = (Vec::new(), 0, Bounds::EMPTY);
        for octant in Octant::ALL {
            let Some((sweep, passed)) = self.start(near, octant, &mut memory.present) else {
                continue;
            };
            let mut seen = Vec::new();
            touched = touched.hull(sweep.run(passed, SERIAL_DEPTH, memory, &mut seen)?);
            work += words_ahead(&memory.present, sweep.last_depth) * TILES_PER_WORD;
            shares.push(Share {
                octant,
                beams: memory.present.clone(),
                seen,
                touched: Ok(Bounds::EMPTY),
            });
        }

        // A scene holds a map that is not known to be `Sync`, so each share rebuilds it.
        let Scene { context, viewport, packed } = *self.scene;
        let context = context.over(context.terrain.frame);
        let (known, most_strips) = (self.known, self.request.most_strips);
        parallel::for_each(&mut shares, work, memory, |memory, _, share| {
            let terrain = LocalMap { map: &DynMap::new(map), frame: context.terrain };
            let scene = Scene { context: context.over(terrain), viewport, packed };
            if let Some(sweep) = Sweep::new(&scene, share.octant, SERIAL_DEPTH, known, most_strips)
            {
                memory.present.clone_from(&share.beams);
                share.touched = sweep.run(SERIAL_DEPTH, i32::MAX, memory, &mut share.seen);
            }
        });

        view.strips.reserve(shares.iter().map(|share| share.seen.len()).sum());
        for share in shares {
            touched = touched.hull(share.touched?);
            view.strips.extend(share.seen);
            view.end_octant(viewport.origin, share.octant);
        }
        Ok(touched)
    }
}

/// The words that `beams` would read if nothing stopped them. Over hills each tile costs as much.
fn words_ahead(beams: &[Beam], last_depth: i32) -> u64 {
    let middle = SERIAL_DEPTH.midpoint(last_depth);
    let words = |beam: &Beam| {
        let width = beam.high.column_below(middle) - beam.low.column_above(middle);
        1 + if beam.occlusion.horizon == Pitch::DOWN { width / 64 } else { width }
    };
    beams.iter().map(words).sum::<i32>() as u64 * (last_depth - SERIAL_DEPTH).max(0) as u64
}

#[derive(Clone, Copy, Debug)]
pub(in crate::fov) struct Beam {
    pub low: Slope,
    pub high: Slope,
    pub occlusion: Occlusion,
    /// The last depth that it has come to.
    pub depth: i32,
}

impl Beam {
    /// Behind flat ground, where it has gathered `haze`.
    #[inline]
    pub fn new(low: Slope, high: Slope, haze: u32, depth: usize) -> Self {
        Self { low, high, occlusion: Occlusion { haze, ..Occlusion::NONE }, depth: depth as i32 }
    }

    /// The rays that are also between `low` and `high`.
    #[inline]
    pub fn within(self, low: Slope, high: Slope) -> Self {
        Self { low: self.low.max(low), high: self.high.min(high), ..self }
    }

    /// The rays that pass through some columns at the beam's depth, whose `borders` these are.
    #[inline]
    pub fn through(self, borders: Borders, first_column: i32, end_column: i32) -> Self {
        self.within(borders.below(first_column), borders.below(end_column))
    }

    #[inline]
    pub fn has_rays(&self) -> bool {
        self.low.is_below(self.high)
    }

    /// Whether one of the rays is a lane to this column at the beam's depth.
    #[inline]
    pub fn has_lane_to(&self, column: i32) -> bool {
        (self.low.first_centre(self.depth) <= column)
            & (column <= self.high.last_centre(self.depth))
    }

    /// Adds this beam to a rising list, as part of the last if it continues that one.
    #[inline]
    pub fn append_to(self, beams: &mut Vec<Self>) {
        debug_assert!(self.has_rays());
        if let Some(last) = beams.last_mut() {
            debug_assert!(!self.low.is_below(last.high));
            let is_alike = last.depth == self.depth && last.occlusion == self.occlusion;
            if !last.high.is_below(self.low) && is_alike {
                last.high = self.high;
                return;
            }
        }
        beams.push(self);
    }

    /// Splits the rays that have just entered one column by the step that they took, in rising order.
    #[inline(always)]
    pub fn visit_steps(self, column: i32, corners: Corners, mut visit: impl FnMut(Self, Step)) {
        let passed = self.depth - 1;
        let straight = match (self.low.column_above(passed), self.high.column_below(passed)) {
            (first, _) if first == column => return visit(self, Step::Straight),
            (_, last) if last == column => Borders::at(passed).below(column),
            _ => self.high,
        };
        let corner = if corners == Corners::Solid {
            Slope::corner(column - 1, column, self.depth)
        } else {
            self.low
        };
        let mut visit_part = |low: Slope, high: Slope, step: Step| {
            let rays = self.within(low, high);
            if rays.has_rays() {
                visit(rays, step);
            }
        };
        visit_part(self.low, corner, Step::ForwardFirst);
        visit_part(corner, straight, Step::AcrossFirst);
        visit_part(straight, self.high, Step::Straight);
    }
}

/// The rays that another kernel has taken as far as the handover.
pub(in crate::fov) trait OutgoingRays {
    /// Appends those of one octant, from its axis to its diagonal.
    fn add_beams(&self, octant: Octant, beams: &mut Vec<Beam>);
}

/// The columns of an octant that are in range, at each depth. Each takes a square root, so they are kept.
#[derive(Debug, Default)]
pub(super) struct RangeLines {
    range: Option<SightRange>,
    last_columns: Vec<i32>,
    /// The first 63 columns, as bits.
    from_axis: Vec<u64>,
    /// The same without the diagonal.
    below_diagonal: Vec<u64>,
    /// For a patch that starts farther out.
    shifted: PatchWords,
}

impl RangeLines {
    pub fn reserve(&mut self, depths: usize) {
        self.last_columns.reserve_exact(depths);
        self.from_axis.reserve_exact(depths);
        self.below_diagonal.reserve_exact(depths);
    }

    /// For a patch that starts at the axis: the columns in range, and the same without the diagonal if another octant
    /// owns that.
    #[inline]
    pub fn beside_axis(&self, patch: &Patch) -> (&PatchWords, &PatchWords) {
        let own = if patch.octant.is_along_x() { &self.below_diagonal } else { &self.from_axis };
        (
            &self.from_axis[patch.passed as usize..].as_chunks().0[0],
            &own[patch.passed as usize..].as_chunks().0[0],
        )
    }

    /// Works out the lines of the band behind the depth `passed`, unless they are known. Returns the last column in
    /// range at the band's first depth.
    #[inline]
    pub fn prepare(&mut self, range: SightRange, passed: i32) -> i32 {
        if self.range != Some(range) || self.last_columns.len() < passed as usize + PATCH_LINES {
            self.extend(range, passed as usize + PATCH_LINES);
        }
        self.last_columns[passed as usize + 1]
    }

    #[cold]
    fn extend(&mut self, range: SightRange, len: usize) {
        if self.range.replace(range) != Some(range) {
            self.last_columns.clear();
            self.from_axis.clear();
            self.below_diagonal.clear();
        }
        for depth in self.last_columns.len()..len {
            let last = range.half_width((depth as u32).min(range.radius()));
            self.last_columns.push(last as i32);
            self.from_axis.push(bits_below(last.min(62) + 1));
            self.below_diagonal.push(bits_below((last.min(62) + 1).min(depth as u32)));
        }
    }

    #[inline]
    pub fn of_patch(&mut self, patch: &Patch) -> &PatchWords {
        if patch.first_column == 0 {
            return self.beside_axis(patch).0;
        }
        let last_columns = &self.last_columns[patch.passed as usize..][..=patch.depths];
        for (bits, last) in self.shifted.iter_mut().zip(last_columns) {
            *bits = bits_below((last + 1 - patch.first_column).clamp(0, 63) as u32);
        }
        &self.shifted
    }
}
