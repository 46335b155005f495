//! From entities to viewers and blockers.

use alloc::vec::Vec;

use bevy_ecs::entity::EntityHashMap;
use bevy_ecs::{prelude::*, query::QueryData};
use bevy_transform::components::{GlobalTransform, Transform};
use glam::IVec2;

use super::blockers::Blockers;
use super::fogs::{Edit, TeamFogs};
use super::{
    ConeFollowsRotation, Footprint, GridLayout, SightBlocker, Spottable, Team, TilePosition, Viewer,
};
use crate::{Bounds, Sight, ViewerId};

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
    has_warned: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Entry {
    pub body: Bounds,
    pub viewer: Option<(Team, ViewerId)>,
    blocks: bool,
}

/// An entity's place in the world.
#[derive(QueryData)]
pub(super) struct Placement {
    local: Option<&'static Transform>,
    global: Option<&'static GlobalTransform>,
    has_parent: Has<ChildOf>,
}

impl PlacementItem<'_, '_> {
    /// A root's own transform is never a frame old, and needs no `TransformPlugin`.
    #[inline]
    pub fn transform(&self) -> Option<Transform> {
        match self.global {
            Some(global) if self.has_parent || self.local.is_none() => {
                Some(global.compute_transform())
            }
            _ => self.local.copied(),
        }
    }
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
    fn locate(&self, layout: &GridLayout) -> Option<(IVec2, Bounds, Option<Viewer>)> {
        let tile = match self.tile {
            Some(tile) => tile.0,
            None => layout.tile_at(self.placement.transform()?.translation)?,
        };
        let mut viewer = self.viewer.copied();
        if self.turns
            && let (Some(viewer), Some(transform)) = (&mut viewer, self.placement.transform())
            && let Some(facing) = viewer.sight.facing()
        {
            viewer.sight = viewer
                .sight
                .with_facing(layout.to_grid(transform.rotation * layout.to_world(facing)))
                .ok()?;
        }
        let body = match self.footprint {
            Some(size) => Bounds::new(
                tile,
                tile.saturating_add(IVec2::new(size.width.into(), size.height.into())),
            ),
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
    Changed<Footprint>,
    Changed<Viewer>,
    Added<ConeFollowsRotation>,
    Added<SightBlocker>,
    Added<Spottable>,
)>;

pub(super) fn track(
    mut tracker: ResMut<Tracker>,
    mut fogs: ResMut<TeamFogs>,
    layout: Res<GridLayout>,
    subjects: Query<Subject, TakesPart>,
    changed: Query<Subject, (TakesPart, HasChanged)>,
) {
    let (tracker, fogs) = (&mut *tracker, fogs.bypass_change_detection());
    tracker.moved_spottables.clear();

    let is_replaced = |team| fogs.teams.get(&team).is_some_and(|fog| fog.pending == Edit::Replaced);
    let needs_all = layout.is_changed() || fogs.teams.keys().copied().any(is_replaced);
    if needs_all {
        for entry in tracker.entries.values_mut() {
            entry.viewer.take_if(|(team, _)| is_replaced(*team));
        }
    }
    while let Some(entity) = tracker.touched.pop() {
        match subjects.get(entity) {
            Ok(subject) => tracker.follow(&subject, &layout, fogs),
            Err(_) => tracker.release(entity, fogs),
        }
    }
    let follow = |subject| tracker.follow(&subject, &layout, fogs);
    if needs_all { subjects.iter().for_each(follow) } else { changed.iter().for_each(follow) }
}

impl Tracker {
    #[inline]
    fn follow(&mut self, subject: &SubjectItem<'_, '_>, layout: &GridLayout, fogs: &mut TeamFogs) {
        if subject.is_spottable {
            self.moved_spottables.push(subject.entity);
        }
        let Some((tile, body, viewer)) = subject.locate(layout) else {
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
