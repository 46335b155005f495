//! Paths against the crates `grid_pathfinding` and `pathfinding`.

use std::hint::black_box;

use grid_pathfinding::PathingGrid;
use grid_util::{ValueGrid, point::Point};
use gridsight::{Bounds, Diagonals, IVec2, Movement, OpacityMap, Path, TileMap};
use pathfinding::prelude::astar;

use crate::maps::{self, BoolMap};
use crate::measure::{Job, heading, job, race, summarise};

/// The rule of `grid_pathfinding`.
const WALKER: Movement = Movement::new(Diagonals::Always).with_step_costs(70, 99);
const QUERIES: usize = 60;

type Ends = [IVec2; 2];

/// Random clear tiles with a way between them, each pair with the cost that a distance map gives it.
fn queries(map: &OpacityMap) -> (Vec<Ends>, Vec<u32>) {
    let tiles = maps::viewers(map, 40 * QUERIES);
    let cost = |&[from, to]: &Ends| {
        Some(([from, to], WALKER.distances(map, [from], u32::MAX).ok()?.get(to)?))
    };
    tiles.as_chunks().0.iter().filter_map(cost).take(QUERIES).unzip()
}

/// With a new path for each query, as the other crates have.
fn ours<'a>(
    walker: Movement<impl Fn(IVec2) -> Option<u32> + 'a>,
    map: &'a impl TileMap,
    ends: &'a [Ends],
) -> Job<'a> {
    job(move || {
        black_box(ends)
            .iter()
            .filter_map(|&[from, to]| walker.find_path(map, from, to).ok())
            .map(|path| u64::from(path.cost()))
            .sum()
    })
}

fn reusing_memory<'a>(map: &'a OpacityMap, ends: &'a [Ends]) -> Job<'a> {
    let mut path = Path::new();
    job(move || {
        black_box(ends)
            .iter()
            .map(|&[from, to]| {
                WALKER
                    .find_path_into(map, from, to, &mut path)
                    .map_or(0, |()| u64::from(path.cost()))
            })
            .sum()
    })
}

fn pathing_grid(map: &OpacityMap) -> PathingGrid {
    let mut grid =
        PathingGrid::new(map.bounds().width() as usize, map.bounds().height() as usize, false);
    map.bounds()
        .tiles()
        .filter(|&tile| map.is_opaque(tile))
        .for_each(|tile| grid.set(tile.x, tile.y, true));
    grid.generate_components();
    grid
}

fn their_cost(grid: &PathingGrid, [from, to]: Ends) -> u32 {
    let path = grid
        .get_path_single_goal(Point::new(from.x, from.y), Point::new(to.x, to.y), false)
        .unwrap_or_default();
    path.windows(2)
        .map(|step| if step[0].x != step[1].x && step[0].y != step[1].y { 99 } else { 70 })
        .sum()
}

/// `costs` has 0 for a wall.
fn by_a_star<'a>(costs: &'a [u8], bounds: Bounds, ends: &'a [Ends]) -> Job<'a> {
    const STEPS: [(i32, i32); 8] =
        [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, -1), (1, -1), (-1, 1)];
    let exits = move |&(x, y): &(i32, i32)| {
        STEPS.into_iter().filter_map(move |(dx, dy)| {
            let cost = u32::from(costs[bounds.index_of((x + dx, y + dy))?]);
            (cost > 0)
                .then_some(((x + dx, y + dy), cost * if dx != 0 && dy != 0 { 99 } else { 70 }))
        })
    };
    let cost = move |&[from, to]: &Ends| {
        let estimate = |&tile: &(i32, i32)| {
            let gap = (to - IVec2::from(tile)).abs().as_uvec2();
            70 * gap.max_element() + 29 * gap.min_element()
        };
        astar(&from.into(), exits, estimate, |&tile| to == tile.into())
            .map_or(0, |(_, cost)| u64::from(cost))
    };
    job(move || black_box(ends).iter().map(cost).sum())
}

