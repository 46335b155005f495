//! Saves: round trips, the released format, and damage.

use std::fmt::Debug;

use crate::support::{seeded, world::scenes};
use gridsight::{
    Bounds, Corners, Edge, Falloff, FogOfWar, FogState, Fov, HexLayout, IVec2, Light, LightId,
    Lighting, Memory, NewIds, OpacityMap, Perception, RangeShape, Sight, Team, TerrainMap, Tiling,
    ViewerId, Wrap,
};
use proptest::prelude::*;
use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Value, json};

/// What `Sight::new` gave when versions 1 to 3 were written.
pub const fn old_sight(radius: u32) -> Sight {
    let sight = Sight::new(radius).with_shape(RangeShape::Circle).with_corners(Corners::Open);
    sight.with_haze_limit(255).with_height(0)
}

/// One of everything that can be saved.
type Save = (FogOfWar, [ViewerId; 3], Memory<char>, TerrainMap, Light);

/// The game that the version 1 fixtures hold. They must open in every release: never rewrite them.
fn game() -> Save {
    let mut map = TerrainMap::new(Bounds::new((-4, -2), (5, 1)));
    map.set_opaque((2, 0), true);
    map.set_haze((-3, -1), 200);
    map.set_thin_wall(Edge::between((0, -2), (0, -1)), true);
    let guard = old_sight(5)
        .with_shape(RangeShape::Rounded)
        .with_corners(Corners::Sealed)
        .with_haze_limit(99);
    let guard = guard.with_body(1, 2).with_cone((3.0, -1.0), 72.5).unwrap();

    let (mut fog, mut memory) = (FogOfWar::default(), Memory::new());
    let ids = [(-4, 0), (0, -1), (-1, 0)].map(|tile| fog.add_viewer(tile, old_sight(1)));
    fog.update(&map);
    fog.visible().for_each(|tile| _ = memory.remember(tile, if tile.x < 0 { 'w' } else { 'e' }));
    fog.remove_viewer(ids[0]);
    fog.set_sight(ids[1], guard);
    // In the fixtures, this viewer has a dark radius of 0 instead.
    fog.set_sight(ids[2], old_sight(0));
    fog.update(&map);
    fog.reveal_tiles([(-3, -2)]);
    (fog, ids, memory, map, Light::new(guard, [255, 128, 0]).with_falloff(Falloff::Dome))
}

fn assert_holds_the_game((fog, ids, memory, map, light): &Save) {
    let made = game();
    assert_eq!((ids, memory, map, light), (&made.1, &made.2, &made.3, &made.4));
    assert!(map.bounds().tiles().all(|tile| fog.state(tile) == made.0.state(tile)));
    assert_eq!(fog.viewer(ids[1]), made.0.viewer(ids[1]));

    let (world, new_ids) =
        Perception::from_parts(map, &Lighting::new(), [(Team(0), fog, memory.clone())]);
    let third = world.actor(new_ids.viewer(Team(0), ids[2]).unwrap()).unwrap();
    assert_eq!((third.sight, third.dark_radius), (Some(old_sight(1)), Some(0)));
}

/// The same for what version 2 added.
type LitSave = (TerrainMap, FogOfWar, Lighting, [LightId; 3], Memory<Option<u8>>);

/// The game that the version 2 fixtures hold: never rewrite them either.
fn lit_game() -> LitSave {
    let mut map = TerrainMap::new(Bounds::new((-3, -2), (5, 2)));
    let tiling = Tiling::hex(HexLayout::EvenRows).wrapping(map.bounds(), Wrap::X).unwrap();
    map.set_tiling(tiling).unwrap();
    map.set_opaque((2, 0), true);
    map.set_elevation((0, 1), -300);
    map.set_thin_wall(tiling.edge((4, 0), (-3, 1)).unwrap(), true);
    map.set_low_wall(tiling.edge((0, 0), (1, -1)).unwrap(), 40_000);
    let archer = old_sight(4).with_corners(Corners::Solid).with_height(17).with_target_height(5);

    let (mut fog, mut lighting, mut memory) = (FogOfWar::new(), Lighting::new(), Memory::new());
    let ids = [
        lighting.add_light((0, 0), Light::new(archer, [1; 3])),
        lighting.add_light(
            (2, 0),
            Light::new(archer.by_levels(), [200, 90, 0]).mounted((1, 0)).dimmed_by_haze(),
        ),
        lighting.add_light(
            (4, 1),
            Light::new(old_sight(1).unobstructed(), [255; 3])
                .darkening()
                .with_falloff(Falloff::Linear),
        ),
    ];
    lighting.remove_light(ids[0]);
    lighting.set_ambient([10, 20, 30]);
    lighting.set_dark_level(35);
    // In the fixtures, it also has a dark radius of 1.
    fog.add_viewer((-2, 0), archer.with_cone((-1.0, 0.0), 100.0).unwrap().cone_by_touch());
    fog.update(&map);
    fog.visible().for_each(|tile| _ = memory.remember(tile, tile.x.try_into().ok()));
    (map, fog, lighting, ids, memory)
}

