//! The system parameter that answers questions of sight.

use alloc::vec::Vec;
use core::fmt;

use bevy_ecs::{prelude::*, system::SystemParam};
use glam::IVec2;

use super::spotting::Spotter;
use super::team::Team;
use super::tracking::{Detectors, MapWithBlockers, SharedLighting, TeamFogs, TrackedEntities};
use crate::fog::FogState;
use crate::light::Lighting;
use crate::map::TileMap;
use crate::sight::read::DynMap;
use crate::sight::{Shot, Sight};

/// Answers questions of sight about entities, with doors and other blockers in place.
///
/// Entities are where they stood at the last update, so the answers agree with the fog, and a
/// system that uses this is free to move them. An entity is known once it has been through an
/// update as a [`Viewer`](crate::Viewer), a [`Spottable`](crate::Spottable) or a
/// [`SightBlocker`](crate::SightBlocker).
///
/// `Vision` reads [`SightMap`](crate::SightMap) and [`TeamFogs`], so a system that also changes those
/// needs a `ParamSet`.
#[derive(SystemParam)]
pub struct Vision<'w> {
    map: MapWithBlockers<'w>,
    fogs: Res<'w, TeamFogs>,
    tracked: Res<'w, TrackedEntities>,
    detectors: Res<'w, Detectors>,
    lighting: Res<'w, SharedLighting>,
}

/// A viewer as it was at the last update.
#[derive(Clone, Copy)]
struct Onlooker {
    team: Team,
    eye: IVec2,
    sight: Sight,
    dark_radius: Option<u32>,
}

