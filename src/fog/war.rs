use alloc::{collections::BTreeMap, vec::Vec};
use core::fmt;

use glam::IVec2;

use super::viewer::{Viewer, ViewerId};
use super::{FogState, knowledge::Knowledge, plane::Plane};
use crate::fov::Fov;
use crate::light::{Bookmark, Lighting};
use crate::limit::LimitError;
use crate::map::{Bounds, TileMap};
use crate::parallel;
use crate::sight::Sight;
use crate::watch::{ChunkKey, Watchers};

/// What one team sees and has seen.
///
/// Changes to viewers and to the map take effect at the next [`update`](Self::update), which
/// recomputes only the views that they can affect. Memory follows the explored area, so the
/// world may be endless. Methods that take a [`ViewerId`] return whether it named a viewer.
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
    pub(super) viewers: Watchers<Viewer>,
    pub(super) knowledge: Knowledge,
    /// The state of the lighting that the views were computed in.
    lit_by: Bookmark,
    /// Chunks whose visible tiles came from a save, so that no view accounts for them yet.
    loaded: Vec<ChunkKey>,
    /// A guess at the work of the last look.
    work: u64,
}

impl FogOfWar {
    /// A fog without viewers, in which nothing is explored.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a viewer.
    pub fn add_viewer(&mut self, tile: impl Into<IVec2>, sight: Sight) -> ViewerId {
        ViewerId(self.viewers.add(Viewer { tile: tile.into(), sight, dark_radius: None }))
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

    /// With `Some(radius)`, the viewer sees only lit tiles beyond that radius, which has the shape
    /// of its sight's range; see [`update_lit`](Self::update_lit). A wall must be lit
    /// [on its side](Lighting::level_seen_by). With `None`, as at first, it needs no light.
    pub fn set_dark_radius(&mut self, id: ViewerId, radius: Option<u32>) -> bool {
        self.viewers.set(id.0, |viewer| &mut viewer.dark_radius, radius)
    }

    /// All three at once.
    #[cfg(feature = "bevy")]
    #[inline]
    pub(crate) fn set_viewer(
        &mut self,
        id: ViewerId,
        tile: IVec2,
        sight: Sight,
        dark_radius: Option<u32>,
    ) {
        self.viewers.set(id.0, |viewer| viewer, Viewer { tile, sight, dark_radius });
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

    /// Notes that anything about a tile changed, or a wall on one of its edges.
    pub fn map_changed(&mut self, tile: impl Into<IVec2>) {
        self.area_changed(Bounds::around(tile, 0));
    }

    /// Notes that any tile of `area` may have changed. [`Bounds::ENDLESS`] covers any change.
    /// A change of the map's bounds or tiling needs no notice. For the next level, see [`reset`](Self::reset).
    pub fn area_changed(&mut self, area: Bounds) {
        self.viewers.area_changed(area, |_| true);
    }

    /// Brings the fog up to date, on several [threads](crate#threads) if many views changed. Viewers with a
    /// [dark radius](Self::set_dark_radius) are in total darkness.
    pub fn update(&mut self, map: &(impl TileMap + Sync + ?Sized)) {
        self.update_lit(map, &Lighting::default());
    }

    /// Like [`update`](Self::update), where viewers with a [dark radius](Self::set_dark_radius)
    /// see by `lighting`. Update that first; the fog finds out what changed in it.
    pub fn update_lit(&mut self, map: &(impl TileMap + Sync + ?Sized), lighting: &Lighting) {
        self.look(map, lighting);
        self.absorb(&[], false);
        self.settle();
    }

    /// The first step of an update, and the only one that reads the map: recomputing views.
    pub(crate) fn look(&mut self, map: &(impl TileMap + Sync + ?Sized), lighting: &Lighting) {
        for area in lighting.changes_since(&mut self.lit_by) {
            self.viewers.area_changed(area, |viewer| viewer.dark_radius.is_some());
        }
        self.work = 0;
        if self.viewers.is_stale(map) {
            self.work = self.viewers.refresh(map, |viewer, view| {
                if let Some(radius) = viewer.dark_radius.filter(|_| !lighting.is_all_lit()) {
                    view.retain(|tile| {
                        lighting.shows(map, &viewer.sight, radius, viewer.tile, tile)
                    });
                }
            });
        }
    }

    /// The second: making visible what its own views and those of `allies` hold, where any of them has
    /// changed or, if the allies `are_new`, everywhere. Returns those areas.
    pub(crate) fn absorb(&mut self, allies: &[&Self], are_new: bool) -> Vec<Bounds> {
        self.knowledge.begin_update();
        let mut areas: BTreeMap<_, _> =
            self.loaded.drain(..).map(|key| (key, key.bounds())).collect();
        let all = || allies.iter().copied().chain([&*self]);
        for fog in all() {
            let seen = fog
                .knowledge
                .chunks()
                .take_while(|_| are_new)
                .filter(|(_, chunk)| !chunk.visible.is_empty());
            for (key, area) in
                fog.viewers.stale_areas().chain(seen.map(|(key, _)| (key, key.bounds())))
            {
                let stale: &mut Bounds = areas.entry(key).or_default();
                *stale = stale.hull(area);
            }
        }
        let mut seen: Vec<_> = areas.into_values().map(|area| (area, Plane::default())).collect();
        parallel::for_each(
            &mut seen,
            all().map(|fog| fog.work).sum::<u64>() / 4,
            &mut (),
            |(), _, (area, plane)| {
                all().for_each(|fog| plane.add_views(*area, fog.viewers.views_near(*area)));
            },
        );
        seen.iter().for_each(|(area, plane)| self.knowledge.see(*area, plane));
        seen.iter().map(|&(area, _)| area).collect()
    }

    /// The last, once all allies have absorbed.
    pub(crate) fn settle(&mut self) {
        self.viewers.settle();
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

    /// The tiles that came into view in the last update.
    pub fn entered(&self) -> impl Iterator<Item = IVec2> {
        self.knowledge.entered.iter().copied().flatten()
    }

    /// The tiles that went out of view in the last update.
    pub fn left(&self) -> impl Iterator<Item = IVec2> {
        self.knowledge.left.iter().copied().flatten()
    }

    /// The tiles that stopped being unseen in the last update, or were revealed just before it.
    pub fn discovered(&self) -> impl Iterator<Item = IVec2> {
        self.knowledge.discovered.iter().copied().flatten()
    }

    /// Makes a rectangle explored at once, as a scroll of mapping does. The fog knows no map, so
    /// cut `area` to its bounds first.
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
            .for_each(|key| self.knowledge.reveal(key, &Plane::of_area(key, area)));
        Ok(())
    }

    /// Makes any tiles explored at once, such as a filled circle or a [`Fov`].
    pub fn reveal_tiles(&mut self, tiles: impl IntoIterator<Item = impl Into<IVec2>>) {
        let mut planes = BTreeMap::<_, Plane>::new();
        for tile in tiles.into_iter().map(Into::into).filter(|&tile| Bounds::ENDLESS.contains(tile))
        {
            planes.entry(ChunkKey::of(tile)).or_default().insert(tile);
        }
        planes.iter().for_each(|(&key, plane)| self.knowledge.reveal(key, plane));
    }

    /// Makes all that `ally` has explored explored here too.
    pub fn learn_from(&mut self, ally: &Self) {
        ally.knowledge
            .chunks()
            .for_each(|(key, chunk)| self.knowledge.reveal(key, &chunk.explored));
    }

    /// Makes `area` unseen at once, except for the tiles that are visible.
    pub fn forget(&mut self, area: Bounds) {
        self.knowledge.forget(area);
    }

    /// Makes every tile unseen, as for the next level. The viewers stay, and look around at the
    /// next update.
    pub fn reset(&mut self) {
        self.knowledge = Knowledge::default();
        self.area_changed(Bounds::ENDLESS);
    }

    #[cfg(feature = "serde")]
    pub(crate) fn slots(&self) -> impl Iterator<Item = (u32, Option<&Viewer>)> {
        self.viewers.slots()
    }

    /// Each chunk, and the tiles in it that the next update will list as discovered.
    #[cfg(feature = "serde")]
    pub(crate) fn chunks(&self) -> impl Iterator<Item = (ChunkKey, &super::Chunk, Option<&Plane>)> {
        self.knowledge.chunks().map(|(key, chunk)| (key, chunk, self.knowledge.revealed_in(key)))
    }

    /// From those two.
    #[cfg(feature = "serde")]
    pub(crate) fn from_parts(
        slots: impl Iterator<Item = (u32, Option<Viewer>)>,
        chunks: Vec<(ChunkKey, super::Chunk, Plane)>,
    ) -> Self {
        let mut fog = Self { viewers: Watchers::from_slots(slots), ..Self::default() };
        for (key, chunk, revealed) in chunks {
            fog.loaded.extend((!chunk.visible.is_empty()).then_some(key));
            fog.knowledge.add_chunk(key, chunk, revealed);
        }
        fog
    }

    #[cfg(feature = "bevy")]
    pub(crate) fn discovered_runs(&self) -> &[crate::bits::Run] {
        &self.knowledge.discovered
    }

    /// The rows that came into view or went out of it in the last update. Each lies in one chunk.
    #[cfg(feature = "bevy")]
    pub(crate) fn changed_runs(&self) -> impl Iterator<Item = crate::bits::Run> {
        self.knowledge.entered.iter().chain(&self.knowledge.left).copied()
    }

    /// Keeps the viewers, and knows only what `other` has explored.
    #[cfg(feature = "bevy")]
    pub(crate) fn restart_from(&mut self, other: &Self) {
        self.reset();
        self.knowledge = other.knowledge.without_sight();
    }

    #[cfg(feature = "bevy")]
    pub(crate) fn without_viewers(&self) -> Self {
        Self { knowledge: self.knowledge.without_sight(), ..Self::default() }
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
