//! A dungeon under fog of war. Arrow keys walk, Space works a door beside you, and Tab switches
//! between what you see and what the guards see.

use std::time::Duration;

use bevy::{prelude::*, time::common_conditions::on_timer};
use bevy_gridsight::{ConeFollowsRotation, TileYAxis, prelude::*};

const DUNGEON: &str = "\
########################################
#.........#..............#.............#
#.$.......#...#......#...#......v...$..#
#.........#..............#.............#
#....#....#..>...........#...##...##...#
#.........+..............#...##...##...#
#.......@.#...#......#...#.............#
#.........#............................#
#..##.....#..............#.............#
#.........#..........$...#...##...##...#
#.........######..########...##...##...#
####..#####..............#.............#
#.........#..............#.............#
#.........#..#..#..#..#..#######+#######
#........................#.............#
#..>......#..............#..#.......#..#
#.........#..#..#..#..#..#.............#
#.....#...#..........<...........$.....#
#.$.......#..............#..#.......#..#
#.........#..............#.............#
########################################";

const TILE: f32 = 24.0;
const LAYOUT: GridLayout = GridLayout::new(Vec2::splat(TILE)).with_y_axis(TileYAxis::NegY);
const THIEVES: Team = Team(0);
const GUARDS: Team = Team(1);

#[derive(Component)]
struct Player;

#[derive(Component)]
struct Guard;

#[derive(Component)]
struct Door;

fn main() -> AppExit {
    let window = Window {
        title: "gridsight: arrows walk, Space works a door, Tab switches team".into(),
        resolution: (960, 504).into(),
        ..default()
    };
    App::new()
        .add_plugins(DefaultPlugins.set(WindowPlugin { primary_window: Some(window), ..default() }))
        .add_plugins(FogPlugin::default())
        .add_systems(Startup, build_dungeon)
        .add_systems(Update, (walk, work_doors, switch_team, raise_alarm))
        .add_systems(Update, patrol.run_if(on_timer(Duration::from_millis(450))))
        .run()
}

fn build_dungeon(mut commands: Commands) -> Result {
    let watch = Viewer::new(Sight::new(9).with_cone(Vec2::X, 70.0)?, GUARDS);
    let map = OpacityMap::from_text(DUNGEON, |tile, character| {
        let square = |colour: [u8; 3], size: f32, z: f32| {
            let sprite = Sprite::from_color(
                Color::srgb_u8(colour[0], colour[1], colour[2]),
                Vec2::splat(size),
            );
            (sprite, Transform::from_translation(LAYOUT.centre_of(tile).with_z(z)))
        };
        commands.spawn(square(
            if character == '#' { [90, 100, 135] } else { [205, 190, 150] },
            TILE - 1.0,
            0.0,
        ));
        match character {
            '@' => {
                _ = commands.spawn((
                    square([20, 140, 60], 16.0, 3.0),
                    Player,
                    Viewer::new(Sight::new(14), THIEVES),
                    UnderFog::LeaveMarker,
                ))
            }
            '+' => _ = commands.spawn((square([130, 70, 20], TILE, 1.0), Door, SightBlocker)),
            '$' => _ = commands.spawn((square([255, 170, 0], 12.0, 1.0), UnderFog::LeaveGhost)),
            '>' | '<' | 'v' => {
                let (sprite, transform) = square([200, 30, 30], 16.0, 2.0);
                let degrees: f32 = match character {
                    '>' => 0.0,
                    '<' => 180.0,
                    _ => -90.0,
                };
                let transform =
                    transform.with_rotation(Quat::from_rotation_z(degrees.to_radians()));
                let nose = (
                    Sprite::from_color(Color::WHITE, Vec2::splat(6.0)),
                    Transform::from_xyz(8.0, 0.0, 0.1),
                );
                commands.spawn((
                    sprite,
                    transform,
                    Guard,
                    watch,
                    ConeFollowsRotation,
                    UnderFog::LeaveMarker,
                    children![nose],
                ));
            }
            _ => {}
        }
        Some(character == '#')
    })?;
    let middle =
        LAYOUT.centre_of(map.bounds().min()).midpoint(LAYOUT.centre_of(map.bounds().max() - 1));
    commands.spawn((Camera2d, FogCamera::default(), Transform::from_translation(middle)));
    commands.spawn((SightMap::new(map), LAYOUT));
    Ok(())
}

/// Moves one tile unless a wall or a closed door is there.
fn try_step(transform: &mut Transform, direction: Vec3, vision: &Vision) -> bool {
    let target = transform.translation + direction.round() * TILE;
    let is_free =
        LAYOUT.tile_at(target).zip(vision.map()).is_some_and(|(tile, map)| !map.is_opaque(tile));
    if is_free {
        transform.translation = target;
    }
    is_free
}

fn walk(
    keys: Res<ButtonInput<KeyCode>>,
    vision: Vision,
    mut player: Single<&mut Transform, With<Player>>,
) {
    let arrows = [
        (KeyCode::ArrowLeft, Vec3::NEG_X),
        (KeyCode::ArrowRight, Vec3::X),
        (KeyCode::ArrowUp, Vec3::Y),
        (KeyCode::ArrowDown, Vec3::NEG_Y),
    ];
    for (_, direction) in arrows.into_iter().filter(|(key, _)| keys.just_pressed(*key)) {
        try_step(&mut player, direction, &vision);
    }
}

fn patrol(vision: Vision, mut guards: Query<&mut Transform, With<Guard>>) {
    for mut guard in &mut guards {
        let ahead = guard.rotation * Vec3::X;
        if !try_step(&mut guard, ahead, &vision) {
            guard.rotation =
                (Quat::from_rotation_z(-90_f32.to_radians()) * guard.rotation).normalize();
        }
    }
}

fn work_doors(
    mut commands: Commands,
    keys: Res<ButtonInput<KeyCode>>,
    player: Single<&Transform, With<Player>>,
    mut doors: Query<(Entity, &Transform, &mut Sprite, Has<SightBlocker>), With<Door>>,
) {
    for (door, transform, mut sprite, is_closed) in &mut doors {
        let distance = transform.translation.xy().distance(player.translation.xy()) / TILE;
        if keys.just_pressed(KeyCode::Space) && (0.5..1.5).contains(&distance) {
            sprite.color.set_alpha(if is_closed { 0.3 } else { 1.0 });
            if is_closed {
                commands.entity(door).remove::<SightBlocker>();
            } else {
                commands.entity(door).insert(SightBlocker);
            }
        }
    }
}

fn switch_team(keys: Res<ButtonInput<KeyCode>>, mut shown: ResMut<ShownTeam>) {
    if keys.just_pressed(KeyCode::Tab) {
        shown.0 = if shown.0 == THIEVES { GUARDS } else { THIEVES };
    }
}

fn raise_alarm(mut spotted: MessageReader<EntitySpotted>, player: Single<Entity, With<Player>>) {
    for sighting in
        spotted.read().filter(|sighting| sighting.team == GUARDS && sighting.entity == *player)
    {
        info!("A guard spots you at {}.", sighting.tile);
    }
}
