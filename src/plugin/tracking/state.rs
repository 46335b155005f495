//! Tracking's part of a snapshot.

use bevy_ecs::prelude::*;

use super::level_start::CurrentLevel;
use super::team_fogs::TeamFogs;
use super::tracked::TrackedEntities;
use crate::stamp::Stamp;

/// The fogs, and where the entities stood. These refer to each other, so they are copied together.
pub(crate) struct TrackingState {
    pub fogs: TeamFogs,
    tracked: TrackedEntities,
}

impl TrackingState {
    pub fn take(world: &World) -> Self {
        let (fogs, tracked) = (world.resource::<TeamFogs>(), world.resource::<TrackedEntities>());
        if !tracked.is_tracking_for(fogs) {
            return Self::without_entities(fogs.without_viewers());
        }
        Self { fogs: fogs.copy(), tracked: tracked.clone() }
    }

    /// For fogs that have no viewers.
    pub fn without_entities(mut fogs: TeamFogs) -> Self {
        fogs.stamp = Stamp::fresh();
        let tracked = TrackedEntities { fogs_stamp: fogs.stamp, ..TrackedEntities::default() };
        Self { fogs, tracked }
    }

    pub fn put_back(&self, world: &mut World) {
        let Self { mut fogs, mut tracked } = self.clone();
        // A team that had no fog then gets an empty one, so that its clients hear of that.
        world.resource::<TeamFogs>().teams.keys().for_each(|&team| _ = fogs.fog_mut(team));
        fogs.mark_as_rewound();
        // Change ticks do not tell how the entities differ from these records.
        tracked.is_out_of_step = true;
        world.resource_mut::<CurrentLevel>().needs_spotting = true;
        *world.resource_mut() = fogs;
        *world.resource_mut() = tracked;
    }

    pub fn map_entities(&mut self, map: impl FnMut(Entity) -> Entity) {
        // Two records under one entity would leave a viewer in its fog for ever.
        if !self.tracked.map_entities(map) {
            *self = Self::without_entities(self.fogs.without_viewers());
        }
    }
}

impl Clone for TrackingState {
    fn clone(&self) -> Self {
        Self { fogs: self.fogs.copy(), tracked: self.tracked.clone() }
    }
}
