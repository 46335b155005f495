use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;
use core::{fmt, ops::Range};

use glam::{IVec2, IVec3};

use crate::fog::{FogOfWar, FogState, FogViewer, ViewerId};
use crate::limit::LimitError;
use crate::map::Bounds;
use crate::sight::Sight;
use crate::storeys::fov::Fov3d;
use crate::storeys::light::Bookmark3d;
use crate::storeys::watch::{OnStorey, Watchers3d};

/// What one team sees and has seen of a map of storeys. It works as a [`FogOfWar`] does, with cells.
///
/// ```
/// use gridsight::{Bounds, FogOfWar3d, FogState, Sight, TerrainMap3d};
///
/// let mut house = TerrainMap3d::new(Bounds::from_size(3, 1), 0..2, 30);
/// (0..3).for_each(|x| house.set_floor((x, 0, 1), true));
/// let mut fog = FogOfWar3d::default();
/// fog.add_viewer((1, 0, 0), Sight::new(8));
/// fog.update(&house);
/// assert_eq!(fog.state((1, 0, 1)), FogState::Unseen);
///
/// // A charge blows a hole in the ceiling.
/// house.set_floor((1, 0, 1), false);
/// fog.map_changed((1, 0, 1));
/// fog.update(&house);
/// assert_eq!(fog.state((1, 0, 1)), FogState::Visible);
/// ```
#[derive(Clone, Default)]
pub struct FogOfWar3d {
    pub(super) viewers: Watchers3d<FogViewer>,
    /// These have no viewers of their own.
    pub(super) storeys: BTreeMap<i32, FogOfWar>,
    /// Stands in for the storeys that no view has come to.
    unseen: FogOfWar,
    /// The storeys that the next update must visit even if no view changes there, since they have lists of
    /// changes to begin anew.
    pub(super) unsettled: BTreeSet<i32>,
    /// The state of the lighting that the views were computed in.
    pub(super) lit_by: Bookmark3d,
}

impl FogOfWar3d {
    /// A fog without viewers, in which nothing is explored.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a viewer.
    pub fn add_viewer(&mut self, cell: impl Into<IVec3>, sight: Sight) -> ViewerId {
        let cell = cell.into();
        let watcher = FogViewer { tile: cell.truncate(), sight, dark_radius: None };
        ViewerId(self.viewers.slots.add(OnStorey { z: cell.z, watcher }))
    }

    /// Moves a viewer. Moving it to where it is costs nothing. This and the other methods that take a
    /// [`ViewerId`] return `false` or `None` if there is no such viewer.
    pub fn move_viewer(&mut self, id: ViewerId, cell: impl Into<IVec3>) -> bool {
        let (cell, slots) = (cell.into(), &mut self.viewers.slots);
        slots.set(id.0, |viewer| &mut viewer.z, cell.z)
            && slots.set(id.0, |viewer| &mut viewer.watcher.tile, cell.truncate())
    }

    /// Gives a viewer another sight.
    pub fn set_sight(&mut self, id: ViewerId, sight: Sight) -> bool {
        self.viewers.slots.set(id.0, |viewer| &mut viewer.watcher.sight, sight)
    }

    /// With `Some(radius)`, the viewer sees only lit cells beyond that many tiles or storeys; see
    /// [`update_lit`](Self::update_lit). With `None`, the default, the viewer needs no light.
    pub fn set_dark_radius(&mut self, id: ViewerId, radius: Option<u32>) -> bool {
        self.viewers.slots.set(id.0, |viewer| &mut viewer.watcher.dark_radius, radius)
    }

    /// A viewer's [dark radius](Self::set_dark_radius), if it has one.
    #[must_use]
    pub fn dark_radius(&self, id: ViewerId) -> Option<u32> {
        self.viewers.slots.get(id.0)?.watcher.dark_radius
    }

    /// Removes a viewer.
    pub fn remove_viewer(&mut self, id: ViewerId) -> bool {
        self.viewers.remove(id.0)
    }

    /// The ids of all viewers.
    pub fn viewers(&self) -> impl Iterator<Item = ViewerId> {
        self.viewers.slots.iter().map(|(id, _)| ViewerId(id))
    }

    /// A viewer's cell and sight.
    #[must_use]
    pub fn viewer(&self, id: ViewerId) -> Option<(IVec3, Sight)> {
        let OnStorey { z, watcher } = self.viewers.slots.get(id.0)?;
        Some((watcher.tile.extend(*z), watcher.sight))
    }

    /// The viewers whose view the last update found too large: on all storeys together, it reaches into
    /// more than [`Fov3d::MAX_CHUNKS`]. They see nothing until they, or the map, change.
    pub fn refused(&self) -> impl Iterator<Item = (ViewerId, LimitError)> {
        let quantity = "the number of chunks of 64 by 64 cells that the view reaches";
        self.viewers.refused(quantity).map(|(id, error)| (ViewerId(id), error))
    }

    /// What one viewer saw at the last update.
    #[must_use]
    pub fn view(&self, id: ViewerId) -> Option<&Fov3d> {
        self.viewers.view(id.0)
    }

    /// The viewers that saw `cell` at the last update, in the order of their ids.
    pub fn viewers_seeing<C: Into<IVec3>>(
        &self,
        cell: C,
    ) -> impl Iterator<Item = ViewerId> + use<C> {
        let mut ids = Vec::from_iter(self.viewers.seeing(cell.into()).map(|(id, _)| ViewerId(id)));
        ids.sort_unstable();
        ids.into_iter()
    }

    /// Reports a change to a cell, to a wall on one of its edges, or to the floor under it.
    pub fn map_changed(&mut self, cell: impl Into<IVec3>) {
        let cell = cell.into();
        self.area_changed(Bounds::around(cell.truncate(), 0), cell.z..cell.z.saturating_add(1));
    }

