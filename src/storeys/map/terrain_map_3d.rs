//! The stored map of several storeys.

use alloc::vec::Vec;
use core::ops::Range;

use glam::IVec3;

use super::tile_map_3d::{check_floor_plans, check_heights};
use super::{FloorPlan, StoreyError, TileMap3d};
use crate::limit::{LimitError, or_panic};
use crate::map::{Blocks, Bounds, Change, ChangeLog, Link, Links, OpacityMap, TerrainMap, TileMap};

/// An editable map of several storeys: a [`TerrainMap`] for each, and the floors and links between them.
///
/// ```
/// use gridsight::{Bounds, Sight, TerrainMap3d};
///
/// let mut house = TerrainMap3d::new(Bounds::from_size(7, 1), 0..2, 30);
/// for x in [0, 1, 2, 4, 5, 6] {
///     house.set_floor((x, 0, 1), true);
/// }
/// house.storey_mut(1).set_haze((2, 0), 100);
///
/// let sight = Sight::new(8).with_height(17);
/// assert!(sight.can_see_3d(&house, (0, 0, 0), (6, 0, 1)));
/// assert!(!sight.can_see_3d(&house, (0, 0, 0), (4, 0, 1)));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TerrainMap3d {
    bounds: Bounds,
    lowest: i32,
    storey_height: u16,
    standing_height: u16,
    storeys: Vec<StoredStorey>,
    pub(crate) links: Links<IVec3>,
    changes: ChangeLog,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct StoredStorey {
    terrain: TerrainMap,
    /// A floor is stored as an opaque tile.
    floors: OpacityMap,
}

impl TerrainMap3d {
    /// The most storeys that it stores. All of them together hold up to [`Bounds::MAX_STORED_TILES`] cells.
    pub const MAX_STOREYS: u32 = 1 << 14;

    /// A map of clear squares without floors.
    ///
    /// # Panics
    /// If `storey_height` is 0, or the map is [too large](Self::MAX_STOREYS).
    #[must_use]
    #[track_caller]
    pub fn new(bounds: Bounds, storeys: Range<i32>, storey_height: u16) -> Self {
        or_panic(check_size(bounds, storeys.start, storeys.len()));
        let lowest = storeys.start;
        or_panic(Self::from_storeys(
            storeys.map(|_| TerrainMap::new(bounds)),
            lowest,
            storey_height,
        ))
    }

    /// Stacks some maps from the bottom up, without floors. The first gets the z `lowest`. All get the
    /// [standing height](Self::set_standing_height) of half a storey.
    ///
    /// # Errors
    /// If the result would fail [`check_storeys`](TileMap3d::check_storeys), or be
    /// [too large](Self::MAX_STOREYS).
    pub fn from_storeys(
        storeys: impl IntoIterator<Item = impl Into<TerrainMap>>,
        lowest: i32,
        storey_height: u16,
    ) -> Result<Self, StoreyError> {
        let without_floors = |terrain: TerrainMap| {
            let floors = OpacityMap::new(terrain.bounds());
            (terrain, floors)
        };
        let parts = storeys.into_iter().map(Into::into).map(without_floors);
        let map = Self::from_parts(parts, lowest, storey_height, None)?;
        check_heights(&map)?;
        Ok(map)
    }

    /// From each storey and its floors, which have its bounds. Without a standing height, the map and all its
    /// storeys get the default.
    pub(crate) fn from_parts(
        storeys: impl Iterator<Item = (TerrainMap, OpacityMap)>,
        lowest: i32,
        storey_height: u16,
        standing_height: Option<u16>,
    ) -> Result<Self, StoreyError> {
        let bounds = Bounds::EMPTY;
        let mut map = Self {
            bounds,
            lowest,
            storey_height,
            standing_height: 0,
            storeys: Vec::new(),
            links: Links::new(),
            changes: ChangeLog::new(),
        };
        for (terrain, floors) in storeys {
            if map.storeys.is_empty() {
                map.bounds = terrain.bounds();
            }
            check_size(map.bounds, lowest, map.storeys.len() + 1)?;
            map.storeys.push(StoredStorey { terrain, floors });
        }
        match standing_height {
            Some(height) => map.standing_height = height,
            None => map.set_standing_height(storey_height / 2),
        }
        map.check_floor_plans()?;
        Ok(map)
    }

