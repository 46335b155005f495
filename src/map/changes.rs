//! How a map tells what has changed in it.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::sync::atomic::{AtomicBool, Ordering};

use glam::{IVec2, IVec3};

use super::Bounds;
use crate::stamp::Stamp;

/// Where a map has been edited, so that fog and light recompute only the views near there.
///
/// The stored maps keep one by themselves. On a map without a log, every update recomputes every
/// view. That is always right, and quick enough for most games. If it is too slow for your own map, keep a log beside your
/// tiles, note each edit in it, and return it from [`TileMap::changes`](super::TileMap::changes) or lend it
/// [to an adapter](super::MapLayers::with_changes).
///
/// ```
/// use gridsight::{Bounds, ChangeLog, FogOfWar, FogState, IVec2, Sight, TileMap};
///
/// struct Dungeon { walls: Vec<bool>, log: ChangeLog }
///
/// impl Dungeon {
///     fn dig(&mut self, tile: IVec2) {
///         self.walls[tile.x as usize] = false;
///         self.log.note_tile(tile);
///     }
/// }
///
/// impl TileMap for Dungeon {
///     fn bounds(&self) -> Bounds { Bounds::from_size(3, 1) }
///     fn is_opaque(&self, tile: IVec2) -> bool { self.walls[tile.x as usize] }
///     fn changes(&self) -> Option<&ChangeLog> { Some(&self.log) }
/// }
///
/// let mut dungeon = Dungeon { walls: vec![false, true, false], log: ChangeLog::new() };
/// let mut fog = FogOfWar::new();
/// fog.add_viewer((0, 0), Sight::new(8));
/// fog.update(&dungeon);
/// dungeon.dig(IVec2::new(1, 0));
/// fog.update(&dungeon);
/// assert_eq!(fog.state((2, 0)), FogState::Visible);
/// ```
///
/// Any number of fogs and lightings can follow one log. It holds the last 4,096 notes; whoever has missed more
/// recomputes everything. A clone is a new log, and all logs are equal, so a map that holds one can derive those traits.
pub struct ChangeLog {
    /// Tells this log from all others.
    stamp: Stamp,
    /// How many notes have made way for newer ones.
    dropped: u64,
    notes: VecDeque<Change>,
    /// Until somebody has a bookmark, notes are not kept, so building a map costs nothing. The flag is boxed because the
    /// compiler reads a map more slowly if anything in the map itself can change behind a shared reference.
    is_followed: Box<AtomicBool>,
}

const MOST_NOTES: usize = 4096;

/// One note in a log.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    /// On one storey, or on all if there is no `z`.
    Area { area: Bounds, z: Option<i32> },
    /// A storey was lent out to be edited. Its own log tells what became of it since this bookmark.
    InStorey { z: i32, since: Bookmark },
}

/// How far a reader has followed one log. The default belongs to no log.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Bookmark {
    log: Stamp,
    notes_read: u64,
}

impl ChangeLog {
    /// An empty log.
    #[must_use]
    pub fn new() -> Self {
        Self {
            stamp: Stamp::fresh(),
            dropped: 0,
            notes: VecDeque::new(),
            is_followed: Box::default(),
        }
    }

    /// Notes a change to a tile, or to a wall on one of its edges.
    #[inline]
    pub fn note_tile(&mut self, tile: impl Into<IVec2>) {
        self.note_area(Bounds::around(tile, 0));
    }

    /// Notes that any tile of `area` may have changed, on any storey. The area may reach across a seam, and
    /// [`Bounds::ENDLESS`] covers any change.
    #[inline]
    pub fn note_area(&mut self, area: Bounds) {
        self.note(|| Change::Area { area, z: None });
    }

    /// On a map of storeys, notes a change to a cell, to a wall on one of its edges, or to the floor under it.
    #[inline]
    pub fn note_cell(&mut self, cell: impl Into<IVec3>) {
        let cell = cell.into();
        self.note(|| Change::Area { area: Bounds::around(cell.truncate(), 0), z: Some(cell.z) });
    }

    #[inline]
    pub(crate) fn note(&mut self, change: impl FnOnce() -> Change) {
        if *self.is_followed.get_mut() {
            self.keep(change());
        }
    }

    fn keep(&mut self, change: Change) {
        if self.notes.len() == MOST_NOTES {
            self.notes.pop_front();
            self.dropped += 1;
        }
        self.notes.push_back(change);
    }

    /// Marks the present.
    pub(crate) fn bookmark(&self) -> Bookmark {
        // `Relaxed` is enough: the flag is read only through `&mut self`, and getting that reference synchronises the threads.
        self.is_followed.store(true, Ordering::Relaxed);
        Bookmark { log: self.stamp, notes_read: self.dropped + self.notes.len() as u64 }
    }

    /// The notes after `bookmark`. `None` if the map may have changed anywhere since then.
    pub(crate) fn since(&self, bookmark: Bookmark) -> Option<impl Iterator<Item = Change>> {
        let read = bookmark.notes_read.checked_sub(self.dropped)?;
        (bookmark.log == self.stamp).then(|| self.notes.range(read as usize..).copied())
    }
}

impl Default for ChangeLog {
    fn default() -> Self {
        Self::new()
    }
}

/// A copy of a map is edited apart from the original, so a bookmark in the original must not be valid in the copy.
impl Clone for ChangeLog {
    fn clone(&self) -> Self {
        Self::new()
    }
}

impl PartialEq for ChangeLog {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for ChangeLog {}

impl Hash for ChangeLog {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl fmt::Debug for ChangeLog {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ChangeLog").finish_non_exhaustive()
    }
}
