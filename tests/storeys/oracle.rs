//! The rule of sight across storeys, written down as naively as docs/rules.md states it.

use gridsight::{IVec2, IVec3, TileMap, TileMap3d};

use super::tower::Tower;
use crate::support::geometry::{Geometry, HEX_SIDES, Ray};
use crate::support::oracle::{Mode, OracleMap, Rules};

/// Levels are whole numbers of this part of a unit.
const PARTS: i128 = 1 << 12;

#[derive(Clone, Copy)]
pub struct Oracle3d {
    pub tower: Tower,
    pub rules: Rules,
    /// `Some` for an arc.
    pub apex: Option<u16>,
    /// The height of the creature in a cell, or 0.
    pub creatures: fn(IVec3) -> u16,
}

impl Oracle3d {
    pub fn new(tower: Tower, rules: Rules) -> Self {
        Self { tower, rules, apex: None, creatures: |_| 0 }
    }

    pub fn sees(&self, viewer: IVec3, target: IVec3) -> bool {
        self.eyes(viewer).any(|eye| self.eye_sees(eye, target))
    }

    pub fn eyes(&self, viewer: IVec3) -> impl Iterator<Item = IVec3> + use<> {
        self.rules.eyes(&self.tower.world, viewer.truncate()).map(move |tile| tile.extend(viewer.z))
    }

    fn one_eye(&self) -> Rules {
        Rules { body: (1, 1), ..self.rules }
    }

    /// The offsets of the nearest copies of a cell that range and cone accept.
    pub fn offsets(&self, eye: IVec3, target: IVec3) -> Vec<IVec2> {
        let reach = if self.rules.mode == Mode::ByLevels { 0 } else { self.rules.radius };
        if !self.tower.contains(target) || eye.z.abs_diff(target.z) > reach {
            return Vec::new();
        }
        let looks = self.one_eye().looks(&self.tower.world, eye.truncate(), target.truncate());
        looks.into_iter().map(|(_, offset)| offset).collect()
    }

    pub fn lanes(&self, eye: IVec3, target: IVec3) -> impl Iterator<Item = Ray> + use<> {
        let geometry = Geometry::of(&self.tower.world);
        let courses =
            self.offsets(eye, target).into_iter().flat_map(move |offset| geometry.courses(offset));
        courses.flat_map(|course| course.lanes())
    }

    fn eye_sees(&self, eye: IVec3, target: IVec3) -> bool {
        if target.z == eye.z {
            return self.one_eye().sees(
                &self.tower.world_of(eye.z),
                eye.truncate(),
                target.truncate(),
            );
        }
        if self.offsets(eye, target).is_empty() {
            return false;
        }
        if self.tower.is_wall(target) && self.rules.mode != Mode::Unobstructed {
            return self.fronts(eye, target).any(|front| self.eye_sees(eye, front));
        }
        self.lanes(eye, target).any(|lane| self.path(eye, &lane, target.z, 1.0).is_some())
    }

    /// The clear cells, and the eye's own, that share a face with `wall` which no floor or thin wall covers.
    /// The top counts only from a higher storey, and the bottom only from a lower one.
    pub fn fronts(&self, eye: IVec3, wall: IVec3) -> impl Iterator<Item = IVec3> + use<> {
        let (tower, tile) = (self.tower, wall.truncate());
        let geometry = Geometry::of(&tower.world);
        let squares = [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y];
        let sides = if geometry.layout.is_some() { HEX_SIDES.to_vec() } else { squares.to_vec() };
        let beside = sides.into_iter().filter_map(move |side| geometry.moved(tile, side));
        let beside =
            beside.filter(move |&front| !tower.world_of(wall.z).has_thin_wall_between(tile, front));
        let ways = [(-1, eye.z < wall.z), (1, eye.z > wall.z)];
        let upright = ways.into_iter().filter(|way| way.1).map(move |way| wall + IVec3::Z * way.0);
        let upright = upright
            .filter(move |&front| tower.contains(front) && !tower.has_floor(front.max(wall)));
        let fronts = beside.map(move |tile| tile.extend(wall.z)).chain(upright);
        fronts.filter(move |&front| front == eye || !tower.is_wall(front))
    }

    /// The level of a ray's end, where `height` is a share of the eye's or the target's height.
    fn level(&self, cell: IVec3, height: u16, share: f64) -> i128 {
        let storey = i128::from(self.tower.storey_height) * PARTS;
        let height =
            if self.rules.heights == (0, 0) { storey / 2 } else { i128::from(height) * PARTS };
        let ground = i128::from(self.tower.world_of(cell.z).elevation(cell.truncate())) * PARTS;
        i128::from(cell.z) * storey
            + (ground + (height as f64 * share) as i128).clamp(0, storey - PARTS / 2)
    }

    /// For a ray to a share of the target's height: the storey that it is in after some half steps, and
    /// whether a level of some storey lies above it there.
    fn side_view(
        &self,
        [eye, target]: [IVec3; 2],
        n: i32,
        share: f64,
    ) -> (impl Fn(i32) -> i32, impl Fn(i32, i64, i32) -> bool) {
        let (start, end) = (
            self.level(eye, self.rules.heights.0, 1.0),
            self.level(target, self.rules.heights.1, share),
        );
        // Straight up or down, the lower end counts.
        let (start, end, all) =
            if n == 0 { (start.min(end), 0, 1) } else { (start, end, i128::from(2 * n)) };
        let (apex, height) =
            (i128::from(self.apex.unwrap_or(0)), i128::from(self.tower.storey_height));
        let times_all_squared = move |halves: i32| {
            let (done, left) = (i128::from(halves), all - i128::from(halves));
            (start * left + end * done) * all + 4 * apex * PARTS * done * left
        };
        let top = i128::from(self.tower.storeys().end - 1);
        let storey_at = move |halves| {
            times_all_squared(halves).div_euclid(height * PARTS * all * all).min(top) as i32
        };
        let is_above = move |z: i32, level: i64, halves: i32| {
            (i128::from(z) * height + i128::from(level)) * PARTS * all * all
                > times_all_squared(halves)
        };
        (storey_at, is_above)
    }

