//! What a ghost copies of its entity.

use bevy::camera::visibility::{RenderLayers, VisibilityRange};
use bevy::light::NotShadowCaster;
use bevy::mesh::skinning::SkinnedMesh;
use bevy_gridsight::{Cloaked, Footprint, GhostLooks};
use bevy_mesh::morph::{MeshMorphWeights, MorphWeights};

use crate::*;

#[derive(Component, Clone, Debug, PartialEq, Reflect)]
pub struct Banner(pub u8);

#[test]
fn a_ghost_keeps_the_children_meshes_and_layers_that_were_seen() {
    let (mut app, scout) = app_with_scout();
    let keep =
        spawn(&mut app, (UnderFog::LeaveGhost, Footprint::new(2, 1), painted(1), standing_at(5)));
    let tower = (
        Mesh3d::default(),
        Visibility::Inherited,
        RenderLayers::layer(3),
        Banner(0),
        Transform::from_xyz(1.0, 0.0, 2.0),
    );
    let tower = spawn(&mut app, (tower, ChildOf(keep)));
    (0..2).for_each(|_| app.update());
    app.world_mut().resource_mut::<GhostLooks>().add::<Banner>();
    app.update();
    insert(&mut app, tower, Banner(1));
    app.update();

    insert(&mut app, scout, at(0));
    insert(&mut app, tower, Banner(2));
    app.world_mut().despawn(keep);
    assert_eq!(markers(&mut app).len(), 1);
    let part = the_one::<Banner>(&mut app);
    let (banner, layers, place, shown) =
        part.components::<(&Banner, &RenderLayers, &GlobalTransform, &InheritedVisibility)>();
    assert_eq!(
        (banner, layers, place.translation(), shown.get()),
        (&Banner(1), &RenderLayers::layer(3), vec3(6.5, 0.5, 3.0), true)
    );

    insert(&mut app, scout, at(7));
    assert_eq!(markers(&mut app), []);
}

#[test]
fn every_change_of_a_still_building_in_sight_gets_into_its_ghost() {
    type Change = fn(&mut World, [Entity; 2]);
    let changes: [(Change, &[(i32, u8)]); 7] = [
        (|world, [_, roof]| *world.get_mut(roof).unwrap() = painted(3), &[(5, 1), (5, 3)]),
        (|world, [_, roof]| *world.get_mut(roof).unwrap() = Visibility::Hidden, &[(5, 1)]),
        (
            |world, [_, roof]| *world.get_mut(roof).unwrap() = Transform::from_xyz(2.0, 0.0, 0.0),
            &[(5, 1), (7, 2)],
        ),
        (|world, [_, roof]| _ = world.entity_mut(roof).remove::<Sprite>(), &[(5, 1)]),
        (
            |world, [_, roof]| _ = world.spawn((painted(4), ChildOf(roof))),
            &[(5, 1), (5, 2), (5, 4)],
        ),
        (|world, [hall, _]| *world.get_mut(hall).unwrap() = standing_at(3), &[(3, 1), (3, 2)]),
        (|world, [hall, _]| *world.get_mut(hall).unwrap() = UnderFog::Hide, &[]),
    ];
    for (change, expected) in changes {
        let (mut app, scout) = app_with_scout();
        let hall = spawn(&mut app, (UnderFog::LeaveGhost, painted(1), standing_at(5)));
        let roof = spawn(&mut app, (painted(2), ChildOf(hall)));
        (0..3).for_each(|_| app.update());
        change(app.world_mut(), [hall, roof]);
        glance(&mut app, scout);
        assert_eq!(picture(&mut app), expected);
    }
}