impl Vision<'_> {
    /// Whether `viewer` sees any tile of `target`. `false` if either is not known.
    ///
    /// A viewer with a [`DarkRadius`](crate::DarkRadius) needs the tile to be near or lit, and a
    /// cloaked target has to be detected by the viewer's team. A target may have an [`Altitude`](crate::Altitude).
    ///
    /// This traces the sight of one viewer. To ask about a whole team, prefer
    /// [`is_seen_by`](Self::is_seen_by), which reads the fog.
    #[must_use]
    pub fn can_see(&self, viewer: Entity, target: Entity) -> bool {
        let Some(map) = self.map() else { return false };
        let Some(viewer) = self.onlooker(viewer) else { return false };
        let viewer = self.looking_at(&map, viewer, target);
        viewer.sight.can_see_any(&map, viewer.eye, self.unhidden_tiles(&map, viewer, target))
    }

    /// Whether `team` or an ally sees `entity`. A server may tell a team of just these entities.
    ///
    /// This works for any known entity. Where your query has the entity's `Spottable` at hand,
    /// prefer [`Spottable::is_seen_by`](crate::Spottable::is_seen_by).
    #[must_use]
    pub fn is_seen_by(&self, team: Team, entity: Entity) -> bool {
        let spotter = Spotter {
            tracked: &self.tracked,
            detectors: &self.detectors,
            fogs: &self.fogs,
            map: &self.map,
            lighting: self.lighting(),
        };
        spotter.seen_tile(team, entity).is_some()
    }

    /// The best shot from `shooter` at any tile of `target`; it is clear exactly when the target
    /// [is seen](Self::can_see). `None` if either is not known, or a cloak or the dark hides the target.
    #[must_use]
    pub fn line_of_fire(&self, shooter: Entity, target: Entity) -> Option<Shot> {
        let map = self.map()?;
        let shooter = self.looking_at(&map, self.onlooker(shooter)?, target);
        shooter.sight.line_of_fire_any(
            &map,
            shooter.eye,
            self.unhidden_tiles(&map, shooter, target),
        )
    }

    /// [How much](crate::Aim::exposure) of `target` shows to `viewer`; 0 exactly when it
    /// [is not seen](Self::can_see).
    #[must_use]
    pub fn exposure(&self, viewer: Entity, target: Entity) -> u8 {
        let Some(map) = self.map() else { return 0 };
        let Some(viewer) = self.onlooker(viewer) else { return 0 };
        let viewer = self.looking_at(&map, viewer, target);
        let unhidden = Vec::from_iter(self.unhidden_tiles(&map, viewer, target));
        let exposure = viewer.sight.aim(&map, [viewer.eye], unhidden.iter().copied()).exposure();
        // Hidden tiles count as not exposed. Rounding up keeps a target that is seen above 0.
        let tile_count = self.tracked.tiles_of(target).count().max(1);
        (usize::from(exposure) * unhidden.len()).div_ceil(tile_count) as u8
    }

    /// The shot from `shooter` at a tile. `None` if the shooter is not known.
    ///
    /// This ignores cloaks and the dark. To shoot at an entity, prefer
    /// [`line_of_fire`](Self::line_of_fire), which heeds both and tries all the entity's tiles.
    #[must_use]
    pub fn line_of_fire_to_tile(&self, shooter: Entity, target: impl Into<IVec2>) -> Option<Shot> {
        let map = self.map()?;
        let shooter = self.onlooker(shooter)?;
        Some(shooter.sight.line_of_fire(&map, shooter.eye, target))
    }

    /// What `team` knows of `tile`. If that is all a system asks, prefer [`TeamFogs::state`].
    #[must_use]
    pub fn state(&self, team: Team, tile: impl Into<IVec2>) -> FogState {
        self.fogs.state(team, tile)
    }

    /// The tile of a known entity.
    #[must_use]
    pub fn tile_of(&self, entity: Entity) -> Option<IVec2> {
        let record = self.tracked.get(entity)?;
        if record.body.is_empty() { None } else { Some(record.tile) }
    }

    /// The map with its blockers in place, for any other query.
    ///
    /// For sight, prefer this to [`SightMap::get`](crate::SightMap::get), which has no blockers.
    #[must_use]
    pub fn map(&self) -> Option<impl TileMap + Sync> {
        self.map.get()
    }

    /// The light of all [`LightSource`](crate::LightSource)s and the [`Ambience`](crate::Ambience).
    #[must_use]
    pub fn lighting(&self) -> &Lighting {
        &self.lighting.0
    }

    fn onlooker(&self, entity: Entity) -> Option<Onlooker> {
        // If the game has just replaced the fogs, the id may refer to a different viewer.
        if !self.tracked.is_tracking_for(&self.fogs) {
            return None;
        }
        let viewer = self.tracked.get(entity)?.viewer?;
        let fog = self.fogs.get(viewer.team)?;
        let (eye, sight) = fog.viewer(viewer.id)?;
        Some(Onlooker { team: viewer.team, eye, sight, dark_radius: fog.dark_radius(viewer.id) })
    }

    /// The viewer with the sight by which it looks for `target`, which may be a flyer.
    fn looking_at(&self, map: &impl TileMap, viewer: Onlooker, target: Entity) -> Onlooker {
        let altitude = self.tracked.get(target).map_or(0, |record| record.altitude);
        if altitude == 0 {
            return viewer;
        }
        // By levels, a tile may be seen although a ledge hides a low flyer above it from a sloped ray.
        let sight = viewer.sight.for_target_aloft(map.standing_height(), altitude);
        let looking_up = Onlooker { sight, ..viewer };
        let sees = |viewer: Onlooker| {
            viewer.sight.can_see_any(map, viewer.eye, self.unhidden_tiles(map, viewer, target))
        };
        if viewer.sight.is_by_levels() && !sees(looking_up) && sees(viewer) {
            viewer
        } else {
            looking_up
        }
    }

    /// The tiles of `target` that neither a cloak nor the dark hides from `viewer`.
    fn unhidden_tiles(
        &self,
        map: &impl TileMap,
        viewer: Onlooker,
        target: Entity,
    ) -> impl Iterator<Item = IVec2> {
        let is_cloaked = self.tracked.get(target).is_some_and(|record| record.is_cloaked);
        let is_hidden_by_cloak = is_cloaked && !self.is_seen_by(viewer.team, target);
        let is_near_or_lit = move |tile| match viewer.dark_radius {
            Some(radius) => {
                self.lighting().shows(&DynMap::new(&map), &viewer.sight, radius, viewer.eye, tile)
            }
            None => true,
        };
        self.tracked
            .tiles_of(target)
            .filter(move |&tile| !is_hidden_by_cloak && is_near_or_lit(tile))
    }
}

impl fmt::Debug for Vision<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Vision").finish_non_exhaustive()
    }
}
