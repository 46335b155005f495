use crate::bits::low_bits;
use crate::fov::request::TooLarge;
use crate::fov::scene::{Scene, Viewport};
use crate::fov::view::{Strip, View};

/// Fills `view` with every place in range, for a sight that nothing obstructs.
pub(super) fn see_all(
    scene: &Scene<'_>,
    most_strips: usize,
    view: &mut View,
) -> Result<(), TooLarge> {
    let Viewport { range, extent, origin, .. } = scene.viewport;
    let terrain = &scene.context.terrain;
    for y in extent.min().y..extent.max().y {
        let half_width = range.half_width(y.unsigned_abs()) as i32;
        let mut start = extent.min().x.max(-half_width);
        let mut end = extent.max().x.min(half_width + 1);
        if terrain.frame.is_hex() {
            let on_map = terrain.frame.places_in_hex_row(y, terrain.map.bounds);
            let within_row = |x: i64| x.clamp(start.into(), end.into()) as i32;
            (start, end) = (within_row(*on_map.start()), within_row(on_map.end() + 1));
        }
        view.strips.extend((start..end).step_by(64).map(|x| Strip {
            line: origin.y + y,
            first: origin.x + x,
            bits: low_bits((end - x).min(64) as u32),
        }));
        if view.strips.len() > most_strips {
            return Err(TooLarge);
        }
    }
    Ok(())
}
