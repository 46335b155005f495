//! Paths, against the oracle and in small cases.

use std::sync::Arc;

use gridsight::Diagonals::{Always, IfBothSidesFree, Never};
use gridsight::{
    Blocks, Bounds, Edge, FnMap, Goal, HexLayout, IVec2, IVec3, Link, MapLayers, Movement, Path,
    PathError, Sight, TerrainMap, TerrainMap3d, Tiling,
};
use proptest::prelude::*;
use proptest::sample::select;

use super::oracle::{Cell, Graph, Walker};
use super::walk::{RULES, Spot, Walk, walks};
use super::{endless, parsed};
use crate::storeys::tower::Tower;
use crate::support::world::World;
use crate::support::{noise, pairs, seeded};

type Query = (Spot, u32, bool);

fn queries() -> impl Strategy<Value = Vec<Query>> {
    prop::collection::vec(
        (any::<Spot>(), select(vec![0, 0, 0, 1, 3, 40]), proptest::bool::weighted(0.3)),
        12,
    )
}

fn assert_paths_are_cheapest(walk: &Walk, from: Spot, queries: Vec<Query>) {
    let (oracle, from) = (walk.oracle(), walk.tower.cell_at(from));
    if oracle.body(from).is_none() {
        return assert_eq!(walk.find_path(from, from, 0, false), Err(PathError::OffMap));
    }
    let (graph, mirror) = (Graph::new(&oracle, false), walk.mirrored());
    let costs = graph.least_costs([(from.into(), 0)], u32::MAX);
    for (to, range, takes_nearest) in queries {
        let (to, sight) = (walk.tower.cell_at(to), Sight::new(range));
        let miss = |place: IVec3| {
            let miss_of = |cell: IVec3| {
                let offsets = oracle.geometry.offsets(cell.truncate(), to.truncate());
                let is_in_range = cell.z == to.z
                    && sight.has_in_range(walk.map.storey(to.z), cell.truncate(), to.truncate());
                if is_in_range {
                    0
                } else {
                    oracle.geometry.length_squared(offsets[0]) + i64::from(cell.z - to.z).pow(2)
                }
            };
            oracle.body(place).unwrap().into_iter().map(miss_of).min().unwrap()
        };
        let best = costs
            .iter()
            .map(|(&place, &cost)| (miss(place.into()), cost))
            .min()
            .filter(|&(miss, _)| miss == 0 || takes_nearest);
        let found = walk.find_path(from, to, range, takes_nearest);
        assert_eq!(
            found.as_ref().map(|(cost, cells, _)| (miss(*cells.last().unwrap()), *cost)),
            best.ok_or(&PathError::NoWay),
            "{from} to {to}, {range} {takes_nearest}"
        );
        if let Some((mirror, flip)) = &mirror {
            assert_eq!(
                mirror
                    .find_path(flip(from), flip(to), range, takes_nearest)
                    .ok()
                    .map(|path| path.0),
                best.map(|best| best.1)
            );
        }
        let Ok((cost, cells, waypoints)) = found else { continue };
        let steps =
            cells.windows(2).map(|step| graph.0[&Cell::from(step[0])][&Cell::from(step[1])]);
        assert_eq!((cells[0], steps.sum::<u32>()), (from, cost));
        let mut rest = cells.iter();
        assert!(
            waypoints.iter().all(|waypoint| rest.any(|cell| cell == waypoint))
                && rest.next().is_none()
                && waypoints[0] == from
        );
    }
}

