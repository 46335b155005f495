//! The whole square of a view over hills, as the horizon kernel takes it.

use alloc::vec::Vec;

use glam::IVec2;

use super::{Block, Survey};
use crate::bits::{bits_between, set_bits};
use crate::fov::scene::Scene;
use crate::fov::view::MAX_LINES;
use crate::map::Bounds;
use crate::sight::read::Raster;
use crate::sight::rule::{ObstacleHeight, Terrain};

/// The greatest depth of a window.
pub(in crate::fov) const MAX_HILL_DEPTH: usize = 64;

#[derive(Debug, Default)]
pub(in crate::fov) struct HillWindow {
    pub depth: usize,
    /// The square, row by row: how far each tile's ground is above the eye, plus `OPAQUE`. What lies
    /// outside the map is stale, and shades only more of the same.
    pub rises: Vec<i32>,
    /// In the same layout, how far the wall after each place along x and along y reaches above the eye,
    /// and on hexagons the wall on the diagonal step into it. No wall is minus infinity, and a thin one
    /// is infinity. They count only if it `has_walls`.
    pub walls: [Vec<f32>; 3],
    pub has_walls: bool,
    /// The places in range into which something may stand in a step, some twice.
    pub steps: Vec<IVec2>,
    /// No top of a low wall or a cliff lies farther from the eye's level.
    pub greatest_wall_rise: u32,
    /// If it has any, the rest was not read to the end.
    pub has_haze: bool,
}

impl HillWindow {
    /// Added to the rise of an opaque tile, which no other rise comes near.
    pub const OPAQUE: i32 = 1 << 20;

    /// Reads the extent of a scene, which is no deeper than [`MAX_HILL_DEPTH`].
    pub fn read(&mut self, scene: &Scene<'_>, block: &mut Block) {
        self.depth = scene.viewport.depth();
        self.rises.resize(self.side() * self.side(), 0);
        self.steps.clear();
        self.has_walls = false;
        self.greatest_wall_rise = scene.context.eye_level.abs_diff(i16::MIN.into());
        for area in overlapping_blocks(scene.viewport.extent) {
            block.read(scene, Raster::rows_of(area), area.height() as usize, Survey::Hills);
            self.has_haze = block.has_haze;
            if self.has_haze {
                return;
            }
            self.copy_ground(block, area, scene.context.eye_level);
            if !block.steps.is_empty() {
                self.list_steps(scene, block, area);
            }
            if block.has_edge_walls() {
                if !core::mem::replace(&mut self.has_walls, true) {
                    self.clear_walls(scene.context.terrain.is_hex());
                }
                self.copy_walls(block, area, scene.context.eye_level);
            }
        }
    }

    pub fn side(&self) -> usize {
        2 * self.depth + 1
    }

    /// How far the ground at an index of `rises` is above the eye, opaque or not.
    #[inline]
    pub fn ground_at(&self, index: i32) -> i32 {
        let rise = self.rises[index as usize];
        if rise > Self::OPAQUE / 2 { rise - Self::OPAQUE } else { rise }
    }

    fn copy_ground(&mut self, block: &Block, area: Bounds, eye_level: i32) {
        let corner = (area.min() + self.depth as i32).as_uvec2();
        let (side, width) = (self.side(), area.width() as usize);
        for line in 0..area.height() as usize {
            let start = (corner.y as usize + line) * side + corner.x as usize;
            let rises = &mut self.rises[start..][..width];
            for (rise, &ground) in rises.iter_mut().zip(&block.elevations[line]) {
                *rise = i32::from(ground) - eye_level;
            }
            set_bits(block.opaque[line]).for_each(|bit| rises[bit as usize] += Self::OPAQUE);
        }
    }

    fn clear_walls(&mut self, is_hex: bool) {
        for walls in &mut self.walls[..if is_hex { 3 } else { 2 }] {
            walls.clear();
            walls.resize(self.rises.len(), f32::NEG_INFINITY);
        }
    }

    fn list_steps(&mut self, scene: &Scene<'_>, block: &Block, area: Bounds) {
        for (line, y) in (area.min().y..area.max().y).enumerate() {
            let half_width = scene.viewport.range.half_width(y.unsigned_abs()) as i32;
            let in_range = bits_between(-half_width - area.min().x, half_width - area.min().x);
            for bit in set_bits(block.steps.any(line) & in_range) {
                self.steps.push(IVec2::new(area.min().x + bit as i32, y));
            }
        }
    }

    fn copy_walls(&mut self, block: &Block, area: Bounds, eye_level: i32) {
        let (corner, side) = ((area.min() + self.depth as i32).as_uvec2(), self.side());
        for (kind, walls) in self.walls.iter_mut().enumerate() {
            block.visit_walls(kind, |bit, line, height| {
                let rise = if height == ObstacleHeight::ENDLESS {
                    f32::INFINITY
                } else {
                    self.greatest_wall_rise =
                        self.greatest_wall_rise.max(height.0.abs_diff(eye_level));
                    (height.0 - eye_level) as f32
                };
                walls[(corner.y as usize + line) * side + corner.x as usize + bit] = rise;
            });
        }
    }
}

/// Blocks that cover `area`. They overlap by one place, so that every step lies inside one of them.
fn overlapping_blocks(area: Bounds) -> impl Iterator<Item = Bounds> {
    let size = IVec2::new(64, MAX_LINES as i32);
    let stride = size - 1;
    let steps_across = (area.max() - area.min() - 1).max(IVec2::ONE);
    let counts = (steps_across + stride - 1) / stride;
    Bounds::new(IVec2::ZERO, counts).tiles().map(move |index| {
        let min = area.min() + index * stride;
        Bounds::new(min, min + size).intersection(area)
    })
}
