//! Small maps with known answers, and the edges of what is allowed.

use gridsight::Diagonals::{Always, IfBothSidesFree, Never};
use gridsight::{
    Bounds, DistanceMap, Edge, HexLayout, IVec2, MapLayers, Movement, OpacityMap, TerrainMap,
    TileMap, Tiling, Wrap,
};

use super::walk::RULES;
use super::{endless, parsed};
use crate::support::pairs;
use crate::support::world::LAYOUTS;

fn costs_of_the_diagonal(map: &impl TileMap) -> [Option<u32>; 4] {
    RULES.map(|rule| Movement::new(rule).distances(map, [(0, 0)], 9).unwrap().get((1, 1)))
}

#[test]
fn the_four_rules_differ_at_corners() {
    assert_eq!(costs_of_the_diagonal(&parsed("@#/..")), [2, 2, 1, 1].map(Some));
    assert_eq!(costs_of_the_diagonal(&parsed("@#/#.")), [None, None, None, Some(1)]);
}

#[test]
fn nothing_slips_between_a_barred_tile_and_a_thin_wall() {
    let mut map = TerrainMap::from_map(&parsed("@#/..")).unwrap();
    map.set_thin_wall(Edge::between((0, 0), (0, 1)), true);
    assert_eq!(costs_of_the_diagonal(&map), [None; 4]);
}

#[test]
fn a_way_crosses_a_seam() {
    let map = parsed("@.......");
    let tiling = Tiling::SQUARE.wrapping(map.bounds(), Wrap::X).unwrap();
    let distances =
        Movement::new(Never).distances(&map.with_tiling(tiling).unwrap(), [(0, 0)], 9).unwrap();
    assert_eq!(
        (distances.get((7, 0)), pairs(distances.path((6, 0)))),
        (Some(1), vec![(6, 0), (7, 0), (0, 0)])
    );
}

#[test]
fn three_steps_reach_37_hexagons() {
    for (layout, rule) in LAYOUTS.into_iter().flat_map(|layout| RULES.map(|rule| (layout, rule))) {
        let map = endless().with_tiling(Tiling::hex(layout)).unwrap();
        assert_eq!(Movement::new(rule).distances(&map, [(0, 0)], 3).unwrap().len(), 37);
    }
    let map = endless().with_tiling(Tiling::hex(HexLayout::OddRows)).unwrap();
    assert!(
        Movement::new(Always)
            .with_step_costs(2, 3)
            .neighbours(&map, (0, 0))
            .map(|step| step.1)
            .eq([2; 6])
    );
}

#[test]
fn a_low_wall_is_a_climb() {
    let mut map = TerrainMap::new(Bounds::from_size(2, 1));
    map.set_elevation((1, 0), 4);
    map.set_low_wall(Edge::between((0, 0), (1, 0)), 10);
    let both_ways = |movement: Movement| {
        [movement.step_cost(&map, (0, 0), (1, 0)), movement.step_cost(&map, (1, 0), (0, 0))]
    };
    let walker = Movement::new(Never);
    assert_eq!(both_ways(walker), [Some(1); 2]);
    assert_eq!(both_ways(walker.with_max_climb(14)), [Some(1); 2]);
    assert_eq!(both_ways(walker.with_max_climb(13)), [None, Some(1)]);
    assert_eq!(both_ways(walker.with_max_climb(9)), [None; 2]);
}

#[test]
fn a_path_goes_straight_before_it_goes_diagonally() {
    let distances = Movement::new(Always).distances(&endless(), [(0, 0)], 9).unwrap();
    assert_eq!(pairs(distances.path((3, 1))), [(3, 1), (2, 1), (1, 1), (0, 0)]);
}

#[test]
fn a_creature_flees_past_its_hunter_rather_than_into_a_corner() {
    let map = parsed(
        &["...#####################", ".@......................", "...#####################"]
            .join("/"),
    );
    let fleeing = Movement::new(IfBothSidesFree).distances(&map, [(1, 1)], 99).unwrap().fleeing();
    let path = pairs(fleeing.path((1, 0)));
    assert!(path.last() == Some(&(23, 1)) && !path.contains(&(1, 1)), "{path:?}");
}

