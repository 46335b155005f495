//! A search costs what it reaches.

use std::cell::Cell;

use allocation_counter::measure;
use gridsight::{Bounds, Diagonals, DistanceMap, FnMap, Goal, IVec2, Movement, Path};

use crate::support::world::World;

#[test]
fn far_sources_and_long_corridors_take_no_more_than_their_tiles() {
    let reads = Cell::new(0);
    let stairs = FnMap::new(Bounds::ENDLESS, |tile: IVec2| {
        reads.set(reads.get() + 1);
        tile.x.abs_diff(tile.y) > 1
    });
    let sources = [IVec2::splat(-1_000_000_000), IVec2::splat(1_000_000_000)];
    let mut len = 0;
    let memory = measure(|| {
        len = Movement::new(Diagonals::Never).distances(&stairs, sources, 4000).unwrap().len()
    });
    assert!((24_000..24_010).contains(&len), "{len}");
    assert!(reads.get() < 20 * len && memory.bytes_max < 200 * len as u64, "{reads:?}, {memory:?}");
}

#[test]
fn a_search_that_was_held_before_allocates_nothing() {
    let world = World { fences: 30, ..World::pillars(Bounds::from_size(90, 70), 100) };
    let (mut near, mut away) = (DistanceMap::new(), DistanceMap::new());
    let walker = Movement::new(Diagonals::IfOneSideFree).with_max_climb(3);
    let wader = walker.with_step_costs(2, 3).with_costs(|tile| Some(1 + tile.x as u32 % 50));
    let mut search = || {
        walker.distances_into(&world, [(5, 5), (80, 60)], 60, &mut near).unwrap();
        wader.distances_into(&world, [((40, 30), 0), ((3, 3), 900)], u32::MAX, &mut near).unwrap();
        near.fleeing_into(&mut away);
        assert!(away.path((41, 30)).count() > 1 && away.lower_neighbours((41, 30)).count() > 0);
    };
    search();
    assert_eq!(measure(search).count_total, 0);
}

#[test]
fn a_path_that_was_held_before_allocates_nothing() {
    let (world, mut path) = (World::pillars(Bounds::from_size(150, 90), 100), Path::new());
    let (walker, goal) = (
        Movement::new(Diagonals::IfBothSidesFree).with_step_costs(70, 99),
        Goal::new((140, 80)).within(2),
    );
    let mut search = || {
        walker.find_path_into(&world, (5, 5), goal, &mut path).unwrap();
        walker
            .with_costs(|tile| Some(1 + tile.x as u32 % 5))
            .find_path_into(&world, (5, 5), goal, &mut path)
            .unwrap();
    };
    search();
    assert_eq!(measure(search).count_total, 0);
}

#[test]
fn a_path_reads_no_more_of_a_larger_map() {
    for diagonals in [Diagonals::Never, Diagonals::IfBothSidesFree] {
        let reads_within = |bounds| {
            let reads = Cell::new(0);
            let map = FnMap::new(bounds, |tile: IVec2| {
                reads.set(reads.get() + 1);
                tile.x == 50 && tile.y.abs() < 20
            });
            Movement::new(diagonals).find_path(&map, (0, 0), (100, 0)).unwrap();
            reads.get()
        };
        assert_eq!(reads_within(Bounds::around((0, 0), 256)), reads_within(Bounds::ENDLESS));
    }
}
