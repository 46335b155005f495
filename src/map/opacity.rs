//! The stored map that has only walls and floor.

use core::fmt::{self, Write};

use glam::IVec2;

use super::{BitPlane, Bounds, ChangeLog, DEFAULT_STANDING_HEIGHT, Packed, TileMap};
use crate::limit::{LimitError, or_panic};

/// An editable map of clear and opaque tiles, at four bits a tile. Its walls block sight, shots and steps alike.
///
/// Tiles outside its bounds read as opaque. It parses from text, and `Debug` prints a picture.
///
/// ```
/// use gridsight::{Bounds, OpacityMap};
///
/// let mut map = OpacityMap::from_fn(Bounds::from_size(3, 2), |tile| tile.x == 1);
/// map.set_opaque((1, 1), false);
/// assert_eq!(map, ".#.\n...".parse()?);
/// # Ok::<(), gridsight::ParseMapError>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct OpacityMap {
    opaque: BitPlane,
    standing_height: u16,
    pub(super) changes: ChangeLog,
}

impl OpacityMap {
    /// A map of clear tiles.
    ///
    /// # Panics
    /// If `bounds` holds more than [`Bounds::MAX_STORED_TILES`].
    #[must_use]
    #[track_caller]
    pub fn new(bounds: Bounds) -> Self {
        or_panic(bounds.check_storable());
        Self::filled(bounds, false)
    }

    /// A map that is opaque where `is_opaque` says so, asked row by row.
    ///
    /// # Panics
    /// If `bounds` holds more than [`Bounds::MAX_STORED_TILES`].
    #[must_use]
    #[track_caller]
    pub fn from_fn(bounds: Bounds, mut is_opaque: impl FnMut(IVec2) -> bool) -> Self {
        let mut map = Self::new(bounds);
        for tile in bounds.tiles().filter(|&tile| is_opaque(tile)) {
            map.set_opaque(tile, true);
        }
        map
    }

    /// A copy of another map's opacity and standing height, on squares that do not wrap. To copy the
    /// other properties too, use [`TerrainMap::from_map`](super::TerrainMap::from_map).
    ///
    /// # Errors
    /// If the map holds more than [`Bounds::MAX_STORED_TILES`], as an endless one does.
    pub fn from_map(map: &(impl TileMap + ?Sized)) -> Result<Self, LimitError> {
        map.bounds().check_storable()?;
        let copy = Self::from_fn(map.bounds(), |tile| map.is_opaque(tile));
        Ok(Self { standing_height: map.standing_height(), ..copy })
    }

    pub(super) fn filled(bounds: Bounds, opaque: bool) -> Self {
        Self {
            opaque: BitPlane::filled(bounds, opaque),
            standing_height: DEFAULT_STANDING_HEIGHT,
            changes: ChangeLog::new(),
        }
    }

    /// The tiles that exist.
    #[inline]
    #[must_use]
    pub const fn bounds(&self) -> Bounds {
        self.opaque.bounds()
    }

    /// Whether `tile` is opaque or outside the map.
    #[inline]
    #[must_use]
    pub fn is_opaque(&self, tile: impl Into<IVec2>) -> bool {
        let tile = tile.into();
        !self.bounds().contains(tile) || self.opaque.get(tile)
    }

    /// Makes `tile` opaque or clear.
    ///
    /// # Panics
    /// If `tile` is outside the map.
    #[track_caller]
    pub fn set_opaque(&mut self, tile: impl Into<IVec2>, opaque: bool) {
        let tile = tile.into();
        self.bounds().assert_contains(tile);
        if self.opaque.get(tile) != opaque {
            self.opaque.set(tile, opaque);
            self.changes.note_tile(tile);
        }
    }

    /// Says [how tall a creature is](TileMap::standing_height) on this map.
    pub const fn set_standing_height(&mut self, height: u16) {
        self.standing_height = height;
    }
}

impl Default for OpacityMap {
    fn default() -> Self {
        Self::new(Bounds::EMPTY)
    }
}

impl TileMap for OpacityMap {
    #[inline]
    fn bounds(&self) -> Bounds {
        self.opaque.bounds()
    }

    #[inline]
    fn is_opaque(&self, tile: IVec2) -> bool {
        Self::is_opaque(self, tile)
    }

    #[inline]
    fn opaque_row(&self, start: IVec2, len: u32) -> u64 {
        self.opaque.run(start, 0, len)
    }

    #[inline]
    fn opaque_column(&self, start: IVec2, len: u32) -> u64 {
        self.opaque.run(start, 1, len)
    }

    #[inline]
    fn standing_height(&self) -> u16 {
        self.standing_height
    }

    #[inline]
    fn changes(&self) -> Option<&ChangeLog> {
        Some(&self.changes)
    }

    #[inline]
    fn packed(&self) -> Packed<'_> {
        Packed::only_walls(Some(&self.opaque))
    }

    #[inline]
    fn is_plain(&self, _area: Bounds) -> bool {
        true
    }
}

impl fmt::Debug for OpacityMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "OpacityMap {}..{}", self.bounds().min(), self.bounds().max())?;
        for tile in self.bounds() {
            if tile.x == self.bounds().min().x {
                f.write_char('\n')?;
            }
            f.write_char(if self.is_opaque(tile) { '#' } else { '.' })?;
        }
        Ok(())
    }
}
