//! The plain rectangles that cover the map where it has no page yet.

use alloc::vec::Vec;

use glam::IVec2;

use crate::map::Bounds;

/// How far from the pages the cover goes. Much larger sprites would lose their edges to `f32`.
const REACH: i32 = 1 << 15;

/// Rectangles that cover the rest of `map`, given its pages row by row.
pub(super) fn uncovered(map: Bounds, pages: impl Iterator<Item = Bounds> + Clone) -> Vec<Bounds> {
    let nearest_to_zero = Bounds::around(map.min().max(IVec2::ZERO).min(map.max() - 1), 0);
    let hull = pages.clone().reduce(Bounds::hull).unwrap_or(nearest_to_zero);
    let whole = hull.expanded(REACH).intersection(map);
    let (left, right) = (whole.min().x, whole.max().x);

    let mut gaps = Vec::new();
    // The cover is complete above `top`, and from there to `bottom` as far as `x`.
    let (mut top, mut bottom, mut x) = (whole.min().y, whole.min().y, left);
    for page in pages {
        if page.min().y >= bottom {
            gaps.extend([
                Bounds::new((x, top), (right, bottom)),
                Bounds::new((left, bottom), (right, page.min().y)),
            ]);
            (top, bottom, x) = (page.min().y, page.max().y, left);
        }
        gaps.push(Bounds::new((x, top), (page.min().x, bottom)));
        x = page.max().x;
    }
    gaps.extend([Bounds::new((x, top), (right, bottom)), Bounds::new((left, bottom), whole.max())]);
    gaps.retain(|gap| !gap.is_empty());
    gaps
}
