//! The calls that make a distance map, and the sources that it spreads from.

use glam::{IVec2, IVec3};

use super::distance_map::{DistanceMap, DistanceMap3d, DistanceMapOf};
use super::field::Field;
use super::options::{Costs, Movement};
use super::read::BoardReader;
use super::search::Search;
use crate::limit::LimitError;
use crate::map::TileMap;
use crate::space::{MapOf, Place};
use crate::storeys::TileMap3d;

impl<C: Costs<IVec2>> Movement<C> {
    /// The cost of walking from the nearest source to each tile, up to and including `max_cost`.
    ///
    /// A [source](DistanceSource) is a tile, or a pair of a tile and a starting cost. It may be barred,
    /// and is left out if it is off the map. Time and memory follow the tiles that are reached, so the map
    /// may be endless. A `max_cost` of `u32::MAX` reaches every tile whose cost is less than that.
    ///
    /// For the cost of walking *to* the sources, use [`reversed`](Self::reversed). A large body then has to cover a source.
    ///
    /// # Errors
    /// If it reaches into more than 524,288 blocks of 8 by 8 tiles, which is an open square about 5,800
    /// tiles wide.
    #[doc(alias = "dijkstra_map", alias = "flood_fill")]
    pub fn distances(
        &self,
        map: &(impl TileMap + ?Sized),
        sources: impl IntoIterator<Item = impl Into<DistanceSource>>,
        max_cost: u32,
    ) -> Result<DistanceMap, LimitError> {
        let mut distances = DistanceMap::new();
        self.distances_into(map, sources, max_cost, &mut distances).map(|()| distances)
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
        self.fill(map, sources.into_iter().map(Into::into), max_cost, distances)
    }
}

impl<C: Costs<IVec3>> Movement<C> {
    /// Like [`distances`](Self::distances), on a map of storeys.
    ///
    /// # Errors
    /// As for [`distances`](Self::distances), with the blocks of all storeys counted together.
    pub fn distances_3d(
        &self,
        map: &(impl TileMap3d + ?Sized),
        sources: impl IntoIterator<Item = impl Into<DistanceSource<IVec3>>>,
        max_cost: u32,
    ) -> Result<DistanceMap3d, LimitError> {
        let mut distances = DistanceMap3d::new();
        self.distances_3d_into(map, sources, max_cost, &mut distances).map(|()| distances)
    }

    /// Like [`distances_into`](Self::distances_into), on a map of storeys.
    ///
    /// # Errors
    /// As for [`distances_3d`](Self::distances_3d).
    pub fn distances_3d_into(
        &self,
        map: &(impl TileMap3d + ?Sized),
        sources: impl IntoIterator<Item = impl Into<DistanceSource<IVec3>>>,
        max_cost: u32,
        distances: &mut DistanceMap3d,
    ) -> Result<(), LimitError> {
        self.fill(map, sources.into_iter().map(Into::into), max_cost, distances)
    }
}

impl<C> Movement<C> {
    fn fill<P: Place>(
        &self,
        map: &(impl MapOf<P> + ?Sized),
        sources: impl Iterator<Item = DistanceSource<P>>,
        max_cost: u32,
        distances: &mut DistanceMapOf<P>,
    ) -> Result<(), LimitError>
    where
        C: Costs<P>,
    {
        let sources = &mut sources.map(|source| (source.place.into_cell(), source.cost));
        self.on_map(map, |reader| distances.field.fill(&reader, sources, max_cost))
    }
}

impl Field {
    fn fill(
        &mut self,
        reader: &BoardReader<'_>,
        mut sources: &mut dyn Iterator<Item = (IVec3, u32)>,
        max_cost: u32,
    ) -> Result<(), LimitError> {
        let mut search = self.search(reader, max_cost);
        let result =
            (&mut sources).try_for_each(|(cell, cost)| add_source(&mut search, reader, cell, cost));
        result.and_then(|()| search.run(None)).inspect_err(|_| *self = Self::default())?;
        self.list_arrivals();
        Ok(())
    }
}

/// A large body that walks to a source ends in any place where it covers the source and can stand. If there is no such place, all
/// that cover the source count, just as a barred source counts for a small body.
fn add_source(
    search: &mut Search<'_>,
    reader: &BoardReader<'_>,
    cell: IVec3,
    cost: u32,
) -> Result<(), LimitError> {
    if !(reader.rule.is_reversed && reader.rule.is_large()) {
        return if reader.is_on_map(cell) { search.add_source(cell, cost) } else { Ok(()) };
    }
    for must_be_open in [true, false] {
        let mut has_any = false;
        for place in reader.places_covering(cell) {
            let tile = search.find_or_read(place)?;
            if !must_be_open || search.boards.is_open(tile) {
                has_any = true;
                search.add_source(place, cost)?;
            }
        }
        if has_any {
            break;
        }
    }
    Ok(())
}

/// A place from which a distance map spreads, and the cost that it starts with.
///
/// You seldom name this type. Pass a tile, which starts at 0, or a pair of a tile and a cost:
///
/// ```
/// use gridsight::{Diagonals, Movement, OpacityMap};
///
/// // Gold is worth a detour of two steps more than bread.
/// let map: OpacityMap = ".....".parse()?;
/// let (gold, bread) = ((0, 0), (4, 0));
/// let loot = Movement::new(Diagonals::Never).distances(&map, [(gold, 0), (bread, 2)], 20)?;
/// assert_eq!([0, 1, 2, 3, 4].map(|x| loot.get((x, 0))), [0, 1, 2, 3, 2].map(Some));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DistanceSource<P = IVec2> {
    place: P,
    cost: u32,
}

impl<P: Place, T: Into<P>> From<(T, u32)> for DistanceSource<P> {
    #[inline]
    fn from((place, cost): (T, u32)) -> Self {
        Self { place: place.into(), cost }
    }
}

macro_rules! source_from {
    ($place:ty: $($spelling:ty),*) => {$(
        impl From<$spelling> for DistanceSource<$place> {
            #[inline]
            fn from(place: $spelling) -> Self {
                (place, 0).into()
            }
        }
    )*};
}

source_from!(IVec2: IVec2, (i32, i32), [i32; 2]);
source_from!(IVec3: IVec3, (i32, i32, i32), [i32; 3]);
