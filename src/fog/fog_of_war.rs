use alloc::{boxed::Box, vec::Vec};
use core::fmt;

use glam::IVec2;

use super::FogState;
use super::darkness::Darkness;
use super::feed::Feed;
#[cfg(feature = "serde")]
use super::knowledge::ChunkRecord;
use super::knowledge::{FogChanges, Knowledge};
use super::revision::Revisions;
use super::viewer::{FogViewer, ViewerId};
use crate::bitmap::{BitChunk, Bitmap, ChunkKey};
use crate::fov::Fov;
use crate::light::Bookmark;
use crate::limit::LimitError;
use crate::map::{Bounds, widen};
use crate::sight::Sight;
use crate::watch::{Watcher, Watchers};

/// What one team sees and has seen.
///
/// Changes to viewers and to the map take effect at the next [`update`](Self::update), which recomputes
/// only the views that they can affect. The fog takes memory only where something is explored, so the
/// world may be endless. Methods that take a [`ViewerId`] return `false` or `None` if there is no such
/// viewer.
///
/// ```
/// use gridsight::{FogOfWar, FogState, OpacityMap, Sight};
///
/// let map: OpacityMap = ".......".parse()?;
/// let mut fog = FogOfWar::default();
/// let scout = fog.add_viewer((0, 0), Sight::new(1));
/// fog.update(&map);
/// fog.move_viewer(scout, (3, 0));
/// fog.update(&map);
///
/// let states = [0, 3, 6].map(|x| fog.state((x, 0)));
/// assert_eq!(states, [FogState::Explored, FogState::Visible, FogState::Unseen]);
/// # Ok::<(), gridsight::ParseMapError>(())
/// ```
#[derive(Clone, Default)]
pub struct FogOfWar {
    pub(super) viewers: Watchers<FogViewer>,
    pub(super) darkness: Darkness,
    pub(super) knowledge: Knowledge,
    /// The state of the lighting that the views were computed in.
    pub(super) lit_by: Bookmark,
    /// Whether the visible tiles may have come from other sources than those of the next update.
    pub(super) has_new_sources: bool,
    /// A guess at the work of the views that the last update recomputed.
    pub(super) work: u64,
    pub(super) revisions: Revisions,
    /// `None` unless it has applied a delta.
    pub(super) feed: Option<Box<Feed>>,
}

impl FogOfWar {
    /// One view may reach into this many chunks of 64 by 64 tiles: as much as open ground within a
    /// radius of 13,000, which takes about 400 MiB. A larger one is [refused](Self::refused).
    pub const MAX_CHUNKS: u64 = FogViewer::MOST_CHUNKS;

    /// A fog without viewers, in which nothing is explored.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a viewer.
    pub fn add_viewer(&mut self, tile: impl Into<IVec2>, sight: Sight) -> ViewerId {
        ViewerId(self.viewers.add(FogViewer { tile: tile.into(), sight, dark_radius: None }))
    }

    /// Moves a viewer. Moving it to where it is costs nothing.
    #[inline]
    pub fn move_viewer(&mut self, id: ViewerId, tile: impl Into<IVec2>) -> bool {
        self.viewers.set(id.0, |viewer| &mut viewer.tile, tile.into())
    }

    /// Gives a viewer another sight.
    #[inline]
    pub fn set_sight(&mut self, id: ViewerId, sight: Sight) -> bool {
        self.viewers.set(id.0, |viewer| &mut viewer.sight, sight)
    }

    /// Makes a viewer need light. With `Some(radius)`, it sees as usual within that radius, and beyond
    /// it only tiles that are lit. The radius has the shape of its sight's range. Update the fog with
    /// [`update_lit`](Self::update_lit). A wall must be lit
    /// [on its side](crate::Lighting::level_seen_by). With `None`, the default, the viewer needs no
    /// light.
    pub fn set_dark_radius(&mut self, id: ViewerId, radius: Option<u32>) -> bool {
        self.viewers.set(id.0, |viewer| &mut viewer.dark_radius, radius)
    }

