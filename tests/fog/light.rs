use gridsight::{
    Bounds, Corners, Edge, Falloff, HexLayout, IVec2, Light, Lighting, OpacityMap, Sight,
    TerrainMap, Tiling,
};
use proptest::prelude::*;

use crate::support::{distinct, picture::Picture, seeded, world::scenes};

/// The picture with `?` on what is dark to `@`, given a lamp at each `L`.
fn lit(text: &str) -> String {
    let (Picture { map, viewer, .. }, mut lighting) =
        (Picture::new(&text.replace('/', "\n")), Lighting::default());
    let cells = || {
        (0..)
            .zip(text.split('/'))
            .flat_map(|(y, row)| (0..).zip(row.chars()).map(move |(x, c)| (IVec2::new(x, y), c)))
    };
    for (tile, _) in cells().filter(|(_, c)| *c == 'L') {
        lighting.add_light(tile, Light::new(Sight::new(9), [255; 3]));
    }
    lighting.update(&map);
    let draw = |(tile, c): (IVec2, char)| {
        let is_lit = lighting.level_seen_by(&map, &Sight::new(9), viewer, tile) != [0; 3];
        format!(
            "{}{}",
            if tile.x == 0 && tile.y > 0 { "/" } else { "" },
            if is_lit { c } else { '?' }
        )
    };
    cells().map(draw).collect()
}

#[test]
fn a_wall_is_lit_only_from_the_viewers_side() {
    assert_eq!(lit("@.#.L"), "???.L");
    assert_eq!(lit("@L#.."), "@L#??");
    assert_eq!(lit("@..../#####/L...."), "?????/?????/L....");
    assert_eq!(lit("#####/#@..#/#..L#/#####"), "#####/#@..#/#..L#/#####");
    assert_eq!(lit("@../..#/L.."), "@../..#/L..");
    assert_eq!(lit("..L/.../@.#"), "..L/.../@.?");
}

#[test]
fn falloff_and_sums() {
    let map = OpacityMap::new(Bounds::from_size(9, 1));
    for (falloff, expected) in [
        (Falloff::Flat, [160, 160, 160, 160, 0]),
        (Falloff::Linear, [160, 120, 80, 40, 0]),
        (Falloff::Quadratic, [160, 90, 40, 10, 0]),
        (Falloff::Dome, [160, 150, 120, 70, 0]),
    ] {
        let mut lighting = Lighting::default();
        lighting.set_ambient([0, 100, 7]);
        let light = Light::new(Sight::new(3), [160, 160, 0]).with_falloff(falloff);
        let id = lighting.add_light((0, 0), Light::new(Sight::new(1), [1; 3]));
        lighting.update(&map);
        lighting.set_light(id, light);
        lighting.update(&map);
        assert_eq!(lighting.light(id), Some((IVec2::ZERO, light)));
        assert_eq!(
            [0, 1, 2, 3, 4].map(|x| lighting.level((x, 0))),
            expected.map(|red: u8| [red, red.saturating_add(100), 7])
        );
    }
}

const LAMP: Light = Light::new(Sight::new(9), [200; 3]);

fn lighting(map: &TerrainMap, lights: &[((i32, i32), Light)]) -> Lighting {
    let mut lighting = Lighting::default();
    lights.iter().for_each(|&(tile, light)| _ = lighting.add_light(tile, light));
    lighting.update(map);
    lighting
}

#[test]
fn a_face_is_lit_by_the_rays_that_arrive() {
    let mut fenced = Picture::new("#@/.L");
    fenced.map.set_thin_wall(Edge::between((1, 0), (1, 1)), true);
    let sealed = Sight::new(9).with_corners(Corners::Sealed);
    for (Picture { map, viewer, .. }, sight, lamp, wall) in [
        (Picture::new("#L./@#./..#"), sealed, (1, 0), (2, 2)),
        (fenced, Sight::new(9), (1, 1), (0, 0)),
    ] {
        let lighting = lighting(&map, &[(lamp, LAMP.with_sight(sight))]);
        assert!(lighting.is_lit(wall) && sight.can_see(&map, viewer, wall));
        assert_eq!(lighting.level_seen_by(&map, &sight, viewer, wall), [0; 3]);
        assert!(!lighting.can_see(&map, &sight, 0, viewer, wall));
    }
}

