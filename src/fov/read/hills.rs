//! The whole square of a view over hills, as the horizon kernel takes it.

use alloc::vec::Vec;

use glam::IVec2;

use super::{Block, Survey};
use crate::bits::set_bits;
use crate::fov::scene::Scene;
use crate::fov::view::MAX_LINES;
use crate::map::Bounds;
use crate::sight::read::Raster;
use crate::sight::rule::{ObstacleHeight, RayTerrain};

/// The greatest depth of a window.
pub(in crate::fov) const MAX_HILL_DEPTH: usize = 64;

#[derive(Debug, Default)]
pub(in crate::fov) struct HillWindow {
    pub depth: usize,
    /// The square, row by row: how far each tile's ground is above the eye, plus `OPAQUE` if the tile is opaque.
    /// Values outside the map are stale, which is harmless: they hide only other places outside the map.
    pub rises: Vec<f32>,
    /// In the same layout, how far the wall after each place along x and along y reaches above the eye, and on
    /// hexagons the wall on the diagonal step into it. An edge without a wall has minus infinity, and a thin wall has
    /// infinity. Only valid if `has_walls` is set.
    pub walls: [Vec<f32>; 3],
    pub has_walls: bool,
    /// In the same layout. Only valid if `has_haze` is set.
    pub haze: Vec<u8>,
    pub has_haze: bool,
}

impl HillWindow {
    /// Added to the rise of an opaque tile, which no other rise comes near.
    pub const OPAQUE: f32 = (1 << 20) as f32;

    /// Reads the extent of a scene, which is no deeper than [`MAX_HILL_DEPTH`].
    pub fn read(&mut self, scene: &Scene<'_>, block: &mut Block) {
        self.depth = scene.viewport.depth();
        self.rises.resize(self.side() * self.side(), 0.0);
        (self.has_walls, self.has_haze) = (false, false);
        for area in overlapping_blocks(scene.viewport.extent) {
            block.read_planes(scene, Raster::rows_of(area), area.height() as usize, Survey::Hills);
            self.copy_ground(block, area, scene.context.eye_level);
            if block.has_haze {
                self.copy_haze(block, area);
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

    fn copy_ground(&mut self, block: &Block, area: Bounds, eye_level: i32) {
        let corner = (area.min() + self.depth as i32).as_uvec2();
        let (side, width) = (self.side(), area.width() as usize);
        for line in 0..area.height() as usize {
            let start = (corner.y as usize + line) * side + corner.x as usize;
            let rises = &mut self.rises[start..][..width];
            for (rise, &ground) in rises.iter_mut().zip(&block.elevations[line]) {
                *rise = (i32::from(ground) - eye_level) as f32;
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

    fn copy_haze(&mut self, block: &Block, area: Bounds) {
        if !core::mem::replace(&mut self.has_haze, true) {
            self.haze.clear();
            self.haze.resize(self.rises.len(), 0);
        }
        let (corner, side) = ((area.min() + self.depth as i32).as_uvec2(), self.side());
        block.visit_haze(|bit, line, haze| {
            self.haze[(corner.y as usize + line) * side + corner.x as usize + bit] = haze;
        });
    }

    fn copy_walls(&mut self, block: &Block, area: Bounds, eye_level: i32) {
        let (corner, side) = ((area.min() + self.depth as i32).as_uvec2(), self.side());
        for (kind, walls) in self.walls.iter_mut().enumerate() {
            block.visit_walls(kind, |bit, line, height| {
                let rise = if height == ObstacleHeight::ENDLESS {
                    f32::INFINITY
                } else {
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
