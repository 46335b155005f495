//! Finding any ray to an opaque tile, in time linear in its distance.
//!
//! The rays to one tile spread less than a tile wide, so at each depth they touch at most two.

use super::aim::{Aim, Ray};
use super::{Rule, Slope, slope::Side};
use crate::map::{TileMap};

/// A ray that reaches the target, whose lanes are blocked.
pub(super) fn find_ray(map: &(impl TileMap + ?Sized), rule: Rule, aim: &Aim) -> Option<Ray> {
    // On an axis or a diagonal, all rays share the lanes' tiles.
    if aim.column == 0 || aim.column.abs() == aim.depth {
        return None;
    }
    let (low, high) = slopes_past_opaque_tiles(map, aim)?;
    let nearest =
        if high <= aim.centre() { aim.ray(high, Side::Below) } else { aim.ray(low, Side::Above) };
    if nearest.trace(map, rule, aim.depth).is_ok() { Some(nearest) } else { sweep(map, rule, aim) }
}

/// An opaque tile on the way is wider than the target, so it cuts rays off one end or the other.
fn slopes_past_opaque_tiles(map: &(impl TileMap + ?Sized), aim: &Aim) -> Option<(Slope, Slope)> {
    let mut low = Slope::border(aim.column, aim.depth);
    let mut high = Slope::border(aim.column + 1, aim.depth);
    for depth in 1..aim.depth {
        let (first, last) = (low.column_above(depth), high.column_below(depth));
        match (map.is_opaque(aim.tile(depth, first)), map.is_opaque(aim.tile(depth, last))) {
            (true, true) => return None,
            (true, false) => low = Slope::border(last, depth),
            (false, true) => high = Slope::border(last, depth),
            (false, false) => {}
        }
    }
    Some((low, high))
}

/// Haze and thin walls can leave any set of rays, so this turns a ray across the whole target.
///
/// A ray's tile at depth `d` changes only at the slopes `odd / 2d`, and at most once on the way.
/// Those slopes come in order in the Farey sequence, so the ray's toll is kept up to date with
/// constant work for each and nothing to sort.
#[cold]
fn sweep(map: &(impl TileMap + ?Sized), rule: Rule, aim: &Aim) -> Option<Ray> {
    const BLOCKED: u64 = 1 << 32;
    let toll = |ray: &Ray, depth: i32| {
        let tile = ray.tile(depth);
        let step = rule.step(map, ray.tile(depth - 1), tile).map_or(BLOCKED, |()| 0);
        let pass = || rule.pass(map, tile, 0).map_or(BLOCKED, u64::from);
        step + if depth < aim.depth { pass() } else { 0 }
    };

    let end = Slope::border(aim.column + 1, aim.depth);
    let mut farey = Farey::starting_at(2 * aim.column - 1, 2 * aim.depth);
    let mut ray = aim.ray(Slope::border(aim.column, aim.depth), Side::Above);
    let mut total: u64 = (1..=aim.depth).map(|depth| toll(&ray, depth)).sum();
    while total > rule.haze_limit.into() {
        let (numerator, denominator) = farey.advance();
        let slope = Slope::new(numerator, denominator);
        if slope >= end {
            return None;
        }
        if denominator % 2 == 0 {
            let turned = aim.ray(slope, Side::Above);
            for depth in (denominator / 2..aim.depth).step_by(denominator as usize) {
                total += toll(&turned, depth) + toll(&turned, depth + 1);
                total -= toll(&ray, depth) + toll(&ray, depth + 1);
            }
            ray = turned;
        }
    }
    Some(ray)
}

/// The fractions with a denominator up to `order`, rising, each in lowest terms.
struct Farey {
    order: i32,
    present: (i32, i32),
    next: (i32, i32),
}

impl Farey {
    fn starting_at(numerator: i32, order: i32) -> Self {
        // Euclid's algorithm, keeping `remainder == a * order - b * numerator`. The last two
        // pairs are the fraction in lowest terms and a neighbour of it.
        let (mut older, mut newer) = ((order, (1, 0)), (numerator, (0, -1)));
        while newer.0 != 0 {
            let ((r0, (a0, b0)), (r1, (a1, b1))) = (older, newer);
            let quotient = r0.div_euclid(r1);
            (older, newer) =
                (newer, (r0 - quotient * r1, (a0 - quotient * a1, b0 - quotient * b1)));
        }
        let (divisor, (a, b)) = older;
        let (p, q) = (numerator / divisor.abs(), order / divisor.abs());
        let (a, b) = (a * divisor.signum(), b * divisor.signum());
        let times = (order - b).div_euclid(q);
        Self { order, present: (p, q), next: (a + times * p, b + times * q) }
    }

    fn advance(&mut self) -> (i32, i32) {
        let ((p, q), (r, s)) = (self.present, self.next);
        let times = (self.order + q) / s;
        (self.present, self.next) = ((r, s), (times * r - p, times * s - q));
        self.present
    }
}
