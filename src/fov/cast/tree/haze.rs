//! The kernel for a flat near square with haze or solid corners: each wedge carries a sum of haze.
//!
//! A wall or a shut step adds more than any limit, so one sum tells all.

use alloc::vec::Vec;
use core::array::from_fn;

use super::table::{RayTree, TreeTile};
use super::walk::{DepthCrossing, Node, TreeWalk};
use crate::bits::set_bits;
use crate::fov::cast::beam::{Beam, OutgoingRays};
use crate::fov::cast::octants::{Axes, OCTANTS, Octants, Octet};
use crate::fov::read::{Block, ShutSteps};
use crate::fov::scene::Scene;
use crate::fov::view::{MAX_LINES, Plane};
use crate::map::Bounds;
use crate::sight::geometry::{SightRange, Slope};
use crate::sight::rule::shows;

/// The tiles of an octant of the largest near square.
const NEAR_TILES: usize = RayTree::index_of(17, 0);

/// Sixteen tiles of the densest haze are far from the end of `i16`, which stands for a wall.
type HazeSums = Octet<i16>;

impl Node for HazeSums {
    const FREE: Self = [0; 8];
    const ENDED: Self = [i16::MAX; 8];

    #[inline]
    fn behind(self, obstacle: Self) -> Self {
        from_fn(|i| self[i].saturating_add(obstacle[i]))
    }

    #[inline]
    fn better(self, other: Self) -> Self {
        from_fn(|i| self[i].min(other[i]))
    }
}

#[derive(Debug, Default)]
pub(in crate::fov) struct HazeKernel {
    walk: TreeWalk<HazeSums>,
    /// For each tile of an octant. One more entry at the end takes the haze of the eye's own tile.
    haze: Vec<HazeSums>,
}

/// One depth of a near square, with a bit for each tile but that on the axis.
struct FoldedLine<'a> {
    walls: &'a Octet<u16>,
    /// The shut steps of each [part](super::Part).
    steps: Option<[&'a Octet<u16>; 3]>,
    seen: &'a mut Octet<u16>,
}

impl HazeKernel {
    /// Makes room for any near square.
    pub fn reserve(&mut self) {
        self.walk.start(RayTree::get(true), 16);
        self.haze.resize(NEAR_TILES + 1, HazeSums::FREE);
    }

    /// Turns `rows` from the walls of a near square of depth `N` into the places seen. `block` holds
    /// the part `area` of that square.
    pub fn cast<const N: usize>(
        &mut self,
        scene: &Scene<'_>,
        block: &Block,
        area: Bounds,
        rows: &mut Plane,
    ) -> HazyWedges<'_> {
        self.reserve();
        self.haze[..RayTree::index_of(N + 1, 0)].fill(HazeSums::FREE);
        if block.has_haze {
            self.add_haze(block, area);
        }
        let range = scene.viewport.range;
        let limit = scene.context.rule.haze_limit.min(i16::MAX as u32 - 1) as i16;
        let tree = RayTree::get(block.steps.corners_matter);
        let walls = Octants::<N>::fold(rows);
        let axis_walls = Axes { row: rows[N], column: rows.middle_column::<N>() }.bits::<N>();
        let steps = (!block.steps.is_empty()).then(|| fold_steps::<N>(&block.steps));

        let mut seen = Octants([[0; 8]; N]);
        let mut axis_seen = [0; 8];
        let mut count = 0;
        for row in 0..N.min(range.radius() as usize) {
            let mut crossing = self.walk.next_depth();
            let tiles = tree.tiles_at(row + 1, range);
            let haze = &self.haze[RayTree::index_of(row + 1, 0)..];
            cross_axis(&mut crossing, &axis_walls, row, &haze[0], limit, &mut axis_seen);
            let steps = steps.as_ref().map(|steps| steps.each_ref().map(|part| &part.0[row]));
            let line = FoldedLine { walls: &walls.0[row], steps, seen: &mut seen.0[row] };
            let bits = const { &Octants::<N>::COLUMN_BITS };
            count = match steps {
                Some(_) => line.cross::<true>(crossing, &tiles[1..], bits, &haze[1..], limit),
                None => line.cross::<false>(crossing, &tiles[1..], bits, &haze[1..], limit),
            };
        }
        seen.unfold(rows, axis_seen);
        HazyWedges::new(&self.walk.wedges()[..count], tree, limit, N, range)
    }

    fn add_haze(&mut self, block: &Block, area: Bounds) {
        let corner = (area.min() + MAX_LINES as i32 / 2).as_uvec2();
        let all_haze = self.haze.as_flattened_mut();
        block.visit_haze(|bit, line, haze| {
            for slot in SLOTS[corner.y as usize + line][corner.x as usize + bit] {
                all_haze[usize::from(slot)] = haze.into();
            }
        });
    }
}

/// On flat ground an axis is seen up to some depth and no farther, so `seen` counts its tiles.
#[inline(never)]
fn cross_axis(
    crossing: &mut DepthCrossing<'_, HazeSums>,
    walls: &Octet<u16>,
    row: usize,
    haze: &HazeSums,
    limit: i16,
    seen: &mut Octet<u16>,
) {
    let arrival = crossing.cross_axis(ended_where(walls, &[1 << row; 8]).behind(*haze));
    *seen = from_fn(|i| seen[i] + u16::from(arrival[i] <= limit));
}

/// An obstacle that ends all rays in each octant whose word has its bit.
#[inline]
fn ended_where(words: &Octet<u16>, bits: &Octet<u16>) -> HazeSums {
    from_fn(|i| if words[i] & bits[i] != 0 { i16::MAX } else { 0 })
}

