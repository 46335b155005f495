//! The system that keeps viewers, lights and blockers in step with their entities.

use alloc::vec::Vec;
use core::mem;

use bevy_ecs::entity::EntityHashSet;
use bevy_ecs::{entity_disabling::Disabled, prelude::*, system::SystemParam};
use bevy_transform::components::{GlobalTransform, Transform};
use glam::IVec2;

use super::blockers::Blockers;
use super::dirty::DirtyEntities;
use super::level::FogOrigin;
use super::locate::{LocatedViewer, Trackable, TrackableItem};
use super::placement::WorldSpace;
use super::resources::{ChangedAreas, Detectors, MovedSpottables, SharedLighting};
use super::sight_map::SightMap;
use super::team_fogs::{TeamFog, TeamFogs};
use super::tracked::{EntityRecord, TeamViewer, TrackedEntities};
use crate::light::{Light, Lighting};
use crate::map::{Bounds, Tiling};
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
        writer.change_tiling(map.tiling());
        needs_all = true;
    }
    // The eye of a flyer is that much above its altitude.
    if let Some(height) = map.map(|map| map.standing_height()) {
        needs_all |= mem::replace(&mut writer.tracked.standing_height, height) != height;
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
    lighting: ResMut<'w, SharedLighting>,
    detectors: ResMut<'w, Detectors>,
    blockers: ResMut<'w, Blockers>,
    changed_areas: ResMut<'w, ChangedAreas>,
    moved: ResMut<'w, MovedSpottables>,
    unplaced_warning: Local<'s, WarnOnce>,
}

impl RecordWriter<'_, '_> {
    /// Keeps what the fogs have explored, and drops their viewers, whose ids are in no record.
    fn take_over_fogs(&mut self, fogs: &mut TeamFogs) {
        fogs.stamp = Stamp::fresh();
        self.tracked.fogs_stamp = fogs.stamp;
        for record in self.tracked.records.values_mut() {
            record.viewer = None;
            record.is_detector = false;
        }
        self.detectors.viewers.clear();
        for entry in fogs.teams.values_mut() {
            if entry.fog.is_fed() {
                // What it has been fed is newer than any level.
                Vec::from_iter(entry.fog.viewers())
                    .into_iter()
                    .for_each(|id| _ = entry.fog.remove_viewer(id));
                continue;
            }
            let known = mem::take(&mut entry.fog);
            entry.level.start_from(FogOrigin::Inserted, &known, &mut entry.fog);
        }
    }

    /// Drops all blockers, since their bodies may now wrap onto other tiles.
    fn change_tiling(&mut self, tiling: Tiling) {
        self.tracked.tiling = tiling;
        *self.blockers = Blockers::default();
        for record in self.tracked.records.values_mut() {
            record.is_blocker = false;
        }
    }

    #[inline]
    fn track(&mut self, item: &TrackableItem<'_, '_>, space: &WorldSpace, fogs: &mut TeamFogs) {
        let entity = item.entity;
        let Some(located) = item.locate(space, self.tracked.tiling, self.tracked.standing_height)
        else {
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
        let record = self.tracked.records.entry(entity).or_default();
        let before = *record;
        record.tile = located.tile;
        record.body = located.body;
        record.is_blocker = item.is_blocker;
        record.is_cloaked = item.is_cloaked;
        record.is_detector = item.is_detector;
        record.owner = item.owner.map(|owner| owner.0);
        record.altitude = item.altitude();
        record.is_shown_to_teams = item.teams_shown().next().is_some();
        sync_viewer(record, located.viewer, fogs);
        sync_light(record, located.light, &mut self.lighting.0);
        let after = *record;
        if after.is_shown_to_teams {
            let teams = self.tracked.teams_shown.entry(entity).or_default();
            teams.clear();
            teams.extend(item.teams_shown());
            // Only a team that has a fog spots anything.
            teams.iter().for_each(|&team| _ = fogs.fog_mut(team));
        } else if before.is_shown_to_teams {
            self.tracked.teams_shown.remove(&entity);
        }
        self.detectors.replace(before.detector(), after.detector());
        self.move_blocker(before.blocked_area(), after.blocked_area());
    }

    fn untrack(&mut self, entity: Entity, fogs: &mut TeamFogs) {
        let Some(mut record) = self.tracked.records.remove(&entity) else { return };
        self.moved.0.push(entity);
        self.tracked.teams_shown.remove(&entity);
        self.detectors.replace(record.detector(), None);
        self.move_blocker(record.blocked_area(), None);
        sync_viewer(&mut record, None, fogs);
        sync_light(&mut record, None, &mut self.lighting.0);
    }

    #[inline]
    fn move_blocker(&mut self, from: Option<Bounds>, to: Option<Bounds>) {
        if from == to {
            return;
        }
        if let Some(body) = from {
            self.count_blocker(body, -1);
        }
        if let Some(body) = to {
            self.count_blocker(body, 1);
        }
    }

    fn count_blocker(&mut self, body: Bounds, change: i32) {
        let tiles = self.tracked.tiles_in(body);
        self.blockers.count(tiles.clone(), change);
        let is_past_seam = |tile: &IVec2| !body.contains(*tile);
        self.changed_areas.0.extend(tiles.filter(is_past_seam).map(|tile| Bounds::around(tile, 0)));
        self.changed_areas.0.push(body);
    }
}

/// Adds, changes or removes the entity's viewer in the fog of its team.
#[inline]
fn sync_viewer(record: &mut EntityRecord, viewer: Option<LocatedViewer>, fogs: &mut TeamFogs) {
    let team = viewer.map(|viewer| viewer.team);
    if let Some(old) = record.viewer.take_if(|old| Some(old.team) != team) {
        fogs.fog_mut(old.team).remove_viewer(old.id);
    }
    let Some(LocatedViewer { team, eye, sight, dark_radius }) = viewer else { return };
    let TeamFog { fog, range_by_levels, .. } = fogs.teams.entry(team).or_default();
    if sight.is_by_levels() {
        let body = sight.body_at(IVec2::ZERO).max();
        *range_by_levels = (sight.radius() + body.max_element() as u32).max(*range_by_levels);
    }
    let added =
        record.viewer.get_or_insert_with(|| TeamViewer { team, id: fog.add_viewer(eye, sight) });
    fog.move_viewer(added.id, eye);
    fog.set_sight(added.id, sight);
    fog.set_dark_radius(added.id, dark_radius);
}

/// Adds, changes or removes the entity's light.
#[inline]
fn sync_light(record: &mut EntityRecord, light: Option<Light>, lighting: &mut Lighting) {
    if let Some(light) = light {
        let id = *record.light.get_or_insert_with(|| lighting.add_light(record.tile, light));
        lighting.move_light(id, record.tile);
        lighting.set_light(id, light);
    } else if let Some(id) = record.light.take() {
        lighting.remove_light(id);
    }
}
