use gridsight::{Bounds, Falloff, FogOfWar, IVec2, Light, Lighting, OpacityMap, Sight};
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
        let is_lit = lighting.level_seen_from(&map, viewer, tile) != [0; 3];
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

#[test]
fn in_the_dark_the_fog_follows_the_light() {
    let (map, mut fog, mut lighting) =
        (OpacityMap::new(Bounds::from_size(12, 1)), FogOfWar::default(), Lighting::default());
    let viewer = fog.add_viewer((0, 0), Sight::new(10));
    fog.set_dark_radius(viewer, Some(1));
    let lamp = lighting.add_light((5, 0), Light::new(Sight::new(1), [50; 3]));
    let mut visible = |lighting: &mut Lighting| {
        lighting.update(&map);
        fog.update_lit(&map, lighting);
        fog.visible().map(|tile| tile.x).collect::<Vec<_>>()
    };
    assert_eq!(visible(&mut lighting), [0, 1, 4, 5, 6]);
    lighting.move_light(lamp, (10, 0));
    assert_eq!(visible(&mut lighting), [0, 1, 9, 10]);
    lighting.set_dark_level(25);
    assert_eq!(visible(&mut lighting), [0, 1, 10]);
    assert_eq!(visible(&mut Lighting::default()), [0, 1]);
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
