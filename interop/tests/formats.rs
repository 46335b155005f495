//! Saves round-trip in every common format.

use std::fmt::Debug;

use gridsight::{
    Actor, Bounds, Edge, FogOfWar, FogOfWar3d, HexLayout, Light, Lighting, Lighting3d, Memory,
    OpacityMap, Perception, Sight, Team, TerrainMap, TerrainMap3d, Tiling, Wrap,
};
use serde::{Serialize, de::DeserializeOwned};

#[track_caller]
fn check<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) {
    let bincode = bincode::serde::encode_to_vec(value, bincode::config::standard()).unwrap();
    let with_names = ron::ser::PrettyConfig::new().struct_names(true);
    let copies: [(&str, T); 12] = [
        ("JSON", serde_json::from_str(&serde_json::to_string(value).unwrap()).unwrap()),
        ("Value", serde_json::from_value(serde_json::to_value(value).unwrap()).unwrap()),
        ("RON", ron::from_str(&ron::to_string(value).unwrap()).unwrap()),
        (
            "RON with names",
            ron::from_str(&ron::ser::to_string_pretty(value, with_names).unwrap()).unwrap(),
        ),
        ("TOML", toml::from_str(&toml::to_string(value).unwrap()).unwrap()),
        ("TOML value", toml::Value::try_from(value).unwrap().try_into().unwrap()),
        ("postcard", postcard::from_bytes(&postcard::to_allocvec(value).unwrap()).unwrap()),
        (
            "bincode",
            bincode::serde::decode_from_slice(&bincode, bincode::config::standard()).unwrap().0,
        ),
        ("CBOR", serde_cbor::from_slice(&serde_cbor::to_vec(value).unwrap()).unwrap()),
        (
            "packed CBOR",
            serde_cbor::from_slice(&serde_cbor::ser::to_vec_packed(value).unwrap()).unwrap(),
        ),
        ("MessagePack", rmp_serde::from_slice(&rmp_serde::to_vec(value).unwrap()).unwrap()),
        (
            "MessagePack with names",
            rmp_serde::from_slice(&rmp_serde::to_vec_named(value).unwrap()).unwrap(),
        ),
    ];
    copies.iter().for_each(|(format, copy)| assert_eq!(copy, value, "in {format}"));
}

#[test]
fn everything_round_trips() {
    let mut map = TerrainMap::new(Bounds::new((-3, -2), (5, 2)));
    check(&map);
    map.set_tiling(Tiling::hex(HexLayout::OddRows).wrapping(map.bounds(), Wrap::Both).unwrap())
        .unwrap();
    map.set_opaque((2, 0), true);
    map.set_haze((1, 1), 9);
    map.set_elevation((0, 1), -300);
    map.set_thin_wall(Edge::between((0, 0), (0, 1)), true);
    map.set_low_wall(map.tiling().edge((4, 0), (-3, 0)).unwrap(), 7);

    let sights = [
        Sight::new(8),
        Sight::new(3).with_cone((1.0, 2.0), 50.0).unwrap().with_height(4).by_levels(),
    ];
    let (mut fog, mut lighting, mut memory) = (FogOfWar::new(), Lighting::new(), Memory::new());
    let viewers = [sights[0], sights[0], sights[1]].map(|sight| fog.add_viewer((0, 0), sight));
    let lights = [sights[0], sights[1]]
        .map(|sight| lighting.add_light((1, 0), Light::new(sight, [9; 3]).mounted((0, 1))));
    fog.remove_viewer(viewers[0]);
    lighting.remove_light(lights[0]);
    fog.update(&map);
    fog.visible().for_each(|tile| _ = memory.remember(tile, format!("{tile}")));
    let (mut world, _) = Perception::from_parts(&map, &lighting, [(Team(3), &fog, memory.clone())]);
    world.add(Actor::new((1, 0)).with_body(2, 1).revealed_to(Team(9)));
    world.update_with(&map, |tile| format!("{tile}"));
    check(&world);
    check(&world.team(Team(3)).full_delta());

    sights.iter().for_each(check);
    [fog.delta().unwrap(), fog.full_delta()].iter().for_each(check);
    check(&sights[0].fov(&map, (0, 0)));
    check(&OpacityMap::from_map(&map).unwrap());
    check(&map);
    map.set_haze_height((1, 1), 30);
    check(&map);
    check(&map.tiling());
    check(&Light::new(sights[0], [1, 2, 3]));
    check(&fog);
    check(&viewers[1]);
    check(&lighting);
    check(&lights[1]);
    check(&memory);

    let mut town = TerrainMap3d::from_storeys([map.clone(), map], -1, 30).unwrap();
    town.set_floor((0, 0, 0), true);
    let (mut fog, mut lighting) = (FogOfWar3d::new(), Lighting3d::new());
    fog.add_viewer((1, 0, -1), sights[0]);
    fog.update(&town);
    lighting.add_light((1, 0, -1), Light::new(sights[0], [9; 3]));
    check(&town);
    check(&fog);
    check(&lighting);
}

#[test]
fn a_memory_of_version_1_opens_with_numbered_fields() {
    #[derive(Serialize)]
    struct VersionOne {
        version: u32,
        tiles: Vec<((i32, i32), char)>,
    }
    let save = VersionOne { version: 1, tiles: vec![((3, -4), 'k')] };
    let memory: Memory<char> =
        serde_cbor::from_slice(&serde_cbor::ser::to_vec_packed(&save).unwrap()).unwrap();
    assert_eq!(memory.get((3, -4)), Some(&'k'));
}
