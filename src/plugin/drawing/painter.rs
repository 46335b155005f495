//! The work that the overlay and the texture share: finding the cells that changed, and painting pages.

use bevy_asset::{AssetEvent, AssetId, Assets};
use bevy_ecs::prelude::*;
use bevy_image::Image;
use glam::IVec2;

use super::brush::Brush;
use super::dirty_tiles::DirtyTiles;
use super::inputs::DrawInputs;
use super::page::FogPage;
use super::settings::DrawSettings;
use super::shade::Shade;
use crate::map::Bounds;

/// How many cells beyond the map can repeat one of its outermost tiles.
const BORDER_CELLS: u32 = 2;

/// Paints the pictures in one frame.
///
/// Bevy has sent this frame's asset events by then, so a change that it tracked would show a frame late.
/// The painter sends the events itself.
pub(super) struct FogPainter<'a, 'i, 'w, 's> {
    pub inputs: &'a DrawInputs<'i>,
    pub dirty: &'a DirtyTiles,
    pub commands: Commands<'w, 's>,
    pub images: &'a mut Assets<Image>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PaintOutcome {
    Unchanged,
    Changed,
}

impl FogPainter<'_, '_, '_, '_> {
    /// Puts an image under a handle that never changes.
    pub fn replace_image(&mut self, id: AssetId<Image>, image: Image) {
        self.images.insert(id, image).expect("a UUID has no generation");
        self.commands.write_message(AssetEvent::Added { id });
    }

    /// The bytes of an image. Follow a change with [`upload`](Self::upload).
    pub fn bytes_of(&mut self, id: AssetId<Image>) -> Option<&mut [u8]> {
        self.images.get_mut_untracked(id)?.data.as_deref_mut()
    }

    pub fn upload(&mut self, id: AssetId<Image>) {
        self.commands.write_message(AssetEvent::Modified { id });
    }

    /// Gives every cell of a page the target that the fog has for it now.
    pub fn read_all_cells(&self, settings: &DrawSettings, page: &mut FogPage) {
        let shade_of = self.inputs.shades(&settings.fog);
        page.set_all_targets(|cell| settings.tile_of(cell).map(&shade_of).unwrap_or_default());
    }

    /// Fades a page by one frame. Its image is uploaded again only if that changes anything.
    pub fn paint(&mut self, brush: &Brush, page: &mut FogPage, id: AssetId<Image>) -> PaintOutcome {
        if self.dirty.has_forgotten {
            self.read_all_cells(&brush.settings, page);
        }
        if !page.needs_paint(brush) {
            return PaintOutcome::Unchanged;
        }
        let Some(bytes) = self.bytes_of(id) else { return PaintOutcome::Unchanged };
        page.paint(brush, bytes.as_chunks_mut().0);
        self.upload(id);
        PaintOutcome::Changed
    }
}

/// Visits every cell that shows one of `tiles`, with the shade that it should fade to.
pub(super) fn visit_targets(
    inputs: &DrawInputs,
    settings: &DrawSettings,
    tiles: impl Iterator<Item = IVec2>,
    mut visit: impl FnMut(IVec2, Shade),
) {
    let shade_of = inputs.shades(&settings.fog);
    let inner_tiles = settings.fog.map.expanded(-1);
    tiles.filter(|&tile| settings.fog.map.contains(tile)).for_each(|tile| {
        let shade = shade_of(tile);
        settings.cells_of(tile).for_each(|cell| {
            if inner_tiles.contains(tile) {
                visit(cell, shade);
            } else {
                // The cells around a map of rectangles repeat its outermost tiles.
                let near = Bounds::around(cell, BORDER_CELLS).tiles();
                let showing = near.filter(|&cell| settings.tile_of(cell) == Some(tile));
                showing.for_each(|cell| visit(cell, shade));
            }
        });
    });
}
