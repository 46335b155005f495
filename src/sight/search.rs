//! The search for a ray that shows a target, in linear time and without allocating.
//!
//! The rays to one tile spread less than a tile wide, so at each depth they touch at most two.
//! `is_taken` names further places that end a ray, such as creatures.

use glam::IVec2;

use super::farey::Farey;
use super::ray::{Ray, Target};
use super::slope::Side;
use super::toll::Climb;
use super::{Corners, Mode, Outlook, Sight, Slope, shows};
use crate::map::TileMap;

/// Whether a place in range and on the map is seen. If not, gives the place where the lower lane
/// ended.
#[inline(always)]
pub(super) fn look_at<M: TileMap + ?Sized>(
    map: &M,
    sight: &Sight,
    eye: IVec2,
    place: IVec2,
) -> Result<(), IVec2> {
    // It goes to no other function, so that it stays in registers.
    let outlook = &Outlook::new(map, sight, eye);
    let (ground, depth) = (outlook.chart.elevation(place), place.abs().max_element());
    if outlook.rule.mode != Mode::Sloped {
        if outlook.rule.mode == Mode::Unobstructed {
            return Ok(());
        } else if outlook.is_too_high(ground) {
            return Err(place);
        }
    }
    let (lane, climb) = (Ray::lane(place, Side::Below), outlook.climb(ground, depth.into()));
    let takes_any_ray = shows(outlook.chart.is_opaque(place), false);
    let Err(last) = lane.trace(outlook, climb, |_| false) else { return Ok(()) };

    // Most often a wall stopped the lane, and that and the tile beside it stop all rays that count.
    let (end, spread) = (lane.place(last), Slope::new(takes_any_ray.into(), 2 * depth));
    let is_walled = |place| outlook.chart.is_opaque(place);
    if last > 0 && is_walled(end) && is_walled(lane.place_beside(end, spread, last)) {
        return Err(end);
    }
    if is_shown_by_another_ray((map, sight, eye), place, takes_any_ray) { Ok(()) } else { Err(end) }
}

#[inline(never)]
fn is_shown_by_another_ray<M: TileMap + ?Sized>(
    (map, sight, eye): (&M, &Sight, IVec2),
    place: IVec2,
    takes_any_ray: bool,
) -> bool {
    let outlook = &Outlook::new(map, sight, eye);
    let climb = outlook.climb(outlook.chart.elevation(place), place.abs().max_element().into());
    let target = Target::new(place);
    // In lowest terms, a slope meets borders if its denominator is even, and corners if it is odd
    // and so is the numerator.
    let is_solid = outlook.rule.corners == Corners::Solid;
    let do_lanes_differ =
        target.depth.trailing_zeros() + u32::from(is_solid) > target.column.trailing_zeros();
    do_lanes_differ && Ray::lane(place, Side::Above).trace(outlook, climb, |_| false).is_ok()
        || takes_any_ray && ray_beside_lanes(outlook, climb, &target, |_| false).is_some()
}

/// Any ray that reaches a target whose lanes do not.
pub(super) fn ray_beside_lanes<M: TileMap + ?Sized>(
    outlook: &Outlook<'_, M>,
    climb: Climb,
    target: &Target,
    is_taken: impl Fn(IVec2) -> bool + Copy,
) -> Option<Ray> {
    // On an axis or a diagonal, all rays fare as the lanes do.
    if target.column == 0 || target.column.abs() == target.depth {
        return None;
    }
    let (low, high) = slopes_past_opaque_tiles(outlook, target)?;
    let nearest = if Slope::new(target.column, target.depth).is_below(high) {
        Ray::new(target.quadrant, low, Side::Above)
    } else {
        Ray::new(target.quadrant, high, Side::Below)
    };
    if nearest.trace(outlook, climb, is_taken).is_ok() {
        return Some(nearest);
    }
    turn_across(outlook, climb, target, is_taken)
}

/// An opaque tile on the way is wider than the target, so it cuts rays off one end or the other.
fn slopes_past_opaque_tiles<M: TileMap + ?Sized>(
    outlook: &Outlook<'_, M>,
    target: &Target,
) -> Option<(Slope, Slope)> {
    let (mut low, mut high) = target.borders();
    for depth in 1..target.depth {
        let (first, last) = (low.column_above(depth), high.column_below(depth));
        let is_opaque = |column| outlook.chart.is_opaque(target.quadrant.offset(depth, column));
        match (is_opaque(first), is_opaque(last)) {
            (true, true) => return None,
            (true, false) => low = Slope::border(last, depth),
            (false, true) => high = Slope::border(last, depth),
            (false, false) => {}
        }
    }
    Some((low, high))
}

/// All else can leave any set of rays, so this turns a ray across the whole target.
///
/// A ray's tile at depth `d` changes only at a slope `odd / 2d`, and its way into that tile only at
/// `odd / (2d - 1)`, each at most once. Those slopes come in order in the Farey sequence, so the
/// ray's cost is kept up to date with constant work for each and nothing to sort.
#[cold]
fn turn_across<M: TileMap + ?Sized>(
    outlook: &Outlook<'_, M>,
    climb: Climb,
    target: &Target,
    is_taken: impl Fn(IVec2) -> bool,
) -> Option<Ray> {
    // Above any limit on haze.
    const STOPPED: u64 = 1 << 32;
    let cost = |ray: &Ray, depth: i32| {
        let place = ray.place(depth);
        let step = outlook.step(ray.place(depth - 1), place, || ray.way(depth));
        let pass = || {
            let (top, haze) = outlook.pass(place);
            if climb.is_below(top, 2 * depth) || is_taken(place) { STOPPED } else { haze.into() }
        };
        STOPPED * u64::from(climb.is_below(step, 2 * depth - 1))
            + if depth < target.depth { pass() } else { 0 }
    };

    let (start, end) = target.borders();
    let mut farey = Farey::starting_at(2 * target.column - 1, 2 * target.depth);
    let mut ray = Ray::new(target.quadrant, start, Side::Above);
    let mut total: u64 = (1..=target.depth).map(|depth| cost(&ray, depth)).sum();
    while total > outlook.rule.haze_limit.into() {
        let (numerator, denominator) = farey.advance();
        let slope = Slope::new(numerator, denominator);
        if !slope.is_below(end) {
            return None;
        }
        let is_border = denominator % 2 == 0;
        if is_border || (numerator % 2 != 0 && outlook.rule.corners == Corners::Solid) {
            let turned = Ray::new(target.quadrant, slope, Side::Above);
            for half_steps in (denominator..2 * target.depth).step_by(2 * denominator as usize) {
                // A new tile changes the steps into it and out of it, and a new way only its step.
                for depth in (half_steps + 1) / 2..=half_steps / 2 + 1 {
                    total = total + cost(&turned, depth) - cost(&ray, depth);
                }
            }
            ray = turned;
        }
    }
    Some(ray)
}
