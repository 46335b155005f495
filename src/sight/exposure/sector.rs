//! Which of the rays to one target take which steps.
//!
//! A ray is named by where it crosses the target's row, and a *sector* is the rays between two such
//! crossings. At each depth the rays touch at most two tiles, so a depth has only a few sectors.

use glam::IVec2;

use crate::sight::geometry::{StepOrder, TargetTile};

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
