//! The tiles that entities make opaque, and a map with those laid over it.

use bevy_ecs::prelude::*;
use bevy_platform::collections::HashMap;
use glam::{IVec2, Vec2Swizzles};

use crate::bitmap::Bitmap;
use crate::bits::low_bits;
use crate::map::{Packed, TileMap, forward, widen};

/// The tiles that are opaque because a `SightBlocker` stands on them.
#[derive(Resource, Clone, Debug, Default)]
pub(crate) struct Blockers {
    /// How many blockers stand on each tile.
    counts: HashMap<IVec2, u32>,
    rows: Bitmap,
    /// The same with x and y swapped.
    columns: Bitmap,
}

impl Blockers {
    pub fn is_empty(&self) -> bool {
        self.counts.is_empty()
    }

    /// Adds one blocker to some tiles if `change` is 1, or takes one away if it is -1.
    pub fn count(&mut self, tiles: impl Iterator<Item = IVec2>, change: i32) {
        for tile in tiles {
            let before = self.counts.remove(&tile).unwrap_or(0);
            let after = before.saturating_add_signed(change);
            if after > 0 {
                self.counts.insert(tile, after);
            }
            if (before == 0) != (after == 0) {
                self.rows.toggle(widen(tile));
                self.columns.toggle(widen(tile.yx()));
            }
        }
    }
}

/// A map with the blockers laid over it. Unlike `Obstructed`, it still reads 64 tiles at a time.
pub(crate) struct Blocked<'a, M: ?Sized> {
    pub map: &'a M,
    pub blockers: &'a Blockers,
}

#[warn(clippy::missing_trait_methods)]
impl<M: TileMap + ?Sized> TileMap for Blocked<'_, M> {
    fn opaque_row(&self, start: IVec2, len: u32) -> u64 {
        self.map.opaque_row(start, len) | (self.blockers.rows.row(widen(start)) & low_bits(len))
    }

    fn opaque_column(&self, start: IVec2, len: u32) -> u64 {
        self.map.opaque_column(start, len)
            | (self.blockers.columns.row(widen(start.yx())) & low_bits(len))
    }

    fn is_opaque(&self, tile: IVec2) -> bool {
        self.map.is_opaque(tile) || self.blockers.counts.contains_key(&tile)
    }

    fn blocks_shots(&self, tile: IVec2) -> bool {
        self.map.blocks_shots(tile) || self.blockers.counts.contains_key(&tile)
    }

    fn blocks_steps(&self, tile: IVec2) -> bool {
        self.map.blocks_steps(tile) || self.blockers.counts.contains_key(&tile)
    }

    fn packed(&self) -> Packed<'_> {
        self.map.packed().with_more_walls()
    }

    forward!(|this| *this.map; bounds edges haze haze_height low_walls elevation standing_height tiling changes plain);
}
