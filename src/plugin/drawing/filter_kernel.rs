//! How the texels of a patch are blended from the cells around them. A *patch* is 4 by 4 texels. They
//! share most of their cells, and each row of them is computed as one vector.
//!
//! - *Hard* edges take the cell that a texel lies in: its *own* cell.
//! - *Soft* edges darken from a cell's centre towards each darker neighbour. So the blend lies wholly on
//!   the lighter side, and nothing of an unseen tile shows through.
//! - *Smooth* edges blur the cells, which straightens a staircase. They then sharpen the blur until the
//!   centres on both sides of a diagonal are pure again. A cell's centre always shows just that cell.

use alloc::vec::Vec;
use core::array;

use glam::{IVec2, Vec3A, Vec4};

use super::filter_weights::TexelWeights;
use super::palette::rounded;
use super::shade::{Clarity, EXPLORED, Shade};
use super::style::FogEdges;

pub(super) const PATCH_SIDE: usize = 4;

/// A value for each texel of a patch, row by row.
pub(super) type Patch<T> = [[T; PATCH_SIDE]; PATCH_SIDE];

/// The same for numbers.
type PatchRows = [Vec4; PATCH_SIDE];

/// The cells that one patch is blended from.
#[derive(Debug)]
pub(super) struct FilterKernel {
    edges: FogEdges,
    /// The methods take the shades of these cells, in this order.
    pub cells: Vec<IVec2>,
    /// For each cell, its share of each texel's blur.
    shares: Vec<PatchRows>,
    /// For each cell, how near each texel is to it.
    nearness: Vec<PatchRows>,
    /// The index of each texel's own cell.
    own: Patch<u8>,
    /// How far smooth edges let each texel differ from its own cell: from 0 at the centre to 1 at the border.
    leeway: PatchRows,
}

impl FilterKernel {
    pub fn new(edges: FogEdges, texels: &Patch<TexelWeights>) -> Self {
        let all_weights = texels.as_flattened().iter().flat_map(|texel| &texel.cells);
        let mut cells: Vec<IVec2> = all_weights.map(|weight| weight.cell).collect();
        cells.sort_by_key(|cell| (cell.y, cell.x));
        cells.dedup();
        let index_of = |cell| cells.iter().position(|&known| known == cell).expect("it is listed");

        let mut shares = alloc::vec![PatchRows::default(); cells.len()];
        let mut nearness = shares.clone();
        let mut own = Patch::default();
        let mut leeway = PatchRows::default();
        for (y, row) in texels.iter().enumerate() {
            for (x, texel) in row.iter().enumerate() {
                own[y][x] = index_of(texel.own_cell) as u8;
                leeway[y][x] = smoothstep(0.02, 0.6, Vec4::splat(texel.distance)).x;
                for weight in &texel.cells {
                    shares[index_of(weight.cell)][y][x] = weight.share;
                    nearness[index_of(weight.cell)][y][x] = weight.nearness;
                }
            }
        }
        Self { edges, cells, shares, nearness, own, leeway }
    }

    #[inline]
    pub fn clarities(&self, shades: &[Shade]) -> Patch<Clarity> {
        let first = shades[0].clarity;
        // Most of a picture is far from any edge or fade.
        if first.is_multiple_of(EXPLORED) && shades.iter().all(|shade| shade.clarity == first) {
            return [[first; PATCH_SIDE]; PATCH_SIDE];
        }
        let clarity_of = |index: u8| f32::from(shades[usize::from(index)].clarity);
        let own = array::from_fn(|y| Vec4::from_array(self.own[y].map(clarity_of)));
        let rows = match self.edges {
            FogEdges::Hard => own,
            FogEdges::Soft => self.softened(own, shades),
            FogEdges::Smooth => self.smoothed(own, shades),
        };
        rows.map(rounded)
    }

    fn softened(&self, own: PatchRows, shades: &[Shade]) -> PatchRows {
        let mut soft = own;
        for (shade, nearness) in shades.iter().zip(&self.nearness) {
            let other = Vec4::splat(shade.clarity.into());
            for y in 0..PATCH_SIDE {
                soft[y] = soft[y].min(own[y] + (other - own[y]) * nearness[y]);
            }
        }
        soft
    }

    /// The two *stages* of a clarity are blurred apart: from unseen to explored, and from there to visible.
    fn smoothed(&self, own: PatchRows, shades: &[Shade]) -> PatchRows {
        let stage = |start: Clarity| {
            let progress = |shade: &Shade| shade.clarity.saturating_sub(start).min(EXPLORED);
            let full = Vec4::splat(EXPLORED.into());
            let own = own.map(|row| (row - f32::from(start)).clamp(Vec4::ZERO, full));
            if shades.iter().all(|shade| progress(shade) == EXPLORED) {
                return own;
            }
            let mut blurred = PatchRows::default();
            for (shade, shares) in shades.iter().zip(&self.shares) {
                let progress = f32::from(progress(shade)) * (1.0 / f32::from(EXPLORED));
                blurred = array::from_fn(|y| blurred[y] + shares[y] * progress);
            }
            // The leeway only limits how far a texel may differ from its cell. If the texel were pulled
            // towards the cell, a straight edge would get a bump at each cell.
            array::from_fn(|y| {
                let sharpened = smoothstep(0.28, 0.72, blurred[y]) * full;
                let leeway = self.leeway[y] * full;
                sharpened.clamp(own[y] - leeway, own[y] + leeway)
            })
        };
        let [to_explored, to_visible] = [0, EXPLORED].map(stage);
        array::from_fn(|y| to_explored[y] + to_visible[y])
    }

    /// The light on each texel, from 0 to 255. Only cells in view have light to give.
    pub fn light(&self, shades: &[Shade], ambient: [u8; 3]) -> Patch<Vec3A> {
        // Each sum has its weight last. That starts above zero, so that a texel with no visible cell does
        // not divide by zero.
        let mut sums = [[Vec4::W * 1e-6; PATCH_SIDE]; PATCH_SIDE];
        for (shade, shares) in shades.iter().zip(&self.shares) {
            let [red, green, blue] = shade.lamps.level(ambient);
            let weight = f32::from(shade.clarity.saturating_sub(EXPLORED));
            let light = Vec4::new(red.into(), green.into(), blue.into(), 1.0) * weight;
            for y in 0..PATCH_SIDE {
                for x in 0..PATCH_SIDE {
                    sums[y][x] += light * shares[y][x];
                }
            }
        }
        let mut light = Patch::<Vec3A>::default();
        for (light, &sum) in light.as_flattened_mut().iter_mut().zip(sums.as_flattened()) {
            *light = Vec3A::from_vec4(sum / sum.w);
        }
        light
    }
}

#[inline]
fn smoothstep(from: f32, to: f32, values: Vec4) -> Vec4 {
    let t = ((values - from) * (1.0 / (to - from))).clamp(Vec4::ZERO, Vec4::ONE);
    t * t * (3.0 - 2.0 * t)
}
