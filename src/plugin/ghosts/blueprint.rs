//! All that is needed to spawn a marker, and spawning it.

use alloc::collections::BTreeMap;

use bevy_camera::visibility::Visibility;
use bevy_color::Alpha;
use bevy_ecs::prelude::*;
use bevy_sprite::Sprite;
use bevy_transform::components::{GlobalTransform, Transform};

use super::ghost_looks::GhostLooks;
use super::last_seen_marker::{LastSeenMarker, MarkerLevel};
use super::snapshot::Snapshot;
use super::under_fog::MarkerKind;
use crate::fog::FogState;
use crate::plugin::fog_entity::fog_entity;
use crate::plugin::team::Team;
use crate::plugin::tracking::{TeamFogs, TrackedEntities};
use crate::stamp::Stamp;

/// How a team saw an entity. It stays on the marker as a component, for new allies to copy.
#[derive(Component, Clone)]
pub(super) struct MarkerBlueprint {
    pub marker: LastSeenMarker,
    pub kind: MarkerKind,
    pub transform: GlobalTransform,
    pub snapshot: Snapshot,
}

/// The blueprints of the entities that teams see now.
#[derive(Resource, Default)]
pub(super) struct BlueprintsInSight(pub BTreeMap<MarkerKey, RecordedBlueprint>);

/// A team has at most one marker of an entity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct MarkerKey {
    pub entity: Entity,
    pub team: Team,
}

pub(super) struct RecordedBlueprint {
    /// The stamp of the level in which the entity was seen.
    pub level: Stamp,
    pub blueprint: MarkerBlueprint,
}

impl MarkerKey {
    pub fn of(marker: &LastSeenMarker) -> Self {
        Self { entity: marker.entity, team: marker.team }
    }
}

impl MarkerBlueprint {
    /// Gives a marker that the game has spawned a blueprint, made from the marker's own looks.
    pub fn attach_to(world: &mut World, entity: Entity) {
        GhostLooks::add_materials(world);
        let Some(&marker) = world.get::<LastSeenMarker>(entity) else { return };
        let Some(&transform) = world.get::<Transform>(entity) else { return };
        let kind = MarkerKind::Ghost;
        let snapshot = Snapshot::take(world, entity, kind, None);
        world.entity_mut(entity).insert(Self {
            marker,
            kind,
            transform: transform.into(),
            snapshot,
        });
    }

    /// Spawns the marker unless its team should not have one, and returns its blueprint if it did.
    pub fn try_spawn(
        mut self,
        commands: &mut Commands,
        tracked: &TrackedEntities,
        fogs: &TeamFogs,
    ) -> Option<Self> {
        let state = self.marker.fog_state(tracked, fogs);
        let is_wanted = match state {
            FogState::Unseen => false,
            FogState::Explored => true,
            // The team can see that the entity is not there, so a ghost would be a lie. A faint marker
            // still shows where the entity slipped out of sight.
            FogState::Visible => self.kind == MarkerKind::Faint && !self.marker.has_looked_away,
        };
        if !is_wanted || self.snapshot.is_hidden {
            return None;
        }
        self.marker.has_looked_away = state == FogState::Explored;
        let level = fogs.level_stamp(self.marker.team).unwrap_or_default();
        let blueprint = self.clone();
        commands.queue(move |world: &mut World| blueprint.spawn(world, level));
        Some(self)
    }

    fn spawn(self, world: &mut World, level: Stamp) {
        let name = match self.kind {
            MarkerKind::Faint => "Last seen marker",
            MarkerKind::Ghost => "Ghost",
        };
        let placed = (self.transform.compute_transform(), self.transform, Visibility::Inherited);
        let root = world.spawn((fog_entity(name), MarkerLevel(level), placed)).id();
        self.snapshot.apply(world, root, self.transform);
        if self.kind == MarkerKind::Faint
            && let Some(mut sprite) = world.get_mut::<Sprite>(root)
        {
            sprite.color = sprite.color.with_alpha(sprite.color.alpha() / 2.0);
        }
        // The marker comes last, so that a game that observes it finds its looks in place.
        world.entity_mut(root).insert((self.marker, self));
    }
}
