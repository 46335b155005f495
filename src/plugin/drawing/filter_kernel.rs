//! How a texel is blended from the cells around it. Its *own* cell is the one that it lies in.
//!
//! - *Hard* edges take the own cell.
//! - *Soft* edges darken from a cell's centre towards each darker neighbour. So the blend lies wholly on
//!   the lighter side, and nothing of an unseen tile shows through.
//! - *Smooth* edges blur the cells, which straightens a staircase. They then sharpen the blur until the
//!   centres on both sides of a diagonal are pure again. A cell's centre always shows just that cell.

use alloc::vec::Vec;

use glam::{DVec2, IVec2, Vec2, Vec3};

use super::settings::{DrawSettings, narrow};
use super::shade::{Clarity, EXPLORED, Shade};
use super::style::FogEdges;
use crate::map::Bounds;
use crate::plugin::layout::TileShape;

/// How far the blur of smooth edges reaches. Two cells that share a side are 1 apart.
const SMOOTH_RADIUS: f32 = 1.9;

/// In every tile shape, the pattern of cells repeats after this many units of the plane.
const PATTERN_SIDE: i32 = 3;

/// The distance between rows of regular hexagons whose centres are 1 apart: half the root of 3.
const HEX_ROW_SPACING: f32 = 0.866_025_4;

/// A kernel for each texel of the repeating pattern of cells.
#[derive(Debug)]
pub(super) struct EdgeFilter {
    edges: FogEdges,
    /// The side of the pattern in texels.
    side: i32,
    /// Row by row.
    kernels: Vec<FilterKernel>,
    /// The step in cells from one repeat of the pattern to the next, along x and along y.
    strides: [IVec2; 2],
}

/// The cells that one texel is blended from.
#[derive(Debug)]
struct FilterKernel {
    own_cell: IVec2,
    /// The own cell has a tap too.
    taps: Vec<FilterTap>,
    /// How firmly smooth edges hold the texel to its own cell: from 1 at the centre to 0 at the border.
    pin: f32,
}

/// One cell of a kernel.
#[derive(Debug)]
struct FilterTap {
    /// The step from the own cell to this one.
    offset: IVec2,
    /// Its share of the blur. The shares of a kernel add up to 1.
    weight: f32,
    /// For soft edges: from 0 at the centre of the own cell to 1 at its border with this one.
    nearness: f32,
}

/// A blend of shades.
pub(super) struct TexelShade {
    pub clarity: f32,
    /// From 0 to 255.
    pub light: Vec3,
}

impl EdgeFilter {
    pub fn new(settings: &DrawSettings, scale: i32) -> Self {
        let side = PATTERN_SIDE * scale;
        let texels = Bounds::from_size(side as u32, side as u32).tiles();
        let kernels =
            texels.map(|texel| FilterKernel::new(settings, point_of(texel, scale))).collect();
        let plane_to_cells = settings.layout.shape.basis().inverse();
        let stride = |axis: Vec2| (plane_to_cells * axis * PATTERN_SIDE as f32).round().as_ivec2();
        Self { edges: settings.style.edges, side, kernels, strides: Vec2::AXES.map(stride) }
    }

    /// How far from its centre a cell can change a texel, in the plane.
    pub fn radius(&self) -> f64 {
        blur_radius(self.edges).into()
    }

