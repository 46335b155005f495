use alloc::{boxed::Box, collections::BTreeMap, vec, vec::Vec};
use core::fmt;

use glam::IVec2;

use super::faces::Faces;
use super::source::{Glow, Light, add, shine};
use crate::watch::{ChunkKey, Id, SIDE, Watcher, Watchers};
use crate::{Bounds, Sight, TileMap, stamp::Stamp};

const BLACK: [u8; 3] = [0; 3];

/// Names a light of one [`Lighting`]. Once that light is removed it names none, for ever.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LightId(Id);

/// Coloured lights, and their sum in every tile.
///
/// As with a [`FogOfWar`](crate::FogOfWar), the next [`update`](Self::update) recomputes only
/// the lights that changed or that the map's changes can affect; read levels after it. Channels
/// are summed in integers and stop at 255. Methods that take a [`LightId`] return whether it
/// named a light.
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
    lights: Watchers<Glow>,
    /// The lights' sum in each chunk that has any, row by row.
    levels: BTreeMap<ChunkKey, Box<[[u8; 3]]>>,
    ambient: [u8; 3],
    dark_level: u8,
    /// Names this state; the default names total darkness.
    stamp: Stamp,
    /// The state before this one, and where the two differ.
    last_change: (Stamp, Vec<Bounds>),
}

impl Lighting {
    /// Total darkness.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a light.
    pub fn add_light(&mut self, tile: impl Into<IVec2>, light: Light) -> LightId {
        LightId(self.lights.add(Watcher {
            tile: tile.into(),
            sight: light.sight,
            extra: light.glow,
        }))
    }

    /// Moves a light.
    pub fn move_light(&mut self, id: LightId, tile: impl Into<IVec2>) -> bool {
        self.lights.set(id.0, |light| &mut light.tile, tile.into())
    }

    /// Replaces a light's sight, colour and falloff.
    pub fn set_light(&mut self, id: LightId, light: Light) -> bool {
        self.lights.set(id.0, |light| &mut light.sight, light.sight)
            && self.lights.set(id.0, |light| &mut light.extra, light.glow)
    }

    /// Removes a light.
    pub fn remove_light(&mut self, id: LightId) -> bool {
        self.lights.remove(id.0)
    }

    /// The ids of all lights.
    pub fn lights(&self) -> impl Iterator<Item = LightId> {
        self.lights.ids().map(LightId)
    }

    /// A light and its tile.
    #[must_use]
    pub fn light(&self, id: LightId) -> Option<(IVec2, Light)> {
        self.lights
            .get(id.0)
            .map(|light| (light.tile, Light { sight: light.sight, glow: light.extra }))
    }

    /// The light that every tile has without any source; none at first.
    #[must_use]
    pub const fn ambient(&self) -> [u8; 3] {
        self.ambient
    }

    /// Sets the [ambient](Self::ambient) light.
    pub fn set_ambient(&mut self, colour: [u8; 3]) {
        if core::mem::replace(&mut self.ambient, colour) != colour {
            self.note_change(vec![Bounds::ENDLESS]);
        }
    }

    /// A tile is too dark for a viewer with a [dark radius](crate::FogOfWar::set_dark_radius)
    /// unless some channel is above this level; 0 at first.
    #[must_use]
    pub const fn dark_level(&self) -> u8 {
        self.dark_level
    }

    /// Sets the [dark level](Self::dark_level).
    pub fn set_dark_level(&mut self, level: u8) {
        if core::mem::replace(&mut self.dark_level, level) != level {
            self.note_change(vec![Bounds::ENDLESS]);
        }
    }

    /// Notes that a tile's opacity or haze changed, or a thin wall on one of its edges.
    pub fn map_changed(&mut self, tile: impl Into<IVec2>) {
        self.area_changed(Bounds::around(tile, 0));
    }

    /// Notes that any tile of `area` may have changed. [`Bounds::ENDLESS`] stands for a new map.
    pub fn area_changed(&mut self, area: Bounds) {
        self.lights.area_changed(area, |_| true);
    }

    /// Brings the levels up to date, on several threads if many lights changed.
    pub fn update(&mut self, map: &(impl TileMap + Sync + ?Sized)) {
        if !self.lights.is_stale(map.bounds()) {
            return;
        }
        let refreshed = self.lights.refresh(map, |_, _| {});
        let sums = refreshed.rebuild(Vec::new, |area, sum| self.sum_lights(area, sum));
        for (area, sum) in &sums {
            self.store(*area, sum);
        }
        self.note_change(sums.into_iter().map(|(area, _)| area).collect());
    }

