//! Reading a lighting: how bright tiles are, and how they look to a viewer.

use core::cell::LazyCell;

use glam::IVec2;

use super::Lighting;
use super::lamp::{Colour, Lamp, add};
use crate::fov::Fov;
use crate::map::{Bounds, TileMap};
use crate::sight::read::DynMap;
use crate::sight::{Corners, Faces, RangeShape, Sight};
use crate::watch::Watcher;

const BLACK: Colour = [0; 4];

impl Lighting {
    /// The red, green and blue in `tile`: the ambient light and every source that reaches it.
    ///
    /// Use this for game rules. For a wall it adds up the light on all sides, so a lamp in the next
    /// room would seem to shine through. To draw, prefer
    /// [`FogOfWar::read_levels`](crate::FogOfWar::read_levels) or
    /// [`level_seen_by`](Self::level_seen_by).
    #[must_use]
    pub fn level(&self, tile: impl Into<IVec2>) -> [u8; 3] {
        self.level_of(self.sums_at(tile.into()))
    }

    /// Whether some channel of the [level](Self::level) is above the [dark level](Self::dark_level).
    #[must_use]
    pub fn is_lit(&self, tile: impl Into<IVec2>) -> bool {
        self.is_bright(self.level(tile))
    }

    /// Writes the [levels](Self::level) of `area` into `levels`, row by row.
    ///
    /// # Panics
    /// If `levels` does not have one element for each tile of `area`.
    #[track_caller]
    pub fn read_levels(&self, area: Bounds, levels: &mut [[u8; 3]]) {
        area.assert_len(levels.len());
        levels.fill(self.ambient());
        self.sums
            .light
            .visit(area, |index, light| levels[index] = mixed(levels[index], [light, BLACK]));
        self.sums
            .darkness
            .visit(area, |index, dark| levels[index] = mixed(levels[index], [BLACK, dark]));
    }

    /// The [level](Self::level) as it looks to a viewer with this sight. A wall is lit only on the
    /// faces that a light's rays reach, and shows only those that the viewer's rays reach.
    #[must_use]
    pub fn level_seen_by(
        &self,
        map: &(impl TileMap + ?Sized),
        sight: &Sight,
        viewer: impl Into<IVec2>,
        tile: impl Into<IVec2>,
    ) -> [u8; 3] {
        self.level_for_sight(&DynMap::new(&map), sight, viewer.into(), tile.into())
    }

    fn level_for_sight(
        &self,
        map: &DynMap<'_>,
        sight: &Sight,
        viewer: IVec2,
        tile: IVec2,
    ) -> [u8; 3] {
        self.level_on_faces(map, tile, &|| sight.faces_reached(map, viewer, tile))
    }

    /// Like [`level_seen_by`](Self::level_seen_by), for a viewer whose sight is not known. It assumes
    /// that only walls stop the viewer, and that the viewer passes corners as each light does. If the
    /// viewer could not see the tile that way, it tries the more open corners. Prefer `level_seen_by`
    /// where you have the sight.
    #[must_use]
    pub fn level_seen_from(
        &self,
        map: &(impl TileMap + ?Sized),
        viewer: impl Into<IVec2>,
        tile: impl Into<IVec2>,
    ) -> [u8; 3] {
        self.level_for_any_sight(&DynMap::new(&map), viewer.into(), tile.into())
    }

    fn level_for_any_sight(&self, map: &DynMap<'_>, viewer: IVec2, tile: IVec2) -> [u8; 3] {
        const KEEN: Sight = Sight::unlimited()
            .with_shape(RangeShape::Square)
            .with_haze_limit(u32::MAX)
            .with_height(u16::MAX);
        let from_strictest = [Corners::Solid, Corners::Sealed, Corners::Open].map(|corners| {
            let faces = move || KEEN.with_corners(corners).faces_reached(map, viewer, tile);
            (corners, LazyCell::new(faces))
        });
        let sums = self.sums_by_lamp(map, tile, |lamp| {
            let rules =
                from_strictest.iter().skip_while(|(corners, _)| *corners != lamp.sight().corners());
            rules.map(|(_, faces)| **faces).find(|&faces| faces != Faces::NONE).unwrap_or_default()
        });
        self.level_of(sums)
    }

    /// Writes the levels of `area` into `levels`, row by row, [as they look](Self::level_seen_by) to a
    /// viewer; black where it sees nothing. For a team, use [`FogOfWar::read_levels`](crate::FogOfWar::read_levels).
    ///
    /// # Panics
    /// If `levels` does not have one element for each tile of `area`.
    #[track_caller]
    pub fn read_levels_seen_by(
        &self,
        map: &(impl TileMap + ?Sized),
        sight: &Sight,
        viewer: impl Into<IVec2>,
        area: Bounds,
        levels: &mut [[u8; 3]],
    ) {
        area.assert_len(levels.len());
        let viewer = viewer.into();
        let (view, map) = (sight.fov(map, viewer), DynMap::new(&map));
        read_levels_in_view(&view, area, levels, &|tile| {
            self.level_for_sight(&map, sight, viewer, tile)
        });
    }

    /// Whether a viewer who needs light beyond `dark_radius` sees `target`. It does exactly when a
    /// fog's viewer with that [dark radius](crate::FogOfWar::set_dark_radius) does.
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
    pub fn can_see(
        &self,
        map: &(impl TileMap + ?Sized),
        sight: &Sight,
        dark_radius: u32,
        viewer: impl Into<IVec2>,
        target: impl Into<IVec2>,
    ) -> bool {
        let (viewer, target) = (viewer.into(), target.into());
        sight.can_see(map, viewer, target)
            && self.shows(&DynMap::new(&map), sight, dark_radius, viewer, target)
    }

