//! From entities to viewers, lights and blockers.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use bevy_ecs::entity::{EntityHashMap, EntityHashSet};
use bevy_ecs::{entity_disabling::Disabled, prelude::*, query::QueryData};
use bevy_transform::components::{GlobalTransform, Transform};
use glam::IVec2;

use super::blockers::Blockers;
use super::level::Gift;
use super::placement::{Placement, Space};
use super::{
    Cloaked, ConeFollowsRotation, DarkRadius, Detector, Footprint, LightSource, SightBlocker,
    SightMap, Spottable, Team, TeamFogs, TilePosition, Viewer,
};
use crate::fog::ViewerId;
use crate::light::{Light, LightId, Lighting};
use crate::map::{Bounds, Tiling};
use crate::sight::Sight;
use crate::stamp::Stamp;

/// Where every entity that takes part stood at the last update.
#[derive(Resource, Debug, Default)]
pub(super) struct Tracker {
    pub entries: EntityHashMap<Entry>,
    pub blockers: Blockers,
    pub lighting: Lighting,
    pub detectors: BTreeSet<(Team, ViewerId)>,
    /// Whether a detector has come or gone since entities were last spotted.
    pub are_detectors_new: bool,
    /// Where blockers have come or gone since the fogs were last told.
    pub changed_areas: Vec<Bounds>,
    /// The entities that can be spotted and that the last run looked at.
    pub moved_spottables: Vec<Entity>,
    /// Entities that lost a component, which no query filter can tell.
    pub touched: Vec<Entity>,
    /// Names the `TeamFogs` that the ids of viewers belong to.
    pub fogs: Stamp,
    tiling: Tiling,
    has_warned: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Entry {
    pub tile: IVec2,
    /// It may reach past a seam.
    pub body: Bounds,
    pub viewer: Option<(Team, ViewerId)>,
    light: Option<LightId>,
    pub blocks: bool,
    pub is_cloaked: bool,
    detects: bool,
}

#[derive(QueryData)]
pub(super) struct Subject {
    entity: Entity,
    placement: Placement,
    footprint: Option<&'static Footprint>,
    viewer: Option<&'static Viewer>,
    dark_radius: Option<&'static DarkRadius>,
    light: Option<&'static LightSource>,
    turns: Has<ConeFollowsRotation>,
    blocks: Has<SightBlocker>,
    is_spottable: Has<Spottable>,
    is_cloaked: Has<Cloaked>,
    detects: Has<Detector>,
}

/// A subject in its place, and turned.
struct Located {
    tile: IVec2,
    body: Bounds,
    /// With the tile that it looks from.
    viewer: Option<(IVec2, Viewer)>,
    light: Option<Light>,
}

impl SubjectItem<'_, '_> {
    /// `None` if it is in no proper place.
    #[inline]
    fn locate(&self, space: &Space, tiling: Tiling) -> Option<Located> {
        let (layout, pose) = (&*space.layout, || space.pose(&self.placement));
        let wrapped =
            |tile| if tiling.is_square_plane() { tile } else { tiling.wrapped_tile(tile) };
        let tile = wrapped(match self.placement.tile {
            Some(tile) => tile.0,
            None => layout.tile_at(pose()?.0)?,
        });
        let turned = |sight: Sight| match (self.turns.then(pose).flatten(), sight.cone.is_some()) {
            (Some((_, rotation)), true) => {
                sight.with_facing(layout.turned(sight.facing()?, rotation)).ok()
            }
            _ => Some(sight),
        };
        let body = match (self.footprint, self.viewer) {
            (Some(footprint), _) if footprint.is_centred() && self.placement.tile.is_none() => {
                footprint.around(layout, pose()?.0)?
            }
            (Some(footprint), _) => footprint.at(tile),
            (None, Some(viewer)) => viewer.sight.body_at(tile),
            (None, None) => Bounds::around(tile, 0),
        };
        let mut viewer = None;
        if let Some(&Viewer { mut sight, team }) = self.viewer {
            // A building would stand in its own way, so all its tiles look out.
            if self.blocks && body.area() > 1 {
                let own = sight.body_at(IVec2::ZERO);
                let [width, height] = [Bounds::width, Bounds::height]
                    .map(|side| side(body).min(Sight::MAX_BODY_SIDE).max(side(own)));
                sight = sight.with_body(width, height);
            }
            let eye =
                if sight.has_large_body() && !body.is_empty() { wrapped(body.min()) } else { tile };
            viewer = Some((
                eye,
                Viewer { sight: if self.turns { turned(sight)? } else { sight }, team },
            ));
        }
        let light = match self.light {
            Some(LightSource(light)) => Some(light.with_sight(turned(light.sight())?)),
            None => None,
        };
        Some(Located { tile, body, viewer, light })
    }
}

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
)>;

/// The entities whose descendants have to be looked at again.
#[derive(bevy_ecs::system::SystemParam)]
pub(super) struct Families<'w, 's> {
    moved: Query<'w, 's, &'static Children, (HasMoved, Allow<Disabled>)>,
    children: Query<'w, 's, &'static Children, Allow<Disabled>>,
}

