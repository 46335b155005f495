//! Exposure: the share of a target's width and height that the rays from one eye reach.

use alloc::vec;
use alloc::vec::Vec;

use glam::IVec2;

use super::geometry::{StepOrder, TargetTile};
use super::read::{DynMap, LocalMap};
use super::rule::{
    Corners, HeightMode, LowHaze, ObstacleHeight, Occlusion, Pitch, RayContext, RayTerrain, Rule,
};
use super::settings::Sight;
use crate::map::{TileMap, Walls};

impl Sight {
    /// How much of the target a shot can hit, from 0 to 255; 0 exactly when the
    /// [line of fire](Self::line_of_fire) is not clear.
    ///
    /// The target is as wide as its tile and as tall as the [target height](Self::with_height), so
    /// a crate beside it hides its legs, and one beside the viewer hides nothing. A large body
    /// looks from its best tile. For a large target, use [`Aim::exposure`](crate::AimOf::exposure).
    /// It takes time about in proportion to the distance. For many targets, prefer
    /// [`read_exposures`](Self::read_exposures).
    ///
    /// ```
    /// use gridsight::{OpacityMap, Sight};
    ///
    /// let map: OpacityMap = "@.#..\n.....".parse()?;
    /// let exposure = |target| Sight::new(8).exposure(&map, (0, 0), target);
    /// assert_eq!([(1, 1), (4, 1), (4, 0)].map(exposure), [255, 128, 0]);
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    #[must_use]
    #[doc(alias = "cover")]
    pub fn exposure(
        &self,
        map: &(impl TileMap + ?Sized),
        viewer: impl Into<IVec2>,
        target: impl Into<IVec2>,
    ) -> u8 {
        self.exposure_on(
            &DynMap::new(&map).with_walls(Walls::AimedShots),
            viewer.into(),
            target.into(),
        )
    }

    pub(crate) fn exposure_on(&self, map: &DynMap<'_>, viewer: IVec2, target: IVec2) -> u8 {
        self.best_exposure(map, &mut self.eyes(map, viewer), &[target])
    }

    /// The greatest mean share of `targets` that one of `eyes` sees.
    pub(crate) fn best_exposure(
        &self,
        map: &DynMap<'_>,
        eyes: &mut dyn Iterator<Item = IVec2>,
        targets: &[IVec2],
    ) -> u8 {
        let count = targets.iter().filter(|&&target| map.bounds.contains(target)).count() as u64;
        let mut best = 0;
        for eye in eyes {
            let share_if_seen = |&target| self.share_seen(map, eye, target);
            if let Some(sum) = targets.iter().filter_map(share_if_seen).reduce(|a, b| a + b) {
                best = best.max(exposure_of_seen(sum / count));
            }
            if best == u8::MAX {
                break;
            }
        }
        best
    }

    /// The share of a target that shows to one eye on the map. `None` if it is not seen.
    pub(crate) fn share_seen(&self, map: &DynMap<'_>, eye: IVec2, target: IVec2) -> Option<u64> {
        let context = self.rays_from(map, eye);
        let seen = self.places_of(map, eye, target).filter(|&place| context.sees(place));
        seen.map(|place| share_shown(&context, place)).max()
    }
}

/// The share of the width times the height of a target that shows. Its place is seen.
fn share_shown(context: &RayContext<LocalMap<'_>>, place: IVec2) -> u64 {
    if place == IVec2::ZERO || context.rule.mode == HeightMode::Unobstructed {
        return WHOLE;
    }
    let target = TargetTile::new(place);
    let ground = context.terrain.elevation(place);
    let span = TargetSpan::new(context, ground, target.depth);

    let mut shown = 0;
    let mut width = 0;
    for (sector, met) in TargetCoverage::between(context, &target, span.feet, span.head).sectors() {
        if !met.leaves_map {
            width += sector.width();
            shown += sector.width() * span.share_shown(context, met.occlusion);
        }
    }
    shown / width
}

// Which of the rays to one target take which steps.
//
// A ray is named by where it crosses the target's row, and a *sector* is the rays between two such
// crossings. At each depth the rays touch at most two tiles, so a depth has only a few sectors.

/// The width of the target's tile. Crossings round towards its centre, and so alike in a mirror.
const WIDTH: i64 = 1 << 32;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sector {
    pub low: i64,
    pub high: i64,
}

impl Sector {
    pub const WHOLE: Self = Self { low: -WIDTH / 2, high: WIDTH / 2 };

    pub fn width(self) -> u64 {
        (self.high - self.low) as u64
    }

    pub fn intersection(self, other: Self) -> Option<Self> {
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        (low < high).then_some(Self { low, high })
    }

    /// The rays below a crossing, and those above it.
    fn split_at(self, crossing: i64) -> [Option<Self>; 2] {
        [Self { high: crossing, ..self }, Self { low: crossing, ..self }]
            .map(|part| part.intersection(self))
    }
}

/// The rays that are in one column at some depth.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SectorInTile {
    pub sector: Sector,
    pub column: i32,
}

/// The one or two tiles that the rays touch at a depth.
pub(crate) type TilesTouched = [Option<SectorInTile>; 2];

/// The rays that take one step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SectorInStep {
    pub sector: Sector,
    pub from: IVec2,
    pub to: IVec2,
    pub order: StepOrder,
}

