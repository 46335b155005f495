//! The cells of one page, each with the shade that it has and the one that it fades to.

use alloc::{vec, vec::Vec};

use glam::IVec2;

use super::shade::Shade;
use crate::map::Bounds;

#[derive(Debug)]
pub(super) struct PageCells {
    pub area: Bounds,
    /// This and the next two go row by row.
    shades: Vec<Shade>,
    targets: Vec<Shade>,
    is_fading: Vec<bool>,
    /// The cells whose shade has not reached its target yet.
    fading: Vec<IVec2>,
    /// How many cells are [in view](Shade::is_in_view).
    in_view: usize,
    /// How many cells [show lamps](Shade::shows_lamps).
    lamp_lit: usize,
}

impl PageCells {
    /// All of them unseen.
    pub fn new(area: Bounds) -> Self {
        let shades = vec![Shade::default(); area.area() as usize];
        let is_fading = vec![false; shades.len()];
        let targets = shades.clone();
        Self { area, shades, targets, is_fading, fading: Vec::new(), in_view: 0, lamp_lit: 0 }
    }

    #[inline]
    pub fn shade_of(&self, cell: IVec2) -> Shade {
        self.shades[self.area.index_inside(cell)]
    }

    pub fn fading(&self) -> &[IVec2] {
        &self.fading
    }

    pub fn is_any_in_view(&self) -> bool {
        self.in_view > 0
    }

    pub fn is_any_lamp_lit(&self) -> bool {
        self.lamp_lit > 0
    }

    pub fn lamp_lit(&self) -> impl Iterator<Item = IVec2> {
        let cells = self.area.tiles().zip(&self.shades);
        cells.filter(|(_, shade)| shade.shows_lamps()).map(|(cell, _)| cell).take(self.lamp_lit)
    }

    /// Has a cell fade to `target`. A cell outside the area is ignored.
    #[inline]
    pub fn set_target(&mut self, cell: IVec2, mut target: Shade) {
        let Some(index) = self.area.index_of(cell) else { return };
        let shade = &mut self.shades[index];
        // A cell that goes out of view keeps its light as it fades out.
        if !target.is_in_view() {
            target.lamps = shade.lamps;
        }
        // A cell that comes into view has its new light from the start.
        if !shade.is_in_view() {
            shade.lamps = target.lamps;
        }
        self.targets[index] = target;
        if *shade != target && !self.is_fading[index] {
            self.is_fading[index] = true;
            self.fading.push(cell);
        }
    }

    /// Moves every shade by up to `step` towards its target.
    pub fn fade(&mut self, step: u8) {
        self.fading.retain(|&cell| {
            let index = self.area.index_inside(cell);
            let old = self.shades[index];
            let new = old.faded_towards(self.targets[index], step);
            self.shades[index] = new;
            self.in_view += usize::from(new.is_in_view());
            self.in_view -= usize::from(old.is_in_view());
            self.lamp_lit += usize::from(new.shows_lamps());
            self.lamp_lit -= usize::from(old.shows_lamps());
            self.is_fading[index] = new != self.targets[index];
            self.is_fading[index]
        });
    }
}
