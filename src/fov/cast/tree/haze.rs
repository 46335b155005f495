//! The kernel for flat ground with haze near the eye: each wedge carries a sum of haze.
//!
//! A wall or a shut step adds more than any limit, so one sum tells all.

use alloc::vec::Vec;

use wide::{CmpEq, CmpGt, i16x8, u16x8};

use super::table::RayTree;
use super::walk::{Node, TreeWalk};
use crate::bits::{set_bits, signed, unsigned};
use crate::fov::cast::beam::{Beam, OutgoingRays};
use crate::fov::read::{Block, HANDOVER, NearLines, ShutLines, StepObstacles, sealed_off};
use crate::fov::scene::Scene;
use crate::fov::view::{FOLDED_DEPTH, MAX_LINES, of_twins};
use crate::map::Bounds;
use crate::sight::geometry::{Octant, Slope};
use crate::sight::rule::{Corners, shows};

/// The number of tiles in an octant, up to [`FOLDED_DEPTH`].
const NEAR_TILES: usize = RayTree::index_of(FOLDED_DEPTH + 1, 0);

/// A sum for each octant. Sixteen tiles of the densest haze are far from the end of `i16`, which stands for a wall.
impl Node for i16x8 {
    const FREE: Self = Self::new([0; 8]);
    const ENDED: Self = Self::new([i16::MAX; 8]);

    #[inline(always)]
    fn behind(self, obstacle: Self) -> Self {
        self.saturating_add(obstacle)
    }

    #[inline(always)]
    fn better(self, other: Self) -> Self {
        self.min(other)
    }
}

#[derive(Debug, Default)]
pub(in crate::fov) struct HazeKernel {
    walk: TreeWalk<i16x8>,
    /// For each tile of an octant. One more entry at the end takes the haze of the eye's own tile.
    haze: Vec<[i16; 8]>,
}

/// What ends all rays in one line.
struct HazyLine {
    walls: u16x8,
    /// The tiles that end all rays and are not seen.
    hidden: u16x8,
    shut: StepObstacles<u16x8>,
}

impl HazeKernel {
    /// Turns `near` from the walls into the tiles seen. `block` holds the same places. If the range goes on, it
    /// returns the wedges behind them, unless all have ended.
    pub fn cast(
        &mut self,
        scene: &Scene<'_>,
        block: &Block,
        near: &mut NearLines,
        shut: Option<&ShutLines>,
    ) -> Option<HazyWedges<'_>> {
        let (range, rule) = (scene.viewport.range, &scene.context.rule);
        let limit = i16x8::splat(rule.haze_limit.min(i16::MAX as u32 - 1) as i16);
        let tree = RayTree::get(rule.corners == Corners::Solid);
        self.walk.start(tree, FOLDED_DEPTH, i16x8::FREE);
        self.read_haze(block, scene.viewport.area_to(near.depth), near.depth);

        let sealed = u16x8::splat(if rule.corners == Corners::Sealed { u16::MAX } else { 0 });
        let mut before = NearLines::line_of_eye(near.lines[0]);
        let mut count = 0;
        for depth in 1..=near.depth {
            let walls = near.lines[depth - 1];
            let hidden = sealed_off(walls, core::mem::replace(&mut before, walls)) & sealed;
            let line = HazyLine {
                walls,
                hidden,
                shut: shut.map(|shut| shut.lines[depth - 1]).unwrap_or_default(),
            };
            let (seen, is_any_lit);
            (seen, is_any_lit, count) = match shut {
                Some(_) => self.cross::<true>(scene, tree, depth, &line, limit),
                None => self.cross::<false>(scene, tree, depth, &line, limit),
            };
            // The two lanes of a diagonal lie in different octants, and either shows its tile.
            let diagonal = u16x8::splat(1_u16.unbounded_shl(depth as u32));
            near.lines[depth - 1] = seen | (u16x8::new(of_twins(seen.to_array())) & diagonal);
            if !is_any_lit {
                near.depth = depth;
                return None;
            }
        }
        (range.radius() as usize > near.depth)
            .then(|| HazyWedges::new(&self.walk.wedges()[..count], tree, limit, rule.corners))
    }

    fn read_haze(&mut self, block: &Block, area: Bounds, depth: usize) {
        self.haze.resize(NEAR_TILES + 1, [0; 8]);
        self.haze[..RayTree::index_of(depth + 1, 0)].fill([0; 8]);
        let corner = (area.min() + FOLDED_DEPTH as i32).as_uvec2();
        let all_haze = self.haze.as_flattened_mut();
        block.visit_haze(|bit, line, haze| {
            for slot in SLOTS[corner.y as usize + line][corner.x as usize + bit] {
                all_haze[usize::from(slot)] = haze.into();
            }
        });
    }

    /// Takes the rays through one line. Returns the tiles seen, whether any ray has come this far, and the number of
    /// wedges behind the line.
    #[inline(never)]
    fn cross<const HAS_STEPS: bool>(
        &mut self,
        scene: &Scene<'_>,
        tree: &RayTree,
        depth: usize,
        line: &HazyLine,
        limit: i16x8,
    ) -> (u16x8, bool, usize) {
        let mut crossing = self.walk.next_depth();
        let (tiles, haze) =
            (tree.tiles_at(depth, scene.viewport.range), &self.haze[RayTree::index_of(depth, 0)..]);
        let (mut touched, mut centred, mut bit) = (u16x8::ZERO, u16x8::ZERO, u16x8::splat(1));
        let stops = line.walls | line.hidden;
        for (tile, &haze) in tiles.iter().zip(haze) {
            let ended_where = |bits: u16x8| signed((bits & bit).cmp_eq(bit) >> 1_u32);
            let steps = HAS_STEPS.then(|| line.shut.map(ended_where));
            let by_lane = crossing.lanes(tile, steps.as_ref());
            let by_any_ray =
                crossing.cross(tile, steps.as_ref(), ended_where(stops).behind(haze.into()));
            centred |= bit & !unsigned(by_lane.cmp_gt(limit));
            touched |= bit & !unsigned(by_any_ray.cmp_gt(limit));
            bit = bit + bit;
        }
        (
            shows(touched & line.walls, centred & !line.hidden),
            touched != u16x8::ZERO,
            crossing.count,
        )
    }
}

