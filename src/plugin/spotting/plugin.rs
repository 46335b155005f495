//! The messages, systems and observers of spotting.

use bevy_app::{App, Plugin, PostUpdate};
use bevy_ecs::prelude::*;
use bevy_ecs::schedule::{InternedScheduleLabel, ScheduleLabel};

use super::messages::{EntityLost, EntitySpotted};
use super::spot::{on_spottable_discarded, spot_entities};
use crate::plugin::components::Spottable;
use crate::plugin::schedule::{CatchUp, FogSystems};
use crate::plugin::tracking::CurrentLevel;

pub(crate) struct SpottingPlugin {
    pub schedule: InternedScheduleLabel,
}

impl Plugin for SpottingPlugin {
    fn build(&self, app: &mut App) {
        app.add_message::<EntitySpotted>()
            .add_message::<EntityLost>()
            .add_systems(self.schedule, spot_entities.in_set(FogSystems::Spot))
            .add_observer(on_spottable_discarded)
            .register_type::<Spottable>();

        if self.schedule != PostUpdate.intern() {
            let catch_up = CatchUp.run_if(level_needs_spotting).in_set(FogSystems::Present);
            app.configure_sets(PostUpdate, catch_up)
                .add_systems(PostUpdate, spot_entities.in_set(CatchUp));
        }
    }
}

fn level_needs_spotting(level: Res<CurrentLevel>) -> bool {
    level.needs_spotting
}
