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
//! A tile is seen if the pitch to its target is not below the horizon of a lane, or of any of its wedges if it is
//! opaque. The tile then raises the horizons of all its wedges.
//!
//! The plan sees to it that two different pitches differ by more than one part in 2^23. One correctly rounded `f32`
//! division thus keeps their order exactly.

use alloc::vec::Vec;
use core::array::from_fn;

use wide::{CmpGe, CmpGt, f32x8};

use super::table::RayTree;
use super::walk::{Node, TreeWalk};
use crate::bits::bits_between;
use crate::fov::read::{Block, HANDOVER, HillWindow, MAX_HILL_DEPTH, NearLines, StepObstacles};
use crate::fov::scene::Scene;
use crate::fov::view::{Strip, View, of_twins};
use crate::sight::geometry::Octant;
use crate::sight::rule::{Barrier, CornerPath, Corners, RayTerrain, shut_diagonal};

const NOTHING: f32x8 = f32x8::new([f32::NEG_INFINITY; 8]);
const ENDLESS: f32x8 = f32x8::new([f32::INFINITY; 8]);

/// What the rays of a wedge have met on hills, in each octant.
trait HillNode: Node {
    const HAS_HAZE: bool;

    fn new(horizon: f32x8, haze: f32x8) -> Self;

    fn horizon(self) -> f32x8;
}

impl Node for f32x8 {
    const FREE: Self = NOTHING;
    const ENDED: Self = ENDLESS;

    #[inline(always)]
    fn behind(self, obstacle: Self) -> Self {
        self.fast_max(obstacle)
    }

    #[inline(always)]
    fn better(self, other: Self) -> Self {
        self.fast_min(other)
    }
}

impl HillNode for f32x8 {
    const HAS_HAZE: bool = false;

    #[inline(always)]
    fn new(horizon: f32x8, _haze: f32x8) -> Self {
        horizon
    }

    #[inline(always)]
    fn horizon(self) -> f32x8 {
        self
    }
}

/// A horizon and a sum of haze. Too much haze makes the horizon endless, so the horizon alone says what is seen.
#[derive(Clone, Copy, Debug)]
struct HazyHorizon {
    horizon: f32x8,
    haze: f32x8,
}

/// A ray ends when its haze exceeds this. It sets out with this much minus the sight's limit, so that the test is
/// against a constant. No ray can gather this much on its way.
const MOST_HAZE: u32 = 1 << 16;

impl Node for HazyHorizon {
    const FREE: Self = Self { horizon: NOTHING, haze: f32x8::ZERO };
    const ENDED: Self = Self { horizon: ENDLESS, haze: f32x8::ZERO };

    #[inline(always)]
    fn behind(self, obstacle: Self) -> Self {
        let haze = self.haze + obstacle.haze;
        let by_haze = endless_where(haze.cmp_gt(f32x8::splat(MOST_HAZE as f32)));
        Self { horizon: self.horizon.or(obstacle.horizon).or(by_haze), haze }
    }

    /// The result is only asked for its horizon.
    #[inline(always)]
    fn better(self, other: Self) -> Self {
        Self { horizon: self.horizon.better(other.horizon), haze: f32x8::ZERO }
    }
}

impl HillNode for HazyHorizon {
    const HAS_HAZE: bool = true;

    #[inline(always)]
    fn new(horizon: f32x8, haze: f32x8) -> Self {
        Self { horizon, haze }
    }

    #[inline(always)]
    fn horizon(self) -> f32x8 {
        self.horizon
    }
}

/// Infinity in the lanes of a mask, and minus infinity in the others.
#[inline(always)]
fn endless_where(mask: f32x8) -> f32x8 {
    NOTHING ^ (mask & f32x8::splat(-0.0))
}

/// The columns that each octant sees at one depth, in words of 32.
type SeenColumns = [[u32; 8]; 3];

#[derive(Debug, Default)]
pub(in crate::fov) struct HorizonKernel {
    window: HillWindow,
    walk: TreeWalk<f32x8>,
    hazy_walk: TreeWalk<HazyHorizon>,
    /// The tiles of one depth, which are overwritten with those of the next.
    line: Vec<HillTile>,
    /// From depth 1.
    seen: Vec<SeenColumns>,
}

/// One tile of each octant. All heights count from the eye's level.
#[derive(Clone, Copy, Debug)]
struct HillTile {
    ground: f32x8,
    /// Endless if it is opaque, and otherwise its ground.
    top: f32x8,
    /// The walls on the edge by which it is entered forward, and on that by which it is entered across.
    forward: f32x8,
    across: f32x8,
}