/// For each place up to [`FOLDED_DEPTH`], its indices in the flattened haze: two on an axis or a diagonal, and else the
/// same one twice.
static SLOTS: [[[u16; 2]; MAX_LINES]; MAX_LINES] = {
    const UNUSED: u16 = 8 * NEAR_TILES as u16;
    let mut slots = [[[UNUSED; 2]; MAX_LINES]; MAX_LINES];
    let (mut depth, mut column, mut octant) = (1, 0, 0);
    while depth <= FOLDED_DEPTH {
        let at = Octant::ALL[octant].place(depth as i32, column as i32);
        let slot = (8 * RayTree::index_of(depth, column) + octant) as u16;
        let place = &mut slots[(16 + at.y) as usize][(16 + at.x) as usize];
        *place = [if place[0] == UNUSED { slot } else { place[0] }, slot];
        octant += 1;
        if octant == 8 {
            octant = 0;
            (depth, column) = if column < depth { (depth, column + 1) } else { (depth + 1, 0) };
        }
    }
    slots
};

/// The wedges at the handover.
pub(in crate::fov) struct HazyWedges<'a> {
    /// The haze of each wedge that is in range.
    sums: &'a [i16x8],
    /// A bit for each wedge whose sum differs from that of the next, unless both have ended.
    last_of_runs: [u16x8; 12],
    borders: &'static [Slope],
    limit: i16,
    corners: Corners,
}

impl<'a> HazyWedges<'a> {
    fn new(sums: &'a [i16x8], tree: &'static RayTree, limit: i16x8, corners: Corners) -> Self {
        let (mut last_of_runs, ended) = ([u16x8::ZERO; 12], limit + 1);
        for ((sums, next_sums), marks) in
            sums.chunks(16).zip(sums[1..].chunks(16)).zip(&mut last_of_runs)
        {
            // The highest bit goes in first, and each later one shifts it up.
            for (sums, next) in sums.iter().zip(next_sums).rev() {
                let is_alike = unsigned(sums.min(ended).cmp_eq(next.min(ended)));
                *marks = *marks + *marks + (!is_alike >> 15_u32);
            }
        }
        Self {
            sums,
            last_of_runs,
            borders: tree.handover_borders(),
            limit: limit.to_array()[0],
            corners,
        }
    }
}

impl OutgoingRays for HazyWedges<'_> {
    fn add_beams(&self, octant: Octant, beams: &mut Vec<Beam>) {
        let mut add = |low: Slope, high: Slope, haze: i16| {
            if haze <= self.limit {
                beams.push(Beam::new(low, high, haze as u32, HANDOVER));
            }
        };
        let haze_of =
            |wedge: usize, octant: Octant| self.sums[wedge].as_array_ref()[octant.index()];
        let mut start = 0;
        let mut end_run = |end: usize| {
            add(self.borders[start], self.borders[end], haze_of(start, octant));
            start = end;
        };
        for (words, first) in self.last_of_runs.chunks(4).zip((0..).step_by(64)) {
            let lane = |word: &u16x8| u64::from(word.as_array_ref()[octant.index()]);
            let bits = words.iter().rev().fold(0, |bits, word| bits << 16 | lane(word));
            set_bits(bits).for_each(|bit| end_run(first + bit as usize + 1));
        }
        end_run(self.sums.len());

        // The two lanes of a diagonal go round solid corners on different sides. The octant that owns the
        // diagonal takes both along.
        let has_diagonal = self.sums.len() + 1 == self.borders.len();
        if self.corners == Corners::Solid && has_diagonal && !octant.is_along_x() {
            add(Slope::DIAGONAL, Slope::PAST_DIAGONAL, haze_of(self.sums.len() - 1, octant.twin()));
        }
    }
}
