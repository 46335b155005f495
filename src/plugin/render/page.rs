//! One image of the fog, and the cells that it is made from.

use alloc::{vec, vec::Vec};

use bevy_image::{Image, ImageSampler};
use glam::{DVec2, IVec2};

use super::scene::Scene;
use super::stencil::{Shade, Stencils};
use super::style::{EXPLORED, Level};
use crate::map::Bounds;

#[derive(Clone, Copy, Debug, Default)]
struct Cell {
    shade: Shade,
    target: Shade,
    is_unsettled: bool,
}

#[derive(Debug)]
pub(super) struct Page {
    /// The part of the plane that it covers. Its first texel is at the least corner.
    pub plane: Bounds,
    pub texels: Bounds,
    /// The other texels stay unseen.
    pub painted: Bounds,
    scale: i32,
    area: Bounds,
    cells: Vec<Cell>,
    /// Those whose shade is not their target yet.
    unsettled: Vec<IVec2>,
    is_texel_stale: Vec<bool>,
}

impl Page {
    /// A page on which all is unseen. Unless `scale` is 1, texels lie on the borders of `plane` too.
    pub fn new(scene: &Scene, plane: Bounds, scale: i32, size: IVec2) -> Self {
        let (area, texels) = (scene.cells_in(plane), Bounds::new(IVec2::ZERO, size));
        let (cells, is_texel_stale) =
            (vec![Cell::default(); area.area() as usize], vec![false; texels.area() as usize]);
        Self {
            plane,
            texels,
            painted: texels,
            scale,
            area,
            cells,
            unsettled: Vec::new(),
            is_texel_stale,
        }
    }

    /// The size that covers all of `plane`.
    pub fn size_for(plane: Bounds, scale: i32) -> IVec2 {
        (plane.max() - plane.min()) * scale + i32::from(scale > 1)
    }

    /// Where the plane's least corner is, in texels.
    pub fn inset(&self) -> f32 {
        if self.scale > 1 { 0.5 } else { 0.0 }
    }

    pub fn blank_image(&self, scene: &Scene) -> Image {
        let mut image = Image::default();
        image.texture_descriptor.size.width = self.texels.width();
        image.texture_descriptor.size.height = self.texels.height();
        image.data = Some(scene.style.colour(0.0, None).repeat(self.texels.area() as usize));
        image.sampler =
            if self.scale > 1 { ImageSampler::linear() } else { ImageSampler::nearest() };
        image
    }

    pub fn cells(&self) -> Bounds {
        self.area
    }

    /// Has a cell fade to `target`. While a tile is not visible it keeps the light that it had.
    pub fn aim(&mut self, at: IVec2, target: Shade) {
        if !self.area.contains(at) {
            return;
        }
        let cell = &mut self.cells[self.area.index_of(at)];
        cell.target = if target.level > EXPLORED {
            target
        } else {
            Shade { light: cell.shade.light, ..target }
        };
        if cell.shade.level <= EXPLORED {
            cell.shade.light = cell.target.light;
        }
        if cell.shade != cell.target && !core::mem::replace(&mut cell.is_unsettled, true) {
            self.unsettled.push(at);
        }
    }

    pub fn is_settled(&self) -> bool {
        self.unsettled.is_empty()
    }

    /// Moves every shade by up to `step` towards its target, and paints the texels around it.
    pub fn fade(&mut self, scene: &Scene, stencils: &Stencils, step: Level, data: &mut [u8]) {
        let (mut stale, first) = (Vec::new(), self.plane.min().as_dvec2() * f64::from(self.scale));
        let towards =
            |now: u8, target: u8| target.clamp(now.saturating_sub(step), now.saturating_add(step));
        self.unsettled.retain(|&at| {
            let Cell { shade, target, is_unsettled } = &mut self.cells[self.area.index_of(at)];
            let light =
                [0, 1, 2].map(|channel| towards(shade.light[channel], target.light[channel]));
            *shade = Shade { level: towards(shade.level, target.level), light };
            let around = |reach: f64| (scene.centre_of(at) + reach) * f64::from(self.scale) - first;
            let texels = Bounds::new(
                around(-stencils.reach).floor().as_ivec2(),
                around(stencils.reach).ceil().as_ivec2() + 1,
            );
            for texel in texels.intersection(self.painted) {
                if !core::mem::replace(&mut self.is_texel_stale[self.texels.index_of(texel)], true)
                {
                    stale.push(texel);
                }
            }
            *is_unsettled = shade != target;
            *is_unsettled
        });
        let cell = |at: IVec2| {
            if self.area.contains(at) {
                self.cells[self.area.index_of(at)].shade
            } else {
                Shade::default()
            }
        };
        for texel in stale {
            let ((level, light), index) =
                (stencils.shade(first + DVec2::from(texel), cell), self.texels.index_of(texel));
            data[4 * index..][..4]
                .copy_from_slice(&scene.style.colour(level, scene.is_lit.then_some(light)));
            self.is_texel_stale[index] = false;
        }
    }
}
