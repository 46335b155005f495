//! The system that updates what each team has seen of each entity.

use alloc::vec::Vec;
use core::mem;

use bevy_ecs::{entity_disabling::Disabled, prelude::*, system::SystemParam};
use glam::IVec2;

use super::messages::{EntityLost, EntitySpotted, SpottingMessages};
use super::spotter::Spotter;
use crate::fog::FogState;
use crate::map::TileMap;
use crate::plugin::components::{Cloaked, Sighting, Spottable};
use crate::plugin::team::Team;
use crate::plugin::tracking::{
    CurrentLevel, Detectors, MapWithBlockers, MovedSpottables, TeamFogs, TrackedEntities,
};

#[derive(SystemParam)]
pub(crate) struct SpottableEntities<'w, 's> {
    all: Query<'w, 's, (Entity, &'static mut Spottable), Allow<Disabled>>,
    cloaked: Query<'w, 's, Entity, (With<Cloaked>, With<Spottable>)>,
    moved: Res<'w, MovedSpottables>,
}

/// A *building* is a large entity that is seen in an opaque tile.
struct SeenBuilding {
    team: Team,
    entity: Entity,
}

pub(crate) fn spot_entities(
    tracked: Res<TrackedEntities>,
    mut detectors: ResMut<Detectors>,
    mut level: ResMut<CurrentLevel>,
    mut fogs: ResMut<TeamFogs>,
    map: MapWithBlockers,
    mut spottables: SpottableEntities,
    messages: SpottingMessages,
) {
    let is_new_level = mem::take(&mut level.needs_spotting);
    let needs_all = is_new_level || fogs.is_changed() || !fogs.new_allies.is_empty();
    // A detector can come in sight of a tile that was visible already, which changes no fog.
    let needs_cloaked = mem::take(&mut detectors.has_changed) || fogs.have_views_changed;

    let mut pass = SpottingPass {
        spotter: Spotter { tracked: &tracked, detectors: &detectors, fogs: &fogs },
        map,
        messages,
        buildings: Vec::new(),
    };
    if needs_all {
        for (entity, spottable) in &mut spottables.all {
            pass.update_entity(entity, spottable);
        }
    } else {
        let mut update = |entity| {
            if let Ok((_, spottable)) = spottables.all.get_mut(entity) {
                pass.update_entity(entity, spottable);
            }
        };
        spottables.moved.0.iter().copied().for_each(&mut update);
        if needs_cloaked {
            spottables.cloaked.iter().for_each(update);
        }
    }

    // No ray reaches the middle of a building, which would otherwise stay a black hole.
    for SeenBuilding { team, entity } in pass.buildings {
        if tracked.tiles_of(entity).any(|tile| fogs.state(team, tile) == FogState::Unseen) {
            fogs.fog_mut(team).reveal_tiles(tracked.tiles_of(entity));
        }
    }
}

/// One run of [`spot_entities`].
struct SpottingPass<'a, 'm, 'w, 's> {
    spotter: Spotter<'a>,
    map: MapWithBlockers<'m>,
    messages: SpottingMessages<'w, 's>,
    buildings: Vec<SeenBuilding>,
}

impl SpottingPass<'_, '_, '_, '_> {
    fn update_entity(&mut self, entity: Entity, mut spottable: Mut<Spottable>) {
        let fogs = self.spotter.fogs;
        if !fogs.new_allies.is_empty() {
            spottable.share_with(&fogs.new_allies);
        }
        // A team can have a sighting but no fog, as after loading a save. That sighting has to go.
        let teams = spottable.sightings().map(|sighting| sighting.team);
        let teams_without_fog: Vec<Team> = teams.filter(|&team| fogs.get(team).is_none()).collect();
        for &team in fogs.teams.keys().chain(&teams_without_fog) {
            self.update_sighting(entity, &mut spottable, team);
        }
    }

    /// This takes the `Mut`, so that the component counts as changed only if the sighting did change.
    fn update_sighting(&mut self, entity: Entity, spottable: &mut Mut<Spottable>, team: Team) {
        let before = spottable.sighting(team);
        let seen_before = before.filter(|last| last.is_current).map(|last| last.tile);
        let seen_now = self.spotter.seen_tile(team, entity);

        let is_known = |tile| self.spotter.fogs.state(team, tile) != FogState::Unseen;
        let after = match seen_now {
            Some(tile) => Some(Sighting::current(team, tile)),
            None => before.and_then(Sighting::out_of_sight).filter(|last| is_known(last.tile)),
        };
        if after != before {
            spottable.set_sighting(team, after);
        }
        match (seen_before, seen_now) {
            (None, Some(tile)) => self.messages.send_spotted(EntitySpotted { entity, team, tile }),
            (Some(tile), None) => self.messages.send_lost(EntityLost { entity, team, tile }),
            _ => {}
        }
        if seen_now.is_some_and(|tile| self.is_building(entity, tile)) {
            self.buildings.push(SeenBuilding { team, entity });
        }
    }

    fn is_building(&self, entity: Entity, seen_tile: IVec2) -> bool {
        let is_large =
            self.spotter.tracked.get(entity).is_some_and(|record| record.body.area() > 1);
        if !is_large {
            return false;
        }
        let Some(map) = self.map.get() else { return false };
        map.bounds().contains(seen_tile) && map.is_opaque(seen_tile)
    }
}

/// Every team that sees an entity loses it when its `Spottable` is removed or replaced.
pub(super) fn on_spottable_discarded(
    event: On<Discard<Spottable>>,
    spottables: Query<&Spottable, Allow<Disabled>>,
    mut messages: SpottingMessages,
) {
    let entity = event.entity;
    let Ok(spottable) = spottables.get(entity) else { return };
    for Sighting { team, tile, is_current, .. } in spottable.sightings() {
        if is_current {
            messages.send_lost(EntityLost { entity, team, tile });
        }
    }
}
