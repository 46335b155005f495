//! The filter kernel of every patch. The pattern of cells repeats, so a few kernels serve a whole picture.

use alloc::vec::Vec;
use core::array;

use glam::{DVec2, IVec2, Vec2};

use super::filter_kernel::{FilterKernel, PATCH_SIDE};
use super::filter_weights::{TexelWeights, blur_radius};
use super::settings::DrawSettings;
use crate::map::Bounds;

/// In every tile shape, the pattern of cells repeats after this many units of the plane.
const CELL_PATTERN_SIDE: i32 = 3;

/// At every scale, the pattern of kernels repeats after this many units of the plane.
pub(super) const KERNEL_PATTERN_SIDE: i32 = CELL_PATTERN_SIDE * SIDE;

const SIDE: i32 = PATCH_SIDE as i32;

/// Patch (0, 0) begins this many texels before the origin of the plane. For smooth rectangles, a patch
/// then lies between the centres of four cells, and is blended from 16 cells and not from 25.
const PATCH_SHIFT: i32 = 2;

#[derive(Debug)]
pub(super) struct EdgeFilter {
    scale: i32,
    radius: f64,
    /// The side of the pattern in patches.
    side: i32,
    /// Row by row.
    kernels: Vec<FilterKernel>,
    /// The step in cells from one repeat of the pattern to the next, along x and along y.
    strides: [IVec2; 2],
}

impl EdgeFilter {
    pub fn new(settings: &DrawSettings, scale: i32) -> Self {
        let (shape, edges) = (settings.layout.shape, settings.style.edges);
        let side_in_texels = CELL_PATTERN_SIDE * scale.max(SIDE);
        let side = side_in_texels / SIDE;
        let kernel_of = |patch| {
            let weights_at = |x, y| {
                let texel = first_texel_of(patch) + IVec2::new(x as i32, y as i32);
                TexelWeights::new(shape, edges, point_of(texel, scale))
            };
            FilterKernel::new(edges, &array::from_fn(|y| array::from_fn(|x| weights_at(x, y))))
        };
        let kernels = Bounds::from_size(side as u32, side as u32).tiles().map(kernel_of).collect();

        let side_in_plane = (side_in_texels / scale) as f32;
        let stride =
            |axis: Vec2| (shape.basis().inverse() * axis * side_in_plane).round().as_ivec2();
        let radius = blur_radius(edges).into();
        Self { scale, radius, side, kernels, strides: Vec2::AXES.map(stride) }
    }

    /// The kernel of a patch with no negative coordinate, and the cell that its cells are counted from.
    #[inline]
    pub fn kernel_of(&self, patch: IVec2) -> (&FilterKernel, IVec2) {
        let repeat = patch / self.side;
        let in_pattern = patch - repeat * self.side;
        let kernel = &self.kernels[(in_pattern.y * self.side + in_pattern.x) as usize];
        (kernel, self.strides[0] * repeat.x + self.strides[1] * repeat.y)
    }

    /// The patches that the cell with this centre can change.
    #[inline]
    pub fn patches_around(&self, centre: DVec2) -> Bounds {
        // Rounding towards zero is only wrong before the origin, where no page has texels.
        let last_texel_before = |point: DVec2| (point * f64::from(self.scale)).as_ivec2();
        let first = last_texel_before(centre - self.radius) + i32::from(self.scale > 1);
        let first = IVec2::select(centre.cmplt(DVec2::splat(self.radius)), IVec2::ZERO, first);
        patches_of(Bounds::new(first, last_texel_before(centre + self.radius) + 1))
    }
}

/// The patches that hold these texels. Texel (0, 0) is at the origin of the plane.
#[inline]
pub(super) fn patches_of(texels: Bounds) -> Bounds {
    let patch_of = |texel: IVec2| (texel + PATCH_SHIFT).div_euclid(IVec2::splat(SIDE));
    Bounds::new(patch_of(texels.min()), patch_of(texels.max() - 1) + 1)
}

#[inline]
pub(super) fn first_texel_of(patch: IVec2) -> IVec2 {
    patch * SIDE - PATCH_SHIFT
}

/// Where a texel lies in the plane. At scale 1, that is the middle of its tile.
fn point_of(texel: IVec2, scale: i32) -> DVec2 {
    let shift = if scale == 1 { 0.5 } else { 0.0 };
    (texel.as_dvec2() + shift) / f64::from(scale)
}
