//! bracket-lib's views, indices, exits and Dijkstra maps.

use bracket_pathfinding::prelude::*;
use gridsight::{Diagonals, IVec2, Movement, OpacityMap, RangeShape, Sight};

use crate::{BOUNDS, MIDDLE, Tiles, is_pillar, open_ground, seen_on_open_ground};

/// A map as bracket-lib's tutorial writes it, with eight exits.
struct Map(OpacityMap);

fn point(tile: IVec2) -> Point {
    Point::new(tile.x, tile.y)
}

fn tile(point: Point) -> IVec2 {
    IVec2::new(point.x, point.y)
}

impl Algorithm2D for Map {
    fn dimensions(&self) -> Point {
        point(BOUNDS.max())
    }
}

impl BaseMap for Map {
    fn is_opaque(&self, index: usize) -> bool {
        index >= BOUNDS.area() as usize || self.0.is_opaque(tile(self.index_to_point2d(index)))
    }

    fn get_available_exits(&self, index: usize) -> SmallVec<[(usize, f32); 10]> {
        let from = self.index_to_point2d(index);
        let around = (0..9).filter(|&step| step != 4);
        let around = around.map(|step| from + Point::new(step % 3 - 1, step / 3 - 1));
        let free = around.filter(|&to| self.in_bounds(to) && !self.0.is_opaque(tile(to)));
        free.map(|to| (self.point2d_to_index(to), 1.0)).collect()
    }
}

fn their_view(algorithm: FieldOfViewAlg, map: &Map, viewer: IVec2, radius: u32) -> Tiles {
    algorithm.field_of_view(point(viewer), radius as i32, map).into_iter().map(tile).collect()
}

#[test]
fn the_default_range_is_a_square_without_its_corners() {
    let map = Map(open_ground());
    let theirs = |radius| their_view(FieldOfViewAlg::RecursiveShadowcasting, &map, MIDDLE, radius);
    for radius in 1..14 {
        let mut ours = Sight::new(radius).with_shape(RangeShape::Square).fov(&map.0, MIDDLE);
        ours.retain(|tile| {
            ((tile - MIDDLE).abs() * 2 - 1).length_squared() as u32 <= 4 * radius * radius
        });
        assert_eq!(ours.iter().collect::<Tiles>(), theirs(radius), "radius {radius}");
    }

    let counts =
        |shape| [1, 3, 8].map(|r| seen_on_open_ground(Sight::new(r).with_shape(shape)).len());
    assert_eq!([1, 3, 8].map(|radius| theirs(radius).len()), [9, 45, 241]);
    assert_eq!(counts(RangeShape::Rounded), [9, 37, 225]);
    assert_eq!(counts(RangeShape::Circle), [5, 29, 197]);
}

#[test]
fn the_symmetric_view_is_ours_with_open_corners() {
    for map in [open_ground(), OpacityMap::from_fn(BOUNDS, is_pillar)].map(Map) {
        for radius in 1..14 {
            let ours =
                Sight::new(radius).with_corners(gridsight::Corners::Open).fov(&map.0, MIDDLE);
            let theirs = their_view(FieldOfViewAlg::SymmetricShadowcasting, &map, MIDDLE, radius);
            assert_eq!(ours.iter().collect::<Tiles>(), theirs, "radius {radius}");
        }
    }
}

#[test]
fn indices_and_exits_are_the_same() {
    let map = Map(OpacityMap::from_fn(BOUNDS, is_pillar));
    let walker = Movement::new(Diagonals::Always);
    for from in BOUNDS {
        let index = map.point2d_to_index(point(from));
        assert_eq!(BOUNDS.index_of(from), Some(index));
        assert_eq!(BOUNDS.tile_at(index), Some(tile(map.index_to_point2d(index))));
        let exits = map.get_available_exits(index).into_iter();
        let theirs: Tiles = exits.map(|(exit, _)| tile(map.index_to_point2d(exit))).collect();
        assert_eq!(walker.neighbours(&map.0, from).map(|(to, _)| to).collect::<Tiles>(), theirs);
    }
}

#[test]
fn a_dijkstra_map_is_a_distance_map_that_ends_one_step_sooner() {
    let map = Map(OpacityMap::from_fn(BOUNDS, is_pillar));
    let index = |tile| map.point2d_to_index(point(tile));
    let max_depth = 9;
    let theirs =
        DijkstraMap::new(BOUNDS.width(), BOUNDS.height(), &[index(MIDDLE)], &map, max_depth as f32);
    let ours = Movement::new(Diagonals::Always).distances(&map.0, [MIDDLE], max_depth - 1).unwrap();
    let their_cost = |index: usize| Some(theirs.map[index]).filter(|&cost| cost < f32::MAX);

    // Theirs comes back to the source from a neighbour.
    assert_eq!((ours.get(MIDDLE), their_cost(index(MIDDLE))), (Some(0), Some(2.0)));
    for at in BOUNDS.tiles().filter(|&at| at != MIDDLE) {
        assert_eq!(ours.get(at).map(|cost| cost as f32), their_cost(index(at)), "at {at}");
        if ours.get(at) > Some(1) {
            let lowest = DijkstraMap::find_lowest_exit(&theirs, index(at), &map).unwrap();
            assert!(ours.lower_neighbours(at).any(|lower| index(lower) == lowest), "at {at}");
        }
    }
}
