//! Noticing the changes to an entity that no query filter can tell, such as a removed component.
//!
//! Observers do this, because they miss nothing however seldom the plugin's schedule runs.

use alloc::vec::Vec;

use bevy_ecs::{entity_disabling::Disabled, prelude::*, system::SystemParam};
use bevy_transform::components::Transform;

use super::tracked::TrackedEntities;
use crate::plugin::components::{
    Altitude, Cloaked, ConeFollowsRotation, DarkRadius, Detector, Footprint, LightSource, OwnedBy,
    RevealedTo, SightBlocker, Spottable, TilePosition, Viewer,
};

/// The entities that the next run of tracking has to look at again, with their descendants.
#[derive(Resource, Debug, Default)]
pub(super) struct DirtyEntities(pub Vec<Entity>);

/// The components whose removal can change an entity's record.
type TrackingInputs = (
    Viewer,
    SightBlocker,
    Spottable,
    TilePosition,
    Footprint,
    ConeFollowsRotation,
    ChildOf,
    Transform,
    DarkRadius,
    LightSource,
    Cloaked,
    Detector,
    (Altitude, OwnedBy, RevealedTo),
);

#[derive(SystemParam)]
pub(super) struct DirtyList<'w, 's> {
    dirty: ResMut<'w, DirtyEntities>,
    tracked: Res<'w, TrackedEntities>,
    parents: Query<'w, 's, (), (With<Children>, Allow<Disabled>)>,
}

impl DirtyList<'_, '_> {
    /// Most entities with a transform have nothing to do with the fog. A parent may have, since its
    /// descendants may be tracked.
    fn add_if_relevant(&mut self, entity: Entity) {
        if self.tracked.get(entity).is_some() || self.parents.contains(entity) {
            self.dirty.0.push(entity);
        }
    }
}

pub(super) fn on_input_removed(event: On<Remove<TrackingInputs>>, mut dirty: DirtyList) {
    dirty.add_if_relevant(event.entity);
}

pub(super) fn on_disabled(event: On<Add<Disabled>>, mut dirty: DirtyList) {
    dirty.add_if_relevant(event.entity);
}

pub(super) fn on_enabled(event: On<Remove<Disabled>>, mut dirty: ResMut<DirtyEntities>) {
    dirty.0.push(event.entity);
}

/// A `Changed` filter would not do here, since spotting changes the component too.
pub(super) fn on_spottable_inserted(
    event: On<Insert<Spottable>>,
    mut dirty: ResMut<DirtyEntities>,
) {
    dirty.0.push(event.entity);
}
