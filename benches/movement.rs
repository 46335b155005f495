//! Distance maps against a search by hand, and against two pathfinding crates.

use std::{collections::VecDeque, hint::black_box};

use bracket_pathfinding::prelude::{BaseMap, DijkstraMap, SmallVec};
use gridsight::{Diagonals, DistanceMap, IVec2, Movement, OpacityMap, TileMap};
use pathfinding::prelude::dijkstra_reach;

use crate::maps::{self, BoolMap};
use crate::measure::{Job, Table, heading, job, race, summarise};
use crate::scenes::town;

const STEPS: [(i32, i32); 8] =
    [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, -1), (1, -1), (-1, 1)];

/// A game's own map, on which the first `N` of [`STEPS`] lead into any clear tile.
struct OwnGrid<'a, const N: usize> {
    map: &'a BoolMap,
    diagonal_cost: u32,
}

impl<const N: usize> OwnGrid<'_, N> {
    fn index(&self, tile: IVec2) -> usize {
        tile.y as usize * self.map.width + tile.x as usize
    }

    fn exits(&self, index: usize) -> impl Iterator<Item = (usize, u32)> + use<'_, N> {
        let BoolMap { width, height, opaque } = self.map;
        let (x, y) = ((index % width) as i32, (index / width) as i32);
        STEPS[..N].iter().filter_map(move |&(dx, dy)| {
            let (x, y) = ((x + dx) as usize, (y + dy) as usize);
            let cost = if dx != 0 && dy != 0 { self.diagonal_cost } else { self.straight_cost() };
            (x < *width && y < *height && !opaque[y * width + x]).then(|| (y * width + x, cost))
        })
    }

    fn straight_cost(&self) -> u32 {
        self.diagonal_cost.min(2)
    }

    /// Breadth first on an array, with all memory reused. It clears only the square that it can reach.
    fn by_hand<'a>(&'a self, sources: &'a [IVec2], max_cost: u32) -> Job<'a> {
        let BoolMap { width, height, ref opaque } = *self.map;
        let (mut costs, mut queue) = (vec![u32::MAX; opaque.len()], VecDeque::new());
        job(move || {
            for &source in black_box(sources) {
                let span = |at: i32, end: usize| {
                    (at as usize).saturating_sub(max_cost as usize)
                        ..end.min(at as usize + max_cost as usize + 1)
                };
                for y in span(source.y, height) {
                    costs[y * width..][span(source.x, width)].fill(u32::MAX);
                }
                costs[self.index(source)] = 0;
                queue.push_back((source.x, source.y));
                while let Some((x, y)) = queue.pop_front() {
                    let cost = costs[y as usize * width + x as usize] + 1;
                    if cost > max_cost {
                        continue;
                    }
                    for (dx, dy) in &STEPS[..N] {
                        let (x, y) = ((x + dx) as usize, (y + dy) as usize);
                        if x < width
                            && y < height
                            && !opaque[y * width + x]
                            && costs[y * width + x] == u32::MAX
                        {
                            costs[y * width + x] = cost;
                            queue.push_back((x as i32, y as i32));
                        }
                    }
                }
                black_box(&costs);
            }
            0
        })
    }

    fn by_bracket<'a>(&'a self, sources: &'a [IVec2], max_cost: u32) -> Job<'a> {
        let mut costs =
            DijkstraMap::new_empty(self.map.width, self.map.height, max_cost as f32 + 0.5);
        job(move || {
            for &source in black_box(sources) {
                // Its own `clear` goes through the whole map, on rayon if that feature is on.
                costs.map.fill(f32::MAX);
                DijkstraMap::build(&mut costs, &[self.index(source)], self);
                black_box(&costs);
            }
            0
        })
    }

    fn by_pathfinding<'a>(&'a self, sources: &'a [IVec2], max_cost: u32) -> Job<'a> {
        let reach = move |&source: &IVec2| {
            let tiles = dijkstra_reach(&self.index(source), |&index| self.exits(index));
            tiles.take_while(|tile| tile.total_cost <= max_cost).count() as u64
        };
        job(move || black_box(sources).iter().map(reach).sum())
    }

    fn movement(&self) -> Movement {
        let diagonals = if N == 4 { Diagonals::Never } else { Diagonals::Always };
        Movement::new(diagonals).with_step_costs(self.straight_cost(), self.diagonal_cost)
    }
}

impl<const N: usize> BaseMap for OwnGrid<'_, N> {
    fn get_available_exits(&self, index: usize) -> SmallVec<[(usize, f32); 10]> {
        let mut exits = SmallVec::new();
        self.exits(index).for_each(|(next, cost)| exits.push((next, cost as f32)));
        exits
    }
}

