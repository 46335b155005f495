//! Making blueprints from live entities.
//!
//! An entity in sight gets its blueprint renewed whenever it may look different. After a save is
//! loaded, an entity out of sight gets its marker back, from how the entity looks now.

use alloc::{collections::BTreeSet, vec::Vec};
use core::cell::OnceCell;

use bevy_camera::visibility::{RenderLayers, Visibility};
use bevy_ecs::{archetype::Archetype, entity::EntityHashSet, prelude::*};
use bevy_ecs::{query::QueryData, system::SystemParam, world::CommandQueue};
use bevy_sprite::{Anchor, Sprite};
use bevy_transform::components::GlobalTransform;

use super::blueprint::{BlueprintsInSight, MarkerBlueprint, MarkerKey, RecordedBlueprint};
use super::ghost_looks::GhostLooks;
use super::last_seen_marker::{LastSeenMarker, MarkerLifetime, Remains};
use super::snapshot::Snapshot;
use super::under_fog::{MarkerKind, UnderFog};
use crate::plugin::components::{Sighting, Spottable};
use crate::plugin::tracking::{MovedSpottables, Placement, TeamFogs, TrackedEntities, WorldSpace};

/// An entity that may leave a marker.
#[derive(QueryData)]
pub(super) struct Markable {
    entity: Entity,
    archetype: &'static Archetype,
    under_fog: &'static UnderFog,
    spottable: Ref<'static, Spottable>,
    placement: Placement,
    lifetime: Option<&'static MarkerLifetime>,
}

/// What can change a faint marker, apart from a move and a component that comes or goes. A child
/// always counts, since an ancestor may have been hidden.
type MayLookDifferent = Or<(
    Changed<UnderFog>,
    Changed<Spottable>,
    Changed<MarkerLifetime>,
    Changed<Visibility>,
    Changed<Sprite>,
    Changed<Anchor>,
    Changed<RenderLayers>,
    With<ChildOf>,
)>;

/// A blueprint that still lacks its snapshot, since taking one needs the whole world.
struct BlueprintRequest {
    marker: LastSeenMarker,
    kind: MarkerKind,
    transform: GlobalTransform,
    /// If the entity is in sight, the blueprint is kept for later. If not, its marker is spawned now.
    is_in_sight: bool,
}

pub(super) fn record_blueprints(
    mut commands: Commands,
    tracked: Res<TrackedEntities>,
    space: WorldSpace,
    mut in_sight: ResMut<BlueprintsInSight>,
    entities: Query<Markable>,
    changes: BlueprintChanges,
) {
    let leaves_marker = |item: MarkableItem| item.under_fog.marker_kind().is_some();
    in_sight.0.retain(|key, _| entities.get(key.entity).is_ok_and(leaves_marker));

    let check = BlueprintCheck {
        changes: &changes,
        in_sight: &in_sight,
        moved: OnceCell::new(),
        standing: OnceCell::new(),
    };
    let mut requests = Vec::new();
    for item in &entities {
        let Some(kind) = item.under_fog.marker_kind() else { continue };
        for sighting in item.spottable.sightings() {
            let needs_blueprint = if sighting.is_current {
                check.is_blueprint_stale(&item, sighting, kind)
            } else {
                check.is_marker_missing_after_load(&item, sighting)
            };
            if needs_blueprint {
                requests.extend(item.request(sighting, kind, &tracked, &space));
            }
        }
    }
    if !requests.is_empty() {
        commands.queue(move |world: &mut World| complete_blueprints(world, requests));
    }
}

#[derive(SystemParam)]
pub(super) struct BlueprintChanges<'w, 's> {
    fogs: Res<'w, TeamFogs>,
    moved: Res<'w, MovedSpottables>,
    may_look_different: Query<'w, 's, (), MayLookDifferent>,
    markers: Query<'w, 's, &'static LastSeenMarker>,
}

/// Decides which sightings need a new blueprint.
///
/// Most runs need neither the set of moved entities nor that of standing markers, so each is built on
/// first use.
struct BlueprintCheck<'a, 'w, 's> {
    changes: &'a BlueprintChanges<'w, 's>,
    in_sight: &'a BlueprintsInSight,
    moved: OnceCell<EntityHashSet>,
    standing: OnceCell<BTreeSet<MarkerKey>>,
}

