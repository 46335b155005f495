//! The Bevy plugin: a thin layer that feeds entities to a `FogOfWar` for each team.

// The data that the sub-plugins share.
mod alliances;
mod components;
#[cfg(feature = "bevy_render")]
mod fog_entity;
mod layout;
mod schedule;
mod team;
mod warn_once;

// The sub-plugins. Spotting builds on tracking, and ghosts and drawing build on both.
#[cfg(feature = "bevy_render")]
mod drawing;
#[cfg(feature = "bevy_render")]
mod ghosts;
mod spotting;
mod tracking;

// What builds on the sub-plugins.
mod fog_plugin;
mod vision;

pub use alliances::Alliances;
pub(crate) use components::Sighting;
pub use components::{
    Ambience, Cloaked, ConeFollowsRotation, DarkRadius, Detector, Footprint, LightSource,
    SightBlocker, Spottable, TilePosition, Viewer,
};
#[cfg(feature = "bevy_render")]
pub use drawing::{FogEdges, FogOverlay, FogOverlaySprite, FogTexture};
#[cfg(feature = "bevy_render")]
pub use fog_entity::FogEntity;
pub use fog_plugin::FogPlugin;
#[cfg(feature = "bevy_render")]
pub(crate) use ghosts::Remains;
#[cfg(feature = "bevy_render")]
pub use ghosts::{GhostLooks, LastSeenMarker, MarkerLifetime, UnderFog};
pub use layout::{GridLayout, TileShape, TileYAxis};
pub use schedule::FogSystems;
pub use spotting::{EntityLost, EntitySpotted};
pub use team::{ShownTeam, Spectator, Team};
pub use tracking::{SightControls, SightMap, TeamFogs, TilesDiscovered};
pub use vision::Vision;
