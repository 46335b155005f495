//! What each of the rays to one target meets on its way.
//!
//! Each obstacle covers one sector. Adding them up in a segment tree over the ends of those sectors
//! takes little more than linear time, however they overlap.

use alloc::{vec, vec::Vec};

use super::sector::Sector;
use crate::sight::geometry::TargetTile;
use crate::sight::read::LocalMap;
use crate::sight::rule::{
    Corners, LowHaze, ObstacleHeight, Occlusion, Pitch, RayContext, RayTerrain, Rule,
};

/// What the rays of a sector meet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cover {
    pub occlusion: Occlusion,
    /// At the ragged border of a map of hexagons, some rays to a tile run outside the map.
    pub leaves_map: bool,
}

impl Cover {
    const NONE: Self = Self { occlusion: Occlusion::NONE, leaves_map: false };

    fn add(&mut self, other: Self) {
        self.occlusion = self.occlusion.plus(other.occlusion);
        self.leaves_map |= other.leaves_map;
    }
}

pub(crate) struct TargetCoverage {
    /// The ends of the sectors, rising. Empty if nothing is in the way.
    ends: Vec<i64>,
    /// A segment tree: the parent of node `i` is `i / 2`, and the second half holds the leaves, which
    /// are the sectors between neighbouring ends.
    covers: Vec<Cover>,
}

impl TargetCoverage {
    /// For the top of a target on this ground.
    pub fn of_head(context: &RayContext<LocalMap<'_>>, target: &TargetTile, ground: i16) -> Self {
        let head = context.pitch_to(ground, target.depth);
        Self::between(context, target, head, head)
    }

    /// For the rays whose pitch is from `lowest` to `highest`.
    pub fn between(
        context: &RayContext<LocalMap<'_>>,
        target: &TargetTile,
        lowest: Pitch,
        highest: Pitch,
    ) -> Self {
        let corners_matter = context.rule.corners == Corners::Solid;
        let is_in_the_way = |met: Occlusion| met.haze > 0 || lowest.is_below(met.horizon);
        let (mut obstacles, mut low_haze) = (Vec::new(), Vec::new());
        let mut before = target.tiles_at(0);
        for depth in 1..=target.depth {
            let tiles = target.tiles_at(depth);
            target.visit_steps(depth, [before, tiles], corners_matter, |step| {
                let obstacle = context.step(step.from, step.to, || step.order);
                let occlusion = context.step_occlusion(obstacle, depth);
                if obstacle != ObstacleHeight::NONE && is_in_the_way(occlusion) {
                    obstacles.push((step.sector, Cover { occlusion, leaves_map: false }));
                }
            });
            if depth == target.depth {
                break;
            }
            for tile in tiles.iter().flatten() {
                let place = target.quadrant.place(depth, tile.column);
                let passing = context.terrain.passing(place);
                let (mut occlusion, layer) = context.passing_occlusion(passing, depth);
                match layer {
                    Some(layer) if highest.is_below(layer.top) => {
                        occlusion.haze = layer.haze.into()
                    }
                    Some(layer) if lowest.is_below(layer.top) => {
                        low_haze.push((tile.sector, layer))
                    }
                    _ => {}
                }
                if is_in_the_way(occlusion) {
                    let leaves_map = context.terrain.tile(place).is_none();
                    obstacles.push((tile.sector, Cover { occlusion, leaves_map }));
                }
            }
            before = tiles;
        }
        if low_haze.is_empty() {
            return Self::adding_up(&obstacles);
        }
        // These cover nothing, but cut the sectors where low haze begins and ends.
        obstacles.extend(low_haze.iter().map(|&(sector, _)| (sector, Cover::NONE)));
        Self::adding_up(&obstacles).below_low_haze(&context.rule, low_haze)
    }

    /// Each sector lies wholly inside or outside the sector of each layer.
    fn below_low_haze(mut self, rule: &Rule, mut layers: Vec<(Sector, LowHaze)>) -> Self {
        layers.sort_unstable_by(|(_, a), (_, b)| a.falling_order(b));
        let all_low_haze: u32 = layers.iter().map(|(_, layer)| u32::from(layer.haze)).sum();
        let first_leaf = self.covers.len() / 2;
        for (&start, cover) in self.ends.iter().zip(&mut self.covers[first_leaf..]) {
            if rule.is_too_hazy(cover.occlusion.haze + all_low_haze) {
                let met =
                    layers.iter().filter(|(sector, _)| (sector.low..sector.high).contains(&start));
                cover.occlusion =
                    cover.occlusion.below_low_haze(rule, met.map(|&(_, layer)| layer));
            }
        }
        self
    }

    /// Of obstacles that each cover one sector.
    pub fn adding_up(obstacles: &[(Sector, Cover)]) -> Self {
        if obstacles.is_empty() {
            return Self { ends: Vec::new(), covers: Vec::new() };
        }
        let sectors = obstacles.iter().map(|&(sector, _)| sector).chain([Sector::WHOLE]);
        let mut ends: Vec<i64> = sectors.flat_map(|sector| [sector.low, sector.high]).collect();
        ends.sort_unstable();
        ends.dedup();

        let leaves = ends.len() - 1;
        let leaf_from = |crossing: i64| leaves + ends.partition_point(|&end| end < crossing);
        let mut covers = vec![Cover::NONE; 2 * leaves];
        for &(sector, cover) in obstacles {
            // Going up the tree, a node at either end is marked if its parent reaches too far.
            let (mut start, mut end) = (leaf_from(sector.low), leaf_from(sector.high));
            while start < end {
                if start % 2 == 1 {
                    covers[start].add(cover);
                }
                if end % 2 == 1 {
                    covers[end - 1].add(cover);
                }
                (start, end) = (start.div_ceil(2), end / 2);
            }
        }
        for node in 2..covers.len() {
            let parent = covers[node / 2];
            covers[node].add(parent);
        }
        Self { ends, covers }
    }

    /// Sectors that together hold each ray once.
    pub fn sectors(&self) -> impl Iterator<Item = (Sector, Cover)> {
        let sectors = self.ends.windows(2).map(|ends| Sector { low: ends[0], high: ends[1] });
        let leaves = self.covers[self.covers.len() / 2..].iter().copied();
        let uncovered = self.ends.is_empty().then_some((Sector::WHOLE, Cover::NONE));
        sectors.zip(leaves).chain(uncovered)
    }
}
