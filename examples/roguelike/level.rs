//! One floor's tiles, and how they look to eyes, to arrows and to feet.

use gridsight::{Bounds, Diagonals, DistanceMap, IVec2, Movement, Terrain, TileGrid};
use serde::{Deserialize, Serialize};

/// How everyone walks. Like sight, feet cannot slip between two solid tiles.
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

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Ground {
    #[default]
    Wall,
    Floor,
    Grass,
    Glass,
    Curtain,
    /// Low cover.
    Crate,
    ClosedDoor,
    OpenDoor,
    Torch([u8; 3]),
    ColdTorch,
    StairsUp,
    StairsDown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Item {
    Gold,
    Bolts,
    SmokeBomb,
    Salve,
    Sunstone,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tile {
    pub ground: Ground,
    #[serde(default, skip_serializing_if = "Option::is_none")]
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
}

impl Terrain for Tile {
    fn is_opaque(&self) -> bool {
        matches!(self.ground, Ground::Wall | Ground::ClosedDoor | Ground::Curtain)
    }

    fn blocks_shots(&self) -> bool {
        matches!(self.ground, Ground::Wall | Ground::ClosedDoor | Ground::Glass)
    }

    fn blocks_steps(&self) -> bool {
        !self.is_walkable()
    }

    /// Sight ends at a haze of 255: behind three tiles of grass, or two of smoke.
    fn haze(&self) -> u8 {
        match self {
            Tile { smoke: 1.., .. } => 170,
            Tile { ground: Ground::Grass, .. } => 100,
            _ => 0,
        }
    }

    fn elevation(&self) -> i16 {
        if self.ground == Ground::Crate { CRATE_HEIGHT } else { 0 }
    }
}

/// Everyone sees over a crate, and it covers the lower part of whoever stands behind it.
const CRATE_HEIGHT: i16 = 6;
const PERSON_HEIGHT: u16 = 10;

pub type Level = TileGrid<Tile>;

/// What the game adds to the grid of its tiles.
pub trait LevelExt {
    /// A level that is all wall.
    fn solid(bounds: Bounds) -> Self;
    fn change(&mut self, tile: IVec2, change: impl FnOnce(&mut Tile));
    fn set_ground(&mut self, tile: IVec2, ground: Ground);
    fn can_step(&self, from: IVec2, step: IVec2) -> bool;
    /// The number of steps from every tile to `goal`.
    fn distances_to(&self, goal: IVec2) -> DistanceMap;
}

impl LevelExt for Level {
    fn solid(bounds: Bounds) -> Self {
        let mut level = Self::new(bounds, Tile::default());
        level.set_standing_height(PERSON_HEIGHT);
        level
    }

    fn change(&mut self, tile: IVec2, change: impl FnOnce(&mut Tile)) {
        let mut value = self[tile];
        change(&mut value);
        self.set(tile, value);
    }

    fn set_ground(&mut self, tile: IVec2, ground: Ground) {
        self.set(tile, Tile { ground, ..self[tile] });
    }

    fn can_step(&self, from: IVec2, step: IVec2) -> bool {
        FEET.step_cost(self, from, from + step).is_some()
    }

    fn distances_to(&self, goal: IVec2) -> DistanceMap {
        FEET.reversed().distances(self, [goal], u32::MAX).expect("a level is small")
    }
}
