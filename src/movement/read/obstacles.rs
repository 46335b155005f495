//! What is in the way in a window besides barred tiles: walls on edges, and cliffs. Also the edges that a large body cannot stand astride.

use glam::IVec2;

use super::window::{BoardWindow, WINDOW_SIDE, WindowMask, WindowValues, row_at};
use crate::bits::{pack_slice, set_bits};
use crate::map::{Bounds, Edge};
use crate::movement::board::{SIDE, TILES};
use crate::movement::rule::{StepRule, Surroundings, is_diagonal};
use crate::sight::read::{DynMap, Raster};
use crate::sight::rule::ObstacleHeight;

/// Each edge belongs to the first of its two tiles, from which one of these steps crosses it. Only
/// hexagons have the last two.
const EDGE_STEPS: [IVec2; 4] = [IVec2::X, IVec2::Y, IVec2::ONE, IVec2::new(-1, 1)];

/// A window in which more than barred tiles may be in the way.
pub(super) struct AmongObstacles<'a> {
    rule: &'a StepRule,
    open: WindowMask,
    /// All 0 if the creature does not mind height.
    elevations: WindowValues<i16>,
    /// Whether any two tiles differ by more than it can climb or drop.
    has_cliffs: bool,
    /// For each of [`EDGE_STEPS`].
    walls: [WindowWalls; 4],
}

/// The walls on the edges that one step crosses.
#[derive(Default)]
struct WindowWalls {
    /// Walls that are known to stop the creature.
    thin: WindowMask,
    /// Walls that have to be judged by their heights, and those heights.
    others: WindowMask,
    tops: WindowValues<i32>,
}

impl<'a> AmongObstacles<'a> {
    pub fn read(
        map: &DynMap<'_>,
        rule: &'a StepRule,
        window: &BoardWindow,
        open: WindowMask,
    ) -> Self {
        let mut elevations = WindowValues::default();
        let mut has_cliffs = false;
        if rule.minds_height() {
            elevations = read_elevations(map, window);
            let all = || elevations.as_flattened().iter().copied();
            let span = i32::from(all().fold(i16::MIN, i16::max))
                - i32::from(all().fold(i16::MAX, i16::min));
            has_cliffs = rule.is_too_steep(span) || rule.is_too_steep(-span);
        }
        let mut around = Self { rule, open, elevations, has_cliffs, walls: Default::default() };
        around.read_walls(map, window);
        around
    }

    fn read_walls(&mut self, map: &DynMap<'_>, window: &BoardWindow) {
        let kinds = if map.tiling.hex_layout().is_some() { 4 } else { 2 };
        for (walls, step) in self.walls.iter_mut().zip(EDGE_STEPS).take(kinds) {
            match window.area {
                Some(area) if !is_diagonal(step) => {
                    walls.read_by_rows(map, window, area, step, self.rule);
                }
                _ => walls.read_each(map, window, step),
            }
        }
    }
}

fn read_elevations(map: &DynMap<'_>, window: &BoardWindow) -> WindowValues<i16> {
    let mut elevations = WindowValues::default();
    let Some(area) = window.area else {
        for (column, row, tile) in window.tiles() {
            elevations[row][column] = map.reader.tile_elevation(tile);
        }
        return elevations;
    };
    let (width, height) = (area.width() as usize, area.height() as usize);
    let mut lines = [[0; 64]; WINDOW_SIDE];
    map.reader.read_elevations(Raster::rows_of(area), &mut lines[..height]);
    let (column, row) = window.position_of(area.min());
    for (values, line) in elevations[row..].iter_mut().zip(&lines[..height]) {
        values[column..][..width].copy_from_slice(&line[..width]);
    }
    elevations
}

impl WindowWalls {
    /// For a straight `step`, in a window that has an `area`.
    fn read_by_rows(
        &mut self,
        map: &DynMap<'_>,
        window: &BoardWindow,
        area: Bounds,
        step: IVec2,
        rule: &StepRule,
    ) {
        let owners = Bounds::new(area.min(), area.max() - step);
        if owners.is_empty() {
            return;
        }
        let (raster, (column, row)) = (Raster::rows_of(owners), window.position_of(area.min()));
        let lines = row..row + owners.height() as usize;
        let mut thin = [0; WINDOW_SIDE];
        if !rule.goes_through_walls {
            map.reader.read_thin_walls(raster, step, &mut thin[lines.clone()]);
        }
        self.thin = WindowMask::from_rows(&thin.map(|bits| bits << column));

        if rule.max_climb.is_none() || !map.reader.has_area_low_walls(area) {
            return;
        }
        let mut low = [0; WINDOW_SIDE];
        let mut heights = [[ObstacleHeight(0); 64]; WINDOW_SIDE];
        map.reader.read_low_walls(
            raster,
            step,
            &mut low[lines.clone()],
            &mut heights[lines.clone()],
        );
        self.others = WindowMask::from_rows(&low.map(|bits| bits << column));
        for row in lines {
            for bit in set_bits(low[row]).map(|bit| bit as usize) {
                self.tops[row][column + bit] = heights[row][bit].0;
            }
        }
    }

