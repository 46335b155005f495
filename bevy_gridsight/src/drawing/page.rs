//! The shades of one chunk of tiles: what they should show, and how far they have faded towards that.

use std::sync::Arc;

use bevy::prelude::*;
use gridsight::plugin::display::{ChunkFog, Spotlight, TileBits};
use gridsight::{Bounds, FogState};

pub(super) const PAGE_SIDE: usize = 64;
const PAGE_TILES: usize = PAGE_SIDE * PAGE_SIDE;

/// One tile, as `shaders/shades.wesl` reads it.
///
/// Red, green and blue say how far its light is above or below the ambient light, in steps of two around [`NO_LAMPS`]. So a
/// sunset changes no texel. The upper six bits of the alpha say how much of the tile shows, and the lower two what kind it is.
type Shade = [u8; 4];

const NO_LAMPS: u8 = 128;
/// The alpha of an explored tile. That of a visible one is twice as much.
const EXPLORED: u8 = 31 << 2;
const WALL: u8 = 1;
const HOLE: u8 = 2;
const KIND_BITS: u8 = WALL | HOLE;
const UNSEEN: Shade = [NO_LAMPS, NO_LAMPS, NO_LAMPS, 0];

/// The steps of a fade from unseen to visible.
pub(super) const FADE_STEPS: u8 = 62;

/// The renderer holds on to these until it has uploaded them.
pub(super) type Texels = Arc<[Shade; PAGE_TILES]>;

pub(super) struct Page {
    /// Its place in the image of shades.
    pub slot: u32,
    /// The tiles that are not unseen.
    pub shown_tiles: TileBits,
    pub texels: Texels,
    /// Whether its texels depend on the ambient light.
    pub has_darkness: bool,
    goal: Box<[Shade; PAGE_TILES]>,
    is_fading: bool,
}

/// The key of the page that holds a cell.
pub(super) fn page_of(cell: IVec3) -> IVec3 {
    cell.truncate().div_euclid(IVec2::splat(PAGE_SIDE as i32)).extend(cell.z)
}

/// The keys of the pages that hold some tiles.
pub(super) fn pages_of(tiles: Bounds, storey: i32) -> impl Iterator<Item = IVec3> {
    let [first, last] =
        [tiles.min(), tiles.max().saturating_sub(IVec2::ONE)].map(|tile| page_of(tile.extend(0)));
    Bounds::new(first.truncate(), last.truncate() + 1).tiles().map(move |key| key.extend(storey))
}

pub(super) fn tiles_of(key: IVec3) -> Bounds {
    let first = key.truncate() * PAGE_SIDE as i32;
    Bounds::new(first, first.saturating_add(IVec2::splat(PAGE_SIDE as i32)))
}

/// The rows of a page that an area touches, each with the bits of that area.
pub(super) fn rows_in(key: IVec3, area: Bounds) -> impl Iterator<Item = (usize, u64)> {
    let (part, first) = (area.intersection(tiles_of(key)), tiles_of(key).min());
    let rows = if part.is_empty() { 0..0 } else { part.min().y..part.max().y };
    rows.map(move |y| {
        let bits = u64::MAX >> (u64::BITS - part.width()) << (part.min().x - first.x);
        ((y - first.y) as usize, bits)
    })
}

impl Page {
    pub fn unseen(slot: u32) -> Self {
        Self {
            slot,
            shown_tiles: [0; PAGE_SIDE],
            texels: Arc::new([UNSEEN; PAGE_TILES]),
            has_darkness: false,
            goal: Box::new([UNSEEN; PAGE_TILES]),
            is_fading: true,
        }
    }

