use alloc::vec::Vec;
use core::fmt;

use bevy_ecs::{prelude::*, system::SystemParam};
use glam::IVec2;

use super::spotting::seen_tile;
use super::{SightMap, Team, TeamFogs, tracking::Tracker};
use crate::fog::FogState;
use crate::light::Lighting;
use crate::map::TileMap;
use crate::sight::{Shot, Sight};

/// Answers questions of sight about entities, with doors and other blockers in place.
///
/// Entities are where they stood at the last update, so the answers agree with the fog, and a
/// system that uses this is free to move them. An entity is known once it has been through an
/// update as a [`Viewer`](super::Viewer), a [`Spottable`](super::Spottable) or a
/// [`SightBlocker`](super::SightBlocker). It reads [`SightMap`] and [`TeamFogs`], so a system that
/// also changes those needs a `ParamSet`.
#[derive(SystemParam)]
pub struct Vision<'w> {
    map: Option<Res<'w, SightMap>>,
    fogs: Res<'w, TeamFogs>,
    tracker: Res<'w, Tracker>,
}

impl Vision<'_> {
    /// Whether `viewer` makes out any tile of `target`: in the light that it needs, and unless the
    /// target is cloaked from its team. `false` if either is not known.
    #[must_use]
    pub fn can_see(&self, viewer: Entity, target: Entity) -> bool {
        self.outlook(viewer).is_some_and(|(map, tile, sight)| {
            sight.can_see_any(&map, tile, self.unhidden(viewer, target))
        })
    }

    /// Whether `team` or an ally sees `entity`. A server may tell a team of just these entities.
    #[must_use]
    pub fn is_seen_by(&self, team: Team, entity: Entity) -> bool {
        seen_tile(&self.tracker, &self.fogs, team, entity).is_some()
    }

    /// The best shot from `shooter` at any tile of `target`; it is clear exactly when the target
    /// [is seen](Self::can_see). `None` if either is not known, or a cloak or the dark hides the target.
    #[must_use]
    pub fn line_of_fire(&self, shooter: Entity, target: Entity) -> Option<Shot> {
        let (map, tile, sight) = self.outlook(shooter)?;
        sight.line_of_fire_any(&map, tile, self.unhidden(shooter, target))
    }

    /// [How much](crate::Aim::exposure) of `target` shows to `viewer`; 0 exactly when it
    /// [is not seen](Self::can_see).
    #[must_use]
    pub fn exposure(&self, viewer: Entity, target: Entity) -> u8 {
        let Some((map, tile, sight)) = self.outlook(viewer) else { return 0 };
        let unhidden = Vec::from_iter(self.unhidden(viewer, target));
        let shown = usize::from(sight.aim(&map, [tile], unhidden.iter().copied()).exposure());
        (shown * unhidden.len()).div_ceil(self.tracker.tiles_of(target).count().max(1)) as u8
    }

    /// The shot from `shooter` at a tile. `None` if the shooter is not known.
    #[must_use]
    pub fn line_of_fire_to_tile(&self, shooter: Entity, target: impl Into<IVec2>) -> Option<Shot> {
        self.outlook(shooter).map(|(map, tile, sight)| sight.line_of_fire(&map, tile, target))
    }

    /// What `team` knows of `tile`.
    #[must_use]
    pub fn state(&self, team: Team, tile: impl Into<IVec2>) -> FogState {
        self.fogs.state(team, tile)
    }

    /// The tile of a known entity.
    #[must_use]
    pub fn tile_of(&self, entity: Entity) -> Option<IVec2> {
        self.tracker
            .entries
            .get(&entity)
            .filter(|entry| !entry.body.is_empty())
            .map(|entry| entry.tile)
    }

    /// The map with its blockers in place, for any other query.
    #[must_use]
    pub fn map(&self) -> Option<impl TileMap + Sync> {
        self.map.as_ref().map(|map| map.with_blockers(&self.tracker.blockers))
    }

    /// The light of all [`LightSource`](super::LightSource)s and the [`Ambience`](super::Ambience).
    #[must_use]
    pub fn lighting(&self) -> &Lighting {
        &self.tracker.lighting
    }

    /// The tiles of `target` that neither a cloak nor the dark hides from `viewer`.
    fn unhidden(&self, viewer: Entity, target: Entity) -> impl Iterator<Item = IVec2> {
        let (entries, outlook) = (&self.tracker.entries, self.outlook(viewer));
        let id = entries.get(&viewer).and_then(|entry| entry.viewer);
        let is_cloaked = entries.get(&target).is_some_and(|entry| entry.is_cloaked)
            && id.is_none_or(|(team, _)| !self.is_seen_by(team, target));
        let dark_radius = id.and_then(|(team, id)| self.fogs.get(team)?.dark_radius(id));
        self.tracker.tiles_of(target).filter(move |&tile| {
            let is_made_out = |(radius, (map, eye, sight)): (u32, &(_, _, _))| {
                self.lighting().shows(map, sight, radius, *eye, tile)
            };
            !is_cloaked && dark_radius.zip(outlook.as_ref()).is_none_or(is_made_out)
        })
    }

    fn outlook(&self, viewer: Entity) -> Option<(impl TileMap, IVec2, Sight)> {
        let (team, id) = self.tracker.entries.get(&viewer)?.viewer?;
        let (tile, sight) =
            self.fogs.get(team).filter(|_| self.fogs.stamp == self.tracker.fogs)?.viewer(id)?;
        Some((self.map()?, tile, sight))
    }
}

impl fmt::Debug for Vision<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Vision").finish_non_exhaustive()
    }
}
