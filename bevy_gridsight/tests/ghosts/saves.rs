//! Saving, loading and rolling back change nothing that is shown.

use std::collections::BTreeMap;

use bevy::ecs::entity::EntityHashMap;
use bevy::reflect::serde::TypedReflectDeserializer;
use bevy::world_serialization::{DynamicEntity, DynamicWorldBuilder, serde::WorldDeserializer};
use bevy_gridsight::{Ambience, FogEdges, FogSnapshot, LookKey, LookNeeded};
use serde::de::DeserializeSeed;

use crate::*;

/// A new app with only the saved `TeamFogs` of another, and no entity.
pub fn through_a_save(played: &mut App) -> App {
    let saved =
        serde_json::to_string(the_one::<SightMap>(played).get::<TeamFogs>().unwrap()).unwrap();
    let mut app = app_without_map(FogPlugin::default());
    app.register_type::<bevy::light::NotShadowCaster>();
    spawn(&mut app, (corridor(), serde_json::from_str::<TeamFogs>(&saved).unwrap()));
    app
}

/// The scout has seen two buildings and left. Since then one has been upgraded, and the other razed.
fn after_upgrade_and_raid() -> App {
    let (mut app, scout) = app_with_scout();
    let [hall, hut] = [(5, 1), (3, 2)].map(|(x, red)| {
        spawn(
            &mut app,
            (UnderFog::LeaveGhost, painted(red), standing_at(x), children![painted(red + 10)]),
        )
    });
    glance(&mut app, scout);
    insert(&mut app, hall, painted(99));
    app.world_mut().despawn(hut);
    assert_eq!(picture(&mut app), AS_SEEN);
    app
}

const AS_SEEN: [(i32, u8); 4] = [(3, 2), (3, 12), (5, 1), (5, 11)];
const AS_IT_IS: [(i32, u8); 2] = [(5, 11), (5, 99)];

#[test]
fn ghosts_look_as_they_did_after_any_number_of_saves() {
    let mut loaded = through_a_save(&mut after_upgrade_and_raid());
    assert_eq!(picture(&mut loaded), AS_SEEN);
    assert_eq!(picture(&mut through_a_save(&mut loaded)), AS_SEEN);
}

#[test]
fn a_rollback_brings_ghosts_back() {
    let mut app = after_upgrade_and_raid();
    let before = the_one::<SightMap>(&mut app).get::<TeamFogs>().unwrap().clone();
    the_one::<Viewer>(&mut app).insert(at(4));
    assert_eq!(picture(&mut app), AS_IT_IS);
    the_one::<Viewer>(&mut app).insert(at(0));
    the_one::<SightMap>(&mut app).insert(before);
    assert_eq!([(); 2].map(|()| picture(&mut app)), [AS_SEEN; 2]);
}

#[test]
fn bevys_own_world_save_brings_back_the_fog_and_the_ghosts() {
    let register = |app: &mut App| {
        _ = app.register_type::<(Transform, Visibility, ChildOf, Children, Sprite)>()
    };
    let mut played = after_upgrade_and_raid();
    register(&mut played);
    let entities = Vec::from_iter(played.world_mut().query::<Entity>().iter(played.world()));
    let registry = played.world().resource::<AppTypeRegistry>().read();
    let world = DynamicWorldBuilder::from_world(played.world(), &registry)
        .deny_component::<bevy::camera::visibility::VisibilityClass>();
    let text = world.extract_entities(entities.into_iter()).build().serialize(&registry).unwrap();

    let mut app = app_without_map(FogPlugin::default());
    register(&mut app);
    let (registry, mut assets) = (
        app.world().resource::<AppTypeRegistry>().clone(),
        app.world().resource::<AssetServer>().clone(),
    );
    let reader = WorldDeserializer { type_registry: &registry.read(), load_from_path: &mut assets };
    let world = reader.deserialize(&mut ron::Deserializer::from_str(&text).unwrap()).unwrap();
    world.write_to_world(app.world_mut(), &mut EntityHashMap::new()).unwrap();
    assert_eq!(picture(&mut app), [], "without its map");

    the_one::<TeamFogs>(&mut app).insert(corridor());
    assert_eq!([(); 2].map(|()| picture(&mut app)), [AS_SEEN; 2]);
    assert_eq!(
        the_one::<SightMap>(&mut app).get::<TeamFogs>().unwrap().state(RED, (4, 0)),
        FogState::Explored
    );
    the_one::<Viewer>(&mut app).insert(at(4));
    assert_eq!(picture(&mut app), AS_IT_IS);
}