    /// A copy of another map.
    ///
    /// # Errors
    /// If the map fails [`check_storeys`](TileMap3d::check_storeys), or is [too large](Self::MAX_STOREYS).
    ///
    /// # Panics
    /// If the map's tiling wraps around other bounds than its own.
    pub fn from_map(map: &(impl TileMap3d + ?Sized)) -> Result<Self, StoreyError> {
        let (storeys, lowest) = (map.storeys(), map.storeys().start);
        let bounds = if storeys.is_empty() { Bounds::EMPTY } else { map.storey(lowest).bounds() };
        check_size(bounds, lowest, storeys.len())?;
        map.check_storeys()?;

        let copy_of = |z| -> Result<_, LimitError> {
            let floors = OpacityMap::from_fn(bounds, |tile| map.has_floor(tile.extend(z)));
            Ok(StoredStorey { terrain: TerrainMap::from_map(&map.storey(z))?, floors })
        };
        let storeys = storeys.map(copy_of).collect::<Result<_, _>>()?;
        let (storey_height, standing_height) = (map.storey_height(), map.standing_height());
        let mut copy = Self {
            bounds,
            lowest,
            storey_height,
            standing_height,
            storeys,
            links: Links::new(),
            changes: ChangeLog::new(),
        };
        copy.set_standing_height(standing_height);
        for link in map.links().into_iter().flat_map(Links::iter) {
            if link.ends().iter().all(|&end| copy.contains(end)) {
                copy.add_link(link);
            }
        }
        Ok(copy)
    }

    /// The tiles that exist on each storey.
    #[inline]
    #[must_use]
    pub const fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// The z of the storeys that exist.
    #[inline]
    #[must_use]
    pub fn storeys(&self) -> Range<i32> {
        self.lowest..self.lowest + self.storeys.len() as i32
    }

    /// How tall each storey is.
    #[inline]
    #[must_use]
    pub const fn storey_height(&self) -> u16 {
        self.storey_height
    }

    /// Says [how tall a creature is](TileMap3d::standing_height) on every storey. A 2D query on one of the
    /// storeys takes that height too.
    pub fn set_standing_height(&mut self, height: u16) {
        self.standing_height = height;
        self.storeys.iter_mut().for_each(|storey| storey.terrain.set_standing_height(height));
    }

    /// One storey, which any 2D query takes.
    ///
    /// # Panics
    /// If there is no such storey.
    #[inline]
    #[must_use]
    #[track_caller]
    pub fn storey(&self, z: i32) -> &TerrainMap {
        &self.storeys[self.expect_index_of(z)].terrain
    }

    /// One storey, to edit. It must keep its bounds, and all storeys need the same tiling.
    ///
    /// # Panics
    /// If there is no such storey.
    #[must_use]
    #[track_caller]
    pub fn storey_mut(&mut self, z: i32) -> &mut TerrainMap {
        let index = self.expect_index_of(z);
        let terrain = &mut self.storeys[index].terrain;
        self.changes.note(|| Change::InStorey { z, since: terrain.log().bookmark() });
        terrain
    }

    /// Whether `cell` is opaque or outside the map.
    #[inline]
    #[must_use]
    pub fn is_opaque(&self, cell: impl Into<IVec3>) -> bool {
        let cell = cell.into();
        self.stored(cell.z).is_none_or(|storey| storey.terrain.is_opaque(cell.truncate()))
    }

    /// Makes `cell` a wall that blocks everything, or air that blocks nothing.
    ///
    /// # Panics
    /// If `cell` is outside the map.
    #[track_caller]
    pub fn set_opaque(&mut self, cell: impl Into<IVec3>, opaque: bool) {
        let cell = cell.into();
        self.storey_mut(cell.z).set_opaque(cell.truncate(), opaque);
    }

    /// Says what `cell` blocks, for glass, a curtain or a chasm.
    ///
    /// # Panics
    /// If `cell` is outside the map.
    #[track_caller]
    pub fn set_blocks(&mut self, cell: impl Into<IVec3>, blocks: Blocks) {
        let cell = cell.into();
        self.storey_mut(cell.z).set_blocks(cell.truncate(), blocks);
    }

    /// Whether a floor lies under `cell`; `false` outside the map.
    #[inline]
    #[must_use]
    pub fn has_floor(&self, cell: impl Into<IVec3>) -> bool {
        let cell = cell.into();
        self.bounds.contains(cell.truncate())
            && self.stored(cell.z).is_some_and(|storey| storey.floors.is_opaque(cell.truncate()))
    }

