//! One floor's tiles, and how they look to eyes, to arrows and to feet.

use std::ops::{Index, IndexMut};

use gridsight::{Bounds, Diagonals, DistanceMap, IVec2, MapLayers, Movement, SliceMap, TileMap};

pub const FEET: Movement = Movement::new(Diagonals::IfOneSideFree);

/// The straight ones come first.
pub const DIRECTIONS: [IVec2; 8] = [
    IVec2::X,
    IVec2::Y,
    IVec2::NEG_X,
    IVec2::NEG_Y,
    IVec2::ONE,
    IVec2::NEG_ONE,
    IVec2::new(1, -1),
    IVec2::new(-1, 1),
];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Ground {
    #[default]
    Wall,
    Floor,
    Grass,
    Glass,
    /// Low cover.
    Crate,
    ClosedDoor,
    OpenDoor,
    Torch([u8; 3]),
    ColdTorch,
    StairsUp,
    StairsDown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    Gold,
    Bolts,
    SmokeBomb,
    Salve,
    Sunstone,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tile {
    pub ground: Ground,
    pub item: Option<Item>,
    /// The turns until the smoke here has cleared.
    pub smoke: u8,
}

impl Tile {
    /// A closed door counts, since walking into it opens it.
    pub fn is_walkable(&self) -> bool {
        !matches!(
            self.ground,
            Ground::Wall | Ground::Glass | Ground::Crate | Ground::Torch(_) | Ground::ColdTorch
        )
    }

    fn stops_eyes(&self) -> bool {
        matches!(self.ground, Ground::Wall | Ground::ClosedDoor)
    }

    fn stops_arrows(&self) -> bool {
        self.stops_eyes() || self.ground == Ground::Glass
    }
}

/// A value for each tile of a level.
pub struct Grid<T> {
    pub bounds: Bounds,
    cells: Vec<T>,
}

pub type Level = Grid<Tile>;

impl<T: Clone> Grid<T> {
    pub fn new(bounds: Bounds, value: T) -> Self {
        Self { bounds, cells: vec![value; bounds.area() as usize] }
    }
}

impl<T> Index<IVec2> for Grid<T> {
    type Output = T;

    fn index(&self, tile: IVec2) -> &T {
        &self.cells[self.bounds.index_of(tile).expect("the tile is on the level")]
    }
}

impl<T> IndexMut<IVec2> for Grid<T> {
    fn index_mut(&mut self, tile: IVec2) -> &mut T {
        &mut self.cells[self.bounds.index_of(tile).expect("the tile is on the level")]
    }
}

/// The level as eyes and light find it. Sight ends at a haze of 255: behind three tiles of grass, or
/// two of smoke.
impl TileMap for Level {
    fn bounds(&self) -> Bounds {
        self.bounds
    }

    fn is_opaque(&self, tile: IVec2) -> bool {
        self[tile].stops_eyes()
    }

    fn haze(&self, tile: IVec2) -> u8 {
        match self[tile] {
            Tile { smoke: 1.., .. } => 170,
            Tile { ground: Ground::Grass, .. } => 100,
            _ => 0,
        }
    }
}

impl Level {
    /// The same tiles as arrows find them: glass stops them, haze does not, and crates stand 6
    /// high where people are 10.
    pub fn for_arrows(&self) -> impl TileMap {
        SliceMap::new(self.bounds, &self.cells, Tile::stops_arrows)
            .with_elevation(|tile| if self[tile].ground == Ground::Crate { 6 } else { 0 })
            .with_standing_height(10)
    }

    /// How everyone walks. Like sight, feet cannot slip between two solid tiles.
    fn for_feet(&self) -> Movement<impl Fn(IVec2) -> Option<u32>> {
        FEET.with_tile_costs(|tile| self[tile].is_walkable().then_some(1))
    }

    pub fn can_step(&self, from: IVec2, step: IVec2) -> bool {
        self.for_feet().step_cost(self, from, from + step).is_some()
    }

    /// The number of steps from every tile to `goal`.
    pub fn distances_to(&self, goal: IVec2) -> DistanceMap {
        self.for_feet().reversed().distances(self, [goal], u32::MAX).expect("a level is small")
    }
}
