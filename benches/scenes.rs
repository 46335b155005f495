//! Whole scenes, each with the rules that such a game would use together, and at ten times its size.

use gridsight::{
    Actor, Bounds, Corners, Edge, FogOfWar, HexLayout, IVec2, Light, OpacityMap, Perception, Sight,
    Team, TerrainMap, Tiling, Vec2, Wrap, par_fovs,
};

use crate::maps::{self, Random};
use crate::measure::{Job, heading, job, race};

/// A scene of ten times the size has ten times the units, on ten times the area.
fn side_at(side: u32, size: usize) -> u32 {
    (f64::from(side) * (size as f64).sqrt()) as u32 / 2 * 2
}

/// Houses of 8 by 8 with thin walls, doors and windows, and sandbags and crates. No window or sandbag stands on
/// a crate, so all are lower than 17.
pub fn town(side: u32) -> TerrainMap {
    let (mut map, mut random) = (TerrainMap::new(Bounds::from_size(side, side)), Random(12));
    for tile in Bounds::new((0, 0), map.bounds().max() - 1) {
        let in_lot = tile % 12;
        for axis in 0..2 {
            let edge = Edge::between(tile, tile + IVec2::AXES[axis]);
            let is_house_wall =
                [1, 9].contains(&in_lot[axis]) && (2..10).contains(&in_lot[1 - axis]);
            match (is_house_wall, random.below(100)) {
                (true, ..10) => {}
                (true, ..35) => map.set_low_wall(edge, 10),
                (true, _) => map.set_thin_wall(edge, true),
                (false, ..2) => map.set_low_wall(edge, 8),
                (false, _) => {}
            }
        }
    }
    for tile in Bounds::new((1, 1), map.bounds().max() - 1) {
        let has_low_wall = |side| map.low_wall(Edge::between(tile, tile + side)) > 0;
        let sides = [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y];
        if random.below(100) < 2 && !sides.into_iter().any(has_low_wall) {
            map.set_elevation(tile, 10);
        }
    }
    map
}

/// Units that each step back and forth between two tiles.
pub struct Walkers {
    pub tiles: Vec<IVec2>,
    has_stepped: bool,
}

impl Walkers {
    pub fn new(map: &OpacityMap, count: usize) -> Self {
        let has_room = |tile: &IVec2| !map.is_opaque(*tile + IVec2::X);
        let tiles = maps::viewers(map, 3 * count).into_iter().filter(has_room).take(count);
        Self { tiles: tiles.collect(), has_stepped: false }
    }

    pub fn step(&mut self) {
        self.has_stepped = !self.has_stepped;
        let way = if self.has_stepped { IVec2::X } else { IVec2::NEG_X };
        self.tiles.iter_mut().for_each(|tile| *tile += way);
    }
}

/// Every unit moves, and carries a torch if there is a `torch`. Then light and fog are updated.
pub fn march<'a>(
    map: TerrainMap,
    mut units: Walkers,
    sight: Sight,
    torch: Option<Light>,
    dark_radius: Option<u32>,
) -> Job<'a> {
    let mut world = Perception::new();
    world.set_dark_level(30);
    let ids = Vec::from_iter(units.tiles.iter().map(|&tile| {
        let mut unit = Actor::new(tile).with_team(Team(0)).with_sight(sight);
        (unit.light, unit.dark_radius) = (torch, dark_radius);
        world.add(unit)
    }));
    job(move || {
        units.step();
        ids.iter().zip(&units.tiles).for_each(|(&id, &tile)| _ = world.move_to(id, tile));
        world.update(&map);
        world.team(Team(0)).explored_count()
    })
}

pub const TORCH: Light = Light::new(Sight::new(6), [220, 150, 60]);