fn ours<'a>(
    movement: Movement<impl Fn(IVec2) -> Option<u32> + 'a>,
    map: &'a impl TileMap,
    sources: &'a [IVec2],
    max_cost: u32,
) -> Job<'a> {
    let mut distances = DistanceMap::new();
    job(move || {
        for &source in black_box(sources) {
            movement
                .distances_into(map, [source], max_cost, &mut distances)
                .expect("the map is small");
            black_box(&distances);
        }
        0
    })
}

/// The greatest number of straight steps, and enough sources to outrun the branch predictor.
const REACHES: [(&str, u32, usize); 3] =
    [("8 steps", 8, 500), ("32 steps", 32, 60), ("all", 100_000, 3)];

/// Prints one row for each reach. Returns the times of the search by hand and of the faster crate, each
/// over ours on an `OpacityMap` and on the game's own map.
fn compare<const N: usize>(name: &str, map: &OpacityMap, diagonal_cost: u32) -> [[f64; 4]; 3] {
    let own = BoolMap::copy_of(map);
    let grid = OwnGrid::<N> { map: &own, diagonal_cost };
    REACHES.map(|(reach, steps, count)| {
        let (sources, max_cost) = (&maps::viewers(map, count), steps * grid.straight_cost());
        let reached = |&source: &IVec2| grid.movement().distances(map, [source], max_cost).map_or(0, |all| all.len());
        let tiles: usize = sources.iter().map(reached).sum();
        assert_eq!(grid.by_pathfinding(sources, max_cost)(), tiles as u64, "all reach the same tiles");

        let [stored, on_own, by_hand, bracket, pathfinding] = race([
            ours(grid.movement(), map, sources, max_cost),
            ours(grid.movement(), &own, sources, max_cost),
            grid.by_hand(sources, steps),
            grid.by_bracket(sources, max_cost),
            grid.by_pathfinding(sources, max_cost),
        ])
        .map(|time| time / tiles as f64);
        println!("| {name} | {reach} | {stored:.1} | {on_own:.1} | {by_hand:.1} | {bracket:.1} | {pathfinding:.1} |");
        let peer = bracket.min(pathfinding);
        [by_hand / stored, by_hand / on_own, peer / stored, peer / on_own]
    })
}

pub fn costs() {
    let maps = maps::all();
    let columns = [
        "map",
        "reach",
        "OpacityMap",
        "own map",
        "breadth first by hand",
        "bracket",
        "pathfinding",
    ];
    let table = |title: &str,
                 diagonal_cost,
                 compare: fn(&str, &OpacityMap, u32) -> [[f64; 4]; 3]| {
        heading(&format!("Distance maps, {title}: ns for each tile in reach"), &columns);
        let rows =
            Vec::from_iter(maps.iter().flat_map(|(name, map)| compare(name, map, diagonal_cost)));
        let names = [
            "by hand, OpacityMap",
            "by hand, own map",
            "the faster crate, OpacityMap",
            "the faster crate, own map",
        ];
        // Breadth first cannot make a diagonal dearer, so there it is only a yardstick.
        for (column, name) in names.into_iter().enumerate() {
            summarise(
                &format!("Against {name}"),
                &Vec::from_iter(rows.iter().map(|row| row[column])),
            );
        }
    };
    table("4 steps", 1, compare::<4>);
    table("8 steps", 1, compare::<8>);
    table("8 steps that cost 2 and 3", 3, compare::<8>);
    rules_together();
}

/// In a town of thin walls, sandbags and crates.
fn rules_together() {
    let town = &town(256);
    let walls = &OpacityMap::from_map(town).expect("the town is small");
    let walker = Movement::new(Diagonals::IfBothSidesFree);
    let climber = walker.with_max_climb(5);
    let clear = |_| Some(1);
    let mud = |tile: IVec2| Some(1 + u32::from((tile.x / 5 + tile.y / 3) % 4 == 0));
    let columns = ["thin walls", "and a closure", "and climbing", "and mud, steps of 2 and 3"];
    let mut table =
        Table::costs("A distance map in a town, against its opaque tiles alone", &columns);
    for (reach, steps, count) in REACHES {
        let sources = &maps::viewers(walls, count);
        let jobs = vec![
            ours(walker, walls, sources, steps),
            ours(walker, town, sources, steps),
            ours(walker.with_costs(clear), town, sources, steps),
            ours(climber.with_costs(clear), town, sources, steps),
            ours(climber.with_step_costs(2, 3).with_costs(mud), town, sources, 2 * steps),
        ];
        table.row(reach, count, jobs);
    }
    table.finish();
}
