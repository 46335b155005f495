//! Following a distance map towards its sources.

use core::{array, iter};

use glam::IVec2;

use super::board::TileSlot;
use super::distance_map::DistanceMap;
use super::rule::{STEP_BACK, STEPS};

/// A neighbour with a lower cost, from which the search could step to a tile.
#[derive(Clone, Copy)]
struct WayDown {
    neighbour: IVec2,
    /// What the tile would cost by that step.
    cost: u64,
}

impl DistanceMap {
    /// The next tile on a cheapest way from `tile` to a source. `None` at the source where that way ends,
    /// and out of reach.
    ///
    /// Of equal ways it takes a straight step before a diagonal one. The order is +x, +y, -x, -y, and then
    /// (1, 1), (-1, -1), (1, -1), (-1, 1).
    ///
    /// Where cliffs make steps one-way, a creature can walk downhill only on a map that was made with
    /// [`Movement::reversed`](super::Movement::reversed).
    #[must_use]
    pub fn downhill(&self, tile: impl Into<IVec2>) -> Option<IVec2> {
        let tile = tile.into();
        let slot = self.find_reached(tile)?;
        let own_cost = u64::from(self.boards.distance(slot));
        let mut ways = (0..STEPS.len()).filter_map(|step| self.way_down(tile, slot, step));
        ways.find(|way| way.cost == own_cost).map(|way| way.neighbour)
    }

    /// Every neighbour that has a lower cost and is one allowed step away, the best first. Use it where
    /// another creature may stand [downhill](Self::downhill).
    ///
    /// ```
    /// use gridsight::{Diagonals, IVec2, Movement, OpacityMap};
    ///
    /// let map: OpacityMap = "@..\n...".parse()?;
    /// let to_hero = Movement::new(Diagonals::Always).distances(&map, [(0, 0)], 9)?;
    /// let friend = IVec2::new(1, 0);
    /// assert_eq!(to_hero.lower_neighbours((2, 0)).find(|&tile| tile != friend), Some(IVec2::new(1, 1)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn lower_neighbours<T: Into<IVec2>>(
        &self,
        tile: T,
    ) -> impl Iterator<Item = IVec2> + use<T> {
        let tile = tile.into();
        let slot = self.find_reached(tile);
        let mut ways: [_; 8] =
            array::from_fn(|step| Some((step, self.way_down(tile, slot?, step)?)));
        ways.sort_unstable_by_key(|way| way.map(|(step, way)| (way.cost, step)));
        ways.into_iter().flatten().map(|(_, way)| way.neighbour)
    }

    /// The tiles of a cheapest way from `tile` [downhill](Self::downhill) to a source, both included. There
    /// are none if `tile` is out of reach.
    ///
    /// For a unit that stands at the source and walks to `tile`, collect them and reverse them.
    pub fn path<T: Into<IVec2>>(&self, tile: T) -> impl Iterator<Item = IVec2> + use<'_, T> {
        let first = Some(tile.into()).filter(|&tile| self.get(tile).is_some());
        iter::successors(first, |&tile| self.downhill(tile))
    }

    /// By the one of [`STEPS`] with this index.
    fn way_down(&self, tile: IVec2, slot: TileSlot, step: usize) -> Option<WayDown> {
        let boards = &self.boards;
        let neighbour = boards.tiling.shifted(tile, STEPS[step])?;
        let lower = boards.find(neighbour)?;
        let is_allowed = boards.board(lower.slot()).steps[STEP_BACK[step]] >> lower.bit() & 1 != 0;
        if !is_allowed || boards.distance(lower) >= boards.distance(slot) {
            return None;
        }
        let (_, entered) = self.rule.as_walked(lower, slot);
        let step_cost = self.rule.step_costs(boards.tiling.hex_layout().is_some())[step];
        let added = u64::from(step_cost) * u64::from(boards.tile_cost(entered));
        Some(WayDown { neighbour, cost: u64::from(boards.distance(lower)) + added })
    }
}
