//! What a game gets that sets no option.

use gridsight::{
    Actor, Bounds, Corners, FogOfWar, IVec2, Light, Lighting, MapLayers, Obstacle, OpacityMap,
    Perception, ShotOutcome, Sight, Team, TerrainMap, TileMap, par_fovs,
};
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::oracle::{Mode, Rules};
use crate::support::picture::Picture;
use crate::support::world::scenes;
use crate::support::{Tiles, distinct, seeded};

/// The tiles that are seen, once it is checked that all queries, a fog and a lamp agree on them.
#[track_caller]
fn seen(map: &TerrainMap, sight: Sight, viewer: impl Into<IVec2>) -> Tiles {
    let (viewer, mut fog, mut lighting) = (viewer.into(), FogOfWar::new(), Lighting::new());
    fog.add_viewer(viewer, sight);
    fog.update(map);
    lighting.add_light(viewer, Light::new(sight, [255; 3]));
    lighting.update(map);
    let tiles_where =
        |test: &dyn Fn(IVec2) -> bool| distinct(map.bounds().tiles().filter(|&at| test(at)));
    let seen = distinct(&sight.fov(map, viewer));
    assert_eq!(seen, tiles_where(&|tile| sight.can_see(map, viewer, tile)));
    assert_eq!(seen, tiles_where(&|tile| sight.line_of_fire(map, viewer, tile).is_clear()));
    assert_eq!(seen, tiles_where(&|tile| sight.exposure(map, viewer, tile) > 0));
    assert_eq!(seen, tiles_where(&|tile| lighting.is_lit(tile)));
    assert_eq!(seen, distinct(fog.visible()));
    seen
}

fn open_ground(radius: u32) -> TerrainMap {
    TerrainMap::new(Bounds::around((0, 0), radius))
}

#[test]
fn a_room_with_cut_corners_does_not_leak() {
    let Picture { map, viewer, .. } =
        Picture::new("......./..###../.#...#./.#.@.#./.#...#./..###../.......");
    let floor = seen(&map, Sight::new(8), viewer).into_iter().filter(|&tile| !map.is_opaque(tile));
    assert_eq!(Tiles::from_iter(floor), distinct(Bounds::around(viewer, 1)));
}

#[test]
fn radius_1_holds_all_eight_neighbours() {
    let (map, nine) = (open_ground(3), distinct(Bounds::around((0, 0), 1)));
    assert_eq!(seen(&map, Sight::new(1), (0, 0)), nine);

    let mut world = Perception::new();
    world.add(Actor::new((0, 0)).with_team(Team(0)).with_sight(Sight::new(8)).with_dark_radius(1));
    world.update(&map);
    assert_eq!(distinct(world.team(Team(0)).visible()), nine);
}

#[test]
fn one_tile_of_full_haze_hides_what_is_behind_it() {
    let mut map = TerrainMap::new(Bounds::from_size(3, 1));
    map.set_haze((1, 0), 255);
    assert_eq!(seen(&map, Sight::new(8), (0, 0)), [(0, 0), (1, 0)].into());
}

#[test]
fn a_narrow_cone_holds_both_lanes_along_its_facing() {
    let sight = Sight::new(5).with_cone((2.0, 1.0), 10.0).unwrap();
    let lanes = [(0, 0), (1, 0), (1, 1), (2, 1), (3, 1), (3, 2), (4, 2), (5, 2)];
    assert_eq!(seen(&open_ground(6), sight, (0, 0)), lanes.into());
}

#[test]
fn a_cone_of_any_width_and_facing_has_a_tile_at_every_depth() {
    let map = open_ground(70);
    for (turn, degrees) in (0..360).step_by(7).zip([0.0, 0.5, 10.0, 30.0].into_iter().cycle()) {
        let facing = gridsight::Vec2::from_angle((turn as f32).to_radians());
        let fov = Sight::unlimited().with_cone(facing, degrees).unwrap().fov(&map, (0, 0));
        let depths =
            std::collections::BTreeSet::from_iter(fov.iter().map(|at| at.abs().max_element()));
        assert_eq!(depths.len(), 71, "{degrees} degrees, turned by {turn}");
    }
}

