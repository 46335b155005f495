//! Fog tells nothing, in pixels: two worlds that differ only in what a team has never seen give it the same picture.

use bevy::camera::visibility::NoCpuCulling;
use bevy::{image::ImageSampler, prelude::*, render::render_resource::TextureFormat};
use bevy_gridsight::{HexLayout, RevealedTo, TileShape, TileYAxis, prelude::*};

use crate::stage::*;

/// What the manual says that smooth edges may uncover of unseen ground, in tiles.
const RIM: f32 = 1.0 / 3.0;

/// A ragged patch, with lone seen and unseen tiles.
fn is_explored(tile: &IVec2) -> bool {
    let noise = (tile.x * 73 + tile.y * tile.y * 19 + tile.x * tile.y * 31).rem_euclid(17);
    noise + tile.x < 21
}

/// In 3D. The ground is one mesh, so it is drawn whole, and only its colours differ.
fn build_land(stage: &mut Stage, layout: GridLayout, has_secrets: bool) {
    let sun = DirectionalLight { shadow_maps_enabled: true, illuminance: 3000.0, ..default() };
    stage.spawn((sun, Transform::default().looking_to(vec3(-1.0, -0.6, 0.2), Vec3::Y)));
    let lamp = PointLight { shadow_maps_enabled: true, intensity: 4e6, range: 40.0, ..default() };
    stage.spawn((lamp, Transform::from_xyz(27.0, 7.0, 6.0)));
    let grey = StandardMaterial::from(Color::srgb(0.6, 0.6, 0.6));
    stage.lay(grey, vec3(12.0, 0.0, 6.0), vec2(26.0, 14.0));
    stage.block(
        Transform::from_translation(layout.centre_of((3, 6))).with_scale(vec3(0.5, 3.0, 0.5)),
    );
    let glass = stage.add(StandardMaterial { alpha_mode: AlphaMode::Blend, ..unlit(WHITE) });

    let lantern = (PointLight::default(), Transform::from_xyz(0.0, 0.3, 0.0));
    let fogs = stage.fogs().clone();
    for (index, tile) in MAP.tiles().filter(|_| has_secrets).enumerate() {
        let place = Transform::from_translation(layout.centre_of(tile));
        let tower = place.with_scale(vec3(0.98, 2.0 + index as f32 % 7.0, 0.98));
        match (fogs.state(Team(0), tile), index % 4) {
            (FogState::Unseen, kind) => {
                let scenery = stage.block(tower);
                match kind {
                    0 => stage.insert(scenery, MeshMaterial3d(glass.clone())),
                    1 => stage.insert(scenery, NoCpuCulling),
                    2 if index % 20 == 2 => stage.insert(scenery, children![lantern]),
                    _ => {}
                }
            }
            (FogState::Explored, 0) => {
                let (unit, flag) =
                    (stage.block(tower), stage.block(Transform::from_xyz(-4.0, 0.2, 0.0)));
                stage.insert(unit, (UnderFog::LeaveGhost, children![lantern]));
                stage.insert(flag, (ChildOf(unit), Visibility::Visible));
            }
            _ => {}
        }
    }
}

fn stage_on(layout: GridLayout) -> Stage {
    let mut stage = Stage::new();
    stage.insert(stage.map, layout);
    let tiling =
        if let TileShape::Hex(hexes) = layout.shape { Tiling::hex(hexes) } else { Tiling::SQUARE };
    stage.explore(OpacityMap::new(MAP).with_tiling(tiling).unwrap(), is_explored);
    stage.insert(stage.scout, Viewer::new(Sight::new(4), Team(0)));
    stage.app.update();
    stage
}

fn differences(a: &Stage, b: &Stage) -> Vec<UVec2> {
    a.differences_from(&Vec::from_iter(b.pixels()))
}

#[test]
fn unseen_scenery_and_units_have_no_shadow_no_outline_and_no_light() {
    for shape in [TileShape::Rectangle, TileShape::Hex(HexLayout::OddRows)] {
        let layout = GridLayout::default().with_y_axis(TileYAxis::PosZ).with_shape(shape);
        let [mut plain, mut secret] = [false, true].map(|has_secrets| {
            let mut stage = stage_on(layout);
            build_land(&mut stage, layout, has_secrets);
            // From the unseen end, so that its towers would stand before the seen one, and against the sky.
            let low = Transform::from_xyz(36.0, 7.0, 12.0).looking_at(vec3(8.0, 1.0, 6.0), Vec3::Y);
            stage.insert(stage.camera, (low, Projection::default()));
            stage
        });
        for msaa in [Msaa::Sample4, Msaa::Off] {
            for stage in [&mut plain, &mut secret] {
                stage.insert(stage.camera, msaa);
                stage.settle();
            }
            assert_eq!(differences(&plain, &secret), [], "{shape:?}, {msaa:?}");
            assert_near(
                [secret.at_point(layout.centre_of((3, 6)).with_y(1.0))],
                [RED],
                "a pillar in sight",
            );
        }

        // The secrets are there to be found.
        for stage in [&mut plain, &mut secret] {
            stage.fogs().reveal_tiles(Team(0), [(20, 6)]);
            stage.settle();
        }
        assert!(!differences(&plain, &secret).is_empty());
    }
}

