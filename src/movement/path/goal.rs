//! Where a path may end, and what the way there costs at least.

use glam::{IVec2, IVec3};

use crate::map::{Bounds, Lattice, LinkTable, Offset, Tiling, widen};
use crate::movement::read::BoardReader;
use crate::movement::rule::Diagonals;
use crate::space::Place;
use crate::storeys::TerrainMap3d;

/// Where a path should end. A plain tile or cell stands for `Goal::new` of it.
///
/// ```
/// use gridsight::{Diagonals, Goal, Movement, OpacityMap};
///
/// let map: OpacityMap = "@.......".parse()?;
/// let into_range = Movement::new(Diagonals::Never).find_path(&map, (0, 0), Goal::new((7, 0)).within(5))?;
/// assert_eq!(into_range.cost(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct Goal<P = IVec2> {
    pub(super) place: P,
    pub(super) range: u32,
    pub(super) takes_nearest: bool,
}

impl<P: Place> Goal<P> {
    /// The creature must stand in this place, or cover it with its [body](crate::Movement::with_body).
    pub fn new(place: impl Into<P>) -> Self {
        Self { place: place.into(), range: 0, takes_nearest: false }
    }

    /// It is enough to come within `range` tiles, on the same storey. That is measured as for a [`Sight`](crate::Sight) of that radius,
    /// so 1 holds all neighbours. Walls in between do not count.
    pub fn within(self, range: u32) -> Self {
        Self { range, ..self }
    }

    /// If the goal is out of reach or off the map, go as near to it as possible, as the crow flies. A storey counts as one tile.
    /// If the search meets its limit, that is the nearest place that it has found.
    pub fn or_nearest(self) -> Self {
        Self { takes_nearest: true, ..self }
    }

    pub(super) fn in_cells(self) -> Goal<IVec3> {
        Goal { place: self.place.into_cell(), range: self.range, takes_nearest: self.takes_nearest }
    }
}

macro_rules! goal_from {
    ($place:ty: $($spelling:ty),*) => {$(
        impl From<$spelling> for Goal<$place> {
            fn from(place: $spelling) -> Self {
                Self::new(place)
            }
        }
    )*};
}

goal_from!(IVec2: IVec2, (i32, i32), [i32; 2]);
goal_from!(IVec3: IVec3, (i32, i32, i32), [i32; 3]);

/// By how much a place misses a goal: 0 if it will do, and otherwise twice the square of the distance.
pub(super) type Miss = u128;

impl Goal<IVec3> {
    /// By how much a body in `place` misses this goal. The whole body must be on the map.
    pub(super) fn miss(&self, reader: &BoardReader<'_>, place: IVec3) -> Miss {
        let (tiling, storeys) = (reader.shape.tiling, Miss::from(place.z.abs_diff(self.place.z)));
        let (lattice, range) = (tiling.lattice(), Miss::from(self.range));
        let miss_of = |cell: IVec3| {
            let offset = tiling.offset(cell.truncate(), self.place.truncate());
            let miss = lattice.double_dot(offset, offset) as Miss;
            let is_in_range = match lattice {
                Lattice::Square => miss <= 2 * (range * range + range),
                Lattice::Hex => lattice.steps(offset) <= self.range.into(),
            };
            if is_in_range && storeys == 0 { 0 } else { miss + 2 * storeys * storeys }
        };
        let cells = reader.rule.body_offsets().filter_map(|offset| reader.shifted(place, offset));
        cells.map(miss_of).min().unwrap_or(Miss::MAX)
    }

    /// The most steps, over open ground, to the goal's tile from a body that misses the goal by at most `miss`.
    pub(super) fn steps_within(&self, lattice: Lattice, miss: Miss) -> u32 {
        // A step between hexagons gains only 0.87 tiles in the worst direction.
        let square = if lattice == Lattice::Hex { miss } else { miss / 2 };
        self.range.max(square.isqrt().try_into().unwrap_or(u32::MAX))
    }
}

/// What a search is looking for.
pub(crate) struct Target<'a> {
    /// Asked only where the estimate is 0.
    pub is_goal: &'a dyn Fn(IVec3) -> bool,
    pub estimate: Estimate,
}

/// The least that the way from a tile to a goal can cost. No move lowers it by more than that move costs, which A* needs.
#[derive(Clone, Copy)]
pub(crate) struct Estimate {
    tiling: Tiling,
    /// What it costs at least to gain a tile along one axis, and along both.
    straight: u64,
    diagonal: u64,
    /// Holds all goals.
    pub(super) zone: Zone,
    /// On hexagons, a tile from which all goals are at most so many steps away.
    around: (IVec2, u32),
    /// Holds the starts of all links that are cheaper than walking, with the least cost from such a start to a goal.
    shortcuts: Option<(Zone, u64)>,
}

/// A rectangle that may reach past a seam, or beyond `i32`. Both corners are in it.
#[derive(Clone, Copy)]
pub(super) struct Zone {
    pub first: Offset,
    pub last: Offset,
}