    /// A viewer's [dark radius](Self::set_dark_radius), if it has one.
    #[must_use]
    pub fn dark_radius(&self, id: ViewerId) -> Option<u32> {
        self.viewers.get(id.0)?.dark_radius
    }

    /// Removes a viewer.
    pub fn remove_viewer(&mut self, id: ViewerId) -> bool {
        self.viewers.remove(id.0)
    }

    /// The ids of all viewers.
    pub fn viewers(&self) -> impl Iterator<Item = ViewerId> {
        self.viewers.iter().map(|(id, _)| ViewerId(id))
    }

    /// A viewer's tile and sight.
    #[must_use]
    pub fn viewer(&self, id: ViewerId) -> Option<(IVec2, Sight)> {
        self.viewers.get(id.0).map(|viewer| (viewer.tile, viewer.sight))
    }

    /// The viewers whose view the last update found [too large](Self::MAX_CHUNKS). That happens to an
    /// unlimited sight on endless open ground. They see nothing until they, or the map, change.
    pub fn refused(&self) -> impl Iterator<Item = (ViewerId, LimitError)> {
        let quantity = "the number of chunks of 64 by 64 tiles that the view reaches";
        self.viewers.refused(quantity).map(|(id, error)| (ViewerId(id), error))
    }

    /// What one viewer saw at the last update.
    #[must_use]
    pub fn view(&self, id: ViewerId) -> Option<&Fov> {
        self.viewers.view(id.0)
    }

    /// The viewers that saw `tile` at the last update, in the order of their ids.
    pub fn viewers_seeing<T: Into<IVec2>>(
        &self,
        tile: T,
    ) -> impl Iterator<Item = ViewerId> + use<T> {
        let mut ids: Vec<_> =
            self.viewers.seeing(tile.into()).map(|(id, _)| ViewerId(id)).collect();
        ids.sort_unstable();
        ids.into_iter()
    }

    /// Reports a change to a tile, or to a wall on one of its edges. To find a call that you forgot,
    /// use [`stale_viewers`](Self::stale_viewers).
    pub fn map_changed(&mut self, tile: impl Into<IVec2>) {
        self.area_changed(Bounds::around(tile, 0));
    }

    /// Reports that any tile of `area` may have changed. The area may reach across a seam, and
    /// [`Bounds::ENDLESS`] covers any change.
    ///
    /// A change of the map's bounds or tiling need not be reported. For the next level, see
    /// [`reset`](Self::reset).
    pub fn area_changed(&mut self, area: Bounds) {
        self.viewers.area_changed(area, |_, _| true);
    }

    /// What the team knows of `tile`.
    #[inline]
    #[must_use]
    pub fn state(&self, tile: impl Into<IVec2>) -> FogState {
        self.knowledge.state(tile.into())
    }

    /// The visible tiles. This and the other lists of tiles have a deterministic order.
    pub fn visible(&self) -> impl Iterator<Item = IVec2> {
        self.knowledge.tiles(|chunk| &chunk.visible)
    }

    /// The explored tiles, the visible ones included.
    pub fn explored(&self) -> impl Iterator<Item = IVec2> {
        self.knowledge.tiles(|chunk| &chunk.explored)
    }

    /// The number of explored tiles, the visible ones included.
    #[must_use]
    pub fn explored_count(&self) -> u64 {
        self.knowledge.explored_count
    }

    pub(crate) fn changes(&self) -> &FogChanges {
        &self.knowledge.changes
    }

    /// The tiles that came into view in the last update.
    pub fn entered(&self) -> impl Iterator<Item = IVec2> {
        self.changes().entered.iter().copied().flatten()
    }

    /// The tiles that went out of view in the last update.
    pub fn left(&self) -> impl Iterator<Item = IVec2> {
        self.changes().left.iter().copied().flatten()
    }

    /// The tiles that stopped being unseen in the last update, or were revealed just before it.
    pub fn discovered(&self) -> impl Iterator<Item = IVec2> {
        self.changes().discovered.iter().copied().flatten()
    }

