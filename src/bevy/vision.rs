use core::fmt;

use bevy_ecs::{prelude::*, system::SystemParam};
use glam::IVec2;

use super::{SightMap, Team, TeamFogs, tracking::Tracker};
use crate::fog::FogState;
use crate::map::{Bounds, TileMap};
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
    /// Whether `viewer` sees any tile of `target`. `false` if either is not known.
    #[must_use]
    pub fn can_see(&self, viewer: Entity, target: Entity) -> bool {
        self.outlook(viewer)
            .is_some_and(|(map, tile, sight)| sight.can_see_any(&map, tile, self.body(target)))
    }

    /// The best shot from `shooter` at any tile of `target`. `None` if either is not known.
    #[must_use]
    pub fn line_of_fire(&self, shooter: Entity, target: Entity) -> Option<Shot> {
        let (map, tile, sight) = self.outlook(shooter)?;
        sight.line_of_fire_any(&map, tile, self.body(target))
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
        self.body(entity).tiles().next()
    }

    /// The map with its blockers in place, for any other query.
    #[must_use]
    pub fn map(&self) -> Option<impl TileMap + Sync> {
        self.map.as_ref().map(|map| map.with_blockers(&self.tracker.blockers))
    }

    fn body(&self, entity: Entity) -> Bounds {
        self.tracker.entries.get(&entity).map_or(Bounds::EMPTY, |entry| entry.body)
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
