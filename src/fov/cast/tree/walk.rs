//! The walk through the tree of rays, whatever its nodes carry.

use alloc::vec::Vec;

use super::table::{RayTree, TreeTile};
use crate::fov::read::{Step, StepObstacles};

/// What the rays of one wedge have met, for all octants at once. An obstacle has the same form.
pub(super) trait Node: Copy {
    /// Rays that have met nothing, and an obstacle that is none.
    const FREE: Self;
    /// Rays that have ended, and an obstacle that ends all.
    const ENDED: Self;

    /// The rays behind an obstacle. The order of several obstacles does not matter.
    fn behind(self, obstacle: Self) -> Self;

    /// For each octant, the rays that have met less.
    fn better(self, other: Self) -> Self;
}

/// The nodes of two depths.
#[derive(Debug)]
pub(super) struct TreeWalk<N> {
    parents: Vec<N>,
    wedges: Vec<N>,
}

impl<N> Default for TreeWalk<N> {
    fn default() -> Self {
        Self { parents: Vec::new(), wedges: Vec::new() }
    }
}

impl<N: Node> TreeWalk<N> {
    /// Goes back to the eye, where the rays are `at_eye`, with room for a walk to `last_depth`.
    pub fn start(&mut self, tree: &RayTree, last_depth: usize, at_eye: N) {
        let len = tree.wedge_count(last_depth).max(self.wedges.len());
        self.parents.resize(len, N::FREE);
        self.wedges.resize(len, N::FREE);
        self.wedges[0] = at_eye;
    }

    /// Moves on by one depth. Its tiles must be crossed in order from column 0, as far as they are
    /// in range. A ray that has left the range never comes back, so the other nodes are not missed.
    #[inline]
    pub fn next_depth(&mut self) -> DepthCrossing<'_, N> {
        core::mem::swap(&mut self.parents, &mut self.wedges);
        DepthCrossing { parents: &self.parents, wedges: &mut self.wedges, count: 0 }
    }

    /// The nodes of the last depth.
    pub fn wedges(&self) -> &[N] {
        &self.wedges
    }
}

pub(super) struct DepthCrossing<'a, N> {
    parents: &'a [N],
    wedges: &'a mut [N],
    /// How many of `wedges` are done.
    pub count: usize,
}

impl<N: Node> DepthCrossing<'_, N> {
    /// The better of a tile's two lanes, as they arrive there.
    #[inline(always)]
    pub fn lanes(&self, tile: &TreeTile, steps: Option<&StepObstacles<N>>) -> N {
        let lane = |lane: usize| {
            let parent = self.parents[usize::from(tile.lane_parents[lane])];
            steps.map_or(parent, |steps| parent.behind(steps[usize::from(tile.lane_parts[lane])]))
        };
        lane(0).better(lane(1))
    }

    /// Takes all rays through the next tile, and returns the best of them as they arrived there. A
    /// caller that drops that result does not pay for it.
    #[inline(always)]
    pub fn cross(&mut self, tile: &TreeTile, steps: Option<&StepObstacles<N>>, obstacle: N) -> N {
        let [forward_first, across_first, straight] = tile.lens.map(usize::from);
        let Some(steps) = steps else {
            let first = self.cross_part(tile, Step::ForwardFirst, forward_first, obstacle);
            let others =
                self.cross_part(tile, Step::AcrossFirst, across_first + straight, obstacle);
            return first.better(others);
        };
        let mut best = N::ENDED;
        for part in [Step::ForwardFirst, Step::AcrossFirst, Step::Straight] {
            let (step, len) = (steps[part as usize], tile.lens[part as usize]);
            let before_step = self.cross_part(tile, part, len.into(), step.behind(obstacle));
            best = best.better(before_step.behind(step));
        }
        best
    }

    /// Makes the next `len` wedges from their parents, and returns the best of those parents.
    #[inline(always)]
    fn cross_part(&mut self, tile: &TreeTile, part: Step, len: usize, obstacle: N) -> N {
        let parents = &self.parents[usize::from(tile.first_parents[part as usize])..][..len];
        let mut best = N::ENDED;
        for (wedge, &parent) in self.wedges[self.count..][..len].iter_mut().zip(parents) {
            best = best.better(parent);
            *wedge = parent.behind(obstacle);
        }
        self.count += len;
        best
    }
}
