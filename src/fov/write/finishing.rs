//! What is left to do once the kernels have filled the view of one eye.

use glam::IVec2;

use crate::bits::Run;
use crate::fov::scene::Scene;
use crate::fov::view::View;
use crate::map::{Bounds, Lattice};
use crate::sight::Sight;

/// Up to this many places, one rectangle stands for all that a view has touched.
const DENSE_REACH: u64 = 1 << 16;

/// Drops what lies outside the cone of an eye at `origin`, on squares.
pub(in crate::fov) fn keep_cone(sight: &Sight, origin: IVec2, view: &mut View) {
    view.filter_runs(
        #[inline(always)]
        |run| {
            sight
                .bits_in_cone(Lattice::Square, Run { start: run.start.wrapping_sub(origin), ..run })
        },
    );
}

/// Tells `reach` of the tiles around the places that were `touched`.
#[inline]
pub(in crate::fov) fn report_reach(
    scene: &Scene<'_>,
    touched: Bounds,
    view: &View,
    reach: &mut dyn FnMut(Bounds),
) {
    let mut report = |places: Bounds| {
        scene.context.terrain.all_parts(places, |part| {
            reach(part);
            true
        });
    };
    if touched.area() <= DENSE_REACH {
        return report(touched);
    }
    visit_strips(scene, touched, view, &mut report);
}

/// Visits areas that together hold every place which the rays of a view have touched, given bounds
/// around all those.
pub(in crate::fov) fn visit_touched(
    scene: &Scene<'_>,
    touched: Bounds,
    view: &View,
    visit: &mut dyn FnMut(Bounds),
) {
    // The beams leave a strip of up to 64 places for each line that they have read.
    let is_dense = touched.area() <= DENSE_REACH.max(96 * view.strips.len() as u64);
    if is_dense {
        return visit(touched);
    }
    visit_strips(scene, touched, view, visit);
}

/// The same in small pieces, since a large view may be a thin cross.
fn visit_strips(scene: &Scene<'_>, touched: Bounds, view: &View, visit: &mut dyn FnMut(Bounds)) {
    let around_strips = view.runs_from(view.near_len).map(|run| {
        let start = run.start - scene.viewport.origin;
        Bounds::spanning(start, start + run.step * 63).expanded(1)
    });
    for places in [Bounds::around((0, 0), 16)].into_iter().chain(around_strips) {
        let places = places.intersection(touched);
        if !places.is_empty() {
            visit(places);
        }
    }
}
