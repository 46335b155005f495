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

use super::table::RayTree;
use super::walk::{Node, StepObstacles, TreeWalk};
use crate::fov::cast::octants::{OCTANTS, Octant, Octet, octants_holding};
use crate::fov::read::HillWindow;
use crate::fov::scene::Scene;
use crate::sight::rule::{Barrier, CornerPath, Corners, Terrain, is_cliff, shut_diagonal};

/// A step's run counts halves, so its rise has one bit less than a tile's for the same exactness.
const STEP_RISE_LIMIT: u32 = 1 << 16;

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
        window.greatest_wall_rise < STEP_RISE_LIMIT
    }

    pub fn cast(&mut self, scene: &Scene<'_>, window: &HillWindow) {
        let corners_matter =
            scene.context.rule.corners == Corners::Solid && !window.steps.is_empty();
        let tree = RayTree::get(corners_matter);
        self.find_steps(scene, window);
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

    #[inline(never)]
    fn find_steps(&mut self, scene: &Scene<'_>, window: &HillWindow) {
        self.steps.clear();
        self.step_indices.clear();
        self.step_indices.resize(RayTree::index_of(window.depth + 1, 0), None);
        let (corners, is_hex) = (scene.context.rule.corners, scene.context.terrain.is_hex());
        for &to in &window.steps {
            let distances = to.abs();
            let (depth, column) = (distances.max_element(), distances.min_element());
            let index = *self.step_indices[RayTree::index_of(depth as usize, column as usize)]
                .get_or_insert_with(|| {
                    self.steps.push([Horizons::FREE; 3]);
                    self.steps.len() as u16 - 1
                });
            for octant in octants_holding(to) {
                let rises = rises_in_steps(window, &OCTANTS[octant], to, corners, is_hex);
                for (pitches, rise) in self.steps[usize::from(index)].iter_mut().zip(rises) {
                    pitches[octant] = rise / (depth as f32 - 0.5);
                }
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

/// How far something reaches above the eye.
impl Barrier for f32 {
    #[inline]
    fn or(self, other: Self) -> Self {
        if self > other { self } else { other }
    }

    #[inline]
    fn and(self, other: Self) -> Self {
        if self < other { self } else { other }
    }
}

/// How far the obstacle in each kind of step into a place of an octant reaches above the eye.
///
/// ```text
///   beside   to          ^ forward
///   from     before      > across
/// ```
#[inline(always)]
fn rises_in_steps(
    window: &HillWindow,
    octant: &Octant,
    to: IVec2,
    corners: Corners,
    is_hex: bool,
) -> StepObstacles<f32> {
    let side = window.side() as i32;
    let stride = |way: IVec2| way.y * side + way.x;
    let (forward, across) = (stride(octant.forward), stride(octant.across));
    let to = side * side / 2 + stride(to);
    let (before, beside, from) = (to - forward, to - across, to - forward - across);
    // A wall is stored with the lesser of its two places.
    let goes_along_y = usize::from(octant.forward.x == 0);
    let wall = |kind: usize, place: i32| {
        if window.has_walls { window.walls[kind][place as usize] } else { f32::NEG_INFINITY }
    };
    let wall_forward = |start: i32| wall(goes_along_y, start + forward.min(0));
    let wall_across = |start: i32| wall(1 - goes_along_y, start + across.min(0));
    let straight = wall_forward(before);
    if is_hex {
        let diagonal = wall(2, to);
        return [diagonal, diagonal, straight];
    }

    let endless_if = |is_so: bool| [f32::NEG_INFINITY, f32::INFINITY][usize::from(is_so)];
    let is_opaque = |place: i32| window.rises[place as usize] > HillWindow::OPAQUE / 2;
    let side_obstacle = |side: i32| {
        let [ground, from, to] = [side, from, to].map(|place| window.ground_at(place));
        let cliff = if is_cliff(ground, from, to) { ground as f32 } else { f32::NEG_INFINITY };
        cliff.or(endless_if(is_opaque(side)))
    };
    let forward_first = CornerPath {
        edge_wall: wall_forward(from).or(wall_across(beside)),
        side_tile: side_obstacle(beside),
    };
    let across_first =
        CornerPath { edge_wall: wall_across(from).or(straight), side_tile: side_obstacle(before) };
    let is_clear = endless_if(!is_opaque(to));
    [
        shut_diagonal(corners, forward_first, across_first, is_clear),
        shut_diagonal(corners, across_first, forward_first, is_clear),
        straight,
    ]
}
