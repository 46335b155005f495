//! What the screen shows of the entities that a team does not see.
//!
//! Such an entity is hidden, and may leave a *marker* where it was last seen. A marker is either a faint copy of the entity's
//! sprite or a *ghost*, which is a full copy of how the entity looked. A map's `TeamFogs` knows which team has a marker of what,
//! and keeps the copies, so they are saved and rolled back with it.
//!
//! | File | Does |
//! |---|---|
//! | `hide` | hides what the shown team does not see |
//! | `record` | gives the map a copy of each entity in sight; `watch` says when that is out of date |
//! | `copy`, `saved_copy` | copies the components that `ghost_looks` lists, and turns a copy into text and back |
//! | `show` | spawns and despawns markers, so that they are those of the map |

mod copy;
mod fog_entity;
mod ghost_looks;
mod hide;
mod record;
mod saved_copy;
mod show;
mod under_fog;
mod watch;

use core::ops::Range;

use bevy::camera::visibility::VisibilitySystems::{CheckVisibility, VisibilityPropagate};
use bevy::ecs::message::MessageUpdateSystems;
use bevy::ecs::schedule::{InternedScheduleLabel, ScheduleLabel};
use bevy::prelude::*;
use gridsight::{FogSystems, LastSeenMarker};

pub use fog_entity::FogEntity;
pub use ghost_looks::GhostLooks;
pub use saved_copy::{LookKey, LookNeeded};
pub use under_fog::{MarkerLifetime, UnderFog};

pub(crate) struct GhostsPlugin {
    pub schedule: InternedScheduleLabel,
}

impl Plugin for GhostsPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<GhostLooks>()
            .init_resource::<watch::LooksWatcher>()
            .init_resource::<record::StaleLooks>()
            .init_resource::<show::StandingMarkers>()
            .init_resource::<hide::HidingChanges>()
            .add_observer(show::on_marker_removed)
            .add_observer(hide::on_input_inserted)
            .add_observer(hide::on_input_removed)
            .register_type::<(UnderFog, MarkerLifetime, FogEntity, LookKey)>()
            .register_required_components::<LastSeenMarker, Visibility>()
            .register_required_components::<LastSeenMarker, under_fog::HiddenByFog>()
            .add_systems(First, fog_entity::despawn_retired.after(MessageUpdateSystems));

        // A `VisibilityRange` has these, and Bevy does not say how to save them.
        app.register_type::<Range<f32>>()
            .register_type_data::<Range<f32>, ReflectSerialize>()
            .register_type_data::<Range<f32>, ReflectDeserialize>();
        // A saved world may be loaded before the first frame.
        GhostLooks::meet_registry(app.world_mut());

        // A team may see an entity for one tick between two frames, and its marker then shows it as it was in that tick.
        let record = (record::follow_moves, record::copy_looks).chain().in_set(FogSystems::Present);
        let age = record::age_markers.after(FogSystems::Track).before(FogSystems::Update);
        app.add_systems(self.schedule, (age, record));
        // These are ordered only between sets that Bevy has in that order itself, so they add no cycle.
        let show = (
            (record::complete_old_saves, show::show_markers, hide::decide_what_to_hide)
                .chain()
                .before(VisibilityPropagate),
            hide::hide_entities.after(VisibilityPropagate).before(CheckVisibility),
        )
            .chain()
            .in_set(FogSystems::Present);
        if self.schedule == PostUpdate.intern() {
            app.add_systems(PostUpdate, show.after(record::copy_looks));
        } else {
            app.add_systems(PostUpdate, show);
        }
    }
}
