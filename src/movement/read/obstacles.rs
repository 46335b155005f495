//! The walls on edges and the heights in a window.

use core::array;

use glam::IVec2;

use super::window::{BoardWindow, WINDOW_SIDE, WindowMask, WindowValues, row_at};
use crate::bits::set_bits;
use crate::map::{Bounds, Edge};
use crate::movement::board::SIDE;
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
    /// All 0 if there is no limit on climbing.
    elevations: WindowValues<i16>,
    /// Whether any two of them differ by more than that limit.
    has_cliffs: bool,
    /// For each of [`EDGE_STEPS`].
    walls: [WindowWalls; 4],
}

/// The walls on the edges that one step crosses.
#[derive(Default)]
struct WindowWalls {
    mask: WindowMask,
    /// `None` if all are thin walls.
    tops: Option<WindowValues<ObstacleHeight>>,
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
        if let Some(climb) = rule.max_climb {
            elevations = read_elevations(map, window);
            let all = elevations.as_flattened().iter().copied();
            let (lowest, highest) =
                (all.clone().fold(i16::MAX, i16::min), all.fold(i16::MIN, i16::max));
            has_cliffs = highest.abs_diff(lowest) > climb;
        }

        // Without a limit on climbing, low walls do not matter.
        let without_low_walls = window
            .area
            .filter(|&area| rule.max_climb.is_none() || !map.reader.has_area_low_walls(area));
        let walls = EDGE_STEPS.map(|step| match without_low_walls {
            _ if is_diagonal(step) && map.tiling.hex_layout().is_none() => WindowWalls::default(),
            Some(area) if !is_diagonal(step) => read_thin_walls(map, window, area, step),
            _ => read_each_wall(map, window, step),
        });
        Self { rule, open, elevations, has_cliffs, walls }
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

/// A row at a time, for a straight `step`.
fn read_thin_walls(
    map: &DynMap<'_>,
    window: &BoardWindow,
    area: Bounds,
    step: IVec2,
) -> WindowWalls {
    let owners = Bounds::new(area.min(), area.max() - step);
    if owners.is_empty() {
        return WindowWalls::default();
    }
    let (column, row) = window.position_of(area.min());
    let mut rows = [0; WINDOW_SIDE];
    let lines = &mut rows[row..][..owners.height() as usize];
    map.reader.read_thin_walls(Raster::rows_of(owners), step, lines);
    WindowWalls { mask: WindowMask::from_rows(&rows.map(|bits| bits << column)), tops: None }
}

fn read_each_wall(map: &DynMap<'_>, window: &BoardWindow, step: IVec2) -> WindowWalls {
    let mut rows = [0; WINDOW_SIDE];
    let mut tops = [[ObstacleHeight::NONE; WINDOW_SIDE]; WINDOW_SIDE];
    for (column, row, tile) in window.tiles() {
        if let Some(other) = window.beside(tile, step)
            && map.tiling.shares_side(tile, step)
        {
            tops[row][column] = map.reader.wall_on(Edge::crossed(tile, other));
            rows[row] |= u64::from(tops[row][column] != ObstacleHeight::NONE) << column;
        }
    }
    WindowWalls { mask: WindowMask::from_rows(&rows), tops: Some(tops) }
}

impl Surroundings for AmongObstacles<'_> {
    type Answer = u64;

    #[inline]
    fn is_open(&self, place: IVec2) -> u64 {
        self.open.at(place)
    }

    #[inline]
    fn is_wall_too_high(&self, from: IVec2, to: IVec2) -> u64 {
        let [owner, other] = Edge::crossed(from, to).tiles();
        let kind = EDGE_STEPS.iter().position(|&step| owner + step == other);
        let walls = &self.walls[kind.expect("the places are neighbours")];
        let Some(tops) = &walls.tops else { return walls.mask.at(owner) };
        let is_too_high = |&bit: &u32| {
            let (column, row) = ((bit % SIDE) as usize, (bit / SIDE) as usize);
            let ground = row_at(&self.elevations, row, from)[column];
            self.rule.is_too_high(row_at(tops, row, owner)[column], ground)
        };
        set_bits(walls.mask.at(owner)).filter(is_too_high).fold(0, |all, bit| all | 1 << bit)
    }

    #[inline]
    fn is_ground_too_high(&self, from: IVec2, to: IVec2) -> u64 {
        if self.has_cliffs { self.cliffs(from, to) } else { 0 }
    }
}

impl AmongObstacles<'_> {
    fn cliffs(&self, from: IVec2, to: IVec2) -> u64 {
        u64::from_le_bytes(array::from_fn(|row| {
            let starts = row_at(&self.elevations, row, from);
            let ends = row_at(&self.elevations, row, to);
            (0..SIDE as usize).fold(0, |bits, column| {
                let top = ObstacleHeight(ends[column].into());
                bits | u8::from(self.rule.is_too_high(top, starts[column])) << column
            })
        }))
    }
}
