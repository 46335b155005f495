//! Random creatures on random maps, and the library's answers about them in cells.

use std::sync::Arc;

use gridsight::{
    Blocks, Bounds, Diagonals, DistanceMap, DistanceMap3d, Goal, IVec2, IVec3, Link, MapLayers,
    Movement, PathError, TerrainMap3d, TileMap,
};
use proptest::prelude::*;
use proptest::sample::select;

use super::oracle::{Cell, Oracle, Walker};
use crate::storeys::tower::{Tower, towers};
use crate::support::{boxed, noise};

pub type Spot = (u16, u16, u16);

pub const RULES: [Diagonals; 4] =
    [Diagonals::Never, Diagonals::IfBothSidesFree, Diagonals::IfOneSideFree, Diagonals::Always];

#[derive(Clone)]
pub struct Walk {
    pub tower: Tower,
    pub walker: Walker,
    pub map: Arc<TerrainMap3d>,
    /// Whether a flat map is asked about each tile, as a game's own is.
    pub is_own_map: bool,
}

impl std::fmt::Debug for Walk {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?} {:?}", self.walker, self.tower)
    }
}

fn walkers() -> impl Strategy<Value = Walker> {
    let step_costs =
        select(vec![(1, 1), (1, 1), (5, 5), (2, 3), (70, 99), (1, 2), (3, 1), (1, 70)]);
    let limit =
        |share| proptest::option::weighted(share, select(vec![0, 1, 1, 3, 10, 30, 60, u16::MAX]));
    let body = prop_oneof![3 => Just((1, 1)), 1 => select(vec![(2, 2), (2, 2), (1, 2), (3, 2)])];
    let odd_cells = proptest::option::weighted(0.4, (select(vec![0, 2, 300]), select(vec![0, 50])));
    (
        select(RULES.to_vec()),
        step_costs,
        limit(0.5),
        limit(0.3),
        body,
        proptest::bool::weighted(0.1),
        odd_cells,
    )
        .prop_map(|(diagonals, step_costs, max_climb, max_drop, body, is_ghost, odd_cells)| {
            Walker { diagonals, step_costs, max_climb, max_drop, body, is_ghost, odd_cells }
        })
}

pub fn walks() -> BoxedStrategy<Walk> {
    let flat = towers(27, 2).prop_map(|tower| Tower { lowest: 0, count: 1, ..tower });
    let link = (any::<[Spot; 2]>(), select(vec![1, 1, 2, 40]), any::<[bool; 3]>());
    let links = prop_oneof![Just(Vec::new()), prop::collection::vec(link, 1..5)];
    (prop_oneof![flat, towers(13, 4)], walkers(), links, select(vec![0, 0, 80]), any::<bool>())
        .prop_map(|(tower, walker, links, odd_blocks, is_own_map)| {
            let mut map = tower.stored();
            for cell in tower.cells() {
                let roll = noise(cell.z as u64, cell.truncate(), 77) % 1000;
                if roll < odd_blocks {
                    map.set_blocks(
                        cell,
                        [Blocks::GLASS, Blocks::CURTAIN, Blocks::CHASM, Blocks::DOOR]
                            [roll as usize % 4],
                    );
                }
            }
            for (ends, length, [is_one_way, is_wide, is_of_storey]) in links {
                let [from, to] = ends.map(|at| tower.cell_at(at));
                for offset in Bounds::around((0, 0), u32::from(is_wide))
                    .tiles()
                    .map(|offset| offset.extend(0))
                {
                    let [from, to] = [from, to].map(|end| end.saturating_add(offset));
                    if tower.contains(from) && tower.contains(to) {
                        add_link(
                            &mut map,
                            [from, to],
                            length,
                            is_one_way,
                            is_of_storey || tower.count == 1,
                        );
                    }
                }
            }
            Walk { tower, walker, map: Arc::new(map), is_own_map }
        })
        .boxed()
}

fn add_link(
    map: &mut TerrainMap3d,
    [from, to]: [IVec3; 2],
    length: u32,
    is_one_way: bool,
    is_of_storey: bool,
) {
    if is_of_storey {
        let link = Link::new(from.truncate(), to.truncate()).with_length(length);
        map.storey_mut(from.z).add_link(if is_one_way { link.one_way() } else { link });
    } else {
        let link = Link::new(from, to).with_length(length);
        map.add_link(if is_one_way { link.one_way() } else { link });
    }
}

/// Runs `$flat` or `$stack` with the library's `Movement` and its map, whose types depend on the walk.
macro_rules! on_either {
    ($walk:expr, $is_reversed:expr, |$movement:ident, $map:ident| $flat:expr, $stack:expr) => {{
        let (walker, plain) = ($walk.walker, $walk.movement($is_reversed));
        if $walk.tower.count == 1 {
            let storey = $walk.map.storey(0);
            let $map = &if $walk.is_own_map {
                boxed(storey.with_blocks(|tile| Blocks::of_tile(storey, tile)))
            } else {
                boxed(storey)
            };
            if walker.odd_cells.is_some() {
                let $movement = plain.with_costs(|tile| walker.closure(tile.extend(0)));
                $flat
            } else {
                let $movement = plain;
                $flat
            }
        } else {
            let ($movement, $map) = (plain.with_costs_3d(|cell| walker.closure(cell)), &*$walk.map);
            $stack
        }
    }};
}
pub(super) use on_either;

pub enum Distances {
    Flat(DistanceMap),
    Storeys(DistanceMap3d),
}

