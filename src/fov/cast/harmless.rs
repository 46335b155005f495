//! Leaving out the heights and the haze that cannot end any ray of a view.
//!
//! A ray never sinks below the lower of its two ends. So ground and low walls are harmless if they are
//! no higher than the eye and the lowest target. Haze is harmless if the densest of it cannot reach the
//! limit even on the longest ray.
//!
//! Both depend on all that the view covers, and only casting tells what a large view covers. So where
//! things look harmless near the eye, the view is first cast without them, which is cheap. Heights and
//! haze only ever hide more, so it is then enough to look at what that view has touched.

use crate::fov::read::{MAX_HILL_DEPTH, Survey};
use crate::fov::request::TooLarge;
use crate::fov::scene::{Heights, Scene, Viewport};
use crate::fov::view::View;
use crate::fov::write::visit_touched;
use crate::map::Bounds;
use crate::sight::read::Relief;
use crate::sight::rule::HeightMode;

/// Fills a view as a scene says, and returns bounds around the places that it has touched.
type Cast<'a> = &'a mut dyn FnMut(&Scene<'_>, &mut View) -> Result<Bounds, TooLarge>;

/// Up to this radius, counting haze is about as quick as finding that it is harmless.
const SMALL_RADIUS: u32 = 32;

/// Whether [`cast_without_harmless`] could gain anything, given what lies near the eye and, if the view is
/// small enough to tell, in all of it.
#[inline]
pub(super) fn may_have_harmless(scene: &Scene<'_>, near: Survey, whole: Option<Survey>) -> bool {
    match whole {
        Some(Survey::Plain) => false,
        Some(Survey::Flat) => near == Survey::Flat && scene.viewport.range.radius() > SMALL_RADIUS,
        _ => scene.context.rule.mode == HeightMode::Sloped,
    }
}

/// Gives the view that `cast` would give for `scene`. `near` is a few places around the eye, and
/// `whole` the survey of all places, if it is known.
pub(super) fn cast_without_harmless(
    scene: &Scene<'_>,
    near: Bounds,
    whole: Option<Survey>,
    view: &mut View,
    cast: Cast<'_>,
) -> Result<Bounds, TooLarge> {
    let viewport = scene.viewport;
    let is_small = viewport.depth() <= MAX_HILL_DEPTH;
    let sample = if is_small { viewport.area_to(viewport.depth()) } else { near };
    let may_have_hills =
        whole != Some(Survey::Flat) && scene.context.rule.mode == HeightMode::Sloped;
    let ignores_heights = may_have_hills && scene.are_heights_harmless(sample);
    let ignores_haze = is_haze_light(scene, near);
    let heights = if ignores_heights { Heights::Ignored } else { Heights::Exact };
    let mut trial = Scene { context: scene.context, viewport: Viewport { heights, ..viewport } };
    if ignores_haze {
        trial.context.rule.haze_limit = u32::MAX;
    }
    let touched = cast(&trial, view)?;

    let mut is_exact = true;
    if ignores_haze && !is_haze_harmless_in(scene, touched, view) {
        trial.context.rule = scene.context.rule;
        is_exact = false;
    }
    if ignores_heights && !is_small {
        let mut relief = Relief::NONE;
        visit_touched(scene, touched, view, &mut |places| {
            relief = relief.union(scene.relief(places, u32::MAX))
        });
        let floor = scene.context.floor_of_rays(relief.lowest_ground);
        if relief.highest_top > floor {
            // If even the ground under the eye matters, level ground is the more that can be saved.
            let is_useful = floor >= scene.context.eye_ground().into();
            trial.viewport.heights = if is_useful { Heights::Above(floor) } else { Heights::Exact };
            is_exact = false;
        }
    }
    if is_exact {
        return Ok(touched);
    }
    view.clear();
    cast(&trial, view)
}

/// The densest haze that cannot end a ray of the view.
pub(super) fn most_harmless_haze(scene: &Scene<'_>) -> u32 {
    let tiles_passed = (scene.viewport.depth() as u32).saturating_sub(1).max(1);
    scene.context.rule.haze_limit / tiles_passed
}

/// Whether there is haze near the eye of a large view, and all of that is harmless.
fn is_haze_light(scene: &Scene<'_>, near: Bounds) -> bool {
    let is_large = scene.viewport.range.radius() > SMALL_RADIUS;
    let nearest = near.intersection(Bounds::around((0, 0), 4));
    is_large
        && scene.can_haze_end_rays()
        && !is_haze_at_most(scene, nearest, 0)
        && is_haze_at_most(scene, nearest, most_harmless_haze(scene))
}

pub(super) fn is_haze_at_most(scene: &Scene<'_>, places: Bounds, most: u32) -> bool {
    let terrain = &scene.context.terrain;
    terrain.all_parts(places, |part| terrain.map.reader.is_haze_at_most(part, most))
}

fn is_haze_harmless_in(scene: &Scene<'_>, touched: Bounds, view: &View) -> bool {
    let (most, mut is_harmless) = (most_harmless_haze(scene), true);
    visit_touched(scene, touched, view, &mut |places| {
        is_harmless = is_harmless && is_haze_at_most(scene, places, most)
    });
    is_harmless
}