    /// Whether a viewer who needs light beyond `dark_radius` can make out a tile in its view.
    pub(crate) fn shows(
        &self,
        map: &DynMap<'_>,
        sight: &Sight,
        dark_radius: u32,
        viewer: IVec2,
        tile: IVec2,
    ) -> bool {
        let near = sight.with_radius(dark_radius.min(sight.radius()));
        near.is_in_range_of_body(map, viewer, tile)
            || self.is_bright(self.level_for_sight(map, sight, viewer, tile))
    }

    /// Whether the [level](Self::level_seen_by) of a wall in a viewer's view is above the dark level.
    pub(super) fn is_wall_bright_to(
        &self,
        map: &DynMap<'_>,
        sight: &Sight,
        viewer: IVec2,
        wall: IVec2,
    ) -> bool {
        let shown = sight.faces_of_wall_in_view(map, viewer, wall);
        let is_darkened = self.sums_at(wall)[1] != BLACK;
        let mut sums = [BLACK; 2];
        for (_, lamp) in self.lamps.seeing(wall) {
            add_if_shown(map, lamp, wall, || shown, &mut sums);
            // Without darkness, more lamps can only make it brighter.
            if !is_darkened && self.is_bright(self.level_of(sums)) {
                return true;
            }
        }
        self.is_bright(self.level_of(sums))
    }

    /// Whether any light or darkness shines anywhere.
    #[cfg(feature = "bevy_render")]
    pub(crate) fn has_lamp_light(&self) -> bool {
        !(self.sums.light.is_empty() && self.sums.darkness.is_empty())
    }

    /// Whether any shines in the chunk of a tile.
    #[cfg(feature = "bevy_render")]
    pub(crate) fn has_lamp_light_near(&self, tile: IVec2) -> bool {
        let key = crate::bitmap::ChunkKey::of(tile);
        self.sums.light.has_chunk(key) || self.sums.darkness.has_chunk(key)
    }

    pub(crate) fn is_all_lit(&self) -> bool {
        self.is_bright(self.ambient()) && self.sums.darkness.is_empty()
    }

    /// The level of a tile. Of a wall only the faces that are `shown` count, which is asked at most once.
    #[inline]
    pub(crate) fn level_on_faces(
        &self,
        map: &DynMap<'_>,
        tile: IVec2,
        shown: &dyn Fn() -> Faces,
    ) -> [u8; 3] {
        self.level_of(self.sums_on_faces(map, tile, shown))
    }

    /// The light and the darkness from which [`level_on_faces`](Self::level_on_faces) is mixed.
    #[inline]
    pub(crate) fn sums_on_faces(
        &self,
        map: &DynMap<'_>,
        tile: IVec2,
        shown: &dyn Fn() -> Faces,
    ) -> [Colour; 2] {
        let shown = LazyCell::new(shown);
        self.sums_by_lamp(map, tile, |_| *shown)
    }

    /// The same where the faces that are shown depend on the lamp.
    #[inline]
    fn sums_by_lamp(
        &self,
        map: &DynMap<'_>,
        tile: IVec2,
        shown: impl Fn(&Lamp) -> Faces,
    ) -> [Colour; 2] {
        let sums = self.sums_at(tile);
        if sums == [BLACK; 2] || !map.is_wall(tile) {
            return sums;
        }
        let mut sums = [BLACK; 2];
        for (_, lamp) in self.lamps.seeing(tile) {
            add_if_shown(map, lamp, tile, || shown(lamp), &mut sums);
        }
        sums
    }

    #[inline]
    pub(crate) fn is_bright(&self, level: [u8; 3]) -> bool {
        level.into_iter().any(|channel| channel > self.dark_level())
    }

    #[inline]
    pub(crate) fn sums_at(&self, tile: IVec2) -> [Colour; 2] {
        [self.sums.light.get(tile), self.sums.darkness.get(tile)]
    }

    #[inline]
    pub(crate) fn level_of(&self, sums: [Colour; 2]) -> [u8; 3] {
        mixed(self.ambient(), sums)
    }
}

/// Adds a lamp that sees a wall to the light or the darkness, if it falls on a face that is shown.
#[inline]
fn add_if_shown(
    map: &DynMap<'_>,
    lamp: &Lamp,
    wall: IVec2,
    shown: impl FnOnce() -> Faces,
    sums: &mut [Colour; 2],
) {
    let lit = lamp.eye(map.tiling).map(|eye| lamp.sight().faces_reached(map, eye, wall));
    if lit.is_some_and(|lit| lit.intersects(shown())) {
        let sum = &mut sums[usize::from(lamp.light.is_darkening())];
        *sum = add(*sum, lamp.shine(map, wall));
    }
}

fn read_levels_in_view(
    view: &Fov,
    area: Bounds,
    levels: &mut [[u8; 3]],
    level_of: &dyn Fn(IVec2) -> [u8; 3],
) {
    levels.fill([0; 3]);
    view.visit_runs(area, |run| {
        run.for_each(|tile| levels[area.index_inside(tile)] = level_of(tile))
    });
}

#[inline]
fn mixed(level: [u8; 3], [light, dark]: [Colour; 2]) -> [u8; 3] {
    core::array::from_fn(|channel| {
        level[channel].saturating_add(light[channel]).saturating_sub(dark[channel])
    })
}
