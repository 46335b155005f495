//! The Bevy plugin: a thin layer that feeds entities to a `FogOfWar` for each team.

mod blockers;
mod components;
mod fogs;
mod layout;
mod placement;
mod plugin;
#[cfg(feature = "bevy_render")]
mod render;
mod sight_map;
mod spottable;
mod spotting;
mod tracking;
mod updating;
mod vision;

pub use components::{
    ConeFollowsRotation, Footprint, ShownTeam, SightBlocker, Team, TilePosition, Viewer,
};
pub use fogs::TeamFogs;
pub use layout::{GridLayout, TileYAxis};
pub use plugin::{FogPlugin, FogSystems};
#[cfg(feature = "bevy_render")]
pub use render::{FogEdges, FogOverlay, FogOverlaySprite, LastSeenMarker, UnderFog};
pub use sight_map::SightMap;
pub(crate) use spottable::Sighting;
pub use spottable::{EntityLost, EntitySpotted, Spottable};
pub use updating::TilesDiscovered;
pub use vision::Vision;
