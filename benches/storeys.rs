//! Views and pair queries across storeys: in a town, indoors, and in a cave of voxels.

use std::{hint::black_box, ops::Range};

use gridsight::{
    Bounds, Corners, Edge, FnMap, Fov3d, IVec2, IVec3, Sight, TerrainMap3d, TileMap, TileMap3d,
};

use crate::maps::Random;
use crate::measure::{Job, Table, job};
use crate::scenes::town;

const STOREY_HEIGHT: u16 = 30;

/// The 2D town, with houses of one to three storeys and flat roofs. Each has a stairwell, and windows on
/// every storey.
fn tall_town(side: u32) -> TerrainMap3d {
    let mut map = TerrainMap3d::new(Bounds::from_size(side, side), 0..4, STOREY_HEIGHT);
    *map.storey_mut(0) = town(side);
    let mut random = Random(21);
    for lot in Bounds::from_size(side / 12, side / 12) {
        let (house, roof) = (Bounds::new(lot * 12 + 2, lot * 12 + 10), 1 + random.below(3));
        let stairwell = house.min() + IVec2::new(random.below(8), random.below(8));
        for (z, tile) in (1..=roof).flat_map(|z| house.tiles().map(move |tile| (z, tile))) {
            map.set_floor(tile.extend(z), tile != stairwell);
            let outside = [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y].map(|side| tile + side);
            for neighbour in outside.into_iter().filter(|&tile| z < roof && !house.contains(tile)) {
                let (storey, edge) = (map.storey_mut(z), Edge::between(tile, neighbour));
                if random.below(4) == 0 {
                    storey.set_low_wall(edge, 10)
                } else {
                    storey.set_thin_wall(edge, true)
                }
            }
        }
    }
    map.bounds().tiles().for_each(|tile| map.set_floor(tile.extend(0), true));
    map
}

/// A game's own map: an array of cells, with nothing but opaque walls and floors.
struct OwnTown {
    side: u32,
    /// Bit 0 for a wall, and bit 1 for a floor.
    cells: Vec<u8>,
}

impl OwnTown {
    /// The same houses, with a wall in each cell that has a thin wall after it.
    fn like(town: &TerrainMap3d) -> Self {
        let bits = |cell: IVec3| {
            let (storey, tile) = (town.storey(cell.z), cell.truncate());
            let is_wall = IVec2::AXES
                .iter()
                .any(|&axis| storey.has_thin_wall(Edge::between(tile, tile + axis)));
            u8::from(is_wall) | u8::from(town.has_floor(cell)) << 1
        };
        Self {
            side: town.bounds().width(),
            cells: cells(town.bounds(), town.storeys()).map(bits).collect(),
        }
    }

    fn bits(&self, cell: IVec3) -> u8 {
        self.cells[((cell.z * self.side as i32 + cell.y) * self.side as i32 + cell.x) as usize]
    }
}

impl TileMap3d for OwnTown {
    fn storeys(&self) -> Range<i32> {
        0..4
    }

    fn storey(&self, z: i32) -> impl TileMap {
        FnMap::new(Bounds::from_size(self.side, self.side), move |tile| {
            self.bits(tile.extend(z)) & 1 != 0
        })
    }

    fn storey_height(&self) -> u16 {
        STOREY_HEIGHT
    }

    fn has_floor(&self, cell: IVec3) -> bool {
        self.bits(cell) & 2 != 0
    }
}

/// The 2D town on each of many storeys, with a floor under every cell.
fn block_of_flats(side: u32, storeys: i32) -> TerrainMap3d {
    let all = (0..storeys).map(|_| town(side));
    let mut map = TerrainMap3d::from_storeys(all, 0, STOREY_HEIGHT).expect("the storeys are alike");
    for (z, tile) in
        (0..storeys).flat_map(|z| Bounds::from_size(side, side).tiles().map(move |tile| (z, tile)))
    {
        map.set_floor(tile.extend(z), true);
    }
    map
}

