//! The fixtures of format version 3. They must open in every release: never rewrite them.

use gridsight::*;
use serde::{Serialize, de::DeserializeOwned};

use crate::saves::old_sight;
use crate::saves::put_together;

/// One of everything that version 3 added outside the plugin.
type StoreySave =
    (TerrainMap, Fov, [FogDelta; 2], TerrainMap3d, FogOfWar3d, Lighting3d, ViewerId, LightId);

/// Both forms of a fixture, and each again after today's library has saved it.
pub fn open<T: Serialize + DeserializeOwned>(json: &str, compact: &[u8]) -> [T; 4] {
    let from_json = |json: &str| serde_json::from_str::<T>(json).unwrap();
    let from_compact = |compact: &[u8]| postcard::from_bytes::<T>(compact).unwrap();
    [
        from_json(json),
        from_compact(compact),
        from_json(&serde_json::to_string(&from_json(json)).unwrap()),
        from_compact(&postcard::to_allocvec(&from_compact(compact)).unwrap()),
    ]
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
    let torch = lighting.add_light((-2, 0, 0), Light::new(old_sight(1), [200, 90, 0]));
    let guard = fog.add_viewer((0, 0, -1), old_sight(4));
    (street, fov, deltas, house, fog, lighting, guard, torch)
}

#[test]
fn haze_heights_views_deltas_and_storeys_open() {
    let (json, compact) =
        (include_str!("fixtures/save-v3.json"), include_bytes!("fixtures/save-v3.postcard"));
    for save in open::<StoreySave>(json, compact) {
        let (street, fov, deltas, house, fog, lighting, guard, torch) = save;
        let made = storey_game();
        assert_eq!(
            (&street, &fov, &house, fog.viewer(guard), &lighting),
            (&made.0, &made.1, &made.3, made.4.viewer(guard), &made.5)
        );
        assert_eq!((street.haze_height((1, 0)), fov.len()), (30, 4));

        let mut client = FogOfWar::new();
        deltas.iter().for_each(|delta| client.apply(delta).unwrap());
        let states = [-2, 0, 4].map(|x| client.state((x, 0)));
        assert_eq!(states, [FogState::Explored, FogState::Unseen, FogState::Visible]);

        assert_eq!(fog.state((-2, 0, -1)), FogState::Visible);
        let (mut world, ids) = Perception3d::from_parts(&house, &lighting, [(Team(0), &fog, [])]);
        world.update(&house);
        assert!(world.team(Team(0)).visible().eq(fog.visible()));
        assert!(
            world.remove(ids.light(torch).unwrap())
                && world.move_to(ids.viewer(Team(0), guard).unwrap(), (4, 0, -1))
        );
        world.update(&house);
        assert!(world.team(Team(0)).visible().eq([IVec3::new(4, 0, -1)]));
    }
}

/// A game that left nearly every option at its default, with what it saw. Its map has a room with cut corners,
/// one tile of full haze, and a bump and a low wall that are 1 high.
type DefaultSave = (SmallTypes, (TerrainMap, Vec<(Sight, IVec2, Fov)>), Night, StoreysAtNight);
type SmallTypes =
    (OpacityMap, Bounds, Tiling, Edge, FogState, Falloff, RangeShape, Corners, HexLayout, Wrap);
/// The list is the light of each tile.
type Night = (FogOfWar, Lighting, Memory<bool>, [FogDelta; 2], Vec<[u8; 3]>, ViewerId, LightId);
type StoreysAtNight = (TerrainMap3d, FogOfWar3d, Lighting3d);

fn default_saves() -> [DefaultSave; 4] {
    let compact = include_bytes!("fixtures/save-v3-defaults.postcard");
    open(include_str!("fixtures/save-v3-defaults.json"), compact)
}

#[test]
fn the_small_types_open() {
    for ((walls, bounds, tiling, edge, state, falloff, shape, corners, layout, wrap), ..) in
        default_saves()
    {
        assert_eq!(walls.bounds().tiles().filter(|&tile| walls.is_opaque(tile)).count(), 12);
        assert_eq!(bounds, Bounds::new((-2, -2), (6, 2)));
        assert_eq!(Ok(tiling), Tiling::hex(HexLayout::OddColumns).wrapping(bounds, Wrap::Both));
        assert_eq!((edge, state), (Edge::between((0, 0), (0, 1)), FogState::Explored));
        assert_eq!((falloff, shape, corners), (Falloff::Dome, RangeShape::Circle, Corners::Open));
        assert_eq!((layout, wrap), (HexLayout::Axial, Wrap::Y));
    }
}

#[test]
fn an_old_game_sees_what_it_saw() {
    for (_, (map, views), night, _) in default_saves() {
        assert_eq!(views.len(), 20);
        for (sight, viewer, seen) in views {
            assert_eq!(sight.fov(&map, viewer), seen, "{sight:?} from {viewer}");
        }

        let (fog, lighting, memory, deltas, levels, guard, lamp) = night;
        let states = |fog: &FogOfWar| Vec::from_iter(map.bounds().tiles().map(|at| fog.state(at)));
        let (saved_states, mut client) = (states(&fog), FogOfWar::new());
        let (world, ids) = put_together(&map, &lighting, &fog, memory.clone());
        deltas.iter().for_each(|delta| client.apply(delta).unwrap());
        assert_eq!(states(&client), saved_states);
        assert!(map.bounds().tiles().map(|tile| world.level(tile)).eq(levels));
        for tile in map.bounds() {
            let is_explored = fog.state(tile) != FogState::Unseen;
            assert_eq!(memory.get(tile).copied(), is_explored.then(|| map.is_opaque(tile)));
        }
        let guard = world.actor(ids.viewer(Team(0), guard).unwrap()).unwrap();
        assert!(guard.dark_radius == Some(1) && ids.light(lamp).is_some());
    }
}