    /// Makes a rectangle explored at once, as a scroll of mapping does. The fog knows no map, so
    /// cut `area` to its bounds first, or on a map that wraps, [wrap it](crate::Tiling::wrap_area).
    ///
    /// # Errors
    /// If `area` holds more than [`Bounds::MAX_STORED_TILES`], as the bounds of an endless map do.
    /// A side counts as at least 64 tiles here, since fog is stored in chunks.
    pub fn reveal(&mut self, area: Bounds) -> Result<(), LimitError> {
        let [width, height] = [area.width(), area.height()].map(|side| u64::from(side.max(64)));
        LimitError::check(
            "the area to reveal, with each side counted as at least 64 tiles,",
            width * height,
            Bounds::MAX_STORED_TILES,
        )?;
        ChunkKey::touching(area)
            .for_each(|key| self.knowledge.reveal(key, &BitChunk::of_area(key, area)));
        Ok(())
    }

    /// Makes any tiles explored at once, such as a filled circle or a [`Fov`]. For a rectangle, prefer
    /// [`reveal`](Self::reveal), which is much faster.
    pub fn reveal_tiles(&mut self, tiles: impl IntoIterator<Item = impl Into<IVec2>>) {
        let mut revealed = Bitmap::default();
        for tile in tiles.into_iter().map(Into::into).filter(|&tile| Bounds::ENDLESS.contains(tile))
        {
            revealed.add_row(widen(tile), 1);
        }
        self.reveal_bitmap(&revealed);
    }

    fn reveal_bitmap(&mut self, tiles: &Bitmap) {
        tiles.iter().for_each(|(key, chunk)| self.knowledge.reveal(key, chunk));
    }

    /// Makes all that `ally` has explored explored here too.
    pub fn learn_from(&mut self, ally: &Self) {
        ally.knowledge
            .chunks()
            .for_each(|(key, chunk)| self.knowledge.reveal(key, &chunk.explored));
    }

    /// Makes `area` unseen at once, except for the tiles that are visible. If the area reaches across
    /// a seam, [wrap it](crate::Tiling::wrap_area) first.
    pub fn forget(&mut self, area: Bounds) {
        self.knowledge.forget(area);
    }

    /// Makes every tile unseen, as for the next level. The viewers stay, and look around at the
    /// next update.
    pub fn reset(&mut self) {
        self.knowledge = Knowledge::default();
        self.knowledge.has_restarted = true;
        self.feed = None;
        self.sources_changed();
        self.area_changed(Bounds::ENDLESS);
    }
}

/// All that a fog holds which cannot be recomputed.
#[cfg(feature = "serde")]
impl FogOfWar {
    /// The generation and the viewer of each slot.
    pub(crate) fn slots(&self) -> impl Iterator<Item = (u32, Option<&FogViewer>)> {
        self.viewers.slots()
    }

    pub(crate) fn from_slots(slots: impl Iterator<Item = (u32, Option<FogViewer>)>) -> Self {
        Self { viewers: Watchers::from_slots(slots), ..Self::default() }
    }

    pub(crate) fn records(&self) -> impl Iterator<Item = ChunkRecord> {
        self.knowledge.records()
    }

    /// Like [`reset`](Self::reset), and then it knows what `records` hold.
    pub(crate) fn reset_to(&mut self, records: impl IntoIterator<Item = ChunkRecord>) {
        self.reset();
        records.into_iter().for_each(|record| self.knowledge.add_record(record));
    }
}

/// Equal fogs have the same viewers under the same ids, and the same state in every tile.
impl PartialEq for FogOfWar {
    fn eq(&self, other: &Self) -> bool {
        self.viewers.slots().eq(other.viewers.slots())
            && self.knowledge.chunks().eq(other.knowledge.chunks())
    }
}

impl Eq for FogOfWar {}

impl fmt::Debug for FogOfWar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FogOfWar")
            .field("viewers", &self.viewers().count())
            .field("explored", &self.explored_count())
            .finish_non_exhaustive()
    }
}
