//! How much each cell counts for one texel. The texel's *own* cell is the one that it lies in.

use alloc::vec::Vec;

use glam::{DVec2, IVec2, Vec2};

use super::settings::narrow;
use super::style::FogEdges;
use crate::map::{Bounds, widen};
use crate::plugin::layout::TileShape;

/// How far the blur of smooth edges reaches. Two cells that share a side are 1 apart.
const SMOOTH_RADIUS: f32 = 1.9;

/// The distance between rows of regular hexagons whose centres are 1 apart: half the root of 3.
const HEX_ROW_SPACING: f32 = 0.866_025_4;

/// The cells that one texel is blended from.
pub(super) struct TexelWeights {
    pub own_cell: IVec2,
    /// The own cell is among them.
    pub cells: Vec<CellWeight>,
    /// How far the texel is from the centre of its own cell.
    pub distance: f32,
}

pub(super) struct CellWeight {
    pub cell: IVec2,
    /// Its share of the blur. The shares of a texel add up to 1.
    pub share: f32,
    /// For soft edges: from 0 at the centre of the own cell to 1 at its border with this one.
    pub nearness: f32,
}

impl TexelWeights {
    /// For the texel at a point of the plane.
    pub fn new(shape: TileShape, edges: FogEdges, point: DVec2) -> Self {
        let own_cell = shape.cell_at(point).and_then(narrow).unwrap_or_default();
        // From the centre of the own cell to the texel, in cells.
        let from_centre =
            shape.basis().inverse() * (point - shape.centre_of(widen(own_cell))).as_vec2();

        let mut cells = Vec::new();
        for offset in Bounds::around((0, 0), 3) {
            let share = blur_weight(regular(shape, offset.as_vec2() - from_centre), edges);
            let nearness = nearness(shape, from_centre, offset).clamp(0.0, 1.0);
            let is_blended = edges != FogEdges::Hard && (share > 0.001 || nearness > 0.0);
            if is_blended || offset == IVec2::ZERO {
                cells.push(CellWeight { cell: own_cell + offset, share, nearness });
            }
        }
        let total: f32 = cells.iter().map(|weight| weight.share).sum();
        for weight in &mut cells {
            weight.share /= total;
        }
        Self { own_cell, cells, distance: regular(shape, from_centre).length() }
    }
}

/// Converts a step in cells to one among squares or regular hexagons, where distances are true.
fn regular(shape: TileShape, step: Vec2) -> Vec2 {
    if shape.is_hex() { Vec2::new(step.x + step.y / 2.0, step.y * HEX_ROW_SPACING) } else { step }
}

/// How far from its centre a cell can change a texel, in the plane.
pub(super) fn blur_radius(edges: FogEdges) -> f32 {
    if edges == FogEdges::Smooth { SMOOTH_RADIUS } else { 1.0 }
}

/// A bell curve, (1 - (d / r)²)³, which falls from 1 at the texel to 0 at the blur's radius r.
fn blur_weight(texel_to_cell: Vec2, edges: FogEdges) -> f32 {
    let radius = blur_radius(edges);
    (1.0 - texel_to_cell.length_squared() / (radius * radius)).max(0.0).powi(3)
}

/// How far a texel has come from the centre of its own cell (0) to the border (1) with the cell at
/// `offset`. It is 0 for a cell that does not touch the own one.
///
/// That border is half a step from the centre, so the part of the step that is covered counts double.
fn nearness(shape: TileShape, from_centre: Vec2, offset: IVec2) -> f32 {
    let step = regular(shape, offset.as_vec2());
    if shape.is_hex() {
        // The six neighbours are 1 away, and the next hexagons 1.7.
        let touches = step.length() < 1.1;
        return if touches { 2.0 * regular(shape, from_centre).dot(step) } else { 0.0 };
    }
    if offset.abs().max_element() != 1 {
        return 0.0;
    }
    // A diagonal neighbour is near only as far as it is near along both axes.
    let along = |axis: usize| {
        if offset[axis] == 0 { 1.0 } else { (2.0 * from_centre[axis] * step[axis]).max(0.0) }
    };
    along(0) * along(1)
}
