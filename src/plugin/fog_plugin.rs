//! The plugin that a game adds, which adds the sub-plugins.

use bevy_app::{App, Plugin, PostUpdate};
use bevy_ecs::prelude::*;
use bevy_ecs::schedule::{InternedScheduleLabel, ScheduleLabel};
use bevy_transform::TransformSystems;

use super::knowledge::EntityKnowledge;
use super::schedule::FogSystems;
use super::spotting::SpottingPlugin;
use super::team::{ShownTeam, Spectator};
use super::tracking::TrackingPlugin;
#[cfg(feature = "bevy_render")]
use super::{drawing::DrawingPlugin, fog_entity::FogEntityPlugin, ghosts::GhostsPlugin};

/// Keeps a fog of war for each [`Team`](crate::Team), from a [`SightMap`](crate::SightMap) and
/// the entities that have a [`Viewer`](crate::Viewer).
///
/// ```
/// use bevy_app::App;
/// use gridsight::{FogPlugin, FogState, IVec2, OpacityMap, Sight, SightMap};
/// use gridsight::{Team, TeamFogs, TilePosition, Viewer};
///
/// let mut app = App::new();
/// app.add_plugins(FogPlugin::default());
/// app.insert_resource(SightMap::new("..#..".parse::<OpacityMap>()?));
/// app.world_mut().spawn((Viewer::new(Sight::new(8), Team(0)), TilePosition(IVec2::ZERO)));
/// app.update();
///
/// let fogs = app.world().resource::<TeamFogs>();
/// assert_eq!(fogs.state(Team(0), (2, 0)), FogState::Visible);
/// assert_eq!(fogs.state(Team(0), (3, 0)), FogState::Unseen);
/// # Ok::<(), gridsight::ParseMapError>(())
/// ```
#[derive(Clone, Debug)]
pub struct FogPlugin {
    schedule: InternedScheduleLabel,
}

impl FogPlugin {
    /// Updates the fog in `schedule`, such as `FixedPostUpdate`, and not in `PostUpdate`.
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

impl Plugin for FogPlugin {
    fn build(&self, app: &mut App) {
        let schedule = self.schedule;
        let steps = (FogSystems::Track, FogSystems::Update, FogSystems::Spot).chain();
        let present = FogSystems::Present.after(FogSystems::Spot);
        app.configure_sets(schedule, steps.after(TransformSystems::Propagate))
            .configure_sets(PostUpdate, present.after(TransformSystems::Propagate))
            .init_resource::<ShownTeam>()
            .init_resource::<EntityKnowledge>()
            .register_type::<(ShownTeam, Spectator)>()
            .add_plugins((TrackingPlugin { schedule }, SpottingPlugin { schedule }));

        #[cfg(feature = "bevy_render")]
        app.add_plugins((FogEntityPlugin, GhostsPlugin { schedule }, DrawingPlugin { schedule }));
    }
}
