//! The kernel for many views at once: each wedge carries a bit for each view.
//!
//! All views of a batch have their eye in the middle of a window, so the same wedge meets the same
//! place in each. One `or` of two vectors thus takes a wedge through a tile for 128 views. An octant
//! and the one opposite it go side by side, so that they share the work of following the tree.

use alloc::vec::Vec;
use core::array::from_fn;

use glam::IVec2;

use super::table::RayTree;
use super::walk::{Node, StepObstacles, TreeWalk};
use crate::fov::cast::octants::{OCTANTS, Octant, SEXTANTS};
use crate::fov::view::{ViewBits, WindowStack};
use crate::map::Lattice;
use crate::sight::geometry::SightRange;
use crate::sight::rule::{Barrier, CornerPath, Corners, shows, shut_diagonal};

/// The views of an octant, and those of the opposite one.
type BothWays = ViewBits<4>;

/// Where a place and the opposite one are in a stack.
type PlacePair = [u16; 2];

/// A bit is set for each view in which the rays have ended.
impl Node for BothWays {
    const FREE: Self = Self::NONE;
    const ENDED: Self = Self::ALL;

    #[inline]
    fn behind(self, obstacle: Self) -> Self {
        self | obstacle
    }

    #[inline]
    fn better(self, other: Self) -> Self {
        self & other
    }
}

impl Barrier for BothWays {
    #[inline]
    fn or(self, other: Self) -> Self {
        self | other
    }

    #[inline]
    fn and(self, other: Self) -> Self {
        self & other
    }
}

/// What a batch has read, and the rules of its views.
#[derive(Debug, Default)]
pub(in crate::fov) struct BatchInput {
    /// The greatest radius.
    pub depth: usize,
    pub opaque: WindowStack,
    /// After each place along x, and along y. They count only if `has_thin_walls`.
    pub thin_walls: [WindowStack; 2],
    pub has_thin_walls: bool,
    pub sealed: ViewBits,
    pub solid: ViewBits,
    /// Each range once, with the views that have it.
    pub ranges: Vec<(SightRange, ViewBits)>,
}

#[derive(Debug, Default)]
pub(in crate::fov) struct BatchKernel {
    walk: TreeWalk<BothWays>,
    /// For each tile of an octant, the views that have it in range.
    in_range: Vec<ViewBits>,
    /// From depth 1, how many tiles any view has in range.
    widths: Vec<usize>,
    /// The ranges that those two were worked out for.
    ranges: Vec<(SightRange, ViewBits)>,
    octants: Vec<OctantPlaces>,
    /// The depth and the lattice that those were worked out for.
    shape: Option<(usize, Lattice)>,
}

impl BatchKernel {
    /// All stacks are turned, and `seen` is clear.
    pub fn cast(&mut self, input: &BatchInput, lattice: Lattice, seen: &mut WindowStack) {
        if self.ranges != input.ranges {
            self.find_tiles_in_range(&input.ranges);
        }
        if self.shape != Some((input.depth, lattice)) {
            self.find_places(input, lattice);
        }
        let eye = seen.index_of(IVec2::ZERO);
        seen.places_mut()[eye] = ViewBits::ALL.0;

        let has_corner_rules = (input.sealed | input.solid) != ViewBits::NONE;
        for octant in 0..self.octants.len() {
            match (input.has_thin_walls, has_corner_rules) {
                (true, _) => self.cast_octant::<true, true>(input, octant, seen),
                (false, true) => self.cast_octant::<true, false>(input, octant, seen),
                (false, false) => self.cast_octant::<false, false>(input, octant, seen),
            }
        }
    }

    fn find_tiles_in_range(&mut self, ranges: &[(SightRange, ViewBits)]) {
        let last_depth = ranges.iter().map(|(range, _)| range.radius() as usize).max().unwrap_or(0);
        self.in_range.clear();
        self.in_range.resize(RayTree::index_of(last_depth + 1, 0), ViewBits::NONE);
        self.widths.clear();
        self.widths.resize(last_depth, 0);
        for &(range, views) in ranges {
            for depth in 1..=range.radius() as usize {
                let width = RayTree::get(false).tiles_at(depth, range).len();
                self.widths[depth - 1] = self.widths[depth - 1].max(width);
                for in_range in &mut self.in_range[RayTree::index_of(depth, 0)..][..width] {
                    *in_range = *in_range | views;
                }
            }
        }
        self.ranges.clear();
        self.ranges.extend(ranges);
    }

    fn find_places(&mut self, input: &BatchInput, lattice: Lattice) {
        let all = if lattice == Lattice::Hex { &SEXTANTS[..] } else { &OCTANTS };
        // Of two opposite octants, just one leads towards greater y, or else towards greater x.
        let halves = all.iter().filter(|octant| (octant.forward.y, octant.forward.x) > (0, 0));
        self.octants.resize_with(all.len() / 2, OctantPlaces::default);
        for (places, octant) in self.octants.iter_mut().zip(halves) {
            places.find(octant, input);
        }
        self.shape = Some((input.depth, lattice));
    }

