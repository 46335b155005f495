//! Tracking: from entities to a fog for each team.
//!
//! 1. `track` turns the entities that changed into the actors of a perception.
//! 2. `level_start` notices that a level has begun.
//! 3. `update` brings the light and the fogs up to date.

mod dirty;
mod level;
mod level_start;
mod locate;
mod placement;
mod plugin;
mod resources;
mod sight_controls;
mod sight_map;
mod state;
mod team_fogs;
mod track;
mod tracked;
mod update;

pub(crate) use level_start::CurrentLevel;
pub(crate) use plugin::TrackingPlugin;
pub(crate) use resources::MovedSpottables;
pub use sight_controls::SightControls;
pub(crate) use sight_map::MapWithBlockers;
pub use sight_map::SightMap;
pub(crate) use state::TrackingState;
pub use team_fogs::TeamFogs;
pub(crate) use tracked::TrackedEntities;
pub use update::TilesDiscovered;
#[cfg(feature = "bevy_render")]
pub(crate) use {
    level::FogOrigin,
    placement::{MAX_ANCESTORS, Placement, WorldSpace},
};