pub(super) fn track(
    mut tracker: ResMut<Tracker>,
    mut fogs: ResMut<TeamFogs>,
    map: Option<Res<SightMap>>,
    (space, families): (Space, Families),
    subjects: Query<Subject, TakesPart>,
    changed: Query<Subject, (TakesPart, HasChanged)>,
) {
    let (tracker, fogs) = (&mut *tracker, fogs.bypass_change_detection());
    tracker.moved_spottables.clear();
    let tiling = map.map_or(tracker.tiling, |map| map.tiling());
    let needs_all = tracker.adopt(fogs) | tracker.retile(tiling) | space.layout.is_changed();

    tracker.touched.extend(families.moved.iter().flatten());
    let mut visited = EntityHashSet::new();
    while let Some(entity) = tracker.touched.pop() {
        if let Ok(children) = families.children.get(entity)
            && visited.insert(entity)
        {
            tracker.touched.extend(children);
        }
        match subjects.get(entity) {
            Ok(subject) => tracker.follow(&subject, &space, fogs),
            Err(_) => tracker.release(entity, fogs),
        }
    }
    let follow = |subject| tracker.follow(&subject, &space, fogs);
    if needs_all { subjects.iter().for_each(follow) } else { changed.iter().for_each(follow) }
}

impl Tracker {
    /// The tiles of an entity; none if it is not known.
    pub fn tiles_of(&self, entity: Entity) -> impl Iterator<Item = IVec2> + Clone + use<> {
        self.tiles_in(self.entries.get(&entity).map_or(Bounds::EMPTY, |entry| entry.body))
    }

    /// The tiles of a body, round any seam.
    pub fn tiles_in(&self, body: Bounds) -> impl Iterator<Item = IVec2> + Clone + use<> {
        let tiling = self.tiling;
        body.tiles().map(
            move |tile| if tiling.is_square_plane() { tile } else { tiling.wrapped_tile(tile) },
        )
    }

    /// Whether `fogs` are others than last time. If so, they are left without viewers.
    fn adopt(&mut self, fogs: &mut TeamFogs) -> bool {
        if fogs.stamp == self.fogs && self.fogs != Stamp::default() {
            return false;
        }
        self.fogs = Stamp::fresh();
        fogs.stamp = self.fogs;
        self.entries.values_mut().for_each(|entry| (entry.viewer, entry.detects) = (None, false));
        self.detectors.clear();
        for entry in fogs.teams.values_mut() {
            let known = core::mem::take(&mut entry.fog);
            entry.level.start_from(Gift::Kept, &known, &mut entry.fog);
        }
        true
    }

    /// Whether the tiling is another than last time. If so, there are no blockers left.
    fn retile(&mut self, tiling: Tiling) -> bool {
        let is_new = core::mem::replace(&mut self.tiling, tiling) != tiling;
        if is_new {
            self.blockers = Blockers::default();
            self.entries.values_mut().for_each(|entry| entry.blocks = false);
        }
        is_new
    }

    #[inline]
    fn follow(&mut self, subject: &SubjectItem<'_, '_>, space: &Space, fogs: &mut TeamFogs) {
        let Some(Located { tile, body, viewer, light }) = subject.locate(space, self.tiling) else {
            self.warn_once(subject.entity);
            return self.release(subject.entity, fogs);
        };
        if subject.is_spottable {
            self.moved_spottables.push(subject.entity);
        }
        let entry = self.entries.entry(subject.entity).or_default();
        let before = *entry;
        (entry.tile, entry.body, entry.blocks) = (tile, body, subject.blocks);
        (entry.is_cloaked, entry.detects) = (subject.is_cloaked, subject.detects);

        if let Some((team, id)) =
            entry.viewer.take_if(|(team, _)| viewer.is_none_or(|(_, viewer)| viewer.team != *team))
        {
            fogs.fog_mut(team).remove_viewer(id);
        }
        if let Some((eye, Viewer { sight, team })) = viewer {
            let fog = fogs.fog_mut(team);
            let (_, id) = *entry.viewer.get_or_insert_with(|| (team, fog.add_viewer(eye, sight)));
            fog.set_viewer(id, eye, sight, subject.dark_radius.map(|radius| radius.0));
        }
        if let Some(light) = light {
            let id = *entry.light.get_or_insert_with(|| self.lighting.add_light(tile, light));
            self.lighting.move_light(id, tile);
            self.lighting.set_light(id, light);
        } else if let Some(id) = entry.light.take() {
            self.lighting.remove_light(id);
        }
        let after = *entry;
        self.recount(before, after);
    }

    fn release(&mut self, entity: Entity, fogs: &mut TeamFogs) {
        let Some(entry) = self.entries.remove(&entity) else { return };
        self.moved_spottables.push(entity);
        if let Some((team, id)) = entry.viewer {
            fogs.fog_mut(team).remove_viewer(id);
        }
        if let Some(id) = entry.light {
            self.lighting.remove_light(id);
        }
        self.recount(entry, Entry::default());
    }

    /// Follows an entity's change as a detector and as a blocker.
    #[inline]
    fn recount(&mut self, before: Entry, after: Entry) {
        let [was, is] = [before, after].map(|entry| entry.viewer.filter(|_| entry.detects));
        if was != is {
            was.inspect(|was| _ = self.detectors.remove(was));
            self.detectors.extend(is);
            self.are_detectors_new = true;
        }
        if (before.blocks || after.blocks)
            && (before.blocks, before.body) != (after.blocks, after.body)
        {
            for (entry, change) in
                [(before, -1), (after, 1)].into_iter().filter(|(entry, _)| entry.blocks)
            {
                let tiles = self.tiles_in(entry.body);
                self.blockers.count(tiles.clone(), change);
                let across_seams = tiles.filter(|&tile| !entry.body.contains(tile));
                self.changed_areas
                    .extend(across_seams.map(|tile| Bounds::around(tile, 0)).chain([entry.body]));
            }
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

/// Has the next run look again at an entity that is losing a component. An observer misses nothing,
/// however seldom the plugin's schedule runs.
pub(super) fn touch(
    entity: Entity,
    tracker: &mut Tracker,
    parents: &Query<(), (With<Children>, Allow<Disabled>)>,
) {
    if tracker.entries.contains_key(&entity) || parents.contains(entity) {
        tracker.touched.push(entity);
    }
}