impl FoldedLine<'_> {
    /// Takes the rays through some tiles, each of which has its bit and its haze. Returns the number
    /// of wedges behind them.
    #[inline(never)]
    fn cross<const HAS_STEPS: bool>(
        self,
        mut crossing: DepthCrossing<'_, HazeSums>,
        tiles: &[TreeTile],
        bits: &[Octet<u16>],
        haze: &[HazeSums],
        limit: i16,
    ) -> usize {
        for ((tile, bits), haze) in tiles.iter().zip(bits).zip(haze) {
            let wall = ended_where(self.walls, bits);
            let steps = match self.steps {
                Some([a, b, c]) if HAS_STEPS => {
                    Some([ended_where(a, bits), ended_where(b, bits), ended_where(c, bits)])
                }
                _ => None,
            };
            let by_lane = crossing.lanes(tile, steps.as_ref());
            let by_any_ray = crossing.cross(tile, steps.as_ref(), wall.behind(*haze));
            *self.seen = from_fn(|i| {
                let reaches = |haze: i16| u16::from(haze <= limit).wrapping_neg();
                let is_opaque = u16::from(wall[i] != 0).wrapping_neg();
                self.seen[i]
                    | bits[i] & shows(is_opaque & reaches(by_any_ray[i]), reaches(by_lane[i]))
            });
        }
        crossing.count
    }
}

/// The shut steps of each [part](super::Part).
fn fold_steps<const N: usize>(steps: &ShutSteps) -> [Octants<N>; 3] {
    let x_first = Octants::<N>::fold(&steps.x_first);
    let y_first = Octants::<N>::fold(&steps.y_first);
    let straight =
        if steps.has_straight { Octants::fold(&steps.straight) } else { Octants([[0; 8]; N]) };
    [
        Octants::by_forward_axis(&y_first, &x_first),
        Octants::by_forward_axis(&x_first, &y_first),
        straight,
    ]
}

/// For each place of the largest near square, where its one or two octants keep it among the
/// flattened haze.
static SLOTS: [[[u16; 2]; MAX_LINES]; MAX_LINES] = {
    const UNUSED: u16 = 8 * NEAR_TILES as u16;
    let mut slots = [[[UNUSED; 2]; MAX_LINES]; MAX_LINES];
    let (mut depth, mut column, mut octant) = (1, 0, 0);
    while depth <= 16 {
        let (forward, across) = (OCTANTS[octant].forward, OCTANTS[octant].across);
        let x = 16 + forward.x * depth + across.x * column;
        let y = 16 + forward.y * depth + across.y * column;
        let slot = (8 * RayTree::index_of(depth as usize, column as usize) + octant) as u16;
        let place = &mut slots[y as usize][x as usize];
        *place = [if place[0] == UNUSED { slot } else { place[0] }, slot];
        octant += 1;
        if octant == 8 {
            octant = 0;
            (depth, column) = if column < depth { (depth, column + 1) } else { (depth + 1, 0) };
        }
    }
    slots
};

/// The wedges behind the near square.
pub(in crate::fov) struct HazyWedges<'a> {
    /// Those that are in range. None if the range ends in the square.
    sums: &'a [HazeSums],
    /// A bit for each wedge whose sum differs from that of the next, unless both have ended.
    last_of_runs: [Octet<u16>; 14],
    borders: &'static [Slope],
    limit: i16,
    depth: usize,
}

impl<'a> HazyWedges<'a> {
    fn new(
        sums: &'a [HazeSums],
        tree: &'static RayTree,
        limit: i16,
        depth: usize,
        range: SightRange,
    ) -> Self {
        let sums = if range.radius() as usize > depth { sums } else { &[] };
        let mut last_of_runs = [[0; 8]; 14];
        let next_sums = sums.get(1..).unwrap_or_default();
        for ((sums, next_sums), marks) in
            sums.chunks(16).zip(next_sums.chunks(16)).zip(&mut last_of_runs)
        {
            // The highest bit goes in first, and each later one shifts it up.
            for (sums, next) in sums.iter().zip(next_sums).rev() {
                let is_unlike = |i: usize| sums[i].min(limit + 1) != next[i].min(limit + 1);
                *marks = from_fn(|i| 2 * marks[i] + u16::from(is_unlike(i)));
            }
        }
        Self { sums, last_of_runs, borders: tree.borders_at(depth), limit, depth }
    }
}

impl OutgoingRays for HazyWedges<'_> {
    fn depth(&self) -> usize {
        self.depth
    }

    fn lit_octants(&self) -> Octet<bool> {
        let Some(first) = self.sums.first() else { return [false; 8] };
        // An octant has no lit wedge if all are alike, and the first has ended.
        let any = |any: Octet<u16>, marks: &Octet<u16>| from_fn(|i| any[i] | marks[i]);
        let has_runs = self.last_of_runs.iter().fold([0; 8], any);
        from_fn(|i| (first[i] <= self.limit) | (has_runs[i] != 0))
    }

    fn visit_beams(&self, octant: usize, visit: &mut dyn FnMut(Beam)) {
        let mut start = 0;
        let mut end_run = |end: usize| {
            let haze = self.sums[start][octant];
            if haze <= self.limit {
                visit(Beam::new(self.borders[start], self.borders[end], haze as u32, self.depth));
            }
            start = end;
        };
        for (words, first) in self.last_of_runs.chunks(4).zip((0..).step_by(64)) {
            let bits =
                words.iter().rev().fold(0, |bits, word| bits << 16 | u64::from(word[octant]));
            set_bits(bits).for_each(|bit| end_run(first + bit as usize + 1));
        }
        end_run(self.sums.len());
    }

    fn haze_on_diagonal(&self, octant: usize) -> Option<u32> {
        let last_wedge = self.borders.len() - 2;
        let haze = self.sums.get(last_wedge)?[octant];
        (haze <= self.limit).then_some(haze as u32)
    }
}
