//! Law 7: light stays in its room.

use gridsight::{Bounds, Corners, Edge, IVec2, Light, Lighting, Sight, TerrainMap, TileMap};
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::oracle::{Mode, Rules};
use crate::support::world::{World, scenes};
use crate::support::{Tiles, seeded};

/// The clear tiles that can be walked to from `start`, across edges without a thin wall.
fn room_of(world: &World, start: IVec2) -> Tiles {
    let (mut room, mut pending) = (Tiles::new(), vec![start]);
    while let Some(tile) = pending.pop() {
        if room.insert(tile.into()) {
            let others = world
                .tiling
                .neighbours(tile)
                .filter(|&other| world.bounds.contains(other) && !world.is_opaque(other));
            pending.extend(others.filter(|&other| {
                world.tiling.edge(tile, other).is_some_and(|edge| !world.has_thin_wall(edge))
            }));
        }
    }
    room
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn a_lamp_that_is_walled_off_adds_nothing((world, rules, lamp) in scenes(12), corners in select(vec![Corners::Sealed, Corners::Solid]), fences in 0..400_u64) {
        let (world, sight) = (World { walls: 300, fences, ..world }, Rules { corners, body: (1, 1), mode: Mode::Sloped, ..rules }.sight());
        let (room, mut lighting) = (room_of(&world, lamp), Lighting::default());
        lighting.add_light(lamp, Light::new(sight.without_cone(), [200; 3]));
        lighting.update(&world);
        let is_outside = |viewer: &IVec2| !world.is_opaque(lamp) && !world.is_opaque(*viewer) && !room.contains(&(*viewer).into());
        for viewer in world.bounds.tiles().filter(is_outside) {
            for tile in &sight.fov(&world, viewer) {
                prop_assert_eq!(lighting.level_seen_by(&world, &sight, viewer, tile), [0; 3], "{} from {}", tile, viewer);
            }
        }
    }

    /// Where pillars cast shadows, a face can be hidden from a lamp that lights the floor before it.
    #[test]
    fn in_a_bare_room_every_face_is_lit(size in (1..14, 1..14), lamp in (0..99, 0..99), viewer in (0..99, 0..99), corners in select(vec![Corners::Open, Corners::Sealed, Corners::Solid]), has_fence: bool) {
        let (floor, sight) = (Bounds::new((0, 0), size), Sight::new(30).with_corners(corners));
        let mut map = TerrainMap::new(Bounds::new((-1, -1), floor.max() + IVec2::new(3, 1)));
        map.bounds().tiles().for_each(|tile| map.set_opaque(tile, !(floor.contains(tile) || (has_fence && tile.x >= size.0 && floor.contains(tile.with_x(0))))));
        (0..size.1).for_each(|y| map.set_thin_wall(Edge::between((size.0 - 1, y), (size.0, y)), has_fence));
        let ([lamp, viewer], mut lighting) = ([lamp, viewer].map(|at| IVec2::from(at) % floor.max()), Lighting::default());
        lighting.add_light(lamp, Light::new(sight, [200; 3]));
        lighting.update(&map);
        for wall in floor.tiles().flat_map(|tile| [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y].map(|side| tile + side)).filter(|&tile| map.is_opaque(tile)) {
            prop_assert!(lighting.can_see(&map, &sight, 0, viewer, wall) && lighting.level_seen_by(&map, &sight, viewer, wall) != [0; 3], "{}", wall);
        }
    }
}
