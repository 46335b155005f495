//! The tiles that have to be drawn again.

use alloc::vec::Vec;

use bevy_ecs::prelude::*;

use crate::fog::FogOfWar;
use crate::map::Bounds;
use crate::stamp::Stamp;

/// What has changed for the shown team since the last frame was drawn.
#[derive(Resource, Debug, Default)]
pub(super) struct DirtyTiles {
    pub areas: Vec<Bounds>,
    /// Whether the light may have changed on every visible tile.
    pub is_all_light_changed: bool,
    /// Whether the team may have forgotten tiles. The fog does not list those, so every cell is checked.
    pub has_forgotten: bool,
    forget_stamp: Stamp,
    rewind_stamp: Stamp,
}

impl DirtyTiles {
    /// Adds an area in which the light may look different.
    pub fn add_light_change(&mut self, area: Bounds) {
        if area == Bounds::ENDLESS {
            self.is_all_light_changed = true;
        } else {
            self.areas.push(area);
        }
    }

    /// Sets `has_forgotten` if the shown team's stamp differs from that of the last frame.
    pub fn check_forgotten(&mut self, forget_stamp: Stamp) {
        self.has_forgotten = forget_stamp != self.forget_stamp;
        self.forget_stamp = forget_stamp;
    }

    /// A rewind may bring back explored ground of which there is no picture.
    pub fn check_rewound(&mut self, rewind_stamp: Stamp, fog: Option<&FogOfWar>) {
        if core::mem::replace(&mut self.rewind_stamp, rewind_stamp) != rewind_stamp {
            self.has_forgotten = true;
            self.areas.extend(
                fog.into_iter().flat_map(FogOfWar::records).map(|chunk| chunk.key.bounds()),
            );
        }
    }

    pub fn clear(&mut self) {
        self.areas.clear();
        self.is_all_light_changed = false;
        self.has_forgotten = false;
    }
}
