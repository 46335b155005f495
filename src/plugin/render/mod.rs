//! What the screen shows of the fog: hidden entities, markers, the overlay and the texture.

mod backdrop;
mod drawing;
mod hiding;
mod likeness;
mod marker;
mod marking;
mod overlay;
mod owned;
mod page;
mod remembering;
mod scene;
mod stencil;
mod style;
mod texture;

use bevy_app::{App, First, PostUpdate};
use bevy_asset::AssetEventSystems;
use bevy_camera::visibility::VisibilitySystems::{
    CalculateBounds, CheckVisibility, VisibilityPropagate,
};
use bevy_ecs::prelude::*;
use bevy_ecs::schedule::{InternedScheduleLabel, ScheduleLabel};

pub use hiding::UnderFog;
pub use likeness::GhostLooks;
pub(crate) use marker::Remains;
pub use marker::{LastSeenMarker, MarkerLifetime};
pub use owned::FogEntity;
pub use style::{FogEdges, FogOverlay, FogOverlaySprite};
pub use texture::FogTexture;

use super::{FogSystems, plugin::CatchUp, spotting};

pub(super) fn build(app: &mut App, schedule: InternedScheduleLabel) {
    if schedule != PostUpdate.intern() {
        app.add_systems(PostUpdate, marking::end.after(spotting::spot).in_set(CatchUp));
    }
    let mark =
        (marking::age, hiding::rediscover, marking::end, marking::leave, remembering::remember);
    let after_spotting = (mark.chain(), drawing::note_changes).after(spotting::spot);
    // Each is ordered only between sets that Bevy has in that order itself.
    let decide = hiding::decide.before(VisibilityPropagate).before(hiding::hide);
    let hide = hiding::hide.after(VisibilityPropagate).before(CheckVisibility);
    let draw = drawing::draw.after(AssetEventSystems).before(CalculateBounds);
    app.init_resource::<drawing::Canvas>()
        .init_resource::<remembering::Memories>()
        .init_resource::<GhostLooks>()
        .add_systems(First, owned::despawn_retired.after(bevy_ecs::message::MessageUpdateSystems))
        .add_systems(schedule, after_spotting.in_set(FogSystems::Spot))
        .add_systems(PostUpdate, (decide, hide, draw).in_set(FogSystems::Present).after(CatchUp))
        .register_type::<(UnderFog, LastSeenMarker, MarkerLifetime, FogEntity, FogOverlay, FogOverlaySprite)>();
}
