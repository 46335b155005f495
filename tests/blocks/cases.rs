//! Small maps with known answers.

use gridsight::{
    Blast, Blocks, Bounds, Corners, Diagonals, Edge, HexLayout, IVec2, Movement, Obstacle,
    ShotOutcome, Sight, TerrainMap, TerrainMap3d, Tiling,
};

const SIGHT: Sight = Sight::new(8);

/// Whether one sees, can aim, can shoot blind, and can walk.
type Answers = [bool; 4];

const TABLE: [(&str, Blocks, Answers); 6] = [
    ("@..", Blocks::NOTHING, [true, true, true, true]),
    ("@#.", Blocks::WALL, [false, false, false, false]),
    ("@=.", Blocks::GLASS, [true, false, false, false]),
    ("@\".", Blocks::CURTAIN, [false, false, true, true]),
    ("@:.", Blocks::CHASM, [true, true, true, false]),
    ("@+.", Blocks::DOOR, [false, false, false, true]),
];

/// `@` marks the viewer, and `/` the end of a row.
fn parse(picture: &str) -> TerrainMap {
    picture.replace('@', ".").replace('/', "\n").parse().unwrap()
}

/// Asks about (2, 0) from (0, 0) in every way, and checks that the ways to ask one question agree.
#[track_caller]
fn answers(map: &TerrainMap) -> Answers {
    let (from, to) = (IVec2::ZERO, IVec2::new(2, 0));
    let aim = || SIGHT.aim(map, [from], [to]);
    let seen = [SIGHT.can_see(map, from, to), SIGHT.fov(map, from).contains(to)];
    let aimed = [SIGHT.line_of_fire(map, from, to).is_clear(), SIGHT.exposure(map, from, to) > 0];
    let blind =
        [aim().blind().shot().unwrap().is_clear(), Blast::new(8).tiles(map, from).contains(to)];
    let feet = Movement::new(Diagonals::IfOneSideFree);
    let walked = [
        feet.distances(map, [from], 9).unwrap().get(to).is_some(),
        [from, IVec2::X].iter().all(|&tile| feet.step_cost(map, tile, tile + IVec2::X).is_some()),
    ];
    [seen, aimed, blind, walked].map(|[one, other]| {
        assert_eq!(one, other, "{map:?}");
        one
    })
}

fn on_squares_and_hexagons(map: TerrainMap) -> [TerrainMap; 2] {
    let mut hexagons = map.clone();
    hexagons.set_tiling(Tiling::hex(HexLayout::OddRows)).unwrap();
    [map, hexagons]
}

fn with_edge(blocks: Blocks) -> TerrainMap {
    let mut map = parse("@..");
    map.set_edge_blocks(Edge::between((1, 0), (2, 0)), blocks);
    map
}

#[test]
fn each_kind_of_tile_and_of_edge_blocks_what_it_says() {
    for (picture, blocks, expected) in TABLE {
        assert_eq!(Blocks::of_tile(&parse(picture), (1, 0)), blocks);
        for map in [parse(picture), with_edge(blocks)].into_iter().flat_map(on_squares_and_hexagons)
        {
            assert_eq!(answers(&map), expected, "{map:?}");
        }
    }
}

#[test]
fn smoke_stops_only_sight_and_aim() {
    for mut map in on_squares_and_hexagons(parse("@..")) {
        map.set_haze((1, 0), 255);
        assert_eq!(answers(&map), [false, false, true, true]);
    }
}

#[test]
fn the_same_goes_on_a_storey_and_between_storeys() {
    let mut smoke = parse("@..");
    smoke.set_haze((1, 0), 255);
    let maps = TABLE.into_iter().flat_map(|(picture, blocks, expected)| {
        [(parse(picture), expected), (with_edge(blocks), expected)]
    });
    for (flat, [seen, aimed, blind, _]) in maps.chain([(smoke, [false, false, true, true])]) {
        for flat in on_squares_and_hexagons(flat) {
            let mut map = TerrainMap3d::new(flat.bounds(), 0..2, 4);
            (0..2).for_each(|z| *map.storey_mut(z) = flat.clone());
            for to in [(2, 0, 0), (2, 0, 1)] {
                let (from, aim) = ((0, 0, 0), || SIGHT.aim_3d(&map, [(0, 0, 0)], [to]));
                let found = [
                    [SIGHT.can_see_3d(&map, from, to), SIGHT.fov_3d(&map, from).contains(to)],
                    [
                        SIGHT.line_of_fire_3d(&map, from, to).is_clear(),
                        SIGHT.exposure_3d(&map, from, to) > 0,
                    ],
                    [
                        aim().blind().shot().unwrap().is_clear(),
                        Blast::new(8).cells(&map, from, 1).contains(to),
                    ],
                ];
                assert_eq!(found, [[seen; 2], [aimed; 2], [blind; 2]], "{to:?} on {flat:?}");
            }
        }
    }
}

