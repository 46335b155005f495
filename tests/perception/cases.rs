//! Light, memory and the known map.

use gridsight::FogState::{Explored, Unseen, Visible};
use gridsight::{
    Actor, Bounds, Diagonals, Edge, FogOfWar, IVec2, Light, Lighting, Link, Movement, OpacityMap,
    Perception, Perception3d, Sight, TerrainMap, TerrainMap3d, TileMap, Tiling, Wrap,
};

use super::{BLUE, RED, scout, torch, visible_columns, world_with};
use crate::support::{boxed, pairs};

fn map(text: &str) -> OpacityMap {
    text.parse().unwrap()
}

#[test]
fn fog_and_light_find_an_opened_wall_by_themselves() {
    let mut map = map("@.#..");
    let (mut fog, mut lighting) = (FogOfWar::new(), Lighting::new());
    fog.add_viewer((0, 0), Sight::new(8));
    lighting.add_light((0, 0), torch(8));
    for is_shut in [true, false] {
        map.set_opaque((2, 0), is_shut);
        fog.update(&map);
        lighting.update(&map);
        assert_eq!([fog.state((4, 0)) == Visible, lighting.is_lit((4, 0))], [!is_shut; 2]);
    }
}

#[test]
fn another_map_of_the_same_bounds_gives_its_own_view() {
    let (walled, (mut world, _)) = (map("@.#.."), world_with(0, 8));
    let mut copy = walled.clone();
    copy.set_opaque((2, 0), false);
    let seen = [&walled, &copy, &walled, &map("@#...")].map(|map| {
        world.update(map);
        visible_columns(&world).len()
    });
    assert_eq!(seen, [3, 5, 3, 2]);
}

#[test]
fn more_edits_than_the_log_holds_are_all_found() {
    let (mut map, (mut world, _)) =
        (OpacityMap::new(Bounds::from_size(200, 100)), world_with(0, 3));
    world.update(&map);
    map.set_opaque((1, 0), true);
    Bounds::new((50, 0), (200, 100)).tiles().for_each(|tile| map.set_opaque(tile, true));
    world.update(&map);
    assert_eq!(world.team(RED).state((2, 0)), Explored);
}

#[test]
fn at_night_a_torch_shines_through_an_opened_wall_and_follows_its_bearer() {
    let (mut map, mut world) = (map("..@#...."), Perception::new());
    let hero = world.add(scout((2, 0), 20).with_light(torch(4)));
    world.set_night([0; 3]);
    world.update(&map);
    map.set_opaque((3, 0), false);
    world.update(&map);
    assert_eq!(visible_columns(&world), [0, 1, 2, 3, 4, 5, 6]);
    world.move_to(hero, (3, 0));
    world.update(&map);
    assert_eq!(visible_columns(&world).last(), Some(&7));
}

#[test]
fn moonlight_is_drawn_but_helps_nobody_see() {
    let (map, mut world) = (map("@......."), Perception::new());
    world.add(scout((0, 0), 20).with_light(torch(2)));
    world.set_night([0, 0, 20]);
    world.update(&map);
    assert_eq!(visible_columns(&world), [0, 1, 2]);
    assert_eq!([0, 3].map(|x| world.team(RED).light(&map, (x, 0))), [[200, 100, 20], [0; 3]]);
    world.set_day([0, 0, 20]);
    world.update(&map);
    assert_eq!(visible_columns(&world).len(), 8);
}

#[test]
fn a_tile_that_is_seen_in_the_dark_is_drawn_dimly() {
    let (map, (mut world, _)) = (map("@#."), world_with(0, 8));
    world.set_night([0; 3]);
    world.update(&map);
    let mut levels = [[9; 3]; 3];
    world.team(RED).read_light(&map, map.bounds(), &mut levels);
    assert_eq!(levels, [[40; 3], [40; 3], [0; 3]]);
}

#[test]
fn magical_darkness_works_by_day() {
    let (map, (mut world, _)) = (map("@...."), world_with(0, 8));
    world.add(Actor::new((0, 0)).with_light(Light::new(Sight::new(2), [255; 3]).darkening()));
    world.set_day([255; 3]);
    world.update(&map);
    assert_eq!(visible_columns(&world), [0, 1, 3, 4]);
}

#[test]
fn a_revealed_tile_is_remembered_as_it_was_then() {
    let (map, mut world) = (map("....."), Perception::new());
    world.reveal(RED, Bounds::around((4, 0), 0)).unwrap();
    for look in ['a', 'b'] {
        world.update_with(&map, |_| look);
    }
    assert_eq!(world.team(RED).remembered((4, 0)), Some(&'a'));
}

#[test]
fn revealing_gives_only_the_tiles_of_the_map() {
    let mut map = TerrainMap::new(Bounds::from_size(9, 1));
    map.set_tiling(Tiling::SQUARE.wrapping(map.bounds(), Wrap::X).unwrap()).unwrap();
    for knows_the_map in [false, true] {
        let mut fog = FogOfWar::new();
        knows_the_map.then(|| fog.update(&map));
        fog.reveal(Bounds::around((0, 0), 1)).unwrap();
        fog.reveal_tiles([(13, 0), (5, 1)]);
        (!knows_the_map).then(|| fog.update(&map));
        assert_eq!(pairs(fog.explored()), [(0, 0), (1, 0), (4, 0), (8, 0)]);
        fog.reveal(Bounds::ENDLESS).unwrap();
        assert_eq!(fog.explored_count(), 9);
    }
}

