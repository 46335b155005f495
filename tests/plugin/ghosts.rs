//! Ghosts, and what the model does not tell apart: children, meshes, lifetimes and saves.

use std::time::Duration;

use bevy_camera::visibility::{InheritedVisibility, RenderLayers};
use bevy_mesh::Mesh3d;
use bevy_sprite::Sprite;
use bevy_time::TimeUpdateStrategy;
use bevy_transform::components::GlobalTransform;

use super::render::drawing_app;
use super::*;

fn markers(app: &mut App) -> Vec<LastSeenMarker> {
    app.update();
    app.world_mut().query::<&LastSeenMarker>().iter(app.world()).copied().collect()
}

#[test]
fn a_ghost_keeps_the_children_meshes_and_layers_that_were_seen() {
    #[derive(Component, Clone, Debug, PartialEq)]
    struct Banner(&'static str);
    let mut app = drawing_app(corridor());
    app.world_mut().resource_mut::<GhostLooks>().add::<Banner>();
    let scout = spawn(&mut app, (viewer(1, RED), at(4)));
    let keep = spawn(
        &mut app,
        (
            UnderFog::LeaveGhost,
            Footprint::new(2, 1),
            Sprite::default(),
            Transform::from_xyz(5.5, 0.5, 0.0),
        ),
    );
    let tower = spawn(
        &mut app,
        (
            Mesh3d::default(),
            RenderLayers::layer(3),
            Banner("old"),
            Transform::from_xyz(1.0, 0.0, 2.0),
            ChildOf(keep),
        ),
    );
    app.update();
    insert(&mut app, tower, Banner("seen"));
    app.update();

    insert(&mut app, scout, at(0));
    insert(&mut app, tower, Banner("unseen"));
    app.world_mut().despawn(keep);
    assert_eq!(markers(&mut app).len(), 1);
    let mut parts = app.world_mut().query_filtered::<(
        &Banner,
        &RenderLayers,
        &GlobalTransform,
        &InheritedVisibility,
        &Name,
    ), (With<Mesh3d>, With<FogEntity>)>();
    let (banner, layers, place, shown, _) = parts.single(app.world()).unwrap();
    assert_eq!(
        (banner, layers, place.translation(), shown.get()),
        (&Banner("seen"), &RenderLayers::layer(3), Vec3::new(6.5, 0.5, 2.0), true)
    );

    insert(&mut app, scout, at(7));
    assert_eq!(markers(&mut app), []);
}

#[test]
fn a_marker_has_a_lifetime_and_does_not_come_back_from_a_save_after_it() {
    let mut app = drawing_app(corridor());
    app.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(100)));
    spawn(&mut app, (viewer(1, RED), at(0)));
    let orc =
        spawn(&mut app, (UnderFog::LeaveMarker, MarkerLifetime(Duration::from_millis(250)), at(1)));
    app.update();
    insert(&mut app, orc, at(5));
    assert_eq!([(); 4].map(|()| markers(&mut app).len()), [1, 1, 1, 0]);

    let saved = postcard::to_allocvec(app.world().get::<Spottable>(orc).unwrap()).unwrap();
    let loaded = spawn(
        &mut app,
        (UnderFog::LeaveMarker, postcard::from_bytes::<Spottable>(&saved).unwrap(), at(5)),
    );
    assert_eq!(
        (markers(&mut app).len(), app.world().get::<Spottable>(loaded).unwrap().last_seen_by(RED)),
        (0, Some(at(1).0))
    );
}

#[test]
fn the_ghost_of_a_ruin_is_saved_by_itself() {
    let mut app = drawing_app(corridor());
    let scout = spawn(&mut app, (viewer(1, RED), at(4)));
    let keep = spawn(&mut app, (UnderFog::LeaveGhost, Footprint::new(2, 1), at(5)));
    app.update();
    insert(&mut app, scout, at(0));
    app.world_mut().despawn(keep);
    let saved = serde_json::to_string(&(markers(&mut app), fogs(&mut app).get(RED))).unwrap();

    let (ghosts, fog): (Vec<LastSeenMarker>, FogOfWar) = serde_json::from_str(&saved).unwrap();
    app.world_mut().remove_resource::<SightMap>();
    fogs(&mut app).restore(RED, &fog);
    spawn(&mut app, ghosts[0]);
    assert_eq!(markers(&mut app), ghosts);
    app.insert_resource(SightMap::new(corridor()));
    assert!((0..2).all(|_| markers(&mut app) == ghosts));
    app.world_mut().resource_mut::<Alliances>().set(RED, BLUE, true);
    assert!(markers(&mut app).iter().any(|marker| marker.team == BLUE));
    insert(&mut app, scout, at(7));
    assert_eq!(markers(&mut app), []);
}

#[test]
fn a_saved_ghost_beyond_every_map_just_goes() {
    let mut app = drawing_app(corridor());
    let saved = r#"{"version":2,"team":0,"tile":[2147483647,0],"corners":[[0,0],[0,0]],"has_looked_away":true,"time_left":null}"#;
    spawn(&mut app, serde_json::from_str::<LastSeenMarker>(saved).unwrap());
    assert_eq!(markers(&mut app), []);
}