#[test]
fn a_shot_names_the_glass_that_stopped_it() {
    let outcome = |map: &TerrainMap| SIGHT.line_of_fire(map, (0, 0), (2, 0)).outcome();
    assert_eq!(outcome(&parse("@=.")), ShotOutcome::Blocked(Obstacle::Tile(IVec2::X)));
    let pane = Obstacle::Edge(Edge::between((1, 0), (2, 0)));
    assert_eq!(outcome(&with_edge(Blocks::GLASS)), ShotOutcome::Blocked(pane));
}

#[test]
fn glass_is_hit_by_an_aimed_shot_only_if_it_is_seen() {
    for (picture, glass) in [("@#/#=", (1, 1)), ("@..../..#=.", (3, 1))] {
        for corners in [Corners::Open, Corners::Sealed, Corners::Solid] {
            let (map, sight) = (parse(picture), SIGHT.with_corners(corners));
            let is_hit = sight.line_of_fire(&map, (0, 0), glass).is_clear();
            assert_eq!(is_hit, sight.can_see(&map, (0, 0), glass), "{picture} {corners:?}");
        }
    }
    assert!(!SIGHT.line_of_fire(&parse("@#/#="), (0, 0), (1, 1)).is_clear());
}

#[test]
fn an_arc_passes_curtains_and_smoke_but_not_glass() {
    for (picture, is_clear) in [("@\".", true), ("@~.", true), ("@=.", false)] {
        let map = parse(picture);
        let shot = SIGHT.with_haze_limit(0).aim(&map, [(0, 0)], [(2, 0)]).arcing(3).shot();
        assert_eq!(shot.unwrap().is_clear(), is_clear, "{picture}");
    }
}

#[test]
fn a_blast_across_storeys_is_a_ball() {
    let hall = TerrainMap3d::new(Bounds::around((0, 0), 6), -3..4, 30);
    let cells = Blast::new(4).cells(&hall, (0, 0, 0), 1);
    for (cell, is_covered) in [
        ((4, 0, 0), true),
        ((0, 0, 1), true),
        ((0, 3, -1), true),
        ((4, 0, 1), false),
        ((0, 0, 2), false),
    ] {
        assert_eq!(cells.contains(cell), is_covered, "{cell:?}");
    }
}

#[test]
fn a_bullet_on_a_ray_or_a_line_passes_a_curtain_and_stops_at_glass() {
    use gridsight::{Bresenham, RayCast, RayCast3d, TerrainMap3d, Walk};

    let map = parse("@\":=#");
    let house = TerrainMap3d::from_storeys([map.clone()], 0, 4).unwrap();
    let by_ray = RayCast::new((0.5, 0.5), (1.0, 0.0)).unwrap().first_hit(&map).unwrap().unwrap();
    let in_3d = RayCast3d::new((0.5, 0.5, 0.5), (1.0, 0.0, 0.0))
        .unwrap()
        .first_hit(&house)
        .unwrap()
        .unwrap();
    let by_line = Bresenham::new((0, 0), (4, 0)).first_blocker(&map).unwrap();
    assert_eq!([by_ray.tile.x, in_3d.cell.x, by_line.x], [3; 3]);
}

#[test]
fn nothing_shows_of_a_target_whose_shot_a_creature_stops() {
    let map = parse("@....");
    let exposure = |friend| {
        Sight::new(8).aim(&map, [(0, 0)], [(3, 0)]).among(move |tile| tile.x == friend).exposure()
    };
    assert_eq!([2, 4].map(exposure), [0, 255]);
}
