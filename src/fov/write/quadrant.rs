use crate::bits::bits_between;
use crate::fov::scene::Viewport;
use crate::fov::view::{Strip, View};
use crate::sight::geometry::Quadrant;

/// Appends the strips of one quadrant, out to depth 64 at most.
///
/// For a depth, `seen` gives the negative and the positive columns, each with column 0 as bit 0.
#[inline]
pub(in crate::fov) fn write_quadrant(
    viewport: &Viewport<'_>,
    quadrant: Quadrant,
    seen: impl Fn(usize) -> [u128; 2],
    view: &mut View,
) {
    let (min, max) = (viewport.extent.min(), viewport.extent.max() - 1);
    let last_depth = quadrant.depth_of(min).max(quadrant.depth_of(max));
    for count in 0..last_depth {
        // A view's lines rise.
        let depth = if quadrant.sign() > 0 { count + 1 } else { last_depth - count };
        // Only rows report a diagonal.
        let reach = if quadrant.spans_rows() { depth } else { depth - 1 };
        let first_column = quadrant.column_of(min).max(-reach);
        let last_column = quadrant.column_of(max).min(reach);
        let mut push = |start: i32, bits: u64| {
            let bits = bits & bits_between(first_column - start, last_column - start);
            if bits != 0 {
                let skipped = bits.trailing_zeros();
                let tile = viewport.origin + quadrant.place(depth, start + skipped as i32);
                let (line, first) = (quadrant.line_of(tile), quadrant.column_of(tile));
                view.strips.push(Strip { line, first, bits: bits >> skipped });
            }
        };
        let [negative, positive] = seen(depth as usize);
        push(-64, ((negative >> 1) as u64).reverse_bits());
        push(0, positive as u64);
        push(64, (positive >> 64) as u64);
    }
    if quadrant.spans_rows() {
        view.row_strips = view.strips.len();
    }
}
