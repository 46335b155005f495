//! The tiles that have to be drawn again.

use bevy_ecs::prelude::*;
use glam::IVec2;

use crate::bitmap::{BitChunk, Bitmap, Region};
use crate::fog::{Exploration, FogChanges};
use crate::map::widen;
use crate::stamp::Stamp;

/// What has changed for the shown team since the last frame was drawn.
#[derive(Resource, Debug, Default)]
pub(super) struct DirtyTiles {
    /// A set, since the views of a crowd name the same tiles many times over.
    tiles: Bitmap,
    /// Whether the team may have forgotten tiles. The fog does not list those, so every cell is checked.
    pub has_forgotten: bool,
    forget_stamp: Stamp,
    rewind_stamp: Stamp,
}

impl DirtyTiles {
    pub fn tiles(&self) -> impl Iterator<Item = IVec2> {
        self.tiles.iter().flat_map(|(key, chunk)| chunk.rows(key)).flat_map(|row| row.run())
    }

    /// Adds the tiles whose state an update has changed.
    pub fn add_changes(&mut self, changes: &FogChanges) {
        for row in changes.entered.iter().chain(&changes.left).chain(&changes.discovered) {
            self.tiles.add_row(widen(row.start.truncate()), 0, row.bits);
        }
    }

    /// Adds an area that lies within one chunk.
    pub fn add_area(&mut self, region: Region) {
        let (key, area) = (region.key(), region.area);
        self.tiles.get_or_default(key).add(&BitChunk::of_area(key, area));
    }

    /// Sets `has_forgotten` if the shown team's stamp differs from that of the last frame.
    pub fn check_forgotten(&mut self, forget_stamp: Stamp) {
        self.has_forgotten = forget_stamp != self.forget_stamp;
        self.forget_stamp = forget_stamp;
    }

    /// A rewind may bring back explored ground of which there is no picture.
    pub fn check_rewound(&mut self, rewind_stamp: Stamp, fog: Option<&Exploration>) {
        if core::mem::replace(&mut self.rewind_stamp, rewind_stamp) != rewind_stamp {
            self.has_forgotten = true;
            for record in fog.into_iter().flat_map(Exploration::records) {
                self.tiles.get_or_default(record.key).add(&record.explored);
            }
        }
    }

    pub fn clear(&mut self) {
        self.tiles.erase();
        self.has_forgotten = false;
    }
}