/// Rock, out of which overlapping balls have been dug.
fn cave(side: u32) -> TerrainMap3d {
    let mut map = TerrainMap3d::new(Bounds::from_size(side, side), 0..side as i32, 1);
    cells(map.bounds(), map.storeys()).for_each(|cell| map.set_opaque(cell, true));
    let mut random = Random(22);
    for _ in 0..side.pow(3) / 1500 {
        let centre = IVec3::new(random.below(side), random.below(side), random.below(side));
        let radius = 3 + random.below(6);
        for cell in cells_around(&map, centre, radius as u32)
            .filter(|cell| cell.distance_squared(centre) <= radius * radius)
        {
            map.set_opaque(cell, false);
        }
    }
    map
}

fn cells(area: Bounds, storeys: Range<i32>) -> impl Iterator<Item = IVec3> {
    storeys.flat_map(move |z| area.tiles().map(move |tile| tile.extend(z)))
}

/// The cells of the map in a box around `centre`.
fn cells_around<M: TileMap3d>(
    map: &M,
    centre: IVec3,
    radius: u32,
) -> impl Iterator<Item = IVec3> + use<M> {
    let (storeys, reach) = (map.storeys(), radius as i32);
    let area =
        Bounds::around(centre.truncate(), radius).intersection(map.storey(centre.z).bounds());
    cells(area, storeys.start.max(centre.z - reach)..storeys.end.min(centre.z + reach + 1))
}

/// Clear cells that have a floor or rock under them, at least `margin` from the sides of the map.
fn standing_places(
    map: &TerrainMap3d,
    margin: u32,
    count: usize,
    suits: impl Fn(IVec3) -> bool,
) -> Vec<IVec3> {
    let (mut random, room) = (Random(23), map.bounds().width() - 2 * margin);
    let mut any_cell = || {
        let tile = IVec2::new(random.below(room), random.below(room)) + margin as i32;
        tile.extend(random.below(map.storeys().len() as u32))
    };
    let can_stand = |&cell: &IVec3| {
        !map.is_opaque(cell) && (map.has_floor(cell) || map.is_opaque(cell - IVec3::Z))
    };
    std::iter::repeat_with(&mut any_cell)
        .filter(can_stand)
        .filter(|&cell| suits(cell))
        .take(count)
        .collect()
}

fn views<'a>(map: &'a impl TileMap3d, viewers: &'a [IVec3], sight: Sight) -> Job<'a> {
    let mut fov = Fov3d::default();
    job(move || {
        let view = |&viewer: &IVec3| {
            sight.fov_3d_into(map, viewer, &mut fov);
            u64::from(fov.contains(viewer + 1))
        };
        viewers.iter().map(view).sum()
    })
}

fn views_of_own_storey<'a>(map: &'a TerrainMap3d, viewers: &'a [IVec3], sight: Sight) -> Job<'a> {
    let mut fov = gridsight::Fov::default();
    job(move || {
        let view = |viewer: &IVec3| {
            sight.fov_into(map.storey(viewer.z), viewer.truncate(), &mut fov);
            u64::from(fov.contains(viewer.truncate() + 1))
        };
        viewers.iter().map(view).sum()
    })
}

/// Asks only about the cells that are in range.
fn asking_each_cell<'a>(map: &'a impl TileMap3d, viewers: &'a [IVec3], sight: Sight) -> Job<'a> {
    let count_seen = move |&viewer: &IVec3| {
        let is_in_range = |cell: &IVec3| {
            cell.truncate().distance_squared(viewer.truncate()) <= sight.radius().pow(2) as i32
        };
        let in_range = cells_around(map, viewer, sight.radius()).filter(is_in_range);
        in_range.filter(|&cell| sight.can_see_3d(map, viewer, cell)).count() as u64
    };
    job(move || viewers.iter().map(count_seen).sum())
}

