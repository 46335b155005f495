//! What a team remembers of each tile, as a value of the game's own type.

use alloc::{collections::BTreeMap, vec::Vec};
use core::fmt;

use glam::IVec2;

use crate::bitmap::BitChunk;
use crate::bits::set_bits;
use crate::map::Bounds;

/// A value for each of some tiles, such as how the tile looked when it was last seen.
///
/// A [`Perception`](crate::Perception) keeps one for each team by itself. Use this type to open a memory that was saved alone, and
/// to hand it to [`from_parts`](crate::PerceptionOf::from_parts).
///
/// ```
/// use gridsight::Memory;
///
/// let mut memory = Memory::new();
/// memory.remember((1, 0), '#');
/// assert_eq!((memory.get((1, 0)), memory.get((2, 0))), (Some(&'#'), None));
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Memory<T> {
    /// By row and column of the block. No block is empty.
    blocks: BTreeMap<(i32, i32), RememberedBlock<T>>,
}

/// Eight by eight tiles: a bit for each that is remembered, and their values in that order.
#[derive(Clone, PartialEq, Eq)]
struct RememberedBlock<T> {
    known: u64,
    values: Vec<T>,
}

impl<T> RememberedBlock<T> {
    /// Where the value of a bit is, or else where it would go.
    fn find(&self, bit: u64) -> Result<usize, usize> {
        let index = (self.known & (bit - 1)).count_ones() as usize;
        if self.known & bit != 0 { Ok(index) } else { Err(index) }
    }

    fn set(&mut self, bit: u64, value: T) -> Option<T> {
        match self.find(bit) {
            Ok(index) => Some(core::mem::replace(&mut self.values[index], value)),
            Err(index) => {
                self.known |= bit;
                self.values.insert(index, value);
                None
            }
        }
    }
}

impl<T> Default for RememberedBlock<T> {
    fn default() -> Self {
        Self { known: 0, values: Vec::new() }
    }
}

/// The key of a tile's block, and its bit there.
fn locate(tile: IVec2) -> ((i32, i32), u64) {
    ((tile.y >> 3, tile.x >> 3), 1 << ((tile.y & 7) * 8 + (tile.x & 7)))
}

fn tiles_of((y, x): (i32, i32), known: u64) -> impl Iterator<Item = IVec2> {
    set_bits(known).map(move |bit| IVec2::new(x * 8 + bit as i32 % 8, y * 8 + bit as i32 / 8))
}

impl<T> Memory<T> {
    /// A memory of no tiles.
    #[must_use]
    pub const fn new() -> Self {
        Self { blocks: BTreeMap::new() }
    }

    /// Records how some tiles of the chunk at `origin` look, a block at a time.
    pub(crate) fn remember_chunk(
        &mut self,
        origin: IVec2,
        tiles: &BitChunk,
        mut look: impl FnMut(IVec2) -> T,
    ) {
        for (rows, y) in tiles.0.chunks(8).zip(0..) {
            for x in 0..8 {
                let wanted =
                    rows.iter().rev().fold(0, |bits, row| bits << 8 | row >> (8 * x) & 0xff);
                if wanted == 0 {
                    continue;
                }
                let (key, _) = locate(origin + IVec2::new(x, y) * 8);
                let block = self.blocks.entry(key).or_default();
                for (bit, tile) in set_bits(wanted).zip(tiles_of(key, wanted)) {
                    block.set(1 << bit, look(tile));
                }
            }
        }
    }

    /// Copies the tiles that `ally` remembers and this memory does not. It keeps its own values, even
    /// where the ally's are newer.
    pub fn learn_from(&mut self, ally: &Self)
    where
        T: Clone,
    {
        for (tile, value) in ally.iter() {
            if self.get(tile).is_none() {
                self.remember(tile, value.clone());
            }
        }
    }

    /// Records how one tile looks, and returns how it was remembered before.
    pub fn remember(&mut self, tile: impl Into<IVec2>, value: T) -> Option<T> {
        let (key, bit) = locate(tile.into());
        self.blocks.entry(key).or_default().set(bit, value)
    }

    /// How `tile` looked when it was last seen.
    #[must_use]
    pub fn get(&self, tile: impl Into<IVec2>) -> Option<&T> {
        let (key, bit) = locate(tile.into());
        let block = self.blocks.get(&key)?;
        block.values.get(block.find(bit).ok()?)
    }

    /// Every remembered tile, in a deterministic order.
    pub fn iter(&self) -> impl Iterator<Item = (IVec2, &T)> {
        self.blocks.iter().flat_map(|(&key, block)| tiles_of(key, block.known).zip(&block.values))
    }

    /// Drops what is remembered of `area`.
    pub fn forget(&mut self, area: Bounds) {
        self.forget_where(area, &|_| true);
    }

    pub(crate) fn forget_where(&mut self, area: Bounds, is_forgotten: &dyn Fn(IVec2) -> bool) {
        let blocks = Bounds::new(area.min() >> 3, ((area.max() - 1) >> 3) + 1);
        let keys: Vec<_> = if blocks.area() <= self.blocks.len() as u64 {
            blocks.tiles().map(|at| (at.y, at.x)).collect()
        } else {
            self.blocks.keys().copied().filter(|&(y, x)| blocks.contains((x, y))).collect()
        };
        for key in keys {
            let Some(block) = self.blocks.get_mut(&key) else { continue };
            let mut tiles = tiles_of(key, block.known);
            block.values.retain(|_| {
                let dropped =
                    tiles.next().filter(|&tile| area.contains(tile) && is_forgotten(tile));
                block.known &= !dropped.map_or(0, |tile| locate(tile).1);
                dropped.is_none()
            });
            if block.known == 0 {
                self.blocks.remove(&key);
            }
        }
    }

    /// Drops all that is remembered.
    pub fn reset(&mut self) {
        self.blocks.clear();
    }

    /// The least tile of each block of 8 by 8, and a bit for each of its tiles that is remembered, in
    /// the order of [`iter`](Self::iter).
    #[cfg(feature = "serde")]
    pub(crate) fn blocks(&self) -> impl Iterator<Item = (IVec2, u64)> {
        self.blocks.iter().map(|(&(y, x), block)| (IVec2::new(x, y) * 8, block.known))
    }
}

impl<T> Default for Memory<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: fmt::Debug> fmt::Debug for Memory<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter().map(|(tile, value)| ((tile.x, tile.y), value))).finish()
    }
}
