//! Small maps whose answers are known.

use gridsight::{
    Bounds, Edge, FnMap, FogOfWar3d, HexLayout, IVec2, IVec3, Obstacle, ShotOutcome, Sight,
    StoreyError, TerrainMap, TerrainMap3d, TileMap, TileMap3d, Tiling,
};

const MAN: Sight = Sight::new(20).with_height(17);

/// A map seen from the side, with the top storey first. `_` is clear and has a floor, `.` is clear and has
/// none, and `#` is opaque. The viewer is `@` on a floor, or `a` without one.
fn side_view(picture: &str, storey_height: u16) -> (TerrainMap3d, IVec3) {
    let rows = Vec::from_iter(picture.rsplit('/'));
    let mut map = TerrainMap3d::new(
        Bounds::from_size(rows[0].len() as u32, 1),
        0..rows.len() as i32,
        storey_height,
    );
    let mut viewer = IVec3::ZERO;
    for (z, row) in (0..).zip(rows) {
        for (x, character) in (0..).zip(row.chars()) {
            map.set_opaque((x, 0, z), character == '#');
            map.set_floor((x, 0, z), "_@".contains(character));
            if "@a".contains(character) {
                viewer = IVec3::new(x, 0, z);
            }
        }
    }
    (map, viewer)
}

/// The picture with `?` on what is not seen. Checks that all queries agree.
pub fn seen(picture: &str, storey_height: u16, sight: Sight) -> String {
    let (map, viewer) = side_view(picture, storey_height);
    let (fov, mut fog) = (sight.fov_3d(&map, viewer), FogOfWar3d::default());
    fog.add_viewer(viewer, sight);
    fog.update(&map);
    assert!(fog.visible().count() == fov.len() && fog.visible().all(|cell| fov.contains(cell)));
    let draw = |cell: IVec3, character| {
        let is_seen = fov.contains(cell);
        assert_eq!(sight.can_see_3d(&map, viewer, cell), is_seen);
        assert_eq!(sight.line_of_fire_3d(&map, viewer, cell).is_clear(), is_seen);
        assert_eq!(sight.exposure_3d(&map, viewer, cell) > 0, is_seen);
        if is_seen { character } else { '?' }
    };
    let row = |(z, row): (i32, &str)| {
        String::from_iter((0..).zip(row.chars()).map(|(x, c)| draw(IVec3::new(x, 0, z), c)))
    };
    Vec::from_iter(map.storeys().rev().zip(picture.split('/')).map(row)).join("/")
}

#[test]
fn roofs_holes_and_bridges() {
    for (picture, expected) in [
        ("@....../#______", "@....../#______"),
        ("@_...../##_____", "@_...../???____"),
        ("__...../##@____", "?_...../?#@____"),
        ("___.___/@______", "??????_/@______"),
        ("___.___/___@___", "??_._??/___@___"),
        ("..___../@______", "..__???/@______"),
    ] {
        assert_eq!(seen(picture, 30, MAN), expected);
    }
}

#[test]
fn voxels() {
    for (picture, expected) in
        [("@/./_", "@/?/?"), ("a/./_", "a/./_"), ("..#./..#./a.#./####", "..#?/..#?/a.#?/##??")]
    {
        assert_eq!(seen(picture, 1, Sight::new(20)), expected);
    }
}

#[test]
fn the_radius_limits_the_storeys_and_by_levels_there_is_only_one() {
    assert_eq!(seen("./././a/.", 30, MAN.with_radius(2)), "?/././a/.");
    assert_eq!(seen("../a./..", 30, MAN.by_levels()), "??/a./??");
    assert_eq!(seen("#_/@#/#_", 30, MAN.unobstructed()), "#_/@#/#_");
}

