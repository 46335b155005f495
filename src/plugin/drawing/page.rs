//! One image of the fog, and the cells that it is made from.

use alloc::{vec, vec::Vec};

use bevy_image::{Image, ImageSampler};
use glam::{DVec2, IVec2};

use super::filter_kernel::{EdgeFilter, TexelShade};
use super::settings::DrawSettings;
use super::shade::{EXPLORED, Shade, UNSEEN, texel_colour};
use crate::map::Bounds;

const BYTES_PER_TEXEL: usize = 4;

#[derive(Debug)]
pub(super) struct FogPage {
    /// The part of the plane that it covers. The first texel is at the least corner.
    pub plane: Bounds,
    /// All the texels of the image, from (0, 0).
    pub texels: Bounds,
    /// The texels that are painted. The others stay unseen.
    pub painted: Bounds,
    scale: i32,
    cell_area: Bounds,
    /// The cells of `cell_area`, row by row.
    cells: Vec<PageCell>,
    /// The cells whose shade has not reached its target yet.
    fading: Vec<IVec2>,
    /// Keeps a texel that is near several fading cells from being painted more than once a frame.
    is_texel_stale: Vec<bool>,
}

#[derive(Clone, Copy, Debug, Default)]
struct PageCell {
    shade: Shade,
    target: Shade,
    /// Whether the cell is listed in `fading`.
    is_fading: bool,
}

impl FogPage {
    /// A page of `size` texels on which all is unseen.
    pub fn new(settings: &DrawSettings, plane: Bounds, scale: i32, size: IVec2) -> Self {
        let cell_area = settings.cells_in(plane);
        let texels = Bounds::new(IVec2::ZERO, size);
        Self {
            plane,
            texels,
            painted: texels,
            scale,
            cell_area,
            cells: vec![PageCell::default(); cell_area.area() as usize],
            fading: Vec::new(),
            is_texel_stale: vec![false; texels.area() as usize],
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
    pub fn blank_image(&self, settings: &DrawSettings) -> Image {
        let unseen = texel_colour(&settings.style, UNSEEN.into(), None);
        let mut image = Image::default();
        image.texture_descriptor.size.width = self.texels.width();
        image.texture_descriptor.size.height = self.texels.height();
        image.data = Some(unseen.repeat(self.texels.area() as usize));
        image.sampler =
            if self.scale > 1 { ImageSampler::linear() } else { ImageSampler::nearest() };
        image
    }

    /// The cells that it is made from.
    pub fn cell_area(&self) -> Bounds {
        self.cell_area
    }

    /// Has a cell fade to `target`. A cell that is not on this page is ignored.
    pub fn set_target(&mut self, at: IVec2, target: Shade) {
        if !self.cell_area.contains(at) {
            return;
        }
        let cell = &mut self.cells[self.cell_area.index_inside(at)];
        cell.target = target;
        // A cell that goes out of view keeps its light as it fades out.
        if target.clarity <= EXPLORED {
            cell.target.light = cell.shade.light;
        }
        // A cell that comes into view has its new light from the start.
        if cell.shade.clarity <= EXPLORED {
            cell.shade.light = cell.target.light;
        }
        if cell.shade != cell.target && !cell.is_fading {
            cell.is_fading = true;
            self.fading.push(at);
        }
    }

    pub fn is_fading(&self) -> bool {
        !self.fading.is_empty()
    }

    /// Moves every shade by up to `step` towards its target, and paints the texels around it into
    /// `data`, the bytes of the image.
    pub fn fade(
        &mut self,
        settings: &DrawSettings,
        filter: &EdgeFilter,
        step: u8,
        data: &mut [u8],
    ) {
        let stale = self.mark_stale_texels(settings, filter);
        self.fading.retain(|&at| {
            let cell = &mut self.cells[self.cell_area.index_inside(at)];
            cell.shade = cell.shade.faded_towards(cell.target, step);
            cell.is_fading = cell.shade != cell.target;
            cell.is_fading
        });

        let first_texel = self.first_texel();
        for texel in stale {
            let TexelShade { clarity, light } =
                filter.sample(first_texel + texel.as_dvec2(), |cell| self.shade_of(cell));
            let colour = texel_colour(&settings.style, clarity, settings.is_lit.then_some(light));
            let index = self.texels.index_inside(texel);
            data[BYTES_PER_TEXEL * index..][..BYTES_PER_TEXEL].copy_from_slice(&colour);
            self.is_texel_stale[index] = false;
        }
    }

    /// Lists each texel that a fading cell can change, once.
    fn mark_stale_texels(&mut self, settings: &DrawSettings, filter: &EdgeFilter) -> Vec<IVec2> {
        let mut stale = Vec::new();
        for &cell in &self.fading {
            for texel in self.texels_around(settings.centre_of(cell), filter.radius()) {
                let is_stale = &mut self.is_texel_stale[self.texels.index_inside(texel)];
                if !*is_stale {
                    *is_stale = true;
                    stale.push(texel);
                }
            }
        }
        stale
    }

    /// The painted texels within `radius` of a point of the plane, along each axis.
    fn texels_around(&self, point: DVec2, radius: f64) -> Bounds {
        let to_texels = |point: DVec2| point * f64::from(self.scale) - self.first_texel();
        let first = to_texels(point - radius).floor().as_ivec2();
        let last = to_texels(point + radius).ceil().as_ivec2();
        Bounds::new(first, last + 1).intersection(self.painted)
    }

    /// The page's first texel, counted from the origin of the plane. That may lie beyond `i32`.
    fn first_texel(&self) -> DVec2 {
        self.plane.min().as_dvec2() * f64::from(self.scale)
    }

    fn shade_of(&self, cell: IVec2) -> Shade {
        if self.cell_area.contains(cell) {
            self.cells[self.cell_area.index_inside(cell)].shade
        } else {
            Shade::default()
        }
    }
}
