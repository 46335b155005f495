//! A server and a client, and saves.

use gridsight::FogState::{Unseen, Visible};
use gridsight::{
    Actor, Bounds, DeltaError, FogDelta, FogOfWar, OpacityMap, Perception, Perception3d,
    TerrainMap, TerrainMap3d, Whereabouts,
};

use super::{BLUE, RED, scout, torch, world_with};
use crate::support::pairs;

#[test]
fn a_loaded_server_takes_back_the_storey_that_its_client_has_seen_since() {
    let mut house = TerrainMap3d::new(Bounds::from_size(3, 1), 0..3, 30);
    (0..3).for_each(|x| (0..3).for_each(|z| house.set_floor((x, 0, z), true)));
    let (mut server, mut client) = (Perception3d::new(), Perception3d::new());
    let hero = server.add(scout((0, 0, 0), 8));
    let mut send = |server: &mut Perception3d| {
        server.update(&house);
        server.team(RED).delta().inspect(|delta| client.apply(RED, delta).unwrap());
        client.update(&house);
        client.team(RED).state((0, 0, 2))
    };
    send(&mut server);
    let save = postcard::to_allocvec(&server).unwrap();
    server.move_to(hero, (0, 0, 2));
    assert_eq!(send(&mut server), Visible);
    assert_eq!(send(&mut postcard::from_bytes(&save).unwrap()), Unseen);

    assert_eq!(FogOfWar::new().apply(&server.team(RED).full_delta()), Err(DeltaError::HasStoreys));
    let error =
        serde_json::from_value::<Perception>(serde_json::to_value(&server).unwrap()).unwrap_err();
    assert!(error.to_string().contains("of a Perception3d"), "{error}");
}

#[test]
fn a_client_hears_which_tiles_a_reset_has_hidden() {
    let (map, (mut server, hero)) = (OpacityMap::new(Bounds::from_size(9, 1)), world_with(0, 1));
    let mut client = FogOfWar::new();
    server.update(&map);
    client.apply(&server.team(RED).delta().unwrap()).unwrap();
    server.reset();
    server.move_to(hero, (8, 0));
    server.update(&map);
    client.apply(&server.team(RED).delta().unwrap()).unwrap();
    assert_eq!(pairs(client.left()), [(0, 0), (1, 0)]);
}

#[test]
fn a_client_asks_about_no_tile_off_its_map() {
    let ((mut server, _), mut client) = (world_with(3, 3), Perception::new());
    server.update(&OpacityMap::new(Bounds::from_size(9, 9)));
    client.apply(RED, &server.team(RED).full_delta()).unwrap();
    let small = OpacityMap::new(Bounds::from_size(4, 4));
    client.update_with(&small, |tile| small.bounds().index_of(tile).unwrap());
    assert_eq!(client.team(RED).remembered((3, 1)), Some(&7));
}

#[test]
fn a_client_tells_a_unit_that_walked_off_from_one_that_died() {
    let (map, (mut server, _)) = (OpacityMap::new(Bounds::from_size(9, 1)), world_with(0, 2));
    let ([walker, victim], mut client) =
        ([1, 2].map(|x| server.add(Actor::new((x, 0)))), Perception::new());
    let mut send = |server: &mut Perception| {
        server.update(&map);
        client.apply(RED, &server.team(RED).delta().unwrap()).unwrap();
        client.update(&map);
        let team = client.team(RED);
        Vec::from_iter(team.lost().map(|seen| seen.whereabouts))
    };
    assert_eq!(send(&mut server), []);
    assert!(server.move_to(walker, (7, 0)) && server.remove(victim));
    assert_eq!(send(&mut server), [Whereabouts::SlippedAway, Whereabouts::Gone]);
}

/// A game with some of everything that a save holds.
fn played() -> Perception<u8> {
    let map: TerrainMap = "..#.=.\n.~..:.".parse().unwrap();
    let mut world = Perception::new();
    let hero = world.add(scout((0, 0), 4).with_light(torch(3)).with_dark_radius(2));
    world.add(Actor::new((3, 1)).with_team(BLUE).with_body(2, 1).revealed_to(RED));
    let gone = world.add(Actor::new((1, 0)).blocking_sight());
    world.set_night([1, 2, 3]);
    world.update_with(&map, |tile| tile.x as u8);
    world.move_to(hero, (5, 1));
    world.remove(gone);
    world.update_with(&map, |tile| tile.x as u8);
    world.alliances_mut().share_sight(BLUE, RED, true);
    world
}

fn with_one_wrong_byte(bytes: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    (0..bytes.len()).flat_map(move |index| {
        [1, 2, 7, 0x80, 0xff].map(|flip| {
            let mut bytes = bytes.to_vec();
            bytes[index] ^= flip;
            bytes
        })
    })
}

#[test]
fn a_delta_with_one_wrong_byte_is_refused() {
    let world = played();
    for delta in [world.team(RED).delta().unwrap(), world.team(RED).full_delta()] {
        let bytes = postcard::to_allocvec(&delta).unwrap();
        assert_eq!(postcard::from_bytes::<FogDelta>(&bytes), Ok(delta));
        assert!(
            with_one_wrong_byte(&bytes)
                .all(|bytes| postcard::from_bytes::<FogDelta>(&bytes).is_err())
        );
    }
}

#[test]
fn a_wrong_byte_in_a_save_changes_nothing_but_what_the_game_remembers() {
    let world = played();
    let state = |world: &Perception<u8>| serde_json::to_value(world).unwrap()["state"].clone();
    for bytes in with_one_wrong_byte(&postcard::to_allocvec(&world).unwrap()) {
        assert!(
            postcard::from_bytes(&bytes).ok().is_none_or(|loaded| state(&loaded) == state(&world))
        );
    }
    assert_eq!(
        serde_json::from_value::<Perception<u8>>(serde_json::to_value(&world).unwrap()).unwrap(),
        world
    );
}

#[test]
fn a_small_delta_of_scattered_tiles_is_refused_before_it_takes_much_memory() {
    let scattered = |count: i32| {
        let mut fog = FogOfWar::new();
        fog.reveal_tiles((0..count).map(|index| (index % 200 * 64, index / 200 * 64)));
        fog.full_delta()
    };
    let (delta, mut client) = (scattered(20_000), FogOfWar::new());
    let heap = allocation_counter::measure(|| {
        assert_eq!(client.apply(&delta), Err(DeltaError::TooScattered))
    });
    assert!(heap.bytes_max < 2 << 20, "{heap:?}");
    assert_eq!(client.apply(&scattered(16_384)), Ok(()));
}