#[test]
fn a_bump_hides_nothing_from_someone_who_stands() {
    let mut map = TerrainMap::new(Bounds::from_size(5, 1));
    map.set_elevation((1, 0), 1);
    let count = |map: &TerrainMap, sight| seen(map, sight, (0, 0)).len();
    let sight = Sight::new(8);
    assert_eq!(count(&map, sight), 5);

    // A height that is set counts, and so does the 0 that it leaves for the other.
    assert_eq!(
        [sight.with_height(0), sight.with_target_height(0)].map(|low| count(&map, low)),
        [2; 2]
    );
    assert_eq!(count(&map, sight.by_levels()), 1);
    map.set_standing_height(0);
    assert_eq!([sight, sight.with_height(2)].map(|sight| count(&map, sight)), [2, 5]);
}

#[test]
fn a_fog_follows_a_change_of_the_standing_height() {
    let (mut map, mut fog) = (TerrainMap::new(Bounds::from_size(5, 1)), FogOfWar::new());
    map.set_elevation((1, 0), 10);
    fog.add_viewer((0, 0), Sight::new(8));
    let counts = [2, 17].map(|height| {
        map.set_standing_height(height);
        fog.update(&map);
        fog.visible().count()
    });
    assert_eq!(counts, [2, 5]);
    // The viewer's eye stays where it is, whatever it looks for.
    assert!(fog.can_see_target(&map, (4, 0), 4));
}

#[test]
fn cliffs_close_a_corner() {
    let mut cliffs = TerrainMap::new(Bounds::from_size(3, 3));
    cliffs.set_elevation((1, 0), 100);
    let mut mixed = cliffs.clone();
    cliffs.set_elevation((0, 1), 100);
    mixed.set_opaque((0, 1), true);
    for map in [&cliffs, &mixed] {
        for sight in [Sight::new(8).with_height(17), Sight::new(8).by_levels()] {
            let sees = |corners| seen(map, sight.with_corners(corners), (0, 0)).contains(&(2, 2));
            assert_eq!(
                [Corners::Open, Corners::Sealed, Corners::Solid].map(sees),
                [true, false, false]
            );
            let corner = Obstacle::Corner(IVec2::X, IVec2::Y);
            assert_eq!(
                sight.line_of_fire(map, (0, 0), (2, 2)).outcome(),
                ShotOutcome::Blocked(corner)
            );
        }
        assert!(seen(map, Sight::new(8).with_height(100), (0, 0)).contains(&(2, 2)));
    }
}

#[test]
fn slopes_and_the_edges_of_plateaus_close_no_corner() {
    let solid = Sight::new(8).with_corners(Corners::Solid);
    for picture in ["01/12", "09/99", "99/90"] {
        assert_eq!(seen(&Picture::new(picture).map, solid, (0, 0)).len(), 4, "{picture}");
    }
}

#[test]
fn a_copy_of_a_map_keeps_its_standing_height() {
    let map = OpacityMap::new(Bounds::from_size(2, 2)).with_standing_height(18);
    assert_eq!(OpacityMap::from_map(&map).unwrap().standing_height(), 18);
    assert_eq!(TerrainMap::from_map(&map.with_haze(|_| 1)).unwrap().standing_height(), 18);
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_sight_without_a_height_takes_that_of_the_map((world, rules, viewer) in scenes(24), height in select(vec![0, 2, 17, 60])) {
        let mut map = TerrainMap::from_map(&world).unwrap();
        map.set_standing_height(height);
        let height = if rules.mode == Mode::ByLevels { 0 } else { height };
        let rules = Rules { heights: (height, height), ..rules };
        let (sight, expected) = (rules.sight_without_heights(), rules.view(&world, viewer));
        prop_assert_eq!(&seen(&map, sight, viewer), &expected);
        let mut fovs = Vec::new();
        par_fovs(&map, &[(viewer, sight); 30], &mut fovs);
        prop_assert_eq!(distinct(&fovs[0]), expected);
        for tile in world.bounds {
            prop_assert_eq!(sight.exposure(&map, viewer, tile), rules.sight().exposure(&world, viewer, tile));
        }
    }
}