    /// Sets what it fades towards. `ambient` is `None` on a map that draws no light.
    pub fn paint(
        &mut self,
        key: IVec3,
        mut fog: ChunkFog,
        spotlights: &[Spotlight],
        ambient: Option<[u8; 3]>,
    ) {
        // The light on a wall depends on the side, and a lamp behind it must not show. So a wall has none of its own here, and
        // the shader gives it that of the floor beside it.
        let lit: TileBits = core::array::from_fn(|y| fog.visible[y] & !fog.walls[y]);
        for y in 0..PAGE_SIDE {
            fog.walls[y] &= fog.explored[y];
            fog.holes[y] &= fog.explored[y] & !fog.walls[y];
        }
        for spotlight in spotlights {
            for (y, bits) in rows_in(key, spotlight.tiles) {
                fog.explored[y] |= bits;
                fog.visible[y] |= if spotlight.state == FogState::Visible { bits } else { 0 };
                fog.holes[y] &= !bits;
            }
        }

        for (y, row) in self.goal.as_chunks_mut::<PAGE_SIDE>().0.iter_mut().enumerate() {
            for (eighth, shades) in row.as_chunks_mut::<8>().0.iter_mut().enumerate() {
                let times = |plane: &TileBits, value: u8| {
                    BITS_AS_BYTES[usize::from(plane[y].to_le_bytes()[eighth])] * u64::from(value)
                };
                let alphas = times(&fog.explored, EXPLORED)
                    + times(&fog.visible, EXPLORED)
                    + times(&fog.walls, WALL)
                    + times(&fog.holes, HOLE);
                *shades = alphas.to_le_bytes().map(|alpha| [NO_LAMPS, NO_LAMPS, NO_LAMPS, alpha]);
            }
        }
        if let Some(ambient) = ambient {
            self.paint_light(&fog, &lit, ambient);
        }
        self.has_darkness = !fog.darkness.is_empty();
        self.shown_tiles = fog.explored;
        self.is_fading = true;
    }

    fn paint_light(&mut self, fog: &ChunkFog, lit: &TileBits, ambient: [u8; 3]) {
        let is_lit = |index: usize| lit[index / PAGE_SIDE] >> (index % PAGE_SIDE) & 1 == 1;
        // All three colours at once, since a crowd with torches repaints most of a page in every frame.
        let rows = self.goal.chunks_mut(PAGE_SIDE).zip(fog.light.chunks(PAGE_SIDE));
        for ((shades, lights), &bits) in rows.zip(lit).filter(|&(_, &bits)| bits != 0) {
            let fours = shades.as_chunks_mut::<4>().0.iter_mut().zip(lights.as_chunks::<4>().0);
            for (index, (shades, lights)) in fours.enumerate() {
                let masks = &HALF_COLOURS[(bits >> (4 * index) & 15) as usize];
                *shades = core::array::from_fn(|tile| {
                    let half = u32::from_le_bytes(lights[tile]) >> 1 & masks[tile];
                    (u32::from_le_bytes(shades[tile]) | half).to_le_bytes()
                });
            }
        }
        for (index, darkness) in fog.darkness.iter().enumerate() {
            if is_lit(index) && darkness[..3] != [0; 3] {
                let light = fog.light.get(index).copied().unwrap_or_default();
                for (channel, ambient) in ambient.into_iter().enumerate() {
                    let level =
                        ambient.saturating_add(light[channel]).saturating_sub(darkness[channel]);
                    let above_ambient = (i16::from(level) - i16::from(ambient)) / 2;
                    self.goal[index][channel] = NO_LAMPS.wrapping_add_signed(above_ambient as i8);
                }
            }
        }
    }

    /// Returns whether the texels have changed.
    pub fn fade(&mut self, steps: u8) -> bool {
        self.is_fading = self.is_fading && *self.texels != *self.goal;
        if !self.is_fading {
            return false;
        }
        let most = if steps >= FADE_STEPS { u8::MAX } else { steps << 2 };
        let texels = Arc::make_mut(&mut self.texels).as_flattened_mut().as_chunks_mut::<16>().0;
        for (bytes, goals) in texels.iter_mut().zip(self.goal.as_flattened().as_chunks::<16>().0) {
            *bytes = core::array::from_fn(|index| {
                // The kind of a tile changes at once. It also turns unseen at once, since its scenery is no longer drawn.
                let of_alpha = if goals[index] == 0 { u8::MAX } else { KIND_BITS };
                let at_once = if index % 4 == 3 { of_alpha } else { 0 };
                let now = bytes[index] & !at_once | goals[index] & at_once;
                goals[index].min(now.saturating_add(most)).max(now.saturating_sub(most))
            });
        }
        true
    }
}

/// For each byte, a word that has a byte of 0 or 1 for each of its bits.
const BITS_AS_BYTES: [u64; 256] = {
    let (mut table, mut bits) = ([0; 256], 1);
    while bits < 256 {
        table[bits] = table[bits >> 1] << 8 | bits as u64 & 1;
        bits += 1;
    }
    table
};

/// For each four bits, masks that keep the halved colour of the tiles whose bit is set.
const HALF_COLOURS: [[u32; 4]; 16] = {
    let (mut table, mut index) = ([[0; 4]; 16], 0);
    while index < 64 {
        let (bits, tile) = (index / 4, index % 4);
        table[bits][tile] = if bits >> tile & 1 == 1 { 0x007f_7f7f } else { 0 };
        index += 1;
    }
    table
};
