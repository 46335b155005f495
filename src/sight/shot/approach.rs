//! How near the shots from many eyes can come to each of many targets, without firing any.
//!
//! A flood spreads from the eyes, by every step that some shot could take. No shot gets anywhere that the
//! flood does not, so each falls at least as far short of its target as the flood's rim does.

use alloc::collections::BinaryHeap;
use alloc::{vec, vec::Vec};
use core::cmp::Reverse;

use glam::IVec2;

use crate::map::{Bounds, Edge, Lattice, widen};
use crate::sight::geometry::StepOrder;
use crate::sight::read::{DynMap, LocalMap};
use crate::sight::rule::{ObstacleHeight, RayContext, Rule};
use crate::sight::settings::Sight;

const DIAGONALS: [IVec2; 4] = [IVec2::ONE, IVec2::NEG_ONE, IVec2::new(1, -1), IVec2::new(-1, 1)];

pub(super) struct Approach<'a> {
    map: &'a DynMap<'a>,
    rule: Rule,
    /// No shot flies higher.
    ceiling: ObstacleHeight,
    /// Holds every ray from an eye to a target.
    area: Bounds,
    is_flooded: Vec<bool>,
    /// The flooded tiles in which a shot can end.
    rim: Vec<IVec2>,
}

impl<'a> Approach<'a> {
    /// `None` where a flood would tell nothing, or cost more than firing all the shots.
    pub fn new(
        sight: &Sight,
        map: &'a DynMap<'a>,
        eyes: &[IVec2],
        targets: &[IVec2],
        apex: Option<u16>,
    ) -> Option<Self> {
        let area = area_of_rays(map, eyes.iter().chain(targets))?;
        if sight.is_unobstructed() || area.area() > eyes.len() as u64 * targets.len() as u64 {
            return None;
        }
        let mut rule = sight.rule(map.standing_height);
        if apex.is_some() {
            rule.haze_limit = u32::MAX;
        }
        let highest = |tiles: &[IVec2], height: u16| {
            let ground = tiles.iter().map(|&tile| map.reader.tile_elevation(tile)).max()?;
            Some(i32::from(ground) + i32::from(height) + i32::from(apex.unwrap_or(0)))
        };
        let ceiling = highest(eyes, rule.eye_height)?.max(highest(targets, rule.target_height)?);
        let (ceiling, is_flooded) = (ObstacleHeight(ceiling), vec![false; area.area() as usize]);
        let mut approach = Self { map, rule, ceiling, area, is_flooded, rim: Vec::new() };
        approach.flood(eyes);
        Some(approach)
    }

    /// No shot at `target` ends fewer steps before it.
    pub fn least_shortfall(&self, target: IVec2) -> i64 {
        if self.is_flooded[self.area.index_inside(target)] {
            return 0;
        }
        self.rim
            .iter()
            .map(|&tile| self.map.tiling.distance(tile, target))
            .min()
            .unwrap_or(0)
            .into()
    }

    /// The least hazy way goes first, so each tile is entered only once.
    fn flood(&mut self, eyes: &[IVec2]) {
        let lattice = self.map.tiling.lattice();
        let diagonals = if lattice == Lattice::Square { &DIAGONALS[..] } else { &[] };
        let mut front = BinaryHeap::new();
        for &eye in eyes {
            self.is_flooded[self.area.index_inside(eye)] = true;
            front.push((Reverse(0), eye.to_array()));
        }
        while let Some((Reverse(haze), from)) = front.pop() {
            let (from, mut is_rim) = (IVec2::from(from), false);
            for &step in lattice.sides().iter().chain(diagonals) {
                let to = self.map.tiling.moved(from, widen(step));
                let Some(to) = to.filter(|&to| self.area.contains(to)) else {
                    // A ray between two hexagons of the map can run off its ragged border.
                    is_rim |= lattice == Lattice::Hex;
                    continue;
                };
                if self.is_flooded[self.area.index_inside(to)] {
                    continue;
                }
                if self.obstacle_in_step(from, to) > self.ceiling {
                    is_rim = true;
                    continue;
                }
                self.is_flooded[self.area.index_inside(to)] = true;
                match self.haze_behind(to, haze) {
                    Some(haze) => front.push((Reverse(haze), to.to_array())),
                    None => self.rim.push(to),
                }
            }
            self.rim.extend(is_rim.then_some(from));
        }
    }

    fn obstacle_in_step(&self, from: IVec2, to: IVec2) -> ObstacleHeight {
        if self.map.tiling.lattice() == Lattice::Hex {
            return self.map.reader.wall_on(Edge::crossed(from, to));
        }
        // With the eye at the origin, places are tiles.
        let context = RayContext::at_base(LocalMap::on_plane(self.map, IVec2::ZERO), self.rule);
        let [x_first, y_first] = StepOrder::BOTH.map(|order| context.step(from, to, || order));
        x_first.min(y_first)
    }

    /// The least haze of a shot that has passed through `tile`. `None` if no shot gets through.
    fn haze_behind(&self, tile: IVec2, before: u32) -> Option<u32> {
        let passing = self.map.reader.tile_passing(tile);
        let added = if passing.haze_top > self.ceiling { passing.haze.into() } else { 0 };
        let haze = before.saturating_add(added);
        (passing.obstacle <= self.ceiling && !self.rule.is_too_hazy(haze)).then_some(haze)
    }
}

/// Bounds around all rays between some tiles. `None` if a tile is off the map, or a ray may cross a seam.
fn area_of_rays<'t>(map: &DynMap<'_>, ends: impl Iterator<Item = &'t IVec2>) -> Option<Bounds> {
    let mut hull = Bounds::EMPTY;
    for &tile in ends {
        hull = hull.hull(map.bounds.contains(tile).then(|| Bounds::around(tile, 0))?);
    }
    // Lines of hexagons are staggered, so a ray can stray from the rectangle around its ends.
    let wanted = hull.expanded(if map.tiling.lattice() == Lattice::Hex { 2 } else { 0 });
    let area = wanted.intersection(map.bounds);
    let is_off_seam = |axis: usize| {
        let side = |bounds: Bounds| [bounds.width(), bounds.height()][axis];
        let period = map.tiling.period(axis);
        period.is_none_or(|period| side(area) == side(wanted) && side(area) <= period / 2)
    };
    (is_off_seam(0) && is_off_seam(1)).then_some(area)
}