/// Pairs of cells on different storeys that are within 24 tiles of each other.
fn pair_queries<'a>(
    map: &'a impl TileMap3d,
    places: &[IVec3],
    sight: Sight,
) -> (usize, Vec<Job<'a>>) {
    let is_pair = |(a, b): &(IVec3, IVec3)| {
        a.z != b.z && a.truncate().distance_squared(b.truncate()) <= 24 * 24
    };
    let pairs = Vec::from_iter(
        places.iter().flat_map(|&a| places.iter().map(move |&b| (a, b))).filter(is_pair),
    );
    let (same_pairs, sight) = (pairs.clone(), black_box(sight));
    let flat =
        move |(a, b): &&(IVec3, IVec3)| sight.can_see(&map.storey(a.z), a.truncate(), b.truncate());
    let deep = move |(a, b): &&(IVec3, IVec3)| sight.can_see_3d(map, *a, *b);
    let count = pairs.len();
    (
        count,
        vec![
            job(move || pairs.iter().filter(flat).count() as u64),
            job(move || same_pairs.iter().filter(deep).count() as u64),
        ],
    )
}

fn view_against_cells(
    table: &mut Table,
    name: &str,
    map: &impl TileMap3d,
    viewers: &[IVec3],
    sight: Sight,
) {
    table.row(
        name,
        viewers.len(),
        vec![views(map, viewers, sight), asking_each_cell(map, viewers, black_box(sight))],
    );
}

pub fn costs() {
    let (town, cave) = (tall_town(120), cave(96));
    let own_town = OwnTown::like(&town);
    let soldier = Sight::new(24).with_height(17);
    let solid = soldier.with_corners(Corners::Solid);
    let has_ceiling = |cell: IVec3| town.has_floor(cell + IVec3::Z);
    let places = |count, suits: &dyn Fn(IVec3) -> bool| {
        standing_places(&town, 24, count, |cell| own_town.bits(cell) & 1 == 0 && suits(cell))
    };

    let mut table =
        Table::costs("Asking about each cell, against a view across storeys", &["each cell"]);
    for (from, viewers) in [
        ("the street", places(40, &|cell| cell.z == 0 && !has_ceiling(cell))),
        ("indoors", places(40, &has_ceiling)),
        ("roofs", places(40, &|cell| cell.z > 0 && !has_ceiling(cell))),
    ] {
        view_against_cells(&mut table, &format!("a town, from {from}"), &town, &viewers, soldier);
        view_against_cells(&mut table, "the same with solid corners", &town, &viewers, solid);
        view_against_cells(
            &mut table,
            "the same on a game's own map",
            &own_town,
            &viewers,
            soldier,
        );
    }
    let in_cave = standing_places(&cave, 32, 6, |_| true);
    view_against_cells(&mut table, "a cave of voxels, radius 32", &cave, &in_cave, Sight::new(32));
    table.finish();

    let mut table = Table::costs(
        "A view under an unbroken ceiling, against the 2D view of its storey",
        &["3D"],
    );
    for storeys in [4, 200] {
        let flats = block_of_flats(72, storeys);
        let viewers = standing_places(&flats, 24, 200, |_| true);
        let jobs =
            vec![views_of_own_storey(&flats, &viewers, soldier), views(&flats, &viewers, soldier)];
        table.row(&format!("{storeys} storeys, radius 24"), viewers.len(), jobs);
    }
    table.finish();

    let mut table = Table::costs(
        "`can_see_3d` between two storeys, against `can_see` between the same tiles",
        &["3D"],
    );
    let places = places(600, &|_| true);
    for (name, (count, jobs)) in [
        ("a town", pair_queries(&town, &places, soldier)),
        ("the same with solid corners", pair_queries(&town, &places, solid)),
        ("the same on a game's own map", pair_queries(&own_town, &places, soldier)),
    ] {
        table.row(name, count, jobs);
    }
    table.finish();
}
