//! The kernel for a flat near square with haze or solid corners: each wedge carries a sum of haze.
//!
//! A wall or a shut step adds more than any limit, so one sum tells all.

use core::array::from_fn;

use glam::IVec2;

use super::table::RayTree;
use super::walk::{Node, TreeWalk};
use crate::fov::cast::beam::{Beam, OutgoingRays};
use crate::fov::cast::octants::{OCTANTS, Octants, Octet, axis_bits};
use crate::fov::read::{Block, NearSquare};
use crate::fov::scene::Scene;
use crate::fov::view::Plane;
use crate::sight::geometry::Slope;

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
}

/// The wedges behind the near square.
pub(in crate::fov) struct HazyWedges<'a> {
    /// Those that are in range.
    sums: &'a [HazeSums],
    borders: &'static [Slope],
    limit: i16,
    depth: usize,
}

impl HazeKernel {
    /// Makes room for any near square.
    pub fn reserve(&mut self) {
        self.walk.start(RayTree::get(true), 16);
    }

    /// Turns `rows` from the walls of a near square of depth `N` into the places seen.
    pub fn cast<const N: usize>(
        &mut self,
        scene: &Scene<'_>,
        square: &NearSquare,
        block: &Block,
        corners_matter: bool,
        rows: &mut Plane,
    ) -> HazyWedges<'_> {
        let range = scene.viewport.range;
        let limit = scene.context.rule.haze_limit.min(i16::MAX as u32 - 1) as i16;
        let tree = RayTree::get(corners_matter);
        let walls = Octants::<N>::fold(rows);
        let axis_walls = axis_bits::<N>(rows);
        let steps = square.steps.has_any(2 * N + 1).then(|| fold_steps::<N>(square));
        let haze = block.has_haze().then(|| HazeReader::new(block, N, square.corner));

        let mut seen = Octants([[0; 8]; N]);
        let mut axis_seen = [0; 8];
        let mut count = 0;
        self.walk.start(tree, N);
        for depth in 1..=N.min(range.radius() as usize) {
            let row = depth - 1;
            let mut crossing = self.walk.next_depth();
            for (column, tile) in tree.tiles_at(depth, range).iter().enumerate() {
                // The folded planes leave the axes out, and those have no shut steps.
                let (wall, bit) = match column.checked_sub(1) {
                    None => (ended_where(axis_walls, [1 << row; 8]), [0; 8]),
                    Some(index) => {
                        let bit = Octants::<N>::COLUMN_BITS[index];
                        (ended_where(walls.0[row], bit), bit)
                    }
                };
                let steps = steps.as_ref().map(|[a, b, c]| {
                    [
                        ended_where(a.0[row], bit),
                        ended_where(b.0[row], bit),
                        ended_where(c.0[row], bit),
                    ]
                });
                let obstacle =
                    haze.as_ref().map_or(wall, |haze| wall.behind(haze.at(depth, column)));

                let lanes = crossing.lanes(tile, steps.as_ref());
                let any_ray = crossing.cross(tile, steps.as_ref(), obstacle);
                // An opaque tile is shown by any ray, and the lanes are among those.
                let arriving = lanes.better(any_ray.behind(wall.map(|wall| i16::MAX - wall)));
                let is_seen: Octet<u16> =
                    from_fn(|i| if arriving[i] <= limit { u16::MAX } else { 0 });
                if column == 0 {
                    axis_seen = from_fn(|i| axis_seen[i] + (is_seen[i] & 1));
                }
                seen.0[row] = from_fn(|i| seen.0[row][i] | (is_seen[i] & bit[i]));
            }
            count = crossing.count;
        }
        seen.unfold(rows, axis_seen);
        HazyWedges {
            sums: &self.walk.wedges()[..count],
            borders: tree.borders_at(N),
            limit,
            depth: N,
        }
    }
}

/// An obstacle that ends all rays in each octant whose word has its bit.
#[inline]
fn ended_where(words: Octet<u16>, bits: Octet<u16>) -> HazeSums {
    from_fn(|i| if words[i] & bits[i] != 0 { i16::MAX } else { 0 })
}

/// The shut steps of each [`Part`](super::Part).
fn fold_steps<const N: usize>(square: &NearSquare) -> [Octants<N>; 3] {
    let x_first = Octants::<N>::fold(&square.steps.x_first);
    let y_first = Octants::<N>::fold(&square.steps.y_first);
    let forward_first = Octants::by_forward_axis(&y_first, &x_first);
    let across_first = Octants::by_forward_axis(&x_first, &y_first);
    [forward_first, across_first, Octants::fold(&square.steps.straight)]
}

/// Gathers the haze of one tile in each octant.
struct HazeReader<'a> {
    /// The lines of a block, one after another.
    haze: &'a [u8],
    eye: i32,
}

impl<'a> HazeReader<'a> {
    const fn index_of(at: IVec2) -> i32 {
        at.y * 64 + at.x
    }

    fn new(block: &'a Block, depth: usize, corner: IVec2) -> Self {
        Self { haze: block.haze.as_flattened(), eye: Self::index_of(depth as i32 - corner) }
    }

    /// A place outside the block gets any haze, which shades only more such places.
    #[inline]
    fn at(&self, depth: usize, column: usize) -> HazeSums {
        from_fn(|octant| {
            let index = self.eye
                + Self::index_of(OCTANTS[octant].forward) * depth as i32
                + Self::index_of(OCTANTS[octant].across) * column as i32;
            self.haze.get(index as usize).map_or(0, |&haze| haze.into())
        })
    }
}

impl OutgoingRays for HazyWedges<'_> {
    fn depth(&self) -> usize {
        self.depth
    }

    fn is_any_lit(&self) -> bool {
        let least = self.sums.iter().fold(HazeSums::ENDED, |least, &sums| least.better(sums));
        least.iter().any(|&sum| sum <= self.limit)
    }

    fn visit_beams(&self, octant: usize, visit: &mut dyn FnMut(Beam)) {
        let haze_of = |sums: &HazeSums| sums[octant].min(self.limit + 1);
        let mut start = 0;
        for alike in self.sums.chunk_by(|a, b| haze_of(a) == haze_of(b)) {
            let (haze, end) = (haze_of(&alike[0]), start + alike.len());
            if haze <= self.limit {
                visit(Beam::new(self.borders[start], self.borders[end], haze as u32, self.depth));
            }
            start = end;
        }
    }

    fn haze_on_diagonal(&self, octant: usize) -> Option<u32> {
        let last_wedge = self.borders.len() - 2;
        let haze = self.sums.get(last_wedge)?[octant];
        (haze <= self.limit).then_some(haze as u32)
    }
}