impl Estimate {
    /// For the places whose body is at most `steps` from a tile.
    pub(super) fn new(reader: &BoardReader<'_>, tile: IVec2, steps: u32) -> Self {
        let (rule, tiling) = (&reader.rule, reader.shape.tiling);
        // With these bounds on costs and on gaps, nothing overflows.
        let [straight, diagonal] =
            [rule.straight_cost, rule.diagonal_cost].map(|cost| u64::from(cost).min(1 << 30));
        let (straight, diagonal) = match (tiling.lattice(), rule.diagonals) {
            (Lattice::Hex, _) => (straight, straight),
            (_, Diagonals::Never) => (straight, 2 * straight),
            // Diagonals that are cheaper than straight steps can zigzag.
            _ => (straight.min(diagonal), diagonal.min(2 * straight)),
        };
        let beyond_place = rule.body - 1;
        let zone = Zone {
            first: [0, 1].map(|axis| {
                i64::from(tile[axis]) - i64::from(steps) - i64::from(beyond_place[axis])
            }),
            last: widen(tile).map(|coordinate| coordinate + i64::from(steps)),
        };
        let around = (tile, steps.saturating_add(beyond_place.element_sum() as u32));
        let mut estimate = Self { tiling, straight, diagonal, zone, around, shortcuts: None };
        estimate.find_shortcuts(reader);
        estimate
    }

    /// For goals that may be anywhere.
    pub(super) fn nothing(reader: &BoardReader<'_>) -> Self {
        Self::new(reader, IVec2::ZERO, u32::MAX)
    }

    fn find_shortcuts(&mut self, reader: &BoardReader<'_>) {
        let storeys = reader.shape.storeys();
        if storeys.len() > TerrainMap3d::MAX_STOREYS as usize {
            // There are too many to ask, and any of them may have a portal.
            self.shortcuts = Some((Zone::of(Bounds::ENDLESS), 0));
            return;
        }
        let (mut starts, mut least) = (Bounds::EMPTY, u64::MAX);
        let mut take_in = |table: &LinkTable| {
            for link in table.iter().filter(|link| {
                [link.from, link.to].iter().all(|end| reader.shape.bounds.contains(end.truncate()))
            }) {
                let (from, to) = (link.from.truncate(), link.to.truncate());
                let cost = u64::from(link.length) * u64::from(reader.rule.straight_cost);
                if cost
                    < (Self { zone: Zone::of(Bounds::around(to, 0)), around: (to, 0), ..*self })
                        .on_foot(from)
                {
                    starts = starts.hull(Bounds::around(from, 0));
                    least = least.min(cost.saturating_add(self.on_foot(to)));
                }
            }
        };
        reader.map.links_of_stack().inspect(|table| take_in(table));
        for z in storeys {
            reader
                .map
                .on_storey(z, |map| map.reader.as_map().links().map(|links| take_in(&links.table)));
        }
        self.shortcuts = (!starts.is_empty()).then(|| (Zone::of(starts), least));
    }

    #[inline(always)]
    pub fn of(&self, tile: IVec2) -> u64 {
        if self.tiling.is_square_plane() && self.shortcuts.is_none() {
            return Self { tiling: Tiling::SQUARE, ..*self }.cost_into(&self.zone, tile);
        }
        self.on_any_map(tile)
    }

    #[inline(never)]
    fn on_any_map(&self, tile: IVec2) -> u64 {
        let on_foot = self.on_foot(tile);
        match self.shortcuts {
            None => on_foot,
            Some((starts, rest)) => on_foot.min(self.cost_into(&starts, tile).saturating_add(rest)),
        }
    }

    #[inline(always)]
    fn on_foot(&self, tile: IVec2) -> u64 {
        if self.tiling.hex_layout().is_some() {
            let (centre, steps) = self.around;
            return self.straight
                * u64::from(self.tiling.distance(tile, centre).saturating_sub(steps));
        }
        self.cost_into(&self.zone, tile)
    }

    #[inline(always)]
    fn cost_into(&self, zone: &Zone, tile: IVec2) -> u64 {
        let (x, y) =
            (zone.gap(self.tiling, 0, tile.x.into()), zone.gap(self.tiling, 1, tile.y.into()));
        let (x, y) = (x.min(u32::MAX.into()) as u64, y.min(u32::MAX.into()) as u64);
        self.straight * x.abs_diff(y) + self.diagonal * x.min(y)
    }
}

impl Zone {
    fn of(area: Bounds) -> Self {
        Self { first: widen(area.min()), last: widen(area.max() - 1) }
    }

    /// Its part of an area, on a map that does not wrap.
    pub fn within(&self, area: Bounds) -> Bounds {
        let clamped = |corner: Offset| {
            [0, 1].map(|axis| {
                corner[axis].clamp(area.min()[axis].into(), area.max()[axis].into()) as i32
            })
        };
        Bounds::new(clamped(self.first), clamped(self.last.map(|last| last + 1)))
    }

    /// How far a coordinate lies outside it along an axis, the short way round.
    #[inline(always)]
    fn gap(&self, tiling: Tiling, axis: usize, coordinate: i64) -> i64 {
        let (first, last) = (self.first[axis], self.last[axis]);
        let Some(period) = tiling.period(axis).map(i64::from) else {
            return (first - coordinate).max(coordinate - last).max(0);
        };
        let past_first = (coordinate - first).rem_euclid(period);
        (past_first - (last - first)).min(period - past_first).max(0)
    }
}
