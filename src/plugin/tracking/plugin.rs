//! The resources, systems and observers of tracking.

use bevy_app::{App, Plugin, PostUpdate};
use bevy_ecs::prelude::*;
use bevy_ecs::schedule::{InternedScheduleLabel, ScheduleLabel};

use super::dirty::{self, DirtyEntities};
use super::level_start::{CurrentLevel, start_level};
use super::resources::MovedSpottables;
use super::sight_controls::{SightControls, sync_sight_controls};
use super::team_fogs::TeamFogs;
use super::track::track_entities;
use super::tracked::TrackedEntities;
use super::update::{TilesDiscovered, update_fogs};
use crate::perception::Alliances;
use crate::plugin::components::{
    Altitude, Ambience, Cloaked, ConeFollowsRotation, DarkRadius, Detector, Footprint, LightSource,
    OwnedBy, RevealedTo, SightBlocker, TilePosition, Viewer,
};
use crate::plugin::layout::GridLayout;
use crate::plugin::schedule::{CatchUp, FogSystems};

pub(crate) struct TrackingPlugin {
    pub schedule: InternedScheduleLabel,
}

impl Plugin for TrackingPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<GridLayout>()
            .init_resource::<TeamFogs>()
            .init_resource::<Alliances>()
            .init_resource::<TrackedEntities>()
            .init_resource::<DirtyEntities>()
            .init_resource::<MovedSpottables>()
            .init_resource::<CurrentLevel>()
            .add_message::<TilesDiscovered>();

        let track = (sync_sight_controls, track_entities).chain().in_set(FogSystems::Track);
        let update = (start_level, update_fogs::<false>).chain().in_set(FogSystems::Update);
        app.add_systems(self.schedule, (track, update));
        if self.schedule != PostUpdate.intern() {
            let steps = (
                CatchUp::StartLevel,
                CatchUp::Update.run_if(is_loading),
                CatchUp::Spot.run_if(level_needs_spotting),
            );
            let systems = (
                start_level.in_set(CatchUp::StartLevel),
                (track_entities, start_level, update_fogs::<true>, demand_spotting)
                    .chain()
                    .in_set(CatchUp::Update),
            );
            app.configure_sets(PostUpdate, steps.chain().in_set(FogSystems::Present))
                .add_systems(PostUpdate, systems);
        }

        app.add_observer(dirty::on_input_removed)
            .add_observer(dirty::on_disabled)
            .add_observer(dirty::on_spottable_inserted)
            .add_observer(dirty::on_enabled);

        app.register_type::<(GridLayout, TilePosition, Footprint, Alliances)>()
            .register_type::<(Viewer, SightControls, ConeFollowsRotation, SightBlocker)>()
            .register_type::<(Ambience, DarkRadius, LightSource, Cloaked, Detector)>()
            .register_type::<(Altitude, OwnedBy, RevealedTo)>();
    }
}

fn is_loading(fogs: Res<TeamFogs>, tracked: Res<TrackedEntities>) -> bool {
    let are_fogs_inserted =
        !tracked.is_tracking_for(&fogs) && !fogs.teams.is_empty() && tracked.has_begun();
    fogs.is_loading() || are_fogs_inserted
}

fn demand_spotting(mut level: ResMut<CurrentLevel>) {
    level.needs_spotting = true;
}

fn level_needs_spotting(level: Res<CurrentLevel>) -> bool {
    level.needs_spotting
}
