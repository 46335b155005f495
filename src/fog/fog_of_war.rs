//! The public type for one fog alone, which keeps viewers and explored tiles without a `Perception`.

use alloc::vec::Vec;
use core::{fmt, slice};

use glam::{IVec2, IVec3};

use super::{DeltaError, Exploration, FogDelta, FogState, FogViewer, Onlookers, fog_queries};
use crate::bitmap::Region;
use crate::light::{LightingOf, Lights};
use crate::limit::LimitError;
use crate::sight::Sight;
use crate::space::{AreaExt, MapFollower, MapOf, Place, SharedSpace, Space, ViewExt};
use crate::watch::{Watcher, WatcherId, Watchers};

/// Names a viewer of one [`FogOfWar`] or [`FogOfWar3d`]. Once that viewer is removed, the id never refers to another.
///
/// It belongs to that fog, its clones and its saves. In any other fog it may refer to a different viewer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct ViewerId(pub(crate) WatcherId);

/// What one team sees and has seen of a flat map. [`FogOf`] has its methods.
pub type FogOfWar = FogOf<IVec2>;

/// The same for a map of storeys.
///
/// ```
/// use gridsight::{Bounds, FogOfWar3d, FogState, Sight, TerrainMap3d};
///
/// let mut house = TerrainMap3d::new(Bounds::from_size(3, 1), 0..2, 30);
/// (0..3).for_each(|x| house.set_floor((x, 0, 1), true));
/// let mut fog = FogOfWar3d::new();
/// fog.add_viewer((1, 0, 0), Sight::new(8));
/// fog.update(&house);
/// assert_eq!(fog.state((1, 0, 1)), FogState::Unseen);
///
/// // A charge blows a hole in the ceiling.
/// house.set_floor((1, 0, 1), false);
/// fog.update(&house);
/// assert_eq!(fog.state((1, 0, 1)), FogState::Visible);
/// ```
pub type FogOfWar3d = FogOf<IVec3>;

/// What one team sees and has seen. Write it as [`FogOfWar`], or as [`FogOfWar3d`] for a map of storeys.
///
/// Changes to viewers and to the map take effect at the next [`update`](Self::update), which recomputes
/// only the views that they can affect. The fog takes memory only where something is explored, so the
/// world may be endless. Methods that take a [`ViewerId`] return `false` or `None` if there is no such
/// viewer.
///
/// Its viewers need no light. For night, memory or several teams, use a [`Perception`](crate::Perception).
#[derive(Clone)]
pub struct FogOf<P: Place> {
    pub(crate) core: FogCore,
    /// Stands in for the view of a viewer that has had no update yet.
    no_view: P::View,
}

/// All that is the same for tiles and cells, and so is compiled only once.
#[derive(Clone, Default)]
pub(crate) struct FogCore {
    pub viewers: Watchers<FogViewer>,
    pub exploration: Exploration,
    map: MapFollower,
}

impl<P: Place> FogOf<P> {
    /// One view may reach into this many chunks of 64 by 64 tiles: as much as open ground within a
    /// radius of 13,000, which takes about 400 MiB. Across storeys, the limit is [`Fov3d::MAX_CHUNKS`](crate::Fov3d::MAX_CHUNKS).
    /// A larger view is [refused](Self::refused).
    pub const MAX_CHUNKS: u64 = FogViewer::MOST_CHUNKS;

    /// A fog without viewers, in which nothing is explored.
    #[must_use]
    pub fn new() -> Self {
        Self { core: FogCore::default(), no_view: P::View::default() }
    }

    /// Adds a viewer.
    pub fn add_viewer(&mut self, place: impl Into<P>, sight: Sight) -> ViewerId {
        self.core.add(FogViewer::new(place.into().into_cell(), sight))
    }

    /// Moves a viewer. Moving it to where it is costs nothing.
    #[inline]
    pub fn move_viewer(&mut self, id: ViewerId, place: impl Into<P>) -> bool {
        self.core.viewers.slots.set(id.0, |viewer| &mut viewer.cell, place.into().into_cell())
    }

    /// Gives a viewer another sight.
    #[inline]
    pub fn set_sight(&mut self, id: ViewerId, sight: Sight) -> bool {
        self.core.viewers.slots.set(id.0, |viewer| &mut viewer.sight, sight)
    }

    /// Removes a viewer.
    pub fn remove_viewer(&mut self, id: ViewerId) -> bool {
        self.core.remove(id)
    }

    /// The ids of all viewers.
    pub fn viewers(&self) -> impl Iterator<Item = ViewerId> {
        self.core.viewers.slots.iter().map(|(id, _)| ViewerId(id))
    }

    /// A viewer's place and sight.
    #[must_use]
    pub fn viewer(&self, id: ViewerId) -> Option<(P, Sight)> {
        self.core.viewers.slots.get(id.0).map(|viewer| (P::from_cell(viewer.cell), viewer.sight))
    }