#[test]
fn a_blocked_shot_names_its_floor() {
    let (map, viewer) = side_view("@_...../##_____", 30);
    let down = MAN.line_of_fire_3d(&map, viewer, (2, 0, 0));
    let up = MAN.line_of_fire_3d(&map, (2, 0, 0), viewer);
    assert_eq!(down.outcome(), ShotOutcome::Blocked(Obstacle::Floor(IVec3::new(1, 0, 1))));
    assert_eq!(up.outcome(), ShotOutcome::Blocked(Obstacle::Tile(IVec2::new(1, 0))));
    assert!(down.heights().eq([47.0, 32.0]));
}

#[test]
fn a_grenade_flies_over_a_house_but_not_through_a_ceiling() {
    let throw = |picture| {
        let (map, viewer) = side_view(picture, 30);
        MAN.aim_3d(&map, [viewer], [(6, 0, 0)]).arcing_up_to(100).shot().unwrap()
    };
    // At the edges of the roof the arc has risen by 4 * 5/12 * 7/12 of its apex, and it must rise by 13.
    let over = throw("..._.../@__#___");
    assert!(over.is_clear() && over.apex() == 14, "{over:?}");
    let (indoors, viewer) = side_view("_______/@__#___", 30);
    let aim = || MAN.aim_3d(&indoors, [viewer], [(6, 0, 0)]);
    let outcomes =
        [aim().arcing(100), aim().arcing_up_to(100)].map(|aim| aim.shot().unwrap().outcome());
    let obstacles = [Obstacle::Floor(IVec3::new(0, 0, 1)), Obstacle::Tile(IVec2::new(3, 0))];
    assert_eq!(outcomes, obstacles.map(ShotOutcome::Blocked));
}

/// Each storey is one tile wider than the one below.
struct Funnel;

impl TileMap3d for Funnel {
    fn storeys(&self) -> std::ops::Range<i32> {
        0..3
    }

    fn storey(&self, z: i32) -> impl TileMap {
        FnMap::new(Bounds::from_size(4 + z as u32, 4), |_| false)
    }
}

#[test]
fn storeys_that_differ_are_an_error() {
    assert!(matches!(Funnel.check_storeys(), Err(StoreyError::DifferentBounds { z: 1, .. })));
    assert_eq!(TerrainMap3d::from_map(&Funnel).err(), Funnel.check_storeys().err());

    let square = TerrainMap::new(Bounds::from_size(4, 4));
    let mut hex = square.clone();
    hex.set_tiling(Tiling::hex(HexLayout::OddRows)).unwrap();
    assert!(matches!(
        TerrainMap3d::from_storeys([square.clone(), hex], 5, 30),
        Err(StoreyError::DifferentTiling { z: 6, .. })
    ));
    assert_eq!(TerrainMap3d::from_storeys([square.clone()], 0, 0), Err(StoreyError::ZeroHeight));
    assert!(matches!(
        TerrainMap3d::from_storeys([square], i32::MAX, 1),
        Err(StoreyError::TooLarge(_))
    ));
}

#[test]
fn each_query_that_comes_to_such_a_storey_says_so() {
    let queries: [fn(); 5] = [
        || _ = MAN.can_see_3d(&Funnel, (0, 0, 0), (1, 1, 2)),
        || _ = MAN.fov_3d(&Funnel, (0, 0, 0)),
        || _ = MAN.line_of_fire_3d(&Funnel, (0, 0, 0), (1, 1, 1)),
        || _ = MAN.exposure_3d(&Funnel, (0, 0, 2), (1, 1, 1)),
        || {
            let mut fog = FogOfWar3d::new();
            fog.add_viewer((0, 0, 1), MAN);
            fog.update(&Funnel);
        },
    ];
    for query in queries {
        let message = std::panic::catch_unwind(query).unwrap_err().downcast::<String>().unwrap();
        assert!(message.contains("all storeys need the same bounds"), "{message}");
    }
}

