//! The resources and systems of drawing.

use bevy_app::{App, Plugin, PostUpdate};
use bevy_asset::AssetEventSystems;
use bevy_camera::visibility::VisibilitySystems::CalculateBounds;
use bevy_ecs::prelude::*;
use bevy_ecs::schedule::{InternedScheduleLabel, ScheduleLabel};

use super::dirty_tiles::DirtyTiles;
use super::draw::{FogPictures, collect_dirty_tiles, draw_fog};
use super::style::{FogOverlay, FogOverlaySprite};
use crate::plugin::schedule::{CatchUp, FogSystems};
use crate::plugin::spotting::spot_entities;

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
            .add_systems(self.schedule, collect().in_set(FogSystems::Spot))
            .add_systems(PostUpdate, draw.in_set(FogSystems::Present).after(CatchUp::Spot))
            .register_type::<(FogOverlay, FogOverlaySprite)>();
        if self.schedule != PostUpdate.intern() {
            app.add_systems(PostUpdate, collect().in_set(CatchUp::Spot));
        }
    }
}
