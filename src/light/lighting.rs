//! The public type for light alone, which keeps lights without a `Perception`.

use core::fmt;
use core::marker::PhantomData;

use glam::{IVec2, IVec3};

use super::{Lamp, Light, Lights};
use crate::bitmap::Region;
use crate::limit::LimitError;
use crate::map::Bounds;
use crate::sight::Sight;
use crate::space::{AreaExt, MapFollower, MapOf, Place, SharedSpace, Space};
use crate::watch::{Watcher, WatcherId};

/// Names a light of one [`Lighting`] or [`Lighting3d`]. Once that light is removed, the id never refers to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct LightId(pub(crate) WatcherId);

/// Coloured lights on a flat map, and their sum in every tile. [`LightingOf`] has its methods.
#[doc(alias = "LightMap")]
pub type Lighting = LightingOf<IVec2>;

/// The same on a map of storeys. A light fades with its distance in tiles or in storeys, whichever is the greater.
///
/// ```
/// use gridsight::{Bounds, Light, Lighting3d, Sight, TerrainMap3d};
///
/// // A torch shines down a stairwell.
/// let mut house = TerrainMap3d::new(Bounds::from_size(7, 1), 0..2, 30);
/// (1..7).for_each(|x| house.set_floor((x, 0, 1), true));
/// let mut lighting = Lighting3d::new();
/// lighting.add_light((0, 0, 1), Light::new(Sight::new(3), [200, 100, 0]));
/// lighting.update(&house);
///
/// assert_eq!(lighting.level((0, 0, 0)), [150, 75, 0]);
/// assert!(lighting.is_lit((3, 0, 1)) && !lighting.is_lit((3, 0, 0)));
/// ```
pub type Lighting3d = LightingOf<IVec3>;

/// Coloured lights, and their sum in every tile. Write it as [`Lighting`], or as [`Lighting3d`] for a map of storeys.
///
/// The next [`update`](Self::update) recomputes only the lights that have changed, or near which the map has; read levels
/// after it. Channels are summed in integers and stop at 255, and then darkness is taken away. Methods that take a
/// [`LightId`] return `false` or `None` if there is no such light.
///
/// ```
/// use gridsight::{Light, Lighting, OpacityMap, Sight};
///
/// let map: OpacityMap = "@.#..".parse()?;
/// let mut lighting = Lighting::new();
/// lighting.add_light((4, 0), Light::new(Sight::new(3), [200, 100, 0]));
/// lighting.update(&map);
///
/// assert_eq!(lighting.level((3, 0)), [150, 75, 0]);
/// assert_eq!(lighting.level_seen_by(&map, &Sight::new(8), (3, 0), (2, 0)), [100, 50, 0]);
/// assert_eq!(lighting.level_seen_by(&map, &Sight::new(8), (0, 0), (2, 0)), [0, 0, 0]);
/// # Ok::<(), gridsight::ParseMapError>(())
/// ```
#[derive(Clone)]
pub struct LightingOf<P> {
    pub(crate) core: LightingCore,
    place: PhantomData<P>,
}

/// All that is the same for tiles and cells, and so is compiled only once.
#[derive(Clone, Default)]
pub(crate) struct LightingCore {
    pub lights: Lights,
    map: MapFollower,
}

impl<P: Place> LightingOf<P> {
    /// One light may reach into this many chunks of 64 by 64 tiles: as much as a square of 8,192
    /// tiles a side, which takes 256 MiB. A larger one is [refused](Self::refused).
    pub const MAX_CHUNKS: u64 = Lamp::MOST_CHUNKS;

    /// Total darkness.
    #[must_use]
    pub fn new() -> Self {
        Self { core: LightingCore::default(), place: PhantomData }
    }

    /// From the generation and the lamp of every slot, as a save has them.
    #[cfg(feature = "serde")]
    pub(crate) fn from_saved(
        slots: impl Iterator<Item = (u32, Option<Lamp>)>,
        sky: super::Sky,
    ) -> Self {
        let mut lighting = Self::new();
        (lighting.core.lights.lamps, lighting.core.lights.sky) =
            (crate::watch::Watchers::from_slots(slots), sky);
        lighting
    }

    /// Adds a light.
    pub fn add_light(&mut self, place: impl Into<P>, light: Light) -> LightId {
        self.core.add(Lamp { cell: place.into().into_cell(), light })
    }

