//! The rule of movement, written down as naively as docs/rules.md states it.

use std::collections::{BTreeMap, BTreeSet};

use gridsight::{Bounds, Diagonals, IVec2, IVec3, TerrainMap3d, TileMap, TileMap3d};

use crate::support::geometry::{Geometry, HEX_SIDES, wide};
use crate::support::noise;

pub type Cell = [i32; 3];
pub type Costs = BTreeMap<Cell, u32>;

#[derive(Clone, Copy, Debug)]
pub struct Walker {
    pub diagonals: Diagonals,
    pub step_costs: (u32, u32),
    pub max_climb: Option<u16>,
    pub max_drop: Option<u16>,
    pub body: (u32, u32),
    pub is_ghost: bool,
    /// For its closure, in cells per thousand: those that are dearer, and those that it bars.
    pub odd_cells: Option<(u64, u64)>,
}

impl Walker {
    pub const fn plain(diagonals: Diagonals, step_costs: (u32, u32)) -> Self {
        Self {
            diagonals,
            step_costs,
            max_climb: None,
            max_drop: None,
            body: (1, 1),
            is_ghost: false,
            odd_cells: None,
        }
    }

    pub fn closure(&self, cell: IVec3) -> Option<u32> {
        let (dear, barred) = self.odd_cells.unwrap_or_default();
        let roll = |channel| noise(cell.z as u64, cell.truncate(), channel) % 1000;
        let cost = if roll(900) < dear { [2, 3, 9, 200][roll(901) as usize % 4] } else { 1 };
        (roll(902) >= barred).then_some(cost)
    }
}

/// A flat map is the only storey of a stack.
pub struct Oracle<'a> {
    pub map: &'a TerrainMap3d,
    pub walker: Walker,
    pub geometry: Geometry,
}

impl<'a> Oracle<'a> {
    pub fn new(map: &'a TerrainMap3d, walker: Walker) -> Self {
        Self { map, walker, geometry: Geometry::of(map.storey(map.storeys().start)) }
    }

    pub fn shifted(&self, cell: IVec3, by: IVec2) -> Option<IVec3> {
        let [x, y] = wide(cell.truncate());
        Some(self.geometry.tile([x + i64::from(by.x), y + i64::from(by.y)])?.extend(cell.z))
    }

    /// `None` unless it is all on the map.
    pub fn body(&self, place: IVec3) -> Option<Vec<IVec3>> {
        Bounds::from_size(self.walker.body.0, self.walker.body.1)
            .tiles()
            .map(|offset| self.shifted(place, offset))
            .collect()
    }

    /// Those that are all on the map.
    pub fn places(&self) -> impl Iterator<Item = IVec3> {
        let cells = self
            .map
            .storeys()
            .flat_map(|z| self.map.bounds().tiles().map(move |tile| tile.extend(z)));
        cells.filter(|&place| self.body(place).is_some())
    }

    /// `None` if it is barred.
    fn cell_cost(&self, cell: IVec3) -> Option<u32> {
        let is_wall =
            !self.walker.is_ghost && self.map.storey(cell.z).blocks_steps(cell.truncate());
        self.walker.closure(cell).filter(|_| !is_wall)
    }

    fn has_footing(&self, cell: IVec3) -> bool {
        let is_solid = |z| {
            self.map.storey(z).blocks_shots(cell.truncate())
                && self.map.storey(z).blocks_steps(cell.truncate())
        };
        cell.z == self.map.storeys().start || self.map.has_floor(cell) || is_solid(cell.z - 1)
    }

    fn may_overhang(&self) -> bool {
        let limits = [self.walker.max_climb, self.walker.max_drop];
        self.walker.body != (1, 1)
            && limits.into_iter().flatten().any(|limit| limit >= self.map.storey_height())
    }

    fn is_free(&self, cell: IVec3) -> bool {
        self.cell_cost(cell).is_some() && (self.has_footing(cell) || self.may_overhang())
    }

    fn is_edge_shut(&self, a: IVec3, b: IVec3) -> bool {
        let storey = self.map.storey(a.z);
        storey
            .tiling()
            .edge(a.truncate(), b.truncate())
            .is_some_and(|edge| storey.edge_blocks_steps(edge))
    }

    /// Whether no edge inside the body is shut.
    fn fits(&self, place: IVec3) -> bool {
        let offsets = Bounds::from_size(self.walker.body.0, self.walker.body.1).tiles();
        let is_shut = |a: IVec2, b: IVec2| {
            let [first, second] = [a, b].map(|offset| self.shifted(place, offset).unwrap());
            self.sides_of(first).contains(&(b - a)) && self.is_edge_shut(first, second)
        };
        self.walker.is_ghost || offsets.clone().all(|a| offsets.clone().all(|b| !is_shut(a, b)))
    }

