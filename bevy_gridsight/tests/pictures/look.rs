//! What the camera's pass looks like: layouts, edges, light and the fade.

use std::time::Duration;

use bevy::{prelude::*, time::TimeUpdateStrategy};
use bevy_gridsight::{Ambience, FogEdges, TileShape, TileYAxis, prelude::*};

use crate::stage::*;

fn stage_with_ground() -> Stage {
    let mut stage = Stage::new();
    stage.lay(unlit(RED), Vec3::ZERO, Vec2::splat(200.0));
    stage.settle();
    stage
}

#[test]
fn the_centre_of_each_tile_has_its_state_in_every_layout() {
    use HexLayout::*;
    use TileShape::*;
    let hexes = [Axial, OddRows, EvenRows, OddColumns, EvenColumns].map(Hex);
    let shapes = [Rectangle, Diamond, StaggeredDiamond, AxialHexColumns].into_iter().chain(hexes);
    let bounds = Bounds::new((-3, -3), (3, 3));
    let mut stage = stage_with_ground();
    stage.insert(stage.scout, (Viewer::new(Sight::new(1), Team(0)), TilePosition(IVec2::NEG_ONE)));

    for (shape, y_axis) in shapes.zip([TileYAxis::PosZ, TileYAxis::NegZ].into_iter().cycle()) {
        let layout = GridLayout::new(vec2(1.75, 2.0)).with_shape(shape).with_y_axis(y_axis);
        let layout = layout.with_origin(vec3(8.0, 0.0, 6.0));
        let joins = if let Hex(hexes) = shape { Tiling::hex(hexes) } else { Tiling::SQUARE };
        // Axial maps cannot wrap.
        let tiling = joins.wrapping(bounds, Wrap::X).unwrap_or(joins);
        stage.insert(stage.map, layout);
        let map = OpacityMap::new(bounds).with_tiling(tiling).unwrap();
        stage.explore(map, |tile| (tile.x * 2 + tile.y * tile.y).rem_euclid(3) == 0);
        stage.frame();

        stage.resource::<FogLook>().edges = FogEdges::Soft;
        let fogs = stage.fogs();
        let tiles = Vec::from_iter(bounds.tiles().map(|tile| (tile, fogs.state(Team(0), tile))));
        let both_edges = [FogEdges::Hard, FogEdges::Smooth].into_iter();
        for (edges, &(tile, state)) in
            both_edges.flat_map(|edges| tiles.iter().map(move |tile| (edges, tile)))
        {
            if core::mem::replace(&mut stage.resource::<FogLook>().edges, edges) != edges {
                stage.frame();
            }
            let expected = [BLUE, EXPLORED_RED, RED][state as usize];
            // The map repeats after six tiles.
            let copy = if tile.x < 0 && tiling != joins { tile + ivec2(6, 0) } else { tile };
            let found = [tile, copy].map(|tile| stage.at_point(layout.centre_of(tile)));
            assert_near(found, [expected; 2], &format!("{shape:?} at {tile}, {edges:?}"));
        }

        stage.resource::<FogLook>().edges = FogEdges::Soft;
        stage.frame();
        for &(tile, state) in &tiles {
            let aside = stage.at_point(layout.centre_of(tile) + vec3(0.25, 0.0, 0.25));
            assert_eq!(aside == BLUE, state == FogState::Unseen, "{shape:?} at {tile}, soft");
        }
    }
}

#[test]
fn smooth_edges_have_no_scallops_and_lose_no_tile() {
    let mut stage = stage_with_ground();
    stage.app.world_mut().despawn(stage.scout);
    let look = stage.resource::<FogLook>().with_explored(1.0, 1.0);
    stage.app.insert_resource(look);
    // The blue of a pixel says how much it is covered.
    let cover = |stage: &Stage, x, z| stage.at(x, z)[2];

    stage.explore(OpacityMap::new(MAP), |tile| tile.x < tile.y + 6);
    stage.frame();
    let steps = || (24..72).map(|step| step as f32 / 8.0 + 0.06);
    let along = Vec::from_iter(steps().map(|z| cover(&stage, z + 5.25, z)));
    let (least, most) = (*along.iter().min().unwrap(), *along.iter().max().unwrap());
    assert!(least > 30 && most < 240 && most - least <= 32, "a diagonal: {along:?}");

    stage.explore(OpacityMap::new(MAP), |&tile| tile != ivec2(12, 6));
    stage.frame();
    let middle = [-0.25, 0.0, 0.2];
    let middle_of = |stage: &Stage| middle.map(|x| middle.map(|z| stage.at(12.5 + x, 6.5 + z)));
    assert_eq!(middle_of(&stage), [[BLUE; 3]; 3], "a lone unseen tile");

    stage.explore(OpacityMap::new(MAP), |&tile| tile == ivec2(12, 6));
    assert_near([stage.frame().at(12.5, 6.5)], [RED], "a lone seen tile");
    assert!(
        middle_of(&stage).as_flattened().iter().all(|pixel| pixel[0] > 220),
        "{:?}",
        middle_of(&stage)
    );

    // So the shadow of a pillar is a streak, and no row of dots.
    stage.explore(OpacityMap::new(MAP), |tile| tile.x != tile.y + 6);
    stage.frame();
    assert!(steps().all(|z| stage.at(z + 6.0, z) == BLUE), "a diagonal of unseen tiles");

    stage.explore(OpacityMap::new(MAP), |tile| tile.y == 6);
    stage.frame();
    assert!(steps().all(|x| cover(&stage, x, 6.5) < 64), "a corridor");
    assert!(steps().all(|x| stage.at(x, 7.5) == BLUE), "the tiles beside it");
}

