//! The plain rectangles that cover the map where the overlay has no page yet.

use alloc::vec::Vec;

use glam::IVec2;

use crate::map::Bounds;

/// How far from the pages the backdrop goes. Much larger sprites would lose their edges to `f32`.
const MAX_DISTANCE: i32 = 1 << 15;

/// The rectangles that cover the rest of `plane`. The `pages` come row by row.
pub(super) fn gaps_between(
    plane: Bounds,
    pages: impl Iterator<Item = Bounds> + Clone,
) -> Vec<Bounds> {
    let nearest_to_zero = plane.min().max(IVec2::ZERO).min(plane.max() - 1);
    let hull = pages.clone().reduce(Bounds::hull).unwrap_or(Bounds::around(nearest_to_zero, 0));
    let whole = hull.expanded(MAX_DISTANCE).intersection(plane);
    let left = whole.min().x;
    let right = whole.max().x;

    // The present row of pages runs from `top` to `bottom`. All is covered before that row, and in
    // it as far as `x`.
    let mut top = whole.min().y;
    let mut bottom = top;
    let mut x = left;
    let mut gaps = Vec::new();
    for page in pages {
        let begins_row = page.min().y >= bottom;
        if begins_row {
            // Cover the rest of the row, and any rows without pages.
            gaps.push(Bounds::new((x, top), (right, bottom)));
            gaps.push(Bounds::new((left, bottom), (right, page.min().y)));
            top = page.min().y;
            bottom = page.max().y;
            x = left;
        }
        gaps.push(Bounds::new((x, top), (page.min().x, bottom)));
        x = page.max().x;
    }
    gaps.push(Bounds::new((x, top), (right, bottom)));
    gaps.push(Bounds::new((left, bottom), whole.max()));
    gaps.retain(|gap| !gap.is_empty());
    gaps
}
