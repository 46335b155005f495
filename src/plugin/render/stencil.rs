//! How a texel is made from the cells around it.
//!
//! - *Hard* takes the cell that it lies in.
//! - *Soft* darkens from a cell's centre towards each darker neighbour. So the blend lies wholly on the
//!   lighter side, and nothing of an unseen tile shows through.
//! - *Smooth* blurs the cells, which straightens a staircase, and then sharpens the blur so far that
//!   the centres on both sides of a diagonal are pure again. At any centre, its cell has the last word.

use alloc::vec::Vec;

use glam::{DVec2, IVec2, Vec2, Vec3};

use super::scene::{Scene, narrow};
use super::style::{EXPLORED, FogEdges, Level};
use crate::map::Bounds;

/// How far a cell counts, in the distance between two that share a side.
const REACH: f32 = 1.9;

/// The pattern of cells repeats after this many units of the plane, in every shape.
const PERIOD: i32 = 3;

/// What a cell shows now, on its way to what the fog says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Shade {
    pub level: Level,
    pub light: [u8; 3],
}

#[derive(Debug)]
struct Neighbour {
    offset: IVec2,
    /// Its share of the blur; all add up to 1.
    weight: f32,
    /// From 0 at the texel's own centre to 1 at their border.
    nearness: f32,
}

#[derive(Debug)]
struct Stencil {
    own: IVec2,
    /// With the own cell.
    neighbours: Vec<Neighbour>,
    /// From 1 at the own centre to 0 at its border.
    pin: f32,
}

/// One stencil for each texel of a period.
#[derive(Debug)]
pub(super) struct Stencils {
    edges: FogEdges,
    side: i32,
    all: Vec<Stencil>,
    /// The cells that a period spans, along x and along y.
    strides: [IVec2; 2],
    /// How far from its centre a cell can change a texel, in the plane.
    pub reach: f64,
}

fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

impl Stencils {
    pub fn new(scene: &Scene, scale: i32) -> Self {
        let (shape, side, edges) = (scene.layout.shape, PERIOD * scale, scene.style.edges);
        let inverse = shape.basis().inverse();
        let true_way = |way: Vec2| {
            if shape.is_hex() { Vec2::new(way.x + way.y / 2.0, way.y * 0.866_025_4) } else { way }
        };
        let stencil = |texel: IVec2| {
            let point = (texel.as_dvec2() + if scale == 1 { 0.5 } else { 0.0 }) / f64::from(scale);
            let own = shape.cell_at(point).and_then(narrow).unwrap_or_default();
            let aside = inverse * (point - scene.centre_of(own)).as_vec2();
            let neighbour = |offset: IVec2| {
                let way = offset.as_vec2();
                let nearness = match shape.is_hex() {
                    true if true_way(way).length() < 1.1 => {
                        2.0 * true_way(aside).dot(true_way(way))
                    }
                    false if offset.abs().max_element() == 1 => Vec2::select(
                        way.cmpeq(Vec2::ZERO),
                        Vec2::ONE,
                        (2.0 * aside * way).max(Vec2::ZERO),
                    )
                    .element_product(),
                    _ => 0.0,
                };
                let reach = if edges == FogEdges::Smooth { REACH } else { 1.0 };
                let weight = (1.0 - true_way(way - aside).length_squared() / (reach * reach))
                    .max(0.0)
                    .powi(3);
                let counts = offset == IVec2::ZERO
                    || (edges != FogEdges::Hard && (weight > 0.001 || nearness > 0.0));
                counts.then_some(Neighbour { offset, weight, nearness: nearness.clamp(0.0, 1.0) })
            };
            let mut neighbours: Vec<_> =
                Bounds::around((0, 0), 3).tiles().filter_map(neighbour).collect();
            let total: f32 = neighbours.iter().map(|neighbour| neighbour.weight).sum();
            neighbours.iter_mut().for_each(|neighbour| neighbour.weight /= total);
            Stencil { own, neighbours, pin: 1.0 - smoothstep(0.02, 0.6, true_way(aside).length()) }
        };
        let all = Bounds::from_size(side as u32, side as u32).tiles().map(stencil).collect();
        let strides = Vec2::AXES.map(|axis| (inverse * axis * PERIOD as f32).round().as_ivec2());
        Self {
            edges,
            side,
            all,
            strides,
            reach: if edges == FogEdges::Smooth { REACH.into() } else { 1.0 },
        }
    }

    /// The level of a texel, and its light from 0 to 255. Texel 0 is at the origin of the plane.
    pub fn shade(&self, texel: DVec2, cell: impl Fn(IVec2) -> Shade) -> (f32, Vec3) {
        let period = (texel / f64::from(self.side)).floor();
        let (phase, period) =
            ((texel - period * f64::from(self.side)).as_ivec2(), period.as_ivec2());
        let stencil = &self.all[(phase.y * self.side + phase.x) as usize];
        let own = self.strides[0]
            .wrapping_mul(IVec2::splat(period.x))
            .wrapping_add(self.strides[1].wrapping_mul(IVec2::splat(period.y)))
            .wrapping_add(stencil.own);

        // How far a level has come from unseen to explored, and from there to visible.
        let parts = |level: Level| {
            Vec2::new(level.min(EXPLORED).into(), level.saturating_sub(EXPLORED).into())
                / f32::from(EXPLORED)
        };
        let level = cell(own).level;
        let (mut softened, mut blurred, mut light, mut lit) =
            (f32::from(level), Vec2::ZERO, Vec3::ZERO, f32::MIN_POSITIVE);
        for Neighbour { offset, weight, nearness } in &stencil.neighbours {
            let shade = cell(own.wrapping_add(*offset));
            let known = parts(shade.level) * weight;
            softened = softened
                .min(f32::from(level) + (f32::from(shade.level) - f32::from(level)) * nearness);
            (blurred, light, lit) = (
                blurred + known,
                light + Vec3::from(shade.light.map(f32::from)) * known.y,
                lit + known.y,
            );
        }
        if self.edges == FogEdges::Smooth {
            let sharpened = blurred.map(|part| smoothstep(0.28, 0.72, part));
            // The pin only limits how far a texel may stray from its cell, so a plain edge has no bumps.
            let (own, room) = (parts(level), 1.0 - stencil.pin);
            softened = sharpened.clamp(own - room, own + room).element_sum() * f32::from(EXPLORED);
        }
        (softened, light / lit)
    }
}
