//! The `DistanceMap` type.

use core::{fmt, iter, marker::PhantomData};

use glam::{IVec2, IVec3};

use super::board::TileSlot;
use super::field::Field;
use crate::space::Place;

/// The costs of the tiles of a flat map. [`DistanceMapOf`] has its methods.
pub type DistanceMap = DistanceMapOf<IVec2>;

/// The same for a map of storeys.
pub type DistanceMap3d = DistanceMapOf<IVec3>;

/// For each tile in reach, the cost of the cheapest way to it from any source. Roguelikes also call this
/// a Dijkstra map. Write it as [`DistanceMap`], or as [`DistanceMap3d`] for a map of storeys.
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
pub struct DistanceMapOf<P> {
    pub(super) field: Field,
    place: PhantomData<P>,
}

impl<P: Place> DistanceMapOf<P> {
    /// A map in which nothing is in reach, for [`distances_into`](super::Movement::distances_into).
    #[must_use]
    pub fn new() -> Self {
        Self { field: Field::default(), place: PhantomData }
    }

    /// The cost of a place, or `None` if it is out of reach.
    #[inline]
    #[must_use]
    pub fn get(&self, place: impl Into<P>) -> Option<u32> {
        self.find(place.into()).map(|tile| self.field.boards.distance(tile))
    }

    /// The number of places in reach, sources included.
    #[must_use]
    pub fn len(&self) -> usize {
        self.field.boards.list.iter().map(|board| board.reached.count_ones() as usize).sum()
    }

    /// Whether no place is in reach, as when there was no source on the map.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.field.reached().next().is_none()
    }

    /// Each place in reach with its cost. The order is repeatable, but is not by cost, and may change between
    /// releases.
    pub fn iter(&self) -> impl Iterator<Item = (P, u32)> + Clone {
        self.field.reached().map(|tile| (self.place_of(tile), self.field.boards.distance(tile)))
    }

    /// The next place on a cheapest way to a source, for a creature that stands in `place`. It is always a step that the creature can
    /// take. `None` where the way ends: at a source, next to a barred one, and out of reach.
    ///
    /// Of equal ways it takes a straight step before a diagonal one. The order is +x, +y, -x, -y, and then
    /// (1, 1), (-1, -1), (1, -1), (-1, 1).
    ///
    /// A map that is not [reversed](super::Movement::reversed) knows only the ways from its sources. There, the way also ends
    /// below a cliff that those jump down.
    #[must_use]
    pub fn downhill(&self, place: impl Into<P>) -> Option<P> {
        Some(self.place_of(self.field.downhill(self.find(place.into())?)?))
    }

    /// Every place with a lower cost that the creature can step to, the best first. Use it where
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
    pub fn lower_neighbours<T: Into<P>>(
        &self,
        place: T,
    ) -> impl Iterator<Item = P> + use<'_, P, T> {
        let tile = self.find(place.into());
        let after = move |last| self.field.lower_neighbour_after(tile?, last);
        iter::successors(after(None), move |&(rank, _)| after(Some(rank)))
            .map(|(_, tile)| self.place_of(tile))
    }

    /// The places of a cheapest way from `place` [downhill](Self::downhill) to a source, both included. There
    /// are none if the creature cannot get there that way.
    ///
    /// For the way of a unit from its source to a place in its range, use [`find_path`](super::Movement::find_path).
    pub fn path<T: Into<P>>(&self, place: T) -> impl Iterator<Item = P> + use<'_, P, T> {
        let field = &self.field;
        let way_down = |first| iter::successors(first, |&tile| field.downhill(tile));
        let gets_there = |&first: &TileSlot| {
            way_down(Some(first))
                .last()
                .is_some_and(|end| field.cheapest_ways_in(end).next().is_none())
        };
        let first =
            self.find(place.into()).filter(|first| field.rule.is_reversed || gets_there(first));
        way_down(first).map(|tile| self.place_of(tile))
    }

    /// A map of the same places whose [`downhill`](Self::downhill) leads away from this map's sources.
    ///
    /// Simply walking uphill ends in the nearest corner. On this map a creature gives up a little distance
    /// to get through a door and much farther away: up to six steps for every five that it gains. Of two equally good refuges, it takes
    /// the farther. It never steps onto a source. Where it is cornered or safest, there is no step downhill.
    ///
    /// ```
    /// use gridsight::{Diagonals, IVec2, Movement, OpacityMap};
    ///
    /// let map: OpacityMap = "..@......".parse()?;
    /// let from_hero = Movement::new(Diagonals::Never).distances(&map, [(2, 0)], 20)?.fleeing();
    /// assert_eq!(from_hero.path((3, 0)).last(), Some(IVec2::new(8, 0)));
    /// assert_eq!(from_hero.path((1, 0)).last(), Some(IVec2::new(0, 0)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// Every place in reach becomes a source. Its starting cost is `(greatest cost - its cost) * 6 / 5`, and
    /// [`get`](Self::get) rounds that down.
    #[must_use]
    #[doc(alias = "safety_map", alias = "flee")]
    pub fn fleeing(&self) -> Self {
        let mut fleeing = Self::new();
        self.fleeing_into(&mut fleeing);
        fleeing
    }

    /// Like [`fleeing`](Self::fleeing), replacing what `fleeing` held and reusing its memory.
    pub fn fleeing_into(&self, fleeing: &mut Self) {
        fleeing.field.flee_from(&self.field);
    }

    #[inline]
    fn find(&self, place: P) -> Option<TileSlot> {
        self.field.find_reached(place.into_cell())
    }

    #[inline]
    fn place_of(&self, tile: TileSlot) -> P {
        P::from_cell(self.field.boards.cell_of(tile))
    }
}

impl<P: Place> Default for DistanceMapOf<P> {
    fn default() -> Self {
        Self::new()
    }
}

/// Copies the costs and steps, but not the working memory.
impl<P: Place> Clone for DistanceMapOf<P> {
    fn clone(&self) -> Self {
        let mut copy = Self::new();
        copy.clone_from(self);
        copy
    }

    fn clone_from(&mut self, source: &Self) {
        self.field.copy_from(&source.field);
    }
}

impl<P: Place> PartialEq for DistanceMapOf<P> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().all(|(place, cost)| other.get(place) == Some(cost))
    }
}

impl<P: Place> Eq for DistanceMapOf<P> {}

impl<P: Place> fmt::Debug for DistanceMapOf<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("DistanceMap ")?;
        f.debug_map().entries(self.iter()).finish()
    }
}
