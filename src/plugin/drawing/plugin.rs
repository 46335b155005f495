//! The resources and systems of drawing.

use bevy_app::{App, MainScheduleOrder, Plugin, PostUpdate};
use bevy_asset::AssetEventSystems;
use bevy_camera::visibility::VisibilitySystems::CalculateBounds;
use bevy_ecs::prelude::*;
use bevy_ecs::schedule::{InternedScheduleLabel, ScheduleLabel};

use super::dirty_tiles::DirtyTiles;
use super::draw::{FogPictures, collect_dirty_tiles, draw_fog, renew_overlay};
use super::style::{FogOverlay, FogOverlaySprite};
use crate::plugin::schedule::{CatchUp, FogSystems};
use crate::plugin::spotting::spot_entities;

/// Bevy gives each new sprite its mesh in `PostUpdate`, in systems that cannot be ordered against. So a
/// sprite only shows in its first frame if it is spawned in a schedule before that.
#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
struct BeforePostUpdate;

pub(crate) struct DrawingPlugin {
    pub schedule: InternedScheduleLabel,
}

impl Plugin for DrawingPlugin {
    fn build(&self, app: &mut App) {
        let collect = || collect_dirty_tiles.after(spot_entities);
        // This is ordered only between sets that Bevy has in that order itself, so it adds no cycle.
        let draw = draw_fog.after(AssetEventSystems).before(CalculateBounds);
        app.init_resource::<FogPictures>()
            .init_resource::<DirtyTiles>()
            .add_systems(BeforePostUpdate, renew_overlay)
            .add_systems(self.schedule, collect().in_set(FogSystems::Spot))
            .add_systems(PostUpdate, draw.in_set(FogSystems::Present).after(CatchUp::Spot))
            .register_type::<(FogOverlay, FogOverlaySprite)>();
        if let Some(mut order) = app.world_mut().get_resource_mut::<MainScheduleOrder>() {
            order.insert_before(PostUpdate, BeforePostUpdate);
        }
        if self.schedule != PostUpdate.intern() {
            app.add_systems(PostUpdate, collect().in_set(CatchUp::Spot));
        }
    }
}