/// The hero steps with a lantern among lamps, a door swings, and each monster looks with its cone and
/// lines up a shot.
fn dungeon_turn<'a>(size: usize) -> Job<'a> {
    let mut map = maps::rooms(side_at(64, size).next_multiple_of(16));
    let (mut walkers, lamps) = (Walkers::new(&map, 1 + 30 * size), maps::viewers(&map, 20 * size));
    let sight = Sight::new(20);
    let mut world = Perception::new();
    world.set_night([0; 3]);
    lamps.iter().for_each(|&tile| _ = world.add(Actor::new(tile).with_light(TORCH)));
    let hero = world
        .add(Actor::new(walkers.tiles[0]).with_team(Team(0)).with_sight(sight).with_light(TORCH));
    let (door, mut fovs) = (walkers.tiles[0] + IVec2::Y, Vec::new());
    let guard = sight.with_radius(10).with_cone(Vec2::X, 120.0).expect("a valid cone");
    job(move || {
        walkers.step();
        let (at, monsters) = (walkers.tiles[0], &walkers.tiles[1..]);
        map.set_opaque(door, walkers.has_stepped);
        world.move_to(hero, at);
        world.update(&map);
        par_fovs(&map, &Vec::from_iter(monsters.iter().map(|&tile| (tile, guard))), &mut fovs);
        monsters.iter().filter(|&&tile| guard.line_of_fire(&map, tile, at).is_clear()).count()
            as u64
    })
}

/// Twelve soldiers step, and each weighs up the six nearest foes: a shot among the others, and cover.
fn squad_in_a_town<'a>(size: usize) -> Job<'a> {
    let map = town(side_at(64, size));
    let mut units = Walkers::new(&OpacityMap::new(map.bounds()), 24 * size);
    let sight = Sight::new(24).with_height(17).with_corners(Corners::Solid);
    let foes = units.tiles.split_off(12 * size);
    let mut occupied = OpacityMap::new(map.bounds());
    foes.iter().for_each(|&foe| occupied.set_opaque(foe, true));
    let mut fog = FogOfWar::new();
    let soldiers = Vec::from_iter(units.tiles.iter().map(|&tile| {
        let mut nearest = foes.clone();
        nearest.sort_by_key(|foe| foe.distance_squared(tile));
        (fog.add_viewer(tile, sight), nearest[..6].to_vec())
    }));
    job(move || {
        units.step();
        let mut chances = 0;
        for ((id, nearest), &tile) in soldiers.iter().zip(&units.tiles) {
            fog.move_viewer(*id, tile);
            for &foe in nearest {
                let aim = sight.aim(&map, [tile], [foe]).among(|tile| occupied.is_opaque(tile));
                if aim.shot().is_some_and(|shot| shot.is_clear()) {
                    chances += u64::from(aim.exposure());
                }
            }
        }
        fog.update(&map);
        chances
    })
}

fn army_at_night<'a>(size: usize) -> Job<'a> {
    let map = maps::scattered(side_at(128, size), 50);
    let units = Walkers::new(&map, 1000 * size);
    march(map.into(), units, Sight::new(10), Some(TORCH), Some(2))
}

/// A cylinder of hexagons with mountains, hills and woods.
fn hex_campaign<'a>(size: usize) -> Job<'a> {
    let mountains = maps::scattered(side_at(80, size), 40);
    let (units, mut random) = (Walkers::new(&mountains, 200 * size), Random(13));
    let mut map = TerrainMap::from(mountains);
    let tiling = Tiling::hex(HexLayout::OddRows).wrapping(map.bounds(), Wrap::X);
    map.set_tiling(tiling.expect("the side is even")).expect("the bounds are the map's");
    for tile in map.bounds() {
        map.set_elevation(tile, if random.below(6) == 0 { 20 } else { 0 });
        map.set_haze(tile, if random.below(5) == 0 { 128 } else { 0 });
    }
    march(map, units, Sight::new(5).with_height(10), None, None)
}

pub fn costs() {
    heading("Whole scenes", &["scene", "µs", "ten times the size, µs", "growth"]);
    let scenes = [
        ("a dungeon turn", dungeon_turn as fn(usize) -> Job<'static>),
        ("a squad in a town", squad_in_a_town),
        ("an army at night", army_at_night),
        ("a hex campaign", hex_campaign),
    ];
    for (name, scene) in scenes {
        let [small, large] = race([scene(1), scene(10)]);
        println!("| {name} | {:.0} | {:.0} | {:.1}x |", small / 1e3, large / 1e3, large / small);
    }
}
