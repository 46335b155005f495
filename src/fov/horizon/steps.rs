//! The steps in which a thin wall, a low wall or a corner stands.

use alloc::vec::Vec;

use glam::IVec2;

use super::table::index_of;
use crate::bits::{bits_between, low_bits, set_bits};
use crate::fov::caster::Cast;
use crate::fov::marks::{Line, Reader, shut_diagonals, shut_straights};
use crate::map::TileMap;
use crate::sight::{Corners, Quadrant, Top, Way};

/// A step's run counts halves, so its rise has one bit less than a tile's for the same exactness.
const RISE_LIMIT: i32 = 1 << 16;

/// The horizon that one part of a tile's wedges gets on entering it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub tile: u16,
    pub octant: u8,
    pub part: u8,
    pub pitch: f32,
}

/// Fills `steps`. Returns `false` if one of them is too steep to be exact.
pub(super) fn list<M: TileMap + ?Sized>(cast: &Cast<'_, M>, steps: &mut Vec<Step>) -> bool {
    let (outlook, chart, area) = (&cast.outlook, &cast.outlook.chart, cast.extent);
    let reader = Reader { outlook, has_low_walls: chart.has_low_walls(area) };
    let (min, max, corners, mut is_exact) = (area.min(), area.max(), outlook.rule.corners, true);
    steps.clear();
    // Words overlap by one tile, so that every step lies inside one.
    for x in (min.x..(max.x - 1).max(min.x + 1)).step_by(63) {
        let len = (max.x - x).min(64) as u32;
        let line = |y| {
            let start = IVec2::new(x, y);
            Line {
                walls: chart.walls::<true>(start, len),
                fences: reader.fences::<true>(start, IVec2::X, len - 1),
            }
        };
        let mut add = |y: i32, bits: u64, way: Option<Way>| {
            if bits == 0 {
                return;
            }
            let reach = cast.range.half_width(y.unsigned_abs()) as i32;
            for bit in set_bits(bits & low_bits(len) & bits_between(-reach - x, reach - x)) {
                is_exact &= add_steps(cast, IVec2::new(x + bit as i32, y), way, steps);
            }
        };
        let middle = line(0);
        add(0, shut_straights(0, middle.fences, 0, -x), None);
        for (sign, depths) in [(-1, -min.y), (1, max.y - 1)] {
            let mut now = middle;
            for y in (1..=depths).map(|depth| sign * depth) {
                let (start, back) = (IVec2::new(x, y), IVec2::NEG_Y * sign);
                let before = core::mem::replace(&mut now, line(y));
                let between = reader.fences::<true>(start, back, len);
                let [y_first, x_first] = if chart.is_hex() {
                    [reader.hex_diagonals::<true>(start, back, len); 2]
                } else if corners == Corners::Open && before.fences | between | now.fences == 0 {
                    continue;
                } else {
                    shut_diagonals(corners, before, between, now, -x)
                };
                add(y, shut_straights(between, now.fences, y.abs(), -x), None);
                add(y, y_first, Some(Way::YFirst));
                // Unless corners are solid, both ways fare alike.
                if corners == Corners::Solid {
                    add(y, x_first, Some(Way::XFirst));
                }
            }
        }
    }
    steps.sort_unstable_by_key(|step| step.tile);
    is_exact
}

/// Asks the rule about the straight step into a place, or the diagonal one by a way.
#[inline(never)]
fn add_steps<M: TileMap + ?Sized>(
    cast: &Cast<'_, M>,
    place: IVec2,
    way: Option<Way>,
    steps: &mut Vec<Step>,
) -> bool {
    let (outlook, offset) = (&cast.outlook, place.to_array().map(i64::from));
    let (quadrant, depth, _) = Quadrant::locate(offset);
    let from = place - if way.is_some() { place.signum() } else { quadrant.forward() };
    let pitch = match outlook.step(from, place, || way.unwrap_or(Way::YFirst)) {
        Top::NONE => return true,
        Top::ENDLESS => f32::INFINITY,
        Top(level) if (level - outlook.eye_level).abs() >= RISE_LIMIT => return false,
        Top(level) => (level - outlook.eye_level) as f32 / (depth as f32 - 0.5),
    };
    for quadrant in Quadrant::ALL {
        let (own_depth, column) = quadrant.coordinates(offset);
        let is_forward_first =
            |way| outlook.rule.corners == Corners::Solid && way != quadrant.across_first();
        for side in (0..2).filter(|side| own_depth == depth && column * (2 * side - 1) >= 0) {
            steps.push(Step {
                tile: index_of(depth as usize, column.unsigned_abs() as usize) as u16,
                octant: 2 * quadrant.index() as u8 + side as u8,
                part: way.map_or(2, |way| u8::from(!is_forward_first(way))),
                pitch,
            });
        }
    }
    true
}