/// Several blocks of jump point search, with rooms, pillars and perhaps one thin wall.
fn plains() -> impl Strategy<Value = Walk> {
    let size = select(vec![(150, 9), (9, 150), (100, 70), (70, 100)]);
    let costs = select(vec![(1, 1), (70, 99), (70, 99), (1, 2), (2, 3)]);
    (
        size,
        select(vec![0, 3, 30, 200, 380]),
        any::<u64>(),
        select(RULES[1..].to_vec()),
        costs,
        proptest::option::weighted(0.1, any::<Spot>()),
    )
        .prop_map(|((width, height), walls, seed, diagonals, costs, fence)| {
            let world = World {
                seed,
                ..World::pillars(Bounds::new((-20, 7), (width - 20, height + 7)), walls)
            };
            let tower =
                Tower { world, lowest: 0, count: 1, storey_height: 1, floors: 0, floor_side: 1 };
            let mut map = tower.stored();
            let is_room_wall = |tile: IVec2| {
                seed % 2 == 0
                    && (tile.x % 23 == 0 || tile.y % 37 == 0)
                    && !noise(seed, tile, 5).is_multiple_of(12)
            };
            world
                .bounds
                .tiles()
                .filter(|&tile| is_room_wall(tile))
                .for_each(|tile| map.set_opaque(tile.extend(0), true));
            let fence = fence
                .map(|at| tower.cell_at(at).truncate())
                .filter(|tile| world.bounds.contains(tile + IVec2::X));
            fence.inspect(|&tile| {
                map.storey_mut(0).set_thin_wall(Edge::between(tile, tile + IVec2::X), true)
            });
            Walk {
                tower,
                walker: Walker::plain(diagonals, costs),
                map: Arc::new(map),
                is_own_map: seed % 3 == 0,
            }
        })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_path_is_a_cheapest_one_by_legal_steps_and_costs_the_same_in_a_mirror(walk in walks(), from: Spot, queries in queries()) {
        assert_paths_are_cheapest(&walk, from, queries);
    }

    #[test]
    fn in_the_open_a_path_is_a_lane(x in -90..90, y in -90..90, rule in select(RULES.to_vec()), costs in select(vec![(1, 1), (70, 99), (1, 2)]), has_closure: bool, is_hex: bool) {
        let tiling = if is_hex { Tiling::hex(HexLayout::OddRows) } else { Tiling::SQUARE };
        let (map, walker) = (endless().with_tiling(tiling).unwrap(), Movement::new(rule).with_step_costs(costs.0, costs.1));
        let path = if has_closure { walker.with_costs(|_| Some(1)).find_path(&map, (0, 0), (x, y)) } else { walker.find_path(&map, (0, 0), (x, y)) }.unwrap();
        let from_start = |tile: IVec2| tiling.centre(tile) - tiling.centre((0, 0));
        let way = from_start(IVec2::new(x, y)).normalize_or_zero();
        prop_assert!(path.tiles().iter().all(|&tile| way.perp_dot(from_start(tile)).abs() < 0.72), "{:?}", path);
        prop_assert!(path.waypoints().len() <= 2 && walker.straight_path(&map, (0, 0), (x, y)) == Some(path));
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn so_is_a_path_across_a_wide_plain(walk in plains(), from: Spot, queries in queries()) {
        assert_paths_are_cheapest(&walk, from, queries);
    }
}

#[test]
fn a_path_mixes_its_steps_evenly() {
    let path = Movement::new(IfBothSidesFree).find_path(&endless(), (0, 0), (12, 6)).unwrap();
    assert!(
        path.tiles().len() == 13
            && path.tiles().iter().all(|tile| (tile.x - 2 * tile.y).abs() <= 1),
        "{path:?}"
    );
}

#[test]
fn a_click_on_a_rock_leads_next_to_it_on_request() {
    let rock = FnMap::new(Bounds::ENDLESS, |tile: IVec2| tile.abs().max_element() <= 1);
    let walker = Movement::new(IfBothSidesFree);
    assert_eq!(walker.find_path(&rock, (-9, 0), (0, 0)), Err(PathError::NoWay));
    let path = walker.find_path(&rock, (-9, 0), Goal::new((0, 0)).or_nearest()).unwrap();
    assert_eq!((path.cost(), path.tiles().last()), (7, Some(&IVec2::new(-2, 0))));

    let beyond_border = walker.find_path(&parsed("@.."), (0, 0), Goal::new((9, 9)).or_nearest());
    assert_eq!(
        (beyond_border.unwrap().cost(), walker.find_path(&parsed("@.."), (0, 0), (9, 9))),
        (2, Err(PathError::OffMap))
    );
}

#[test]
fn on_an_endless_map_the_error_says_whether_there_is_no_way() {
    let vault = FnMap::new(Bounds::ENDLESS, |tile: IVec2| tile.abs().max_element() == 5);
    let walker = Movement::new(Always);
    assert_eq!(walker.find_path(&vault, (-9, 0), (0, 0)), Err(PathError::NoWay));
    assert_eq!(
        walker.find_path(&vault, (-9, 0), Goal::new((0, 0)).or_nearest()).unwrap().cost(),
        3
    );

    let (wall, mut path) = (FnMap::new(Bounds::ENDLESS, |tile: IVec2| tile.x == 0), Path::new());
    let error = walker.find_path_into(&wall, (-9, 0), (9, 0), &mut path).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the search for a path gave up: the number of blocks of 8 by 8 tiles that the search reaches is above the limit of 524288"
    );
    assert!(path.tiles().is_empty());
    assert!(matches!(
        walker.with_step_costs(70, 99).find_path(&endless(), IVec2::MIN, IVec2::MAX - 1),
        Err(PathError::TooFar(_))
    ));
}

#[test]
fn waypoints_keep_off_cliffs_and_dear_ground() {
    let mut map = TerrainMap::new(Bounds::from_size(7, 3));
    (0..2).for_each(|y| map.set_elevation((3, y), 30));
    let climber = Movement::new(IfBothSidesFree).with_max_climb(10);
    let wader = Movement::new(IfBothSidesFree)
        .with_costs(|tile| Some(if map.elevation(tile) > 0 { 9 } else { 1 }));
    assert_eq!(climber.straight_path(&map, (0, 0), (6, 0)), None);

    let (path, wet_path) = (
        climber.find_path(&map, (0, 0), (6, 0)).unwrap(),
        wader.find_path(&map, (0, 0), (6, 0)).unwrap(),
    );
    let legs = path
        .waypoints()
        .windows(2)
        .map(|leg| climber.straight_path(&map, leg[0], leg[1]).unwrap().cost());
    let wet_legs = wet_path
        .waypoints()
        .windows(2)
        .map(|leg| wader.straight_path(&map, leg[0], leg[1]).unwrap().cost());
    assert_eq!([legs.sum(), wet_legs.sum(), path.cost(), wet_path.cost()], [6; 4]);
    assert!(path.waypoints().len() <= 4 && wet_path.waypoints().len() <= 4);
}