#[test]
fn an_asset_is_saved_by_its_path_and_a_generated_one_is_asked_for_by_its_key() {
    let (mut played, scout) = app_with_scout();
    let image = played.world().resource::<AssetServer>().load("towers/stone.png");
    let mesh = Mesh3d(played.world_mut().resource_mut::<Assets<Mesh>>().add(Cuboid::default()));
    let tower = (UnderFog::LeaveGhost, Sprite::from_image(image), standing_at(5));
    spawn(&mut played, (tower, children![(mesh, Visibility::Inherited, LookKey("roof".into()))]));
    glance(&mut played, scout);

    let mut app = through_a_save(&mut played);
    app.add_observer(|needed: On<LookNeeded>, mut commands: Commands| {
        _ = commands.entity(needed.entity).insert(looks::Banner(needed.key.len() as u8))
    });
    app.update();
    let path = the_one::<Sprite>(&mut app).get::<Sprite>().unwrap().image.path().cloned();
    assert_eq!(path, Some("towers/stone.png".into()));
    assert_eq!(the_one::<Mesh3d>(&mut app).get(), Some(&looks::Banner(4)));
}

#[test]
fn a_building_that_is_streamed_out_and_in_keeps_its_one_ghost() {
    let (mut app, scout) = app_with_scout();
    let tower = spawn(&mut app, (UnderFog::LeaveGhost, painted(1), standing_at(5)));
    glance(&mut app, scout);
    let kept = serde_json::to_string(app.world().get::<Spottable>(tower).unwrap()).unwrap();
    app.world_mut().despawn(tower);
    assert_eq!(picture(&mut app), [(5, 1)]);

    let tower = spawn(
        &mut app,
        (
            serde_json::from_str::<Spottable>(&kept).unwrap(),
            UnderFog::LeaveGhost,
            painted(2),
            standing_at(9),
        ),
    );
    assert_eq!((picture(&mut app), markers(&mut app)[0].entity), (vec![(5, 1)], tower));
    insert(&mut app, scout, at(8));
    assert_eq!(picture(&mut app), [(9, 2)]);
}

// In the fixtures of version 3, red and blue have seen a tower, a hut, an orc and a chest in the tiles 9, 7, 6 and 5, and
// the hut has been razed since.

type OldParts =
    (FogSnapshot, Team, FogOfWar, Alliances, [Spottable; 4], Spottable, Vec<LastSeenMarker>);

fn old_parts() -> OldParts {
    serde_json::from_str(include_str!("../../../tests/fixtures/save-v3-plugin-parts.json")).unwrap()
}

/// The tower and the orc, which has walked on since.
fn spawn_old_units(app: &mut App, [tower, orc, ..]: [Spottable; 4]) {
    spawn(app, (tower, UnderFog::LeaveGhost, painted(1), standing_at(9)));
    spawn(app, (orc, UnderFog::LeaveMarker, painted(2), standing_at(12)));
}

#[test]
fn the_ghosts_of_an_old_snapshot_look_as_their_entities_do() {
    let (snapshot, .., units, _, _) = old_parts();
    let mut app = app_without_map(FogPlugin::default());
    spawn(&mut app, (corridor(), TeamFogs::from(snapshot)));
    spawn_old_units(&mut app, units);
    // The game that wrote it drew everything at the origin.
    assert_eq!(picture(&mut app), [(0, 1), (0, 2)]);
    let mut tiles = Vec::from_iter(
        markers(&mut app).iter().filter(|marker| marker.team == RED).map(|marker| marker.tile.x),
    );
    tiles.sort_unstable();
    assert_eq!(tiles, [6, 7, 9]);
}

#[test]
fn an_old_fog_its_spottables_and_the_marker_of_a_ruin_open_one_by_one() {
    let (_, team, fog, _, units, _, saved_markers) = old_parts();
    let (mut app, mut fogs) = (app_without_map(FogPlugin::default()), TeamFogs::default());
    fogs.restore(team, &fog);
    spawn(&mut app, (corridor(), fogs));
    spawn_old_units(&mut app, units);
    spawn(&mut app, (saved_markers[1], painted(3), standing_at(7)));
    let expected = [(6, 2), (7, 3), (9, 1)];
    assert_eq!([(); 2].map(|()| picture(&mut app)), [expected; 2]);
    assert_eq!(picture(&mut through_a_save(&mut app)), expected);
    spawn(&mut app, (viewer(0, RED), at(7)));
    assert_eq!(picture(&mut app), [(6, 2), (9, 1)]);
}

