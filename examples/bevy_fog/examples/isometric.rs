//! An isometric ruin on bevy_ecs_tilemap, at dusk, with coloured lamps and a wanderer.

use bevy::asset::RenderAssetUsages;
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureDimension, TextureFormat};
use bevy_ecs_tilemap::prelude::*;
use bevy_gridsight::{Ambience, TileShape, prelude::*};

const SIDE: u32 = 24;
const TILE: Vec2 = Vec2::new(64.0, 32.0);

/// The tilemap has the centre of tile (0, 0) at its origin.
const LAYOUT: GridLayout = GridLayout::new(TILE).with_shape(TileShape::Diamond).with_origin(vec3(
    -TILE.x / 2.0,
    -TILE.y / 2.0,
    0.0,
));

fn main() -> AppExit {
    App::new()
        .add_plugins((DefaultPlugins, TilemapPlugin, FogPlugin::default()))
        .insert_resource(ClearColor(Color::BLACK))
        .add_systems(Startup, (build_ruin, light_lamps))
        .add_systems(Update, wander)
        .run()
}

fn is_wall(tile: IVec2) -> bool {
    let [x, y] = (tile % 8).to_array();
    (x == 0 && !(3..=5).contains(&y)) || (y == 0 && !(3..=5).contains(&x))
}

/// A white diamond with a darker rim, which each tile tints.
fn diamond() -> Image {
    let size = Extent3d { width: TILE.x as u32, height: TILE.y as u32, depth_or_array_layers: 1 };
    let texels =
        Bounds::from_size(size.width, size.height).tiles().flat_map(|texel| {
            match ((texel.as_vec2() + 0.5) / TILE * 2.0 - 1.0).abs().element_sum() {
                ..0.92 => [255; 4],
                ..1.03 => [205, 205, 205, 255],
                _ => [0; 4],
            }
        });
    let (format, usage) = (TextureFormat::Rgba8UnormSrgb, RenderAssetUsages::default());
    Image::new(size, TextureDimension::D2, texels.collect(), format, usage)
}

fn build_ruin(mut commands: Commands, mut images: ResMut<Assets<Image>>) {
    let (size, tilemap) = (TilemapSize::new(SIDE + 1, SIDE + 1), commands.spawn_empty().id());
    let mut storage = TileStorage::empty(size);
    let map = OpacityMap::from_fn(Bounds::from_size(size.x, size.y), |tile| {
        let position = TilePos::from(tile.as_uvec2());
        let floor = Color::hsl(38.0, 0.25, 0.7 + (tile.x * tile.y % 3) as f32 * 0.03);
        let color = TileColor(if is_wall(tile) { Color::hsl(222.0, 0.3, 0.38) } else { floor });
        let bundle = TileBundle { position, color, tilemap_id: TilemapId(tilemap), ..default() };
        storage.set(&position, commands.spawn(bundle).id());
        is_wall(tile)
    });
    commands.spawn((SightMap::new(map), LAYOUT, Ambience::new([105, 105, 120], 0)));
    commands.entity(tilemap).insert(TilemapBundle {
        size,
        storage,
        grid_size: TILE.into(),
        tile_size: TILE.into(),
        map_type: TilemapType::Isometric(IsoCoordSystem::Diamond),
        texture: TilemapTexture::Single(images.add(diamond())),
        ..default()
    });
}

fn light_lamps(mut commands: Commands) {
    let lamp = |tile: (i32, i32), colour @ [red, green, blue]: [u8; 3]| {
        let sprite = Sprite::from_color(Color::srgb_u8(red, green, blue), Vec2::new(9.0, 16.0));
        let transform = Transform::from_translation(LAYOUT.centre_of(tile).with_z(1.0));
        (LightSource(Light::new(Sight::new(7), colour)), sprite, transform)
    };
    commands.spawn_batch([
        lamp((5, 13), [255, 90, 20]),
        lamp((12, 19), [30, 110, 255]),
        lamp((19, 11), [40, 230, 90]),
    ]);
    commands.spawn((lamp((12, 12), [255, 230, 170]), Viewer::new(Sight::new(13), Team(0))));
    commands.spawn((
        Camera2d,
        FogCamera::default(),
        Transform::from_translation(LAYOUT.centre_of((12, 12))),
    ));
}

fn wander(time: Res<Time>, mut wanderer: Single<&mut Transform, With<Viewer>>) {
    let along = (time.elapsed_secs() * 0.6).sin() / 2.0 + 0.5;
    wanderer.translation =
        LAYOUT.centre_of((9, 12)).lerp(LAYOUT.centre_of((15, 12)), along).with_z(2.0);
}
