//! Cutting a view on squares to its cone. On hexagons that is done once places are tiles again.

use crate::bits::Run;
use crate::fov::scene::Scene;
use crate::fov::view::View;
use crate::map::Lattice;
use crate::sight::Sight;
use crate::sight::geometry::{Cone, Octant};
use crate::sight::rule::RayTerrain;

/// For strips in octants, and a cone that does not go by touch.
#[inline(never)]
pub(super) fn cut_strips_to_cone(cone: &Cone, view: &mut View) {
    let cone = cone.by_octants();
    for octant in Octant::ALL {
        let is_all_inside =
            || !cone.is_crossed(octant) && cone.columns_inside(octant, 1, 0) == u64::MAX;
        let strips = view.strips_of_mut(octant);
        if !(strips.is_empty() || is_all_inside()) {
            strips.iter_mut().for_each(|strip| {
                strip.bits &= cone.columns_inside(octant, strip.line, strip.first)
            });
        }
    }
}

/// For any cone and any view, but slower.
#[inline(never)]
pub(in crate::fov) fn cut_rows_to_cone(scene: &Scene<'_>, sight: &Sight, view: &mut View) {
    if sight.cone.is_some() && !scene.context.terrain.is_hex() {
        let offsets =
            |run: Run| Run { start: run.start.wrapping_sub(scene.viewport.origin), ..run };
        view.filter_runs(|run| sight.bits_in_cone(Lattice::Square, offsets(run)));
    }
}
