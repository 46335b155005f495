//! From entities to viewers and blockers.

use alloc::vec::Vec;

use bevy_ecs::entity::EntityHashMap;
use bevy_ecs::{prelude::*, query::QueryData, system::SystemParam};
use bevy_transform::components::{GlobalTransform, Transform};
use glam::IVec2;

use super::blockers::Blockers;
use super::fogs::{Edit, TeamFogs};
use super::placement::{Ancestors, Placement};
use super::{
    ConeFollowsRotation, Footprint, GridLayout, SightBlocker, Spottable, Team, TilePosition, Viewer,
};
use crate::fog::ViewerId;
use crate::map::Bounds;
use crate::sight::Sight;
use crate::stamp::Stamp;

/// Where every entity that takes part stood at the last update.
#[derive(Resource, Debug, Default)]
pub(super) struct Tracker {
    pub entries: EntityHashMap<Entry>,
    pub blockers: Blockers,
    /// Where blockers have come or gone since the fogs were last told.
    pub changed_areas: Vec<Bounds>,
    /// The entities that can be spotted and that the last run looked at.
    pub moved_spottables: Vec<Entity>,
    /// Entities that lost a component, which no query filter can tell.
    pub touched: Vec<Entity>,
    /// Names the `TeamFogs` that the ids of viewers belong to.
    pub fogs: Stamp,
    has_warned: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Entry {
    pub body: Bounds,
    pub viewer: Option<(Team, ViewerId)>,
    blocks: bool,
}

#[derive(SystemParam)]
pub(super) struct Space<'w, 's> {
    layout: Res<'w, GridLayout>,
    ancestors: Ancestors<'w, 's>,
}

#[derive(QueryData)]
pub(super) struct Subject {
    entity: Entity,
    tile: Option<&'static TilePosition>,
    placement: Placement,
    footprint: Option<&'static Footprint>,
    viewer: Option<&'static Viewer>,
    turns: Has<ConeFollowsRotation>,
    blocks: Has<SightBlocker>,
    is_spottable: Has<Spottable>,
}

impl SubjectItem<'_, '_> {
    /// Its tiles, and its sight as it is turned. `None` if it is in no proper place.
    #[inline]
    fn locate(
        &self,
        Space { layout, ancestors }: &Space,
    ) -> Option<(IVec2, Bounds, Option<Viewer>)> {
        let tile = match self.tile {
            Some(tile) => tile.0,
            None => layout.tile_at(self.placement.transform(ancestors)?.translation)?,
        };
        let mut viewer = self.viewer.copied();
        if self.turns
            && let (Some(viewer), Some(transform)) =
                (&mut viewer, self.placement.transform(ancestors))
            && let Some(facing) = viewer.sight.facing()
        {
            viewer.sight = viewer
                .sight
                .with_facing(layout.to_grid(transform.rotation * layout.to_world(facing)))
                .ok()?;
        }
        let body = match self.footprint {
            Some(footprint) => footprint.at(tile),
            None => {
                self.viewer.map_or(&const { Sight::new(0) }, |viewer| &viewer.sight).body_at(tile)
            }
        };
        Some((tile, body, viewer))
    }
}

type TakesPart = Or<(With<Viewer>, With<SightBlocker>, With<Spottable>)>;

type HasChanged = Or<(
    Changed<TilePosition>,
    Changed<Transform>,
    Changed<GlobalTransform>,
    Changed<ChildOf>,
    Changed<Footprint>,
    Changed<Viewer>,
    Added<ConeFollowsRotation>,
    Added<SightBlocker>,
)>;

pub(super) fn track(
    mut tracker: ResMut<Tracker>,
    mut fogs: ResMut<TeamFogs>,
    space: Space,
    subjects: Query<Subject, TakesPart>,
    changed: Query<Subject, (TakesPart, HasChanged)>,
) {
    let (tracker, fogs) = (&mut *tracker, fogs.bypass_change_detection());
    tracker.moved_spottables.clear();

    let needs_all = tracker.adopt(fogs) || space.layout.is_changed();
    while let Some(entity) = tracker.touched.pop() {
        match subjects.get(entity) {
            Ok(subject) => tracker.follow(&subject, &space, fogs),
            Err(_) => {
                tracker.release(entity, fogs);
                tracker.moved_spottables.push(entity);
            }
        }
    }
    let follow = |subject| tracker.follow(&subject, &space, fogs);
    if needs_all { subjects.iter().for_each(follow) } else { changed.iter().for_each(follow) }
}

impl Tracker {
    /// Whether `fogs` are others than last time. If so, they are left without viewers.
    fn adopt(&mut self, fogs: &mut TeamFogs) -> bool {
        if fogs.stamp == self.fogs && self.fogs != Stamp::default() {
            return false;
        }
        self.fogs = Stamp::fresh();
        fogs.stamp = self.fogs;
        self.entries.values_mut().for_each(|entry| entry.viewer = None);
        for entry in fogs.teams.values_mut() {
            entry.given.restart_from(&core::mem::take(&mut entry.fog));
            entry.restart(Edit::Replaced);
        }
        true
    }

    #[inline]
    fn follow(&mut self, subject: &SubjectItem<'_, '_>, space: &Space, fogs: &mut TeamFogs) {
        if subject.is_spottable {
            self.moved_spottables.push(subject.entity);
        }
        let Some((tile, body, viewer)) = subject.locate(space) else {
            self.warn_once(subject.entity);
            return self.release(subject.entity, fogs);
        };
        let entry = self.entries.entry(subject.entity).or_default();
        let before = *entry;
        (entry.body, entry.blocks) = (body, subject.blocks);

        if let Some((team, id)) =
            entry.viewer.take_if(|(team, _)| viewer.is_none_or(|viewer| viewer.team != *team))
        {
            fogs.fog_mut(team).remove_viewer(id);
        }
        if let Some(Viewer { sight, team }) = viewer {
            let fog = fogs.fog_mut(team);
            let (_, id) = *entry.viewer.get_or_insert_with(|| (team, fog.add_viewer(tile, sight)));
            fog.move_viewer(id, tile);
            fog.set_sight(id, sight);
        }
        if (before.blocks, before.body) != (subject.blocks, body) {
            self.count_blocker(before.blocks, before.body, -1);
            self.count_blocker(subject.blocks, body, 1);
        }
    }

    fn release(&mut self, entity: Entity, fogs: &mut TeamFogs) {
        let Some(entry) = self.entries.remove(&entity) else { return };
        if let Some((team, id)) = entry.viewer {
            fogs.fog_mut(team).remove_viewer(id);
        }
        self.count_blocker(entry.blocks, entry.body, -1);
    }

    #[inline]
    fn count_blocker(&mut self, blocks: bool, body: Bounds, change: i32) {
        if blocks {
            self.blockers.count(body, change);
            self.changed_areas.push(body);
        }
    }

    #[cold]
    fn warn_once(&mut self, entity: Entity) {
        if !core::mem::replace(&mut self.has_warned, true) {
            log::warn!(
                "{entity} is left out of the fog of war: it needs a TilePosition or a finite \
                 transform, a GridLayout with a tile size above zero, and any cone turned along the grid"
            );
        }
    }
}

/// Has the next run look at an entity again. An observer misses nothing, however seldom the
/// plugin's schedule runs.
pub(super) fn touch(entity: Entity, tracker: &mut Tracker) {
    if tracker.entries.contains_key(&entity) {
        tracker.touched.push(entity);
    }
}