    /// Whether an arc between two cells of one storey keeps to it.
    pub fn stays_on_storey(&self, eye: IVec3, target: IVec3, n: i32) -> bool {
        let (storey_at, _) = self.side_view([eye, target], n, 1.0);
        (0..2 * n).all(|halves| storey_at(halves) == eye.z)
    }

    /// The cells of a ray to a share of the height of a target in the storey `z`, if it gets there.
    pub fn path(&self, eye: IVec3, ray: &Ray, z: i32, share: f64) -> Option<Vec<IVec3>> {
        let (tower, n) = (self.tower, ray.course.depth);
        let geometry = Geometry::of(&tower.world);
        let tiles: Vec<IVec2> = (0..=n)
            .map(|k| geometry.moved(eye.truncate(), ray.offset(k)))
            .collect::<Option<_>>()?;
        let (storey_at, is_above) = self.side_view([eye, tiles[n as usize].extend(z)], n, share);

        let mut path = Vec::new();
        for (k, tile) in (0..).zip(tiles) {
            let entry = if k == 0 { eye.z } else { storey_at(2 * k - 1) };
            let centre = if n == 0 { eye.z } else { storey_at(2 * k) };
            let exit = if k == n { z } else { storey_at(2 * k + 1) };
            let mut at = entry;
            path.push((k, tile.extend(at)));
            for goal in [centre, exit] {
                while at != goal {
                    at += (goal - at).signum();
                    path.push((k, tile.extend(at)));
                }
            }
        }

        let between = &path[1.min(path.len() - 1)..path.len() - 1];
        let ground = |cell: IVec3| i64::from(tower.world_of(cell.z).elevation(cell.truncate()));
        let is_below_top = |k: i32, cell: IVec3, height: u16| {
            height == u16::MAX || is_above(cell.z, ground(cell) + i64::from(height), 2 * k)
        };
        let hits_creature = |&(k, cell): &(i32, IVec3)| {
            (self.creatures)(cell) > 0 && is_below_top(k, cell, (self.creatures)(cell))
        };
        let is_move_blocked = |pair: &[(i32, IVec3)]| {
            let [(before, from), (k, to)] = [pair[0], pair[1]];
            if k == before {
                return tower.has_floor(from.max(to));
            }
            let is_above = |level| is_above(to.z, level, 2 * k - 1);
            self.rules.is_step_blocked(&tower.world_of(to.z), eye.truncate(), ray, k, &is_above)
        };
        let is_cell_blocked = |&(k, cell): &(i32, IVec3)| {
            let meets_ground = 0 < k && k < n && storey_at(2 * k) == cell.z;
            tower.is_wall(cell) || (meets_ground && is_above(cell.z, ground(cell), 2 * k))
        };
        let haze_in = |&(k, cell): &(i32, IVec3)| {
            let (world, tile) = (tower.world_of(cell.z), cell.truncate());
            let counts = self.apex.is_none() && is_below_top(k, cell, world.haze_height(tile));
            if counts { u32::from(world.haze(tile)) } else { 0 }
        };
        let is_free = self.rules.mode == Mode::Unobstructed
            || (!between.iter().any(is_cell_blocked)
                && !path.windows(2).any(is_move_blocked)
                && between.iter().map(haze_in).sum::<u32>() <= self.rules.haze_limit);
        (is_free && !between.iter().any(hits_creature))
            .then(|| path.iter().map(|&(_, cell)| cell).collect())
    }

    /// The share of a target on another storey that shows to the best eye, from 0 to 1.
    pub fn exposure(&self, viewer: IVec3, target: IVec3) -> Option<f64> {
        const SLICES: u32 = 100;
        let geometry = Geometry::of(&self.tower.world);
        let share = |eye: IVec3, offset: IVec2| {
            let (mut shown, mut all) = (0.0, 0.0);
            for (ray, width) in geometry.courses(offset).flat_map(|course| course.fan()) {
                if (0..=ray.course.depth)
                    .all(|k| geometry.moved(eye.truncate(), ray.offset(k)).is_some())
                {
                    let heights =
                        (0..SLICES).map(|slice| (f64::from(slice) + 0.5) / f64::from(SLICES));
                    shown += width
                        * heights.filter_map(|share| self.path(eye, &ray, target.z, share)).count()
                            as f64;
                    all += width * f64::from(SLICES);
                }
            }
            shown / all
        };
        let is_seen = |eye: IVec3, offset: IVec2| {
            let mut lanes = geometry.courses(offset).flat_map(|course| course.lanes());
            self.tower.is_wall(target)
                || lanes.any(|lane| self.path(eye, &lane, target.z, 1.0).is_some())
        };
        let eyes = self.eyes(viewer).filter(|&eye| self.eye_sees(eye, target));
        let looks = eyes
            .flat_map(|eye| self.offsets(eye, target).into_iter().map(move |offset| (eye, offset)));
        looks
            .filter(|&(eye, offset)| is_seen(eye, offset))
            .map(|(eye, offset)| share(eye, offset))
            .reduce(f64::max)
    }
}