#[test]
fn night_darkens_red_without_changing_its_hue_and_the_tint_can_go() {
    let mut stage = stage_with_ground();
    let lamp = Light::new(Sight::new(2), [255, 170, 70]).with_falloff(Falloff::Flat);
    stage.spawn((LightSource(lamp), TilePosition(ivec2(4, 2))));
    stage.spawn((LightSource(lamp.darkening()), TilePosition(ivec2(4, 9))));
    stage.insert(stage.map, Ambience::new([102, 110, 180], 0));
    stage.frame();
    // Red keeps a tenth of its light, and of the rest (102 / 255)².
    let lights = [2.5, 6.0, 9.5].map(|z| stage.at(if z == 6.0 { 1.0 } else { 4.5 }, z));
    assert_near(lights, [RED, [135, 0, 0], [89, 0, 0]], "a torch, the night and darkness");
    assert!(stage.at(12.0, 6.0)[0] < 89, "explored ground is darker than any in sight");

    stage.resource::<FogLook>().tint = 0.0;
    assert_near(stage.frame().thirds(9.5), [RED, EXPLORED_RED, BLUE], "without the tint");
}

#[test]
fn a_fade_takes_its_time() {
    let mut stage = stage_with_ground();
    stage.app.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(50)));
    stage.resource::<FogLook>().fade = Duration::from_millis(200);
    stage.resource::<FogLook>().edges = FogEdges::Hard;
    stage.frame();
    stage.insert(stage.scout, TilePosition(ivec2(20, 6)));
    let frames = [(); 4].map(|()| stage.frame().at(20.5, 6.5));
    assert!(frames.windows(2).all(|pair| pair[0][0] < pair[1][0]), "{frames:?}");
    assert!(frames[0][2] > 128 && frames[1][2] < 64 && frames[3] == RED, "{frames:?}");
}

#[test]
fn the_face_of_a_wall_has_the_fog_of_the_wall() {
    let mut stage = stage_with_ground();
    stage.resource::<FogLook>().edges = FogEdges::Hard;
    let (block, paint) = (stage.add(Mesh::from(Cuboid::new(1.0, 6.0, 4.0))), stage.add(unlit(RED)));
    stage.spawn((Mesh3d(block), MeshMaterial3d(paint), Transform::from_xyz(15.5, 3.0, 6.0)));
    let from_unseen = Transform::from_xyz(30.0, 8.0, 9.0).looking_at(vec3(16.0, 3.0, 6.0), Vec3::Y);
    stage.insert(stage.camera, (from_unseen, Projection::default()));
    stage.settle();
    let face = [0.5, 1.7, 2.9, 4.1, 5.3].map(|y| stage.at_point(vec3(16.0, y, 4.5 + y / 2.0)));
    assert_near(face, [EXPLORED_RED; 5], "the face towards unseen ground");
}

#[test]
fn a_wall_has_the_light_of_the_floor_that_is_seen_and_none_from_behind() {
    let mut stage = stage_with_ground();
    stage.insert(
        stage.map,
        (SightMap::new(OpacityMap::from_fn(MAP, |tile| tile.x == 5)), Ambience::new([0; 3], 0)),
    );
    let lamp = Light::new(Sight::new(4), [255; 3]).with_falloff(Falloff::Flat);
    let unlit = Vec::from_iter(stage.frame().pixels());
    let lamp = stage.spawn((LightSource(lamp), TilePosition(ivec2(7, 6))));
    assert!(stage.frame().pixels().eq(unlit), "a lamp behind the wall");
    stage.insert(lamp, TilePosition(ivec2(3, 6)));
    assert_near([stage.frame().at(5.5, 6.5)], [RED], "a lamp before it");
}