#[test]
fn a_wall_lamp_lights_its_own_side() {
    let map = Picture::new("..#../..#../..#..").map;
    let lit = lighting(&map, &[((2, 1), LAMP.mounted(IVec2::X))]);
    assert!(map.bounds().tiles().all(|tile| lit.is_lit(tile) == (tile.x >= 2)));
    assert!((0..3).all(|y| lit.level_seen_by(&map, &Sight::new(9), (4, 1), (2, y)) != [0; 3]
        && lit.level_seen_by(&map, &Sight::new(9), (0, 1), (2, y)) == [0; 3]));
    assert!(
        !lighting(&map, &[((2, 1), LAMP.mounted(IVec2::Y))]).is_lit((3, 2)),
        "it is buried in the wall"
    );

    let pillar = Picture::new("...../..#../...../.....").map;
    let lit = lighting(&pillar, &[((2, 1), LAMP.mounted(IVec2::X))]);
    assert!(pillar.bounds().tiles().all(|tile| !lit.is_lit(tile) || tile.x >= 2));
}

#[test]
fn a_lamp_that_is_walled_in_on_hexagons_gives_no_light_on_any_face() {
    let (mut map, lamp) = (TerrainMap::new(Bounds::from_size(12, 12)), (5, 5));
    map.set_tiling(Tiling::hex(HexLayout::OddRows)).unwrap();
    map.tiling().disc(lamp, 1).for_each(|tile| map.set_opaque(tile, true));
    for face in Bounds::around((0, 0), 1).tiles().filter(|&face| face != IVec2::ZERO) {
        let lit = lighting(&map, &[(lamp, LAMP.mounted(face))]);
        assert!(map.bounds().tiles().all(|tile| !lit.is_lit(tile)), "on the face {face}");
    }
}

#[test]
fn darkness_takes_light_away_within_its_own_sight() {
    let map = Picture::new("...#.").map;
    let flat =
        |radius, level| Light::new(Sight::new(radius), [level; 3]).with_falloff(Falloff::Flat);
    let mut lit = lighting(&map, &[((0, 0), flat(1, 100)), ((2, 0), flat(1, 120).darkening())]);
    lit.set_ambient([50; 3]);
    assert_eq!([0, 1, 2, 4].map(|x| lit.level((x, 0))[0]), [150, 30, 0, 50]);
    assert_eq!([2, 4].map(|x| lit.level_seen_by(&map, &Sight::new(9), (x, 0), (3, 0))[0]), [0, 50]);
}

#[test]
fn haze_can_dim_a_light() {
    let mut map = Picture::new("L....").map;
    [1, 2].into_iter().for_each(|x| map.set_haze((x, 0), 127));
    let flat = LAMP.with_falloff(Falloff::Flat);
    let levels = |light| [1, 2, 3].map(|x| lighting(&map, &[((0, 0), light)]).level((x, 0))[0]);
    // 200 times 128/255 and 1/255, rounded up.
    assert_eq!([flat, flat.dimmed_by_haze()].map(levels), [[200; 3], [200, 101, 1]]);
}

#[test]
fn levels_in_bulk_are_those_that_a_viewer_sees() {
    let (map, mut levels) = (Picture::new("..#.L").map, [[9; 3]; 5]);
    let lit = lighting(&map, &[((4, 0), LAMP.with_falloff(Falloff::Flat))]);
    for (viewer, expected) in [(0, [0; 5]), (3, [0, 0, 200, 200, 200])] {
        lit.read_levels_seen_by(&map, &Sight::new(9), (viewer, 0), map.bounds(), &mut levels);
        assert_eq!(levels.map(|level| level[0]), expected);
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_light_lights_what_its_sight_sees((world, rules, tile) in scenes(40)) {
        let mut lighting = Lighting::default();
        lighting.add_light(tile, Light::new(rules.sight(), [0, 0, 3]).with_falloff(Falloff::Quadratic));
        lighting.update(&world);
        prop_assert_eq!(distinct(world.bounds.tiles().filter(|&tile| lighting.level(tile) != [0; 3])), rules.view(&world, tile));
    }
}