#[test]
fn from_outside_the_map_nothing_is_seen() {
    let maps = [0..2, 0..0].map(|storeys| TerrainMap3d::new(Bounds::from_size(3, 3), storeys, 30));
    for (map, viewer) in maps.iter().flat_map(|map| [(map, (1, 1, 2)), (map, (-1, 1, 0))]) {
        assert!(MAN.fov_3d(map, viewer).is_empty() && !MAN.can_see_3d(map, viewer, (1, 1, 1)));
        let shot = MAN.line_of_fire_3d(map, viewer, (1, 1, 1));
        assert_eq!((shot.outcome(), shot.path().len()), (ShotOutcome::OffMap, 0));
        assert_eq!(MAN.exposure_3d(map, viewer, (1, 1, 1)), 0);
    }
}

#[test]
fn a_low_wall_hides_nothing_from_someone_who_is_half_a_storey_tall() {
    let mut town = TerrainMap3d::new(Bounds::from_size(6, 1), 0..2, 30);
    town.storey_mut(0).set_low_wall(Edge::between((1, 0), (2, 0)), 5);
    assert_eq!(Sight::new(8).fov(town.storey(0), (0, 0)).len(), 6);
    // A query across storeys asks the stack, whatever a storey says.
    town.storey_mut(0).set_standing_height(0);
    assert_eq!(Sight::new(8).fov_3d(&town, (0, 0, 0)).len(), 12);
    town.set_standing_height(4);
    assert_eq!(Sight::new(8).fov_3d(&town, (0, 0, 0)).storey(0).len(), 2);
}

#[test]
fn a_top_is_seen_only_from_above_and_a_bottom_only_from_below() {
    let sight = Sight::unlimited();
    let seen_of =
        |picture, row: usize| seen(picture, 1, sight).split('/').nth(row).unwrap().to_owned();
    assert_eq!(seen_of("............/......######/a.....######", 1), "......#?????");
    assert_eq!(seen_of("a.....######/......######/............", 1), "......#?????");
    assert_eq!(seen_of("a.........../......######/......######", 1), "......######");
}

#[test]
fn ground_or_a_low_wall_that_rises_into_the_storey_above_is_refused() {
    let edits: [fn(&mut TerrainMap, i16); 2] = [
        |storey, top| storey.set_elevation((4, 0), top),
        |storey, top| storey.set_low_wall(Edge::between((4, 0), (5, 0)), top as u16),
    ];
    for edit in edits {
        let mut town = TerrainMap3d::new(Bounds::from_size(9, 1), 0..2, 30);
        edit(town.storey_mut(0), 30);
        edit(town.storey_mut(1), 80);
        assert_eq!(town.check_storeys(), Ok(()));
        edit(town.storey_mut(0), 80);
        let error = town.check_storeys().unwrap_err();
        assert!(error.to_string().contains("cell [4, 0, 0] is 80 high"), "{error}");
        let storeys = [0, 1].map(|z| town.storey(z).clone());
        assert_eq!(TerrainMap3d::from_storeys(storeys, 0, 30), Err(error));
        assert_eq!(TerrainMap3d::from_map(&town), Err(error));
    }
}

#[test]
fn of_the_throws_that_come_equally_near_the_lowest_is_taken() {
    let mut town = TerrainMap3d::new(Bounds::from_size(9, 1), 0..6, 30);
    (0..6).for_each(|z| town.storey_mut(z).set_thin_wall(Edge::between((3, 0), (4, 0)), true));
    let throw = MAN.aim_3d(&town, [(0, 0, 0)], [(8, 0, 0)]).arcing_up_to(120).shot().unwrap();
    assert_eq!((throw.apex(), throw.last_free_cell()), (0, Some(IVec3::new(3, 0, 0))));
}

#[test]
fn a_flat_arc_hits_the_ground_that_a_straight_shot_does() {
    let (map, _) = side_view("..../####", 30);
    let aim = || MAN.aim_3d(&map, [(0, 0, 1)], [(3, 0, 0)]);
    assert!(aim().shot().unwrap().is_clear());
    assert_eq!(aim().arcing(0).shot(), aim().shot());
}