#[test]
fn unseen_ground_shows_only_in_a_narrow_rim_in_3d_and_not_at_all_in_2d() {
    for (is_2d, shape) in [false, true].into_iter().flat_map(|is_2d| {
        [TileShape::Rectangle, TileShape::Hex(HexLayout::OddRows)].map(|shape| (is_2d, shape))
    }) {
        let y_axis = if is_2d { TileYAxis::PosY } else { TileYAxis::PosZ };
        let layout = GridLayout::default().with_y_axis(y_axis).with_shape(shape);
        let mut stage = stage_on(layout);
        if is_2d {
            stage.make_flat();
            stage.insert(stage.map, layout);
        }
        let fogs = stage.fogs().clone();
        let is_seen = |point| {
            layout.tile_at(point).is_some_and(|tile| {
                fogs.state(Team(0), tile.clamp(MAP.min(), MAP.max() - 1)) != FogState::Unseen
            })
        };
        // A point of the ground for each pixel of the picture.
        let point_of = |pixel: UVec2| {
            let place = (pixel.as_vec2() + 0.5) / 8.0 - 16.0;
            if is_2d {
                vec3(12.0 + place.x, 6.0 - place.y, 0.0)
            } else {
                vec3(12.0 + place.x, 0.0, 6.0 + place.y)
            }
        };
        let pixels = || (0..SIDE * SIDE).map(|index| uvec2(index % SIDE, index / SIDE));

        // The ground is one image, which is red where the team has seen it.
        let image = Handle::<Image>::from(bevy::asset::uuid::Uuid::from_u128(1));
        let paint_ground = |stage: &mut Stage, secret: Rgb| {
            let mut ground =
                Image::new_target_texture(SIDE, SIDE, TextureFormat::Rgba8UnormSrgb, None);
            let colours = pixels().map(|pixel| if is_seen(point_of(pixel)) { RED } else { secret });
            ground.data =
                Some(colours.flat_map(|[red, green, blue]| [red, green, blue, 255]).collect());
            ground.sampler = ImageSampler::nearest();
            stage.resource::<Assets<Image>>().insert(&image, ground).unwrap();
        };
        paint_ground(&mut stage, RED);
        if is_2d {
            let ground =
                Sprite { image: image.clone(), custom_size: Some(Vec2::splat(32.0)), ..default() };
            stage.spawn((ground, Transform::from_xyz(12.0, 6.0, 0.0)));
        } else {
            let ground =
                StandardMaterial { base_color_texture: Some(image.clone()), ..unlit(WHITE) };
            stage.lay(ground, vec3(12.0, 0.0, 6.0), Vec2::splat(32.0));
        }

        for msaa in [Msaa::Sample4, Msaa::Off] {
            stage.insert(stage.camera, msaa);
            paint_ground(&mut stage, RED);
            let plain = Vec::from_iter(stage.settle().pixels());
            paint_ground(&mut stage, WHITE);
            let shown = stage.settle().differences_from(&plain);
            assert_eq!(shown.is_empty(), is_2d, "{shown:?}: {shape:?}, {msaa:?}");
            for pixel in shown {
                let around = (0..32).map(|step| Vec2::from_angle(step as f32 / 5.0) * RIM);
                let mut near =
                    around.map(|way| if is_2d { way.extend(0.0) } else { vec3(way.x, 0.0, way.y) });
                let point = point_of(pixel);
                assert!(
                    near.any(|way| is_seen(point + way)),
                    "{point} shows: {shape:?}, 2D: {is_2d}, {msaa:?}"
                );
            }
        }
    }
}

#[test]
fn a_chest_in_a_sealed_vault_of_one_tile_is_black() {
    let mut stage = Stage::new();
    stage.lay_ground();
    stage.explore(OpacityMap::new(MAP), |&tile| tile != ivec2(12, 6));
    stage.block(Transform::from_xyz(12.5, 0.3, 6.5).with_scale(Vec3::splat(0.6)));
    stage.settle_checking(|stage| {
        assert_near(
            [-0.25, 0.0, 0.2].map(|way| stage.at(12.5 + way, 6.5 - way)),
            [BLUE; 3],
            "the vault",
        );
    });
    assert_near([stage.at(11.5, 6.5)], [EXPLORED_RED], "its wall");
}

#[test]
fn the_clear_colour_never_shows_in_the_place_of_an_unseen_tile() {
    for is_2d in [false, true] {
        let mut stage = stage_on(GridLayout::default().with_y_axis(TileYAxis::PosZ));
        if is_2d {
            stage.make_flat();
        }
        stage.resource::<FogLook>().explored_saturation = 1.0;
        for place in MAP.tiles().map(|tile| tile.as_vec2() + 0.5) {
            if is_2d {
                stage.spawn(sprite(RED, place.extend(0.0), Vec2::ONE));
            } else {
                stage.lay(unlit(RED), vec3(place.x, 0.0, place.y), Vec2::ONE);
            }
        }
        // A revealed unit leaves its tile, which turns unseen again.
        let sniper = stage.spawn((RevealedTo::new([Team(0)]), TilePosition(ivec2(22, 6))));
        stage.settle();
        stage.resource::<FogLook>().fade = std::time::Duration::from_secs(60);
        stage.app.world_mut().despawn(sniper);
        // The map takes up these rows and columns of the picture.
        let pixels = Vec::from_iter(stage.frame().pixels());
        let mut on_map =
            pixels.chunks(SIDE as usize).skip(81).take(94).flat_map(|row| &row[33..223]);
        assert!(on_map.clone().any(|&pixel| pixel == RED));
        assert!(!is_2d || pixels.iter().all(|pixel| pixel[1] == 0), "beside the map");
        assert_eq!(on_map.find(|pixel| pixel[1] > 0), None, "2D: {is_2d}");
    }
}