impl HorizonKernel {
    /// Casts a scene that is no deeper than [`MAX_HILL_DEPTH`]. It returns the lines near the eye, and appends the
    /// others to `view`.
    pub fn cast(
        &mut self,
        scene: &Scene<'_>,
        counts_haze: bool,
        block: &mut Block,
        view: &mut View,
    ) -> NearLines {
        let Self { window, walk, hazy_walk, line, seen } = self;
        window.read(scene, block);
        let ground =
            f32x8::splat((i32::from(scene.context.eye_ground()) - scene.context.eye_level) as f32);
        line.clear();
        line.resize(
            window.depth + 1,
            HillTile { ground, top: ground, forward: NOTHING, across: NOTHING },
        );
        seen.clear();
        seen.resize(window.depth, SeenColumns::default());

        let hills = Hills::new(scene, window);
        if counts_haze && window.has_haze {
            let haze = MOST_HAZE.saturating_sub(scene.context.rule.haze_limit);
            hills.cross(
                HazyHorizon::new(NOTHING, f32x8::splat(haze as f32)),
                hazy_walk,
                line,
                seen,
            );
        } else {
            hills.cross(NOTHING, walk, line, seen);
        }
        write(scene, seen, view)
    }
}

/// What stays the same during a walk.
struct Hills<'a> {
    scene: &'a Scene<'a>,
    window: &'a HillWindow,
    tree: &'static RayTree,
    /// The way to the next depth and to the next column of each octant, in the window.
    forward: [isize; 8],
    across: [isize; 8],
}

impl<'a> Hills<'a> {
    fn new(scene: &'a Scene<'a>, window: &'a HillWindow) -> Self {
        debug_assert!(window.depth <= MAX_HILL_DEPTH);
        let stride = |way: glam::IVec2| way.y as isize * window.side() as isize + way.x as isize;
        Self {
            scene,
            window,
            tree: RayTree::get(scene.context.rule.corners == Corners::Solid),
            forward: Octant::ALL.map(|octant| stride(octant.forward())),
            across: Octant::ALL.map(|octant| stride(octant.across())),
        }
    }

    fn cross<N: HillNode>(
        &self,
        eye: N,
        walk: &mut TreeWalk<N>,
        line: &mut [HillTile],
        seen: &mut [SeenColumns],
    ) {
        walk.start(self.tree, self.window.depth, eye);
        for (seen, depth) in seen.iter_mut().zip(1..) {
            match self.window.has_walls {
                true => self.cross_depth::<N, true>(depth, walk, line, seen),
                false => self.cross_depth::<N, false>(depth, walk, line, seen),
            }
        }
    }

    #[inline(never)]
    fn cross_depth<N: HillNode, const HAS_WALLS: bool>(
        &self,
        depth: usize,
        walk: &mut TreeWalk<N>,
        line: &mut [HillTile],
        seen: &mut SeenColumns,
    ) {
        let (window, rule) = (self.window, &self.scene.context.rule);
        let middle = (window.side() * window.side() / 2) as isize;
        let mut places = self.forward.map(|forward| middle + forward * depth as isize);
        let (run, half_way) = (f32x8::splat(depth as f32), f32x8::splat(depth as f32 - 0.5));
        let target_height = f32x8::splat(rule.target_height.into());
        let mut crossing = walk.next_depth();
        // The tiles in the column before, at the depth before and at this one. The axis has no diagonal step.
        let (mut from, mut beside) = (line[0], line[0]);

        let tiles = self.tree.tiles_at(depth, self.scene.viewport.range);
        for (column, (tile, slot)) in tiles.iter().zip(line).enumerate() {
            let here = self.read_tile::<HAS_WALLS>(&places);
            let haze = match N::HAS_HAZE {
                true => f32x8::new(from_fn(|lane| window.haze[places[lane] as usize].into())),
                false => f32x8::ZERO,
            };
            let before = if column < depth { *slot } else { beside.of_twins() };
            let steps = self.steps::<HAS_WALLS>(&places, [from, beside, before, here]);
            let steps = steps.map(|rises| rises.map(|rise| N::new(rise / half_way, f32x8::ZERO)));

            let mut horizon = crossing.lanes(tile, steps.as_ref()).horizon();
            let obstacle = N::new(here.top / run, haze);
            let is_opaque = here.top.cmp_gt(here.ground);
            if is_opaque.any() {
                let of_any_ray = crossing.cross(tile, steps.as_ref(), obstacle).horizon();
                horizon = is_opaque.blend(of_any_ray, horizon);
            } else {
                crossing.cross(tile, steps.as_ref(), obstacle);
            }

            let is_seen = ((here.ground + target_height) / run).cmp_ge(horizon);
            // The two lanes of a diagonal lie in different octants, and either shows its tile.
            let is_seen = if column < depth { is_seen } else { is_seen | twins(is_seen) };
            let (word, is_seen) = (&mut seen[column / 32], is_seen.to_array());
            *word = from_fn(|lane| word[lane] | (is_seen[lane].to_bits() & 1 << (column % 32)));

            (from, beside) = (before, here);
            (slot.ground, slot.top) = (here.ground, here.top);
            if HAS_WALLS {
                slot.across = here.across;
            }
            places = from_fn(|lane| places[lane] + self.across[lane]);
        }
    }

