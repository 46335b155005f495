//! Any bytes are an error, or a value that can be used and saved again.
#![no_main]

use std::fmt::Debug;

use gridsight::{
    Bounds, FnMap, FogDelta, FogOfWar, FogOfWar3d, Fov, IVec2, Light, Lighting, Lighting3d, Memory,
    OpacityMap, Perception, Sight, Team, TerrainMap, TerrainMap3d,
};
use serde::{Serialize, de::DeserializeOwned};

fn load<T: Serialize + DeserializeOwned + PartialEq + Debug>(bytes: &[u8]) -> Vec<T> {
    let values = [postcard::from_bytes(bytes).ok(), serde_json::from_slice(bytes).ok()];
    let values: Vec<T> = values.into_iter().flatten().collect();
    for value in &values {
        assert_eq!(
            &postcard::from_bytes::<T>(&postcard::to_allocvec(value).unwrap()).unwrap(),
            value
        );
    }
    values
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let room = FnMap::new(Bounds::from_size(9, 9), |tile| tile.x == 4);
    let cells = FnMap::new(Bounds::around((0, 0), 99), |tile| tile.x % 8 == 0 || tile.y % 8 == 0);
    for sight in load::<Sight>(bytes) {
        let (viewer, target) = (IVec2::ONE, IVec2::new(5, 8));
        let sight = sight.with_body(1, 1);
        assert_eq!(
            sight.fov(&cells, viewer).contains(target),
            sight.can_see(&cells, viewer, target)
        );
    }
    for mut fog in load::<FogOfWar>(bytes) {
        fog.update(&cells);
        assert_eq!(fog.explored().count() as u64, fog.explored_count());
    }
    for map in load::<TerrainMap>(bytes) {
        assert!(Sight::new(9).fov(&map, (0, 0)).iter().all(|tile| map.bounds().contains(tile)));
    }
    for mut memory in load::<Memory<u8>>(bytes) {
        memory.forget(Bounds::ENDLESS);
        assert!(memory.iter().all(|(tile, _)| !Bounds::ENDLESS.contains(tile)));
    }
    for mut lighting in load::<Lighting>(bytes) {
        lighting.update(&room);
        assert!(lighting.refused().next().is_none());
    }
    let house = TerrainMap3d::new(Bounds::from_size(9, 9), -1..2, 30);
    for map in load::<TerrainMap3d>(bytes) {
        let fov = Sight::new(9).fov_3d(&map, (0, 0, 0));
        assert!(fov.iter().all(|cell| map.storeys().contains(&cell.z)));
    }
    for mut fog in load::<FogOfWar3d>(bytes) {
        fog.update(&house);
        assert!(fog.visible().all(|cell| house.storeys().contains(&cell.z)));
    }
    for mut lighting in load::<Lighting3d>(bytes) {
        lighting.update(&house);
        assert!(lighting.refused().next().is_none());
    }
    for delta in load::<FogDelta>(bytes) {
        let mut fog = FogOfWar::new();
        if fog.apply(&delta).is_ok() {
            assert_eq!(fog.explored().count() as u64, fog.explored_count());
        }
    }
    for mut world in load::<Perception<u8>>(bytes) {
        world.update_with(&room, |_| 1);
        let team = world.team(Team(0));
        assert!(team.visible().all(|tile| team.remembered(tile) == Some(&1)));
    }
    for fov in load::<Fov>(bytes) {
        assert_eq!(fov.iter().collect::<Fov>(), fov);
    }
    load::<OpacityMap>(bytes);
    load::<Light>(bytes);
});
