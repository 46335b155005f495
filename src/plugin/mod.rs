//! Fog of war for Bevy: put components on your entities, and ask what each team sees.
//!
//! # Where to start
//!
//! 1. Add [`FogPlugin`].
//! 2. Insert a [`SightMap`], which holds your walls, and a [`GridLayout`], which says where the tiles
//!    lie in the world.
//! 3. Put a [`Viewer`] on each entity that sees. It looks from its transform, or from a
//!    [`TilePosition`] if it has one.
//! 4. Put a [`Spottable`] on each entity that teams should notice.
//! 5. Ask [`Vision`] in your systems, or read [`EntitySpotted`] and [`EntityLost`].
//!
//! ```
//! use bevy_app::App;
//! use gridsight::{FogPlugin, SightMap, Spottable, Team, TilePosition, Viewer};
//! use gridsight::{IVec2, OpacityMap, Sight};
//!
//! let mut app = App::new();
//! app.add_plugins(FogPlugin::default());
//! app.insert_resource(SightMap::new("...#..".parse::<OpacityMap>()?));
//!
//! let at = |x| TilePosition(IVec2::new(x, 0));
//! app.world_mut().spawn((Viewer::new(Sight::new(8), Team(0)), at(0)));
//! let in_the_open = app.world_mut().spawn((Spottable::default(), at(2))).id();
//! let behind_the_wall = app.world_mut().spawn((Spottable::default(), at(5))).id();
//! app.update();
//!
//! let is_seen = |orc| app.world().get::<Spottable>(orc).unwrap().is_seen_by(Team(0));
//! assert!(is_seen(in_the_open));
//! assert!(!is_seen(behind_the_wall));
//! # Ok::<(), gridsight::ParseMapError>(())
//! ```
//!
//! The fog is updated in `PostUpdate`, so a system in `Update` sees the answers of the frame before.
//! [`FogSystems`] has the steps to order your systems against.
//!
//! # What to use next
//!
//! All of this runs without a window, so it works on a server too.
//!
//! | To | Use |
//! |---|---|
//! | read, reveal or restore a team's fog | [`TeamFogs`], [`TilesDiscovered`] |
//! | have several sides, and share sight | [`Team`](crate::Team), [`Alliances`](crate::Alliances) |
//! | block sight with a door or a building | [`SightBlocker`], [`Footprint`] |
//! | turn a guard's cone with the guard | [`ConeFollowsRotation`] |
//! | have night and torches | [`Ambience`], [`LightSource`], [`DarkRadius`] |
//! | have stealth | [`Cloaked`], [`Detector`] |
//! | show a team what it owns, or an attacker | [`OwnedBy`], [`RevealedTo`] |
//! | have flyers | [`Altitude`] |
//! | save, undo or roll back | [`FogSnapshot`] |
//! | be a client of a server | [`TeamFogs::apply`], [`LeftSight`] |
//! | lay out isometric tiles, hexagons or a 3D ground | [`TileShape`], [`TileYAxis`] |
//! | edit a viewer in an inspector | [`SightControls`] |
//!
//! # Showing the fog
//!
//! The feature `bevy_render` shows what the [`ShownTeam`] knows, or everything to a [`Spectator`].
#![cfg_attr(
    feature = "bevy_render",
    doc = "
| To | Use |
|---|---|
| draw the fog in 2D | [`FogOverlay`], [`FogEdges`] |
| get the fog as an image, for a minimap | [`FogTexture`] |
| get the state and the light of each tile in a shader | [`FogMask`] |
| hide an entity that is out of sight | [`UnderFog`] |
| leave a marker or a ghost where it was last seen | [`UnderFog`], [`LastSeenMarker`], [`MarkerLifetime`], [`GhostLooks`] |
| find the entities that the plugin spawns | [`FogEntity`], [`FogOverlaySprite`] |
"
)]

// The data that the sub-plugins share.
mod components;
#[cfg(feature = "bevy_render")]
mod fog_entity;
mod knowledge;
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
mod snapshot;
mod vision;

pub(crate) use components::KnownId;
pub use components::{
    Altitude, Ambience, Cloaked, ConeFollowsRotation, DarkRadius, Detector, Footprint, LightSource,
    OwnedBy, RevealedTo, SightBlocker, Spottable, TilePosition, Viewer,
};
#[cfg(feature = "bevy_render")]
pub use drawing::{FogEdges, FogMask, FogOverlay, FogOverlaySprite, FogTexture};
#[cfg(feature = "bevy_render")]
pub use fog_entity::FogEntity;
pub use fog_plugin::FogPlugin;
#[cfg(feature = "bevy_render")]
pub(crate) use ghosts::Remains;
#[cfg(feature = "bevy_render")]
pub use ghosts::{GhostLooks, LastSeenMarker, MarkerLifetime, UnderFog};
pub(crate) use knowledge::{EntityKnowledge, KnownEntity, MarkerKind, MarkerRecord, Presence};
pub use layout::{GridLayout, TileShape, TileYAxis};
pub use schedule::FogSystems;
pub use snapshot::FogSnapshot;
pub use spotting::{EntityLost, EntitySpotted, LeftSight};
pub use team::{ShownTeam, Spectator};
pub(crate) use tracking::TrackingState;
pub use tracking::{SightControls, SightMap, TeamFogs, TilesDiscovered};
pub use vision::Vision;
