//! The fixtures of format version 3. They must open in every release: never rewrite them.

use gridsight::*;
use serde::{Serialize, de::DeserializeOwned};

/// One of everything that version 3 added outside the plugin.
type StoreySave =
    (TerrainMap, Fov, [FogDelta; 2], TerrainMap3d, FogOfWar3d, Lighting3d, ViewerId, LightId);

/// Both forms of a fixture, each of which is written back just as it was read.
fn open<T: Serialize + DeserializeOwned>(json: &str, compact: &[u8]) -> [T; 2] {
    let saves: [T; 2] =
        [serde_json::from_str(json).unwrap(), postcard::from_bytes(compact).unwrap()];
    for save in &saves {
        assert_eq!(serde_json::to_string(save).unwrap(), json.trim_end());
        assert_eq!(postcard::to_allocvec(save).unwrap(), compact);
    }
    saves
}

fn storey_game() -> StoreySave {
    let mut street = TerrainMap::new(Bounds::new((-2, 0), (5, 1)));
    street.set_haze((1, 0), 200);
    street.set_haze_height((1, 0), 30);
    let fov = [(-70, 3), (-1, 0), (0, 0), (64, 0)].into_iter().map(IVec2::from).collect();

    let mut fog = FogOfWar::new();
    let scout = fog.add_viewer((-2, 0), Sight::new(1));
    fog.update(&street);
    let first = fog.full_delta();
    fog.move_viewer(scout, (3, 0));
    fog.update(&street);
    let deltas = [first, fog.delta().unwrap()];

    let mut house = TerrainMap3d::from_storeys([street.clone(), street.clone()], -1, 30).unwrap();
    (-1..5).for_each(|x| house.set_floor((x, 0, 0), true));
    let (mut fog, mut lighting) = (FogOfWar3d::new(), Lighting3d::new());
    let torch = lighting.add_light((-2, 0, 0), Light::new(Sight::new(1), [200, 90, 0]));
    let guard = fog.add_viewer((0, 0, -1), Sight::new(4));
    fog.set_dark_radius(guard, Some(0));
    lighting.update(&house);
    fog.update_lit(&house, &lighting);
    (street, fov, deltas, house, fog, lighting, guard, torch)
}

#[test]
fn haze_heights_views_deltas_and_storeys_open() {
    let (json, compact) =
        (include_str!("fixtures/save-v3.json"), include_bytes!("fixtures/save-v3.postcard"));
    for save in open::<StoreySave>(json, compact) {
        let (street, fov, deltas, house, mut fog, mut lighting, guard, torch) = save;
        let made = storey_game();
        assert_eq!(
            (&street, &fov, &house, &fog, &lighting),
            (&made.0, &made.1, &made.3, &made.4, &made.5)
        );
        assert_eq!((street.haze_height((1, 0)), fov.len()), (30, 4));

        let mut client = FogOfWar::new();
        deltas.iter().for_each(|delta| client.apply(delta).unwrap());
        let states = [-2, 0, 4].map(|x| client.state((x, 0)));
        assert_eq!(states, [FogState::Explored, FogState::Unseen, FogState::Visible]);

        assert_eq!(fog.state((-2, 0, -1)), FogState::Visible);
        assert!(lighting.remove_light(torch) && fog.move_viewer(guard, (4, 0, -1)));
        lighting.update(&house);
        fog.update_lit(&house, &lighting);
        assert!(fog.visible().eq([IVec3::new(4, 0, -1)]));
    }
}

#[cfg(feature = "bevy_render")]
mod plugin {
    use bevy_app::App;
    use gridsight::*;

    /// The snapshot, the alliances and a tower's `Spottable`.
    type PluginSave = (FogSnapshot, Alliances, Spottable);

    const RED: Team = Team(0);
    const BLUE: Team = Team(1);

    fn at(x: i32) -> TilePosition {
        TilePosition(IVec2::new(x, 0))
    }

    /// Red shares its sight with blue. Its scout has seen a tower in tile 5 and a hut in tile 7, and has gone
    /// back to tile 0. The hut has been razed since.
    #[test]
    fn a_snapshot_one_way_sharing_and_a_sighting_open() {
        let json = include_str!("fixtures/save-v3-plugin.json");
        let compact = include_bytes!("fixtures/save-v3-plugin.postcard");
        for (snapshot, alliances, spottable) in super::open::<PluginSave>(json, compact) {
            assert!(alliances.shares_sight(RED, BLUE) && !alliances.shares_sight(BLUE, RED));
            assert_eq!(spottable.last_seen_by(BLUE), Some(at(5).0));

            let mut app = App::new();
            let map = OpacityMap::new(Bounds::from_size(9, 1));
            app.add_plugins(FogPlugin::default()).insert_resource(SightMap::new(map));
            app.world_mut().spawn((Viewer::new(Sight::new(1), RED), at(0)));
            let tower = app.world_mut().spawn((UnderFog::LeaveGhost, spottable, at(5))).id();
            snapshot.rewind(app.world_mut());
            app.update();

            let world = app.world_mut();
            assert_eq!(*world.resource::<Alliances>(), alliances);
            let states = [0, 3, 7].map(|x| world.resource::<TeamFogs>().state(BLUE, (x, 0)));
            assert_eq!(states, [FogState::Visible, FogState::Unseen, FogState::Explored]);
            let mut markers = world.query::<&LastSeenMarker>();
            let of_red = markers.iter(world).filter(|marker| marker.team == RED);
            let mut ghosts =
                Vec::from_iter(of_red.map(|ghost| (ghost.tile.x, ghost.entity == tower)));
            ghosts.sort_unstable();
            assert_eq!(ghosts, [(5, true), (7, false)]);
        }
    }
}
