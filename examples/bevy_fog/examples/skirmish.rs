//! Three armies on hills. High ground and flyers see far, the green ally shares its sight, red
//! buildings leave ghosts, and a purple spy shows only to the white detector. N switches night on and off.

use bevy::camera::{RenderTarget, ScalingMode};
use bevy::render::render_resource::TextureFormat;
use bevy::{core_pipeline::tonemapping::Tonemapping, mesh::VertexAttributeValues, prelude::*};
use bevy_gridsight::{Ambience, Cloaked, DarkRadius, Detector, Footprint, TileYAxis, prelude::*};

const SIDE: u32 = 80;
/// Steps of elevation to a unit of the world.
const STEPS: f32 = 16.0;
const BLUE: Team = Team(0);
const GREEN: Team = Team(1);
const RED: Team = Team(2);

/// Goes to and fro between two places.
#[derive(Component)]
struct March {
    ends: [Vec2; 2],
    altitude: f32,
}

fn main() -> AppExit {
    App::new()
        .add_plugins((DefaultPlugins, FogPlugin::default()))
        .insert_resource(ClearColor(Color::BLACK))
        .add_systems(Startup, (build_land, raise_armies, set_up_view, add_minimap))
        .add_systems(Update, (march, switch_night))
        .run()
}

fn ground(at: Vec2) -> Vec3 {
    let hills =
        (at.x * 0.16).sin() * (at.y * 0.19).cos() * 2.6 + (at.x * 0.07 + at.y * 0.11).sin() * 1.6;
    Vec3::new(at.x, hills.max(-1.2), at.y)
}

fn build_land(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let mut matt = |base_color| {
        MeshMaterial3d(materials.add(StandardMaterial {
            base_color,
            perceptual_roughness: 1.0,
            ..default()
        }))
    };
    let mut land =
        Plane3d::default().mesh().size(SIDE as f32, SIDE as f32).subdivisions(SIDE).build();
    let mut colours = Vec::new();
    if let Some(VertexAttributeValues::Float32x3(points)) =
        land.attribute_mut(Mesh::ATTRIBUTE_POSITION)
    {
        for point in points {
            *point = ground(Vec3::from(*point).xz() + SIDE as f32 / 2.0).into();
            let colour = Color::hsl(95.0 - point[1] * 14.0, 0.38, 0.42 + point[1] * 0.04);
            colours.push(colour.to_linear().to_f32_array());
        }
    }
    let land = land.with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, colours).with_computed_normals();
    commands.spawn((Mesh3d(meshes.add(land)), matt(Color::WHITE)));

    let rock = (Mesh3d(meshes.add(Sphere::new(0.8))), matt(Color::hsl(30.0, 0.05, 0.55)));
    let tree = (Mesh3d(meshes.add(Cone::new(0.9, 4.4))), matt(Color::hsl(140.0, 0.5, 0.24)));
    let mut map = TerrainMap::new(Bounds::from_size(SIDE, SIDE));
    for tile in map.bounds().tiles() {
        let at = ground(tile.as_vec2() + 0.5);
        let scatter = ((at.x * 127.1 + at.z * 311.7).sin() * 43_758.5).rem_euclid(211.0) as u32;
        let (is_rock, is_tree) =
            (scatter == 0, scatter > 175 && (at.x * 0.3).sin() * (at.z * 0.2).sin() > 0.45);
        map.set_elevation(tile, ((at.y + f32::from(is_rock)) * STEPS) as i16);
        map.set_haze(tile, if is_tree { 90 } else { 0 });
        if is_rock || is_tree {
            commands.spawn((
                if is_rock { &rock } else { &tree }.clone(),
                Transform::from_translation(at),
            ));
        }
    }

    let (mut fogs, mut alliances) = (TeamFogs::default(), Alliances::default());
    alliances.set(BLUE, GREEN, true);
    // The player knows the lie of the land.
    fogs.reveal_tiles(BLUE, bevy_gridsight::Circle::new((40, 48), 31).filled().flatten());
    let on_the_ground = GridLayout::default().with_y_axis(TileYAxis::PosZ);
    commands.spawn((
        SightMap::new(map),
        on_the_ground,
        fogs,
        alliances,
        Ambience::new([255; 3], 0),
    ));
}

