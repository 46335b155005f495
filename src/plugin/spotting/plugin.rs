//! The messages, systems and observers of spotting.

use bevy_app::{App, Plugin, PostUpdate};
use bevy_ecs::prelude::*;
use bevy_ecs::schedule::{InternedScheduleLabel, ScheduleLabel};

use super::left_sight::{ReportedLosses, on_left_sight};
use super::messages::{Announced, EntityLost, EntitySpotted};
use super::spot::spot_entities;
use super::take_in::{DueRecords, on_spottable_discarded, take_in_spottables};
use crate::plugin::components::Spottable;
use crate::plugin::knowledge::{CellIndex, KnowledgeChanges};
use crate::plugin::schedule::{CatchUp, FogSystems};

pub(crate) struct SpottingPlugin {
    pub schedule: InternedScheduleLabel,
}

impl Plugin for SpottingPlugin {
    fn build(&self, app: &mut App) {
        let spot = || (take_in_spottables, spot_entities).chain();
        app.add_message::<EntitySpotted>()
            .add_message::<EntityLost>()
            .init_resource::<KnowledgeChanges>()
            .init_resource::<CellIndex>()
            .init_resource::<DueRecords>()
            .init_resource::<ReportedLosses>()
            .init_resource::<Announced>()
            .add_systems(self.schedule, spot().in_set(FogSystems::Spot))
            .add_observer(on_spottable_discarded)
            .add_observer(on_left_sight)
            .register_type::<Spottable>();

        if self.schedule != PostUpdate.intern() {
            app.add_systems(PostUpdate, spot().in_set(CatchUp::Spot));
        }
    }
}
