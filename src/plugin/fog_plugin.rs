//! The plugin that a game adds, and the order of its steps.

use bevy_app::{App, Plugin, PostUpdate};
use bevy_ecs::prelude::*;
use bevy_ecs::schedule::{InternedScheduleLabel, ScheduleLabel};
use bevy_transform::TransformSystems;

use super::components::{
    Altitude, Ambience, Cloaked, ConeFollowsRotation, DarkRadius, Detector, Footprint,
    LastSeenMarker, LightSource, MapMembers, OnMap, OwnedBy, RevealedTo, SightBlocker,
    SightControls, Spottable, Storey, TilePosition, Viewer, sync_sight_controls,
};
use super::layout::GridLayout;
use super::old_saves::{move_old_resources_to_map, register_old_resources};
use super::spotting::{
    Announced, EntityLost, EntitySpotted, TilesDiscovered, tell_of_entities, update_maps,
};
use super::team::{ShownTeam, Spectator};
use super::team_fogs::TeamFogs;
use super::tracking::{
    Tracked, have_maps_been_replaced, observe_disabling, on_input_removed, track_entities,
};
use crate::perception::Alliances;

/// Keeps a fog of war for each [`Team`](crate::Team), on each entity that has a [`SightMap`](crate::SightMap).
///
/// It draws and hides nothing, so it runs on a server too. A game with a window adds the `FogPlugin` of the package
/// `bevy_gridsight` in its place.
#[derive(Clone, Debug)]
pub struct FogPlugin {
    schedule: InternedScheduleLabel,
}

impl FogPlugin {
    /// Updates the fog in `schedule`, such as `FixedPostUpdate`, and not in `PostUpdate`.
    #[must_use]
    pub fn in_schedule(schedule: impl ScheduleLabel) -> Self {
        Self { schedule: schedule.intern() }
    }
}

impl Default for FogPlugin {
    fn default() -> Self {
        Self::in_schedule(PostUpdate)
    }
}

/// The plugin's steps, in order.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FogSystems {
    /// Reads the positions of entities. Move them before this.
    Track,
    /// Updates each [`TeamFogs`], and sends [`TilesDiscovered`].
    Update,
    /// Updates each [`Spottable`], and sends [`EntitySpotted`] and [`EntityLost`].
    Spot,
    /// Where `bevy_gridsight` hides entities, leaves markers and prepares the fog for drawing. That is always in `PostUpdate`.
    Present,
}

impl Plugin for FogPlugin {
    fn build(&self, app: &mut App) {
        let steps = || {
            (FogSystems::Track, FogSystems::Update, FogSystems::Spot, FogSystems::Present)
                .chain()
                .after(TransformSystems::Propagate)
        };
        let track = (
            observe_disabling.run_if(run_once),
            move_old_resources_to_map,
            sync_sight_controls,
            track_entities,
        )
            .chain();
        app.init_resource::<Tracked>()
            .init_resource::<Announced>()
            .init_resource::<ShownTeam>()
            .add_message::<TilesDiscovered>()
            .add_message::<EntitySpotted>()
            .add_message::<EntityLost>()
            .add_observer(on_input_removed)
            .configure_sets(self.schedule, steps())
            .add_systems(
                self.schedule,
                (
                    track.in_set(FogSystems::Track),
                    update_maps::<false>.in_set(FogSystems::Update),
                    tell_of_entities.in_set(FogSystems::Spot),
                ),
            );
        if self.schedule != PostUpdate.intern() {
            // That schedule may be paused, and the screen must not go on showing the level before.
            let catch_up =
                (move_old_resources_to_map, track_entities, update_maps::<true>, tell_of_entities)
                    .chain()
                    .run_if(have_maps_been_replaced);
            app.configure_sets(PostUpdate, steps())
                .add_systems(PostUpdate, catch_up.in_set(FogSystems::Spot));
        }

        app.register_type::<(TeamFogs, GridLayout, Alliances, Ambience, ShownTeam, Spectator)>()
            .register_type::<(OnMap, MapMembers, Storey, TilePosition, Footprint, Altitude)>()
            .register_type::<(Viewer, SightControls, ConeFollowsRotation, DarkRadius, Detector)>()
            .register_type::<(Spottable, Cloaked, OwnedBy, RevealedTo, LastSeenMarker)>()
            .register_type::<(SightBlocker, LightSource)>();
        register_old_resources(app);
    }
}
