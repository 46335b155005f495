//! Random maps on which every tile and edge blocks any mix of sight, shots and steps.

use gridsight::{Blocks, Bounds, Edge, IVec2, TileMap, Tiling};

use crate::support::oracle::OracleMap;
use crate::support::world::World;

/// The walls and thin walls of three worlds, one each for sight, shots and steps, on the ground of the first.
#[derive(Clone, Copy, Debug)]
pub struct Mixed {
    worlds: [World; 3],
    /// Which of the three ends sight.
    opaque: [bool; 3],
}

impl Mixed {
    /// Some walls of `world` block everything, and others only one or two things.
    pub fn new(world: World) -> Self {
        let other = World { seed: !world.seed, lone: None, walls: world.walls.max(30), ..world };
        let more = World { walls: world.walls * 3 / 2, fences: world.fences * 2, ..world };
        let worlds = [[world, more, other], [more, world.thinned(2), world], [world, other, more]];
        Self { worlds: worlds[(world.seed % 3) as usize], opaque: [true, false, false] }
    }

    /// What a blind shot finds: only what blocks shots is opaque, and there is no haze.
    pub fn for_blind_shots(self) -> Self {
        Self { opaque: [false, true, false], ..self }
    }

    /// What an aimed shot finds on its way.
    pub fn for_aimed_shots(self) -> Self {
        Self { opaque: [true, true, false], ..self }
    }

    /// A map whose walls are what blocks steps here.
    pub fn for_steps(self) -> World {
        self.worlds[2]
    }

    fn ends_sight(&self, is_wall: impl Fn(&World) -> bool) -> bool {
        self.worlds.iter().zip(self.opaque).any(|(world, counts)| counts && is_wall(world))
    }

    pub fn blocks(&self, tile: IVec2) -> Blocks {
        let [sight, shots, steps] = self.worlds.map(|world| world.is_opaque(tile));
        Blocks { sight, shots, steps }
    }

    pub fn edge_blocks(&self, edge: Edge) -> Blocks {
        let [sight, shots, steps] = self.worlds.map(|world| world.has_thin_wall(edge));
        Blocks { sight, shots, steps }
    }

    /// A map of the same ground and haze, but other walls.
    pub fn ground(&self) -> World {
        World { walls: 200, fences: 100, ..self.worlds[0] }
    }
}

impl TileMap for Mixed {
    fn bounds(&self) -> Bounds {
        self.worlds[0].bounds
    }

    fn is_opaque(&self, tile: IVec2) -> bool {
        self.ends_sight(|world| world.is_opaque(tile))
    }

    fn blocks_shots(&self, tile: IVec2) -> bool {
        self.worlds[1].is_opaque(tile)
    }

    fn blocks_steps(&self, tile: IVec2) -> bool {
        self.worlds[2].is_opaque(tile)
    }

    fn has_thin_wall(&self, edge: Edge) -> bool {
        self.ends_sight(|world| world.has_thin_wall(edge))
    }

    fn edge_blocks_shots(&self, edge: Edge) -> bool {
        self.worlds[1].has_thin_wall(edge)
    }

    fn edge_blocks_steps(&self, edge: Edge) -> bool {
        self.worlds[2].has_thin_wall(edge)
    }

    fn haze(&self, tile: IVec2) -> u8 {
        if self.opaque[0] { self.worlds[0].haze(tile) } else { 0 }
    }

    fn haze_height(&self, tile: IVec2) -> u16 {
        self.worlds[0].haze_height(tile)
    }

    fn elevation(&self, tile: IVec2) -> i16 {
        self.worlds[0].elevation(tile)
    }

    fn low_wall(&self, edge: Edge) -> u16 {
        self.worlds[0].low_wall(edge)
    }

    fn tiling(&self) -> Tiling {
        self.worlds[0].tiling
    }
}

impl OracleMap for Mixed {
    fn has_thin_wall_between(&self, a: IVec2, b: IVec2) -> bool {
        self.ends_sight(|world| world.has_thin_wall_between(a, b))
    }

    fn low_wall_between(&self, a: IVec2, b: IVec2) -> u16 {
        self.worlds[0].low_wall_between(a, b)
    }
}
