use alloc::vec::Vec;
use core::fmt;

use glam::IVec2;

use super::Light;
use super::changes::{Bookmark, ChangeLog};
use super::lamp::Lamp;
use super::sums::{LampViews, LightSums, OwnLamps};
use crate::limit::LimitError;
use crate::map::{Bounds, TileMap};
use crate::sight::read::{DynMap, SyncReader};
use crate::watch::{Watcher, WatcherId, Watchers};

/// Names a light of one [`Lighting`] or [`Lighting3d`](crate::Lighting3d). Once that light is removed,
/// the id never refers to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct LightId(pub(crate) WatcherId);

/// Coloured lights, and their sum in every tile.
///
/// As with a [`FogOfWar`](crate::FogOfWar), the next [`update`](Self::update) recomputes only the
/// lights that changed or that the map's changes can affect; read levels after it. Channels are summed
/// in integers and stop at 255, and then darkness is taken away. Methods that take a [`LightId`] return
/// `false` or `None` if there is no such light.
///
/// ```
/// use gridsight::{Light, Lighting, OpacityMap, Sight};
///
/// let map: OpacityMap = "@.#..".parse()?;
/// let mut lighting = Lighting::default();
/// lighting.add_light((4, 0), Light::new(Sight::new(3), [200, 100, 0]));
/// lighting.update(&map);
///
/// assert_eq!(lighting.level((3, 0)), [150, 75, 0]);
/// assert!(lighting.is_lit((2, 0)) && !lighting.is_lit((1, 0)));
/// assert_eq!(lighting.level_seen_from(&map, (3, 0), (2, 0)), [100, 50, 0]);
/// assert_eq!(lighting.level_seen_from(&map, (0, 0), (2, 0)), [0, 0, 0]);
/// # Ok::<(), gridsight::ParseMapError>(())
/// ```
#[derive(Clone, Default)]
#[doc(alias = "LightMap")]
pub struct Lighting {
    pub(super) lamps: Watchers<Lamp>,
    pub(super) sums: LightSums,
    ambient: [u8; 3],
    dark_level: u8,
    /// Where it may have changed what is lit.
    changes: ChangeLog,
    /// Where the last update added up the lamps again. Each area lies in one chunk.
    repainted: Vec<Bounds>,
    /// Whether the last update changed levels everywhere.
    was_all_new: bool,
    /// Whether the next update changes levels everywhere.
    is_all_new: bool,
}

impl Lighting {
    /// One light may reach into this many chunks of 64 by 64 tiles: as much as a square of 8,192
    /// tiles a side, which takes 256 MiB. A larger one is [refused](Self::refused).
    pub const MAX_CHUNKS: u64 = Lamp::MOST_CHUNKS;

    /// Total darkness.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a light.
    pub fn add_light(&mut self, tile: impl Into<IVec2>, light: Light) -> LightId {
        LightId(self.lamps.add(Lamp { tile: tile.into(), light }))
    }

    /// Moves a light.
    pub fn move_light(&mut self, id: LightId, tile: impl Into<IVec2>) -> bool {
        self.lamps.set(id.0, |lamp| &mut lamp.tile, tile.into())
    }

    /// Replaces a light with another in its tile.
    pub fn set_light(&mut self, id: LightId, light: Light) -> bool {
        self.lamps.set(id.0, |lamp| &mut lamp.light, light)
    }

    /// Removes a light.
    pub fn remove_light(&mut self, id: LightId) -> bool {
        self.lamps.remove(id.0)
    }

    /// Removes every light at once, as for the next level. Their ids never refer to other lights.
    /// The ambient light and the dark level stay.
    pub fn reset(&mut self) {
        self.lights().collect::<Vec<_>>().into_iter().for_each(|id| _ = self.remove_light(id));
        self.sums = Default::default();
        self.is_all_new = true;
        self.changes.note_everything();
    }

    /// The ids of all lights.
    pub fn lights(&self) -> impl Iterator<Item = LightId> {
        self.lamps.iter().map(|(id, _)| LightId(id))
    }

    /// A light and its tile.
    #[must_use]
    pub fn light(&self, id: LightId) -> Option<(IVec2, Light)> {
        self.lamps.get(id.0).map(|lamp| (lamp.tile, lamp.light))
    }

    /// The lights that the last update found [too large](Self::MAX_CHUNKS). That happens to an
    /// unlimited light on endless open ground. They give no light until they, or the map, change.
    pub fn refused(&self) -> impl Iterator<Item = (LightId, LimitError)> {
        let quantity = "the number of chunks of 64 by 64 tiles that the light reaches";
        self.lamps.refused(quantity).map(|(id, error)| (LightId(id), error))
    }

    /// The light that every tile has without any source; none by default.
    #[must_use]
    pub const fn ambient(&self) -> [u8; 3] {
        self.ambient
    }

    /// Sets the [ambient](Self::ambient) light. That is cheap unless it crosses the dark level: a fog
    /// recomputes only the views that come near a light at night, or near darkness by day.
    pub fn set_ambient(&mut self, colour: [u8; 3]) {
        self.is_all_new |= self.ambient != colour;
        self.set_background(colour, self.dark_level);
    }

