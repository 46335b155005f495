//! What the screen shows of the fog: hidden entities, markers and the overlay.

mod backdrop;
mod hiding;
mod markers;
mod overlay;
mod page;
mod retiring;
mod style;

use bevy_app::{App, First, PostUpdate};
use bevy_asset::AssetEventSystems;
use bevy_camera::visibility::VisibilitySystems::{CheckVisibility, VisibilityPropagate};
use bevy_ecs::{prelude::*, schedule::InternedScheduleLabel};

pub use hiding::UnderFog;
pub use markers::LastSeenMarker;
pub use style::{FogEdges, FogOverlay, FogOverlaySprite};

use super::{FogSystems, spotting};

pub(super) fn build(app: &mut App, schedule: InternedScheduleLabel) {
    let after_spotting =
        (hiding::rediscover, markers::leave_markers, markers::note_places, markers::retire_markers)
            .chain();
    let decide = (markers::show_markers, hiding::decide).chain().before(hiding::hide);
    let before_propagation = (decide, overlay::draw.before(AssetEventSystems));
    app.init_resource::<overlay::Canvas>()
        .add_systems(First, retiring::despawn_retired)
        .add_systems(
            schedule,
            (after_spotting.after(spotting::spot), overlay::note_changes).in_set(FogSystems::Spot),
        )
        .add_systems(
            PostUpdate,
            before_propagation.in_set(FogSystems::Present).before(VisibilityPropagate),
        )
        .add_systems(
            PostUpdate,
            hiding::hide
                .in_set(FogSystems::Present)
                .after(VisibilityPropagate)
                .before(CheckVisibility),
        )
        .add_observer(hiding::release)
        .register_type::<(UnderFog, LastSeenMarker, FogOverlay, FogOverlaySprite)>();
}
