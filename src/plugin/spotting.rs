//! Which teams see which entities.

use alloc::vec::Vec;

use bevy_ecs::{entity_disabling::Disabled, prelude::*};
use glam::IVec2;

use super::level::LevelMap;
use super::spottable::{EntityLost, EntitySpotted, Sighting, Spottable};
use super::{Cloaked, SightMap, Team, TeamFogs, tracking::Tracker};
use crate::fog::FogState;
use crate::map::TileMap;

/// A tile in which a team sees an entity.
pub(super) fn seen_tile(
    tracker: &Tracker,
    fogs: &TeamFogs,
    team: Team,
    entity: Entity,
) -> Option<IVec2> {
    let entry = tracker.entries.get(&entity)?;
    let is_hiding = entry.is_cloaked
        && entry.viewer.is_none_or(|(own, _)| !fogs.alliances.are_allied(team, own));
    let is_detected = |tile| {
        let sides = fogs
            .alliances
            .allies_of(team)
            .chain([team])
            .filter_map(|side| Some((side, fogs.get(side)?)));
        sides.into_iter().any(|(side, fog)| {
            fog.viewers_seeing(tile).any(|id| tracker.detectors.contains(&(side, id)))
        })
    };
    tracker.tiles_in(entry.body).find(|&tile| {
        fogs.state(team, tile) == FogState::Visible
            && (!is_hiding || (!tracker.detectors.is_empty() && is_detected(tile)))
    })
}

/// Sends news both as messages and to observers.
#[derive(bevy_ecs::system::SystemParam)]
pub(super) struct News<'w, 's> {
    spotted: MessageWriter<'w, EntitySpotted>,
    lost: MessageWriter<'w, EntityLost>,
    commands: Commands<'w, 's>,
}

impl News<'_, '_> {
    fn tell(&mut self, entity: Entity, team: Team, before: Option<IVec2>, now: Option<IVec2>) {
        match (before, now) {
            (None, Some(tile)) => {
                self.spotted.write(EntitySpotted { entity, team, tile });
                self.commands.trigger(EntitySpotted { entity, team, tile });
            }
            (Some(tile), None) => {
                self.lost.write(EntityLost { entity, team, tile });
                self.commands.trigger(EntityLost { entity, team, tile });
            }
            _ => {}
        }
    }
}

pub(super) fn spot(
    (mut tracker, mut level): (ResMut<Tracker>, ResMut<LevelMap>),
    (mut fogs, map): (ResMut<TeamFogs>, Option<Res<SightMap>>),
    mut spottables: Query<(Entity, &mut Spottable), Allow<Disabled>>,
    cloaked: Query<Entity, (With<Cloaked>, With<Spottable>)>,
    mut news: News,
) {
    let may_detect = core::mem::take(&mut tracker.are_detectors_new) || fogs.has_looked;
    let needs_all =
        core::mem::take(&mut level.is_unspotted) | fogs.is_changed() | !fogs.new_allies.is_empty();
    let is_building = |entity: Entity, tile: IVec2| {
        tracker.entries.get(&entity).is_some_and(|entry| entry.body.area() > 1)
            && map.as_ref().is_some_and(|map| {
                map.bounds().contains(tile) && map.with_blockers(&tracker.blockers).is_opaque(tile)
            })
    };
    let mut buildings = Vec::new();
    let mut look = |(entity, mut spottable): (Entity, Mut<Spottable>)| {
        if !fogs.new_allies.is_empty() {
            spottable.share(&fogs.new_allies);
        }
        let knowing = spottable.sightings().map(|sighting| sighting.team);
        let without_fog: Vec<Team> = knowing.filter(|&team| fogs.get(team).is_none()).collect();
        for &team in fogs.teams.keys().chain(&without_fog) {
            let (before, current) =
                (spottable.sighting(team), seen_tile(&tracker, &fogs, team, entity));
            let after = match current {
                Some(tile) => Some(Sighting { team, tile, is_current: true, is_outdated: false }),
                None => before
                    .and_then(Sighting::lost)
                    .filter(|last| fogs.state(team, last.tile) != FogState::Unseen),
            };
            if after != before {
                spottable.set_sighting(team, after);
                news.tell(
                    entity,
                    team,
                    before.filter(|last| last.is_current).map(|last| last.tile),
                    current,
                );
            }
            if current.is_some_and(|tile| is_building(entity, tile)) {
                buildings.push((team, entity));
            }
        }
    };
    if needs_all {
        spottables.iter_mut().for_each(look);
    } else {
        for entity in
            tracker.moved_spottables.iter().copied().chain(cloaked.iter().filter(|_| may_detect))
        {
            spottables.get_mut(entity).into_iter().for_each(&mut look);
        }
    }
    // No ray reaches the middle of a building, which would stay a black hole.
    for (team, entity) in buildings {
        if tracker.tiles_of(entity).any(|tile| fogs.state(team, tile) == FogState::Unseen) {
            fogs.fog_mut(team).reveal_tiles(tracker.tiles_of(entity));
        }
    }
}

pub(super) fn lose_removed(
    removed: On<Discard<Spottable>>,
    spottables: Query<&Spottable, Allow<Disabled>>,
    mut news: News,
) {
    let sightings = spottables.get(removed.entity).into_iter().flat_map(Spottable::sightings);
    for Sighting { team, tile, .. } in sightings.filter(|sighting| sighting.is_current) {
        news.tell(removed.entity, team, Some(tile), None);
    }
}
