//! Hiding entities under fog.
//!
//! `Visibility` belongs to the game and is never written. Fog overrides what Bevy derives from it,
//! `InheritedVisibility`, and to show an entity again has Bevy derive that anew.

use alloc::vec::Vec;

use bevy_camera::visibility::{InheritedVisibility, Visibility};
use bevy_ecs::prelude::*;
use bevy_reflect::{Reflect, std_traits::ReflectDefault};

use super::LastSeenMarker;
use crate::fog::FogState;
use crate::plugin::level::Gift;
use crate::plugin::{ShownTeam, Sighting, Spectator, Spottable, TeamFogs, tracking::Tracker};

/// What becomes of an entity, and its children, that the [`ShownTeam`] does not see.
///
/// The entity's `Visibility` is left alone; the result is in its `InheritedVisibility`. As ever in
/// Bevy, a child that is set to `Visibility::Visible` shows whatever its parent does.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Reflect)]
#[reflect(Component, Clone, Debug, Default, Hash, PartialEq)]
#[type_path = "gridsight"]
#[require(Spottable, Visibility, Covered)]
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
    /// It is hidden, and a ghost stands there as it was last seen, children included, until any of its
    /// tiles is seen again. Unlike `StayDiscovered`, that gives away nothing that happens under fog.
    LeaveGhost,
}

#[derive(Component, Debug, PartialEq, Eq)]
#[component(clone_behavior = Custom(|_, target| target.write_target_component(Covered::default())))]
pub(super) struct Covered(bool);

/// Showing an entity for the first time then wakes Bevy, which overlooks one that began disabled.
impl Default for Covered {
    fn default() -> Self {
        Self(true)
    }
}

pub(super) fn rediscover(
    fogs: Res<TeamFogs>,
    tracker: Res<Tracker>,
    mut entities: Query<(Entity, &UnderFog, &mut Spottable)>,
) {
    for (&team, entry) in
        fogs.teams.iter().filter(|(_, entry)| entry.level.opening == Gift::Restored)
    {
        for (entity, &rule, mut spottable) in &mut entities {
            if rule == UnderFog::StayDiscovered
                && !spottable.is_from_save
                && spottable.sighting(team).is_none()
                && let Some(tile) = tracker
                    .tiles_of(entity)
                    .find(|&tile| entry.fog.state(tile) == FogState::Explored)
            {
                spottable.set_sighting(
                    team,
                    Some(Sighting { team, tile, is_current: false, is_outdated: false }),
                );
            }
        }
    }
}

type Subject =
    (Option<&'static LastSeenMarker>, Option<&'static UnderFog>, Option<&'static Spottable>);

/// It asks about every entity, since one that was disabled has missed what changed meanwhile.
pub(super) fn decide(
    (shown, spectator): (Res<ShownTeam>, Option<Res<Spectator>>),
    mut entities: Query<(Subject, &mut Covered, &mut Visibility)>,
) {
    for (subject, mut covered, mut visibility) in &mut entities {
        let is_shown = match subject {
            (Some(marker), ..) => spectator.is_none() && marker.team == shown.0,
            (None, None, _) => true,
            _ if spectator.is_some() => true,
            (_, _, None) => false,
            (_, Some(UnderFog::StayDiscovered), Some(known)) => {
                known.last_seen_by(shown.0).is_some()
            }
            (_, _, Some(known)) => known.is_seen_by(shown.0),
        };
        if covered.set_if_neq(Covered(!is_shown)) && is_shown {
            visibility.set_changed();
        }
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