    #[inline(never)]
    fn cast_octant<const HAS_STEPS: bool, const HAS_THIN_WALLS: bool>(
        &mut self,
        input: &BatchInput,
        octant: usize,
        seen: &mut WindowStack,
    ) {
        let tree = RayTree::get(input.solid != ViewBits::NONE);
        let (places, opaque, seen) =
            (&self.octants[octant], input.opaque.places(), seen.places_mut());
        self.walk.start(tree, input.depth);
        for (depth, &width) in (1..).zip(&self.widths) {
            let in_range = &self.in_range[RayTree::index_of(depth, 0)..][..width];
            let tiles = tree.tiles_of_depth(depth).iter().zip(in_range);
            let mut crossing = self.walk.next_depth();
            for ((tile, &in_range), square) in tiles.zip(places.squares_at(depth)) {
                let wall = gather(opaque, square.to);
                let steps = HAS_STEPS.then(|| places.shut_steps::<HAS_THIN_WALLS>(input, square));
                let by_lane = !crossing.lanes(tile, steps.as_ref());
                let by_any_ray = !crossing.cross(tile, steps.as_ref(), wall);
                let shown = shows(wall & by_any_ray, by_lane) & twice(in_range);
                // An axis or a diagonal is a part of two octants, and either may show its tiles.
                for (&index, shown) in square.to.iter().zip(shown.0.as_chunks::<2>().0) {
                    let seen = &mut seen[usize::from(index)];
                    *seen = (ViewBits(*seen) | ViewBits(*shown)).0;
                }
            }
        }
    }
}

#[inline]
fn gather(places: &[[u64; 2]], pair: PlacePair) -> BothWays {
    let (first, second) = (places[usize::from(pair[0])], places[usize::from(pair[1])]);
    ViewBits([first[0], first[1], second[0], second[1]])
}

#[inline]
fn twice(views: ViewBits) -> BothWays {
    ViewBits(from_fn(|i| views.0[i % 2]))
}

/// The four places that the steps into a place concern.
///
/// ```text
///   beside   to          ^ forward
///   from     before      > across
/// ```
#[derive(Clone, Copy)]
struct StepSquare {
    to: PlacePair,
    beside: PlacePair,
    before: PlacePair,
    from: PlacePair,
}

/// Where the places of an octant and of the opposite one are in a stack.
#[derive(Debug, Default)]
struct OctantPlaces {
    /// By depth from 0, and then by column from -1 to the greatest depth.
    indices: Vec<PlacePair>,
    columns: usize,
    /// Which of the stacks of thin walls a step forward crosses.
    forward_axis: usize,
    /// Whether a step across leads towards greater x or y, as a step forward always does.
    is_across_rising: bool,
}

impl OctantPlaces {
    fn find(&mut self, octant: &Octant, input: &BatchInput) {
        let last = input.depth as i32;
        self.columns = input.depth + 2;
        self.forward_axis = usize::from(octant.forward.x == 0);
        self.is_across_rising = octant.across.element_sum() > 0;
        self.indices.clear();
        for depth in 0..=last {
            self.indices.extend((-1..=last).map(|column| {
                // Some of these lie outside a window, but no step into a tile concerns those.
                let offset = octant.forward * depth + octant.across * column;
                let offset = offset.clamp(IVec2::splat(-last), IVec2::splat(last));
                [offset, -offset].map(|offset| input.opaque.index_of(offset) as u16)
            }));
        }
    }

    /// From column 0 on.
    #[inline]
    fn squares_at(&self, depth: usize) -> impl Iterator<Item = StepSquare> {
        let (nearer, here) =
            self.indices[(depth - 1) * self.columns..][..2 * self.columns].split_at(self.columns);
        let pairs = nearer.windows(2).zip(here.windows(2));
        pairs.map(|(nearer, here)| StepSquare {
            to: here[1],
            beside: here[0],
            before: nearer[1],
            from: nearer[0],
        })
    }

    /// The views in which each kind of step into a place is shut.
    #[inline(always)]
    fn shut_steps<const HAS_THIN_WALLS: bool>(
        &self,
        input: &BatchInput,
        square: StepSquare,
    ) -> StepObstacles<BothWays> {
        let StepSquare { to, beside, before, from } = square;
        // A wall is stored with the lesser of its two places, which in the opposite octant is the other.
        let wall = |axis: usize, lesser: PlacePair, greater: PlacePair| {
            if HAS_THIN_WALLS {
                gather(input.thin_walls[axis].places(), [lesser[0], greater[1]])
            } else {
                ViewBits::NONE
            }
        };
        let wall_forward = |start, end| wall(self.forward_axis % 2, start, end);
        let wall_across = |start, end| {
            let (lesser, greater) = if self.is_across_rising { (start, end) } else { (end, start) };
            wall(1 - self.forward_axis % 2, lesser, greater)
        };

        let opaque = input.opaque.places();
        let straight = wall_forward(before, to);
        let forward_first = CornerPath {
            edge_wall: wall_forward(from, beside) | wall_across(beside, to),
            side_tile: gather(opaque, beside),
        };
        let across_first = CornerPath {
            edge_wall: wall_across(from, before) | straight,
            side_tile: gather(opaque, before),
        };
        let is_clear = !gather(opaque, to);
        let diagonal = |own, other| {
            // What open corners shut, the others shut too.
            let under = |corners| shut_diagonal(corners, own, other, is_clear);
            under(Corners::Open)
                | under(Corners::Sealed) & twice(input.sealed)
                | under(Corners::Solid) & twice(input.solid)
        };
        [diagonal(forward_first, across_first), diagonal(across_first, forward_first), straight]
    }
}
