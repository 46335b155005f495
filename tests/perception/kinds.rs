//! Flat maps and maps of storeys, behind one trait.

use std::ops::Range;

use gridsight::{
    Blocks, Bounds, ChangeLog, Edge, IVec2, IVec3, MapOf, Obstructed, Place, TeamView,
    TerrainMap3d, TileMap, TileMap3d,
};
use proptest::prelude::*;

use crate::storeys::tower::{Tower, towers};
use crate::support::boxed;

/// All that a map says about one cell. A team remembers this.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Facts {
    pub blocks: Blocks,
    pub haze: Option<(u8, u16)>,
    pub elevation: i16,
}

impl Facts {
    pub fn of(map: &dyn TileMap, tile: IVec2) -> Self {
        let haze = (map.haze(tile) > 0).then(|| (map.haze(tile), map.haze_height(tile)));
        Self { blocks: Blocks::of_tile(map, tile), haze, elevation: map.elevation(tile) }
    }
}

/// What is on an edge.
pub fn wall_on(map: &dyn TileMap, edge: Edge) -> (Blocks, u16) {
    (Blocks::of_edge(map, edge), map.low_wall(edge))
}

pub fn edges_around(map: &dyn TileMap, tile: IVec2) -> Vec<Edge> {
    let neighbours = map.tiling().neighbours(tile).filter(|&other| map.bounds().contains(other));
    neighbours.filter_map(|other| map.tiling().edge(tile, other)).collect()
}

/// A number for each cell, which a turn can change without a change of the map.
pub type Item = u8;

/// The two kinds of place. The true map is always a stack, of which a flat game uses the one storey.
pub trait Kind: Place {
    type Map<'a>: MapOf<Self> + Sync;

    /// Without a log, it is a game's own map.
    fn map(stack: &TerrainMap3d, has_log: bool) -> Self::Map<'_>;
    fn of(cell: IVec3) -> Self;
    fn cell(self) -> IVec3;
    fn area(area: Bounds, z: i32) -> Self::Area;
    fn on_known_storey<R>(
        team: &TeamView<'_, Self, Item>,
        z: i32,
        job: impl FnOnce(&dyn TileMap) -> R,
    ) -> R;
    fn has_known_floor(team: &TeamView<'_, Self, Item>, cell: IVec3) -> Option<bool>;
    fn is_clear(shot: &Self::Shot) -> bool;
}

impl Kind for IVec2 {
    type Map<'a> = Box<dyn TileMap + Send + Sync + 'a>;

    fn map(stack: &TerrainMap3d, has_log: bool) -> Self::Map<'_> {
        if has_log {
            boxed(stack.storey(0))
        } else {
            boxed(Obstructed::new(stack.storey(0), |_| false))
        }
    }

    fn of(cell: IVec3) -> Self {
        cell.truncate()
    }

    fn cell(self) -> IVec3 {
        self.extend(0)
    }

    fn area(area: Bounds, _: i32) -> Bounds {
        area
    }

    fn on_known_storey<R>(
        team: &TeamView<'_, Self, Item>,
        _: i32,
        job: impl FnOnce(&dyn TileMap) -> R,
    ) -> R {
        job(&team.known_map())
    }

    fn has_known_floor(_: &TeamView<'_, Self, Item>, _: IVec3) -> Option<bool> {
        None
    }

    fn is_clear(shot: &Self::Shot) -> bool {
        shot.is_clear()
    }
}

pub struct Stack<'a> {
    stack: &'a TerrainMap3d,
    has_log: bool,
}

impl TileMap3d for Stack<'_> {
    fn storeys(&self) -> Range<i32> {
        self.stack.storeys()
    }

    fn storey(&self, z: i32) -> impl TileMap {
        self.stack.storey(z)
    }

    fn storey_height(&self) -> u16 {
        self.stack.storey_height()
    }

    fn has_floor(&self, cell: IVec3) -> bool {
        self.stack.has_floor(cell)
    }

    fn changes(&self) -> Option<&ChangeLog> {
        self.stack.changes().filter(|_| self.has_log)
    }
}

impl Kind for IVec3 {
    type Map<'a> = Stack<'a>;

    fn map(stack: &TerrainMap3d, has_log: bool) -> Stack<'_> {
        Stack { stack, has_log }
    }

    fn of(cell: Self) -> Self {
        cell
    }

    fn cell(self) -> Self {
        self
    }

    fn area(area: Bounds, z: i32) -> (Bounds, i32) {
        (area, z)
    }

    fn on_known_storey<R>(
        team: &TeamView<'_, Self, Item>,
        z: i32,
        job: impl FnOnce(&dyn TileMap) -> R,
    ) -> R {
        job(&team.known_map().storey(z))
    }

    fn has_known_floor(team: &TeamView<'_, Self, Item>, cell: Self) -> Option<bool> {
        Some(team.known_map().has_floor(cell))
    }

    fn is_clear(shot: &Self::Shot) -> bool {
        shot.is_clear()
    }
}

pub fn flat_towers(side: i32) -> impl Strategy<Value = Tower> {
    towers(side, 2).prop_map(|tower| Tower { lowest: 0, count: 1, storey_height: 34, ..tower })
}
