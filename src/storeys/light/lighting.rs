use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::{fmt, ops::Range};

use glam::IVec3;

use crate::light::{Lamp, Light, LightId, Lighting};
use crate::limit::LimitError;
use crate::map::Bounds;
use crate::storeys::watch::{OnStorey, Watchers3d};

/// Coloured lights on a map of storeys. It works as a [`Lighting`] does, with cells.
///
/// A light fades with its distance in tiles or in storeys, whichever is the greater.
///
/// ```
/// use gridsight::{Bounds, Light, Lighting3d, Sight, TerrainMap3d};
///
/// // A torch shines down a stairwell.
/// let mut house = TerrainMap3d::new(Bounds::from_size(7, 1), 0..2, 30);
/// (1..7).for_each(|x| house.set_floor((x, 0, 1), true));
/// let mut lighting = Lighting3d::default();
/// lighting.add_light((0, 0, 1), Light::new(Sight::new(3), [200, 100, 0]));
/// lighting.update(&house);
///
/// assert_eq!(lighting.level((0, 0, 0)), [150, 75, 0]);
/// assert!(lighting.is_lit((3, 0, 1)) && !lighting.is_lit((3, 0, 0)));
/// ```
#[derive(Clone, Default)]
pub struct Lighting3d {
    pub(super) lamps: Watchers3d<Lamp>,
    /// These have no lamps of their own.
    pub(super) storeys: BTreeMap<i32, Lighting>,
    /// Has the ambient light and the dark level, and stands in for the storeys that no lamp has come to.
    pub(super) unlit: Lighting,
}

impl Lighting3d {
    /// Total darkness.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a light.
    pub fn add_light(&mut self, cell: impl Into<IVec3>, light: Light) -> LightId {
        let cell = cell.into();
        LightId(
            self.lamps
                .slots
                .add(OnStorey { z: cell.z, watcher: Lamp { tile: cell.truncate(), light } }),
        )
    }

    /// Moves a light. This and the other methods that take a [`LightId`] return `false` or `None` if
    /// there is no such light.
    pub fn move_light(&mut self, id: LightId, cell: impl Into<IVec3>) -> bool {
        let (cell, slots) = (cell.into(), &mut self.lamps.slots);
        slots.set(id.0, |lamp| &mut lamp.z, cell.z)
            && slots.set(id.0, |lamp| &mut lamp.watcher.tile, cell.truncate())
    }

    /// Replaces a light with another in its cell.
    pub fn set_light(&mut self, id: LightId, light: Light) -> bool {
        self.lamps.slots.set(id.0, |lamp| &mut lamp.watcher.light, light)
    }

    /// Removes a light.
    pub fn remove_light(&mut self, id: LightId) -> bool {
        self.lamps.remove(id.0)
    }

    /// Removes every light at once, as for the next level. The ambient light and the dark level stay.
    pub fn reset(&mut self) {
        Vec::from_iter(self.lights()).into_iter().for_each(|id| _ = self.remove_light(id));
        self.storeys.clear();
        self.unlit.reset();
    }

    /// The ids of all lights.
    pub fn lights(&self) -> impl Iterator<Item = LightId> {
        self.lamps.slots.iter().map(|(id, _)| LightId(id))
    }

    /// A light and its cell.
    #[must_use]
    pub fn light(&self, id: LightId) -> Option<(IVec3, Light)> {
        let OnStorey { z, watcher } = self.lamps.slots.get(id.0)?;
        Some((watcher.tile.extend(*z), watcher.light))
    }

    /// The lights that the last update found too large: on all storeys together, they reach into more than
    /// [`Lighting::MAX_CHUNKS`]. They give no light until they, or the map, change.
    pub fn refused(&self) -> impl Iterator<Item = (LightId, LimitError)> {
        let quantity = "the number of chunks of 64 by 64 cells that the light reaches";
        self.lamps.refused(quantity).map(|(id, error)| (LightId(id), error))
    }

    /// The light that every cell has without any source; none by default.
    #[must_use]
    pub const fn ambient(&self) -> [u8; 3] {
        self.unlit.ambient()
    }

    /// Sets the [ambient](Self::ambient) light.
    pub fn set_ambient(&mut self, colour: [u8; 3]) {
        self.all_storeys().for_each(|storey| storey.set_ambient(colour));
    }

    /// A cell is too dark for a viewer with a [dark radius](crate::FogOfWar3d::set_dark_radius) unless
    /// some channel is above this level; 0 by default.
    #[must_use]
    pub const fn dark_level(&self) -> u8 {
        self.unlit.dark_level()
    }

    /// Sets the [dark level](Self::dark_level).
    pub fn set_dark_level(&mut self, level: u8) {
        self.all_storeys().for_each(|storey| storey.set_dark_level(level));
    }

    fn all_storeys(&mut self) -> impl Iterator<Item = &mut Lighting> {
        self.storeys.values_mut().chain([&mut self.unlit])
    }

    /// Reports a change to a cell, to a wall on one of its edges, or to the floor under it.
    pub fn map_changed(&mut self, cell: impl Into<IVec3>) {
        let cell = cell.into();
        self.area_changed(Bounds::around(cell.truncate(), 0), cell.z..cell.z.saturating_add(1));
    }

    /// Reports that any cell of `area` on some storeys may have changed. The area may reach across a
    /// seam.
    pub fn area_changed(&mut self, area: Bounds, storeys: Range<i32>) {
        self.lamps.area_changed(area, storeys, |_| true);
    }

    pub(super) fn storey(&self, z: i32) -> &Lighting {
        self.storeys.get(&z).unwrap_or(&self.unlit)
    }

    #[cfg(feature = "serde")]
    pub(crate) fn slots(&self) -> impl Iterator<Item = (u32, Option<&OnStorey<Lamp>>)> {
        self.lamps.slots.saved()
    }

    #[cfg(feature = "serde")]
    pub(crate) fn from_slots(slots: impl Iterator<Item = (u32, Option<OnStorey<Lamp>>)>) -> Self {
        Self { lamps: Watchers3d::from_slots(slots), ..Self::default() }
    }
}

/// Equal lightings have the same lights under the same ids, and the same ambient light and dark level.
impl PartialEq for Lighting3d {
    fn eq(&self, other: &Self) -> bool {
        self.unlit == other.unlit && self.lamps.slots.saved().eq(other.lamps.slots.saved())
    }
}

impl Eq for Lighting3d {}

impl fmt::Debug for Lighting3d {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lighting3d")
            .field("lights", &self.lights().count())
            .field("ambient", &self.ambient())
            .finish_non_exhaustive()
    }
}