    /// Moves a light.
    pub fn move_light(&mut self, id: LightId, place: impl Into<P>) -> bool {
        self.core.lights.lamps.slots.set(id.0, |lamp| &mut lamp.cell, place.into().into_cell())
    }

    /// Replaces a light with another in its place.
    pub fn set_light(&mut self, id: LightId, light: Light) -> bool {
        self.core.lights.lamps.slots.set(id.0, |lamp| &mut lamp.light, light)
    }

    /// Removes a light.
    pub fn remove_light(&mut self, id: LightId) -> bool {
        self.core.remove(id)
    }

    /// Removes every light at once. Their ids never refer to other lights. The ambient light and the dark level stay.
    pub fn reset(&mut self) {
        self.core.lights.remove_all();
    }

    /// The ids of all lights.
    pub fn lights(&self) -> impl Iterator<Item = LightId> {
        self.core.lights.lamps.slots.iter().map(|(id, _)| LightId(id))
    }

    /// A light and its place.
    #[must_use]
    pub fn light(&self, id: LightId) -> Option<(P, Light)> {
        self.core.lights.lamps.slots.get(id.0).map(|lamp| (P::from_cell(lamp.cell), lamp.light))
    }

    /// The lights that the last update found [too large](Self::MAX_CHUNKS). That happens to an
    /// unlimited light on endless open ground. They give no light until they, or the map, change.
    pub fn refused(&self) -> impl Iterator<Item = (LightId, LimitError)> {
        self.core.lights.refused().map(|(id, error)| (LightId(id), error))
    }

    /// The light that every tile has without any source; none by default.
    #[must_use]
    pub const fn ambient(&self) -> [u8; 3] {
        self.core.lights.sky.ambient
    }

    /// Sets the [ambient](Self::ambient) light.
    pub const fn set_ambient(&mut self, colour: [u8; 3]) {
        self.core.lights.sky.ambient = colour;
    }

    /// A tile is [lit](Self::is_lit) if some channel is above this level; 0 by default.
    #[must_use]
    pub const fn dark_level(&self) -> u8 {
        self.core.lights.sky.dark_level
    }

    /// Sets the [dark level](Self::dark_level).
    pub const fn set_dark_level(&mut self, level: u8) {
        self.core.lights.sky.dark_level = level;
    }

    /// Brings the levels up to date with the lights and the map, on several [threads](crate#threads) if much has changed.
    pub fn update<M: MapOf<P> + Sync + ?Sized>(&mut self, map: &M) {
        self.core.update(&M::shared_space(&map));
    }

    /// Areas that hold every tile whose level the last update may have changed: what a renderer has
    /// to read again. After a change of the ambient light that is [`Bounds::ENDLESS`], on each storey.
    pub fn changed(&self) -> impl Iterator<Item = P::Area> {
        let LightingCore { lights, map } = &self.core;
        let (storeys, repainted) = match map.shape {
            Some(shape) if lights.has_new_ambient() => (shape.storeys(), &[][..]),
            _ => (0..0, lights.repainted()),
        };
        let everywhere = storeys.map(|z| Region { area: Bounds::ENDLESS, z });
        everywhere.chain(repainted.iter().copied()).map(P::Area::from_region)
    }

    /// The red, green and blue in a place: the ambient light and every source that reaches it.
    ///
    /// Use this for game rules. For a wall it adds up the light on all sides, so a lamp in the next
    /// room would seem to shine through. To draw, use [`level_seen_by`](Self::level_seen_by).
    #[must_use]
    pub fn level(&self, place: impl Into<P>) -> [u8; 3] {
        let lights = &self.core.lights;
        lights.sky.level(lights.lamp_light(place.into().into_cell()))
    }

    /// Whether some channel of the [level](Self::level) is above the [dark level](Self::dark_level).
    #[must_use]
    pub fn is_lit(&self, place: impl Into<P>) -> bool {
        let lights = &self.core.lights;
        lights.sky.is_lit(lights.lamp_light(place.into().into_cell()))
    }

    /// Writes the [levels](Self::level) of `area` into `levels`, row by row.
    ///
    /// # Panics
    /// If `levels` does not have one element for each tile of `area`.
    #[track_caller]
    pub fn read_levels(&self, area: P::Area, levels: &mut [[u8; 3]]) {
        let region = area.into_region();
        region.area.assert_len(levels.len());
        self.core.lights.read_levels(region, levels);
    }

