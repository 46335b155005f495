//! The Bevy plugin: a thin layer that feeds entities to a `FogOfWar` for each team.

mod alliances;
mod blockers;
mod components;
mod controls;
mod fogs;
mod layout;
mod level;
mod placement;
mod plugin;
#[cfg(feature = "bevy_render")]
mod render;
mod sight_map;
mod spottable;
mod spotting;
mod tile_shape;
mod tracking;
mod updating;
mod vision;

pub use alliances::Alliances;
pub use components::{
    Ambience, Cloaked, ConeFollowsRotation, DarkRadius, Detector, Footprint, LightSource,
    ShownTeam, SightBlocker, Spectator, Team, TilePosition, Viewer,
};
pub use controls::SightControls;
pub use fogs::TeamFogs;
pub use layout::{GridLayout, TileYAxis};
pub use plugin::{FogPlugin, FogSystems};
#[cfg(feature = "bevy_render")]
pub(crate) use render::Remains;
#[cfg(feature = "bevy_render")]
pub use render::{
    FogEdges, FogEntity, FogOverlay, FogOverlaySprite, FogTexture, GhostLooks, LastSeenMarker,
    MarkerLifetime, UnderFog,
};
pub use sight_map::SightMap;
pub(crate) use spottable::Sighting;
pub use spottable::{EntityLost, EntitySpotted, Spottable};
pub use tile_shape::TileShape;
pub use updating::TilesDiscovered;
pub use vision::Vision;
