//! Other maps, and saved fog.

use bevy_app::PostUpdate;

use super::*;

#[test]
fn the_map_is_edited_and_replaced_and_fog_restored() {
    let mut app = app_on(corridor());
    let scout = spawn(&mut app, (viewer(3, RED), at(0)));
    app.update();
    let mut map = app.world_mut().resource_mut::<SightMap>();
    assert!(map.edit::<TerrainMap>(Bounds::ENDLESS).is_none());
    map.edit::<OpacityMap>(Bounds::around((1, 0), 0)).unwrap().set_opaque((1, 0), true);
    assert_eq!(frame(&mut app, RED), "VVee.....");
    let save = serde_json::to_string(&fogs(&mut app).get(RED).unwrap()).unwrap();

    insert(&mut app, scout, (viewer(1, RED), at(8)));
    app.insert_resource(SightMap::new(corridor()));
    assert_eq!(frame(&mut app, RED), ".......VV");

    fogs(&mut app).restore(RED, &serde_json::from_str(&save).unwrap());
    app.insert_resource(SightMap::new(corridor()));
    assert_eq!(frame(&mut app, RED), "eeee...VV");
}

/// An app whose scout has been at x = 0, and now is at x = 8.
fn travelled() -> App {
    let mut app = app_on(corridor());
    let scout = spawn(&mut app, (viewer(0, RED), at(0)));
    app.update();
    insert(&mut app, scout, at(8));
    assert_eq!(frame(&mut app, RED), "e.......V");
    app
}

fn explored_at(x: i32) -> FogOfWar {
    let mut fog = FogOfWar::new();
    fog.reveal_tiles([(x, 0)]);
    fog
}

#[test]
fn what_is_revealed_as_a_level_starts_is_kept() {
    let mut app = travelled();
    app.insert_resource(SightMap::new(corridor()));
    fogs(&mut app).reveal_tiles(RED, [(3, 0)]);
    assert_eq!(frame(&mut app, RED), "...e....V");
    app.insert_resource(SightMap::new(corridor()));
    assert_eq!(frame(&mut app, RED), "........V");
}

#[test]
fn restored_fog_waits_for_a_map_that_is_still_loading() {
    let mut app = travelled();
    app.world_mut().remove_resource::<SightMap>();
    fogs(&mut app).restore(RED, &explored_at(4));
    (0..3).for_each(|_| app.update());
    app.insert_resource(SightMap::new(corridor()));
    assert_eq!(frame(&mut app, RED), "....e...V");
}

#[test]
fn what_a_new_ally_tells_waits_for_the_map_too() {
    let mut app = travelled();
    app.world_mut().remove_resource::<SightMap>();
    fogs(&mut app).reveal_tiles(BLUE, [(4, 0)]);
    app.world_mut().resource_mut::<Alliances>().set(RED, BLUE, true);
    app.update();
    app.insert_resource(SightMap::new(corridor()));
    assert_eq!([RED, BLUE].map(|team| frame(&mut app, team)), ["....e...V"; 2]);
}

#[test]
fn fog_is_restored_between_the_plugins_steps() {
    let mut app = travelled();
    let restore = |mut fogs: ResMut<TeamFogs>| fogs.restore(RED, &explored_at(4));
    app.add_systems(PostUpdate, restore.after(FogSystems::Track).before(FogSystems::Update));
    assert!((0..2).all(|_| frame(&mut app, RED) == "....e...V"));
}

#[test]
fn a_level_is_put_away_and_comes_back() {
    let mut app = travelled();
    let map = app.world_mut().remove_resource::<SightMap>().unwrap();
    let known = std::mem::take(&mut *fogs(&mut app));
    app.insert_resource(SightMap::new(OpacityMap::from_fn(corridor().bounds(), |_| true)));
    let wide = spawn(&mut app, (viewer(2, RED), at(4)));
    assert_eq!(frame(&mut app, RED), "...VVV..V");

    app.insert_resource(map).insert_resource(known);
    assert_eq!(frame(&mut app, RED), "e.VVVVV.V");
    app.world_mut().despawn(wide);
    assert_eq!(frame(&mut app, RED), "e.eeeee.V");
}

#[test]
fn sightings_come_from_a_save_and_not_from_explored_ground() {
    let mut app = app_on(corridor());
    fogs(&mut app).restore(RED, &explored_at(4));
    let version_1 = r#"{"version":1,"sightings":[{"team":0,"tile":[4,0],"is_current":false}]}"#;
    let known = spawn(&mut app, (serde_json::from_str::<Spottable>(version_1).unwrap(), at(7)));
    let lurking = spawn(&mut app, (Spottable::default(), at(4)));
    app.update();
    let [known, lurking] = [known, lurking].map(|id| app.world().get::<Spottable>(id).unwrap());
    assert_eq!((known.last_seen_by(RED), lurking.last_seen_by(RED)), (Some(at(4).0), None));
    assert_eq!(copy(known).last_seen_by(RED), Some(IVec2::new(4, 0)));
}
