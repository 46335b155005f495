//! What the screen shows of the entities that a team does not see.
//!
//! Such an entity is hidden, and may leave a *marker* where it was last seen. A marker is a copy of how the entity
//! looked: a faint one that says where it was, or a *ghost* that claims it is still there. A map's `TeamFogs` knows which team has a marker of what,
//! and keeps the copies, so they are saved and rolled back with it.
//!
//! | File | Does |
//! |---|---|
//! | `hide` | hides what no team on the screen sees |
//! | `record` | gives the map a copy of each entity in sight; `watch` says when that is out of date |
//! | `copy`, `saved_copy` | copies the components that `ghost_looks` lists, and turns a copy into text and back |
//! | `materials` | copies materials too, since the game may change them out of sight |
//! | `show` | spawns and despawns markers, so that they are those of the map |

mod copy;
mod fog_entity;
mod ghost_looks;
mod hide;
mod materials;
mod record;
mod saved_copy;
mod show;
mod under_fog;
mod watch;

use core::ops::Range;

use bevy::asset::AssetEventSystems;
use bevy::camera::visibility::VisibilitySystems::{CheckVisibility, VisibilityPropagate};
use bevy::ecs::message::MessageUpdateSystems;
use bevy::ecs::schedule::{InternedScheduleLabel, ScheduleLabel};
use bevy::prelude::*;
use gridsight::{FogSystems, LastSeenMarker};

pub(crate) use copy::MAX_PARENTS;
pub use fog_entity::FogEntity;
pub use ghost_looks::GhostLooks;
pub(crate) use hide::Hideable;
pub use saved_copy::{LookKey, LookNeeded};
pub use under_fog::{MarkerLifetime, UnderFog};

use crate::fog_plugin::Presenting;

pub(crate) struct GhostsPlugin {
    pub schedule: InternedScheduleLabel,
}

impl Plugin for GhostsPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<GhostLooks>()
            .init_resource::<watch::LooksWatcher>()
            .init_resource::<record::StaleLooks>()
            .init_resource::<materials::MaterialsInSight>()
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
        if self.schedule == PostUpdate.intern() {
            app.configure_sets(PostUpdate, Presenting::Views.after(record::copy_looks));
        }

        // A new marker's text is then laid out, and its materials reach the renderer, in its first frame.
        let markers =
            (record::complete_old_saves, show::show_markers).chain().before(AssetEventSystems);
        #[cfg(feature = "bevy_text")]
        let markers = markers.before(bevy::sprite::update_text2d_layout);
        let hiding = (
            hide::decide_what_to_hide.before(VisibilityPropagate),
            hide::hide_entities.after(VisibilityPropagate).before(CheckVisibility),
        );
        app.add_systems(
            PostUpdate,
            (markers.in_set(Presenting::Markers), hiding.chain().in_set(Presenting::Hiding)),
        );
    }
}
