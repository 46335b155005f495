//! Hiding the entities under fog that no team on the screen sees. Where cameras show different teams, `drawing::cull` does the rest.
//!
//! `Visibility` belongs to the game, and its value is never changed. The fog overrides
//! `InheritedVisibility`, which Bevy derives from it. To show an entity again, the fog marks its
//! `Visibility` as changed, so that Bevy derives the result anew.

use bevy::ecs::query::{QueryData, QueryItem};
use bevy::ecs::{entity::EntityHashSet, entity_disabling::Disabled, system::SystemParam};
use bevy::prelude::*;
use gridsight::{LastSeenMarker, Spottable, Team};

use super::copy::MAX_PARENTS;
use super::under_fog::{HiddenByFog, UnderFog};
use crate::fog_camera::Views;

#[derive(QueryData)]
pub(crate) struct Hideable {
    marker: Option<&'static LastSeenMarker>,
    is_under_fog: Has<UnderFog>,
    spottable: Option<&'static Spottable>,
}

impl HideableItem<'_, '_> {
    /// Whether it shows to any of some teams. No teams stand for a spectator.
    pub fn shows_to(&self, teams: &[Team]) -> bool {
        if let Some(marker) = self.marker {
            return teams.contains(&marker.team);
        }
        // A `Spottable` that is on no map yet may be an old copy.
        let placed = self.spottable.filter(|own| own.map().is_some());
        let is_seen_by = |&team: &Team| placed.is_some_and(|own| own.is_seen_by(team));
        !self.is_under_fog || teams.is_empty() || teams.iter().any(is_seen_by)
    }
}

/// The entities that have gained or lost a component that decides whether they show. That includes
/// `Disabled`, since an entity that was disabled has missed what changed meanwhile.
#[derive(Resource, Debug, Default)]
pub(super) struct HidingChanges(Vec<Entity>);

type HasHiding = (With<HiddenByFog>, Allow<Disabled>);

pub(super) fn on_input_inserted(
    event: On<Insert<(HiddenByFog, LastSeenMarker)>>,
    mut changes: ResMut<HidingChanges>,
) {
    changes.0.push(event.entity);
}

pub(super) fn on_input_removed(
    event: On<Remove<(UnderFog, Spottable, Disabled)>>,
    hideable: Query<(), HasHiding>,
    mut changes: ResMut<HidingChanges>,
) {
    changes.0.extend(Some(event.entity).filter(|&entity| hideable.contains(entity)));
}

type Hiding = (Entity, Hideable, &'static mut HiddenByFog);

type InputChanged = Or<(Changed<UnderFog>, Changed<Spottable>, Changed<LastSeenMarker>)>;

pub(super) fn decide_what_to_hide(
    views: Res<Views>,
    mut last_teams: Local<Vec<Team>>,
    mut queries: ParamSet<(Query<Hiding>, Query<Hiding, InputChanged>)>,
    mut changes: ResMut<HidingChanges>,
    mut visibilities: Query<&mut Visibility>,
    family: Family,
) {
    let mut newly_shown = Vec::new();
    let mut decide = |(entity, own, mut hidden): QueryItem<Hiding>| {
        let is_shown = own.shows_to(&views.teams);
        if hidden.set_if_neq(HiddenByFog(!is_shown)) && is_shown {
            newly_shown.push(entity);
        }
    };
    if *last_teams == views.teams {
        queries.p1().iter_mut().for_each(&mut decide);
    } else {
        last_teams.clone_from(&views.teams);
        queries.p0().iter_mut().for_each(&mut decide);
    }
    for entity in changes.0.drain(..) {
        if let Ok(mut item) = queries.p0().get_mut(entity) {
            // This has `hide_entities` look at it too.
            item.2.set_changed();
            decide(item);
        }
    }
    family.visit_with_descendants(newly_shown, |entity| {
        if let Ok(mut own) = visibilities.get_mut(entity) {
            own.set_changed();
        }
    });
}

type MayShow = Or<(Changed<HiddenByFog>, Changed<InheritedVisibility>)>;

type ChangedChild = Or<(Changed<InheritedVisibility>, Changed<ChildOf>)>;

type HidingQueries<'w, 's> = (
    Query<'w, 's, (Entity, &'static HiddenByFog), MayShow>,
    Query<'w, 's, (Entity, &'static Visibility, Ref<'static, ChildOf>), ChangedChild>,
    Query<'w, 's, &'static mut InheritedVisibility>,
);

/// Bevy shows a child that is set to `Visible` whatever its parent does, but a health bar must not give its unit away.
pub(super) fn hide_entities(
    mut queries: ParamSet<HidingQueries>,
    family: Family,
    rules: Query<&HiddenByFog>,
) {
    let mut hidden = Vec::new();
    queries.p0().iter().filter(|(_, hidden)| hidden.0).for_each(|(entity, _)| hidden.push(entity));
    for (child, own, parent) in &queries.p1() {
        let is_hidden = |ancestor| rules.get(ancestor).is_ok_and(|rule| rule.0);
        if (own == Visibility::Visible || parent.is_changed())
            && family.parents.iter_ancestors(child).take(MAX_PARENTS).any(is_hidden)
        {
            hidden.push(child);
        }
    }
    let mut inherited = queries.p2();
    family.visit_with_descendants(hidden, |entity| {
        if let Ok(mut own) = inherited.get_mut(entity) {
            own.set_if_neq(InheritedVisibility::HIDDEN);
        }
    });
}

#[derive(SystemParam)]
pub(super) struct Family<'w, 's> {
    parents: Query<'w, 's, &'static ChildOf>,
    children: Query<'w, 's, &'static Children>,
}

impl Family<'_, '_> {
    fn visit_with_descendants(&self, mut entities: Vec<Entity>, mut visit: impl FnMut(Entity)) {
        // A hierarchy may have a cycle.
        let mut parents = EntityHashSet::new();
        while let Some(entity) = entities.pop() {
            visit(entity);
            entities.extend(
                self.children
                    .get(entity)
                    .ok()
                    .filter(|_| parents.insert(entity))
                    .into_iter()
                    .flatten(),
            );
        }
    }
}
