//! The near square: the places out to depth 8 or 16, with the eye in the middle.
//!
//! In a square of depth `n`, the place (x, y) is bit `x + n` of row `y + n`. What the map or a cone
//! leaves out counts as clear, since walls there would shade only more of the same.

use alloc::vec::Vec;

use glam::IVec2;

use super::{Block, ShutSteps, Survey, read_opaque};
use crate::fov::scene::Scene;
use crate::fov::view::Plane;
use crate::map::Bounds;
use crate::sight::read::{Raster, RunRequest};

/// Fills `rows` with the opaque places of `area`, where nothing else ends rays.
#[inline]
pub(in crate::fov) fn read_plain_square<'m>(
    scene: &Scene<'_>,
    depth: usize,
    area: Bounds,
    rows: &mut Plane,
    runs: impl FnOnce() -> &'m mut Vec<RunRequest>,
) {
    let corner = area.min() + depth as i32;
    let is_whole = area.height() as usize == 2 * depth + 1;
    if !is_whole {
        rows[..=2 * depth].fill(0);
    }
    let rows = &mut rows[corner.y as usize..][..area.height() as usize];
    read_opaque(&scene.context.terrain, Raster::rows_of(area), rows, runs);
    if corner.x > 0 {
        rows.iter_mut().for_each(|row| *row <<= corner.x);
    }
}

/// What a near square holds beside its walls, where more than opacity may end rays.
#[derive(Debug, Default)]
pub(in crate::fov) struct NearSquare {
    /// Those of the walls that end rays without being seen.
    pub hidden: Plane,
    /// None is on an axis.
    pub steps: ShutSteps,
    /// Where the block that it was read from begins in the square.
    pub corner: IVec2,
}

impl NearSquare {
    /// Reads `area` through `block`, which keeps its haze. `walls` gets the places that end all rays.
    pub fn read(
        &mut self,
        scene: &Scene<'_>,
        depth: usize,
        area: Bounds,
        survey: Survey,
        block: &mut Block,
        walls: &mut Plane,
    ) {
        let lines = area.height() as usize;
        block.read(scene, Raster::rows_of(area), lines, survey);
        let corner = area.min() + depth as i32;
        let copy = |from: &Plane, to: &mut Plane| {
            if lines <= 2 * depth {
                to.fill(0);
            }
            let rows = to[corner.y as usize..][..lines].iter_mut().zip(from.iter());
            rows.for_each(|(to, from)| *to = from << corner.x);
        };
        self.corner = corner;
        copy(&block.opaque, walls);
        copy(&block.too_high, &mut self.hidden);
        copy(&block.steps.straight, &mut self.steps.straight);
        copy(&block.steps.x_first, &mut self.steps.x_first);
        copy(&block.steps.y_first, &mut self.steps.y_first);
        if survey != Survey::Plain {
            self.hide_shut_axes(depth, walls);
        }
    }

    /// Takes the places that are never seen out of a kernel's result.
    pub fn drop_hidden(&self, seen: &mut Plane) {
        seen.iter_mut().zip(self.hidden.iter()).for_each(|(seen, hidden)| *seen &= !hidden);
    }

    /// All rays enter a place on an axis by the same step. If that is shut, the place is as good as a
    /// wall that is not seen, and the kernels need no steps there.
    fn hide_shut_axes(&mut self, depth: usize, walls: &mut Plane) {
        self.hidden[depth] |= core::mem::take(&mut self.steps.straight[depth]);
        for row in 0..=2 * depth {
            let on_axis = self.steps.straight[row] & 1 << depth;
            self.steps.straight[row] ^= on_axis;
            self.hidden[row] |= on_axis;
            walls[row] |= self.hidden[row];
        }
    }
}
