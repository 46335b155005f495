//! Following one ray as a shot, and naming what stopped it.

use glam::IVec2;

use super::ray::Ray;
use super::toll::{Climb, Top};
use super::{Corners, Frame, Mode, Obstacle, Outlook, Range, Shot, ShotOutcome, Way};
use crate::map::TileMap;

/// One eye's shot at one copy of a target, by whichever ray.
pub(super) struct Flight<'a, M: ?Sized> {
    pub outlook: Outlook<'a, M>,
    pub range: Range,
    pub climb: Climb,
    /// `None` if it is off the map or out of range.
    pub target: Option<IVec2>,
    pub flies_on: bool,
    pub is_taken: &'a dyn Fn(IVec2) -> bool,
}

/// What stopped a shot, and the two places between which its surface lies: before it, then behind.
type Stop = (Obstacle, Option<[IVec2; 2]>);

impl Shot {
    /// A shot that has not left the shooter's tile.
    pub(super) fn unfired(frame: Frame, ray: Ray, climb: Climb, outcome: ShotOutcome) -> Self {
        let (len, normal) = (i32::from(outcome != ShotOutcome::OffMap), None);
        let has_reached_target = outcome == ShotOutcome::Clear;
        Self { frame, ray, climb, len, free_len: len, haze: 0, normal, outcome, has_reached_target }
    }
}

impl<M: TileMap + ?Sized> Flight<'_, M> {
    pub fn along(&self, ray: Ray) -> Shot {
        let (outlook, chart) = (&self.outlook, &self.outlook.chart);
        if self.target == Some(IVec2::ZERO) {
            return Shot::unfired(chart.frame, ray, self.climb, ShotOutcome::Clear);
        }
        let mut shot = Shot::unfired(chart.frame, ray, self.climb, ShotOutcome::OutOfRange);
        let is_obstructed = outlook.rule.mode != Mode::Unobstructed;
        let (obstacle, surface) = loop {
            let (depth, from, to) = (shot.len, ray.place(shot.len - 1), ray.place(shot.len));
            // On hexagons, a ray to a target half-way round may stray a little farther on its way.
            let is_bound_for_target = self.target.is_some() && !shot.has_reached_target;
            if depth as u32 > self.range.radius()
                || !self.range.contains(to.to_array().map(i64::from))
                || !(is_bound_for_target || chart.frame.is_nearest(to))
            {
                return shot;
            }
            let Some(tile) = chart.checked_tile(to) else {
                return Shot { outcome: ShotOutcome::OffMap, ..shot };
            };
            if is_obstructed && self.stops(outlook.step(from, to, || ray.way(depth)), depth) {
                break self.stop_in_step(from, to, ray.way(depth), depth);
            }
            shot.len += 1;

            let (top, haze) = if is_obstructed { outlook.pass(to) } else { (Top::NONE, 0) };
            let is_target = Some(to) == self.target;
            let is_buried = if is_target {
                outlook.is_too_high(chart.elevation(to))
            } else {
                self.climb.is_below(top, 2 * depth)
            };
            shot.has_reached_target |= is_target && !is_buried;
            shot.free_len += i32::from(top != Top::ENDLESS && !is_buried);
            let face = || Some([self.front_of(from, to, ray, depth), to]);
            if is_target && !is_buried && !self.flies_on {
                let normal =
                    (top == Top::ENDLESS).then(face).flatten().and_then(|face| self.normal(face));
                return Shot { outcome: ShotOutcome::Clear, normal, ..shot };
            } else if top == Top::ENDLESS {
                break (Obstacle::Tile(tile), face());
            } else if is_buried {
                break (Obstacle::Ground(tile), face());
            } else if (self.is_taken)(to) {
                break (Obstacle::Creature(tile), face());
            }
            shot.haze += haze;
            if outlook.is_too_hazy(shot.haze) {
                break (Obstacle::Haze(tile), None);
            }
        };
        let normal = surface.and_then(|surface| self.normal(surface));
        Shot { outcome: ShotOutcome::Blocked(obstacle), normal, ..shot }
    }

    /// Whether `top` stops the step to `depth`.
    fn stops(&self, top: Top, depth: i32) -> bool {
        self.climb.is_below(top, 2 * depth - 1)
    }

    fn normal(&self, surface: [IVec2; 2]) -> Option<IVec2> {
        let [before, behind] = surface.map(|place| self.outlook.chart.frame.offset_of(place));
        before.zip(behind).map(|(a, b)| IVec2::new((a[0] - b[0]) as i32, (a[1] - b[1]) as i32))
    }

    /// The place from which a ray enters `to`: a side tile, or `from` at an exact corner.
    fn front_of(&self, from: IVec2, to: IVec2, ray: Ray, depth: i32) -> IVec2 {
        if self.outlook.is_straight(from, to) {
            return from;
        }
        let [way, twin] = [ray, ray.twin()].map(|ray| {
            self.outlook.way_taken(from, to, ray.way(depth), |top| self.stops(top, depth))
        });
        let is_exact_corner =
            way != twin && [depth - 1, depth].map(|k| ray.twin().place(k)) == [from, to];
        way.filter(|_| !is_exact_corner).map_or(from, |way| way.side(from, to))
    }

    /// Names what shuts a step. A wall on an edge comes before an opaque tile, and a thin wall
    /// before a low one, so that a mirror gives the same kind.
    fn stop_in_step(&self, from: IVec2, to: IVec2, own: Way, depth: i32) -> Stop {
        let (outlook, chart) = (&self.outlook, &self.outlook.chart);
        let edges_round = |way: Way| [[from, way.side(from, to)], [way.side(from, to), to]];
        let is_shut = |way: Way| {
            chart.is_opaque(way.side(from, to))
                || self.stops(outlook.fence_round(from, to, way), depth)
        };
        let is_straight = outlook.is_straight(from, to);
        let edges = match (is_straight, outlook.rule.corners) {
            (true, _) => [[[from, to]; 2]; 2],
            (_, Corners::Solid) if !is_shut(own.other()) => [edges_round(own); 2],
            _ => [Way::XFirst, Way::YFirst].map(edges_round),
        };
        let fences = edges.as_flattened().iter().map(|&[a, b]| (outlook.fence(a, b), [a, b]));
        let highest =
            fences.rev().max_by_key(|&(top, _)| top).filter(|&(top, _)| self.stops(top, depth));
        let tile = |way: Way| chart.frame.tile(way.side(from, to)).unwrap_or(chart.frame.eye);
        match highest.and_then(|(top, [a, b])| Some((top, chart.edge(a, b)?, [a, b]))) {
            Some((Top::ENDLESS, edge, surface)) => (Obstacle::Edge(edge), Some(surface)),
            Some((_, edge, surface)) => (Obstacle::LowWall(edge), Some(surface)),
            None if is_shut(own.other()) => {
                (Obstacle::Corner(tile(Way::XFirst), tile(Way::YFirst)), Some([from, to]))
            }
            None => (Obstacle::Clipped(tile(own)), Some([from, own.side(from, to)])),
        }
    }
}
