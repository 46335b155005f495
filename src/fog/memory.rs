use alloc::{collections::BTreeMap, vec::Vec};
use core::fmt;

use glam::IVec2;

use super::FogOfWar;
use crate::map::Bounds;

/// What each tile looked like when it was last seen, so that changes under fog stay hidden.
///
/// ```
/// use gridsight::{FogOfWar, Memory, OpacityMap, Sight};
///
/// let mut map: OpacityMap = ".#...".parse()?;
/// let (mut fog, mut memory) = (FogOfWar::default(), Memory::default());
/// let scout = fog.add_viewer((0, 0), Sight::new(1));
/// fog.update(&map);
/// memory.observe(&fog, |tile| map.is_opaque(tile));
///
/// fog.move_viewer(scout, (4, 0));
/// map.set_opaque((1, 0), false);
/// fog.map_changed((1, 0));
/// fog.update(&map);
/// memory.observe(&fog, |tile| map.is_opaque(tile));
/// assert_eq!(memory.get((1, 0)), Some(&true));
/// # Ok::<(), gridsight::ParseMapError>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Memory<T> {
    /// By row and column of the block. None is empty.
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
}

/// The key of a tile's block, and its bit there.
fn locate(tile: IVec2) -> ((i32, i32), u64) {
    ((tile.y >> 3, tile.x >> 3), 1 << ((tile.y & 7) * 8 + (tile.x & 7)))
}

fn tiles_of((y, x): (i32, i32), known: u64) -> impl Iterator<Item = IVec2> {
    let bits = (0..64).filter(move |bit| known >> bit & 1 != 0);
    bits.map(move |bit| IVec2::new(x * 8 + bit % 8, y * 8 + bit / 8))
}

impl<T> Memory<T> {
    /// A memory of no tiles.
    #[must_use]
    pub const fn new() -> Self {
        Self { blocks: BTreeMap::new() }
    }

    /// Records how every visible tile looks now. It also records the tiles that have just been
    /// revealed, unless it remembers them already. Call it after each update. `look` is asked only
    /// about tiles on the map.
    ///
    /// A game that knows which tiles changed can instead [`remember`](Self::remember) those that
    /// are visible, and the ones that [entered](FogOfWar::entered) the view.
    pub fn observe(&mut self, fog: &FogOfWar, mut look: impl FnMut(IVec2) -> T) {
        fog.visible().for_each(|tile| _ = self.remember(tile, look(tile)));
        for tile in fog.discovered() {
            if fog.viewers.map_bounds().contains(tile) && self.get(tile).is_none() {
                self.remember(tile, look(tile));
            }
        }
    }

    /// Copies the tiles that `ally` remembers and this memory does not. It keeps its own values, even
    /// where the ally's are newer. Call it together with [`FogOfWar::learn_from`].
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
        let block =
            self.blocks.entry(key).or_insert(RememberedBlock { known: 0, values: Vec::new() });
        match block.find(bit) {
            Ok(index) => Some(core::mem::replace(&mut block.values[index], value)),
            Err(index) => {
                block.known |= bit;
                block.values.insert(index, value);
                None
            }
        }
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

    /// Drops what is remembered of `area`, to go with [`FogOfWar::forget`].
    pub fn forget(&mut self, area: Bounds) {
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
                let dropped = tiles.next().filter(|&tile| area.contains(tile));
                block.known &= !dropped.map_or(0, |tile| locate(tile).1);
                dropped.is_none()
            });
            if block.known == 0 {
                self.blocks.remove(&key);
            }
        }
    }

    /// Drops all that is remembered, to go with [`FogOfWar::reset`].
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