fn raise_armies(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let [soldier, flyer, hall] = [
        Capsule3d::new(0.28, 0.7).into(),
        Torus::new(0.35, 0.9).into(),
        Mesh::from(Cuboid::new(3.0, 4.0, 3.0)),
    ]
    .map(|mesh: Mesh| Mesh3d(meshes.add(mesh)));
    let mut paint = |hue, lightness| MeshMaterial3d(materials.add(Color::hsl(hue, 0.9, lightness)));
    let [blue, green, red, purple] = [215.0, 160.0, 2.0, 285.0].map(|hue| paint(hue, 0.5));
    let eyes = |team, radius, height: f32| {
        let sight = Sight::new(radius)
            .with_height((height * STEPS) as u16)
            .with_target_height(STEPS as u16 / 2);
        (Viewer::new(sight, team), DarkRadius(3), UnderFog::Hide)
    };
    let march = |from: Vec2, way: Vec2, altitude| March { ends: [from, from + way], altitude };

    let armies = [
        (BLUE, &blue, vec2(16.0, 54.0), vec2(9.0, -8.0)),
        (GREEN, &green, vec2(52.0, 57.0), vec2(-3.0, -8.0)),
        (RED, &red, vec2(35.0, 29.0), vec2(-1.0, 4.0)),
    ];
    for (team, colour, camp, way) in armies {
        for place in Bounds::from_size(12, 8).tiles() {
            let from = camp + place.as_vec2() * 1.1;
            let mut unit = commands.spawn((
                soldier.clone(),
                colour.clone(),
                eyes(team, 10, 1.2),
                march(from, way, 0.6),
            ));
            if place % IVec2::new(11, 7) == IVec2::ZERO {
                unit.insert(LightSource(Light::new(Sight::new(7).with_height(40), [255, 170, 70])));
            }
        }
        for way in [way.perp(), way * vec2(1.0, 2.6)] {
            commands.spawn((
                flyer.clone(),
                colour.clone(),
                eyes(team, 10, 6.0),
                march(camp + 4.0, way, 6.0),
            ));
        }
    }
    for site in [vec2(23.5, 33.5), vec2(44.5, 45.5), vec2(56.5, 33.5)] {
        let at = Transform::from_translation(ground(site));
        commands.spawn((
            hall.clone(),
            red.clone(),
            at,
            Footprint::new(3, 3).centred(),
            UnderFog::LeaveGhost,
        ));
    }
    let [spy, detector] = [
        march(vec2(46.0, 44.0), vec2(-6.0, 8.0), 0.6),
        march(vec2(30.0, 60.0), vec2(8.0, -8.0), 4.0),
    ];
    commands.spawn((soldier, purple, eyes(RED, 8, 1.2), Cloaked, spy));
    commands.spawn((flyer, paint(0.0, 1.0), eyes(BLUE, 8, 4.0), Detector, detector));
}

fn set_up_view(mut commands: Commands) {
    let eye = Transform::from_xyz(40.0, 40.0, 82.0).looking_at(vec3(40.0, 0.0, 47.0), Vec3::Y);
    commands.spawn((Camera3d::default(), FogCamera::default(), Tonemapping::Linear, eye));
    let sun = DirectionalLight { illuminance: 4500.0, shadow_maps_enabled: true, ..default() };
    commands.spawn((sun, Transform::default().looking_to(vec3(-0.8, -1.0, -0.4), Vec3::Y)));
}

/// A second camera looks straight down, and draws into an image.
fn add_minimap(mut commands: Commands, mut images: ResMut<Assets<Image>>) {
    let image =
        images.add(Image::new_target_texture(170, 170, TextureFormat::Rgba8UnormSrgb, None));
    let side = SIDE as f32;
    let scaling_mode = ScalingMode::Fixed { width: side, height: side };
    commands.spawn((
        (Camera3d::default(), FogCamera::default(), Tonemapping::Linear),
        RenderTarget::from(image.clone()),
        Projection::from(OrthographicProjection {
            scaling_mode,
            ..OrthographicProjection::default_3d()
        }),
        Transform::from_xyz(side / 2.0, 50.0, side / 2.0).looking_to(Vec3::NEG_Y, Vec3::NEG_Z),
    ));
    let frame = Node {
        width: px(174),
        height: px(174),
        margin: px(14).all(),
        border: px(2).all(),
        ..default()
    };
    commands.spawn((frame, BorderColor::all(Color::WHITE), children![ImageNode::new(image)]));
}

fn march(time: Res<Time>, mut units: Query<(&March, &mut Transform)>) {
    let along = 0.5 + (time.elapsed_secs() * 0.4).cos() / 2.0;
    for (March { ends: [from, to], altitude }, mut transform) in &mut units {
        transform.translation = ground(from.lerp(*to, along)) + Vec3::Y * *altitude;
    }
}

fn switch_night(keys: Res<ButtonInput<KeyCode>>, mut ambience: Single<&mut Ambience>) {
    if keys.just_pressed(KeyCode::KeyN) {
        let (day, night) = (Ambience::new([255; 3], 0), Ambience::new([60, 65, 90], 90));
        **ambience = if **ambience == day { night } else { day };
    }
}
