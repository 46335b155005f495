//! The system that keeps actors in step with their entities.

use core::mem;

use bevy_ecs::entity::EntityHashSet;
use bevy_ecs::{entity_disabling::Disabled, prelude::*, system::SystemParam};
use bevy_transform::components::{GlobalTransform, Transform};

use super::dirty::DirtyEntities;
use super::level::FogOrigin;
use super::locate::{Trackable, TrackableItem};
use super::placement::WorldSpace;
use super::resources::MovedSpottables;
use super::sight_map::SightMap;
use super::team_fogs::TeamFogs;
use super::tracked::{EntityRecord, TrackedEntities};
use crate::plugin::components::{
    Altitude, Cloaked, ConeFollowsRotation, DarkRadius, Detector, Footprint, LightSource, OwnedBy,
    RevealedTo, SightBlocker, Spottable, TilePosition, Viewer,
};
use crate::plugin::warn_once::WarnOnce;
use crate::stamp::Stamp;

type TakesPart = Or<(With<Viewer>, With<SightBlocker>, With<Spottable>, With<LightSource>)>;

type HasMoved = Or<(Changed<TilePosition>, Changed<Transform>, Changed<ChildOf>)>;

type HasChanged = Or<(
    HasMoved,
    Changed<GlobalTransform>,
    Changed<Footprint>,
    Changed<Viewer>,
    Changed<DarkRadius>,
    Changed<LightSource>,
    Added<ConeFollowsRotation>,
    Added<SightBlocker>,
    Added<Cloaked>,
    Added<Detector>,
    Or<(Changed<Altitude>, Changed<OwnedBy>, Changed<RevealedTo>)>,
)>;

#[derive(SystemParam)]
pub(super) struct TrackingQueries<'w, 's> {
    all: Query<'w, 's, Trackable, TakesPart>,
    changed: Query<'w, 's, Trackable, (TakesPart, HasChanged)>,
    children: Query<'w, 's, &'static Children, Allow<Disabled>>,
    children_of_moved: Query<'w, 's, &'static Children, (HasMoved, Allow<Disabled>)>,
}

pub(super) fn track_entities(
    mut writer: RecordWriter,
    mut dirty: ResMut<DirtyEntities>,
    mut fogs: ResMut<TeamFogs>,
    map: Option<Res<SightMap>>,
    space: WorldSpace,
    queries: TrackingQueries,
) {
    // Moving a viewer changes no tile until the fogs are updated.
    let fogs = fogs.bypass_change_detection();
    writer.moved.0.clear();

    let mut needs_all = space.layout.is_changed();
    if mem::take(&mut writer.tracked.is_out_of_step) {
        dirty
            .0
            .extend(writer.tracked.records.keys().filter(|&&entity| !queries.all.contains(entity)));
        needs_all = true;
    }
    if !writer.tracked.is_tracking_for(fogs) {
        writer.take_over_fogs(fogs);
        needs_all = true;
    }
    if let Some(map) = &map
        && map.tiling() != writer.tracked.tiling
    {
        writer.tracked.tiling = map.tiling();
        needs_all = true;
    }

    // An entity moves with its ancestors, which its own change ticks do not show.
    dirty.0.extend(queries.children_of_moved.iter().flatten());
    let mut visited_parents = EntityHashSet::new();
    while let Some(entity) = dirty.0.pop() {
        if let Ok(children) = queries.children.get(entity)
            && visited_parents.insert(entity)
        {
            dirty.0.extend(children);
        }
        match queries.all.get(entity) {
            Ok(item) => writer.track(&item, &space, fogs),
            Err(_) => writer.untrack(entity, fogs),
        }
    }

    let track = |item| writer.track(&item, &space, fogs);
    if needs_all {
        queries.all.iter().for_each(track);
    } else {
        queries.changed.iter().for_each(track);
    }
}

/// Changes the records of entities, together with the resources that have to agree with them.
#[derive(SystemParam)]
pub(super) struct RecordWriter<'w, 's> {
    tracked: ResMut<'w, TrackedEntities>,
    moved: ResMut<'w, MovedSpottables>,
    unplaced_warning: Local<'s, WarnOnce>,
}

impl RecordWriter<'_, '_> {
    /// Keeps what the fogs have explored, and drops their actors, which are in no record.
    fn take_over_fogs(&mut self, fogs: &mut TeamFogs) {
        fogs.stamp = Stamp::fresh();
        self.tracked.fogs_stamp = fogs.stamp;
        self.tracked.records.clear();
        let old = mem::replace(&mut fogs.core, TeamFogs::default().core);
        fogs.core.restore_alliances(old.alliances_in_effect.clone(), old.alliances.clone());
        for (&team, entry) in &mut fogs.teams {
            let (known, fog) =
                (&old.team(team).0.exploration, &mut fogs.core.team_mut(team).exploration);
            if known.is_fed() {
                // What it has been fed is newer than any level.
                *fog = known.clone();
                fog.mark_all_stale();
            } else {
                entry.level.start_from(FogOrigin::Inserted, known, fog);
            }
        }
    }

    #[inline]
    fn track(&mut self, item: &TrackableItem<'_, '_>, space: &WorldSpace, fogs: &mut TeamFogs) {
        let entity = item.entity;
        let Some(actor) = item.locate(space, self.tracked.tiling) else {
            self.unplaced_warning.warn(format_args!(
                "{entity} is left out of the fog of war: it needs a TilePosition or a finite \
                 transform, a GridLayout with a tile size above zero, and any cone turned along the grid"
            ));
            self.untrack(entity, fogs);
            return;
        };
        if item.is_spottable {
            self.moved.0.push(entity);
        }
        let (tile, body) = (actor.place.truncate(), actor.body().area);
        if let Some(record) = self.tracked.records.get_mut(&entity) {
            (record.tile, record.body) = (tile, body);
            fogs.core.replace(record.actor, actor);
        } else {
            self.tracked
                .records
                .insert(entity, EntityRecord { tile, body, actor: fogs.core.add(actor) });
        }
    }

    fn untrack(&mut self, entity: Entity, fogs: &mut TeamFogs) {
        let Some(record) = self.tracked.records.remove(&entity) else { return };
        self.moved.0.push(entity);
        fogs.core.remove(record.actor);
    }
}