    fn read_each(&mut self, map: &DynMap<'_>, window: &BoardWindow, step: IVec2) {
        let mut rows = [0; WINDOW_SIDE];
        for (column, row, tile) in window.tiles() {
            if let Some(other) = window.beside(tile, step)
                && map.tiling.shares_side(tile, step)
            {
                let top = map.reader.wall_on(Edge::crossed(tile, other));
                self.tops[row][column] = top.0;
                rows[row] |= u64::from(top != ObstacleHeight::NONE) << column;
            }
        }
        self.others = WindowMask::from_rows(&rows);
    }
}

impl Surroundings for AmongObstacles<'_> {
    #[inline]
    fn is_open(&self, place: IVec2) -> u64 {
        self.open.at(place)
    }

    #[inline]
    fn is_wall_too_high(&self, from: IVec2, to: IVec2) -> u64 {
        let [owner, other] = Edge::crossed(from, to).tiles();
        let kind = EDGE_STEPS.iter().position(|&step| owner + step == other);
        let walls = &self.walls[kind.expect("the places are neighbours")];
        let is_too_high = |&bit: &u32| {
            let (column, row) = ((bit % SIDE) as usize, (bit / SIDE) as usize);
            let ground = row_at(&self.elevations, row, from)[column];
            self.rule
                .is_too_high(ObstacleHeight(row_at(&walls.tops, row, owner)[column]), ground.into())
        };
        set_bits(walls.others.at(owner))
            .filter(is_too_high)
            .fold(walls.thin.at(owner), |all, bit| all | 1 << bit)
    }

    #[inline]
    fn is_ground_too_steep(&self, from: IVec2, to: IVec2) -> u64 {
        if !self.has_cliffs {
            return 0;
        }
        let mut is_too_steep = [false; TILES];
        for (row, answers) in is_too_steep.chunks_exact_mut(SIDE as usize).enumerate() {
            let pairs =
                row_at(&self.elevations, row, from).iter().zip(row_at(&self.elevations, row, to));
            for (answer, (&start, &end)) in answers.iter_mut().zip(pairs) {
                *answer = self.rule.is_too_steep(i32::from(end) - i32::from(start));
            }
        }
        pack_slice(&is_too_steep, |&answer| answer)
    }
}

/// A window in which only barred tiles are in the way.
pub(super) struct OnPlainGround {
    pub open: WindowMask,
}

impl Surroundings for OnPlainGround {
    #[inline]
    fn is_open(&self, place: IVec2) -> u64 {
        self.open.at(place)
    }

    #[inline]
    fn is_wall_too_high(&self, _from: IVec2, _to: IVec2) -> u64 {
        0
    }

    #[inline]
    fn is_ground_too_steep(&self, _from: IVec2, _to: IVec2) -> u64 {
        0
    }
}

/// The places in the window around `board` where a body would have an edge that blocks steps between two of its tiles.
pub(super) fn astride_walls(map: &DynMap<'_>, board: Bounds, body: IVec2) -> WindowMask {
    let tile_at =
        |offset| map.tiling.shifted(board.min(), offset).filter(|&tile| map.bounds.contains(tile));
    let covered = map.tiling.wrap_with_margin(board, body.max_element() as u32);
    let mut covered =
        covered.map(|part| part.intersection(map.bounds)).filter(|part| !part.is_empty());
    if !covered.any(|part| map.reader.has_area_edge_walls(part)) {
        return WindowMask::NONE;
    }
    let places = Bounds::new(IVec2::NEG_ONE, board.max() - board.min() + 1);
    let kinds = if map.tiling.hex_layout().is_some() { 4 } else { 2 };
    let mut rows = [0; WINDOW_SIDE];
    for offset in Bounds::new(places.min(), places.max() + body - 1) {
        let Some(tile) = tile_at(offset) else { continue };
        for step in
            EDGE_STEPS.into_iter().take(kinds).filter(|&step| map.tiling.shares_side(tile, step))
        {
            let is_shut =
                |other| map.reader.wall_on(Edge::crossed(tile, other)) == ObstacleHeight::ENDLESS;
            let [low, high] = [offset.min(offset + step), offset.max(offset + step)];
            if (high - low).cmplt(body).all() && tile_at(offset + step).is_some_and(is_shut) {
                for place in Bounds::new(high - body + 1, low + 1).intersection(places) {
                    rows[(place.y + 1) as usize] |= 1 << (place.x + 1);
                }
            }
        }
    }
    WindowMask::from_rows(&rows)
}