pub fn costs() {
    let maps = Vec::from_iter(
        maps::real_or_generated().into_iter().map(|(name, map)| (name, queries(&map), map)),
    );
    let per_query = |time: f64| time / QUERIES as f64 / 1e3;

    let columns = [
        "map",
        "find_path",
        "reusing memory",
        "own map",
        "cutting no corner",
        "grid_pathfinding",
        "its paths that are not cheapest",
    ];
    heading("Paths with steps of 70 and 99: µs for each", &columns);
    let mut ratios = Vec::new();
    for (name, (ends, least), map) in &maps {
        let (grid, own) = (pathing_grid(map), BoolMap::copy_of(map));
        assert_eq!(
            ours(WALKER, map, ends)(),
            least.iter().map(|&cost| u64::from(cost)).sum::<u64>(),
            "every path is a cheapest one"
        );
        let misses = ends
            .iter()
            .zip(least)
            .filter(|&(&ends, &least)| their_cost(&grid, ends) > least)
            .count();
        let careful = Movement::new(Diagonals::IfBothSidesFree).with_step_costs(70, 99);
        let theirs =
            job(|| black_box(ends).iter().map(|&ends| u64::from(their_cost(&grid, ends))).sum());
        let [stored, reused, on_own, careful, theirs] = race([
            ours(WALKER, map, ends),
            reusing_memory(map, ends),
            ours(WALKER, &own, ends),
            ours(careful, map, ends),
            theirs,
        ])
        .map(per_query);
        println!(
            "| {name} | {stored:.1} | {reused:.1} | {on_own:.1} | {careful:.1} | {theirs:.1} | {misses} |"
        );
        ratios.push(theirs / stored);
    }
    summarise("Against grid_pathfinding", &ratios);

    heading(
        "Paths over ground that costs 1 to 4: µs for each",
        &["map", "find_path", "pathfinding"],
    );
    ratios.clear();
    for (name, (ends, _), map) in &maps {
        let (bounds, ends) = (map.bounds(), &ends[..QUERIES / 3]);
        let ground = |tile: IVec2| {
            [1, 1, 2, 1, 4, 1, 3][(tile.x / 5 * 3 + tile.y / 7 * (tile.x / 11)) as usize % 7]
        };
        let costs = Vec::from_iter(
            bounds.tiles().map(|tile| if map.is_opaque(tile) { 0 } else { ground(tile) }),
        );
        let wader = WALKER.with_costs(|tile| Some(costs[bounds.index_of(tile)?].into()));
        assert_eq!(
            ours(wader, map, ends)(),
            by_a_star(&costs, bounds, ends)(),
            "both find the same costs"
        );
        let [ours, theirs] = race([ours(wader, map, ends), by_a_star(&costs, bounds, ends)])
            .map(|time| 3.0 * per_query(time));
        println!("| {name} | {ours:.0} | {theirs:.0} |");
        ratios.push(theirs / ours);
    }
    summarise("Against pathfinding", &ratios);
    on_a_larger_map();
}

/// The same ends, up to 100 tiles apart, on a map of 512 tiles a side and on one that repeats it.
fn on_a_larger_map() {
    heading("Paths on a map of ten times the area", &["map", "µs", "on the larger map", "time"]);
    for (name, small) in [("pillars", maps::scattered(512, 100)), ("caves", maps::caves(512))] {
        let large = OpacityMap::from_fn(Bounds::new((-512, -512), (1107, 1107)), |tile| {
            small.is_opaque(tile.rem_euclid(IVec2::splat(512)))
        });
        let middle = maps::viewers(&small, 6000)
            .into_iter()
            .filter(|tile| (*tile - 256).abs().max_element() < 50);
        let is_joined = |&[from, to]: &Ends| WALKER.find_path(&small, from, to).is_ok();
        let ends = Vec::from_iter(
            Vec::from_iter(middle).as_chunks().0.iter().copied().filter(is_joined).take(QUERIES),
        );
        let [on_small, on_large] = race([&small, &large].map(|map| ours(WALKER, map, &ends)))
            .map(|time| time / ends.len() as f64 / 1e3);
        println!("| {name} | {on_small:.1} | {on_large:.1} | {:.2}x |", on_large / on_small);
    }
}