#[test]
fn what_is_revealed_for_a_larger_map_is_not_lost() {
    let mut fog = FogOfWar::new();
    fog.update(&map("..."));
    fog.reveal(Bounds::from_size(5, 1)).unwrap();
    fog.update(&map("......"));
    assert_eq!(fog.explored_count(), 5);
}

#[test]
fn the_hero_keeps_his_torch_on_the_next_level() {
    let mut world = Perception::new();
    let (hero, orc) =
        (world.add(scout((0, 0), 20).with_light(torch(2))), world.add(Actor::new((2, 0))));
    world.set_night([0; 3]);
    world.update_with(&map("......."), |_| 'a');

    world.retain(|actor| actor == hero);
    world.reset();
    assert!(world.move_to(hero, (6, 0)));
    world.update_with(&map("......."), |_| 'b');
    let team = world.team(RED);
    assert_eq!(
        (pairs(team.explored()), team.remembered((0, 0))),
        (vec![(4, 0), (5, 0), (6, 0)], None)
    );
    assert!(team.last_seen(orc).is_none() && team.lost().map(|seen| seen.actor).eq([orc]));
}

#[test]
fn the_known_map_keeps_a_wall_and_a_gate_that_change_unseen() {
    let (mut map, (mut world, hero)) = (TerrainMap::from(map("...#...")), world_with(2, 2));
    let gate = world.add(Actor::new((3, 0)).blocking_sight());
    world.update(&map);
    world.move_to(hero, (0, 0));
    map.set_opaque((3, 0), false);
    map.set_thin_wall(Edge::between((4, 0), (5, 0)), true);
    world.move_to(gate, (6, 0));
    world.update(&map);
    let walls =
        |world: &Perception| TerrainMap::from_map(&boxed(world.team(RED).known_map())).unwrap();
    assert_eq!(walls(&world), self::map("...#...").into());

    world.move_to(hero, (4, 0));
    world.update(&map);
    assert_eq!(walls(&world), map);
}

#[test]
fn an_ally_passes_on_what_it_remembers_and_not_what_is_there_now() {
    let (mut map, (mut world, hero)) = (map(".#..."), world_with(0, 1));
    world.update_with(&map, |_| "old");
    world.remove(hero);
    map.set_opaque((1, 0), false);
    world.alliances_mut().set(RED, BLUE, true);
    world.update_with(&map, |_| "new");
    let team = world.team(BLUE);
    assert_eq!((team.state((1, 0)), team.remembered((1, 0))), (Explored, Some(&"old")));
    assert!(team.known_map().is_opaque(IVec2::X));
}

/// Two storeys of five cells, with a floor between them and a wall in the middle of the upper one.
fn house() -> TerrainMap3d {
    let mut house = TerrainMap3d::new(Bounds::from_size(5, 1), 0..2, 30);
    (0..5).for_each(|x| house.set_floor((x, 0, 1), true));
    house.set_opaque((2, 0, 1), true);
    house
}

#[test]
fn across_storeys_a_wall_with_a_lamp_behind_it_is_dark() {
    let (house, mut world) = (house(), Perception3d::new());
    let hero = world.add(scout((0, 0, 1), 8));
    world.add(Actor::new((3, 0, 1)).with_light(torch(3)));
    world.update(&house);
    let (team, mut levels, mut counts) = (world.team(RED), [[9; 3]; 5], [9; 5]);
    team.read_light(&house, (house.bounds(), 1), &mut levels);
    assert_eq!(levels.map(|level| level[0]), [40, 40, 40, 0, 0]);

    team.read_viewer_counts(&house, (house.bounds(), 1), &mut counts);
    assert!(counts == [1, 1, 1, 0, 0] && team.viewers_seeing(&house, (1, 0, 1)).eq([hero]));
    assert!(team.can_see_target(&house, (1, 0, 1), 3));
}

#[test]
fn across_storeys_a_revealed_cell_is_remembered() {
    let (house, mut world) = (house(), Perception3d::new());
    world.reveal_tiles(RED, [(4, 0, 1)]);
    world.update_with(&house, |cell| cell.z);
    assert_eq!(
        (world.team(RED).remembered((4, 0, 1)), world.team(RED).state((4, 0, 0))),
        (Some(&1), Unseen)
    );
}

#[test]
fn the_known_map_has_the_links_that_were_seen() {
    let mut map: TerrainMap = ".........".parse().unwrap();
    map.add_link(Link::new((1, 0), (8, 0)));
    let (mut world, scout) = world_with::<()>(4, 1);
    let cost_after_a_step_to = |world: &mut Perception, map: &TerrainMap, x| {
        world.move_to(scout, (x, 0));
        world.update(map);
        Movement::new(Diagonals::Never)
            .find_path(&world.team(RED).known_map(), (0, 0), (8, 0))
            .unwrap()
            .cost()
    };
    assert_eq!([4, 2, 4].map(|x| cost_after_a_step_to(&mut world, &map, x)), [8, 2, 2]);
    #[cfg(feature = "serde")]
    assert_eq!(postcard::from_bytes(&postcard::to_allocvec(&world).unwrap()), Ok(world.clone()));

    let mut forgetful = world.clone();
    forgetful.forget(RED, Bounds::ENDLESS);
    assert_eq!(cost_after_a_step_to(&mut forgetful, &map, 4), 8);
    map.remove_link((1, 0), (8, 0));
    assert_eq!([4, 2].map(|x| cost_after_a_step_to(&mut world, &map, x)), [2, 8]);
}