/// Asks either kind of distance map. `$place` turns a cell into its kind of place, and `$cell` back.
macro_rules! ask {
    ($distances:expr, |$map:ident, $place:ident, $cell:ident| $body:expr) => {
        match $distances {
            Distances::Flat($map) => {
                let ($place, $cell) = (
                    |[x, y, _]: Cell| gridsight::IVec2::new(x, y),
                    |tile: gridsight::IVec2| [tile.x, tile.y, 0],
                );
                $body
            }
            Distances::Storeys($map) => {
                let ($place, $cell) =
                    (gridsight::IVec3::from_array, |cell: gridsight::IVec3| cell.to_array());
                $body
            }
        }
    };
}
pub(super) use ask;

/// A path's cost, cells and waypoints.
pub type Found = (u32, Vec<IVec3>, Vec<IVec3>);

impl Walk {
    pub fn oracle(&self) -> Oracle<'_> {
        Oracle::new(&self.map, self.walker)
    }

    /// Without the closure.
    pub fn movement(&self, is_reversed: bool) -> Movement {
        let Walker { diagonals, step_costs, max_climb, max_drop, body, is_ghost, .. } = self.walker;
        let movement = Movement::new(diagonals)
            .with_step_costs(step_costs.0, step_costs.1)
            .with_body(body.0, body.1);
        let movement = max_climb.map_or(movement, |height| movement.with_max_climb(height));
        let movement = max_drop.map_or(movement, |height| movement.with_max_drop(height));
        let movement = if is_ghost { movement.through_walls() } else { movement };
        if is_reversed { movement.reversed() } else { movement }
    }

    pub fn neighbours(&self, from: IVec3, is_reversed: bool) -> Vec<(Cell, u32)> {
        on_either!(
            self,
            is_reversed,
            |movement, map| movement
                .neighbours(map, from.truncate())
                .map(|(to, cost)| ([to.x, to.y, 0], cost))
                .collect(),
            movement.neighbours_3d(map, from).map(|(to, cost)| (to.into(), cost)).collect()
        )
    }

    pub fn distances(
        &self,
        sources: &[(IVec3, u32)],
        max_cost: u32,
        is_reversed: bool,
    ) -> Distances {
        let tiles = sources.iter().map(|&(cell, cost)| (cell.truncate(), cost));
        on_either!(
            self,
            is_reversed,
            |movement, map| Distances::Flat(movement.distances(map, tiles, max_cost).unwrap()),
            Distances::Storeys(
                movement.distances_3d(map, sources.iter().copied(), max_cost).unwrap()
            )
        )
    }

    pub fn find_path(
        &self,
        from: IVec3,
        to: IVec3,
        range: u32,
        takes_nearest: bool,
    ) -> Result<Found, PathError> {
        fn goal<P: gridsight::Place>(place: P, range: u32, takes_nearest: bool) -> Goal<P> {
            let goal = Goal::new(place).within(range);
            if takes_nearest { goal.or_nearest() } else { goal }
        }
        let cells = |tiles: &[IVec2]| Vec::from_iter(tiles.iter().map(|tile| tile.extend(0)));
        // A path must not be turned round.
        on_either!(
            self,
            range == 1,
            |movement, map| movement
                .find_path(map, from.truncate(), goal(to.truncate(), range, takes_nearest))
                .map(|path| (path.cost(), cells(path.tiles()), cells(path.waypoints()))),
            movement.find_path_3d(map, from, goal(to, range, takes_nearest)).map(|path| (
                path.cost(),
                path.tiles().to_vec(),
                path.waypoints().to_vec()
            ))
        )
    }

    /// The same walk, with x turned round. `None` where that changes more than x.
    pub fn mirrored(&self) -> Option<(Self, impl Fn(IVec3) -> IVec3 + use<>)> {
        let (bounds, tiling) = (self.map.bounds(), self.tower.world.tiling);
        let flip = move |tile: IVec2| tile.with_x(bounds.min().x + (bounds.max().x - 1 - tile.x));
        let flip_cell = move |cell: IVec3| flip(cell.truncate()).extend(cell.z);
        if tiling.hex_layout().is_some()
            || self.walker.odd_cells.is_some()
            || self.walker.body.0 > 1
        {
            return None;
        }
        let mut map = TerrainMap3d::new(bounds, self.map.storeys(), self.tower.storey_height);
        for z in self.map.storeys() {
            let (old, new) = (self.map.storey(z), map.storey_mut(z));
            new.set_tiling(tiling).unwrap();
            for tile in bounds {
                new.set_blocks(flip(tile), Blocks::of_tile(old, tile));
                new.set_elevation(flip(tile), old.elevation(tile));
                for other in tiling.neighbours(tile).filter(|&other| bounds.contains(other)) {
                    let Some((edge, flipped)) =
                        tiling.edge(tile, other).zip(tiling.edge(flip(tile), flip(other)))
                    else {
                        continue;
                    };
                    new.set_edge_blocks(flipped, Blocks::of_edge(old, edge));
                    new.set_low_wall(flipped, old.low_wall(edge));
                }
            }
            old.links()?.iter().for_each(|link| {
                add_link(
                    &mut map,
                    link.ends().map(|end| flip(end).extend(z)),
                    link.length(),
                    true,
                    true,
                )
            });
        }
        gridsight::TileMap3d::links(&*self.map)?.iter().for_each(|link| {
            add_link(&mut map, link.ends().map(flip_cell), link.length(), true, false)
        });
        self.tower
            .cells()
            .for_each(|cell| map.set_floor(flip_cell(cell), self.map.has_floor(cell)));
        Some((Self { map: Arc::new(map), ..*self }, flip_cell))
    }
}
