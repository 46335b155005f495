//! Leaving markers: where a team has lost an entity, and where a new ally has a marker.

use alloc::{collections::BTreeSet, vec::Vec};

use bevy_ecs::{entity_disabling::Disabled, prelude::*, system::SystemParam};

use super::blueprint::{BlueprintsInSight, MarkerBlueprint, MarkerKey};
use super::expire::outdate_sighting;
use super::last_seen_marker::LastSeenMarker;
use crate::plugin::alliances::NewAlly;
use crate::plugin::components::Spottable;
use crate::plugin::tracking::{TeamFogs, TrackedEntities};

pub(super) fn leave_markers(
    mut spawner: MarkerSpawner,
    mut in_sight: ResMut<BlueprintsInSight>,
    markers: Query<(&LastSeenMarker, &MarkerBlueprint)>,
) {
    let lost = spawner.take_lost(&mut in_sight);
    let mut standing: Vec<_> = lost.into_iter().filter_map(|lost| spawner.spawn(lost)).collect();
    if spawner.fogs.new_allies.is_empty() {
        return;
    }
    // A marker has aged since it was spawned, so it counts as it is now and not as in its blueprint.
    for (&marker, blueprint) in &markers {
        standing.push(MarkerBlueprint { marker, ..blueprint.clone() });
    }
    spawner.copy_to_new_allies(&standing);
}

#[derive(SystemParam)]
pub(super) struct MarkerSpawner<'w, 's> {
    commands: Commands<'w, 's>,
    tracked: Res<'w, TrackedEntities>,
    fogs: Res<'w, TeamFogs>,
    spottables: Query<'w, 's, &'static mut Spottable, Allow<Disabled>>,
}

impl MarkerSpawner<'_, '_> {
    fn is_seen(&self, MarkerKey { entity, team }: MarkerKey) -> bool {
        self.spottables.get(entity).is_ok_and(|spottable| spottable.is_seen_by(team))
    }

    /// Takes out the blueprints of the entities that are no longer seen. Those from an earlier level
    /// are dropped.
    fn take_lost(&self, in_sight: &mut BlueprintsInSight) -> Vec<MarkerBlueprint> {
        let mut lost = Vec::new();
        in_sight.0.retain(|&key, recorded| {
            if Some(recorded.level) != self.fogs.level_stamp(key.team) {
                return false;
            }
            if self.is_seen(key) {
                return true;
            }
            // An entity that was despawned or disabled in plain view has not slipped out of sight.
            // Setting the flag keeps it from leaving a marker on a visible tile.
            let mut blueprint = recorded.blueprint.clone();
            blueprint.marker.has_looked_away = self.tracked.get(key.entity).is_none();
            lost.push(blueprint);
            false
        });
        lost
    }

    /// Returns the blueprint of the marker if one was spawned.
    fn spawn(&mut self, blueprint: MarkerBlueprint) -> Option<MarkerBlueprint> {
        let key = MarkerKey::of(&blueprint.marker);
        if self.is_seen(key) {
            return None;
        }
        let spawned = blueprint.try_spawn(&mut self.commands, &self.tracked, &self.fogs);
        if spawned.is_none() {
            outdate_sighting(&mut self.spottables, key.entity, key.team);
        }
        spawned
    }

    /// Gives each team those `standing` markers of its new allies that it lacks.
    fn copy_to_new_allies(&mut self, standing: &[MarkerBlueprint]) {
        let mut known: BTreeSet<_> =
            standing.iter().map(|blueprint| MarkerIdentity::of(&blueprint.marker)).collect();
        for NewAlly { team, ally } in self.fogs.new_allies.clone() {
            for blueprint in standing.iter().filter(|blueprint| blueprint.marker.team == ally) {
                let marker = LastSeenMarker { team, ..blueprint.marker };
                let identity = MarkerIdentity::of(&marker);
                if known.contains(&identity) {
                    continue;
                }
                if self.spawn(MarkerBlueprint { marker, ..blueprint.clone() }).is_some() {
                    known.insert(identity);
                }
            }
        }
    }
}

/// Tells whether two markers stand for the same thing.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct MarkerIdentity {
    key: MarkerKey,
    /// Markers from a save all have the placeholder entity, so their tiles tell them apart.
    tile_if_saved: Option<[i32; 2]>,
}

impl MarkerIdentity {
    fn of(marker: &LastSeenMarker) -> Self {
        let is_saved = marker.entity == Entity::PLACEHOLDER;
        Self {
            key: MarkerKey::of(marker),
            tile_if_saved: is_saved.then_some(marker.tile.to_array()),
        }
    }
}