impl BlueprintCheck<'_, '_, '_> {
    /// Whether an entity in sight may look different from its blueprint.
    fn is_blueprint_stale(
        &self,
        item: &MarkableItem,
        sighting: Sighting,
        kind: MarkerKind,
    ) -> bool {
        // No filter covers a ghost's children and added components. Its snapshot checks those itself.
        if kind == MarkerKind::Ghost || self.changes.may_look_different.contains(item.entity) {
            return true;
        }
        let key = MarkerKey { entity: item.entity, team: sighting.team };
        let Some(recorded) = self.in_sight.0.get(&key) else { return true };
        !recorded.blueprint.snapshot.has_archetype(item.archetype) || self.has_moved(item.entity)
    }

    /// Whether a past sighting has just been loaded, and should have a marker that it does not have.
    fn is_marker_missing_after_load(&self, item: &MarkableItem, sighting: Sighting) -> bool {
        let entry = self.changes.fogs.teams.get(&sighting.team);
        let is_fog_loaded =
            entry.is_some_and(|entry| entry.level.origin_at_last_update.is_whole_fog());
        let is_loaded = item.spottable.is_added() || is_fog_loaded;
        let key = MarkerKey { entity: item.entity, team: sighting.team };
        is_loaded && !sighting.is_outdated && !self.has_marker(key)
    }

    fn has_moved(&self, entity: Entity) -> bool {
        let collect = || self.changes.moved.0.iter().copied().collect();
        self.moved.get_or_init(collect).contains(&entity)
    }

    fn has_marker(&self, key: MarkerKey) -> bool {
        let collect = || self.changes.markers.iter().map(MarkerKey::of).collect();
        self.standing.get_or_init(collect).contains(&key)
    }
}

impl MarkableItem<'_, '_> {
    /// `None` if the entity is not tracked.
    fn request(
        &self,
        sighting: Sighting,
        kind: MarkerKind,
        tracked: &TrackedEntities,
        space: &WorldSpace,
    ) -> Option<BlueprintRequest> {
        let Sighting { team, tile, is_current, .. } = sighting;
        let record = tracked.get(self.entity)?;

        // The *anchor* is the tile of the entity that the marker puts on the sighting's tile. That is
        // the same tile, unless the entity has moved on since it was seen. Then it is the entity's own.
        let unwrapped = |tile| {
            let mut pairs = tracked.tiles_of(self.entity).zip(record.body);
            pairs.find(|&(wrapped, _)| wrapped == tile).map(|(_, unwrapped)| unwrapped)
        };
        let anchor = if unwrapped(tile).is_some() { tile } else { record.tile };
        // The body may reach past a seam, so its corners are measured from the unwrapped anchor.
        let anchor_in_body = unwrapped(anchor).unwrap_or(anchor);
        let corners = [record.body.min(), record.body.max() - 1];
        let remains = Remains {
            corners: corners.map(|corner| corner.saturating_sub(anchor_in_body)),
            time_left: self.lifetime.map(|lifetime| lifetime.0),
        };

        let shift = space.layout.centre_of(tile) - space.layout.centre_of(anchor);
        Some(BlueprintRequest {
            marker: LastSeenMarker {
                entity: self.entity,
                team,
                tile,
                has_looked_away: false,
                remains,
            },
            kind,
            transform: GlobalTransform::from_translation(shift) * space.drawn_at(&self.placement),
            is_in_sight: is_current,
        })
    }
}

fn complete_blueprints(world: &mut World, requests: Vec<BlueprintRequest>) {
    GhostLooks::add_materials(world);
    // Markers are spawned at the end, so that no observer of the game runs between two snapshots.
    let mut spawns = CommandQueue::default();
    for BlueprintRequest { marker, kind, transform, is_in_sight } in requests {
        let key = MarkerKey::of(&marker);
        let earlier = match world.resource::<BlueprintsInSight>().0.get(&key) {
            Some(recorded) if recorded.blueprint.kind == kind => Some(&recorded.blueprint.snapshot),
            _ => None,
        };
        let snapshot = Snapshot::take(world, marker.entity, kind, earlier);
        let blueprint = MarkerBlueprint { marker, kind, transform, snapshot };

        let fogs = world.resource::<TeamFogs>();
        if is_in_sight {
            let level = fogs.level_stamp(marker.team).unwrap_or_default();
            let recorded = RecordedBlueprint { level, blueprint };
            world.resource_mut::<BlueprintsInSight>().0.insert(key, recorded);
        } else {
            let tracked = world.resource::<TrackedEntities>();
            blueprint.try_spawn(&mut Commands::new(&mut spawns, world), tracked, fogs);
        }
    }
    spawns.apply(world);
}