    /// Lays or removes the floor under `cell`.
    ///
    /// # Panics
    /// If `cell` is outside the map.
    #[track_caller]
    pub fn set_floor(&mut self, cell: impl Into<IVec3>, has_floor: bool) {
        let cell = cell.into();
        let index = self.expect_index_of(cell.z);
        if self.has_floor(cell) != has_floor {
            self.changes.note_cell(cell);
        }
        self.storeys[index].floors.set_opaque(cell.truncate(), has_floor);
    }

    /// Adds stairs, a ladder or a lift, in place of any link that leads the same way between the same cells.
    ///
    /// # Panics
    /// If one of its ends is outside the map.
    #[track_caller]
    pub fn add_link(&mut self, link: Link<IVec3>) {
        for end in link.ends() {
            assert!(self.contains(end), "cell {end} is outside the map");
            self.changes.note_cell(end);
        }
        self.links.add(link);
    }

    /// Removes the link between two cells, in both directions. Returns whether there was one.
    pub fn remove_link(&mut self, a: impl Into<IVec3>, b: impl Into<IVec3>) -> bool {
        let ends = [a.into(), b.into()];
        let existed = self.links.remove(ends[0], ends[1]);
        if existed {
            ends.into_iter().for_each(|end| self.changes.note_cell(end));
        }
        existed
    }

    pub(crate) fn contains(&self, cell: IVec3) -> bool {
        self.storeys().contains(&cell.z) && self.bounds.contains(cell.truncate())
    }

    /// Whether the storeys still have the bounds and the tiling of the map, after a game has replaced some.
    pub(crate) fn check_floor_plans(&self) -> Result<(), StoreyError> {
        check_floor_plans(self)?;
        let Some(lowest) = self.storeys.first() else { return Ok(()) };
        let footprint = FloorPlan { bounds: self.bounds, tiling: lowest.terrain.tiling() };
        footprint.check(self.lowest, &lowest.terrain)
    }

    /// Far beyond the last index if `z` is below the lowest storey.
    #[inline]
    fn index_of(&self, z: i32) -> usize {
        z.wrapping_sub(self.lowest) as u32 as usize
    }

    #[inline]
    fn stored(&self, z: i32) -> Option<&StoredStorey> {
        self.storeys.get(self.index_of(z))
    }

    #[inline]
    #[track_caller]
    fn expect_index_of(&self, z: i32) -> usize {
        assert!(self.stored(z).is_some(), "the map has storeys {:?}, and no {z}", self.storeys());
        self.index_of(z)
    }

    /// The floors of a storey whose terrain a game may have replaced.
    #[inline]
    pub(crate) fn floors(&self, z: i32) -> &OpacityMap {
        let StoredStorey { terrain, floors } = &self.storeys[self.expect_index_of(z)];
        or_panic(FloorPlan { bounds: self.bounds, tiling: terrain.tiling() }.check(z, terrain));
        floors
    }
}

fn check_size(bounds: Bounds, lowest: i32, storeys: usize) -> Result<(), LimitError> {
    let storeys = storeys as u64;
    let room = u64::from(lowest.abs_diff(i32::MAX)).min(TerrainMap3d::MAX_STOREYS.into());
    LimitError::check("the number of storeys to store", storeys, room)?;
    let cells = bounds.area().saturating_mul(storeys);
    LimitError::check("the number of cells to store", cells, Bounds::MAX_STORED_TILES)
}

#[warn(clippy::missing_trait_methods)]
impl TileMap3d for TerrainMap3d {
    #[inline]
    fn storeys(&self) -> Range<i32> {
        Self::storeys(self)
    }

    #[inline]
    fn storey(&self, z: i32) -> impl TileMap {
        Self::storey(self, z)
    }

    #[inline]
    fn storey_height(&self) -> u16 {
        self.storey_height
    }

    #[inline]
    fn standing_height(&self) -> u16 {
        self.standing_height
    }

    #[inline]
    fn has_floor(&self, cell: IVec3) -> bool {
        Self::has_floor(self, cell)
    }

    #[inline]
    fn links(&self) -> Option<&Links<IVec3>> {
        Some(&self.links)
    }

    #[inline]
    fn changes(&self) -> Option<&ChangeLog> {
        Some(&self.changes)
    }

    #[inline]
    fn floor_row(&self, start: IVec3, len: u32) -> u64 {
        self.floors(start.z).opaque_row(start.truncate(), len)
    }

    #[inline]
    fn floor_column(&self, start: IVec3, len: u32) -> u64 {
        self.floors(start.z).opaque_column(start.truncate(), len)
    }

    fn check_storeys(&self) -> Result<(), StoreyError> {
        self.check_floor_plans()?;
        check_heights(self)
    }
}
