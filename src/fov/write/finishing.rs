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
    // A large view may be a thin cross. The beams leave a strip for each line that they have read.
    report(Bounds::around((0, 0), 16).intersection(touched));
    for run in view.runs_from(view.near_len) {
        let start = run.start - scene.viewport.origin;
        report(Bounds::spanning(start, start + run.step * 63).expanded(1).intersection(touched));
    }
}
