//! Finding the places that the rays of a view have touched.

use glam::IVec2;

use crate::fov::scene::Scene;
use crate::fov::view::MAX_LINE_DEPTH;
use crate::fov::view::View;
use crate::map::Bounds;

/// Up to this many places, one rectangle stands for all that a view has touched.
const DENSE_REACH: u64 = 1 << 16;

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
    if touched.area() <= DENSE_REACH || view.is_in_rows() {
        return report(touched);
    }
    visit_bands(touched, view, &mut report);
}

/// Visits areas that together hold every place which the rays of a view have touched, given bounds
/// around all those.
pub(in crate::fov) fn visit_touched(touched: Bounds, view: &View, visit: &mut dyn FnMut(Bounds)) {
    let is_dense = touched.area() <= DENSE_REACH.max(2 * 64 * view.strips.len() as u64);
    if is_dense { visit(touched) } else { visit_bands(touched, view, visit) }
}

/// The same with little to spare, since a large view may be a thin cross.
///
/// The beams leave a strip for each line that they have read. Strips that follow each other are joined
/// for as long as they fill a narrow band well.
fn visit_bands(touched: Bounds, view: &View, visit: &mut dyn FnMut(Bounds)) {
    let mut visit_band = |band: Bounds| {
        let places = band.expanded(1).intersection(touched);
        if !(band.is_empty() || places.is_empty()) {
            visit(places);
        }
    };
    let (mut band, mut strips_in_band) = (Bounds::around(IVec2::ZERO, MAX_LINE_DEPTH as u32), 0);
    for section in view.sections() {
        for strip in section.strips {
            let place = |column: i32| section.octant.place(strip.line, column);
            let strip = Bounds::spanning(place(strip.first), place(strip.first + 63));
            let joined = band.hull(strip);
            let is_well_filled = joined.area() <= 2 * 64 * (strips_in_band + 1);
            if is_well_filled && joined.width().min(joined.height()) <= 64 {
                (band, strips_in_band) = (joined, strips_in_band + 1);
            } else {
                visit_band(band);
                (band, strips_in_band) = (strip, 1);
            }
        }
    }
    visit_band(band);
}