/// Makes a perception of old saves, and checks that it sees and remembers after an update what they did.
pub fn put_together<T: Clone + PartialEq>(
    map: &TerrainMap,
    lighting: &Lighting,
    fog: &FogOfWar,
    memory: Memory<T>,
) -> (Perception<T>, NewIds) {
    let (mut world, ids) = Perception::from_parts(map, lighting, [(Team(0), fog, memory.clone())]);
    world.update_with(map, |tile| memory.get(tile).unwrap().clone());
    let team = world.team(Team(0));
    assert!(map.bounds().tiles().all(
        |tile| team.state(tile) == fog.state(tile) && team.remembered(tile) == memory.get(tile)
    ));
    assert!(
        fog.explored()
            .all(|tile| gridsight::TileMap::is_opaque(&team.known_map(), tile)
                == map.is_opaque(tile))
    );
    (world, ids)
}

#[test]
fn version_2_saves_open() {
    let (json, compact) =
        (include_str!("fixtures/save-v2.json"), include_bytes!("fixtures/save-v2.postcard"));
    for save in
        [serde_json::from_str::<LitSave>(json).unwrap(), postcard::from_bytes(compact).unwrap()]
    {
        let ((map, fog, mut lighting, ids @ [gone, lamp, _], memory), made) = (save, lit_game());
        assert_eq!((&map, &lighting, ids), (&made.0, &made.2, made.3));
        let viewer = fog.viewers().next().unwrap();
        assert!(
            fog.viewer(viewer) == made.1.viewer(viewer) && fog.state((3, -1)) == FogState::Visible
        );
        assert!(map.bounds().tiles().all(|tile| memory.get(tile).copied()
            == (fog.state(tile) == FogState::Visible).then(|| tile.x.try_into().ok())));
        let (world, new_ids) = put_together(&map, &lighting, &fog, memory);
        assert_eq!(
            world.actor(new_ids.viewer(Team(0), viewer).unwrap()).unwrap().dark_radius,
            Some(1)
        );
        assert_eq!(
            world.actor(new_ids.light(lamp).unwrap()).unwrap().light,
            lighting.light(lamp).map(|(_, light)| light)
        );
        assert!(
            lighting.light(gone).is_none()
                && lighting.light(lamp).unwrap().1.face() == Some(IVec2::X)
        );
        assert_eq!(
            lighting.add_light((0, 0), Light::new(Sight::new(1), [1; 3])),
            lit_game().2.add_light((0, 0), Light::new(Sight::new(1), [1; 3]))
        );
    }
}

/// A `Value` sorts its keys, so the version comes last, behind a field that no longer reads.
#[test]
fn a_newer_version_is_the_cause_whatever_the_order_of_the_keys() {
    let save = serde_json::to_value(lit_game()).unwrap();
    for (form, field) in [
        ("/0", "haze"),
        ("/0/opacity", "bounds"),
        ("/1", "chunks"),
        ("/1/slots/0/viewer/sight", "corners"),
        ("/2", "slots"),
        ("/2/slots/1/source/light", "falloff"),
        ("/4", "blocks"),
    ] {
        let mut newer = save.clone();
        let form = newer.pointer_mut(form).unwrap();
        (form["version"], form[field]) = (json!(5), json!("Future"));
        let errors =
            [serde_json::from_str::<LitSave>(&newer.to_string()), serde_json::from_value(newer)];
        assert!(
            errors.iter().all(|error| error
                .as_ref()
                .unwrap_err()
                .to_string()
                .contains("has version 5")),
            "{errors:?}"
        );
    }
    let older: Value = serde_json::from_str(include_str!("fixtures/save-v1.json")).unwrap();
    assert_holds_the_game(&serde_json::from_value(older).unwrap());
}

#[test]
fn a_memory_is_saved_in_little_more_than_its_values() {
    let mut memory = Memory::new();
    Bounds::from_size(512, 512).tiles().for_each(|tile| _ = memory.remember(tile, tile.x % 7 == 0));
    assert!(postcard::to_allocvec(&memory).unwrap().len() < 512 * 512 * 5 / 4);
}

pub fn round_trips<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) -> [T; 2] {
    let json = serde_json::from_str(&serde_json::to_string(value).unwrap()).unwrap();
    let copies = [json, postcard::from_bytes(&postcard::to_allocvec(value).unwrap()).unwrap()];
    assert!(copies.iter().all(|copy| copy == value));
    copies
}