#[test]
fn an_old_game_with_storeys_sees_what_it_saw() {
    for (.., (town, fog, lighting)) in default_saves() {
        assert_eq!(town.storey(0).elevation((6, 2)), 80);
        // The low wall hides this cell from a viewer whose eyes are on the floor.
        assert_eq!(fog.state((3, 1, 0)), FogState::Unseen);
        let (mut world, _) = Perception3d::from_parts(&town, &lighting, [(Team(0), &fog, [])]);
        world.update(&town);
        assert!(world.team(Team(0)).visible().eq(fog.visible()));
    }
}

#[cfg(feature = "bevy")]
mod plugin {
    use bevy_app::App;
    use bevy_ecs::entity::Entity;
    use gridsight::*;
    use serde::de::DeserializeOwned;

    /// Both forms of a fixture. Today's library writes no `FogSnapshot`.
    fn open<T: DeserializeOwned>(json: &str, compact: &[u8]) -> [T; 2] {
        [serde_json::from_str(json).unwrap(), postcard::from_bytes(compact).unwrap()]
    }

    /// An app with a map of one row, on which a snapshot has been through a save of today's library.
    fn app_with(snapshot: FogSnapshot, width: u32) -> (App, Entity) {
        let saved = postcard::to_allocvec(&TeamFogs::from(snapshot)).unwrap();
        let (map, mut app) =
            (SightMap::new(OpacityMap::new(Bounds::from_size(width, 1))), App::new());
        let map = app
            .add_plugins(FogPlugin::default())
            .world_mut()
            .spawn((map, postcard::from_bytes::<TeamFogs>(&saved).unwrap()))
            .id();
        (app, map)
    }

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
        for (snapshot, alliances, spottable) in open::<PluginSave>(json, compact) {
            assert!(alliances.shares_sight(RED, BLUE) && !alliances.shares_sight(BLUE, RED));
            assert_eq!(spottable.last_seen_by(BLUE), Some(at(5).0));

            let (mut app, map) = app_with(snapshot, 9);
            app.world_mut().spawn((Viewer::new(Sight::new(1), RED), at(0)));
            let tower = app.world_mut().spawn((spottable, at(5))).id();
            app.update();

            let fogs = app.world().get::<TeamFogs>(map).unwrap();
            assert_eq!(app.world().get(map), Some(&alliances));
            let states = [0, 3, 7].map(|x| fogs.state(BLUE, (x, 0)));
            assert_eq!(states, [FogState::Visible, FogState::Unseen, FogState::Explored]);
            let of_red =
                fogs.markers().map(|marker| marker.component).filter(|marker| marker.team == RED);
            let mut ghosts =
                Vec::from_iter(of_red.map(|ghost| (ghost.tile.x, ghost.entity == tower)));
            ghosts.sort_unstable();
            assert_eq!(ghosts, [(5, true), (7, false)]);
        }
    }

    /// Red and blue are allies. Red's scout has seen a tower, a hut, an orc and a chest in the tiles 9, 7, 6
    /// and 5, and has gone to tile 0, where it detects a spy. The hut has been razed since.
    #[test]
    fn each_part_of_a_game_opens() {
        type Parts = (
            FogSnapshot,
            Team,
            FogOfWar,
            Alliances,
            [Spottable; 4],
            Spottable,
            Vec<LastSeenMarker>,
        );
        let json = include_str!("fixtures/save-v3-plugin-parts.json");
        let compact = include_bytes!("fixtures/save-v3-plugin-parts.postcard");
        for parts in open::<Parts>(json, compact) {
            let (snapshot, team, fog, alliances, units, never_seen, markers) = parts;
            assert!(team == RED && alliances.are_allied(RED, BLUE));
            assert_eq!([4, 5].map(|x| fog.state((x, 0))), [FogState::Visible, FogState::Explored]);
            let last_seen = units.each_ref().map(|unit| unit.last_seen_by(BLUE));
            assert_eq!(last_seen, [9, 6, 5, 1].map(|x| Some(at(x).0)));
            assert_eq!(never_seen.last_seen_by(RED), None);
            let marked = Vec::from_iter(markers.iter().map(|marker| (marker.team, marker.tile.x)));
            assert_eq!(marked, [RED, BLUE].map(|team| [6, 7, 9].map(|x| (team, x))).concat());

            let (mut app, map) = app_with(snapshot, 16);
            app.update();
            let fogs = app.world().get::<TeamFogs>(map).unwrap();
            assert_eq!(fogs.state(BLUE, (12, 0)), FogState::Explored);
            assert!(markers.iter().all(|saved| {
                fogs.markers().any(|own| {
                    own.component.team == saved.team
                        && own.component.tile == saved.tile
                        && own.component.time_left() == saved.time_left()
                })
            }));
        }
    }
}
