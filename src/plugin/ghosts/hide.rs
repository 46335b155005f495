//! Hiding entities under fog.
//!
//! `Visibility` belongs to the game, and its value is never changed. The fog overrides
//! `InheritedVisibility`, which Bevy derives from it. To show an entity again, the fog marks its
//! `Visibility` as changed, so that Bevy derives the result anew.

use alloc::vec::Vec;

use bevy_camera::visibility::{InheritedVisibility, Visibility};
use bevy_ecs::{prelude::*, query::QueryData};

use super::last_seen_marker::LastSeenMarker;
use super::under_fog::{HiddenByFog, UnderFog};
use crate::plugin::components::Spottable;
use crate::plugin::team::{ShownTeam, Spectator, Team};

#[derive(QueryData)]
pub(super) struct Hideable {
    marker: Option<&'static LastSeenMarker>,
    under_fog: Option<&'static UnderFog>,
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
        // The game may have removed either component since the entity was spawned.
        let Some(&under_fog) = self.under_fog else { return true };
        let Some(spottable) = self.spottable else { return false };
        if under_fog == UnderFog::StayDiscovered {
            spottable.last_seen_by(team).is_some()
        } else {
            spottable.is_seen_by(team)
        }
    }
}

/// This looks at every entity and not only at changed ones, since an entity that was disabled has
/// missed what changed meanwhile.
pub(super) fn decide_what_to_hide(
    shown: Res<ShownTeam>,
    spectator: Option<Res<Spectator>>,
    mut entities: Query<(Hideable, &mut HiddenByFog, &mut Visibility)>,
) {
    for (entity, mut hidden, mut visibility) in &mut entities {
        let is_shown = if spectator.is_some() {
            entity.shows_to_spectator()
        } else {
            entity.shows_to(shown.0)
        };
        let has_changed = hidden.set_if_neq(HiddenByFog(!is_shown));
        if has_changed && is_shown {
            visibility.set_changed();
        }
    }
}

pub(super) fn hide_entities(
    hidden: Query<(Entity, &HiddenByFog)>,
    mut inherited: Query<&mut InheritedVisibility>,
    children: Query<&Children, With<Visibility>>,
    visibilities: Query<&Visibility>,
    mut pending: Local<Vec<Entity>>,
) {
    pending.extend(hidden.iter().filter(|(_, hidden)| hidden.0).map(|(entity, _)| entity));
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