#[test]
fn version_1_saves_open() {
    let json: Save = serde_json::from_str(include_str!("fixtures/save-v1.json")).unwrap();
    let compact: Save = postcard::from_bytes(include_bytes!("fixtures/save-v1.postcard")).unwrap();
    for save in [json, compact] {
        assert_holds_the_game(&save);
        let (mut fog, [gone, guard, third], memory, map, _) = save;
        // In place of its dark radius, which only a `Perception` heeds.
        fog.set_sight(third, old_sight(0));
        fog.update(&map);
        assert_eq!(
            [(-4, 0), (1, -1), (-4, -2)].map(|tile| fog.state(tile)),
            [FogState::Explored, FogState::Visible, FogState::Unseen]
        );
        assert_eq!((fog.viewer(gone), fog.viewer(guard).unwrap().1.cone_degrees()), (None, 72.5));
        assert!(fog.discovered().any(|tile| tile == IVec2::new(-3, -2)));
        assert_eq!(memory.get((-4, 0)), Some(&'w'));
    }
}

#[test]
fn a_loaded_fog_goes_on_as_the_original_does() {
    let (mut fog, ids, _, map, _) = game();
    fog.remove_viewer(ids[1]);
    let play = |mut fog: FogOfWar| {
        let id = fog.add_viewer((4, 0), Sight::new(1));
        fog.update(&map);
        (
            id,
            fog.entered().collect::<Vec<_>>(),
            fog.left().collect::<Vec<_>>(),
            fog.discovered().collect::<Vec<_>>(),
            fog.explored_count(),
            fog,
        )
    };
    assert_eq!(round_trips(&fog).map(play), [play(fog.clone()), play(fog)]);
}

pub fn error_after<T: Serialize + DeserializeOwned + Debug>(
    value: &T,
    pointer: &str,
    replacement: Value,
) -> String {
    let mut json = serde_json::to_value(value).unwrap();
    *json.pointer_mut(pointer).unwrap() = replacement;
    serde_json::from_value::<T>(json).unwrap_err().to_string()
}

#[test]
fn errors_name_their_cause() {
    let save = game();
    for (pointer, replacement, cause) in [
        (
            "/0/version",
            json!(5),
            "the save has version 5, but this gridsight reads only versions 1 to 4",
        ),
        ("/0/version", json!(1), "checksum"),
        ("/4/version", json!(1), "version 1 has no field `face`"),
        ("/4/face", json!([2, 0]), "offset of a neighbour"),
        ("/3/elevation", json!([1]), "elevation does not fill"),
        ("/3/low_walls", json!([[[[0, 0], [1, -1]], 3]]), "share no side"),
        ("/3/tiling/hex", json!("OddRows"), "checksum"),
        ("/3/tiling/wrap", json!([{"min": [0, 0], "max": [4, 4]}, "X"]), "but the map spans"),
        ("/2/blocks/0/0", json!(3), "multiple of 8"),
        ("/2/values", json!(["a"]), "one value for each tile"),
        ("/2/version", json!(0), "version 0"),
        ("/3/version", json!(7), "version 7"),
        ("/0/slots/1/generation", json!(5), "checksum"),
        ("/0/slots/1/viewer/sight/radius", json!(u32::MAX), "above the limit"),
        ("/0/slots/1/viewer/sight/body", json!([0, 1]), "a body is 1 to 64"),
        ("/0/slots/1/viewer/sight/cone/facing", json!([0, 0]), "facing"),
        ("/0/slots/1/viewer/sight/cone/degrees_bits", json!(f32::NAN.to_bits()), "width"),
        ("/0/chunks/0/origin", json!([1, 0]), "multiple of 64"),
        ("/0/chunks/0/origin", json!([0, 640]), "out of order"),
        ("/0/chunks/0/origin", json!([i32::MAX - 63, 0]), "outside every map"),
        ("/0/chunks/0/explored", json!([1]), "64 rows"),
        ("/0/chunks/1/visible/0", json!(1), "a visible tile"),
        ("/0/chunks/0/revealed", json!(vec![1; 128]), "a revealed tile"),
        ("/2", json!({"version": 1, "tiles": [[[0, 0], "a"], [[0, 0], "b"]]}), "twice"),
        ("/3/opacity/bounds/max", json!([i32::MAX, i32::MAX]), "do not fill its bounds"),
        ("/3/opacity/bounds/max", json!([-9, 1]), "end before they begin"),
        ("/3/opacity/opaque", json!([]), "tiles do not fill"),
        ("/3/haze", json!([1]), "haze does not fill"),
        ("/3/thin_walls/0", json!([[4, 0], [5, 0]]), "outside its map"),
        ("/3/thin_walls/0", json!([[0, 0], [2, 0]]), "share no side"),
    ] {
        let error = error_after(&save, pointer, replacement);
        assert!(error.contains(cause), "{pointer}: {error}");
    }
}

