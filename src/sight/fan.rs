//! All the rays to one target, and the toll of each.
//!
//! A ray is named by where it crosses the target's row. At each depth the rays touch at most two
//! tiles, so each step and pass gives a few *sectors* of equal toll. Adding those up, in a segment
//! tree over their ends, takes little more than linear time however they overlap.

use alloc::{vec, vec::Vec};

use glam::IVec2;

use super::ray::Target;
use super::{Corners, Outlook, Pitch, Toll, Way};
use crate::map::TileMap;

/// The width of the target's tile. Crossings round towards its centre, and so alike in a mirror.
const WIDTH: i64 = 1 << 32;

/// The rays between two crossings.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sector {
    pub low: i64,
    pub high: i64,
}

impl Sector {
    const WHOLE: Self = Self { low: -WIDTH / 2, high: WIDTH / 2 };

    pub fn and(self, other: Self) -> Option<Self> {
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        (low < high).then_some(Self { low, high })
    }

    fn split_at(self, crossing: i64) -> [Self; 2] {
        [
            Self { high: self.high.min(crossing), ..self },
            Self { low: self.low.max(crossing), ..self },
        ]
    }
}

/// The rays of a sector that take one step.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub sector: Sector,
    pub from: IVec2,
    pub to: IVec2,
    pub way: Way,
}

/// How some rays fare.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fate {
    pub toll: Toll,
    pub leaves_map: bool,
}

impl Fate {
    const FREE: Self = Self { toll: Toll::FREE, leaves_map: false };

    fn and(self, other: Self) -> Self {
        Self { toll: self.toll.and(other.toll), leaves_map: self.leaves_map | other.leaves_map }
    }
}

pub(super) struct Fan {
    /// The ends of the sectors, rising. Empty if nothing is in the way.
    ends: Vec<i64>,
    /// A segment tree, whose leaves are the sectors between those.
    fates: Vec<Fate>,
}

impl Fan {
    /// For the top of a target on this ground.
    pub fn to_head<M: TileMap + ?Sized>(
        outlook: &Outlook<'_, M>,
        target: &Target,
        ground: i16,
    ) -> Self {
        let rise = outlook.arrival(ground) - outlook.eye_level;
        Self::new(outlook, target, Pitch { rise, half_steps: 2 * target.depth })
    }

    /// Leaves out what a ray at the pitch `floor` clears.
    pub fn new<M: TileMap + ?Sized>(
        outlook: &Outlook<'_, M>,
        target: &Target,
        floor: Pitch,
    ) -> Self {
        let mut obstacles = Vec::new();
        let mut note = |sector, fate: Fate| {
            if fate.toll.haze > 0 || floor.is_below(fate.toll.horizon) {
                obstacles.push((sector, fate));
            }
        };
        let mut before = target.tiles_at(0);
        for depth in 1..=target.depth {
            let tiles = target.tiles_at(depth);
            target.visit_steps(
                depth,
                before,
                tiles,
                outlook.rule.corners == Corners::Solid,
                |step| {
                    let top = outlook.step(step.from, step.to, || step.way);
                    note(
                        step.sector,
                        Fate { toll: outlook.toll(top, 2 * depth - 1, 0), leaves_map: false },
                    );
                },
            );
            for (column, sector) in tiles.into_iter().flatten().filter(|_| depth < target.depth) {
                let place = target.quadrant.offset(depth, column);
                let ((top, haze), leaves_map) =
                    (outlook.pass(place), outlook.chart.tile(place).is_none());
                note(sector, Fate { toll: outlook.toll(top, 2 * depth, haze), leaves_map });
            }
            before = tiles;
        }
        Self::adding_up(&obstacles)
    }

    fn adding_up(obstacles: &[(Sector, Fate)]) -> Self {
        let all = obstacles
            .iter()
            .map(|&(sector, _)| sector)
            .chain(obstacles.first().map(|_| Sector::WHOLE));
        let mut ends: Vec<i64> = all.flat_map(|sector| [sector.low, sector.high]).collect();
        ends.sort_unstable();
        ends.dedup();
        let leaves = ends.len().saturating_sub(1);
        let mut fates = vec![Fate::FREE; 2 * leaves];
        for &(sector, fate) in obstacles {
            let [mut low, mut high] =
                [sector.low, sector.high].map(|end| leaves + ends.partition_point(|&at| at < end));
            while low < high {
                for node in [(low % 2 == 1).then_some(low), (high % 2 == 1).then_some(high - 1)]
                    .into_iter()
                    .flatten()
                {
                    fates[node] = fates[node].and(fate);
                }
                (low, high) = (low.div_ceil(2), high / 2);
            }
        }
        (2..fates.len()).for_each(|node| fates[node] = fates[node].and(fates[node / 2]));
        Self { ends, fates }
    }

    /// Sectors that cover the target once.
    pub fn sectors(&self) -> impl Iterator<Item = (Sector, Fate)> {
        let sectors = self.ends.windows(2).map(|ends| Sector { low: ends[0], high: ends[1] });
        let free = self.ends.is_empty().then_some((Sector::WHOLE, Fate::FREE));
        sectors.zip(self.fates[self.fates.len() / 2..].iter().copied()).chain(free)
    }
}

/// The columns that the rays touch at one depth, and which rays touch each.
type Tiles = [Option<(i32, Sector)>; 2];

impl Target {
    /// Where the ray of slope `columns / depth` crosses the target's row.
    fn crossing(&self, columns: i32, depth: i32) -> i64 {
        let aside =
            i64::from(columns) * i64::from(self.depth) - i64::from(self.column) * i64::from(depth);
        aside * WIDTH / i64::from(depth)
    }

    fn tiles_at(&self, depth: i32) -> Tiles {
        let (low, high) = self.borders();
        let (first, last) = (low.column_above(depth), high.column_below(depth));
        if first == last {
            return [Some((first, Sector::WHOLE)), None];
        }
        let [lower, upper] = Sector::WHOLE.split_at(self.crossing(2 * last - 1, 2 * depth));
        [Some((first, lower)), Some((last, upper))]
    }

    /// Visits the steps into the target itself.
    pub(super) fn visit_last_steps(&self, visit: impl FnMut(Step)) {
        self.visit_steps(
            self.depth,
            self.tiles_at(self.depth - 1),
            self.tiles_at(self.depth),
            true,
            visit,
        );
    }

    fn visit_steps(
        &self,
        depth: i32,
        before: Tiles,
        tiles: Tiles,
        parts_ways: bool,
        mut visit: impl FnMut(Step),
    ) {
        for (source, rays) in before.into_iter().flatten() {
            for (column, sector) in tiles.into_iter().flatten() {
                let Some(sector) = sector.and(rays) else { continue };
                let (from, to) =
                    (self.quadrant.offset(depth - 1, source), self.quadrant.offset(depth, column));
                let ways = self.quadrant.ways(source, column);
                if source == column || !parts_ways {
                    visit(Step { sector, from, to, way: ways[0] });
                    continue;
                }
                let parts = sector.split_at(self.crossing(source + column, 2 * depth - 1));
                for (sector, way) in
                    parts.into_iter().zip(ways).filter(|(part, _)| part.low < part.high)
                {
                    visit(Step { sector, from, to, way });
                }
            }
        }
    }
}
