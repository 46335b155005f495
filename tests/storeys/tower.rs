//! Random maps of several storeys.

use std::collections::BTreeSet;
use std::ops::Range;

use gridsight::{IVec3, TerrainMap, TerrainMap3d, TileMap, TileMap3d};
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::noise;
use crate::support::oracle::Rules;
use crate::support::world::{World, rules, worlds};

pub type Cells = BTreeSet<[i32; 3]>;

/// The cells as a set. Fails if one comes twice.
#[track_caller]
pub fn distinct_cells(cells: impl IntoIterator<Item = IVec3>) -> Cells {
    let mut set = Cells::new();
    for cell in cells {
        assert!(set.insert(cell.into()), "{cell} was reported twice");
    }
    set
}

/// A map as a game would write it. It fails the test when asked about a cell that it lacks.
#[derive(Clone, Copy, Debug)]
pub struct Tower {
    /// Each storey is this world with another seed.
    pub world: World,
    pub lowest: i32,
    pub count: i32,
    pub storey_height: u16,
    /// In cells per thousand.
    pub floors: u64,
    /// Floors come in squares of this side.
    pub floor_side: i32,
}

impl Tower {
    pub fn world_of(&self, z: i32) -> World {
        assert!(self.storeys().contains(&z), "the map was asked about storey {z}");
        World { seed: self.world.seed.wrapping_add((z - self.lowest) as u64), ..self.world }
    }

    pub fn is_wall(&self, cell: IVec3) -> bool {
        self.world_of(cell.z).is_opaque(cell.truncate())
    }

    pub fn contains(&self, cell: IVec3) -> bool {
        self.storeys().contains(&cell.z) && self.world.bounds.contains(cell.truncate())
    }

    pub fn cells(&self) -> impl Iterator<Item = IVec3> + use<> {
        let bounds = self.world.bounds;
        self.storeys().flat_map(move |z| bounds.tiles().map(move |tile| tile.extend(z)))
    }

    /// A stored copy. Unlike `from_map`, this keeps ground that rises above its storey, as a game's edits do.
    pub fn stored(&self) -> TerrainMap3d {
        let mut map = TerrainMap3d::new(self.world.bounds, self.storeys(), self.storey_height);
        for z in self.storeys() {
            *map.storey_mut(z) = TerrainMap::from_map(&self.world_of(z)).unwrap();
        }
        self.cells().for_each(|cell| map.set_floor(cell, self.has_floor(cell)));
        map
    }

    /// The cell at three fractions of the map's size, out of 2^16.
    pub fn cell_at(&self, (x, y, z): (u16, u16, u16)) -> IVec3 {
        self.world.tile_at((x, y)).extend(self.lowest + ((self.count * i32::from(z)) >> 16))
    }
}

impl TileMap3d for Tower {
    fn storeys(&self) -> Range<i32> {
        self.lowest..self.lowest + self.count
    }

    fn storey(&self, z: i32) -> impl TileMap {
        self.world_of(z)
    }

    fn storey_height(&self) -> u16 {
        self.storey_height
    }

    fn has_floor(&self, cell: IVec3) -> bool {
        assert!(self.contains(cell), "the map was asked about the floor of {cell}");
        noise(self.world_of(cell.z).seed, cell.truncate() / self.floor_side, 9) % 1000 < self.floors
    }
}

/// Up to `side` tiles a side and `storeys` high, from voxels to halls, anywhere in `i32`.
pub fn towers(side: i32, storeys: i32) -> BoxedStrategy<Tower> {
    let lowest = prop_oneof![6 => -3..3_i32, 1 => Just(i32::MIN), 1 => Just(i32::MAX)];
    let storey_height = select(vec![1, 1, 2, 20, 30, 30, 30, 34, 100, u16::MAX]);
    let floors = (select(vec![0, 0, 30, 300, 600, 950, 995, 1000]), select(vec![1, 1, 4]));
    (worlds(side), lowest, 2..=storeys, storey_height, floors)
        .prop_map(|(world, lowest, count, storey_height, (floors, floor_side))| {
            let lowest = lowest.min(i32::MAX - count);
            Tower { world, lowest, count, storey_height, floors, floor_side }
        })
        .boxed()
}

/// A map, a sight and a viewer on the map.
pub fn tower_scenes(side: i32, storeys: i32) -> BoxedStrategy<(Tower, Rules, IVec3)> {
    // Some radii must be so small that they do not reach all storeys.
    let radius = proptest::option::weighted(0.15, 0..4_u32);
    (towers(side, storeys), rules(), radius, any::<(u16, u16, u16)>())
        .prop_map(|(tower, rules, radius, at)| {
            (tower, Rules { radius: radius.unwrap_or(rules.radius), ..rules }, tower.cell_at(at))
        })
        .boxed()
}
