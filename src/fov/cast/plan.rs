//! Planning a view: which kernel runs, and what it can leave out.
//!
//! Much of a map is *harmless* to a view. A ray never sinks below the lower of its two ends, so ground and low walls
//! are harmless if they are no higher than the eye and the lowest target. Haze is harmless if the densest of it cannot
//! reach the limit even on the longest ray, or if it lies below all rays.

use super::fine::TargetLevels;
use crate::fov::read::{MAX_HILL_DEPTH, Survey};
use crate::fov::scene::{Heights, Scene, Viewport};
use crate::fov::view::{FOLDED_DEPTH, MAX_LINE_DEPTH};
use crate::map::{BitPlane, Bounds};
use crate::sight::Sight;
use crate::sight::read::{DynMap, HazeTops, Reader, Relief};
use crate::sight::rule::{Corners, HeightMode, ObstacleHeight, RayContext, Rule};

/// The kernels, from the fastest to the slowest.
#[derive(Clone, Copy, Debug)]
pub(super) enum Kernel {
    /// Nothing ends a ray, so all that is in range is seen.
    Unobstructed,
    /// A bit for each wedge near the eye, and beams beyond. The survey is of the tiles near the eye.
    Fans(Survey),
    /// The same with a sum of haze for each wedge.
    HazeSums(Survey),
    /// A horizon, and perhaps a sum of haze, for each wedge of the whole view.
    Horizons,
    /// Beams all the way from the eye.
    Beams,
    /// Beams that know the heights of haze, on their way to targets at these levels.
    FineBeams(TargetLevels),
}

/// Which haze the rays gather.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Haze {
    None,
    /// Only the haze that has no height.
    Endless,
    All,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Plan {
    pub kernel: Kernel,
    pub heights: Heights,
    pub haze: Haze,
    /// A survey that holds for all of the view, so that beams need no survey of their own: `Plain`, or `Flat` without haze.
    pub known: Option<Survey>,
    /// Whether there is haze that could end a ray, and some of it has a height. If so, the view also depends on
    /// places that the haze hides: higher ground there would show above it.
    pub has_low_haze: bool,
}

/// The places that a plan is made from.
#[derive(Clone, Copy)]
pub(super) enum Sample<'a> {
    /// Areas that hold every place that the rays can touch.
    Whole(&'a [Bounds]),
    /// Only the places near the eye. The plan is then for an *outline*: a view that touches all that the true
    /// one does. Mostly it is the true one.
    Near(Bounds),
}

/// The commonest view needs no plan, since nothing is left to ask: it is on a stored map that has only opaque squares, and
/// fans cover all of it. For such a view, this returns those squares.
#[inline(always)]
pub(in crate::fov) fn needs_only_fans<'a>(map: &DynMap<'a>, sight: &Sight) -> Option<&'a BitPlane> {
    let fits = sight.radius() as usize <= MAX_LINE_DEPTH && !sight.range.contains([16, 16]);
    let is_usual =
        sight.corners() != Corners::Solid && !sight.is_unobstructed() && !sight.is_cone_by_touch;
    map.plain.filter(|_| fits && is_usual && map.tiling.is_square_plane())
}

/// The fastest plan that is exact for a sample.
#[inline(always)]
pub(super) fn plan(scene: &Scene<'_>, sample: Sample<'_>) -> Plan {
    let (rule, is_whole) = (&scene.context.rule, matches!(sample, Sample::Whole(_)));
    let region = Region {
        scene,
        areas: match &sample {
            Sample::Whole(areas) => areas,
            Sample::Near(area) => core::slice::from_ref(area),
        },
    };
    let plain = Plan {
        kernel: Kernel::Fans(Survey::Plain),
        heights: Heights::Ignored,
        haze: Haze::None,
        known: Some(Survey::Plain),
        has_low_haze: false,
    };
    if rule.mode == HeightMode::Unobstructed {
        return Plan { kernel: Kernel::Unobstructed, ..plain };
    }
    if scene.context.terrain.map.plain.is_some()
        || (is_whole && region.all(|map, part| map.is_area_plain(part)))
    {
        return plain;
    }

    let found = region.find_haze();
    let haze = match found {
        // An outline counts haze, since haze farther out may end the view early. The exception is light haze near the
        // eye: it mostly stays light, and counting it would split the beams into very many.
        FoundHaze::Harmless if !is_whole && region.has_haze_above(0) => Haze::None,
        _ if !is_whole => Haze::Endless,
        FoundHaze::Harmless | FoundHaze::BelowAll => Haze::None,
        FoundHaze::Endless => Haze::Endless,
        FoundHaze::AboveAll | FoundHaze::AmongRays(_) => Haze::All,
    };
    let has_low_haze = !matches!(found, FoundHaze::Harmless | FoundHaze::Endless);
    let mut plan = Plan { haze, has_low_haze, known: None, ..plain };
    if let (FoundHaze::AmongRays(levels), true) = (found, is_whole) {
        return Plan { kernel: Kernel::FineBeams(levels), heights: Heights::Exact, ..plan };
    }

    // Level rays need no plan for heights, since each height is either a wall to them or nothing.
    if rule.mode == HeightMode::Sloped && !region.are_heights_harmless() {
        plan.heights = Heights::Exact;
        let is_small = scene.viewport.depth() <= MAX_HILL_DEPTH;
        if is_small && region.do_pitches_fit_f32() {
            return Plan { kernel: Kernel::Horizons, ..plan };
        }
        if is_whole {
            plan.heights = region.heights_that_matter();
        }
    }

    if is_whole && rule.mode == HeightMode::Sloped && plan.heights == Heights::Ignored {
        if plan.haze == Haze::None {
            return Plan { kernel: Kernel::Fans(Survey::Flat), known: Some(Survey::Flat), ..plan };
        }
        if scene.viewport.depth() <= FOLDED_DEPTH {
            return Plan { kernel: Kernel::HazeSums(Survey::Flat), ..plan };
        }
    }
    let (scene, near) = (plan.apply_to(scene), scene.viewport.area_to(FOLDED_DEPTH));
    let has_haze = || Region { scene: &scene, areas: &[near] }.has_haze_above(0);
    plan.kernel = match scene.survey(near) {
        Survey::Hills => Kernel::Beams,
        survey if survey != Survey::Plain && scene.can_haze_end_rays() && has_haze() => {
            Kernel::HazeSums(survey)
        }
        survey => Kernel::Fans(survey),
    };
    plan
}