    /// A tile is too dark for a viewer with a [dark radius](crate::FogOfWar::set_dark_radius) unless
    /// some channel is above this level; 0 by default.
    #[must_use]
    pub const fn dark_level(&self) -> u8 {
        self.dark_level
    }

    /// Sets the [dark level](Self::dark_level).
    pub fn set_dark_level(&mut self, level: u8) {
        self.set_background(self.ambient, level);
    }

    fn set_background(&mut self, ambient: [u8; 3], dark_level: u8) {
        if (ambient, dark_level) == (self.ambient, self.dark_level) {
            return;
        }
        let was_day = self.is_bright(self.ambient);
        (self.ambient, self.dark_level) = (ambient, dark_level);
        if was_day != self.is_bright(ambient) {
            return self.changes.note_everything();
        }
        // By day only darkness decides what is lit, and by night only light.
        let deciding = self.lamps.iter().filter(|(_, lamp)| lamp.light.is_darkening() == was_day);
        self.changes.note(deciding.flat_map(|(id, _)| self.lamps.areas_of_slot(id.slot())));
    }

    /// Reports a change to a tile, or to a wall on one of its edges. To find a call that you forgot,
    /// use [`stale_lights`](Self::stale_lights).
    pub fn map_changed(&mut self, tile: impl Into<IVec2>) {
        self.area_changed(Bounds::around(tile, 0));
    }

    /// Reports that any tile of `area` may have changed. The area may reach across a seam, and
    /// [`Bounds::ENDLESS`] stands for a new map.
    pub fn area_changed(&mut self, area: Bounds) {
        self.lamps.area_changed(area, |_, _| true);
    }

    /// Brings the levels up to date, on several [threads](crate#threads) if many lights changed.
    pub fn update(&mut self, map: &(impl TileMap + Sync + ?Sized)) {
        self.update_on(&map);
    }

    pub(crate) fn update_on(&mut self, map: SyncReader<'_>) {
        self.repainted.clear();
        if self.needs_update(map) {
            let work = self.lamps.refresh(map, |map, lamp, view| lamp.trim(map, view));
            self.repainted.extend(self.lamps.stale_areas());
            self.sums.repaint(&self.repainted, &OwnLamps { lamps: &self.lamps, map }, work);
            self.changes.note(self.repainted.iter().copied());
            self.lamps.settle();
        }
        self.finish_update();
    }

    /// The update of a lighting that has no lamps of its own, and is lit by `lamps` instead. Their light
    /// may have changed in `areas`, of which each lies in one chunk.
    pub(crate) fn take_in(
        &mut self,
        lamps: &dyn LampViews,
        areas: impl Iterator<Item = Bounds>,
        work: u64,
    ) {
        self.repainted.clear();
        self.repainted.extend(areas);
        if !self.repainted.is_empty() {
            self.sums.repaint(&self.repainted, lamps, work);
            self.changes.note(self.repainted.iter().copied());
        }
        self.finish_update();
    }

    fn finish_update(&mut self) {
        self.was_all_new = core::mem::take(&mut self.is_all_new);
    }

    pub(crate) fn needs_update(&self, map: SyncReader<'_>) -> bool {
        self.lamps.is_stale(&DynMap::new(map))
    }

    /// Areas that hold every tile whose level the last update may have changed: what a renderer has
    /// to read again. After a change of the ambient light that is [`Bounds::ENDLESS`].
    pub fn changed(&self) -> impl Iterator<Item = Bounds> {
        let areas = if self.was_all_new { &[Bounds::ENDLESS] } else { self.repainted() };
        areas.iter().copied()
    }

    /// Like [`changed`](Self::changed), but it leaves out a change of the ambient light.
    pub(crate) fn repainted(&self) -> &[Bounds] {
        &self.repainted
    }

    /// Where what is lit may differ from the state that `bookmark` names, which then names this one.
    pub(crate) fn changes_since(&self, bookmark: &mut Bookmark) -> impl Iterator<Item = Bounds> {
        self.changes.since(bookmark)
    }

    #[cfg(feature = "serde")]
    pub(crate) fn slots(&self) -> impl Iterator<Item = (u32, Option<&Lamp>)> {
        self.lamps.slots()
    }

    #[cfg(feature = "serde")]
    pub(crate) fn from_slots(slots: impl Iterator<Item = (u32, Option<Lamp>)>) -> Self {
        Self { lamps: Watchers::from_slots(slots), ..Self::default() }
    }
}

/// Equal lightings have the same lights under the same ids, and the same ambient light and dark level.
impl PartialEq for Lighting {
    fn eq(&self, other: &Self) -> bool {
        (self.ambient, self.dark_level) == (other.ambient, other.dark_level)
            && self.lamps.slots().eq(other.lamps.slots())
    }
}

impl Eq for Lighting {}

impl fmt::Debug for Lighting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lighting")
            .field("lights", &self.lights().count())
            .field("ambient", &self.ambient)
            .finish_non_exhaustive()
    }
}
