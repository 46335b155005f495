//! Hiding entities under fog.
//!
//! `Visibility` belongs to the game, and its value is never changed. The fog overrides
//! `InheritedVisibility`, which Bevy derives from it. To show an entity again, the fog marks its
//! `Visibility` as changed, so that Bevy derives the result anew.

use core::mem;

use bevy::ecs::entity_disabling::Disabled;
use bevy::ecs::query::{QueryData, QueryItem};
use bevy::prelude::*;
use gridsight::{LastSeenMarker, ShownTeam, Spectator, Spottable, Team};

use super::under_fog::{HiddenByFog, UnderFog};

#[derive(QueryData)]
pub(super) struct Hideable {
    marker: Option<&'static LastSeenMarker>,
    is_under_fog: Has<UnderFog>,
    spottable: Option<&'static Spottable>,
}

impl HideableItem<'_, '_> {
    fn shows_to_spectator(&self) -> bool {
        self.marker.is_none()
    }

    fn shows_to(&self, team: Team) -> bool {
        if let Some(marker) = self.marker {
            return marker.team == team;
        }
        // A `Spottable` that is on no map yet may be an old copy.
        !self.is_under_fog
            || self.spottable.is_some_and(|own| own.map().is_some() && own.is_seen_by(team))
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

type Hiding = (Hideable, &'static mut HiddenByFog, &'static mut Visibility);

type InputChanged = Or<(Changed<UnderFog>, Changed<Spottable>, Changed<LastSeenMarker>)>;

pub(super) fn decide_what_to_hide(
    shown: Res<ShownTeam>,
    spectator: Option<Res<Spectator>>,
    mut queries: ParamSet<(Query<Hiding>, Query<Hiding, InputChanged>)>,
    mut changes: ResMut<HidingChanges>,
    mut last_audience: Local<Option<(Team, bool)>>,
) {
    let audience = Some((shown.0, spectator.is_some()));
    let decide = |(entity, mut hidden, mut visibility): QueryItem<Hiding>| {
        let is_shown = if spectator.is_some() {
            entity.shows_to_spectator()
        } else {
            entity.shows_to(shown.0)
        };
        let has_changed = hidden.set_if_neq(HiddenByFog(!is_shown));
        if has_changed && is_shown {
            visibility.set_changed();
        }
    };
    if mem::replace(&mut *last_audience, audience) == audience {
        queries.p1().iter_mut().for_each(decide);
    } else {
        queries.p0().iter_mut().for_each(decide);
    }
    for entity in changes.0.drain(..) {
        if let Ok(mut item) = queries.p0().get_mut(entity) {
            // This has `hide_entities` look at it too.
            item.1.set_changed();
            decide(item);
        }
    }
}

type MayShow = Or<(Changed<HiddenByFog>, Changed<InheritedVisibility>)>;

type HidingQueries<'w, 's> = (
    Query<'w, 's, (Entity, &'static HiddenByFog), MayShow>,
    Query<'w, 's, &'static mut InheritedVisibility>,
);

pub(super) fn hide_entities(
    mut queries: ParamSet<HidingQueries>,
    children: Query<&Children, With<Visibility>>,
    visibilities: Query<&Visibility>,
    mut pending: Local<Vec<Entity>>,
) {
    queries.p0().iter().filter(|(_, hidden)| hidden.0).for_each(|(entity, _)| pending.push(entity));
    let mut inherited = queries.p1();
    while let Some(entity) = pending.pop() {
        let Ok(mut visibility) = inherited.get_mut(entity) else { continue };
        let was_shown = visibility.set_if_neq(InheritedVisibility::HIDDEN);
        if was_shown && let Ok(children) = children.get(entity) {
            // As in Bevy's own propagation, a child that is set to `Visible` does not inherit.
            let inherits =
                |child: &Entity| matches!(visibilities.get(*child), Ok(Visibility::Inherited));
            pending.extend(children.iter().filter(inherits));
        }
    }
}