impl TargetTile {
    /// Where the ray of slope `columns / depth` crosses the target's row.
    #[inline]
    pub(crate) fn crossing(&self, columns: i32, depth: i32) -> i64 {
        // That is at `columns * self.depth / depth`, and is counted from `self.column`.
        let aside =
            i64::from(columns) * i64::from(self.depth) - i64::from(self.column) * i64::from(depth);
        aside * WIDTH / i64::from(depth)
    }

    pub(crate) fn tiles_at(&self, depth: i32) -> TilesTouched {
        if depth == 0 {
            return [Some(SectorInTile { sector: Sector::WHOLE, column: 0 }), None];
        }
        let (low, high) = self.borders();
        let (first, last) = (low.column_above(depth), high.column_below(depth));
        if first == last {
            return [Some(SectorInTile { sector: Sector::WHOLE, column: first }), None];
        }
        let border = self.crossing(2 * last - 1, 2 * depth);
        [
            Some(SectorInTile { sector: Sector { high: border, ..Sector::WHOLE }, column: first }),
            Some(SectorInTile { sector: Sector { low: border, ..Sector::WHOLE }, column: last }),
        ]
    }

    /// The places that the rays touch at a depth, each with the rays that are in it.
    pub(crate) fn places_at(&self, depth: i32) -> impl Iterator<Item = (Sector, IVec2)> + use<> {
        let quadrant = self.quadrant;
        let tiles = self.tiles_at(depth).into_iter().flatten();
        tiles.map(move |tile| (tile.sector, quadrant.place(depth, tile.column)))
    }

    /// Visits the steps into the target itself.
    pub(crate) fn visit_last_steps(&self, visit: impl FnMut(SectorInStep)) {
        let tiles = [self.tiles_at(self.depth - 1), self.tiles_at(self.depth)];
        self.visit_steps(self.depth, tiles, true, visit);
    }

    /// Visits the steps from the tiles `before` to the tiles `after`, which lie at `depth`. If
    /// `corners_matter`, the rays on the two sides of a corner take a step each.
    pub(crate) fn visit_steps(
        &self,
        depth: i32,
        [before, after]: [TilesTouched; 2],
        corners_matter: bool,
        mut visit: impl FnMut(SectorInStep),
    ) {
        for source in before.iter().flatten() {
            for tile in after.iter().flatten() {
                let Some(sector) = tile.sector.intersection(source.sector) else { continue };
                let from = self.quadrant.place(depth - 1, source.column);
                let to = self.quadrant.place(depth, tile.column);
                let orders = self.quadrant.step_orders(source.column, tile.column);
                if source.column == tile.column || !corners_matter {
                    visit(SectorInStep { sector, from, to, order: orders[0] });
                    continue;
                }
                let corner = self.crossing(source.column + tile.column, 2 * depth - 1);
                for (part, order) in sector.split_at(corner).into_iter().zip(orders) {
                    if let Some(sector) = part {
                        visit(SectorInStep { sector, from, to, order });
                    }
                }
            }
        }
    }
}

// What each of the rays to one target meets on its way.
//
// Each obstacle covers one sector. Adding them up in a segment tree over the ends of those sectors
// takes little more than linear time, however they overlap.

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
    /// For the rays to the top of a target on this ground.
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

    /// Raises the horizon of each sector above the low haze that would be too much. Each sector must lie wholly
    /// inside or outside the sector of each layer.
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

    /// Adds up obstacles that each cover one sector.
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

/// The share of a target that shows in full.
pub(crate) const WHOLE: u64 = 1 << 24;

/// A target from its feet to its head, as one eye sees it.
#[derive(Clone, Copy)]
pub(crate) struct TargetSpan {
    pub feet: Pitch,
    pub head: Pitch,
    ground: i16,
}

impl TargetSpan {
    #[inline]
    pub fn new<T>(context: &RayContext<T>, ground: i16, depth: i32) -> Self {
        let is_sloped = context.rule.mode == HeightMode::Sloped;
        let height = if is_sloped { context.rule.target_height.into() } else { 0 };
        let head = context.pitch_to(ground, depth);
        Self { feet: Pitch { rise: head.rise - height, ..head }, head, ground }
    }

    /// The share of the target's height that rays still reach after they have met `occlusion`.
    #[inline]
    pub fn share_shown<T>(self, context: &RayContext<T>, occlusion: Occlusion) -> u64 {
        let Self { feet, head, ground } = self;
        if !context.reaches(occlusion, ground, head.half_steps / 2) {
            return 0;
        }
        if !feet.is_below(occlusion.horizon) {
            return WHOLE;
        }
        // At the target, the horizon has risen by `rise * head.half_steps / run`. All terms are
        // multiplied by `run`, to keep them whole.
        let rise = i64::from(occlusion.horizon.rise);
        let run = i64::from(occlusion.horizon.half_steps);
        let above_horizon = i64::from(head.rise) * run - rise * i64::from(head.half_steps);
        above_horizon as u64 * WHOLE / (run as u64 * (head.rise - feet.rise) as u64)
    }
}

/// Rounds the share of a target that is seen to the nearest 255th, and a half to the even one. The result is at least
/// 1, since 0 means that the target is hidden.
#[inline]
pub(crate) fn exposure_of_seen(share: u64) -> u8 {
    // The last bits of a share hold only earlier rounding, so it is first rounded to 1,024ths of the
    // result. Then a true half is exactly 512, and goes up only from an odd result.
    let fine = (share * 255 + WHOLE / 2048) / (WHOLE / 1024);
    let is_odd = fine / 1024 % 2;
    (((fine + 511 + is_odd) / 1024) as u8).max(1)
}
