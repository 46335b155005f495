//! What each further rule costs, against plain sight on the same walls.

use gridsight::{
    Bounds, Corners, Edge, IVec2, MapLayers, OpacityMap, Sight, Terrain, TerrainMap, TileGrid, Vec2,
};

use crate::fov::views;
use crate::maps::{self, BoolMap, Random, VIEWERS};
use crate::measure::{Job, Table};

pub fn plain<'a>(map: &'a OpacityMap, viewers: &'a [IVec2], radius: u32) -> Job<'a> {
    views(map, viewers, Sight::new(radius))
}

fn with_haze(map: &OpacityMap, haze: impl Fn(&mut Random) -> u8) -> TerrainMap {
    let (mut hazy, mut random) = (TerrainMap::from(map.clone()), Random(7));
    map.bounds().tiles().for_each(|tile| hazy.set_haze(tile, haze(&mut random)));
    hazy
}

pub fn with_thin_walls(
    map: &OpacityMap,
    has_wall: impl Fn(&mut Random, IVec2, IVec2) -> bool,
) -> TerrainMap {
    let (mut fenced, mut random) = (TerrainMap::from(map.clone()), Random(8));
    for tile in Bounds::new(map.bounds().min(), map.bounds().max() - 1) {
        for axis in IVec2::AXES {
            fenced
                .set_thin_wall(Edge::between(tile, tile + axis), has_wall(&mut random, tile, axis));
        }
    }
    fenced
}

#[derive(Clone, Copy, PartialEq)]
enum Cell {
    Floor,
    Wall,
    Glass,
    Chasm,
}

impl Terrain for Cell {
    fn is_opaque(&self) -> bool {
        *self == Self::Wall
    }

    fn blocks_shots(&self) -> bool {
        matches!(self, Self::Wall | Self::Glass)
    }

    fn blocks_steps(&self) -> bool {
        *self != Self::Floor
    }
}

/// The same walls, with glass and chasms in a tenth of the floor.
fn tile_grid(map: &OpacityMap) -> TileGrid<Cell> {
    let mut random = Random(9);
    TileGrid::from_fn(map.bounds(), |tile| match random.below(20) {
        _ if map.is_opaque(tile) => Cell::Wall,
        0 => Cell::Glass,
        1 => Cell::Chasm,
        _ => Cell::Floor,
    })
}

pub fn costs() {
    let columns = [
        "TerrainMap, unused",
        "TileGrid of an enum",
        "open corners",
        "solid",
        "2% thin walls",
        "2% haze",
        "2x2 body",
        "dense smoke",
        "town",
        "own map, 2% thin walls",
        "own map, 2% haze",
        "30° cone",
        "90° cone",
    ];
    let mut table = Table::costs("Time of a view with each rule, against plain sight", &columns);
    for (name, map) in maps::three_kinds() {
        let (viewers, unused) = (&maps::viewers(&map, VIEWERS), TerrainMap::from(map.clone()));
        let grid = tile_grid(&map);
        let hazy = with_haze(&map, |random| if random.below(50) == 0 { 128 } else { 0 });
        let smoky = with_haze(&map, |random| 20 + random.below(40) as u8);
        let fenced = with_thin_walls(&map, |random, _, _| random.below(50) == 0);
        // Rooms of 6 by 6, with a door or a window in a sixth of their walls.
        let town = with_thin_walls(&map, |random, tile, axis| {
            tile.dot(axis) % 6 == 5 && random.below(6) > 0
        });

        let index = |tile: IVec2| (tile.y * 256 + tile.x) as usize;
        let haze = Vec::from_iter(map.bounds().tiles().map(|tile| hazy.haze(tile)));
        let fences = Vec::from_iter(map.bounds().tiles().map(|tile| {
            [IVec2::Y, IVec2::X].map(|axis| fenced.has_thin_wall(Edge::between(tile, tile + axis)))
        }));
        let own_hazy = BoolMap::copy_of(&map).with_haze(|tile| haze[index(tile)]);
        let own_fenced = BoolMap::copy_of(&map).with_thin_walls(|edge| {
            fences[index(edge.tiles()[0])][usize::from(edge.is_vertical())]
        });
        for radius in [8, 16, 32] {
            let sight = Sight::new(radius);
            let cone = |degrees| {
                views(
                    &map,
                    viewers,
                    sight.with_cone(Vec2::new(3.0, 1.0), degrees).expect("a valid cone"),
                )
            };
            let jobs = vec![
                plain(&map, viewers, radius),
                views(&unused, viewers, sight),
                views(&grid, viewers, sight),
                views(&map, viewers, sight.with_corners(Corners::Open)),
                views(&map, viewers, sight.with_corners(Corners::Solid)),
                views(&fenced, viewers, sight),
                views(&hazy, viewers, sight),
                views(&map, viewers, sight.with_body(2, 2)),
                views(&smoky, viewers, sight),
                views(&town, viewers, sight),
                views(&own_fenced, viewers, sight),
                views(&own_hazy, viewers, sight),
                cone(30.0),
                cone(90.0),
            ];
            table.row(&format!("{name}, radius {radius}"), VIEWERS, jobs);
        }
    }
    table.finish();
}