    /// Brings the fog up to date with its viewers and the map, on several [threads](crate#threads) if much has changed.
    pub fn update<M: MapOf<P> + Sync + ?Sized>(&mut self, map: &M) {
        self.core.update(&M::shared_space(&map));
    }

    /// The viewers whose view the last update found [too large](Self::MAX_CHUNKS). That happens to an
    /// unlimited sight on endless open ground. They see nothing until they, or the map, change.
    pub fn refused(&self) -> impl Iterator<Item = (ViewerId, LimitError)> {
        self.core.viewers.refused(FogViewer::LIMITED).map(|(id, error)| (ViewerId(id), error))
    }

    fn exploration(&self) -> &Exploration {
        &self.core.exploration
    }

    fog_queries!();
    fog_queries!(lists, '_, P);

    /// What one viewer saw at the last update.
    #[must_use]
    pub fn view(&self, id: ViewerId) -> Option<&P::View> {
        Some(P::View::from_kept(self.core.viewers.view(id.0)?).unwrap_or(&self.no_view))
    }

    /// The viewers that saw a place at the last update, in the order of their ids.
    pub fn viewers_seeing<T: Into<P>>(
        &self,
        place: T,
    ) -> impl Iterator<Item = ViewerId> + use<P, T> {
        self.core.viewers_seeing(place.into().into_cell()).into_iter()
    }

    /// Writes how many viewers saw each tile of `area` at the last update into `counts`, row by row.
    ///
    /// # Panics
    /// If `counts` does not have one element for each tile of `area`.
    #[track_caller]
    pub fn read_viewer_counts(&self, area: P::Area, counts: &mut [u32]) {
        let region = area.into_region();
        region.area.assert_len(counts.len());
        self.core.onlookers().read_counts(None, region, counts);
    }

    /// Whether any viewer sees a target in `place` whose top is `height` above the ground.
    ///
    /// The fog itself is for targets of each sight's own [target height](crate::Sight::with_target_height).
    /// A foe who lies down can be hidden in a visible tile, and a flyer can be seen in a tile that is not
    /// visible. It takes one line of sight for each viewer nearby.
    ///
    /// ```
    /// use gridsight::{Bounds, FogOfWar, Sight, TerrainMap};
    ///
    /// let mut map = TerrainMap::new(Bounds::from_size(6, 1));
    /// map.set_elevation((4, 0), 10);
    /// let mut fog = FogOfWar::new();
    /// fog.add_viewer((0, 0), Sight::new(8).with_height(17));
    /// fog.update(&map);
    ///
    /// let (standing, lying) = (17, 4);
    /// assert!(fog.can_see_target(&map, (5, 0), standing));
    /// assert!(!fog.can_see_target(&map, (5, 0), lying));
    /// ```
    #[must_use]
    #[doc(alias = "stance", alias = "prone")]
    pub fn can_see_target<M: MapOf<P> + ?Sized>(
        &self,
        map: &M,
        place: impl Into<P>,
        height: u16,
    ) -> bool {
        self.core.onlookers().can_see_target(&M::space(&map), place.into().into_cell(), height)
    }

    /// Writes the light of `area` into `levels`, row by row, as it looks to the team: a wall shows the
    /// faces that any viewer sees, and a tile that is not visible is black.
    ///
    /// # Panics
    /// If `levels` does not have one element for each tile of `area`.
    #[track_caller]
    pub fn read_levels<M: MapOf<P> + ?Sized>(
        &self,
        map: &M,
        lighting: &LightingOf<P>,
        area: P::Area,
        levels: &mut [[u8; 3]],
    ) {
        let region = area.into_region();
        region.area.assert_len(levels.len());
        self.core.read_levels(&M::space(&map), &lighting.core.lights, region, levels);
    }

    /// Makes what the map has of a rectangle explored at once, as a scroll of mapping does. The rectangle may reach past the
    /// border of the map, or across a seam.
    ///
    /// # Errors
    /// If that is more than [`Bounds::MAX_STORED_TILES`](crate::Bounds::MAX_STORED_TILES), with each side counted as at least
    /// 64 tiles. Until the fog has had an update, it knows no map, and all of `area` counts.
    pub fn reveal(&mut self, area: P::Area) -> Result<(), LimitError> {
        self.core.exploration.reveal(area.into_region())
    }

    /// Makes any places explored at once, such as a filled circle or a view. For a rectangle, prefer
    /// [`reveal`](Self::reveal), which is much faster.
    pub fn reveal_tiles(&mut self, places: impl IntoIterator<Item = impl Into<P>>) {
        self.core
            .exploration
            .reveal_cells(&mut places.into_iter().map(|place| place.into().into_cell()));
    }

    /// Makes all that `ally` has explored explored here too.
    pub fn learn_from(&mut self, ally: &Self) {
        self.core.exploration.learn_from(ally.exploration());
    }

    /// Makes `area` unseen at once, except for the tiles that are visible. It may reach across a seam.
    pub fn forget(&mut self, area: P::Area) {
        self.core.exploration.forget(area.into_region());
    }

    /// Makes every tile unseen, as for the next level. The viewers stay, and look around at the next update.
    pub fn reset(&mut self) {
        self.core.reset();
    }

    /// What the last update changed, or `None` if that was nothing. A server sends it to its client after every update.
    ///
    /// It includes what was revealed or forgotten before that update. After a [`reset`](Self::reset), a
    /// load or a rollback, or after forgetting a large area, the delta of the next update is [full](FogDelta::is_full).
    #[must_use]
    #[doc(alias = "diff", alias = "replicate")]
    pub fn delta(&self) -> Option<FogDelta> {
        self.exploration().delta(&[], &Vec::new)
    }

    /// The state of every tile, for a client that joins late or has missed a delta. The
    /// [`delta`](Self::delta) of the next update follows on from it.
    #[must_use]
    pub fn full_delta(&self) -> FogDelta {
        self.exploration().full_delta(Vec::new())
    }

    /// Makes the changes that another fog's [`delta`](Self::delta) holds, visible tiles included.
    ///
    /// This counts as an update, so [`entered`](Self::entered) and the other lists tell what it
    /// changed. The tiles stay visible through later updates, until a delta hides them or the fog is
    /// [reset](Self::reset). A client may also add viewers of its own, so that its fog does not lag
    /// behind its input.
    ///
    /// # Errors
    /// If the delta is neither full nor the next after the last one that was applied, or is beyond the limits of a delta.
    pub fn apply(&mut self, delta: &FogDelta) -> Result<(), DeltaError> {
        self.core.exploration.receive(delta, P::HAS_STOREYS)?;
        self.core.take_in_views(0);
        Ok(())
    }
}

#[cfg(feature = "serde")]
impl<P: Place> FogOf<P> {
    /// From the generation and the viewer of every slot, and the chunks, as a save has them.
    pub(crate) fn from_saved(
        slots: impl Iterator<Item = (u32, Option<FogViewer>)>,
        records: impl IntoIterator<Item = super::ChunkRecord>,
    ) -> Self {
        let mut fog = Self::new();
        fog.core.viewers = Watchers::from_slots(slots);
        fog.core.exploration.reset_to(records);
        fog
    }
}

impl FogCore {
    fn add(&mut self, viewer: FogViewer) -> ViewerId {
        ViewerId(self.viewers.add(viewer))
    }