    /// The [level](Self::level) as it looks to a viewer with this sight. A wall is lit only on the
    /// faces that a light's rays reach, and shows only those that the viewer's rays reach.
    #[must_use]
    pub fn level_seen_by<M: MapOf<P> + ?Sized>(
        &self,
        map: &M,
        sight: &Sight,
        viewer: impl Into<P>,
        place: impl Into<P>,
    ) -> [u8; 3] {
        let (lights, viewer, cell) =
            (&self.core.lights, viewer.into().into_cell(), place.into().into_cell());
        lights.sky.level(lights.lamp_light_seen_by(&M::space(&map), sight, viewer, cell))
    }

    /// Writes the levels of `area` into `levels`, row by row, [as they look](Self::level_seen_by) to a
    /// viewer; black where it sees nothing.
    ///
    /// # Panics
    /// If `levels` does not have one element for each tile of `area`.
    #[track_caller]
    pub fn read_levels_seen_by<M: MapOf<P> + ?Sized>(
        &self,
        map: &M,
        sight: &Sight,
        viewer: impl Into<P>,
        area: P::Area,
        levels: &mut [[u8; 3]],
    ) {
        let region = area.into_region();
        region.area.assert_len(levels.len());
        self.core.read_levels_seen_by(
            &M::space(&map),
            sight,
            viewer.into().into_cell(),
            region,
            levels,
        );
    }

    /// Whether a viewer who needs light beyond `dark_radius` sees `target`.
    ///
    /// ```
    /// use gridsight::{Light, Lighting, OpacityMap, Sight};
    ///
    /// let map: OpacityMap = "......".parse()?;
    /// let (sight, guard, thief) = (Sight::new(8), (0, 0), (5, 0));
    /// let mut lighting = Lighting::default();
    /// lighting.add_light(guard, Light::new(Sight::new(2), [255; 3]));
    /// lighting.update(&map);
    /// assert!(lighting.can_see(&map, &sight, 1, thief, guard));
    /// assert!(!lighting.can_see(&map, &sight, 1, guard, thief));
    /// # Ok::<(), gridsight::ParseMapError>(())
    /// ```
    #[must_use]
    pub fn can_see<M: MapOf<P> + ?Sized>(
        &self,
        map: &M,
        sight: &Sight,
        dark_radius: u32,
        viewer: impl Into<P>,
        target: impl Into<P>,
    ) -> bool {
        let (map, viewer, target) =
            (M::space(&map), viewer.into().into_cell(), target.into().into_cell());
        map.can_see(sight, viewer, target)
            && self.core.lights.shows(&map, sight, Some(dark_radius), viewer, target)
    }
}

impl LightingCore {
    fn add(&mut self, lamp: Lamp) -> LightId {
        LightId(self.lights.lamps.add(lamp))
    }

    fn remove(&mut self, id: LightId) -> bool {
        self.lights.lamps.remove(id.0)
    }

    fn update(&mut self, map: &SharedSpace<'_>) {
        self.lights.update(map, &self.map.catch_up(&map.bare(), None));
    }

    fn read_levels_seen_by(
        &self,
        map: &Space<'_>,
        sight: &Sight,
        viewer: IVec3,
        region: Region,
        levels: &mut [[u8; 3]],
    ) {
        levels.fill([0; 3]);
        let view = map.view(sight, viewer);
        view.storey(region.z).visit_runs(region.area, |run| {
            for tile in run {
                let lamps =
                    self.lights.lamp_light_seen_by(map, sight, viewer, tile.extend(region.z));
                levels[region.area.index_inside(tile)] = self.lights.sky.level(lamps);
            }
        });
    }
}

impl<P: Place> Default for LightingOf<P> {
    fn default() -> Self {
        Self::new()
    }
}

/// Equal lightings have the same lights under the same ids, and the same ambient light and dark level.
impl<P> PartialEq for LightingOf<P> {
    fn eq(&self, other: &Self) -> bool {
        let [own, other] = [self, other].map(|lighting| &lighting.core.lights);
        own.sky == other.sky && own.lamps.slots.saved().eq(other.lamps.slots.saved())
    }
}

impl<P> Eq for LightingOf<P> {}

impl<P: Place> fmt::Debug for LightingOf<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lighting")
            .field("lights", &self.lights().count())
            .field("ambient", &self.ambient())
            .finish_non_exhaustive()
    }
}
