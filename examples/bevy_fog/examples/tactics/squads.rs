//! The soldiers, their orders, and the preview of a path.

use bevy::camera::visibility::RenderLayers;
use bevy::input::mouse::AccumulatedMouseScroll;
use bevy::light::NotShadowCaster;
use bevy::prelude::*;
use bevy_gridsight::prelude::*;

use crate::town::{BOUNDS, LAYOUT};

/// The render layer of the first team's preview. That of the second follows.
pub const PREVIEW_LAYER: usize = 1;

const TILES_A_SECOND: f32 = 4.0;

#[derive(Clone, Copy)]
pub struct Side {
    pub team: Team,
    pub name: &'static str,
    pub colour: Color,
    pub squad: [IVec3; 2],
    pub looks_at: Vec3,
    first_goal: IVec3,
}

pub const SIDES: [Side; 2] = [
    Side {
        team: Team(0),
        name: "Blue squad",
        colour: Color::hsl(208.0, 0.95, 0.58),
        squad: [ivec3(7, 4, 1), ivec3(8, 9, 0)],
        looks_at: vec3(7.5, 0.0, 7.0),
        first_goal: ivec3(10, 12, 0),
    },
    Side {
        team: Team(1),
        name: "Red squad",
        colour: Color::hsl(4.0, 0.9, 0.58),
        squad: [ivec3(14, 9, 0), ivec3(19, 5, 0)],
        looks_at: vec3(18.5, 0.0, 10.0),
        first_goal: ivec3(19, 16, 0),
    },
];

#[derive(Component, Default)]
pub struct Soldier {
    /// The cells still to walk to, with the next one last.
    route: Vec<IVec3>,
}

/// Goes on the camera of a team.
#[derive(Component)]
pub struct Commander {
    side: Side,
    selected: usize,
    goal: IVec3,
    /// From the selected soldier to the goal.
    path: Vec<IVec3>,
}

impl Commander {
    pub const fn new(side: Side) -> Self {
        Self { side, selected: 0, goal: side.first_goal, path: Vec::new() }
    }
}

/// One dot of a team's preview, by its place in the path.
#[derive(Component)]
pub struct Dot(Team, usize);

pub fn muster(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let [body, head, rifle, dot] = [
        Mesh::from(Capsule3d::new(0.24, 0.34)).translated_by(Vec3::Y * 0.42),
        Mesh::from(Sphere::new(0.18)).translated_by(Vec3::Y * 0.94),
        Mesh::from(Cuboid::new(0.09, 0.09, 0.6)).translated_by(vec3(0.2, 0.6, -0.2)),
        Cylinder::new(0.13, 0.02).into(),
    ]
    .map(|mesh| Mesh3d(meshes.add(mesh)));
    let mut paint = |material: StandardMaterial| MeshMaterial3d(materials.add(material));
    let [skin, steel] = [Color::hsl(30.0, 0.6, 0.75), Color::hsl(0.0, 0.0, 0.12)]
        .map(|colour| paint(colour.into()));

    for (layer, Side { team, colour, squad, .. }) in (PREVIEW_LAYER..).zip(SIDES) {
        let uniform = paint(colour.into());
        for cell in squad {
            commands.spawn((
                (
                    Soldier::default(),
                    Viewer::new(Sight::new(11).with_height(17), team),
                    UnderFog::Hide,
                ),
                (Transform::from_translation(LAYOUT.centre_of_3d(cell)), Storey(cell.z)),
                (body.clone(), uniform.clone()),
                children![(head.clone(), skin.clone()), (rifle.clone(), steel.clone())],
            ));
        }
        let glow = paint(StandardMaterial { unlit: true, ..colour.lighter(0.15).into() });
        for index in 0..80 {
            commands.spawn((
                Dot(team, index),
                dot.clone(),
                glow.clone(),
                RenderLayers::layer(layer),
                NotShadowCaster,
            ));
        }
    }
}

