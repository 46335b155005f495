//! The system parameter that answers questions of sight.

use core::fmt;

use bevy_ecs::{prelude::*, system::SystemParam};
use glam::IVec2;

use super::tracking::{MapWithBlockers, SightMap, TeamFogs, TrackedEntities};
use crate::fog::{ActorId, FogState, Whereabouts};
use crate::map::TileMap;
use crate::perception::Team;
use crate::sight::Shot;
use crate::space::{ShotExt, Space};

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
        self.ask([viewer, target], |map, [viewer, target]| self.fogs.core.sees(map, viewer, target))
            == Some(true)
    }

    /// Whether `team` or an ally sees `entity`. A server may tell a team of just these entities.
    ///
    /// This works for any known entity. Where your query has the entity's `Spottable` at hand,
    /// prefer [`Spottable::is_seen_by`](crate::Spottable::is_seen_by).
    #[must_use]
    pub fn is_seen_by(&self, team: Team, entity: Entity) -> bool {
        let sighting = self.actor_of(entity).and_then(|actor| self.fogs.core.sighting(team, actor));
        sighting.is_some_and(|seen| seen.whereabouts == Whereabouts::InSight)
    }

    /// The best shot from `shooter` at any tile of `target`; it is clear exactly when the target
    /// [is seen](Self::can_see). `None` if either is not known, or a cloak or the dark hides the target.
    #[must_use]
    pub fn line_of_fire(&self, shooter: Entity, target: Entity) -> Option<Shot> {
        Shot::from_any(self.ask([shooter, target], |map, [shooter, target]| {
            self.fogs.core.line_of_fire(map, shooter, target)
        })??)
    }

    /// [How much](crate::AimOf::exposure) of `target` shows to `viewer`; 0 exactly when it
    /// [is not seen](Self::can_see).
    #[must_use]
    pub fn exposure(&self, viewer: Entity, target: Entity) -> u8 {
        self.ask([viewer, target], |map, [viewer, target]| {
            self.fogs.core.exposure(map, viewer, target)
        })
        .unwrap_or(0)
    }

    /// The shot from `shooter` at a tile. `None` if the shooter is not known.
    ///
    /// This ignores cloaks and the dark. To shoot at an entity, prefer
    /// [`line_of_fire`](Self::line_of_fire), which heeds both and tries all the entity's tiles.
    #[must_use]
    pub fn line_of_fire_to_tile(&self, shooter: Entity, target: impl Into<IVec2>) -> Option<Shot> {
        let shooter =
            self.ask([shooter], |map, [shooter]| self.fogs.core.viewer_of(shooter, &map.shape()))??;
        Some(shooter.sight.line_of_fire(&self.map()?, shooter.cell.truncate(), target))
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

    /// The red, green and blue in a tile, from all [`LightSource`](crate::LightSource)s and the [`Ambience`](crate::Ambience).
    #[must_use]
    pub fn level(&self, tile: impl Into<IVec2>) -> [u8; 3] {
        let lights = &self.fogs.core.lights;
        lights.sky.level(lights.lamp_light(tile.into().extend(0)))
    }

    /// Whether a viewer who needs light can make out a tile.
    #[must_use]
    pub fn is_lit(&self, tile: impl Into<IVec2>) -> bool {
        let lights = &self.fogs.core.lights;
        lights.sky.is_lit(lights.lamp_light(tile.into().extend(0)))
    }

    fn actor_of(&self, entity: Entity) -> Option<ActorId> {
        // If the game has just replaced the fogs, the id may refer to a different actor.
        Some(self.tracked.get(entity).filter(|_| self.tracked.is_tracking_for(&self.fogs))?.actor)
    }

    /// `None` without a map, or if an entity is not known.
    fn ask<const N: usize, R>(
        &self,
        entities: [Entity; N],
        question: impl Fn(&Space<'_>, [ActorId; N]) -> R,
    ) -> Option<R> {
        let (first, map) = (self.actor_of(entities[0])?, self.map.sight_map()?);
        let mut actors = [first; N];
        for (actor, entity) in actors.iter_mut().zip(entities) {
            *actor = self.actor_of(entity)?;
        }
        let mut answer = None;
        SightMap::lend(Some(map), &mut |map| answer = Some(question(&map.bare(), actors)));
        answer
    }
}

impl fmt::Debug for Vision<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Vision").finish_non_exhaustive()
    }
}
