//! Which teams see which entities.

use alloc::vec::Vec;

use bevy_ecs::prelude::*;
use bevy_reflect::{Reflect, std_traits::ReflectDefault};
use glam::IVec2;

use super::fogs::{Edit, TeamFogs};
use super::{Team, tracking::Tracker};
use crate::{Bounds, FogState};

/// Has the plugin note which teams see an entity, and send [`EntitySpotted`] and [`EntityLost`].
#[derive(Component, Clone, Debug, Default, PartialEq, Eq, Reflect)]
#[reflect(Component, Clone, Debug, Default, PartialEq)]
pub struct Spottable {
    sightings: Vec<Sighting>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Reflect)]
struct Sighting {
    team: Team,
    tile: IVec2,
    is_current: bool,
}

impl Spottable {
    /// Whether `team` sees any tile of the entity.
    #[must_use]
    pub fn is_seen_by(&self, team: Team) -> bool {
        self.sighting(team).is_some_and(|sighting| sighting.is_current)
    }

    /// The tile in which `team` sees the entity, or last saw it. `None` if it never did, or has
    /// forgotten that tile.
    #[must_use]
    pub fn last_seen_by(&self, team: Team) -> Option<IVec2> {
        self.sighting(team).map(|sighting| sighting.tile)
    }

    fn sighting(&self, team: Team) -> Option<Sighting> {
        self.sightings.iter().copied().find(|sighting| sighting.team == team)
    }
}

/// A [`Spottable`] entity has come into a team's view.
#[derive(Message, Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EntitySpotted {
    /// The entity.
    pub entity: Entity,
    /// The team that sees it.
    pub team: Team,
    /// A tile in which it is seen.
    pub tile: IVec2,
}

/// A [`Spottable`] entity has left a team's view, or was despawned in it.
#[derive(Message, Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EntityLost {
    /// The entity.
    pub entity: Entity,
    /// The team that saw it.
    pub team: Team,
    /// The tile in which it was last seen.
    pub tile: IVec2,
}

pub(super) fn spot(
    tracker: Res<Tracker>,
    fogs: Res<TeamFogs>,
    mut spottables: Query<(Entity, &mut Spottable)>,
    mut spotted: MessageWriter<EntitySpotted>,
    mut lost: MessageWriter<EntityLost>,
) {
    let mut look = |(entity, mut spottable): (Entity, Mut<Spottable>)| {
        let body = tracker.entries.get(&entity).map_or(Bounds::EMPTY, |entry| entry.body);
        for (&team, entry) in &fogs.teams {
            let find = |state| body.tiles().find(|&tile| entry.fog.state(tile) == state);
            let before = spottable.sighting(team);
            let current = find(FogState::Visible);
            let remembered = || {
                before
                    .map(|sighting| sighting.tile)
                    .filter(|&tile| entry.fog.state(tile) != FogState::Unseen)
            };
            let restored = || find(FogState::Explored).filter(|_| entry.applied == Edit::Replaced);
            let tile = current.or_else(remembered).or_else(restored);
            let after = tile.map(|tile| Sighting { team, tile, is_current: current.is_some() });
            if after == before {
                continue;
            }
            spottable.sightings.retain(|sighting| sighting.team != team);
            spottable.sightings.extend(after);
            match (before.filter(|sighting| sighting.is_current), current) {
                (None, Some(tile)) => _ = spotted.write(EntitySpotted { entity, team, tile }),
                (Some(Sighting { tile, .. }), None) => {
                    _ = lost.write(EntityLost { entity, team, tile })
                }
                _ => {}
            }
        }
    };
    if fogs.is_changed() {
        spottables.iter_mut().for_each(look);
    } else {
        for &entity in &tracker.moved_spottables {
            spottables.get_mut(entity).into_iter().for_each(&mut look);
        }
    }
}

pub(super) fn lose_removed(
    removed: On<Remove<Spottable>>,
    spottables: Query<&Spottable>,
    mut lost: MessageWriter<EntityLost>,
) {
    let entity = removed.entity;
    let sightings = spottables.get(entity).into_iter().flat_map(|spottable| &spottable.sightings);
    let current = sightings.filter(|sighting| sighting.is_current);
    lost.write_batch(current.map(|&Sighting { team, tile, .. }| EntityLost { entity, team, tile }));
}
