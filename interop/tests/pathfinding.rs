//! `Movement` plugs into the `pathfinding` crate, and its distance maps agree with that crate's Dijkstra.

use gridsight::{Bounds, Diagonals, HexLayout, IVec2, Movement, TerrainMap, Tiling, Wrap};
use pathfinding::prelude::{astar, dijkstra_all};

const BOUNDS: Bounds = Bounds::from_size(30, 22);
const START: IVec2 = IVec2::new(14, 9);

fn tilings() -> impl Iterator<Item = Tiling> {
    use HexLayout::*;
    let hexagons = [Axial, OddRows, EvenRows, OddColumns, EvenColumns].map(Tiling::hex);
    hexagons.into_iter().chain([Tiling::SQUARE]).flat_map(|flat| {
        let wrapped = [Wrap::X, Wrap::Y, Wrap::Both].map(|wrap| flat.wrapping(BOUNDS, wrap));
        wrapped.into_iter().flatten().chain([flat])
    })
}

/// Rocks, terraces, fences and low walls, scattered by remainders.
fn rough_ground(tiling: Tiling) -> TerrainMap {
    let mut map = TerrainMap::new(BOUNDS);
    map.set_tiling(tiling).unwrap();
    for (tile, number) in BOUNDS.tiles().zip(0_usize..) {
        map.set_opaque(tile, number * number % 23 < 2 && tile != START);
        map.set_elevation(tile, (tile.x / 7 * 4 + tile.y / 9 * 7) as i16);
        let neighbour =
            tiling.neighbours(tile).nth(number % 6).filter(|&other| BOUNDS.contains(other));
        match neighbour.and_then(|other| tiling.edge(tile, other)) {
            Some(edge) if number % 11 == 0 => map.set_thin_wall(edge, true),
            Some(edge) if number % 13 == 0 => map.set_low_wall(edge, (number % 12) as u16),
            _ => {}
        }
    }
    map
}

fn assert_agrees(map: &TerrainMap, movement: &Movement<impl Fn(IVec2) -> Option<u32>>) {
    let distances = movement.distances(map, [START], u32::MAX).unwrap();
    let theirs = dijkstra_all(&START, |&tile| movement.neighbours(map, tile));
    assert_eq!(distances.len(), theirs.len() + 1);
    assert!(theirs.len() > 100, "{movement:?} reaches only {} on {:?}", theirs.len(), map.tiling());
    for (&tile, &(_, cost)) in &theirs {
        assert_eq!(distances.get(tile), Some(cost), "{movement:?} at {tile} on {:?}", map.tiling());
    }

    for goal in BOUNDS.tiles().step_by(97) {
        let estimate = |&tile: &IVec2| map.tiling().distance(tile, goal);
        let path =
            astar(&START, |&tile| movement.neighbours(map, tile), estimate, |&tile| tile == goal);
        let cost = path.map(|(_, cost)| cost);
        assert_eq!(
            (
                distances.get(goal),
                movement.find_path(map, START, goal).ok().map(|path| path.cost())
            ),
            (cost, cost)
        );
    }
}

#[test]
fn distances_equal_dijkstra_and_a_star_on_every_tiling() {
    use Diagonals::*;
    for map in tilings().map(rough_ground) {
        for walker in [Never, IfBothSidesFree, IfOneSideFree, Always].map(Movement::new) {
            let mud = |tile: IVec2| Some(1 + (tile.x * tile.y % 4) as u32);
            assert_agrees(&map, &walker);
            assert_agrees(&map, &walker.with_step_costs(2, 3).with_max_climb(5).with_costs(mud));
        }
    }
}