    /// Blends one texel. Texel (0, 0) is at the origin of the plane.
    pub fn sample(&self, texel: DVec2, shade_of: impl Fn(IVec2) -> Shade) -> TexelShade {
        let repeat = (texel / f64::from(self.side)).floor();
        let in_pattern = (texel - repeat * f64::from(self.side)).as_ivec2();
        let kernel = &self.kernels[(in_pattern.y * self.side + in_pattern.x) as usize];
        let own_cell = self.first_cell_of(repeat.as_ivec2()).wrapping_add(kernel.own_cell);
        let own = shade_of(own_cell).clarity;

        let mut soft = f32::from(own);
        let mut blurred = Vec2::ZERO;
        let mut light = Vec3::ZERO;
        // This starts above zero, so that a texel with no visible cell does not divide by zero.
        let mut light_weight = f32::MIN_POSITIVE;
        for tap in &kernel.taps {
            let shade = shade_of(own_cell.wrapping_add(tap.offset));
            let difference = f32::from(shade.clarity) - f32::from(own);
            soft = soft.min(f32::from(own) + difference * tap.nearness);

            let share = stages(shade.clarity) * tap.weight;
            blurred += share;
            // Only visible cells have light to give.
            light += Vec3::from(shade.light.map(f32::from)) * share.y;
            light_weight += share.y;
        }
        let clarity = match self.edges {
            // A hard kernel has only the own cell, so nothing has softened it.
            FogEdges::Hard | FogEdges::Soft => soft,
            FogEdges::Smooth => kernel.sharpen(blurred, own),
        };
        TexelShade { clarity, light: light / light_weight }
    }

    /// The cell at which a repeat of the pattern begins.
    fn first_cell_of(&self, repeat: IVec2) -> IVec2 {
        let along_x = self.strides[0].wrapping_mul(IVec2::splat(repeat.x));
        let along_y = self.strides[1].wrapping_mul(IVec2::splat(repeat.y));
        along_x.wrapping_add(along_y)
    }
}

impl FilterKernel {
    /// The kernel of the texel at a point of the plane.
    fn new(settings: &DrawSettings, point: DVec2) -> Self {
        let shape = settings.layout.shape;
        let edges = settings.style.edges;
        let own_cell = shape.cell_at(point).and_then(narrow).unwrap_or_default();
        // From the centre of the own cell to the texel, in cells.
        let from_centre =
            shape.basis().inverse() * (point - settings.centre_of(own_cell)).as_vec2();

        let mut taps = Vec::new();
        for offset in Bounds::around((0, 0), 3) {
            let weight = blur_weight(regular(shape, offset.as_vec2() - from_centre), edges);
            let nearness = nearness(shape, from_centre, offset).clamp(0.0, 1.0);
            let is_blended = edges != FogEdges::Hard && (weight > 0.001 || nearness > 0.0);
            if is_blended || offset == IVec2::ZERO {
                taps.push(FilterTap { offset, weight, nearness });
            }
        }
        let total: f32 = taps.iter().map(|tap| tap.weight).sum();
        for tap in &mut taps {
            tap.weight /= total;
        }
        let pin = 1.0 - smoothstep(0.02, 0.6, regular(shape, from_centre).length());
        Self { own_cell, taps, pin }
    }

    /// The clarity for smooth edges, from the blur of the [`stages`].
    fn sharpen(&self, blurred: Vec2, own: Clarity) -> f32 {
        let sharpened = blurred.map(|stage| smoothstep(0.28, 0.72, stage));
        // The pin only limits how far the texel may differ from its cell. If it pulled the texel
        // towards the cell, a straight edge would get a bump at each cell.
        let own = stages(own);
        let leeway = 1.0 - self.pin;
        sharpened.clamp(own - leeway, own + leeway).element_sum() * f32::from(EXPLORED)
    }
}

/// Where a texel lies in the plane. At scale 1, that is the middle of its tile.
fn point_of(texel: IVec2, scale: i32) -> DVec2 {
    let shift = if scale == 1 { 0.5 } else { 0.0 };
    (texel.as_dvec2() + shift) / f64::from(scale)
}

/// Splits a clarity into two stages, which are blurred apart. Each runs from 0 to 1: x from unseen to
/// explored, and y from explored to visible.
fn stages(clarity: Clarity) -> Vec2 {
    let to_explored = clarity.min(EXPLORED);
    let to_visible = clarity.saturating_sub(EXPLORED);
    Vec2::new(to_explored.into(), to_visible.into()) / f32::from(EXPLORED)
}

/// Converts a step in cells to one among squares or regular hexagons, where distances are true.
fn regular(shape: TileShape, step: Vec2) -> Vec2 {
    if shape.is_hex() { Vec2::new(step.x + step.y / 2.0, step.y * HEX_ROW_SPACING) } else { step }
}

fn blur_radius(edges: FogEdges) -> f32 {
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

fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}
