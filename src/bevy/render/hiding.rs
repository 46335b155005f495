//! Hiding entities under fog.
//!
//! `Visibility` belongs to the game and is never written. Fog overrides what Bevy derives from it,
//! `InheritedVisibility`, and to show an entity again has Bevy derive that anew.

use alloc::vec::Vec;

use bevy_camera::visibility::{InheritedVisibility, Visibility};
use bevy_ecs::prelude::*;
use bevy_reflect::{Reflect, std_traits::ReflectDefault};
use bevy_transform::components::Transform;

use crate::bevy::{
    ShownTeam, Spottable, TeamFogs, fogs::Edit, spottable::Sighting, tracking::Tracker,
};
use crate::fog::FogState;

/// What becomes of an entity, and its children, that the [`ShownTeam`] does not see.
///
/// The entity's `Visibility` is left alone; the result is in its `InheritedVisibility`. As ever in
/// Bevy, a child that is set to `Visibility::Visible` shows whatever its parent does.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Reflect)]
#[reflect(Component, Clone, Debug, Default, Hash, PartialEq)]
#[type_path = "gridsight"]
#[require(Spottable, Visibility, Covered, LastPlace)]
#[non_exhaustive]
pub enum UnderFog {
    /// It is hidden.
    #[default]
    Hide,
    /// It is hidden until the team has seen it once, as buildings are. When a fog is restored, one
    /// on an explored tile counts as seen, unless its [`Spottable`] comes from a save.
    StayDiscovered,
    /// It is hidden, and leaves a [`LastSeenMarker`](super::LastSeenMarker) where it was last seen.
    LeaveMarker,
}

#[derive(Component, Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Covered(bool);

/// An entity's transform at the last update, where a marker would go.
#[derive(Component, Clone, Debug, Default)]
pub(super) struct LastPlace(pub Transform);

pub(super) fn rediscover(
    fogs: Res<TeamFogs>,
    tracker: Res<Tracker>,
    mut entities: Query<(Entity, &UnderFog, &mut Spottable)>,
) {
    for (&team, entry) in fogs.teams.iter().filter(|(_, entry)| entry.applied == Edit::Restored) {
        for (entity, &rule, mut spottable) in &mut entities {
            if rule == UnderFog::StayDiscovered
                && !spottable.is_from_save
                && spottable.sighting(team).is_none()
                && let Some(mut body) = tracker.entries.get(&entity).map(|entry| entry.body.tiles())
                && let Some(tile) = body.find(|&tile| entry.fog.state(tile) == FogState::Explored)
            {
                spottable.sightings.push(Sighting { team, tile, is_current: false });
            }
        }
    }
}

pub(super) fn decide(
    shown: Res<ShownTeam>,
    mut entities: Query<(Ref<UnderFog>, Ref<Spottable>, &mut Covered, &mut Visibility)>,
) {
    for (rule, spottable, covered, visibility) in &mut entities {
        if shown.is_changed() || rule.is_changed() || spottable.is_changed() {
            let is_shown = match *rule {
                UnderFog::StayDiscovered => spottable.last_seen_by(shown.0).is_some(),
                UnderFog::Hide | UnderFog::LeaveMarker => spottable.is_seen_by(shown.0),
            };
            set_shown(is_shown, covered, visibility);
        }
    }
}

pub(super) fn set_shown(
    is_shown: bool,
    mut covered: Mut<Covered>,
    mut visibility: Mut<Visibility>,
) {
    if covered.set_if_neq(Covered(!is_shown)) && is_shown {
        visibility.set_changed();
    }
}

pub(super) fn hide(
    covered: Query<(Entity, &Covered)>,
    mut inherited: Query<&mut InheritedVisibility>,
    family: Query<(Option<&Children>, &Visibility)>,
    mut pending: Local<Vec<Entity>>,
) {
    pending.extend(covered.iter().filter(|(_, covered)| covered.0).map(|(entity, _)| entity));
    while let Some(entity) = pending.pop() {
        if inherited
            .get_mut(entity)
            .is_ok_and(|mut inherited| inherited.set_if_neq(InheritedVisibility::HIDDEN))
        {
            // As in Bevy's own propagation, a child that is set to `Visible` does not inherit.
            let children =
                family.get(entity).ok().and_then(|(children, _)| children).into_iter().flatten();
            pending.extend(
                children
                    .filter(|&&child| matches!(family.get(child), Ok((_, Visibility::Inherited)))),
            );
        }
    }
}

pub(super) fn release(
    removed: On<Remove<UnderFog>>,
    mut entities: Query<(&mut Covered, &mut Visibility)>,
) {
    if let Ok((covered, visibility)) = entities.get_mut(removed.entity) {
        set_shown(true, covered, visibility);
    }
}
