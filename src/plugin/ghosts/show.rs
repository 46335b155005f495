//! Spawning and despawning markers, so that they are those of what the teams know.

use alloc::{sync::Arc, vec::Vec};

use bevy_camera::visibility::Visibility;
use bevy_ecs::{entity_disabling::Disabled, prelude::*, system::SystemParam};
use bevy_platform::collections::HashMap;

use super::blueprint::MarkerBlueprint;
use super::last_seen_marker::{Ageing, LastSeenMarker, MarkerOf};
use super::remembered_looks::{PastLooks, RememberedLooks};
use crate::map::Bounds;
use crate::perception::{Belief, Team};
use crate::plugin::components::KnownId;
use crate::plugin::fog_entity::retire;
use crate::plugin::knowledge::{EntityKnowledge, KnowledgeChanges, KnownEntity};
use crate::plugin::layout::GridLayout;

/// The markers that are in the world. A team has at most one for each record.
#[derive(Resource, Default)]
pub(super) struct StandingMarkers(HashMap<KnownId, Vec<StandingMarker>>);

pub(super) struct StandingMarker {
    pub marker: Entity,
    pub team: Team,
    pub body: Bounds,
    pub blueprint: Arc<MarkerBlueprint>,
}

impl StandingMarkers {
    pub fn ids(&self) -> impl Iterator<Item = KnownId> {
        self.0.keys().copied()
    }

    pub fn add(&mut self, id: KnownId, marker: StandingMarker) {
        self.0.entry(id).or_default().push(marker);
    }

    /// Returns whether it was listed.
    pub fn remove(&mut self, id: KnownId, marker: Entity) -> bool {
        let Some(markers) = self.0.get_mut(&id) else { return false };
        markers.extract_if(.., |standing| standing.marker == marker).count() > 0
    }
}

#[derive(SystemParam)]
pub(super) struct MarkerSpawner<'w, 's> {
    commands: Commands<'w, 's>,
    layout: Res<'w, GridLayout>,
    standing: ResMut<'w, StandingMarkers>,
    markers: Query<'w, 's, &'static mut LastSeenMarker, Allow<Disabled>>,
}

pub(super) fn show_markers(
    knowledge: Res<EntityKnowledge>,
    changes: Res<KnowledgeChanges>,
    mut looks: ResMut<RememberedLooks>,
    mut spawner: MarkerSpawner,
) {
    for &id in &changes.changed {
        let record = knowledge.get(id);
        looks.follow(id, record, knowledge.now);
        spawner.show(id, record, &looks);
    }
}

impl MarkerSpawner<'_, '_> {
    fn show(&mut self, id: KnownId, record: Option<&KnownEntity>, looks: &RememberedLooks) {
        let mut unwanted = self.standing.0.remove(&id).unwrap_or_default();
        for (entity, sighting) in record
            .iter()
            .flat_map(|record| record.sightings.iter().map(|last| (record.entity, last)))
        {
            let Some(past) = looks.shown_for(id, &sighting) else { continue };
            let component = LastSeenMarker::new(entity, &sighting, looks.time_left(past.ends_at));
            let is_right = |standing: &StandingMarker| {
                (standing.team, standing.body) == (sighting.team, sighting.body)
                    && Arc::ptr_eq(&standing.blueprint, &past.blueprint)
            };
            let standing = match unwanted.iter().position(is_right) {
                Some(index) => self.keep(unwanted.swap_remove(index), component),
                None => self.spawn(id, &sighting, past, component),
            };
            self.standing.add(id, standing);
        }
        for StandingMarker { marker, .. } in unwanted {
            remove_marker(&mut self.commands, marker);
        }
    }

    fn keep(&mut self, standing: StandingMarker, component: LastSeenMarker) -> StandingMarker {
        if let Ok(mut own) = self.markers.get_mut(standing.marker) {
            own.set_if_neq(component);
        }
        standing
    }

    fn spawn(
        &mut self,
        id: KnownId,
        sighting: &Belief,
        looks: &PastLooks,
        component: LastSeenMarker,
    ) -> StandingMarker {
        let marker = self.commands.spawn(MarkerOf(id)).id();
        let transform = looks.blueprint.transform_at(sighting.body, &self.layout);
        let blueprint = looks.blueprint.clone();
        self.commands.queue(move |world: &mut World| {
            blueprint.build(world, marker, transform);
            let mut marker = world.entity_mut(marker);
            if component.time_left().is_some() {
                marker.insert(Ageing);
            }
            // This comes last, so that a game that observes it finds the looks in place.
            marker.insert(component);
        });
        StandingMarker {
            marker,
            team: sighting.team,
            body: sighting.body,
            blueprint: looks.blueprint.clone(),
        }
    }
}

pub(super) fn remove_marker(commands: &mut Commands, marker: Entity) {
    // It is despawned only in the next frame, and must not show in this one.
    commands.entity(marker).try_insert(Visibility::Hidden);
    retire::<LastSeenMarker>(commands, marker);
}
