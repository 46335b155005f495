//! The calls that make a distance map.

use glam::IVec2;

use super::distance_map::DistanceMap;
use super::options::{Movement, ask_cost};
use super::read::{BoardReader, CostRows};
use super::rule::StepRule;
use super::search::Search;
use super::source::DistanceSource;
use crate::limit::{LimitError, or_panic};
use crate::map::TileMap;
use crate::map::Walls;
use crate::sight::read::DynMap;

impl<C: Fn(IVec2) -> Option<u32>> Movement<C> {
    /// The cost of walking from the nearest source to each tile, up to and including `max_cost`.
    ///
    /// A [source](DistanceSource) is a tile, or a pair of a tile and a starting cost. It may be barred,
    /// and is left out if it is off the map. Time and memory follow the tiles that are reached, so the map
    /// may be endless. A `max_cost` of `u32::MAX` reaches every tile whose cost is less than that.
    ///
    /// For the cost of walking *to* the sources, use [`reversed`](Self::reversed).
    ///
    /// # Errors
    /// If it reaches into more than 524,288 blocks of 8 by 8 tiles, which is an open square about 5,800
    /// tiles wide.
    ///
    /// # Panics
    /// If the map's tiling wraps round other bounds than the map's.
    #[doc(alias = "dijkstra_map", alias = "flood_fill")]
    pub fn distances(
        &self,
        map: &(impl TileMap + ?Sized),
        sources: impl IntoIterator<Item = impl Into<DistanceSource>>,
        max_cost: u32,
    ) -> Result<DistanceMap, LimitError> {
        let mut distances = DistanceMap::new();
        self.distances_into(map, sources, max_cost, &mut distances)?;
        Ok(distances)
    }

    /// Like [`distances`](Self::distances), replacing what `distances` held and reusing its memory. A
    /// search that it has held before allocates nothing.
    ///
    /// # Errors
    /// As for [`distances`](Self::distances). `distances` is then empty, and has given its memory back.
    pub fn distances_into(
        &self,
        map: &(impl TileMap + ?Sized),
        sources: impl IntoIterator<Item = impl Into<DistanceSource>>,
        max_cost: u32,
        distances: &mut DistanceMap,
    ) -> Result<(), LimitError> {
        let cost_rows = self.tile_costs.as_ref().map(|cost| {
            move |start: IVec2, row: &mut [u32]| {
                for (x, value) in (start.x..=i32::MAX).zip(row) {
                    *value = ask_cost(cost, start.with_x(x)).unwrap_or(0);
                }
            }
        });
        let cost_rows = cost_rows.as_ref().map(|rows| rows as CostRows<'_>);
        let sources = &mut sources.into_iter().map(Into::into);
        distances.refill(
            DynMap::new(&map).with_walls(Walls::Steps),
            self.rule,
            cost_rows,
            sources,
            max_cost,
        )
    }
}

impl DistanceMap {
    fn refill(
        &mut self,
        map: DynMap<'_>,
        rule: StepRule,
        cost_rows: Option<CostRows<'_>>,
        mut sources: &mut dyn Iterator<Item = DistanceSource>,
        max_cost: u32,
    ) -> Result<(), LimitError> {
        or_panic(map.tiling.check_fits(map.bounds));
        self.rule = rule;
        self.boards.reset(map.bounds, map.tiling);
        let reader = BoardReader::new(map, rule, cost_rows);
        let mut search =
            Search::new(&mut self.boards, &mut self.memory, Some(&reader), rule, max_cost);
        let result = (&mut sources).try_for_each(|source| search.add_source(source));
        result.and_then(|()| search.run()).inspect_err(|_| *self = Self::new())
    }
}