#[test]
fn an_ogre_needs_only_to_cover_its_prey() {
    let (room, ogre) =
        (parsed("#####/#...#/#...#/#...#/#####"), Movement::new(IfBothSidesFree).with_body(2, 2));
    assert_eq!(
        pairs(ogre.find_path(&room, (1, 1), (3, 3)).unwrap().tiles().iter().copied()),
        [(1, 1), (2, 2)]
    );
    assert_eq!(
        ogre.reversed().distances(&room, [(3, 3)], 9).unwrap().downhill((1, 1)),
        Some(IVec2::new(2, 2))
    );
}

#[test]
fn an_ogre_does_not_fit_through_a_door_in_a_thin_wall() {
    let mut map = TerrainMap::new(Bounds::from_size(6, 3));
    [0, 2].into_iter().for_each(|y| map.set_thin_wall(Edge::between((2, y), (3, y)), true));
    let ogre = Movement::new(Always).with_body(2, 2);
    assert_eq!(ogre.find_path(&map, (0, 0), (5, 0)), Err(PathError::NoWay));
    map.set_thin_wall(Edge::between((2, 0), (3, 0)), false);
    assert_eq!(ogre.find_path(&map, (0, 0), (5, 0)).unwrap().cost(), 4);
}

#[test]
fn nobody_walks_on_air() {
    let mut house = TerrainMap3d::new(Bounds::from_size(5, 1), 0..2, 30);
    [0, 1, 3, 4].into_iter().for_each(|x| house.set_floor((x, 0, 1), true));
    let soldier = Movement::new(Always).with_max_climb(10);
    let cost = |soldier: Movement, house: &TerrainMap3d| {
        soldier.find_path_3d(house, (0, 0, 1), (4, 0, 1)).map(|path| path.cost())
    };
    assert_eq!(cost(soldier, &house), Err(PathError::NoWay));

    // He jumps down the hole, and climbs a ladder.
    house.add_link(Link::new((4, 0, 0), (4, 0, 1)).with_length(3));
    assert_eq!(
        (cost(soldier, &house), cost(soldier.with_max_drop(30), &house)),
        (Err(PathError::NoWay), Ok(7))
    );
    for (blocks, expected) in [(Blocks::GLASS, Ok(4)), (Blocks::DOOR, Err(PathError::NoWay))] {
        house.set_blocks((2, 0, 0), blocks);
        assert_eq!(cost(soldier, &house), expected);
    }
}

#[test]
fn any_body_climbs_a_hill_of_voxels_and_comes_down() {
    let mut hill = TerrainMap3d::new(Bounds::from_size(12, 2), 0..4, 1);
    for tile in hill.bounds() {
        (0..[0, 1, 2, 1][tile.x as usize / 3]).for_each(|z| hill.set_opaque(tile.extend(z), true));
    }
    for side in [1, 2] {
        let walker = Movement::new(Never).with_body(side, side);
        assert_eq!(walker.find_path_3d(&hill, (0, 0, 0), (11, 0, 1)), Err(PathError::NoWay));
        let path = walker.with_max_climb(1).find_path_3d(&hill, (0, 0, 0), (11, 0, 1)).unwrap();
        assert_eq!(
            (path.cost(), path.tiles().iter().map(|cell| cell.z).max()),
            (12 - side, Some(2))
        );
    }
}

#[cfg(feature = "serde")]
#[test]
fn links_are_saved_and_copied_with_their_map() {
    let mut house = TerrainMap3d::new(Bounds::from_size(3, 1), 0..2, 30);
    house.add_link(Link::new((0, 0, 0), (2, 0, 1)).with_length(3));
    house.storey_mut(1).add_link(Link::new((0, 0), (2, 0)).one_way());
    assert_eq!(TerrainMap3d::from_map(&house).unwrap(), house);
    assert_eq!(postcard::from_bytes(&postcard::to_allocvec(&house).unwrap()), Ok(house.clone()));

    let damaged = serde_json::to_string(&house).unwrap().replace(r#""length":3"#, r#""length":4"#);
    assert!(
        serde_json::from_str::<TerrainMap3d>(&damaged)
            .unwrap_err()
            .to_string()
            .contains("checksum")
    );
    assert!(house.remove_link((2, 0, 1), (0, 0, 0)) && !house.remove_link((0, 0, 0), (2, 0, 1)));
}
