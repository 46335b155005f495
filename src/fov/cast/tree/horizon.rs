//! The kernel for hills: each wedge carries its horizon.
//!
//! A wedge's *horizon* is the greatest `(elevation - eye level) / depth` that its rays have passed.
//!
//! ```text
//!                        _                depth      1    2    3    4
//!              _       _| |               rise      -2    0   -1    2
//!   eye - - - | | - - |   |               horizon   -2    0    0   1/2
//!       _____|   |___|    |               seen      yes  yes  no   yes      (targets of height 0)
//! ```
//!
//! A tile is seen if the pitch to its target is not below the horizon of a lane, or of any of its
//! wedges if it is opaque. Then it raises them all.
//!
//! A rise is below 2^17 and a depth at most 2^6, so two different pitches differ by more than one
//! part in 2^23. One correctly rounded `f32` division thus keeps their order exactly.

use alloc::vec::Vec;
use core::array::from_fn;

use glam::IVec2;

use super::table::{Part, RayTree};
use super::walk::{Node, StepObstacles, TreeWalk};
use crate::fov::cast::octants::{OCTANTS, Octet, octants_holding};
use crate::fov::read::{HillWindow, StepKind};
use crate::fov::scene::Scene;
use crate::sight::geometry::StepOrder;
use crate::sight::rule::Corners;

/// A step's run counts halves, so its rise has one bit less than a tile's for the same exactness.
const STEP_RISE_LIMIT: i32 = 1 << 16;

type Horizons = Octet<f32>;

impl Node for Horizons {
    const FREE: Self = [f32::NEG_INFINITY; 8];
    const ENDED: Self = [f32::INFINITY; 8];

    // No horizon is NaN, so a comparison does what `max` and `min` do, in one instruction.
    #[inline]
    fn behind(self, obstacle: Self) -> Self {
        from_fn(|i| if self[i] > obstacle[i] { self[i] } else { obstacle[i] })
    }

    #[inline]
    fn better(self, other: Self) -> Self {
        from_fn(|i| if self[i] < other[i] { self[i] } else { other[i] })
    }
}

/// The columns that each octant sees at one depth, in words of 32.
type SeenColumns = [Octet<u32>; 3];

#[derive(Debug, Default)]
pub(in crate::fov) struct HorizonKernel {
    walk: TreeWalk<Horizons>,
    /// For each tile of an octant, its index in `steps`. Few tiles have one.
    step_indices: Vec<Option<u16>>,
    steps: Vec<StepObstacles<Horizons>>,
    /// From depth 1.
    seen: Vec<SeenColumns>,
}

impl HorizonKernel {
    /// Whether `f32` keeps the order of all pitches in the window.
    pub fn is_exact_for(window: &HillWindow) -> bool {
        window.steps.iter().all(|step| step.rise.is_none_or(|rise| rise.abs() < STEP_RISE_LIMIT))
    }

    pub fn cast(&mut self, scene: &Scene<'_>, window: &HillWindow) {
        let corners_matter =
            scene.context.rule.corners == Corners::Solid && !window.steps.is_empty();
        let tree = RayTree::get(corners_matter);
        self.sort_steps_into_tiles(window, corners_matter);
        self.walk.start(tree, window.depth);
        self.seen.clear();
        self.seen.resize(window.depth, SeenColumns::default());
        for depth in 1..=window.depth {
            self.cross_depth(scene, window, tree, depth);
        }
    }

    #[inline]
    pub fn is_seen(&self, octant: usize, depth: usize, column: usize) -> bool {
        self.seen[depth - 1][column / 32][octant] >> (column % 32) & 1 != 0
    }

    /// The columns that an octant saw at a depth, with column 0 as bit 0.
    #[inline]
    pub fn seen_at(&self, depth: usize, octant: usize) -> u128 {
        self.seen[depth - 1].iter().rev().fold(0, |all, word| all << 32 | u128::from(word[octant]))
    }

    fn sort_steps_into_tiles(&mut self, window: &HillWindow, corners_matter: bool) {
        self.steps.clear();
        self.step_indices.clear();
        self.step_indices.resize(RayTree::index_of(window.depth + 1, 0), None);
        for step in &window.steps {
            let distances = step.to.abs();
            let (depth, column) = (distances.max_element(), distances.min_element());
            let pitch = step.rise.map_or(f32::INFINITY, |rise| rise as f32 / (depth as f32 - 0.5));
            let index = self.step_indices[RayTree::index_of(depth as usize, column as usize)]
                .get_or_insert_with(|| {
                    self.steps.push([Horizons::FREE; 3]);
                    self.steps.len() as u16 - 1
                });
            for octant in octants_holding(step.to) {
                let goes_along_y = OCTANTS[octant].forward.x == 0;
                let forward_first =
                    if goes_along_y { StepOrder::YFirst } else { StepOrder::XFirst };
                let part = match step.kind {
                    StepKind::Straight => Part::Straight,
                    StepKind::Diagonal(order) if corners_matter && order == forward_first => {
                        Part::ForwardFirst
                    }
                    StepKind::Diagonal(_) => Part::AcrossFirst,
                };
                self.steps[usize::from(*index)][part as usize][octant] = pitch;
            }
        }
    }

    fn cross_depth(
        &mut self,
        scene: &Scene<'_>,
        window: &HillWindow,
        tree: &RayTree,
        depth: usize,
    ) {
        let side = window.side() as i32;
        let stride = |way: IVec2| way.y * side + way.x;
        let across: Octet<i32> = from_fn(|octant| stride(OCTANTS[octant].across));
        let mut indices: Octet<i32> =
            from_fn(|octant| side * side / 2 + stride(OCTANTS[octant].forward) * depth as i32);
        let pitch = |rise: i32| rise as f32 / depth as f32;
        let target_height = i32::from(scene.context.rule.target_height);

        let tiles = tree.tiles_at(depth, scene.viewport.range);
        let step_indices = &self.step_indices[RayTree::index_of(depth, 0)..];
        let seen = &mut self.seen[depth - 1];
        let mut crossing = self.walk.next_depth();
        for (column, (tile, step_index)) in tiles.iter().zip(step_indices).enumerate() {
            let mut rises: Octet<i32> = from_fn(|octant| window.rises[indices[octant] as usize]);
            indices = from_fn(|octant| indices[octant] + across[octant]);
            let steps = step_index.map(|index| &self.steps[usize::from(index)]);

            let mut horizons = crossing.lanes(tile, steps);
            let is_opaque = rises.map(|rise| rise > HillWindow::OPAQUE / 2);
            if is_opaque.iter().fold(false, |any, is_opaque| any | is_opaque) {
                let obstacle =
                    from_fn(|i| if is_opaque[i] { f32::INFINITY } else { pitch(rises[i]) });
                let any_ray = crossing.cross(tile, steps, obstacle);
                horizons = from_fn(|i| if is_opaque[i] { any_ray[i] } else { horizons[i] });
                rises = from_fn(|i| rises[i] - if is_opaque[i] { HillWindow::OPAQUE } else { 0 });
            } else {
                crossing.cross(tile, steps, rises.map(pitch));
            }

            let (word, bit) = (&mut seen[column / 32], 1 << (column % 32));
            let is_seen = |i: usize| pitch(rises[i] + target_height) >= horizons[i];
            *word = from_fn(|i| word[i] | if is_seen(i) { bit } else { 0 });
        }
    }
}
