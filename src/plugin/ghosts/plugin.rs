//! The resources and systems that hide entities and leave their markers.

use bevy_app::{App, Plugin, PostUpdate};
use bevy_camera::visibility::VisibilitySystems::{CheckVisibility, VisibilityPropagate};
use bevy_ecs::prelude::*;
use bevy_ecs::schedule::{InternedScheduleLabel, ScheduleLabel};

use super::blueprint::BlueprintsInSight;
use super::expire::{age_markers, expire_markers};
use super::ghost_looks::GhostLooks;
use super::hide::{decide_what_to_hide, hide_entities};
use super::last_seen_marker::{LastSeenMarker, MarkerLifetime};
use super::leave::leave_markers;
use super::record::record_blueprints;
use super::rediscover::rediscover_entities;
use super::under_fog::UnderFog;
use crate::plugin::schedule::{CatchUp, FogSystems};
use crate::plugin::spotting::spot_entities;

pub(crate) struct GhostsPlugin {
    pub schedule: InternedScheduleLabel,
}

impl Plugin for GhostsPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<BlueprintsInSight>().init_resource::<GhostLooks>().register_type::<(
            UnderFog,
            LastSeenMarker,
            MarkerLifetime,
        )>();

        // Markers are left before blueprints are recorded, so they show what was seen before.
        let markers =
            (age_markers, rediscover_entities, expire_markers, leave_markers, record_blueprints);
        app.add_systems(
            self.schedule,
            markers.chain().after(spot_entities).in_set(FogSystems::Spot),
        );
        if self.schedule != PostUpdate.intern() {
            app.add_systems(PostUpdate, expire_markers.after(spot_entities).in_set(CatchUp));
        }

        // These are ordered only between sets that Bevy has in that order itself, so they add no cycle.
        let decide = decide_what_to_hide.before(VisibilityPropagate).before(hide_entities);
        let hide = hide_entities.after(VisibilityPropagate).before(CheckVisibility);
        app.add_systems(PostUpdate, (decide, hide).in_set(FogSystems::Present).after(CatchUp));
    }
}
