//! The `DistanceMap` type, and reading its costs.

use core::fmt;

use glam::IVec2;

use super::board::{Boards, NOT_REACHED, TileSlot, offset_of};
use super::rule::{Diagonals, StepRule};
use super::search::SearchMemory;
use crate::bits::set_bits;

/// For each tile in reach, the cost of the cheapest way to it from any source. Roguelikes also call this
/// a Dijkstra map.
///
/// [`Movement::distances`](super::Movement::distances) makes one. It keeps the steps that were allowed
/// then, so it needs no map to answer, and does not notice when the map changes. Two are equal when they
/// give the same tiles the same costs.
///
/// ```
/// use gridsight::{Diagonals, IVec2, Movement, OpacityMap};
///
/// let map: OpacityMap = "@..#.".parse()?;
/// let range = Movement::new(Diagonals::Never).distances(&map, [(0, 0)], 5)?;
/// assert_eq!((range.len(), range.get((2, 0)), range.get((4, 0))), (3, Some(2), None));
/// assert!(range.path((2, 0)).eq([2, 1, 0].map(|x| IVec2::new(x, 0))));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias = "DijkstraMap", alias = "flow_field", alias = "flood_fill")]
pub struct DistanceMap {
    pub(super) boards: Boards,
    pub(super) rule: StepRule,
    /// Only lends its memory to the next call that fills this map.
    pub(super) memory: SearchMemory,
}

impl DistanceMap {
    /// A map in which nothing is in reach, for [`distances_into`](super::Movement::distances_into).
    #[must_use]
    pub fn new() -> Self {
        Self {
            boards: Boards::default(),
            rule: StepRule::new(Diagonals::Never),
            memory: SearchMemory::default(),
        }
    }

    /// The cost of `tile`, or `None` if it is out of reach.
    #[inline]
    #[must_use]
    pub fn get(&self, tile: impl Into<IVec2>) -> Option<u32> {
        self.find_reached(tile.into()).map(|tile| self.boards.distance(tile))
    }

    /// The number of tiles in reach, sources included.
    #[must_use]
    pub fn len(&self) -> usize {
        self.boards.list.iter().map(|board| board.reached.count_ones() as usize).sum()
    }

    /// Whether no tile is in reach, as when there was no source on the map.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.boards.list.iter().all(|board| board.reached == 0)
    }

    /// Each tile in reach with its cost. The order is repeatable, but is not by cost, and may change between
    /// releases.
    pub fn iter(&self) -> impl Iterator<Item = (IVec2, u32)> + Clone {
        self.boards.list.iter().zip(&self.boards.distances).flat_map(|(board, distances)| {
            let first = self.boards.area_of(board.key).min();
            set_bits(board.reached)
                .map(move |bit| (first + offset_of(bit), distances[bit as usize]))
        })
    }

    #[inline]
    pub(super) fn find_reached(&self, tile: IVec2) -> Option<TileSlot> {
        self.boards.find(tile).filter(|&tile| self.boards.distance(tile) != NOT_REACHED)
    }
}

impl Default for DistanceMap {
    fn default() -> Self {
        Self::new()
    }
}

/// Copies the costs and steps, but not the working memory.
impl Clone for DistanceMap {
    fn clone(&self) -> Self {
        let mut copy = Self::new();
        copy.clone_from(self);
        copy
    }

    fn clone_from(&mut self, source: &Self) {
        self.boards.copy_from(&source.boards);
        self.rule = source.rule;
    }
}

impl PartialEq for DistanceMap {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().all(|(tile, cost)| other.get(tile) == Some(cost))
    }
}

impl Eq for DistanceMap {}

impl fmt::Debug for DistanceMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("DistanceMap ")?;
        f.debug_map().entries(self.iter().map(|(tile, cost)| (tile.to_array(), cost))).finish()
    }
}