#[test]
fn an_old_world_opens_with_the_types_that_are_gone() {
    let saved: BTreeMap<u64, BTreeMap<String, serde_json::Value>> =
        serde_json::from_str(include_str!("../../../tests/fixtures/save-v3-world.json")).unwrap();
    let mut app = app_without_map(FogPlugin::default());
    let (registry, mut world) =
        (app.world().resource::<AppTypeRegistry>().clone(), DynamicWorld::default());
    for (entity, values) in saved {
        let (registry, mut components) = (registry.read(), Vec::new());
        for (path, value) in values {
            let kind = registry.get_with_type_path(&path).expect(&path);
            let list = if kind.contains::<ReflectResource>() {
                &mut world.resources
            } else {
                &mut components
            };
            list.push(
                TypedReflectDeserializer::new(kind, &registry).deserialize(value).expect(&path),
            );
        }
        world.entities.push(DynamicEntity { entity: Entity::from_bits(entity), components });
    }
    world.write_to_world(app.world_mut(), &mut EntityHashMap::new()).unwrap();
    // That release left the fog out of a world, so a game saved it beside.
    let (_, _, fog, ..) = old_parts();
    let mut fogs = TeamFogs::default();
    [RED, BLUE].into_iter().for_each(|team| fogs.restore(team, &fog));
    spawn(&mut app, (corridor(), fogs, GridLayout::new(Vec2::splat(32.0))));
    app.update();

    let mut ghosts =
        Vec::from_iter(markers(&mut app).iter().map(|marker| (marker.team, marker.tile.x)));
    ghosts.sort_unstable();
    assert_eq!(ghosts, [RED, BLUE].map(|team| [5, 6, 7, 9].map(|x| (team, x))).concat());
    assert_eq!(app.world_mut().query::<&FogEntity>().iter(app.world()).len(), ghosts.len());
    assert_eq!(app.world().resource::<FogLook>().edges, FogEdges::Soft);
    let map = the_one::<SightMap>(&mut app);
    assert_eq!(
        (map.get(), map.get()),
        (Some(&GridLayout::default()), Some(&Ambience::new([0, 0, 20], 30)))
    );
    assert!(map.get::<Alliances>().unwrap().are_allied(RED, BLUE));
}

#[test]
fn the_fog_camera_of_an_old_world_is_still_one() {
    let mut app = app_without_map(FogPlugin::default());
    let registry = app.world().resource::<AppTypeRegistry>().clone();
    let old = {
        let registry = registry.read();
        let kind = registry.get_with_type_path("gridsight_3d::FogCamera").unwrap();
        TypedReflectDeserializer::new(kind, &registry)
            .deserialize(&mut ron::Deserializer::from_str("()").unwrap())
            .unwrap()
    };
    let entities = vec![DynamicEntity { entity: Entity::from_bits(7), components: vec![old] }];
    DynamicWorld { entities, ..default() }
        .write_to_world(app.world_mut(), &mut EntityHashMap::new())
        .unwrap();
    app.update();
    assert_eq!(the_one::<Camera>(&mut app).get(), Some(&FogCamera::default()));
}

#[test]
fn the_stand_in_for_a_fogged_material_has_the_path_that_bevy_gave_that() {
    use bevy::pbr::{ExtendedMaterial, MaterialExtension};
    #[derive(Asset, bevy::render::render_resource::AsBindGroup, Clone, Reflect)]
    #[type_path = "gridsight_3d::materials::twin"]
    struct Fog {}
    impl MaterialExtension for Fog {}

    let app = app_without_map(FogPlugin::default());
    let path = MeshMaterial3d::<ExtendedMaterial<StandardMaterial, Fog>>::type_path();
    assert!(
        app.world().resource::<AppTypeRegistry>().read().get_with_type_path(path).is_some(),
        "{path}"
    );
}

/// It must open in every release: never rewrite it. Red has seen a tower with a flag and a green material in tile 5, which is gone since.
#[test]
fn the_ghosts_of_version_4_open() {
    let json = include_str!("../../../tests/fixtures/save-v4-plugin.json");
    let (fogs, scout): (TeamFogs, Spottable) = serde_json::from_str(json).unwrap();
    let mut app = app_without_map(FogPlugin::default());
    spawn(&mut app, (corridor(), fogs));
    spawn(&mut app, (viewer(1, RED), at(0), scout));
    assert_eq!(picture(&mut app), [(5, 1), (5, 2)]);
    let paint =
        the_one::<LastSeenMarker>(&mut app).get::<MeshMaterial3d<StandardMaterial>>().unwrap().id();
    let paint = app.world().resource::<Assets<StandardMaterial>>().get(paint).unwrap();
    assert_eq!(paint.base_color, Color::srgb(0.0, 1.0, 0.0));
}
