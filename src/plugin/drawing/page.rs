//! One image of the fog, and the cells that it is made from.
//!
//! A page counts its cells and patches from an *anchor*: a point of the plane just before the page, at
//! which the pattern of kernels begins. So its numbers are small, wherever in the plane it lies.

use alloc::{vec, vec::Vec};
use core::mem;

use bevy_image::{Image, ImageSampler};
use glam::{DVec2, IVec2};

use super::brush::Brush;
use super::edge_filter::{KERNEL_PATTERN_SIDE, first_texel_of, patches_of};
use super::filter_kernel::{PATCH_SIDE, Patch};
use super::page_cells::PageCells;
use super::palette::TexelColour;
use super::settings::narrow;
use super::shade::{Clarity, Shade, UNSEEN};
use super::style::FogEdges;
use crate::map::{Bounds, Offset};

#[derive(Debug)]
pub(super) struct FogPage {
    /// The part of the plane that it covers. The first texel is at the least corner.
    pub plane: Bounds,
    /// All the texels of the image, from (0, 0).
    pub texels: Bounds,
    /// The texels that are painted. The others stay unseen.
    pub painted: Bounds,
    scale: i32,
    /// The cell at the anchor.
    anchor_cell: Offset,
    /// The first texel, counted from the anchor.
    first_texel: IVec2,
    cells: PageCells,
    patches: Bounds,
    /// Keeps a patch that is near several fading cells from being painted more than once a frame.
    is_patch_stale: Vec<bool>,
    /// The clarity of each texel, so that a change of the ambient light needs no filtering.
    clarities: Vec<Clarity>,
}

impl FogPage {
    /// A page of `size` texels on which all is unseen.
    pub fn new(brush: &Brush, plane: Bounds, size: IVec2) -> Self {
        let corner = plane.min().rem_euclid(IVec2::splat(KERNEL_PATTERN_SIDE));
        let anchor = plane.min().as_dvec2() - corner.as_dvec2();
        let anchor_cell = brush.settings.layout.shape.basis().as_dmat2().inverse() * anchor;
        let first_texel = corner * brush.scale;
        let texels = Bounds::new(IVec2::ZERO, size);
        let patches = patches_of(texels.moved(first_texel));
        // The outermost patches jut out by up to three texels.
        let own_plane = Bounds::new(corner, corner + (plane.max() - plane.min())).expanded(3);
        Self {
            plane,
            texels,
            painted: texels,
            scale: brush.scale,
            anchor_cell: anchor_cell.round().to_array().map(|coordinate| coordinate as i64),
            first_texel,
            cells: PageCells::new(brush.settings.cells_in(own_plane)),
            patches,
            is_patch_stale: vec![false; patches.area() as usize],
            clarities: vec![UNSEEN; texels.area() as usize],
        }
    }

    /// The size that covers all of `plane`. Above scale 1, texels lie on both of its borders, which
    /// takes one more.
    pub fn size_for(plane: Bounds, scale: i32) -> IVec2 {
        (plane.max() - plane.min()) * scale + i32::from(scale > 1)
    }

    /// How far inside the image the border of the plane lies, in texels.
    pub fn inset(&self) -> f32 {
        if self.scale > 1 { 0.5 } else { 0.0 }
    }

    /// The image of a page on which all is unseen.
    pub fn blank_image(&self, brush: &Brush) -> Image {
        let mut image = Image::default();
        image.texture_descriptor.size.width = self.texels.width();
        image.texture_descriptor.size.height = self.texels.height();
        image.data = Some(brush.palette.colour(UNSEEN).repeat(self.texels.area() as usize));
        // At scale 1, blending would show a little of each unseen tile, which only smooth edges may.
        let blends = self.scale > 1 || brush.settings.style.edges == FogEdges::Smooth;
        image.sampler = if blends { ImageSampler::linear() } else { ImageSampler::nearest() };
        image
    }

    /// Has a cell fade to `target`. A cell that is not on this page is ignored.
    #[inline]
    pub fn set_target(&mut self, cell: IVec2, target: Shade) {
        let [x, y] = self.anchor_cell;
        if let Some(cell) = narrow([i64::from(cell.x) - x, i64::from(cell.y) - y]) {
            self.cells.set_target(cell, target);
        }
    }

