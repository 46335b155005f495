//! The work that the overlay and the texture share: finding the cells that changed, and painting pages.

use alloc::vec::Vec;
use core::time::Duration;

use bevy_asset::{AssetEvent, AssetId, Assets};
use bevy_ecs::prelude::*;
use bevy_image::Image;
use glam::IVec2;

use super::dirty_tiles::DirtyTiles;
use super::filter_kernel::EdgeFilter;
use super::inputs::DrawInputs;
use super::page::FogPage;
use super::settings::DrawSettings;
use super::shade::{Shade, fade_step};
use crate::map::Bounds;

/// How many cells beyond the map can repeat one of its outermost tiles.
const BORDER_CELLS: u32 = 2;

/// Paints the pictures in one frame.
pub(super) struct FogPainter<'a, 'i, 'w, 's> {
    pub inputs: &'a DrawInputs<'i>,
    pub dirty: &'a DirtyTiles,
    pub commands: Commands<'w, 's>,
    pub images: &'a mut Assets<Image>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Repaint {
    /// The picture is new. All that is explored is painted at once, without a fade.
    Everything,
    /// The picture is from an earlier frame, and fades where tiles have changed.
    Changes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PaintOutcome {
    Unchanged,
    Changed,
}

/// A cell, and the shade that it should fade to.
#[derive(Clone, Copy, Debug)]
pub(super) struct CellTarget {
    pub cell: IVec2,
    pub shade: Shade,
}

impl FogPainter<'_, '_, '_, '_> {
    /// The cells that may have to look different. A cell may be listed twice.
    pub fn targets(&self, settings: &DrawSettings, repaint: Repaint) -> Vec<CellTarget> {
        let mut targets = Vec::new();
        let mut add = |tile| self.add_targets(settings, tile, &mut targets);
        if let Some(fog) = self.inputs.fogs.get(settings.team) {
            if repaint == Repaint::Everything {
                fog.explored().for_each(&mut add);
            }
            if self.dirty.is_all_light_changed {
                fog.visible().for_each(&mut add);
            }
        }
        self.dirty.areas.iter().flat_map(|area| area.tiles()).for_each(add);
        targets
    }

    /// Adds every cell that shows `tile`.
    fn add_targets(&self, settings: &DrawSettings, tile: IVec2, targets: &mut Vec<CellTarget>) {
        if !settings.map.contains(tile) {
            return;
        }
        let shade = self.inputs.target_shade(settings, tile);
        let is_outermost = !settings.map.expanded(-1).contains(tile);
        for cell in settings.cells_of(tile) {
            if is_outermost {
                // The cells around a map of rectangles repeat its outermost tiles.
                let near = Bounds::around(cell, BORDER_CELLS).tiles();
                let showing = near.filter(|&cell| settings.tile_of(cell) == Some(tile));
                targets.extend(showing.map(|cell| CellTarget { cell, shade }));
            } else {
                targets.push(CellTarget { cell, shade });
            }
        }
    }

    /// Fades a page by one frame. Its image is uploaded again only if that changes anything.
    pub fn paint(
        &mut self,
        settings: &DrawSettings,
        filter: &EdgeFilter,
        page: &mut FogPage,
        image: AssetId<Image>,
        repaint: Repaint,
    ) -> PaintOutcome {
        if self.dirty.has_forgotten {
            for cell in page.cell_area() {
                let shade =
                    settings.tile_of(cell).map(|tile| self.inputs.target_shade(settings, tile));
                page.set_target(cell, shade.unwrap_or_default());
            }
        }
        if !page.is_fading() {
            return PaintOutcome::Unchanged;
        }
        let data = self.images.get_mut_untracked(image).and_then(|image| image.data.as_mut());
        let Some(data) = data else { return PaintOutcome::Unchanged };
        let time = match repaint {
            Repaint::Everything => Duration::MAX,
            Repaint::Changes => self.inputs.frame_time(),
        };
        page.fade(settings, filter, fade_step(&settings.style, time), data);
        // Bevy has sent this frame's asset events already, so a tracked change would be a frame late.
        self.commands.write_message(AssetEvent::Modified { id: image });
        PaintOutcome::Changed
    }
}