#[test]
fn sources_that_cannot_count_are_left_out() {
    let (map, walker) = (parsed(".#."), Movement::new(Always));
    let nothing = [
        walker.distances(&map, [(3, 0), (i32::MAX, i32::MIN)], 9),
        walker.distances(&map, [((0, 0), 10)], 9),
        walker.distances(&map, [IVec2::ZERO; 0], 9),
        walker.distances(&OpacityMap::default(), [[0, 0]], 9),
    ];
    for distances in nothing.map(Result::unwrap) {
        assert!(distances == DistanceMap::new() && distances.fleeing().is_empty());
        assert_eq!((distances.get((0, 0)), distances.path((0, 0)).count()), (None, 0));
    }
    assert_eq!(walker.neighbours(&map, (3, 0)).count(), 0);
    assert_eq!(walker.distances(&map, [(1, 0)], 9).unwrap().len(), 3);
}

#[test]
fn costs_and_tiles_do_not_wrap_around() {
    let map = parsed("....");
    for dear in [(1 << 31) - 1, u32::MAX] {
        let by_step = Movement::new(Never).with_step_costs(dear, dear);
        let by_tile = Movement::new(Never).with_costs(|_| Some(dear));
        let in_reach = if dear == u32::MAX { 1 } else { 3 };
        assert_eq!(by_step.distances(&map, [(0, 0)], u32::MAX).unwrap().fleeing().len(), in_reach);
        assert_eq!(by_tile.distances(&map, [(0, 0)], u32::MAX).unwrap().len(), in_reach);
        assert_eq!(by_tile.with_step_costs(3, 3).step_cost(&map, (0, 0), (1, 0)), Some(u32::MAX));
    }
    for diagonal in [1, 2] {
        let walker = Movement::new(Always).with_step_costs(1, diagonal);
        let corners = [IVec2::MIN, IVec2::MAX - 1];
        assert_eq!(
            walker.distances(&endless(), corners, 2).unwrap().get(IVec2::MAX - 2),
            Some(diagonal)
        );
        assert_eq!(corners.map(|corner| walker.neighbours(&endless(), corner).count()), [3, 3]);
    }
}

#[test]
fn a_search_without_end_is_refused() {
    let mut distances = DistanceMap::new();
    let error =
        Movement::new(Always).distances_into(&endless(), [(0, 0)], u32::MAX, &mut distances);
    assert_eq!(
        error.unwrap_err().to_string(),
        "the number of blocks of 8 by 8 tiles that the search reaches is above the limit of 524288"
    );
    assert!(distances.is_empty());
}

#[test]
#[should_panic(expected = "tile [1, 0] costs 0; return at least 1, or None to bar it")]
fn a_free_tile_is_a_mistake() {
    let walker = Movement::new(Never).with_costs(|tile| Some(1 - tile.x as u32));
    _ = walker.distances(&parsed(".."), [(0, 0)], 9);
}

#[test]
fn a_closure_opens_no_wall() {
    let (map, wader) = (
        parsed("@...#..."),
        Movement::new(Always).with_costs(|tile| Some(if tile.x == 2 { 3 } else { 1 })),
    );
    assert_eq!(wader.distances(&map, [(0, 0)], 99).unwrap().get((7, 0)), None);
    assert_eq!(wader.through_walls().distances(&map, [(0, 0)], 99).unwrap().get((7, 0)), Some(9));
}

#[test]
fn a_chaser_is_never_sent_up_a_cliff() {
    let mut map = TerrainMap::new(Bounds::from_size(3, 1));
    map.set_elevation((0, 0), 30);
    let walker = Movement::new(Always).with_max_climb(10);
    for walker in [walker, walker.reversed()] {
        let to_hero = walker.distances(&map, [(0, 0)], 9).unwrap();
        assert_eq!(
            (
                to_hero.downhill((1, 0)),
                to_hero.lower_neighbours((1, 0)).count(),
                to_hero.path((2, 0)).count()
            ),
            (None, 0, 0)
        );
    }
}

#[test]
fn a_rat_does_not_flee_into_an_alcove() {
    for (rows, hero, rat, refuge) in
        [("#######/......./####.##", 6, 4, 0), ("#######/......./##.####", 0, 2, 6)]
    {
        for rule in RULES {
            let away = Movement::new(rule)
                .reversed()
                .distances(&parsed(rows), [(hero, 1)], 99)
                .unwrap()
                .fleeing();
            assert_eq!(away.path((rat, 1)).last(), Some(IVec2::new(refuge, 1)), "{rule:?}");
        }
    }
}