    #[inline(always)]
    fn read_tile<const HAS_WALLS: bool>(&self, places: &[isize; 8]) -> HillTile {
        let rise = f32x8::new(from_fn(|lane| self.window.rises[places[lane] as usize]));
        let is_opaque = rise.cmp_gt(f32x8::splat(HillWindow::OPAQUE / 2.0));
        let ground = rise - (is_opaque & f32x8::splat(HillWindow::OPAQUE));
        // A wall is stored with the lesser of its two places.
        let wall = |ways: &[isize; 8], axis_of: fn(Octant) -> usize| match HAS_WALLS {
            true => f32x8::new(from_fn(|lane| {
                self.window.walls[axis_of(Octant::ALL[lane])]
                    [(places[lane] - ways[lane].max(0)).max(0) as usize]
            })),
            false => NOTHING,
        };
        HillTile {
            ground,
            top: ground.or(endless_where(is_opaque)),
            forward: wall(&self.forward, |octant| 1 - octant.column_axis()),
            across: wall(&self.across, Octant::column_axis),
        }
    }

    /// How far the obstacle in each step into a tile reaches above the eye. Mostly there is none.
    ///
    /// ```text
    ///   beside   to          ^ forward
    ///   from     before      > across
    /// ```
    #[inline(always)]
    fn steps<const HAS_WALLS: bool>(
        &self,
        places: &[isize; 8],
        [from, beside, before, to]: [HillTile; 4],
    ) -> Option<StepObstacles<f32x8>> {
        let context = &self.scene.context;
        // A side tile is in the way if it is opaque or a cliff, and so has a top above both ends of the step.
        let ends = from.ground.or(to.ground);
        let steps = if context.terrain.is_hex() {
            if !HAS_WALLS {
                return None;
            }
            let diagonal = f32x8::new(from_fn(|lane| self.window.walls[2][places[lane] as usize]));
            [diagonal, diagonal, to.forward]
        } else {
            let may_be_shut = HAS_WALLS
                || match context.rule.corners {
                    Corners::Open => false,
                    Corners::Sealed => beside.top.and(before.top).cmp_gt(ends).any(),
                    Corners::Solid => beside.top.or(before.top).cmp_gt(ends).any(),
                };
            if !may_be_shut {
                return None;
            }
            let path = |edge_wall: f32x8, side: HillTile| CornerPath {
                edge_wall: if HAS_WALLS { edge_wall } else { NOTHING },
                side_tile: side.top.and(endless_where(side.top.cmp_gt(ends))),
            };
            let forward_first = path(beside.forward.or(to.across), beside);
            let across_first = path(before.across.or(to.forward), before);
            let is_clear = endless_where(to.ground.cmp_ge(to.top));
            [
                shut_diagonal(context.rule.corners, forward_first, across_first, is_clear),
                shut_diagonal(context.rule.corners, across_first, forward_first, is_clear),
                to.forward,
            ]
        };
        (!HAS_WALLS || steps[0].or(steps[1]).or(steps[2]).cmp_gt(NOTHING).any()).then_some(steps)
    }
}

#[inline(always)]
fn twins(lanes: f32x8) -> f32x8 {
    f32x8::new(of_twins(lanes.to_array()))
}

impl HillTile {
    /// The tile just beyond a diagonal is the last but one of the twin octant, where forward is across.
    #[inline(always)]
    fn of_twins(self) -> Self {
        Self {
            ground: twins(self.ground),
            top: twins(self.top),
            forward: NOTHING,
            across: twins(self.forward),
        }
    }
}

/// Returns the lines up to the handover, and appends the others to `view`.
fn write(scene: &Scene<'_>, seen: &[SeenColumns], view: &mut View) -> NearLines {
    let mut near = NearLines::new(seen.len().min(HANDOVER));
    for (line, seen) in near.lines.iter_mut().zip(&seen[..near.depth]) {
        *line = seen[0].map(|word| word as u16).into();
    }
    let extent = scene.viewport.extent;
    for octant in Octant::ALL.into_iter().filter(|_| seen.len() > HANDOVER) {
        let (last_depth, last_column) = octant.room(extent.min(), extent.max() - 1);
        for (seen, line) in seen[HANDOVER..].iter().zip(HANDOVER as i32 + 1..=last_depth) {
            let [low, middle, high] = seen.map(|words| u64::from(words[octant.index()]));
            let (first_own, last_own) = octant.own_columns(line);
            for (first, bits) in [(0, low | middle << 32), (64, high)] {
                let bits =
                    bits & bits_between(first_own - first, last_own.min(last_column) - first);
                view.strips.extend((bits != 0).then_some(Strip { line, first, bits }));
            }
        }
        view.end_octant(scene.viewport.origin, octant);
    }
    near
}
