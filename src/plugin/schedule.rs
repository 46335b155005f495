//! The system sets that put the sub-plugins in order.

use bevy_ecs::prelude::*;

/// The plugin's steps, in order.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FogSystems {
    /// Reads the positions of entities. Move them before this.
    Track,
    /// Updates the tiles of [`TeamFogs`](crate::TeamFogs).
    Update,
    /// Updates what the teams know of each [`Spottable`](crate::Spottable), and sends
    /// [`TilesDiscovered`](crate::TilesDiscovered), [`EntitySpotted`](crate::EntitySpotted) and [`EntityLost`](crate::EntityLost).
    Spot,
    /// With the feature `bevy_render`, hides entities and draws the fog. This one is always in
    /// `PostUpdate`.
    Present,
}

/// The steps that run in `PostUpdate` when a level has begun and the plugin's own schedule has not run since.
///
/// That schedule may be paused, and the screen must not go on showing the level before. The sets are empty
/// if the plugin's own schedule is `PostUpdate`.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum CatchUp {
    StartLevel,
    /// Runs once for a game that has been loaded. Its viewers look from where they looked before it was saved,
    /// so that tells a team nothing new. In a new level it would, and what a team has explored must not depend
    /// on whether a frame came before the first tick.
    Update,
    Spot,
}