    pub fn can_stand(&self, place: IVec3) -> bool {
        self.body(place).is_some_and(|body| {
            body.iter().all(|&cell| self.is_free(cell))
                && body.iter().any(|&cell| self.has_footing(cell))
                && self.fits(place)
        })
    }

    fn is_shaft(&self, place: IVec3) -> bool {
        self.body(place).is_some_and(|body| {
            body.iter().all(|&cell| self.cell_cost(cell).is_some() && !self.map.has_floor(cell))
                && self.fits(place)
        })
    }

    /// The steps across a side, in the map's coordinates.
    fn sides_of(&self, cell: IVec3) -> Vec<IVec2> {
        if self.geometry.layout.is_none() {
            return vec![IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y];
        }
        let axial = |step: IVec2| {
            self.geometry
                .axial([0, 1].map(|axis| wide(cell.truncate())[axis] + i64::from(step[axis])))
        };
        let is_side = |&step: &IVec2| {
            HEX_SIDES.iter().any(|side| {
                (0..2).all(|axis| {
                    axial(step)[axis] - axial(IVec2::ZERO)[axis] == i64::from(side[axis])
                })
            })
        };
        Bounds::around((0, 0), 1).tiles().filter(is_side).collect()
    }

    fn ground(&self, cell: IVec3) -> i64 {
        i64::from(cell.z) * i64::from(self.map.storey_height())
            + i64::from(self.map.storey(cell.z).elevation(cell.truncate()))
    }

    /// For a creature that starts on the ground of `start`, and crosses the edge between two cells of one storey.
    fn is_walled(&self, start: IVec3, from: IVec3, to: IVec3) -> bool {
        if self.is_edge_shut(from, to) {
            return !self.walker.is_ghost;
        }
        let storey = self.map.storey(from.z);
        let low_wall = storey
            .tiling()
            .edge(from.truncate(), to.truncate())
            .map_or(0, |edge| storey.low_wall(edge));
        let top = self.ground(from).max(self.ground(to)) + i64::from(low_wall);
        low_wall > 0
            && self.walker.max_climb.is_some_and(|most| top - self.ground(start) > most.into())
    }

    fn is_too_steep(&self, from: IVec3, to: IVec3) -> bool {
        let rise = self.ground(to) - self.ground(from);
        self.walker.max_climb.is_some_and(|most| rise > most.into())
            || self.walker.max_drop.is_some_and(|most| -rise > most.into())
    }

    /// For one tile of the body. Whether it is free where it ends is asked elsewhere.
    fn can_step(&self, from: IVec3, step: IVec2) -> bool {
        let to = self.shifted(from, step).unwrap();
        let can_cross = |from, to| !self.is_too_steep(from, to) && !self.is_walled(from, from, to);
        if self.sides_of(from).contains(&step) {
            return can_cross(from, to);
        } else if self.geometry.layout.is_some() {
            // In a large body on hexagons, the tiles of every other line move to one that is no neighbour.
            return !self.is_too_steep(from, to);
        }
        let sides = [step.with_x(0), step.with_y(0)].map(|part| self.shifted(from, part).unwrap());
        let is_free =
            |&side: &IVec3| self.is_free(side) && can_cross(from, side) && can_cross(side, to);
        let has_wall =
            |&side: &IVec3| self.is_walled(from, from, side) || self.is_walled(side, side, to);
        !self.is_too_steep(from, to)
            && match self.walker.diagonals {
                Diagonals::Never => false,
                Diagonals::IfBothSidesFree => sides.iter().all(is_free),
                Diagonals::IfOneSideFree => sides.iter().any(is_free),
                _ => sides.iter().any(is_free) || !sides.iter().any(has_wall),
            }
    }

    fn can_take_ledge(&self, from: IVec3, step: IVec2, to: IVec3) -> bool {
        let (lower, top) = (if from.z < to.z { from } else { to }, from.z.max(to.z));
        let (climb, drop) = (self.walker.max_climb, self.walker.max_drop.or(self.walker.max_climb));
        let spans = if from.z < to.z { climb } else { drop }
            .map_or(0, |most| u32::from(most / self.map.storey_height()) + 1);
        let can_make = |(&start, &end): (&IVec3, &IVec3)| {
            let rise = self.ground(end) - self.ground(start);
            let is_walled = self.sides_of(start).contains(&step)
                && self.is_walled(start, start.with_z(top), end.with_z(top));
            rise <= climb.unwrap_or(0).into() && -rise <= drop.unwrap_or(0).into() && !is_walled
        };
        from.z.abs_diff(to.z) <= spans
            && (lower.z + 1..=top).all(|z| self.is_shaft(lower.with_z(z)))
            && self.body(from).unwrap().iter().zip(&self.body(to).unwrap()).all(can_make)
    }

