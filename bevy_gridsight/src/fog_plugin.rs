//! The plugin that a game with a window adds.

use bevy::ecs::schedule::{InternedScheduleLabel, ScheduleLabel};
use bevy::prelude::*;
use gridsight::FogSystems;

use crate::drawing::DrawingPlugin;
use crate::fog_camera::{FogCamera, Views, choose_views};
use crate::ghosts::GhostsPlugin;
use crate::old_saves::OldSavesPlugin;

/// Keeps a fog of war for each [`Team`](crate::Team), hides what is [`UnderFog`](crate::UnderFog), and draws the fog for each
/// [`FogCamera`].
///
/// It includes [`gridsight::FogPlugin`], so do not add that as well.
#[derive(Clone, Debug)]
pub struct FogPlugin {
    schedule: InternedScheduleLabel,
}

impl FogPlugin {
    /// Updates the fog in `schedule`, such as `FixedPostUpdate`, and not in `PostUpdate`. It is still drawn in every frame.
    #[must_use]
    pub fn in_schedule(schedule: impl ScheduleLabel) -> Self {
        Self { schedule: schedule.intern() }
    }
}

impl Default for FogPlugin {
    fn default() -> Self {
        Self::in_schedule(PostUpdate)
    }
}

/// The steps within [`FogSystems::Present`], in order.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Presenting {
    Views,
    Markers,
    Hiding,
    Shades,
}

impl Plugin for FogPlugin {
    fn build(&self, app: &mut App) {
        let schedule = self.schedule;
        app.add_plugins((
            gridsight::FogPlugin::in_schedule(schedule),
            GhostsPlugin { schedule },
            DrawingPlugin,
            OldSavesPlugin,
        ))
        .init_resource::<Views>()
        .register_type::<FogCamera>()
        .add_systems(PostUpdate, choose_views.in_set(Presenting::Views))
        .configure_sets(
            PostUpdate,
            (Presenting::Views, Presenting::Markers, Presenting::Hiding, Presenting::Shades)
                .chain()
                .in_set(FogSystems::Present),
        );
    }
}