    /// Reports that any cell of `area` on some storeys may have changed. The area may reach across a
    /// seam.
    ///
    /// A change of the map's bounds, tiling, storeys or storey height need not be reported.
    pub fn area_changed(&mut self, area: Bounds, storeys: Range<i32>) {
        self.viewers.area_changed(area, storeys, |_| true);
    }

    /// What the team knows of `cell`.
    #[must_use]
    pub fn state(&self, cell: impl Into<IVec3>) -> FogState {
        let cell = cell.into();
        self.storey(cell.z).state(cell.truncate())
    }

    /// One storey as a 2D fog, to read in bulk, to keep a [`Memory`](crate::Memory) of, or to ask what
    /// the last update changed there. To feed a client, send it the [`delta`](FogOfWar::delta) of each
    /// storey of the map.
    ///
    /// It has the states, but no viewers. So its `viewers_seeing` and `can_see_target` find nothing.
    #[must_use]
    pub fn storey(&self, z: i32) -> &FogOfWar {
        self.storeys.get(&z).unwrap_or(&self.unseen)
    }

    /// The storeys on which anything is explored, from the bottom up.
    pub fn storeys(&self) -> impl Iterator<Item = (i32, &FogOfWar)> {
        self.storeys.iter().filter(|(_, fog)| fog.explored_count() > 0).map(|(&z, fog)| (z, fog))
    }

    /// The visible cells, from the bottom up.
    pub fn visible(&self) -> impl Iterator<Item = IVec3> {
        self.cells(FogOfWar::visible)
    }

    /// The explored cells, the visible ones included.
    pub fn explored(&self) -> impl Iterator<Item = IVec3> {
        self.cells(FogOfWar::explored)
    }

    /// The cells that came into view in the last update.
    pub fn entered(&self) -> impl Iterator<Item = IVec3> {
        self.cells(FogOfWar::entered)
    }

    /// The cells that went out of view in the last update.
    pub fn left(&self) -> impl Iterator<Item = IVec3> {
        self.cells(FogOfWar::left)
    }

    /// The cells that stopped being unseen in the last update, or were revealed just before it.
    pub fn discovered(&self) -> impl Iterator<Item = IVec3> {
        self.cells(FogOfWar::discovered)
    }

    fn cells<'a, T: Iterator<Item = IVec2>>(
        &'a self,
        tiles: impl Fn(&'a FogOfWar) -> T,
    ) -> impl Iterator<Item = IVec3> {
        self.storeys.iter().flat_map(move |(&z, fog)| tiles(fog).map(move |tile| tile.extend(z)))
    }

    /// Makes a rectangle of one storey explored at once. See [`FogOfWar::reveal`].
    ///
    /// # Errors
    /// If `area` holds more than [`Bounds::MAX_STORED_TILES`].
    pub fn reveal(&mut self, area: Bounds, z: i32) -> Result<(), LimitError> {
        self.storey_to_change(z).reveal(area)
    }

    /// Makes all that `ally` has explored explored here too.
    pub fn learn_from(&mut self, ally: &Self) {
        ally.storeys().for_each(|(z, fog)| self.storey_to_change(z).learn_from(fog));
    }

    /// Makes a rectangle of one storey unseen at once, except for the cells that are visible.
    pub fn forget(&mut self, area: Bounds, z: i32) {
        self.storey_to_change(z).forget(area);
    }

    /// Makes every cell unseen, as for the next level. The viewers stay, and look around at the next update.
    pub fn reset(&mut self) {
        self.storeys.values_mut().for_each(FogOfWar::reset);
        self.unsettled.extend(self.storeys.keys());
        self.viewers.slots.mark_all();
    }

    fn storey_to_change(&mut self, z: i32) -> &mut FogOfWar {
        self.unsettled.insert(z);
        self.storeys.entry(z).or_insert_with(new_storey)
    }
}

/// A client may have had deltas of an earlier fog of the same storey, so the first delta is full.
pub(super) fn new_storey() -> FogOfWar {
    let mut fog = FogOfWar::new();
    fog.restart_deltas();
    fog
}

/// All that a fog holds which cannot be recomputed, beside its [storeys](Self::storeys).
#[cfg(feature = "serde")]
impl FogOfWar3d {
    /// The generation and the viewer of each slot.
    pub(crate) fn slots(&self) -> impl Iterator<Item = (u32, Option<&OnStorey<FogViewer>>)> {
        self.viewers.slots.saved()
    }

    /// Each storey takes its visible tiles anew at the next update, as a loaded 2D fog does.
    pub(crate) fn from_saved(
        slots: impl Iterator<Item = (u32, Option<OnStorey<FogViewer>>)>,
        storeys: BTreeMap<i32, FogOfWar>,
    ) -> Self {
        let unsettled = storeys.keys().copied().collect();
        Self { viewers: Watchers3d::from_slots(slots), storeys, unsettled, ..Self::default() }
    }
}

/// Equal fogs have the same viewers under the same ids, and the same state in every cell.
impl PartialEq for FogOfWar3d {
    fn eq(&self, other: &Self) -> bool {
        self.viewers.slots.saved().eq(other.viewers.slots.saved())
            && self.storeys().eq(other.storeys())
    }
}

impl Eq for FogOfWar3d {}

impl fmt::Debug for FogOfWar3d {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FogOfWar3d")
            .field("viewers", &self.viewers().count())
            .field("explored", &self.storeys().map(|(_, fog)| fog.explored_count()).sum::<u64>())
            .finish_non_exhaustive()
    }
}
