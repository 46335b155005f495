//! The resources and systems that hide entities and leave their markers.

use alloc::vec::Vec;

use bevy_app::{App, Plugin, PostUpdate};
use bevy_camera::visibility::VisibilitySystems::{CheckVisibility, VisibilityPropagate};
use bevy_ecs::prelude::*;
use bevy_ecs::schedule::{InternedScheduleLabel, ScheduleLabel};
use bevy_ecs::system::RunSystemOnce;

use super::adopt::adopt_markers;
use super::ghost_looks::GhostLooks;
use super::hide::{self, HidingChanges, decide_what_to_hide, hide_entities};
use super::last_seen_marker::{LastSeenMarker, MarkerLifetime};
use super::lifetime::{age_markers, on_marker_removed};
use super::record::{record_loaded, record_seen};
use super::rediscover::rediscover_entities;
use super::remembered_looks::RememberedLooks;
use super::show::{StandingMarkers, show_markers};
use super::under_fog::UnderFog;
use super::watch::LooksWatcher;
use crate::plugin::components::KnownId;
use crate::plugin::knowledge::{EntityKnowledge, KnowledgeChanges, KnownEntity};
use crate::plugin::schedule::{CatchUp, FogSystems};
use crate::plugin::spotting::spot_entities;

pub(crate) struct GhostsPlugin {
    pub schedule: InternedScheduleLabel,
}

impl Plugin for GhostsPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<RememberedLooks>()
            .init_resource::<StandingMarkers>()
            .init_resource::<GhostLooks>()
            .init_resource::<LooksWatcher>()
            .init_resource::<HidingChanges>()
            .add_observer(on_marker_removed)
            .add_observer(hide::on_input_inserted)
            .add_observer(hide::on_input_removed)
            .register_type::<(UnderFog, LastSeenMarker, MarkerLifetime)>();

        // Markers are shown before looks are recorded, so that they show what was seen before.
        let markers = || {
            (rediscover_entities, adopt_markers, record_loaded, show_markers, record_seen).chain()
        };
        app.add_systems(
            self.schedule,
            (age_markers, markers()).chain().after(spot_entities).in_set(FogSystems::Spot),
        );
        if self.schedule != PostUpdate.intern() {
            app.add_systems(PostUpdate, markers().after(spot_entities).in_set(CatchUp::Spot));
        }

        // These are ordered only between sets that Bevy has in that order itself, so they add no cycle.
        let decide = decide_what_to_hide.before(VisibilityPropagate).before(hide_entities);
        let hide = hide_entities.after(VisibilityPropagate).before(CheckVisibility);
        app.add_systems(
            PostUpdate,
            (decide, hide).in_set(FogSystems::Present).after(CatchUp::Spot),
        );
    }
}

/// Makes the markers those of the records and looks that have just been put back.
pub(crate) fn show_after_rewind(world: &mut World, is_from_save: bool) {
    let knowledge = world.resource::<EntityKnowledge>();
    let with_teams = |(id, record): (KnownId, &KnownEntity)| {
        (id, record.sightings.iter().map(|last| last.team).collect())
    };
    let attached = Vec::from_iter(knowledge.iter().filter(|_| is_from_save).map(with_teams));
    let changed = knowledge
        .iter()
        .map(|(id, _)| id)
        .chain(world.resource::<StandingMarkers>().ids())
        .collect();
    world.insert_resource(KnowledgeChanges { changed, attached: attached.clone() });

    // Both have all that they need, since this plugin has been added.
    _ = world.run_system_once(record_loaded);
    _ = world.run_system_once(show_markers);
    // A server's save has no markers. They can be made once the entities have been tracked.
    world.resource_mut::<KnowledgeChanges>().attached = attached;
}
