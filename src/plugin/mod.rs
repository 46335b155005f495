//! Fog of war for Bevy: put components on your entities, and ask what each team sees.
//!
//! This part draws nothing, and so runs on a server too. The package `bevy_gridsight` adds all that hides and draws.
//!
//! # Where to start
//!
//! 1. Add [`FogPlugin`].
//! 2. Spawn a [`SightMap`], which holds your walls, with a [`GridLayout`], which says where the tiles lie.
//! 3. Put a [`Viewer`] on each entity that sees. It looks from its transform, or from a
//!    [`TilePosition`] if it has one.
//! 4. Put a [`Spottable`] on each entity that teams should notice.
//! 5. Ask [`Vision`] in your systems, or read [`EntitySpotted`] and [`EntityLost`].
//!
//! ```
//! use bevy_app::App;
//! use gridsight::{IVec2, prelude::*};
//!
//! let mut app = App::new();
//! app.add_plugins(FogPlugin::default());
//! app.world_mut().spawn(SightMap::new("...#..".parse::<OpacityMap>()?));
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
//! | To | Use |
//! |---|---|
//! | have several levels at once, or storeys | [`OnMap`], [`Storey`] |
//! | read or reveal a team's fog | [`TeamFogs`], [`TilesDiscovered`] |
//! | save, undo or roll back | [`TeamFogs`] |
//! | plan a route, or draw the walls that a team last saw | [`Vision::known_map`], [`Vision::remembered`] |
//! | have several sides, and share sight | [`Team`](crate::Team), [`Alliances`](crate::Alliances) |
//! | block sight with a door or a building | [`SightBlocker`], [`Footprint`] |
//! | turn a guard's cone with the guard | [`ConeFollowsRotation`] |
//! | have night and torches | [`Ambience`], [`LightSource`], [`DarkRadius`] |
//! | have stealth | [`Cloaked`], [`Detector`] |
//! | show a team what it owns, or an attacker | [`OwnedBy`], [`RevealedTo`] |
//! | have flyers | [`Altitude`] |
//! | be a client of a server | [`TeamFogs::apply`] |
//! | lay out isometric tiles, hexagons or a 3D ground | [`TileShape`], [`TileYAxis`] |
//! | edit a viewer in an inspector | [`SightControls`] |

// What a game puts on its entities and its maps, and how it asks.
mod components;
mod layout;
mod sight_map;
mod team;
mod team_fogs;
mod vision;

// The steps of an update.
mod fog_plugin;
mod spotting;
mod tracking;

// What those build on.
#[doc(hidden)]
pub mod display;
mod old_saves;
mod report_once;
mod roster;

pub use components::{
    Altitude, Ambience, Cloaked, ConeFollowsRotation, DarkRadius, Detector, Footprint,
    LastSeenMarker, LightSource, MapMembers, OnMap, OwnedBy, RevealedTo, SightBlocker,
    SightControls, Spottable, Storey, TilePosition, Viewer,
};
pub(crate) use components::{Remains, Seen};
pub use fog_plugin::{FogPlugin, FogSystems};
pub use layout::{GridLayout, TileShape, TileYAxis};
pub use old_saves::FogSnapshot;
pub(crate) use old_saves::OldSighting;
pub(crate) use roster::{Member, StableId};
pub use sight_map::SightMap;
pub use spotting::{EntityLost, EntitySpotted, TilesDiscovered};
pub use team::{ShownTeam, Spectator};
pub use team_fogs::TeamFogs;
pub use vision::{MapVision, Vision};