#[test]
fn a_ghost_shows_nothing_that_was_hidden() {
    let (mut app, scout) = app_with_scout();
    let keep = spawn(
        &mut app,
        (UnderFog::LeaveGhost, standing_at(5), children![(UnderFog::Hide, Cloaked, painted(1))]),
    );
    let curtain = spawn(&mut app, (Visibility::Inherited, Transform::IDENTITY));
    spawn(&mut app, (UnderFog::LeaveGhost, painted(2), at(5), ChildOf(curtain)));
    app.update();
    insert(&mut app, curtain, Visibility::Hidden);
    glance(&mut app, scout);
    assert!(markers(&mut app).iter().map(|ghost| ghost.entity).eq([keep]));
    assert_eq!(picture(&mut app), []);
}

#[test]
fn a_ghost_has_its_own_joints_morph_weights_range_and_shadow_settings() {
    let (mut app, scout) = app_with_scout();
    let weights = |weight| MorphWeights::new(vec![weight], None).unwrap();
    let giant = spawn(&mut app, (UnderFog::LeaveGhost, weights(0.25), standing_at(5)));
    let joints = vec![spawn(&mut app, (Transform::from_xyz(0.0, 9.0, 0.0), ChildOf(giant)))];
    let range = VisibilityRange::abrupt(0.0, 30.0);
    let skin = (SkinnedMesh { joints, ..default() }, MeshMorphWeights::Reference(giant));
    spawn(&mut app, (Mesh3d::default(), skin, range.clone(), NotShadowCaster, ChildOf(giant)));
    glance(&mut app, scout);
    app.world_mut().despawn(giant);

    for mut app in [saves::through_a_save(&mut app), app] {
        app.update();
        let mesh = the_one::<NotShadowCaster>(&mut app);
        let (skin, morph, copied_range) =
            mesh.components::<(&SkinnedMesh, &MeshMorphWeights, &VisibilityRange)>();
        assert!(
            matches!(morph, MeshMorphWeights::Value { weights } if weights == &[0.25]),
            "{morph:?}"
        );
        assert!(*copied_range == range);
        assert_eq!(
            mesh.world().get::<GlobalTransform>(skin.joints[0]).unwrap().translation().y,
            9.5
        );
    }
}

#[test]
fn a_ghost_keeps_its_material_as_it_was_seen_also_through_a_save() {
    let (mut app, scout) = app_with_scout();
    let green = StandardMaterial { cull_mode: None, ..Color::srgb(0.0, 1.0, 0.0).into() };
    let paint = app.world_mut().resource_mut::<Assets<StandardMaterial>>().add(green);
    let recolour = |app: &mut App, colour| {
        app.world_mut()
            .resource_mut::<Assets<StandardMaterial>>()
            .get_mut(&paint)
            .unwrap()
            .base_color = colour;
    };
    let tower =
        spawn(&mut app, (UnderFog::LeaveGhost, MeshMaterial3d(paint.clone()), standing_at(5)));
    (0..3).for_each(|_| app.update());
    recolour(&mut app, Color::WHITE);
    app.update();
    insert(&mut app, scout, at(0));
    recolour(&mut app, Color::BLACK);
    app.update();
    app.world_mut().despawn(tower);

    let worn = |app: &mut App| {
        app.update();
        let handle =
            the_one::<LastSeenMarker>(app).get::<MeshMaterial3d<StandardMaterial>>().unwrap().id();
        app.world().resource::<Assets<StandardMaterial>>().get(handle).unwrap().clone()
    };
    assert_eq!((worn(&mut app).base_color, worn(&mut app).cull_mode), (Color::WHITE, None));
    assert_eq!(worn(&mut saves::through_a_save(&mut app)).base_color, Color::WHITE);
}

#[test]
fn a_marker_has_the_sprites_of_its_children_half_transparent() {
    let (mut app, scout) = app_with_scout();
    let orc = spawn(&mut app, (UnderFog::LeaveMarker, standing_at(5), children![painted(7)]));
    glance(&mut app, scout);
    app.world_mut().despawn(orc);
    assert_eq!(picture(&mut app), [(5, 7)]);
    assert_eq!(the_one::<Sprite>(&mut app).get::<Sprite>().unwrap().color.alpha(), 0.5);
}
