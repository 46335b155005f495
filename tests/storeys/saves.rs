//! Saves of maps, fogs and lightings with storeys.

use gridsight::{
    Bounds, FogOfWar3d, Light, Lighting3d, OpacityMap, Sight, TerrainMap, TerrainMap3d,
};
use proptest::prelude::*;
use serde_json::json;

use super::tower::{distinct_cells, tower_scenes};
use crate::saves::{error_after, round_trips};
use crate::support::seeded;

type Save3d = (TerrainMap3d, FogOfWar3d, Lighting3d);

fn game() -> Save3d {
    let mut map = TerrainMap3d::new(Bounds::from_size(3, 2), -1..1, 30);
    map.set_floor((1, 0, 0), true);
    let (mut fog, mut lighting) = (FogOfWar3d::new(), Lighting3d::new());
    fog.add_viewer((0, 0, -1), Sight::new(2));
    lighting.add_light((2, 1, 0), Light::new(Sight::new(2), [200, 90, 0]));
    fog.update(&map);
    (map, fog, lighting)
}

#[test]
fn errors_name_their_cause() {
    let wider = serde_json::to_value(TerrainMap::new(Bounds::from_size(4, 2))).unwrap();
    for (pointer, replacement, cause) in [
        ("/0/version", json!(2), "no version before 3"),
        ("/1/version", json!(5), "has version 5"),
        ("/0/lowest", json!(0), "checksum"),
        ("/0/storeys/1/terrain", wider.clone(), "floors do not fill"),
        ("/0/storeys/1", json!({"terrain": wider, "floors": wider["opacity"]}), "the same bounds"),
        ("/1/viewer_storeys", json!([]), "one storey for each viewer"),
        ("/1/viewer_storeys/0", json!(0), "checksum"),
        ("/1/storeys/0/z", json!(5), "out of order"),
        ("/1/storeys/0/fog", serde_json::to_value(gridsight::FogOfWar::new()).unwrap(), "is empty"),
        ("/2/light_storeys", json!([0, 0]), "one storey for each light"),
        ("/2/light_storeys/0", json!(1), "checksum"),
    ] {
        let error = error_after(&game(), pointer, replacement);
        assert!(error.contains(cause), "{pointer}: {error}");
    }
}

#[test]
fn a_map_that_could_not_be_opened_is_not_saved() {
    let (mut map, ..) = game();
    *map.storey_mut(0) = TerrainMap::new(Bounds::from_size(9, 9));
    assert!(serde_json::to_string(&map).unwrap_err().to_string().contains("the same bounds"));
}

#[test]
fn a_cut_or_damaged_save_is_an_error() {
    let (original, bytes) = (game(), postcard::to_allocvec(&game()).unwrap());
    for place in 0..bytes.len() {
        assert!(postcard::from_bytes::<Save3d>(&bytes[..place]).is_err());
        for flip in [1, 2, 16, 64, 128, 255] {
            let mut damaged = bytes.clone();
            damaged[place] ^= flip;
            let loaded = postcard::from_bytes::<Save3d>(&damaged);
            assert!(loaded.ok().is_none_or(|loaded| loaded == original), "byte {place} ^ {flip}");
        }
    }
}

#[test]
fn a_long_list_of_empty_storeys_is_refused_in_little_memory() {
    let empty = TerrainMap::new(Bounds::EMPTY);
    let storey = postcard::to_allocvec(&(&empty, OpacityMap::default())).unwrap();
    let save = [&[3, 0, 1][..], &postcard::to_allocvec(&400_000).unwrap(), &storey.repeat(200_000)]
        .concat();
    let heap = allocation_counter::measure(|| {
        assert!(postcard::from_bytes::<TerrainMap3d>(&save).is_err())
    });
    assert!(heap.bytes_max < 10 * save.len() as u64, "{} bytes: {heap:?}", save.len());
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_loaded_game_goes_on_as_the_original_does((tower, rules, viewer) in tower_scenes(30, 4), other: (u16, u16, u16)) {
        let (map, mut fog, mut lighting) = (tower.stored(), FogOfWar3d::new(), Lighting3d::new());
        let [gone, id] = [viewer; 2].map(|cell| fog.add_viewer(cell, rules.sight()));
        fog.remove_viewer(gone);
        lighting.add_light(tower.cell_at(other), Light::new(Sight::new(5), [90; 3]));
        lighting.set_ambient([1, 2, 3]);
        lighting.set_dark_level(20);
        lighting.update(&map);
        fog.update(&map);

        let play = |(map, mut fog, mut lighting): Save3d| {
            assert!(fog.move_viewer(id, tower.cell_at(other)) && fog.viewer(gone).is_none());
            lighting.update(&map);
            fog.update(&map);
            let levels = Vec::from_iter(tower.cells().map(|cell| lighting.level(cell)));
            (distinct_cells(fog.entered()), distinct_cells(fog.left()), distinct_cells(fog.discovered()), levels, fog)
        };
        let game = (map, fog, lighting);
        for loaded in round_trips(&game) {
            prop_assert_eq!(play(loaded), play(game.clone()));
        }
    }
}
