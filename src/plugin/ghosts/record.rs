//! Making blueprints from live entities.
//!
//! An entity in sight gets its blueprint renewed whenever it may look different. After a save is
//! loaded, an entity out of sight gets its marker back, from how the entity looks now.

use alloc::{sync::Arc, vec::Vec};

use bevy_ecs::{prelude::*, system::SystemState};

use super::blueprint::MarkerBlueprint;
use super::copy::{LooksCopy, is_hidden_by_the_game};
use super::ghost_looks::GhostLooks;
use super::last_seen_marker::MarkerLifetime;
use super::remembered_looks::{RememberedLooks, may_show};
use super::under_fog::UnderFog;
use super::watch::{changed_entities, watch};
use crate::perception::Team;
use crate::plugin::components::KnownId;
use crate::plugin::knowledge::{EntityKnowledge, KnowledgeChanges};
use crate::plugin::tracking::{MovedSpottables, Placement, TrackedEntities, WorldSpace};

type Placements = (WorldSpace<'static, 'static>, Query<'static, 'static, Placement>);

/// Makes blueprints. Each needs the whole world, so the systems here do their work in a command.
struct Recorder {
    placements: SystemState<Placements>,
}

impl Recorder {
    fn new(world: &mut World) -> Self {
        GhostLooks::add_registered(world);
        Self { placements: SystemState::new(world) }
    }

    /// `None` if the entity leaves no marker, or is not tracked.
    fn blueprint(&mut self, world: &World, entity: Entity) -> Option<MarkerBlueprint> {
        let kind = world.get::<UnderFog>(entity)?.marker_kind()?;
        let body = world.resource::<TrackedEntities>().get(entity)?.body;
        let (space, placements) = self.placements.get(world).ok()?;
        let transform = space.drawn_at(&placements.get(entity).ok()?);
        (!is_hidden_by_the_game(world, entity)).then(|| MarkerBlueprint {
            kind,
            transform,
            body,
            lifetime: world.get::<MarkerLifetime>(entity).map(|lifetime| lifetime.0),
            copy: Some(LooksCopy::take(world, entity, kind)),
        })
    }
}

/// Gives looks to the past sightings that have just been loaded.
pub(super) fn record_loaded(mut commands: Commands, mut changes: ResMut<KnowledgeChanges>) {
    if changes.attached.is_empty() {
        return;
    }
    let attached = core::mem::take(&mut changes.attached);
    commands.queue(move |world: &mut World| {
        let mut recorder = Recorder::new(world);
        attached
            .iter()
            .for_each(|(id, loaded)| give_present_looks(world, &mut recorder, *id, loaded));
    });
}

/// Only the sightings of the `loaded` teams can get a marker that they did not have.
fn give_present_looks(world: &mut World, recorder: &mut Recorder, id: KnownId, loaded: &[Team]) {
    let Some(record) = world.resource::<EntityKnowledge>().get(id).cloned() else { return };
    let Some(entity) = record.present() else { return };
    for last in record.sightings.iter().filter(may_show) {
        let saved =
            world.resource::<RememberedLooks>().at(id, last.seen_at).map(|looks| &looks.blueprint);
        let blueprint = match saved {
            Some(saved) if saved.copy.is_some() => continue,
            Some(saved) => MarkerBlueprint {
                copy: Some(LooksCopy::take(world, entity, saved.kind)),
                ..**saved
            },
            None if !loaded.contains(&last.team) => continue,
            None => match recorder.blueprint(world, entity) {
                Some(blueprint) => blueprint,
                None => continue,
            },
        };
        world.resource_mut::<RememberedLooks>().remember(id, last.seen_at, Arc::new(blueprint));
    }
}

/// Renews the blueprints of the entities in sight that may look different.
pub(super) fn record_seen(
    mut commands: Commands,
    knowledge: Res<EntityKnowledge>,
    changes: Res<KnowledgeChanges>,
    moved: Res<MovedSpottables>,
    looks: Res<RememberedLooks>,
    rules: Query<&UnderFog>,
) {
    let leaves_marker =
        |entity: &Entity| rules.get(*entity).is_ok_and(|rule| rule.marker_kind().is_some());
    let new_in_sight = changes.changed.iter().filter(|id| !looks.in_sight.contains_key(*id));
    let new_in_sight = new_in_sight.filter_map(|&id| knowledge.get(id)?.present());
    let mut entities =
        Vec::from_iter(new_in_sight.chain(moved.0.iter().copied()).filter(leaves_marker));

    commands.queue(move |world: &mut World| {
        changed_entities(world, &mut entities);
        entities.sort_unstable();
        entities.dedup();
        let mut recorder = None;
        for entity in entities {
            let knowledge = world.resource::<EntityKnowledge>();
            let Some(id) = knowledge.id_of(entity) else { continue };
            if !knowledge
                .get(id)
                .is_some_and(|record| record.sightings.iter().any(|last| last.is_in_sight()))
            {
                continue;
            }
            let blueprint =
                recorder.get_or_insert_with(|| Recorder::new(world)).blueprint(world, entity);
            watch(world, entity);
            let in_sight = &mut world.resource_mut::<RememberedLooks>().into_inner().in_sight;
            match blueprint {
                Some(blueprint) => in_sight.insert(id, Arc::new(blueprint)),
                None => in_sight.remove(&id),
            };
        }
    });
}
