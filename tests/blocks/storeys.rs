//! The same laws across storeys.

use gridsight::{Blast, Blocks, MapLayers, TerrainMap, TerrainMap3d, TileMap, TileMap3d};
use proptest::prelude::*;

use super::mixed::Mixed;
use crate::storeys::tower::{Tower, tower_scenes};
use crate::support::seeded;

/// The tower with each storey made from its mixed walls.
fn stored(tower: &Tower, storey: impl Fn(Mixed) -> TerrainMap) -> TerrainMap3d {
    let mut map = tower.stored();
    tower.storeys().for_each(|z| *map.storey_mut(z) = storey(Mixed::new(tower.world_of(z))));
    map
}

/// A map that says no more than what is opaque.
fn walls_of(map: Mixed) -> TerrainMap {
    let wall_if = |is_wall| if is_wall { Blocks::WALL } else { Blocks::NOTHING };
    let walls = map
        .with_blocks(|tile| wall_if(map.is_opaque(tile)))
        .with_edge_blocks(|edge| wall_if(map.has_thin_wall(edge)));
    TerrainMap::from_map(&walls).unwrap()
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn each_question_heeds_its_own_walls((tower, rules, viewer) in tower_scenes(10, 4)) {
        let sight = rules.sight();
        let map = stored(&tower, |mixed| TerrainMap::from_map(&mixed).unwrap());
        let [seen, aimed, blind] = [|mixed| mixed, Mixed::for_aimed_shots, Mixed::for_blind_shots]
            .map(|walls: fn(Mixed) -> Mixed| sight.fov_3d(&stored(&tower, |mixed| walls_of(walls(mixed))), viewer));
        prop_assert_eq!(&sight.fov_3d(&map, viewer), &seen);

        let blast = Blast::from(sight).cells(&map, viewer, 3.min(rules.radius));
        for cell in tower.cells() {
            let is_clear = sight.line_of_fire_3d(&map, viewer, cell).is_clear();
            prop_assert!(!is_clear || seen.contains(cell), "{} is hit unseen", cell);
            let (storey, tile) = (map.storey(cell.z), cell.truncate());
            if storey.is_opaque(tile) || !storey.blocks_shots(tile) {
                prop_assert_eq!(is_clear, aimed.contains(cell), "{}", cell);
            }
            let is_hit = sight.aim_3d(&map, [viewer], [cell]).blind().shot().is_some_and(|shot| shot.is_clear());
            prop_assert_eq!(is_hit, blind.contains(cell), "{}", cell);
            // The ball is narrower than the range above and below its centre.
            prop_assert!(blast.contains(cell) == is_hit || (is_hit && cell.z != viewer.z), "{}", cell);
        }
    }
}
