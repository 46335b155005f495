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
#[inline(always)]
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
    let terrain = &scene.context.terrain;
    let rows_read = &mut rows[corner.y as usize..][..area.height() as usize];
    read_opaque(terrain, Raster::rows_of(area), rows_read, runs);
    if corner.x > 0 {
        rows_read.iter_mut().for_each(|row| *row <<= corner.x);
    }
}

/// Reads `area` into `block`, where more than opacity may end rays, and fills `walls` with the places
/// that end all rays.
///
/// Then the block's shut steps and hidden places are in the layout of the square, and no shut step is
/// on an axis.
pub(in crate::fov) fn read_square(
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
    if corner != IVec2::ZERO || lines <= 2 * depth {
        block.opaque.move_into_square(lines, corner);
        if block.has_hidden {
            block.hidden.move_into_square(lines, corner);
        }
        if !block.steps.is_empty() {
            let ShutSteps { straight, x_first, y_first, .. } = &mut block.steps;
            for plane in [straight, x_first, y_first] {
                plane.move_into_square(lines, corner);
            }
        }
    }
    if block.steps.has_straight {
        hide_shut_axes(block, depth);
    }
    *walls = block.opaque;
    if block.has_hidden {
        walls.iter_mut().zip(block.hidden.iter()).for_each(|(walls, hidden)| *walls |= hidden);
    }
}

/// All rays enter a place on an axis by the same step. If that is shut, the place is as good as a wall
/// that is not seen, and the kernels need no steps there.
fn hide_shut_axes(block: &mut Block, depth: usize) {
    block.has_hidden = true;
    block.hidden[depth] |= core::mem::take(&mut block.steps.straight[depth]);
    for (straight, hidden) in block.steps.straight.iter_mut().zip(block.hidden.iter_mut()) {
        let on_axis = *straight & 1 << depth;
        *straight ^= on_axis;
        *hidden |= on_axis;
    }
}

impl Plane {
    /// Moves its first `lines` so that they begin at `corner`, and clears the rest.
    fn move_into_square(&mut self, lines: usize, corner: IVec2) {
        let mut moved = Self::default();
        let rows = moved[corner.y as usize..].iter_mut().zip(&self[..lines]);
        rows.for_each(|(moved, row)| *moved = row << corner.x);
        *self = moved;
    }
}