impl Plan {
    /// The scene without what this plan leaves out.
    #[inline]
    pub fn apply_to<'a>(&self, scene: &Scene<'a>) -> Scene<'a> {
        let Scene { context, viewport, packed } = *scene;
        let haze_limit = if self.haze == Haze::None { u32::MAX } else { context.rule.haze_limit };
        Scene {
            context: RayContext { rule: Rule { haze_limit, ..context.rule }, ..context },
            viewport: Viewport {
                heights: self.heights,
                skips_low_haze: self.haze == Haze::Endless,
                ..viewport
            },
            packed,
        }
    }

    /// Whether an outline that was cast by an `earlier` plan is the view that this one asks for.
    pub fn is_met_by(&self, earlier: &Self) -> bool {
        let counts_heights = self.heights == Heights::Ignored || earlier.heights == Heights::Exact;
        counts_heights && (self.haze == Haze::None || self.haze == earlier.haze)
    }
}

/// What haze a region has, and how high it reaches compared with the rays that stay within the region.
#[derive(Clone, Copy)]
enum FoundHaze {
    /// None, or too little to end a ray.
    Harmless,
    /// None of it has a height.
    Endless,
    AboveAll,
    BelowAll,
    /// Some rays may pass over the haze, and others through it. Their targets lie at these levels.
    AmongRays(TargetLevels),
}

/// Some areas of places, and what can be asked about them.
struct Region<'a> {
    scene: &'a Scene<'a>,
    areas: &'a [Bounds],
}

impl Region<'_> {
    /// Whether `test` accepts all parts of the map that the region lies on.
    #[inline(always)]
    fn all(&self, mut test: impl FnMut(Reader<'_>, Bounds) -> bool) -> bool {
        let terrain = &self.scene.context.terrain;
        self.areas
            .iter()
            .all(|&area| terrain.all_parts(area, |part| test(terrain.map.reader, part)))
    }

    fn has_haze_above(&self, most: u32) -> bool {
        !self.all(|map, part| map.is_haze_at_most(part, most))
    }

    /// The search may stop as soon as the heights found span more than `enough`.
    fn relief(&self, enough: u32) -> Relief {
        self.areas
            .iter()
            .map(|&area| self.scene.relief(area, enough))
            .fold(Relief::NONE, Relief::union)
    }

    fn find_haze(&self) -> FoundHaze {
        let context = &self.scene.context;
        let tiles_passed = (self.scene.viewport.depth() as u32).saturating_sub(1).max(1);
        if !self.scene.can_haze_end_rays()
            || !self.has_haze_above(context.rule.haze_limit / tiles_passed)
        {
            return FoundHaze::Harmless;
        }
        if self.all(|map, part| !map.has_area_low_haze(part)) {
            return FoundHaze::Endless;
        }
        let (relief, mut tops) = (self.relief(u32::MAX), HazeTops::NONE);
        self.all(|map, part| {
            tops = tops.union(map.haze_tops(part));
            true
        });
        let heads = TargetLevels {
            lowest: context.arrival_level(relief.lowest_ground),
            highest: context.arrival_level(relief.highest_ground()),
        };
        if tops.lowest > ObstacleHeight(context.eye_level.max(heads.highest)) {
            FoundHaze::AboveAll
        } else if tops.highest <= ObstacleHeight(context.eye_level.min(heads.lowest)) {
            FoundHaze::BelowAll
        } else {
            FoundHaze::AmongRays(heads)
        }
    }

    fn are_heights_harmless(&self) -> bool {
        let context = &self.scene.context;
        self.relief(context.rule.target_height.into()).is_harmless_to(context)
    }

    /// Which heights the beams must count. They are quick wherever none does.
    fn heights_that_matter(&self) -> Heights {
        let context = &self.scene.context;
        let floor = context.floor_of_rays(self.relief(u32::MAX).lowest_ground);
        // Beams can skip either all ground below every ray, or all ground that is level with the eye's own. If some ray dips below
        // the eye's ground, the first would not even skip that ground, so the second skips more.
        if floor >= context.eye_ground().into() { Heights::Above(floor) } else { Heights::Exact }
    }

    /// The horizon kernel needs a rise times a run in half steps to stay within 2^23. No rise reaches 2^17.
    fn do_pitches_fit_f32(&self) -> bool {
        if self.scene.viewport.depth() <= 32 {
            return true;
        }
        let (relief, eye_level) = (self.relief(u32::MAX), self.scene.context.eye_level);
        let levels = [relief.lowest_ground.into(), relief.highest_top];
        levels.into_iter().all(|level| level.abs_diff(eye_level) < 1 << 16)
    }
}