    fn links_from(&self, cell: IVec3) -> Vec<(IVec3, u32)> {
        let own = self
            .map
            .storey(cell.z)
            .links()
            .unwrap()
            .iter()
            .map(|link| (link.ends().map(|end| end.extend(cell.z)), link.length()));
        let all =
            own.chain(self.map.links().unwrap().iter().map(|link| (link.ends(), link.length())));
        all.filter(|([from, _], _)| *from == cell).map(|([_, to], length)| (to, length)).collect()
    }

    /// Every move from a place to another on the map, whether or not the creature can stand in either.
    pub fn moves(&self, from: IVec3) -> Costs {
        let (body, sides, (straight, diagonal)) =
            (self.body(from).unwrap(), self.sides_of(from), self.walker.step_costs);
        let mut moves = Vec::new();
        for step in Bounds::around((0, 0), 1).tiles().filter(|&step| step != IVec2::ZERO) {
            let Some(to) = self.shifted(from, step).filter(|&to| self.body(to).is_some()) else {
                continue;
            };
            let is_side = sides.contains(&step);
            if (is_side || self.geometry.layout.is_none())
                && body.iter().all(|&cell| self.can_step(cell, step))
            {
                moves.push((to, if is_side { straight } else { diagonal }));
            }
            let ledges =
                self.map.storeys().filter(|&z| is_side && z != from.z).map(|z| to.with_z(z));
            moves.extend(
                ledges.filter(|&to| self.can_take_ledge(from, step, to)).map(|to| (to, straight)),
            );
        }
        for (to, _) in self.links_from(from) {
            let length = |(&start, end): (&IVec3, IVec3)| {
                self.links_from(start)
                    .into_iter()
                    .filter(|link| link.0 == end)
                    .map(|link| link.1)
                    .min()
            };
            let lengths = self
                .body(to)
                .and_then(|ends| body.iter().zip(ends).map(length).collect::<Option<Vec<_>>>());
            moves
                .extend(lengths.map(|lengths| (to, straight * lengths.into_iter().max().unwrap())));
        }
        moves.sort_by_key(|&(_, cost)| std::cmp::Reverse(cost));
        let dearest = |to| {
            self.body(to)
                .unwrap()
                .into_iter()
                .filter_map(|cell| self.cell_cost(cell))
                .max()
                .unwrap_or(1)
        };
        moves.into_iter().map(|(to, cost)| (to.into(), cost * dearest(to))).collect()
    }
}

/// All moves of a map, by the place that a search spreads from.
pub struct Graph(pub BTreeMap<Cell, Costs>);

impl Graph {
    pub fn new(oracle: &Oracle<'_>, is_reversed: bool) -> Self {
        let open = BTreeSet::from_iter(
            oracle.places().filter(|&place| oracle.can_stand(place)).map(Cell::from),
        );
        let mut graph =
            BTreeMap::from_iter(oracle.places().map(|place| (Cell::from(place), Costs::new())));
        for start in oracle.places().map(Cell::from) {
            for (end, cost) in oracle.moves(start.into()) {
                let (from, to) = if is_reversed { (end, start) } else { (start, end) };
                graph.get_mut(&from).unwrap().extend(open.contains(&to).then_some((to, cost)));
            }
        }
        Self(graph)
    }

    /// Dijkstra's algorithm from the textbook.
    pub fn least_costs(
        &self,
        sources: impl IntoIterator<Item = (Cell, u32)>,
        max_cost: u32,
    ) -> Costs {
        let mut queue = BTreeSet::from_iter(sources.into_iter().map(|(cell, cost)| (cost, cell)));
        let mut costs = Costs::new();
        while let Some((cost, cell)) = queue.pop_first().filter(|&(cost, _)| cost <= max_cost) {
            if *costs.entry(cell).or_insert(cost) == cost {
                let new = self.0[&cell].iter().filter(|(next, _)| !costs.contains_key(*next));
                queue.extend(new.map(|(&next, step)| (cost + step, next)));
            }
        }
        costs
    }
}
