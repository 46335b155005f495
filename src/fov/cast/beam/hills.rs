//! How beams cross a patch in which height matters.
//!
//! There nearly every tile splits a beam, and only merging at once keeps the beams few. So all of
//! them cross one depth before any crosses the next.

use alloc::vec::Vec;

use super::launch::Beam;
use super::sweep::Crossing;
use crate::bits::bits_between;
use crate::fov::read::{Block, Patch, PatchWords};
use crate::fov::scene::Heights;
use crate::sight::geometry::Borders;
use crate::sight::rule::{ObstacleHeight, Pitch, RayContext, RayTerrain, shows};

pub(super) struct HillPatch<'a> {
    pub patch: &'a Patch,
    pub context: RayContext<&'a Block>,
    pub in_range: &'a PatchWords,
    pub heights: Heights,
}

impl HillPatch<'_> {
    /// Follows the beams of a crossing. The two lists are working memory.
    pub fn cross(&self, crossing: &mut Crossing<'_>, [front, next]: &mut [Vec<Beam>; 2]) {
        let Patch { passed, depths, first_column, last_column, .. } = *self.patch;
        front.clear();
        front.extend(
            crossing.beams.drain(crossing.first_beam..).map(|beam| self.with_horizon(beam)),
        );
        for (line, depth) in (1..=depths).zip(passed + 1..) {
            if front.is_empty() {
                break;
            }
            crossing.last_line = line;
            let (borders, block) = (Borders::at(depth), self.context.terrain);
            let highest_target = self.context.pitch_to(block.highest_ground(line), depth);
            let other_obstacles = self
                .patch
                .in_columns(block.opaque[line] | block.hazy[line] | block.steps.any(line));
            let last_column =
                last_column.min(first_column + self.in_range[line].trailing_ones() as i32 - 1);
            next.clear();
            for &beam in front.iter() {
                // A ray that has left the map or the range never comes back.
                let first = beam.low.column_above(depth);
                let last = beam.high.column_below(depth).min(last_column);
                // Where the whole line is below a beam's horizon, its ground changes nothing.
                if first <= last
                    && highest_target.is_below(beam.occlusion.horizon)
                    && other_obstacles & bits_between(first - first_column, last - first_column)
                        == 0
                {
                    Beam { depth, ..beam }.through(borders, first, last + 1).append_to(next);
                    continue;
                }
                for column in first..=last {
                    let entering = Beam { depth, ..beam }.through(borders, column, column + 1);
                    let is_seen = self.cross_tile(entering, column, next);
                    crossing.seen[line] |= u64::from(is_seen) << (column - first_column);
                }
            }
            core::mem::swap(front, next);
        }
        crossing.arrived.extend(front.iter().rev());
    }

    /// A beam that has met only level ground carries no horizon. That ground lies at or below the eye, so the last
    /// tile passed gives the horizon.
    fn with_horizon(&self, mut beam: Beam) -> Beam {
        if self.heights == Heights::Exact && beam.occlusion.horizon == Pitch::DOWN && beam.depth > 0
        {
            let ground = ObstacleHeight(self.context.eye_ground().into());
            beam.occlusion.horizon = self.context.tile_occlusion(ground, 0, beam.depth).horizon;
        }
        beam
    }

    /// Appends the rays that get through a tile to `behind`, and returns whether the tile is seen.
    #[inline]
    fn cross_tile(&self, entering: Beam, column: i32, behind: &mut Vec<Beam>) -> bool {
        let (context, block, depth) = (&self.context, self.context.terrain, entering.depth);
        let at = self.patch.in_block(depth, column);
        let (passing, ground) = (block.passing(at), block.elevation(at));
        let is_harmless = matches!(self.heights, Heights::Above(floor) if passing.obstacle <= ObstacleHeight(floor));
        let obstacle = if is_harmless { ObstacleHeight::NONE } else { passing.obstacle };
        let in_tile = context.tile_occlusion(obstacle, passing.haze, depth);

        let mut is_seen = false;
        let mut enter = |mut rays: Beam| {
            let can_show = shows(passing.is_opaque(), rays.has_lane_to(column));
            is_seen |= can_show & context.reaches(rays.occlusion, ground, depth);
            rays.occlusion = rays.occlusion.plus(in_tile);
            if !context.has_ended(rays.occlusion) {
                rays.append_to(behind);
            }
        };
        if block.steps.any(at.y as usize) >> at.x & 1 == 0 {
            enter(entering);
        } else {
            entering.visit_steps(column, context.rule.corners, |rays, step| {
                let in_step =
                    context.step_occlusion(block.step_height(context, at, step.into()), depth);
                enter(Beam { occlusion: rays.occlusion.plus(in_step), ..rays });
            });
        }
        is_seen
    }
}
