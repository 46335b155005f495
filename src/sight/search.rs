//! The search for a ray that reaches a target.

use glam::IVec2;

use super::aim::{Aim, Ray, Stop};
use super::{Obstacle, Rule, Slope, slope::Side, wall};
use crate::TileMap;

/// A ray by which a target in range and on the map is seen: the lower lane, else the upper, else
/// any ray if the target is opaque.
#[inline(always)]
pub(super) fn find_ray(
    map: &(impl TileMap + ?Sized),
    rule: Rule,
    eye: IVec2,
    target: IVec2,
) -> Option<Ray> {
    let offset = target - eye;
    let depth = offset.abs().max_element();
    let [x, y, half_tile] = Slope::roughly([2 * offset.x, 2 * offset.y, 1], 2 * depth.max(1));
    let lane = Ray::with_pace(eye, [x, y], Side::Below);
    // The rays that count spread less than a tile wide, so at any depth they touch two at most.
    let spread = half_tile.scaled(map.is_opaque(target).into(), 0);
    match lane.trace(map, rule, depth) {
        Ok(_) => Some(lane),
        Err(Stop { depth, obstacle: Obstacle::Tile(wall) })
            if map.is_opaque(lane.tile_beside(wall, spread, depth)) =>
        {
            None
        }
        Err(_) => find_other_ray(map, rule, eye, target),
    }
}

#[inline(never)]
fn find_other_ray(
    map: &(impl TileMap + ?Sized),
    rule: Rule,
    eye: IVec2,
    target: IVec2,
) -> Option<Ray> {
    let aim = Aim::new(eye, target);
    let lane = aim.ray(aim.centre(), Side::Above);
    // The lanes differ only if the slope, in lowest terms, has an even denominator.
    let has_ties = aim.depth.trailing_zeros() > aim.column.trailing_zeros();
    if has_ties && lane.trace(map, rule, aim.depth).is_ok() {
        return Some(lane);
    }
    map.is_opaque(target).then(|| wall::find_ray(map, rule, &aim))?
}
