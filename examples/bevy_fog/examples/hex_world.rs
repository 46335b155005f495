//! A hex world that wraps from east to west. Scouts sail round it; mountains hide what lies behind
//! them, and woods thin the view. The camera follows one of them across the seam.

use std::time::Duration;

use bevy::{prelude::*, time::common_conditions::on_timer};
use bevy_gridsight::{TileShape, prelude::*};

const WORLD: IVec2 = IVec2::new(36, 20);
const HEX: Vec2 = Vec2::new(36.0, 41.6);
const LAYOUT: GridLayout = GridLayout::new(HEX).with_shape(TileShape::Hex(HexLayout::OddRows));
const LAP: f32 = WORLD.x as f32 * HEX.x;

#[derive(Component)]
struct Flagship;

fn main() -> AppExit {
    App::new()
        .add_plugins((DefaultPlugins, FogPlugin::default()))
        .insert_resource(ClearColor(Color::BLACK))
        .add_systems(Startup, build_world)
        .add_systems(Update, (travel.run_if(on_timer(Duration::from_millis(400))), follow).chain())
        .run()
}

/// Rolling land that meets itself at the seam.
fn land(tile: IVec2) -> f32 {
    let (around, y) = (tile.x as f32 / WORLD.x as f32 * std::f32::consts::TAU, tile.y as f32);
    (around * 3.0 + y * 0.3).sin() * (y * 0.45).cos() + 0.5 * (around * 7.0 - y * 0.9).sin()
}

fn build_world(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<ColorMaterial>>,
) -> Result {
    let bounds = Bounds::new(IVec2::ZERO, WORLD);
    let mut map = TerrainMap::new(bounds);
    map.set_tiling(Tiling::hex(HexLayout::OddRows).wrapping(bounds, Wrap::X)?)?;

    let mut look = |mesh: Mesh, [red, green, blue]: [u8; 3]| {
        (Mesh2d(meshes.add(mesh)), MeshMaterial2d(materials.add(Color::srgb_u8(red, green, blue))))
    };
    let [sea, sand, grass, wood, rock] =
        [[58, 124, 180], [222, 204, 144], [126, 178, 88], [78, 138, 74], [150, 142, 132]]
            .map(|colour| look(RegularPolygon::new(HEX.y / 2.0 - 0.7, 6).into(), colour));
    let tree = look(RegularPolygon::new(9.0, 3).into(), [30, 84, 48]);
    let peak = look(RegularPolygon::new(15.0, 3).into(), [240, 240, 245]);
    let scout = look(Circle::new(11.0).into(), [225, 55, 45]);

    for tile in bounds.tiles() {
        let (ground, feature) = match land(tile) {
            ..-0.25 => (&sea, None),
            ..0.0 => (&sand, None),
            ..0.5 => (&grass, None),
            ..0.95 => (&wood, Some(&tree)),
            _ => (&rock, Some(&peak)),
        };
        map.set_haze(tile, if ground == &wood { 110 } else { 0 });
        map.set_opaque(tile, ground == &rock);
        // The fog repeats by itself; the land is drawn once more on each side.
        for lap in [-LAP, 0.0, LAP] {
            let at = LAYOUT.centre_of(tile) + Vec3::X * lap;
            for (z, look) in [Some(ground), feature].into_iter().flatten().enumerate() {
                commands.spawn((look.clone(), Transform::from_translation(at.with_z(z as f32))));
            }
        }
    }
    commands.spawn((SightMap::new(map), LAYOUT));

    let scout =
        |x, y| (Viewer::new(Sight::new(5), Team(0)), TilePosition(IVec2::new(x, y)), scout.clone());
    commands.spawn((scout(26, 10), Flagship));
    commands.spawn_batch([scout(16, 4), scout(33, 16)]);
    commands.spawn((Camera2d, FogCamera::default()));
    Ok(())
}

fn travel(mut scouts: Query<&mut TilePosition>) {
    for mut scout in &mut scouts {
        scout.0.x = (scout.0.x + 1) % WORLD.x;
    }
}

/// Draws each scout in the lap that is nearest to the camera.
fn follow(
    flagship: Single<&TilePosition, With<Flagship>>,
    mut camera: Single<&mut Transform, With<Camera>>,
    mut scouts: Query<(&TilePosition, &mut Transform), Without<Camera>>,
) {
    camera.translation = LAYOUT.centre_of(flagship.0);
    for (tile, mut transform) in &mut scouts {
        let at = LAYOUT.centre_of(tile.0).with_z(2.0);
        transform.translation = at + Vec3::X * LAP * ((camera.translation.x - at.x) / LAP).round();
    }
}