#[test]
fn the_heights_of_haze_are_saved() {
    let (mut map, ..) = lit_game();
    map.set_haze_height((1, 1), 30);
    assert_eq!(round_trips(&map).map(|copy| copy.haze_height((1, 1))), [30; 2]);
    for (pointer, replacement, cause) in [
        ("/version", json!(2), "version 2 has no field `haze_heights`"),
        ("/haze_heights", json!([30]), "haze heights do not fill"),
        ("/haze_heights/0", json!(30), "checksum"),
    ] {
        let error = error_after(&map, pointer, replacement);
        assert!(error.contains(cause), "{pointer}: {error}");
    }
}

#[test]
fn a_sight_without_a_height_and_a_standing_height_are_saved() {
    let mut map = OpacityMap::new(Bounds::from_size(2, 1));
    map.set_standing_height(18);
    let save = (Sight::new(8), Sight::new(8).with_height(0), map);
    round_trips(&save);
    for (pointer, replacement, cause) in [
        ("/0/heights", json!([1, 1]), "says that it has none"),
        ("/0/version", json!(3), "version 3 has no field `lacks_heights`"),
        ("/2/standing_height", json!(17), "checksum"),
    ] {
        let error = error_after(&save, pointer, replacement);
        assert!(error.contains(cause), "{pointer}: {error}");
    }
}

#[test]
fn a_view_is_saved_as_runs_of_its_rows() {
    let fov = Fov::from_iter([(3, -1), (5, -1), (4, 7)]);
    let save = serde_json::to_value(&fov).unwrap();
    assert_eq!(
        (&save["version"], &save["runs"]),
        (&json!(4), &json!([[3, -1, 5, 0], [4, 7, 1, 0]]))
    );
    round_trips(&Fov::from_iter([IVec2::MIN, IVec2::MAX, IVec2::MAX.with_x(i32::MIN)]));
    for (pointer, replacement, cause) in [
        ("/version", json!(2), "no version before 3"),
        ("/runs/0/2", json!(7), "checksum"),
        ("/runs/0/2", json!(4), "does not start with a tile"),
        ("/runs/1", json!([5, -1, 1, 0]), "out of order"),
        ("/runs/0/0", json!(i32::MAX - 1), "beyond i32"),
    ] {
        let error = error_after(&fov, pointer, replacement);
        assert!(error.contains(cause), "{pointer}: {error}");
    }
}

#[test]
fn a_cut_or_damaged_save_is_an_error_and_takes_little_memory() {
    let (map, fog, lighting, ..) = lit_game();
    let original = (fog, map, lighting);
    let bytes = postcard::to_allocvec(&original).unwrap();
    let heap = allocation_counter::measure(|| {
        for place in 0..bytes.len() {
            assert!(
                postcard::from_bytes::<(FogOfWar, TerrainMap, Lighting)>(&bytes[..place]).is_err()
            );
            for flip in [1, 2, 16, 64, 128, 255] {
                let mut damaged = bytes.clone();
                damaged[place] ^= flip;
                let loaded = postcard::from_bytes::<(FogOfWar, TerrainMap, Lighting)>(&damaged);
                assert!(
                    loaded.ok().is_none_or(|loaded| loaded == original),
                    "byte {place} ^ {flip}"
                );
            }
        }
        let endless_list = [1, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x7f];
        assert!(postcard::from_bytes::<FogOfWar>(&endless_list).is_err());
    });
    assert!(heap.bytes_max < 4 << 20, "{heap:?}");
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn everything_round_trips((world, rules, viewer) in scenes(80), other in any::<(u16, u16)>()) {
        let (mut fog, mut memory) = (FogOfWar::default(), Memory::new());
        let id = fog.add_viewer(viewer, rules.sight());
        fog.update(&world);
        fog.visible().for_each(|tile| _ = memory.remember(tile, tile.x as u8));
        fog.move_viewer(id, world.tile_at(other));
        fog.update(&world);
        round_trips(&(OpacityMap::from_map(&world).unwrap(), TerrainMap::from_map(&world).unwrap(), rules.sight(), memory));
        round_trips(&rules.sight().fov(&world, viewer));
        for mut loaded in round_trips(&fog) {
            prop_assert_eq!(loaded.explored_count(), fog.explored_count());
            loaded.update(&world);
            prop_assert_eq!(loaded.entered().chain(loaded.left()).chain(loaded.discovered()).count(), 0);
            prop_assert_eq!(loaded.view(id), fog.view(id));
        }
    }
}