#[test]
fn a_ghost_across_a_seam_comes_back_in_its_place() {
    let tiling = Tiling::SQUARE.wrapping(corridor().bounds(), Wrap::X).unwrap();
    let mut app = drawing_app(boxed(corridor().with_tiling(tiling).unwrap()));
    let scout = spawn(&mut app, (viewer(1, RED), at(1)));
    spawn(&mut app, (UnderFog::LeaveGhost, Footprint::new(2, 1), at(8)));
    app.update();
    insert(&mut app, scout, at(4));
    let ghosts = markers(&mut app);
    let saved = fogs(&mut app).get(RED).unwrap().clone();
    fogs(&mut app).restore(RED, &saved);
    assert_eq!((markers(&mut app), ghosts.len()), (ghosts, 1));
}

#[test]
fn a_ghosts_skin_has_joints_of_its_own_and_a_marker_has_no_mesh() {
    use bevy_mesh::skinning::SkinnedMesh;
    let mut app = drawing_app(corridor());
    let scout = spawn(&mut app, (viewer(1, RED), at(4)));
    for rule in [UnderFog::LeaveGhost, UnderFog::LeaveMarker] {
        let giant = spawn(&mut app, (rule, Mesh3d::default(), at(5)));
        let joints = vec![spawn(&mut app, (Transform::default(), ChildOf(giant)))];
        insert(&mut app, giant, SkinnedMesh { joints, ..Default::default() });
    }
    app.update();
    insert(&mut app, scout, at(0));
    assert_eq!(markers(&mut app).len(), 2);
    let mut meshes = app
        .world_mut()
        .query_filtered::<(&SkinnedMesh, &Children), (With<Mesh3d>, With<FogEntity>)>();
    let (skin, children) = meshes.single(app.world()).unwrap();
    assert_eq!(skin.joints, children[..]);
}

#[test]
fn a_ghost_keeps_its_morph_weights_range_and_shadow_settings() {
    use bevy_camera::visibility::VisibilityRange;
    use bevy_mesh::morph::{MeshMorphWeights, MorphWeights};
    /// Stands for Bevy's own, which is found by its name.
    #[derive(Component, bevy_reflect::Reflect)]
    #[reflect(Component)]
    struct NotShadowCaster;

    let mut app = drawing_app(corridor());
    app.register_type::<NotShadowCaster>();
    let scout = spawn(&mut app, (viewer(1, RED), at(4)));
    let weights = |weight| MorphWeights::new(vec![weight], None).unwrap();
    let gate = spawn(&mut app, (UnderFog::LeaveGhost, weights(0.0), at(5)));
    let range = VisibilityRange::abrupt(0.0, 30.0);
    let morph = MeshMorphWeights::Reference(gate);
    spawn(&mut app, (Mesh3d::default(), morph, range.clone(), NotShadowCaster, ChildOf(gate)));
    app.update();
    insert(&mut app, gate, weights(0.25));
    app.update();
    insert(&mut app, scout, at(0));
    insert(&mut app, gate, weights(1.0));
    assert_eq!(markers(&mut app).len(), 1);

    let mut meshes = app.world_mut().query_filtered::<
        (&MeshMorphWeights, &VisibilityRange),
        (With<FogEntity>, With<NotShadowCaster>),
    >();
    let (morph, copied_range) = meshes.single(app.world()).unwrap();
    assert!(
        matches!(morph, MeshMorphWeights::Value { weights } if weights == &[0.25]),
        "{morph:?}"
    );
    assert!(*copied_range == range);
}

#[test]
fn what_the_game_hides_with_a_huge_hierarchy_leaves_no_ghost() {
    use bevy_camera::visibility::Visibility;
    let mut app = drawing_app(corridor());
    let scout = spawn(&mut app, (viewer(1, RED), at(4)));
    let town = spawn(&mut app, Visibility::Inherited);
    spawn(&mut app, (UnderFog::LeaveGhost, Sprite::default(), at(5), ChildOf(town)));
    app.world_mut().spawn_batch((0..70_000).map(|_| ChildOf(town)));
    (0..2).for_each(|_| app.update());
    insert(&mut app, town, Visibility::Hidden);
    app.update();
    insert(&mut app, scout, at(0));
    assert_eq!(markers(&mut app), []);
}

#[test]
fn the_components_of_a_new_ghost_looks_are_watched_too() {
    #[derive(Component, Clone)]
    struct Banner;
    #[derive(Component, Clone, Debug, PartialEq)]
    struct Damage(u8);
    let mut app = drawing_app(corridor());
    app.world_mut().resource_mut::<GhostLooks>().add::<Banner>();
    let scout = spawn(&mut app, (viewer(1, RED), at(4)));
    let keep = spawn(&mut app, (UnderFog::LeaveGhost, Damage(0), at(5)));
    (0..2).for_each(|_| app.update());
    let mut looks = GhostLooks::default();
    looks.add::<Damage>();
    app.insert_resource(looks).update();
    insert(&mut app, keep, Damage(9));
    app.update();
    insert(&mut app, scout, at(0));
    app.update();
    let mut ghosts = app.world_mut().query_filtered::<&Damage, With<LastSeenMarker>>();
    assert_eq!(ghosts.single(app.world()).ok(), Some(&Damage(9)));
}

#[test]
fn a_copy_of_the_plugins_entities_does_not_stay() {
    let mut app = drawing_app(corridor());
    app.update();
    let ours = Vec::from_iter(
        app.world_mut().query_filtered::<Entity, (With<FogEntity>, With<Name>)>().iter(app.world()),
    );
    let from_snapshot = spawn(&mut app, (FogEntity::default(), Sprite::default()));
    app.update();
    assert!(
        app.world().get_entity(from_snapshot).is_err() && app.world().get_entity(ours[0]).is_ok()
    );
}