    /// Gives every cell a target.
    pub fn set_all_targets(&mut self, target_of: impl Fn(IVec2) -> Shade) {
        let [x, y] = self.anchor_cell;
        for cell in self.cells.area {
            let in_plane = narrow([i64::from(cell.x) + x, i64::from(cell.y) + y]);
            self.cells.set_target(cell, in_plane.map(&target_of).unwrap_or_default());
        }
    }

    /// Whether [`paint`](Self::paint) would change the image.
    pub fn needs_paint(&self, brush: &Brush) -> bool {
        !self.cells.fading().is_empty() || (brush.is_palette_new && self.cells.is_any_in_view())
    }

    /// Fades the cells by one frame, and paints the texels around them into `image`.
    pub fn paint(&mut self, brush: &Brush, image: &mut [TexelColour]) {
        let mut stale = self.mark_stale_patches(brush);
        self.cells.fade(brush.step);
        if brush.is_palette_new {
            for (colour, &clarity) in image.iter_mut().zip(&self.clarities) {
                *colour = brush.palette.colour(clarity);
            }
        }
        let mut shades = Vec::new();
        for patch in stale.drain(..) {
            self.is_patch_stale[self.patches.index_inside(patch)] = false;
            self.paint_patch(brush, patch, &mut shades, image);
        }
    }

    /// Lists each patch that has to be filtered again, once.
    fn mark_stale_patches(&mut self, brush: &Brush) -> Vec<IVec2> {
        let basis = brush.settings.layout.shape.basis().as_dmat2();
        let mut stale = Vec::new();
        let mut mark_around = |cell: IVec2| {
            let centre = basis * cell.as_dvec2() + DVec2::splat(0.5);
            let near = brush.filter.patches_around(centre).intersection(self.patches);
            for y in near.min().y..near.max().y {
                let first = self.patches.index_inside(IVec2::new(near.min().x, y));
                let row = &mut self.is_patch_stale[first..][..near.width() as usize];
                for (x, is_stale) in (near.min().x..).zip(row) {
                    if !mem::replace(is_stale, true) {
                        stale.push(IVec2::new(x, y));
                    }
                }
            }
        };
        self.cells.fading().iter().copied().for_each(&mut mark_around);
        // The palette only has the colours for the ambient light alone.
        if brush.is_palette_new {
            self.cells.lamp_lit().for_each(mark_around);
        }
        stale
    }

    /// `shades` is scratch space.
    #[inline]
    fn paint_patch(
        &mut self,
        brush: &Brush,
        patch: IVec2,
        shades: &mut Vec<Shade>,
        image: &mut [TexelColour],
    ) {
        let (kernel, first_cell) = brush.filter.kernel_of(patch);
        shades.clear();
        shades.extend(kernel.cells.iter().map(|&cell| self.cells.shade_of(first_cell + cell)));
        let clarities = kernel.clarities(shades);

        let palette = &brush.palette;
        let shows_lamps =
            self.cells.is_any_lamp_lit() && shades.iter().any(|shade| shade.shows_lamps());
        let mut colours = Patch::<TexelColour>::default();
        let texels = colours.as_flattened_mut().iter_mut().zip(clarities.as_flattened());
        if let Some(ambient) = palette.ambient.filter(|_| shows_lamps) {
            let light = kernel.light(shades, ambient);
            for ((colour, &clarity), &light) in texels.zip(light.as_flattened()) {
                *colour = palette.colour_in(clarity, light);
            }
        } else {
            texels.for_each(|(colour, &clarity)| *colour = palette.colour(clarity));
        }

        let corner = first_texel_of(patch) - self.first_texel;
        copy_patch(&clarities, corner, self.painted, self.texels, &mut self.clarities);
        copy_patch(&colours, corner, self.painted, self.texels, image);
    }
}

/// Copies the part of a patch at `corner` that lies in `painted` into an image of these `texels`.
#[inline]
fn copy_patch<T: Copy>(
    patch: &Patch<T>,
    corner: IVec2,
    painted: Bounds,
    texels: Bounds,
    image: &mut [T],
) {
    let whole = Bounds::new(corner, corner + PATCH_SIDE as i32);
    let part = whole.intersection(painted);
    if part == whole {
        for (y, row) in (0..).zip(patch) {
            let first = texels.index_inside(corner + IVec2::new(0, y));
            image[first..][..PATCH_SIDE].copy_from_slice(row);
        }
        return;
    }
    for texel in part {
        image[texels.index_inside(texel)] = patch.as_flattened()[whole.index_inside(texel)];
    }
}