    /// The red, green and blue in `tile`: the ambient light and every light that reaches it,
    /// from whichever side.
    #[must_use]
    pub fn level(&self, tile: impl Into<IVec2>) -> [u8; 3] {
        let tile = tile.into();
        let levels = self.levels.get(&ChunkKey::of(tile));
        add(self.ambient, levels.map_or(BLACK, |levels| levels[index_in_chunk(tile)]))
    }

    /// Whether some channel of the [level](Self::level) is above the [dark level](Self::dark_level).
    #[must_use]
    pub fn is_lit(&self, tile: impl Into<IVec2>) -> bool {
        self.is_bright(self.level(tile))
    }

    fn is_bright(&self, level: [u8; 3]) -> bool {
        level.into_iter().any(|channel| channel > self.dark_level)
    }

    /// The [level](Self::level) as it looks from `viewer`: a wall shows only the light that falls
    /// on a face that is turned to the viewer.
    #[must_use]
    pub fn level_seen_from(
        &self,
        map: &(impl TileMap + ?Sized),
        viewer: impl Into<IVec2>,
        tile: impl Into<IVec2>,
    ) -> [u8; 3] {
        self.level_seen_by(map, Bounds::around(viewer, 0), tile.into())
    }

    fn level_seen_by(&self, map: &(impl TileMap + ?Sized), body: Bounds, tile: IVec2) -> [u8; 3] {
        let level = self.level(tile);
        if level == self.ambient || !map.bounds().contains(tile) || !map.is_opaque(tile) {
            return level;
        }
        let shown = Faces::towards(map, tile, body);
        let lights = self.lights.seeing(tile).map(|(_, light)| light);
        lights
            .filter(|light| Faces::towards(map, tile, light.sight.body_at(light.tile)).meet(shown))
            .fold(self.ambient, |sum, light| add(sum, shine(light, tile)))
    }

    /// Whether a viewer who needs light beyond `dark_radius` can make out a tile in its view.
    pub(crate) fn shows(
        &self,
        map: &(impl TileMap + ?Sized),
        viewer: IVec2,
        sight: &Sight,
        dark_radius: u32,
        tile: IVec2,
    ) -> bool {
        let near = sight.with_radius(dark_radius.min(sight.radius())).range;
        near.contains(sight.offset_from_body(viewer, tile))
            || self.is_bright(self.level_seen_by(map, sight.body_at(viewer), tile))
    }

    /// Where this differs from the state that `stamp` names, which then names this one.
    pub(crate) fn changes_since(&self, stamp: &mut Stamp) -> &[Bounds] {
        match core::mem::replace(stamp, self.stamp) {
            known if known == self.stamp => &[],
            known if known == self.last_change.0 && self.stamp != Stamp::default() => {
                &self.last_change.1
            }
            _ => &[Bounds::ENDLESS],
        }
    }

    fn note_change(&mut self, areas: Vec<Bounds>) {
        self.last_change = (core::mem::replace(&mut self.stamp, Stamp::fresh()), areas);
    }

    /// Leaves `sum` empty if no light is near `area`, and otherwise fills it row by row.
    fn sum_lights(&self, area: Bounds, sum: &mut Vec<[u8; 3]>) {
        for (_, light, view) in self.lights.near(area) {
            sum.resize(area.area() as usize, BLACK);
            view.visit_tiles(area, |tile| {
                let level = &mut sum[area.index_of(tile)];
                *level = add(*level, shine(light, tile));
            });
        }
    }

    fn store(&mut self, area: Bounds, sum: &[[u8; 3]]) {
        let key = ChunkKey::of(area.min());
        if self.lights.near(key.bounds()).next().is_none() {
            self.levels.remove(&key);
        } else if self.levels.contains_key(&key) || sum.iter().any(|&level| level != BLACK) {
            let levels = self.levels.entry(key).or_insert_with(|| vec![BLACK; SIDE * SIDE].into());
            for (index, tile) in area.tiles().enumerate() {
                levels[index_in_chunk(tile)] = sum.get(index).copied().unwrap_or(BLACK);
            }
        }
    }
}

fn index_in_chunk(tile: IVec2) -> usize {
    let (x, y) = ChunkKey::place_of(tile);
    y * SIDE + x
}

impl fmt::Debug for Lighting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lighting")
            .field("lights", &self.lights().count())
            .field("ambient", &self.ambient)
            .finish_non_exhaustive()
    }
}