pub fn command(
    window: Single<&Window>,
    (keys, buttons): (Res<ButtonInput<KeyCode>>, Res<ButtonInput<MouseButton>>),
    wheel: Res<AccumulatedMouseScroll>,
    mut cameras: Query<(&mut Commander, &mut FogCamera, &Camera, &GlobalTransform)>,
    mut soldiers: Query<(Entity, &mut Soldier, &Viewer, Ref<Storey>)>,
    vision: Vision,
) {
    for (mut commander, mut fog, camera, place) in &mut cameras {
        let is_in_half = |&cursor: &Vec2| {
            camera.logical_viewport_rect().is_some_and(|half| half.contains(cursor))
        };
        let cursor = window.cursor_position().filter(is_in_half);
        let selects_next = cursor.is_some() && keys.just_pressed(KeyCode::Tab);
        commander.selected += usize::from(selects_next);

        let Side { team, squad, .. } = commander.side;
        let mut own = soldiers.iter_mut().filter(|(_, _, viewer, _)| viewer.team == team);
        let Some((entity, mut soldier, _, storey)) = own.nth(commander.selected % squad.len())
        else {
            continue;
        };
        let mut cut =
            fog.storey.filter(|_| !selects_next && !storey.is_changed()).unwrap_or(storey.0);
        if cursor.is_some() && wheel.delta.y != 0.0 {
            cut = (cut + wheel.delta.y.signum() as i32).clamp(0, 2);
        }
        fog.storey = Some(cut);

        // The route is planned on the map as the team knows it, so it gives no secret away.
        let Some((on, from)) = vision.on(entity).zip(vision.cell_of(entity)) else { continue };
        let known = on.known_map_3d(team);
        if let Some(ray) = cursor.and_then(|cursor| camera.viewport_to_world(place, cursor).ok()) {
            let cell_on = |z| {
                let floor = ray.plane_intersection_point(
                    LAYOUT.centre_of_3d((0, 0, z)),
                    InfinitePlane3d::new(Vec3::Y),
                )?;
                Some(LAYOUT.tile_at(floor)?.extend(z))
            };
            let is_floor = |&cell: &IVec3| {
                cell.z == 0 || (BOUNDS.contains(cell.truncate()) && known.has_floor(cell))
            };
            commander.goal =
                (0..=cut).rev().filter_map(cell_on).find(is_floor).unwrap_or(commander.goal);
        }
        let path = movement().find_path_3d(&known, from, Goal::new(commander.goal).or_nearest());
        commander.path = path.map(|path| path.tiles().to_vec()).unwrap_or_default();
        if cursor.is_some() && buttons.just_pressed(MouseButton::Left) {
            soldier.route = commander.path.iter().rev().copied().collect();
        }
        // He stops when he finds that his way is barred.
        if let Some(&next) = soldier.route.last()
            && movement()
                .find_path_3d(&known, from, next)
                .map_or(true, |step| step.tiles().len() > 3)
        {
            soldier.route = vec![from];
        }
    }
}

fn movement() -> Movement {
    Movement::new(Diagonals::IfBothSidesFree).with_step_costs(2, 3).with_max_climb(0)
}

pub fn walk(time: Res<Time>, mut soldiers: Query<(&mut Soldier, &mut Transform, &mut Storey)>) {
    for (mut soldier, mut place, mut storey) in &mut soldiers {
        let Some(next) = soldier.route.last().map(|&cell| LAYOUT.centre_of_3d(cell)) else {
            continue;
        };
        if let Ok(ahead) = Dir3::new((next - place.translation).with_y(0.0)) {
            place.look_to(ahead, Vec3::Y);
        }
        place.translation =
            place.translation.move_towards(next, TILES_A_SECOND * time.delta_secs());
        storey.set_if_neq(Storey((place.translation.y / LAYOUT.storey_height + 0.05) as i32));
        if place.translation == next {
            soldier.route.pop();
        }
    }
}

pub fn preview(
    commanders: Query<&Commander>,
    mut dots: Query<(&Dot, &mut Transform, &mut Visibility)>,
) {
    for (&Dot(team, index), mut place, mut visibility) in &mut dots {
        let Some(commander) = commanders.iter().find(|commander| commander.side.team == team)
        else {
            continue;
        };
        let cell = commander.path.get(index).filter(|_| index > 0);
        visibility.set_if_neq(if cell.is_some() {
            Visibility::Inherited
        } else {
            Visibility::Hidden
        });
        if let Some(&cell) = cell {
            let size = if index + 1 == commander.path.len() { 2.6 } else { 1.0 };
            *place = Transform::from_translation(LAYOUT.centre_of_3d(cell))
                .with_scale(Vec3::splat(size));
        }
    }
}
