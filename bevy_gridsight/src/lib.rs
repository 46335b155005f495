//! Fog of war for a Bevy game: it hides units, leaves ghosts and draws the fog. It also exports all of `gridsight`, so it is the
//! only dependency that you need.
//!
//! Add [`FogPlugin`], spawn a [`SightMap`], and give your camera a [`FogCamera`]. Each [`Viewer`] then clears the fog around it.
//!
//! ```no_run
//! use bevy::prelude::*;
//! use bevy_gridsight::{TileYAxis, prelude::*};
//!
//! App::new()
//!     .add_plugins((DefaultPlugins, FogPlugin::default()))
//!     .add_systems(Startup, |mut commands: Commands| {
//!         let on_the_ground = GridLayout::default().with_y_axis(TileYAxis::PosZ);
//!         commands.spawn((SightMap::new(OpacityMap::new(Bounds::from_size(64, 64))), on_the_ground));
//!         commands.spawn((Viewer::new(Sight::new(8), Team(0)), Transform::from_xyz(5.5, 0.0, 5.5)));
//!         commands.spawn((Camera3d::default(), FogCamera::default()));
//!     })
//!     .run();
//! ```
//!
//! | To | Use |
//! |---|---|
//! | hide an entity that is out of sight | [`UnderFog`] |
//! | leave a marker or a ghost where it was last seen | [`UnderFog`], [`LastSeenMarker`], [`MarkerLifetime`], [`GhostLooks`] |
//! | save the ghost of something whose mesh or image you generate | [`LookKey`] |
//! | choose whose fog is shown, split the screen, or cut a building open | [`FogCamera`], [`ShownTeam`], [`Spectator`] |
//! | choose the colours, edges and fade | [`FogLook`] |
//! | read the fog in a shader of your own | [`FogImages`] |
//! | ask who sees whom, or anything else that a server could | [`plugin`] |

mod drawing;
mod fog_camera;
mod fog_plugin;
mod ghosts;
mod old_saves;

pub use drawing::{FogEdges, FogImages, FogLook};
pub use fog_camera::FogCamera;
pub use fog_plugin::FogPlugin;
pub use ghosts::{FogEntity, GhostLooks, LookKey, LookNeeded, MarkerLifetime, UnderFog};
pub use gridsight::*;

/// The names that most games need: `use bevy_gridsight::prelude::*;`. It can be imported beside Bevy's prelude.
pub mod prelude {
    #[doc(no_inline)]
    pub use gridsight::prelude::*;

    #[doc(no_inline)]
    pub use crate::{FogCamera, FogLook, FogPlugin, UnderFog};
}

/// Runs the code in the manual as tests.
#[cfg(doctest)]
#[doc = include_str!("../../docs/drawing.md")]
mod manual {}