    fn remove(&mut self, id: ViewerId) -> bool {
        self.viewers.remove(id.0)
    }

    fn reset(&mut self) {
        self.exploration.reset_to([]);
        self.viewers.slots.mark_all();
    }

    fn onlookers(&self) -> Onlookers<'_> {
        Onlookers { all: slice::from_ref(&self.viewers), teams: &[0], lights: None }
    }

    fn update(&mut self, map: &SharedSpace<'_>) {
        self.viewers.follow(&self.map.catch_up(&map.bare(), None));
        self.exploration.follow_map(map.bare().shape());
        let work = self.viewers.refresh(map);
        self.take_in_views(work);
    }

    fn take_in_views(&mut self, work: u64) {
        let onlookers =
            Onlookers { all: slice::from_ref(&self.viewers), teams: &[0], lights: None };
        self.exploration.update(&onlookers.on_map(None), work);
        self.exploration.count_revision(&[]);
        self.viewers.settle();
    }

    fn viewers_seeing(&self, cell: IVec3) -> Vec<ViewerId> {
        let mut ids = Vec::from_iter(self.viewers.seeing(cell).map(|(id, _)| ViewerId(id)));
        ids.sort_unstable();
        ids
    }

    fn read_levels(
        &self,
        map: &Space<'_>,
        lights: &Lights,
        region: Region,
        levels: &mut [[u8; 3]],
    ) {
        for (tile, level) in region.area.tiles().zip(levels) {
            let cell = tile.extend(region.z);
            let is_visible = self.exploration.state(cell) == FogState::Visible;
            *level = if is_visible {
                lights.sky.level(self.onlookers().lamp_light(map, lights, cell))
            } else {
                [0; 3]
            };
        }
    }
}

/// Equal fogs have the same viewers under the same ids, and the same state in every tile.
impl<P: Place> PartialEq for FogOf<P> {
    fn eq(&self, other: &Self) -> bool {
        self.core.viewers.slots.saved().eq(other.core.viewers.slots.saved())
            && self.exploration() == other.exploration()
    }
}

impl<P: Place> Eq for FogOf<P> {}

impl<P: Place> Default for FogOf<P> {
    fn default() -> Self {
        Self::new()
    }
}

impl<P: Place> fmt::Debug for FogOf<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FogOfWar")
            .field("viewers", &self.viewers().count())
            .field("explored", &self.explored_count())
            .finish_non_exhaustive()
    }
}
